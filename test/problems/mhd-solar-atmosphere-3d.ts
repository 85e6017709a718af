/** The solar atmosphere in the field of two opposite magnetic charges below the surface. */
import { column, extrapolated, fallAbove, mirroredFlow, noSlope, solarUnits } from './shapes/solar.ts';

const overCharges = ({ x1, x2, x3 }, { Busr, unit_magneticfield, unit_length }, of) => {
  const charge = (Busr * 2.10025e18) / (unit_magneticfield * unit_length ** 2);
  const [positive, negative] = [x1 - 1.5, x1 + 1.5].map((x) => of(x, x2, x3 + 1, Math.hypot(x, x2, x3 + 1)));
  return positive.map((value, k) => charge * (value - negative[k]));
};

function bipole(position, parameters) {
  const [b1, b2, b3] = overCharges(position, parameters, (x, y, z, r) => [x, y, z].map((along) => along / r ** 3));
  return { b1, b2, b3 };
}

const fieldBeyond = (weights, ghost, read) =>
  Object.fromEntries(
    [1, 2, 3].map((k) => [`b${k}`, extrapolated(weights, ghost.layer, (depth) => read(ghost.inside(depth), k))]),
  );

function gasBeyond(ghost, { atmosphere, finest }) {
  const [cell, mirror] = [ghost.inside(), ghost.inside(ghost.layer)];
  if (ghost.side === 'min3') return atmosphere.at((0.5 - ghost.layer) * finest);
  if (ghost.side !== 'max3') return { rho: mirror.rho, p: mirror.p };
  const T = Math.max(cell.p / cell.rho, 1.618);
  const rho = cell.rho * Math.exp(fallAbove(atmosphere.gravity, ghost.x3, ghost.dx3, ghost.layer) / T);
  return { rho, p: rho * T };
}

export default {
  physics: 'mhd',
  geometry: 'Cartesian_3D',
  units: solarUnits,
  derive: (parameters) => ({
    atmosphere: column(
      parameters,
      12,
      69.55,
      ([below, T], [before, fall]) => (1 + (before + fall) / (4 * below)) / (1 - (before + fall) / (4 * T)),
    ),
    finest: 12 / parameters.domain_nx3 / 2 ** (parameters.refine_max_level - 1),
  }),
  initial: (point, parameters) => ({
    ...parameters.atmosphere.initial(point.x3),
    ...(!parameters.B0field && bipole(point, parameters)),
  }),
  vectorPotential(position, parameters) {
    const [a2, a3] = overCharges(position, parameters, (x, y, z, r) =>
      [z, -y].map((along) => (along * x) / (r * (y * y + z * z))),
    );
    return { a2, a3 };
  },
  backgroundField: bipole,
  backgroundCurrent: () => ({}),
  gravity: ({ x3 }, { atmosphere }) => ({ g3: atmosphere.gravity(x3) }),
  source: ({ x3 }, { unit_time, unit_pressure }) => ({ e: ((1e-4 * unit_time) / unit_pressure) * Math.exp(-x3 / 6) }),
  boundary: (ghost, parameters) => ({
    ...gasBeyond(ghost, parameters),
    ...mirroredFlow(ghost.inside(ghost.layer), ghost.side === 'max3' ? 1 : -1),
    ...fieldBeyond(ghost.side === 'min3' ? [1.92, -1.44, 0.64, -0.12] : noSlope, ghost, (cell, k) => cell[`b${k}`]),
  }),
  boundaryField(face) {
    const weights = face.side === 'min3' ? [29 / 11, -27 / 11, 1, -2 / 11] : [7 / 3, -5 / 3, 1 / 3];
    return { ...fieldBeyond(weights, face, (cell, k) => cell.faceField(k, 'min')), [`b${face.side[3]}`]: undefined };
  },
  electricField: (edge) => (edge.liesOn('min3') ? 0 : edge.e),
  minLevel: ({ x3 }, { refine_max_level }) => (x3 <= 0.2 ? refine_max_level : 1),
};
