import type { Problem } from 'alfven';

/** A hot disc off the axis, on a polar mesh. The coordinates are the radius and the angle. */
export default {
  physics: 'hd',
  geometry: 'polar_2D',
  initial({ x1: r, x2: phi }, { xprobmin1, xprobmax1, xprobmin2, xprobmax2 }) {
    const [radius, angle] = [0.5 * (xprobmin1 + xprobmax1), 0.5 * (xprobmin2 + xprobmax2)];
    const [x, y] = [r * Math.cos(phi) - radius * Math.cos(angle), r * Math.sin(phi) - radius * Math.sin(angle)];
    return { rho: 1, p: x * x + y * y < 0.2 ** 2 ? 100 : 1 };
  },
} satisfies Problem;
