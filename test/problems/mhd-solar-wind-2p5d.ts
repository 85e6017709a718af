/** A heated wind from a rotating Sun with a dipole field. Lengths are in solar radii, and speeds in 100 km/s. */
const { sin, cos, PI } = Math;
const surface = { rho: 0.2142857, temperature: 2.493976, field: 2.40858 };
const gravity = Math.fround(19.08);

const rotation = (theta) => (0.0194796 - 0.0024349 * cos(theta) ** 2 - 0.0031306 * cos(theta) ** 4) / (2 * PI);
const dipole = ({ x1: r, x2: theta }, strength = surface.field) => ({
  b1: (2 * strength * cos(theta)) / r ** 3,
  b2: (strength * sin(theta)) / r ** 3,
});

/** The surface fixes density, temperature, rotation and magnetic flux. Gas leaves along the field, except near the equator. */
function innerGhost(ghost, staggered) {
  const [{ x1: r, x2: theta, layer }, cell] = [ghost, ghost.inside()];
  const through = (fixed, inside) => 2 * layer * fixed - (2 * layer - 1) * inside;
  const rho = through(surface.rho, cell.rho);
  const v3 = r * sin(theta) * through(rotation(theta), cell.v3 / (cell.x1 * sin(theta)));
  const insideField = cell.b1 + dipole(cell).b1;
  const b2 = staggered ? ghost.b2 : cell.b2;
  const radial = staggered
    ? ghost.b1 + dipole(ghost).b1
    : through(2 * surface.field * cos(theta), insideField * cell.x1 ** 2) / r ** 2;
  const outflow = cell.m1 * (cell.x1 / r) ** 2;
  const torque = cell.x1 ** 3 * (cell.m1 * cell.v3 - insideField * cell.b3);
  const { m1, m2, b3 } =
    Math.abs(PI / 2 - theta) >= 0.3927
      ? {
          m1: outflow,
          m2: (outflow * (b2 + dipole(ghost).b2)) / radial,
          b3: (outflow * v3 - torque / r ** 3) / radial,
        }
      : { m1: through(0, cell.m1), m2: through(0, cell.m2), b3: cell.b3 };
  const p = rho * through(surface.temperature, cell.p / cell.rho);
  return { rho, v1: m1 / rho, v2: m2 / rho, v3, p, b1: radial - dipole(ghost).b1, b2, b3 };
}

/** Everything falls off as it would in a steady, isothermal wind. */
function outerGhost(ghost) {
  const cell = ghost.inside();
  const ratio = cell.x1 / ghost.x1;
  return {
    rho: cell.rho * ratio ** 2,
    p: cell.p * ratio ** 2,
    v1: cell.v1,
    v2: cell.v2 / ratio ** 2,
    v3: cell.v3 * ratio,
    b1: (cell.b1 + dipole(cell).b1) * ratio ** 2 - dipole(ghost).b1,
    b2: cell.b2 + dipole(cell).b2 - dipole(ghost).b2,
    b3: cell.b3 * ratio,
  };
}

/** Relaxation towards a temperature that is higher over the poles (Groth et al. 2000). */
function heating({ x1: r, x2: theta, rho, p }) {
  const widening = (degrees, share) => sin((degrees * PI) / 180) ** 2 + cos((degrees * PI) / 180) ** 2 * share;
  const edge = r < 7 ? widening(17.5, (r - 1) / 8) : widening(61.5, (r - 7) / 40);
  const [target, height] = sin(theta) ** 2 < edge ? [4.3645, 4.5 * (2 - sin(theta) ** 2 / edge)] : [2.494, 4.5];
  return r < 30 ? 83.69 * (rho * target - p) * Math.exp(-(((r - 1) / height) ** 2)) : 0;
}

export default {
  physics: 'mhd',
  geometry: 'spherical_2.5D',
  initial: (point, { B0field, Busr }) => ({
    rho: surface.rho / point.x1 ** 2,
    p: (surface.temperature * surface.rho) / point.x1 ** 2,
    v1: 2,
    v3: (sin(point.x2) * rotation(point.x2)) / point.x1,
    ...(!B0field && dipole(point, Busr)),
  }),
  vectorPotential: ({ x1: r, x2: theta }, { Busr }) => ({ a3: (Busr * sin(theta)) / r ** 2 }),
  boundaryField(face, { Busr }) {
    const cell = face.inside();
    const wall = cell.x1 + cell.dx1 / 2;
    return { b1: face.side === 'min1' ? dipole(face, Busr).b1 : cell.faceField(1, 'max') * (wall / face.x1) ** 2 };
  },
  backgroundField: (position, { Busr }) => dipole(position, Busr),
  boundary: (ghost, { typedivbfix }) =>
    ghost.side === 'min1' ? innerGhost(ghost, typedivbfix === 'ct') : outerGhost(ghost),
  source: (cell) => ({
    m1: (-gravity * cell.rho) / cell.x1 ** 2,
    e: heating(cell) - (gravity * cell.m1) / cell.x1 ** 2,
  }),
};
