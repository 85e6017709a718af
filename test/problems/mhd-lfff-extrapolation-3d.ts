/** A linear force-free arcade above a magnetogram, whose feet are sheared and pushed together. Lengths are in 10 Mm. */
import { linearForceFreeField } from 'alfven';
import { extrapolated, noSlope, solarUnits } from './shapes/solar.ts';

const [radius, alpha, lift, margin] = [69.61, -0.08, 0.4, 2];
const thirdOrder = [18 / 11, -9 / 11, 2 / 11];

/** The centres of `count` pixels that cover the domain and two cells beyond it. */
function pixels(p, axis, count) {
  const [min, max, cells] = ['xprobmin', 'xprobmax', 'domain_nx'].map((key) => p[key + axis]);
  const beyond = (margin * (max - min)) / cells;
  const width = (max - min + 2 * beyond) / count;
  return { width, centres: Array.from({ length: count }, (_, k) => min - beyond + (k + 0.5) * width) };
}

function arcade(p) {
  const [along, across] = [pixels(p, 1, 70), pixels(p, 2, 50)];
  const vertical = (x, y) => -Math.sin((Math.PI * y) / 8) * Math.exp(-((Math.max(Math.abs(x) - 5, 0) / 3) ** 2));
  const field = across.centres.flatMap((y) =>
    along.centres.map((x) => (Math.abs(y) < 8 ? (p.Busr / p.unit_magneticfield) * vertical(x, y) : 0)),
  );
  const magnetogram = { x1: along.centres, x2: across.centres, pixelArea: along.width * across.width, field };
  const above = linearForceFreeField(magnetogram, alpha);
  return (x, y, z) => above([x, y, z + lift]);
}

/** The speed towards the inversion line, down the slope of |B₃| in the first ghost layer. By row and column. */
function driver(p, fieldAt) {
  const [along, across] = [1, 2].map((axis) => pixels(p, axis, p[`domain_nx${axis}`] + 2 * margin));
  const depth = (0.5 * (p.xprobmax3 - p.xprobmin3)) / p.domain_nx3;
  const rows = across.centres.map((y) => along.centres.map((x) => Math.abs(fieldAt(x, y, p.xprobmin3 - depth)[2])));
  const factor = 0.2 / (2 * across.width * Math.max(...rows.flat()));
  return across.centres.map((y, j) =>
    rows[j].map((_, i) =>
      Math.abs(y) > 4 ? 0 : factor * Math.exp(-((y / 8) ** 2)) * (rows[j - 1][i] - rows[j + 1][i]),
    ),
  );
}

const gravityAtSurface = (p) => (-2.74e4 * p.unit_length) / p.unit_velocity ** 2;
const density = (height, p) =>
  Math.exp(((gravityAtSurface(p) * radius ** 2 * p.unit_time) / 1e6) * (1 / radius - 1 / (radius + height)));

function gasBeyond(ghost, p, field) {
  const { side, layer, x1, x2, x3, dx1, dx2 } = ghost;
  const { rho, v1, v2, v3, x3: height } = ghost.inside();
  if (side === 'min3') {
    const row = p.speeds[Math.floor((x2 - p.xprobmin2) / dx2) + margin];
    const speed = Math.min(ghost.t / 10, 1) * row[Math.floor((x1 - p.xprobmin1) / dx1) + margin];
    return { rho: density(x3, p), v1: -speed, v2: speed, v3: 0 };
  }
  if (side !== 'max3') return { rho, v1, v2, v3 };
  // The set-up takes the extrapolated momentum for a velocity.
  const flow = [1, 2, 3].map((k) => extrapolated(thirdOrder, layer, (depth) => ghost.inside(depth)[`m${k}`]));
  const above = (rho * density(x3, p)) / density(height, p);
  const most = (0.5 * Math.hypot(...field)) / Math.sqrt(above);
  return { rho: above, v1: flow[0], v2: flow[1], v3: Math.min(Math.max(flow[2], -most), most) };
}

export default {
  physics: 'mhd',
  geometry: 'Cartesian_3D',
  units: solarUnits,
  derive(parameters) {
    const fieldAt = arcade(parameters);
    return { fieldAt, speeds: driver(parameters, fieldAt) };
  },
  initial({ x1, x2, x3 }, parameters) {
    const [b1, b2, b3] = parameters.fieldAt(x1, x2, x3);
    return { rho: density(x3, parameters), b1, b2, b3 };
  },
  gravity: ({ x3 }, parameters) => ({ g3: gravityAtSurface(parameters) * (radius / (radius + x3)) ** 2 }),
  boundary(ghost, parameters) {
    const weights = ghost.side.endsWith('3') ? thirdOrder : noSlope;
    const field = [1, 2, 3].map((k) => extrapolated(weights, ghost.layer, (depth) => ghost.inside(depth)[`b${k}`]));
    return { ...gasBeyond(ghost, parameters, field), b1: field[0], b2: field[1], b3: field[2], psi: 0 };
  },
};
