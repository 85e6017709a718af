import type { Problem } from 'alfven';

/** The GEM challenge (Birn et al. 2001): a Harris sheet reconnects from a small ripple. */
export default {
  physics: 'mhd',
  geometry: 'Cartesian',
  overrides: { mhd_eta: 0.005 },
  initial({ x1, x2 }, { xprobmin1, xprobmax1, xprobmin2, xprobmax2 }) {
    const [kx, ky] = [(2 * Math.PI) / (xprobmax1 - xprobmin1), Math.PI / (xprobmax2 - xprobmin2)];
    const rho = 0.2 + Math.cosh(2 * x2) ** -2;
    return {
      rho,
      p: 0.5 * rho,
      b1: Math.tanh(2 * x2) - 0.1 * ky * Math.cos(kx * x1) * Math.sin(ky * x2),
      b2: 0.1 * kx * Math.sin(kx * x1) * Math.cos(ky * x2),
    };
  },
} satisfies Problem;
