/** The blast wave in every geometry: a hot ball at the middle of the coordinate ranges, in a uniform field. */
const { sin, cos } = Math;

const frames = {
  Cartesian: (x, y, z) => ({
    at: [x, y, z],
    basis: [
      [1, 0, 0],
      [0, 1, 0],
      [0, 0, 1],
    ],
  }),
  polar: (r, phi, z) => ({
    at: [r * cos(phi), r * sin(phi), z],
    basis: [
      [cos(phi), sin(phi), 0],
      [-sin(phi), cos(phi), 0],
      [0, 0, 1],
    ],
  }),
  cylindrical(r, z, phi) {
    const { at, basis } = frames.polar(r, phi, z);
    return { at, basis: [basis[0], basis[2], basis[1]] };
  },
  spherical: (r, theta, phi) => ({
    at: [r * sin(theta) * cos(phi), r * sin(theta) * sin(phi), r * cos(theta)],
    basis: [
      [sin(theta) * cos(phi), sin(theta) * sin(phi), cos(theta)],
      [cos(theta) * cos(phi), cos(theta) * sin(phi), -sin(theta)],
      [-sin(phi), cos(phi), 0],
    ],
  }),
};

const potentials = {
  Cartesian: ({ x1, x2, x3 }, field, dimensions) =>
    dimensions === 3 ? { a1: field * x3, a2: field * x1, a3: field * x2 } : { a3: field * (x2 - x1) },
  polar: ({ x1, x2 }, field) => ({ a3: field * x1 * (sin(x2) - cos(x2)) }),
  cylindrical: ({ x1, x3 }, field) => ({ a2: -field * x1 * (sin(x3) - cos(x3)) }),
};

/** `direction` is the Cartesian field in units of `Busr`; without one the physics is hd. */
export function blast(geometry, direction) {
  const system = geometry.split('_')[0];
  const potential = direction && potentials[system];
  return {
    physics: direction ? 'mhd' : 'hd',
    geometry,
    initial({ x1, x2, x3 }, parameters) {
      const middle = [1, 2, 3].map((k) =>
        k > parameters.dimensions ? 0 : 0.5 * (parameters[`xprobmin${k}`] + parameters[`xprobmax${k}`]),
      );
      const [{ at, basis }, centre] = [frames[system](x1, x2, x3), frames[system](...middle).at];
      const inside = (at[0] - centre[0]) ** 2 + (at[1] - centre[1]) ** 2 + (at[2] - centre[2]) ** 2 < 0.2 ** 2;
      const gas = { rho: 1, p: inside ? 100 : 1 };
      if (!direction) return gas;
      const [b1, b2, b3] = basis.map(
        ([x, y, z]) => parameters.Busr * (x * direction[0] + y * direction[1] + z * direction[2]),
      );
      return { ...gas, b1, b2, b3 };
    },
    vectorPotential: potential && ((position, { Busr, dimensions }) => potential(position, Busr, dimensions)),
  };
}
