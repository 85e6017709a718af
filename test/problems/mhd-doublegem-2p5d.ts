const { sin, cos, exp, cosh, tanh, log } = Math;
const [k, sheet] = [Math.PI / 15, 7.5];
const bump = (x) => cos(k * x) * exp(-k * x * x);
const slope = (x) => -k * (sin(k * x) + 2 * x * cos(k * x)) * exp(-k * x * x);

/** Two Harris sheets in a periodic box, pinched in opposite senses. */
export default {
  physics: 'mhd',
  geometry: 'Cartesian_2.5D',
  overrides: { mhd_eta: 0.001 },
  initial({ x1, x2 }) {
    const rho = 0.1 + cosh(x2 + sheet) ** -2 + cosh(x2 - sheet) ** -2;
    return {
      rho,
      p: 0.5 * rho,
      b1: tanh(x2 + sheet) - tanh(x2 - sheet) - 1 + 0.1 * bump(x1) * (slope(x2 + sheet) - slope(x2 - sheet)),
      b2: -0.1 * slope(x1) * (bump(x2 + sheet) - bump(x2 - sheet)),
    };
  },
  vectorPotential: ({ x1, x2 }) => ({
    a3: log(cosh(x2 + sheet) / cosh(x2 - sheet)) - x2 + 0.1 * bump(x1) * (bump(x2 + sheet) - bump(x2 - sheet)),
  }),
  minLevel: ({ x2 }, { refine_max_level }) => (Math.abs(Math.abs(x2) - sheet) < 1 ? refine_max_level : 1),
};
