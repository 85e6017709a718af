import type { Problem } from 'alfven';

/** Heavy gas on light gas, under gravity. */
export default {
  physics: 'hd',
  overrides: { hd_gravity: true },
  initial({ x1, x2 }) {
    const rho = x2 > 0.8 + 0.05 * Math.sin(2 * Math.PI * x1) ? 1 : 0.1;
    return { rho, p: 1 - rho * (x2 - 0.8) };
  },
  gravity: () => ({ g2: -1 }),
} satisfies Problem;
