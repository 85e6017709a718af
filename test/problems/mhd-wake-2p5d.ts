const { sin, cos, cosh, tanh, exp } = Math;

/** A wake at Mach 3 around a force-free current sheet (Dahlburg, Keppens & Einaudi 2001). */
export default {
  physics: 'mhd',
  geometry: 'Cartesian_2.5D',
  initial: ({ x1, x2 }, { gamma }) => ({
    rho: 1,
    v1: 1 - 1 / cosh(x2),
    v2: 0.01 * (sin(0.35 * x1) * tanh(x2) + cos(0.35 * x1) / cosh(x2)) * exp(-x2 * x2),
    p: 1 / (9 * gamma),
    b1: 0.2 * tanh(x2),
    b3: 0.2 / cosh(x2),
  }),
};
