import { defineConfig } from 'vitest/config';

// Tests use the built product, whose kernel modules have had their operators rewritten.
export default defineConfig({
  test: {
    include: ['test/*.test.ts'],
    testTimeout: 400_000,
    maxWorkers: 2,
    server: { deps: { external: [/\/dist\//] } },
  },
});
