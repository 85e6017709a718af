import { mesh } from './run.ts';

/** A small Orszag-Tang vortex whose mesh keeps changing. */
export const vortex = `{ physics: 'mhd',
  initial: ({ x1, x2 }) => ({ rho: 0.22, p: 0.13, v1: -Math.sin(2 * Math.PI * x2), v2: Math.sin(2 * Math.PI * x1), b1: -0.28 * Math.sin(2 * Math.PI * x2), b2: 0.28 * Math.sin(4 * Math.PI * x1) }),
  vectorPotential: ({ x1, x2 }) => ({ a3: 0.045 * (0.5 * Math.cos(4 * Math.PI * x1) + Math.cos(2 * Math.PI * x2)) }) }`;

export const vortexValues = {
  ...mesh([0, 1, 24, 8], [0, 1, 16, 4]),
  refine_max_level: 3,
  refine_threshold: 0.5,
  derefine_ratio: 0.5,
  typedivbfix: 'ct',
  flux_scheme: 'hll',
  limiter: 'koren',
  typefilelog: 'regression_test',
};
