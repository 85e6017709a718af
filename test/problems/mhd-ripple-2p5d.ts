export default {
  physics: 'mhd',
  geometry: 'Cartesian_2.5D',
  initial({ x1, x2 }) {
    const pulse = Math.exp(-(x1 * x1 + x2 * x2) / 1e-4);
    const rho = 1 + Math.fround(0.1) * pulse;
    return { rho, p: rho, v3: 0.01 * pulse, b1: 1 };
  },
};
