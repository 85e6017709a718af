/** A jump in the flow across the field splits into two Alfvén waves (Gombosi et al. 2002). */
export default {
  physics: 'mhd',
  geometry: 'Cartesian_1.75D',
  initial: ({ x1 }) => ({ rho: 1, v1: 0.5, v3: x1 < 0 ? 0.01 : -0.01, p: 0.1, b1: 1, b2: 1 }),
};
