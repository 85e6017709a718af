export default {
  physics: 'mhd',
  geometry: 'Cartesian_2D',
  initial({ x1, x2 }, { xprobmin1, xprobmax1, xprobmin2, xprobmax2 }) {
    const y = x2 - 0.5 * (xprobmin2 + xprobmax2);
    const ripple = Math.sin((6 * Math.PI * (x1 - xprobmin1)) / (xprobmax1 - xprobmin1));
    return {
      rho: y >= 0 ? 0.5 : 1,
      p: 1,
      b1: 0.129,
      v1: 0.645 * Math.tanh(y / 0.05),
      v2: 0.01 * ripple * Math.exp(-((y / 0.2) ** 2)),
    };
  },
};
