/** The adiabatic solution of Truelove & McKee (1999), in their units: R_ch = (M/ρ)^⅓ and t_ch = R_ch √(M/E). */
import { findRoot } from '../maths/roots.ts';

const sedovConstant = 2.026;

/** The leading shock for ejecta of index n < 3. Their effective pressure ratio is taken at its value for n = 0. */
export function leadingShock(n: number): (time: number) => number {
  const braking = ((3 - n) / 3) * Math.sqrt((0.096 * 4 * Math.PI) / (1.1 * (3 - n)));
  const timeAt = (radius: number): number =>
    (Math.sqrt((3 - n) / (2 * (5 - n))) * radius * (1 - braking * radius ** 1.5) ** (-2 / (3 - n))) / 1.1;
  const furthest = braking ** (-2 / 3);
  // The Sedov-Taylor stage takes over where both have the same speed at the same radius.
  const slowness = (radius: number): number => (timeAt(radius * (1 + 1e-7)) - timeAt(radius)) / (1e-7 * radius);
  const lag = (radius: number): number => slowness(radius) - (2.5 * radius ** 1.5) / Math.sqrt(sedovConstant);
  const radii = Array.from({ length: 200 }, (_, k) => (furthest * (k + 0.5)) / 200);
  const junction = radii.reduce((best, radius) =>
    lag(radius) / slowness(radius) < lag(best) / slowness(best) ? radius : best,
  );
  return (time) =>
    time < timeAt(junction)
      ? findRoot((radius) => timeAt(radius) - time, 0, junction)
      : (junction ** 2.5 + Math.sqrt(sedovConstant) * (time - timeAt(junction))) ** 0.4;
}

/** The reverse shock for uniform ejecta: their Table 5. */
export const uniformReverseShock = (time: number): number =>
  time < 0.495
    ? 1.83 * time * (1 + 3.26 * time ** 1.5) ** (-2 / 3)
    : Math.max(0, time * (0.779 - 0.106 * time - 0.533 * Math.log(time)));
