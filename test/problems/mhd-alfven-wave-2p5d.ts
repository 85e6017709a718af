const root = Math.sqrt(5);

export default {
  physics: 'mhd',
  geometry: 'Cartesian_2.5D',
  initial({ x1, x2 }) {
    const phase = 2 * Math.PI * (x1 + 2 * x2);
    const [s, c] = [0.1 * Math.sin(phase), 0.1 * Math.cos(phase)];
    return {
      rho: 1,
      p: 0.1,
      v1: (-2 * s) / root,
      v2: s / root,
      v3: c,
      b1: (1 + 2 * s) / root,
      b2: (2 - s) / root,
      b3: -c,
    };
  },
};
