/** Refines the left half of the domain, and leaves the rest as it is. */
const aimedLevel = ({ x1, level }) => (x1 < 0 ? 20 : level);

export default {
  physics: 'mhd',
  geometry: 'Cartesian_2D',
  initial({ x1, x2 }) {
    const r = Math.sqrt(x1 * x1 + x2 * x2);
    return { rho: 1, p: 1, v1: 2, v2: 1, ...(r < 0.3 && { b1: (1e-3 * x2) / r, b2: (-1e-3 * x1) / r }) };
  },
  minLevel: aimedLevel,
  maxLevel: aimedLevel,
};
