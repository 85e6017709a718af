import type { Problem } from 'alfven';

/** The shock tube of Brio & Wu (1988), with its compound wave. */
export default {
  physics: 'mhd',
  geometry: 'Cartesian_1.75D',
  overrides: { mhd_gamma: 2 },
  initial: ({ x1 }, { xprobmin1, xprobmax1 }) =>
    x1 <= 0.5 * (xprobmin1 + xprobmax1) ? { rho: 1, p: 1, b1: 0.75, b2: 1 } : { rho: 0.125, p: 0.1, b1: 0.75, b2: -1 },
} satisfies Problem;
