import type { Problem } from 'alfven';

const bump = (offset: number): number => Math.exp(-400 * offset ** 2);

/** A dense stream between two shear layers, which roll up. */
export default {
  physics: 'hd',
  geometry: 'Cartesian_2D',
  initial: ({ x1, x2 }) => ({
    rho: x2 >= 0.25 && x2 <= 0.75 ? 10 : 1,
    p: 2.5,
    v1: Math.min(Math.max((0.25 - Math.abs(x2 - 0.5)) / 0.05, -0.5), 0.5),
    v2: 0.01 * Math.sin(4 * Math.PI * x1) * (bump(x2 - 0.25) + bump(x2 - 0.75)),
  }),
} satisfies Problem;
