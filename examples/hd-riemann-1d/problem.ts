import type { Problem } from 'alfven';

/** A jump in density and pressure, which decays into a rarefaction, a contact and a shock. */
export default {
  physics: 'hd',
  geometry: 'Cartesian',
  initial: ({ x1 }) => (x1 < 0.5 ? { rho: 1.5, p: 1.5 } : { rho: 0.5, p: 0.5 }),
} satisfies Problem;
