/** A force-free current sheet above a chromosphere reconnects where the resistivity is raised. */
import { solarUnits } from './shapes/solar.ts';

const sharpness = 20 / 3;
const sheet = ({ x1 }, { Busr }) => ({ b2: -Busr * Math.tanh(sharpness * x1), b3: Busr / Math.cosh(sharpness * x1) });

export default {
  physics: 'mhd',
  geometry: 'Cartesian_2.5D',
  units: solarUnits,
  initial: (point, parameters) => ({
    rho: 1 + 0.5 * (1e5 - 1) * (1 - Math.tanh((point.x2 - 0.3) / 0.06)),
    p: 1,
    ...(!parameters.B0field && sheet(point, parameters)),
  }),
  backgroundField: sheet,
  backgroundCurrent(position, parameters) {
    const { b2, b3 } = sheet(position, parameters);
    const twist = (-sharpness * b3) / parameters.Busr;
    return { j2: twist * b2, j3: twist * b3 };
  },
  /** First a fixed spot; later wherever the electrons drift too fast. */
  resistivity(cell, { unit_magneticfield, unit_length, unit_numberdensity, unit_velocity }) {
    const share = Math.min(Math.hypot(cell.x1, cell.x2 - 6) / 0.24, 1);
    const charge =
      (1.60217653e-19 * 4 * Math.PI * unit_length * unit_numberdensity * unit_velocity) / unit_magneticfield;
    const drift = Math.hypot(...cell.current()) / (cell.rho * charge);
    return cell.t < 0.4
      ? 0.002 * (2 * share ** 3 - 3 * share ** 2 + 1)
      : Math.min(Math.max(0.004 * (drift / 1e-4 - 1), 0), 0.4);
  },
  boundary(ghost) {
    const { rho, v1, p, b2, b3 } = ghost.inside();
    return { rho, v1, v2: 0, v3: 0, p, b1: 0, b2, b3 };
  },
  errorVariable: ({ p }) => p,
};
