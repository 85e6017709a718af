import type { Problem } from 'alfven';

const turn = 2 * Math.PI;
const field = 1 / Math.sqrt(4 * Math.PI);

/** The vortex of Orszag & Tang (1979): smooth flow that steepens into crossing shocks and current sheets. */
export default {
  physics: 'mhd',
  geometry: 'Cartesian_2D',
  initial: ({ x1, x2 }) => ({
    rho: 25 / (36 * Math.PI),
    p: 5 / (12 * Math.PI),
    v1: -Math.sin(turn * x2),
    v2: Math.sin(turn * x1),
    b1: -field * Math.sin(turn * x2),
    b2: field * Math.sin(2 * turn * x1),
  }),
  vectorPotential: ({ x1, x2 }) => ({ a3: (field / turn) * (0.5 * Math.cos(2 * turn * x1) + Math.cos(turn * x2)) }),
} satisfies Problem;
