const { sin, cos } = Math;

/** A hot ball on the negative x axis, in the uniform field (0, 1, 1). */
export default {
  physics: 'mhd',
  geometry: 'spherical',
  initial: ({ x1: r, x2: theta, x3: phi }, { Busr }) => ({
    rho: 1,
    p: r * r + 4 * r * sin(theta) * cos(phi) + 4 < 0.16 ? 12 : 10,
    b1: Busr * (sin(theta) * sin(phi) + cos(theta)),
    b2: Busr * (cos(theta) * sin(phi) - sin(theta)),
    b3: Busr * cos(phi),
  }),
};
