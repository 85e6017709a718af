const { sin, cos, PI, SQRT2 } = Math;

/** The coalescence instability of a lattice of magnetic islands (Longcope & Strauss 1993). */
export default {
  physics: 'mhd',
  geometry: 'Cartesian',
  overrides: { mhd_eta: 2e-4 },
  initial({ x1, x2 }) {
    const [x, y] = [2 * PI * x1, 2 * PI * x2];
    const p = 0.1 + 2 * (sin(x) * sin(y)) ** 2;
    return {
      rho: p,
      p,
      v1: 0.002 * PI * sin(y),
      v2: 0.002 * PI * sin(x),
      b1: SQRT2 * sin(x) * cos(y),
      b2: -SQRT2 * cos(x) * sin(y),
    };
  },
};
