/** The force-free rope of Low (1977) as a background field, with the current that AMRVAC's set-up gives it. */
export default {
  physics: 'mhd',
  geometry: 'Cartesian',
  initial: () => ({ rho: 1, p: 1 }),
  backgroundField({ x2, x3 }, { Busr }) {
    const size = Busr / (1 + 0.25 * (x2 * x2 + x3 * x3));
    return { b1: 2 * size, b2: x3 * size, b3: -x2 * size };
  },
  backgroundCurrent({ x2, x3 }, { Busr }) {
    const size = Busr / (1 + 0.25 * (x2 * x2 + x3 * x3)) ** 2;
    return { j1: -2 * size, j2: x3 * size, j3: -2 * x2 * size };
  },
  boundary(ghost) {
    const { rho, v1, v2, v3, p } = ghost.inside();
    return { rho, v1, v2, v3, p, b1: 0, b2: 0, b3: 0 };
  },
};
