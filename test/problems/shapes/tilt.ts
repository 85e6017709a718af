/** Two opposite currents side by side in a uniform field (Richard, Sydora & Ashour-Abdalla 1990). */
const root = 3.831705970207512;

function bessel(order, x) {
  let [term, sum] = [(x / 2) ** order, 0];
  for (let k = 1; k < 25; k++) [term, sum] = [(-term * x * x) / (4 * k * (k + order)), sum + term];
  return sum;
}

const amplitude = 2 / (root * bessel(0, root));

function flux(x, y) {
  const r = Math.hypot(x, y);
  return ((r < 1 ? amplitude * bessel(1, root * r) : r - 1 / r) * x) / r;
}

/** By central differences, so that the discrete divergence vanishes. */
const curlOf = (f, { x1, x2, dx1, dx2 }) => [
  (f(x1, x2 + dx2) - f(x1, x2 - dx2)) / (2 * dx2),
  (f(x1 - dx1, x2) - f(x1 + dx1, x2)) / (2 * dx1),
];

/** The centre of the block's cell that is farthest from the axis. */
function farthest(x, width, cells, min) {
  const start = min + Math.floor((x - min) / (cells * width)) * cells * width;
  return Math.max(Math.abs(start + 0.5 * width), Math.abs(start + (cells - 0.5) * width));
}

export const tilt = (guide) => ({
  physics: 'mhd',
  geometry: 'Cartesian',
  initial(point, { gamma, dimensions }) {
    const size = 1e-4 * (dimensions === 3 ? Math.sin(Math.PI * point.x3) : 1);
    const [[v1, v2], [b1, b2]] = [curlOf((x, y) => size * Math.exp(-x * x - y * y), point), curlOf(flux, point)];
    const p = 1 / gamma + (Math.hypot(point.x1, point.x2) < 1 ? 0.5 * (root * flux(point.x1, point.x2)) ** 2 : 0);
    return { rho: 1, v1, v2, p, b1, b2, b3: guide };
  },
  boundary(ghost) {
    const [{ rho, v1, v2, v3, p }, { x1: x, x2: y }] = [ghost.inside(), ghost];
    const fourth = (x * x + y * y) ** 2;
    return { rho, v1, v2, v3, p, b1: (2 * x * y) / fourth, b2: (y * y - x * x) / fourth - 1, b3: guide, psi: 0 };
  },
  minLevel({ x1, x2, dx1, dx2, level }, { block_nx1, block_nx2, xprobmin1, xprobmin2, refine_max_level }) {
    const reach = Math.hypot(farthest(x1, dx1, block_nx1, xprobmin1), farthest(x2, dx2, block_nx2, xprobmin2));
    return reach < 1 && level < refine_max_level ? level + 1 : 1;
  },
});
