import { defineConfig } from 'vitest/config';

// A plain `npm test` leaves out the slowest files, so that it ends within five minutes on two cores.
const { npm_lifecycle_event: script, ALFVEN_TEST_THOROUGH, ALFVEN_TEST_LONG } = process.env;
const isPlain = script === 'test' && !ALFVEN_TEST_THOROUGH && !ALFVEN_TEST_LONG;
const slow = [
  ...['clusters', 'combinations', 'convergence', 'examples', 'flow', 'flow-cases', 'formats', 'hard-runs'],
  ...['hook-meaning', 'mesh', 'modules', 'radiation', 'ranks', 'relativistic', 'restarts', 'spectrum', 'winds'],
].map((name) => `test/${name}.test.ts`);

// Tests use the built product, whose kernel modules have had their operators rewritten.
export default defineConfig({
  test: {
    include: ['test/*.test.ts'],
    exclude: isPlain ? slow : [],
    testTimeout: 400_000,
    maxWorkers: 2,
    server: { deps: { external: [/\/dist\//] } },
  },
});
