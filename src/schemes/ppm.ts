'use kernel';
/** The piecewise parabolic method. Equation numbers are those of Colella & Woodward (1984). */
import type { Row } from './high-order.ts';
import { limiterCentral } from './limiters.ts';

const monotonised = limiterCentral(2);
const slope = (q: Row, k: number): number => monotonised(q(k) - q(k - 1), q(k + 1) - q(k));
const clamp = (x: number): number => Math.min(Math.max(x, 0), 1);

/** The lower and upper face values of cell 0. `steepening` and `flattening` run from 0, for none, to 1. */
export function parabola(q: Row, steepening = 0, flattening = 0): [number, number] {
  const interpolated = (k: number): number => 0.5 * (q(k) + q(k + 1)) + (slope(q, k) - slope(q, k + 1)) * (1 / 6); // Eq. 1.6
  const adjusted = (smooth: number, sharp: number): number => {
    const steepened = smooth + steepening * (sharp - smooth); // Eq. 1.15
    return steepened + flattening * (q(0) - steepened); // Eq. 4.1
  };
  const lower = adjusted(interpolated(-1), q(-1) + 0.5 * slope(q, -1));
  const upper = adjusted(interpolated(0), q(1) - 0.5 * slope(q, 1));

  // Eq. 1.10: no extremum may lie within the cell.
  const rise = upper - lower;
  const [bulge, limit] = [rise * (q(0) - 0.5 * (lower + upper)), rise * rise * (1 / 6)];
  const monotone: [number, number] = [
    bulge > limit ? 3 * q(0) - 2 * upper : lower,
    bulge < -limit ? 3 * q(0) - 2 * lower : upper,
  ];
  return (upper - q(0)) * (q(0) - lower) <= 0 ? [q(0), q(0)] : monotone;
}

/** How far to steepen the density at a contact: Eqs. 1.16, 1.17 and 3.2. */
export function contactSteepening(rho: Row, p: Row, gamma: number): number {
  const relativeJump = (q: Row): number => Math.abs(q(1) - q(-1)) / Math.min(q(1), q(-1));
  const bend = (k: number): number => rho(k + 1) - 2 * rho(k) + rho(k - 1);
  const isContact =
    0.1 * gamma * relativeJump(rho) >= relativeJump(p) && bend(1) * bend(-1) < 0 && relativeJump(rho) > 0.01;
  return isContact ? clamp(20 * ((bend(-1) - bend(1)) / (6 * (rho(1) - rho(-1))) - 0.05)) : 0;
}

/** How far to flatten in a strong, narrow shock: Eqs. A.1 and A.2. `p` is the total pressure, `v` the normal velocity. */
export function shockFlattening(p: Row, v: Row): number {
  const inCell = (k: number): number => {
    const jump = Math.abs(p(k + 1) - p(k - 1));
    const isShock = jump > 0.33 * Math.min(p(k + 1), p(k - 1)) && v(k - 1) > v(k + 1);
    return isShock ? clamp(10 * (jump / Math.abs(p(k + 2) - p(k - 2)) - 0.75)) : 0;
  };
  return Math.max(inCell(0), p(1) < p(-1) ? inCell(1) : inCell(-1));
}
