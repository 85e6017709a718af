export default {
  physics: 'mhd',
  geometry: 'Cartesian_2D',
  initial({ x1, x2 }, { gamma }) {
    const [speed, y] = [3 * Math.sqrt(gamma), Math.abs(x2)];
    return {
      rho: 1,
      p: 1,
      b1: speed / 7,
      v1: 0.5 * speed * (1 - Math.tanh(1.25 * (y / 0.125 - 0.125 / y))),
      v2: 0.005 * (Math.cos(Math.PI * x1) + Math.sin(Math.PI * x1 + 0.3)) * Math.exp(-(((y - 0.125) / 0.2) ** 2)),
    };
  },
};
