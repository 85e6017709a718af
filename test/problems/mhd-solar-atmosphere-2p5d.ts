/** A heated, conducting and radiating solar atmosphere in a sheared arcade. */
import { column, extrapolated, fallAbove, mirroredFlow, noSlope, solarUnits } from './shapes/solar.ts';

const [kx, shear] = [Math.PI / 6, Math.PI / 3];
const decay = kx * Math.cos(shear);

function arcade({ x1, x2 }, { Busr, unit_magneticfield }) {
  const size = (Busr / unit_magneticfield) * Math.exp(-decay * x2);
  const level = -size * Math.cos(kx * x1);
  return { b1: level * Math.cos(shear), b2: size * Math.sin(kx * x1), b3: level * Math.sin(shear) };
}

const evolvedField = (point, parameters) => (parameters.B0field ? { b1: 0, b2: 0, b3: 0 } : arcade(point, parameters));

function top(ghost, { atmosphere }) {
  const cell = ghost.inside();
  const thinning = Math.exp((fallAbove(atmosphere.gravity, ghost.x2, ghost.dx2, ghost.layer) * cell.rho) / cell.p);
  const field = (name) => extrapolated(noSlope, ghost.layer, (depth) => ghost.inside(depth)[name]);
  return { rho: cell.rho * thinning, p: cell.p * thinning, b1: field('b1'), b2: field('b2'), b3: field('b3') };
}

const bottom = (ghost, parameters) => ({
  ...parameters.atmosphere.at((0.5 - ghost.layer) * parameters.finest),
  ...evolvedField(ghost, parameters),
});

export default {
  physics: 'mhd',
  geometry: 'Cartesian_2.5D',
  units: solarUnits,
  derive: (parameters) => ({
    atmosphere: column(parameters, 6, 69.61, ([below, T], [before, fall]) =>
      Math.exp(0.5 * (before / below + fall / T)),
    ),
    finest: 6 / parameters.domain_nx2 / 2 ** (parameters.refine_max_level - 1),
  }),
  initial: (point, parameters) => ({ ...parameters.atmosphere.initial(point.x2), ...evolvedField(point, parameters) }),
  vectorPotential: (position, parameters) => ({ a3: -arcade(position, parameters).b1 / decay }),
  backgroundField: arcade,
  gravity: ({ x2 }, { atmosphere }) => ({ g2: atmosphere.gravity(x2) }),
  source: ({ x2 }, { unit_time, unit_pressure }) => ({ e: ((1e-4 * unit_time) / unit_pressure) * Math.exp(-x2 / 5) }),
  boundary: (ghost, parameters) => ({
    ...(ghost.side === 'min2' ? bottom : top)(ghost, parameters),
    ...mirroredFlow(ghost.inside(ghost.layer), -1),
    psi: 0,
  }),
  boundaryField: (face) => ({
    b1: extrapolated(face.side === 'min2' ? [2.92, -3.36, 2.08, -0.76, 0.12] : noSlope, face.layer, (depth) =>
      face.inside(depth).faceField(1, 'min'),
    ),
  }),
  // AMRVAC calls its counterpart only under these two.
  faceState: (face, { typedivbfix }) =>
    /^(glm|ct)$/.test(typedivbfix) && face.liesOn('min2') ? { v1: 0, v2: 0, v3: 0 } : undefined,
  minLevel: ({ x2 }, { refine_max_level }) => (x2 <= 0.05 ? refine_max_level : 1),
};
