export default {
  physics: 'hd',
  initial({ x1, x2 }) {
    if (x1 > 0.5 === x2 > 0.5) return { rho: 1.5, p: 1.5 };
    return { rho: 0.5323, p: 0.3, [x2 > 0.5 ? 'v1' : 'v2']: 1.206 };
  },
};
