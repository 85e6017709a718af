import { solarUnits } from './shapes/solar.ts';

/** A hot disk in pressure balance with cold gas. */
export default {
  physics: 'hd',
  geometry: 'Cartesian_2D',
  units: solarUnits,
  initial: ({ x1, x2 }) => ({ rho: Math.hypot(x1, x2) < 0.25 ? 1 : 10, p: 2 }),
};
