import type { Problem } from 'alfven';

/** A hot bubble in dense gas that cools around it. */
export default {
  physics: 'mhd',
  units: { length: 1e9, temperature: 1e6, numberdensity: 1e9 },
  initial: ({ x1, x2, x3 }) => ({ rho: Math.hypot(x1, x2, x3) < 0.25 ? 1 : 10, p: 2, b1: 0.1, b2: 0.1, b3: 0.1 }),
} satisfies Problem;
