import type { Problem } from 'alfven';

/** A hot ball in the middle of the domain. */
export default {
  physics: 'hd',
  geometry: 'Cartesian_3D',
  initial({ x1, x2, x3 }, domain) {
    const x = x1 - 0.5 * (domain.xprobmin1 + domain.xprobmax1);
    const y = x2 - 0.5 * (domain.xprobmin2 + domain.xprobmax2);
    const z = x3 - 0.5 * (domain.xprobmin3 + domain.xprobmax3);
    return { rho: 1, p: x * x + y * y + z * z < 0.2 ** 2 ? 100 : 1 };
  },
} satisfies Problem;
