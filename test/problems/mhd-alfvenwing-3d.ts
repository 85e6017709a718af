function wind({ velocity_x, density, pressure, mag_z }) {
  const ram = density * velocity_x ** 2;
  return { rho: 1, v1: 1, v2: 0, v3: 0, p: pressure / ram, b1: 0, b2: 0, b3: mag_z / Math.sqrt(1.2566370614e-6 * ram) };
}

const friction = ({ Collfreq, radius, velocity_x }) => (Collfreq * radius) / velocity_x;

const aimedLevel = ({ x1, x2, x3 }) => (Math.abs(x1) < 2.5 && Math.abs(x2) < 2.5 && Math.abs(x3) < 6 ? 20 : 1);

/** A moon's atmosphere brakes the magnetised wind that flows past it. */
export default {
  physics: 'mhd',
  geometry: 'Cartesian_3D',
  namelists: {
    usr_list: {
      velocity_x: 1,
      velocity_y: 0,
      velocity_z: 0,
      mag_x: 0,
      mag_y: 0,
      mag_z: 0,
      pressure: 1,
      density: 1,
      Collfreq: 0,
      radius: 1,
    },
  },
  initial: (_, parameters) => wind(parameters),
  boundary: (_, parameters) => wind(parameters),
  source({ x1, x2, x3, rho, m1, m2, m3 }, parameters) {
    const rate = x1 * x1 + x2 * x2 + x3 * x3 <= 1 ? -friction(parameters) : 0;
    return { m1: rate * m1, m2: rate * m2, m3: rate * m3, e: (rate * (m1 * m1 + m2 * m2 + m3 * m3)) / (2 * rho) };
  },
  timeStep: (_, parameters) => parameters.dtdiffpar / friction(parameters),
  minLevel: aimedLevel,
  maxLevel: aimedLevel,
};
