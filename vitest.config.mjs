import { defineConfig } from 'vitest/config';

// A plain `npm test` leaves out the files that take about a minute or more, so that it ends within five.
const { npm_lifecycle_event: script, ALFVEN_TEST_THOROUGH, ALFVEN_TEST_LONG } = process.env;
const isPlain = script === 'test' && !ALFVEN_TEST_THOROUGH && !ALFVEN_TEST_LONG;
const slow = 'test/{clusters,convergence,examples,flow-cases,hard-runs,hook-meaning,ranks,spectrum}.test.ts';

// Tests use the built product, whose kernel modules have had their operators rewritten.
export default defineConfig({
  test: {
    include: ['test/*.test.ts'],
    exclude: isPlain ? [slow] : [],
    testTimeout: 400_000,
    maxWorkers: 2,
    server: { deps: { external: [/\/dist\//] } },
  },
});
