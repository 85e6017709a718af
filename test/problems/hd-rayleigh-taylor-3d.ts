import plane from '../../examples/hd-rayleigh-taylor-2d/problem.ts';

export default {
  ...plane,
  initial({ x1, x2, x3 }) {
    const rho = x2 > 0.8 + 0.05 * Math.sin(2 * Math.PI * x1) * Math.sin(8 * Math.PI * x3) ? 1 : 0.1;
    return { rho, p: 1 - rho * (x2 - 0.8) };
  },
};
