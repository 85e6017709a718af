import type { Problem } from 'alfven';

/** A hot patch spreads along circular field lines, and should not leak across them (Parrish & Stone 2005). */
export default {
  physics: 'mhd',
  geometry: 'Cartesian',
  units: { length: 1e9, temperature: 1e6, numberdensity: 1e9 },
  initial({ x1, x2, x3 }, { Busr }) {
    const r = Math.hypot(x1, x2);
    const isHot = Math.abs(r - 0.6) < 0.1 && Math.abs(Math.atan2(x2, -x1)) < Math.PI / 12 && Math.abs(x3) < 0.2;
    return { rho: 1, p: isHot ? 12 : 10, b1: (-Busr * x2) / r ** 2, b2: (Busr * x1) / r ** 2 };
  },
} satisfies Problem;
