import type { Problem } from 'alfven';

const cloud = (r: number): number => 1 + 9 / (1 + (r / 0.62) ** 8);
const ambient = cloud(1.77);
const gamma = 1.66666667;

/** The gas behind a shock of Mach number 10. */
function shocked() {
  const p = 1 + (198 * gamma) / (gamma + 1);
  const limit = (gamma + 1) / (gamma - 1);
  const compression = (limit * p + 1) / (limit + p);
  const v1 = 10 * Math.sqrt(gamma / ambient) * (1 - 1 / compression);
  return { rho: ambient * compression, v1, v2: 0, p, b1: Math.SQRT2, b2: 0, trc1: 0 };
}

/** A strong shock runs along the field into a cloud, whose matter a tracer follows. */
export default {
  physics: 'mhd',
  geometry: 'Cartesian_2D',
  overrides: { mhd_gamma: gamma },
  initial({ x1, x2 }) {
    if (x1 < -2.66) return shocked();
    const r = Math.sqrt(x1 * x1 + x2 * x2);
    return { rho: cloud(Math.min(r, 1.77)), p: 1, b1: Math.SQRT2, trc1: r < 1.77 ? cloud(r) : 0 };
  },
  boundary: shocked,
} satisfies Problem;
