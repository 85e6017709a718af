export default {
  physics: 'mhd',
  geometry: 'Cartesian_3D',
  initial({ x1, x2: y, x3: z }, { xprobmin1, xprobmax1 }) {
    const r = Math.sqrt(y * y + z * z);
    const kick =
      (0.01 * Math.exp(-(((r - 0.5) / 0.2) ** 2)) * Math.sin((2 * Math.PI * x1) / (xprobmax1 - xprobmin1)) * y) /
      r ** 2;
    return { rho: 1, p: 1, b1: 0.129, v1: 0.645 * Math.tanh((r - 0.5) / 0.05), v2: kick * y, v3: kick * z };
  },
};
