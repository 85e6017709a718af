/**
 * The finite elements. With ξ = (u, −iy, −iz), χ = r u is a cubic of Hermite, and y and r z are quadratics,
 * so that a displacement can be exactly free of compression.
 */

import { range } from '../maths/vector.ts';
import type { Locality, WaveMedium } from './medium.ts';
import type { SpectrumCase } from './parameters.ts';

/** `points` radii whose distances from `centre` grow with a power of their number. */
export function gridOf({ inner, outer }: WaveMedium, points: number, power = 1, centre = inner): number[] {
  const [from, to] = [-((centre - inner) ** (1 / power)), (outer - centre) ** (1 / power)];
  return range(points).map((n) => {
    const s = from + ((to - from) * n) / (points - 1);
    return n === 0 ? inner : n === points - 1 ? outer : centre + Math.sign(s) * Math.abs(s) ** power;
  });
}

/** A case's own grid, or one like it. */
export const gridFor = (medium: WaveMedium, values: SpectrumCase, points = values.gridpoints): number[] =>
  gridOf(medium, points, values.clustering, values.cluster_radius < Infinity ? values.cluster_radius : undefined);

/** An element has χ, χ′, y and r z at its start, the last two in its middle, and all four at its end. */
export const elementSize = 10;
export const unknownsOn = (points: number): number => 6 * points - 4;

/** The number of one of an element's unknowns; −1 for χ on a wall, which is zero. */
export function unknownOf(element: number, slot: number, points: number): number {
  const isOuter = element === points - 2 && slot >= 6;
  return isOuter && slot === 6 ? -1 : 6 * element + slot - (isOuter ? 2 : 1);
}

/** What each of an element's unknowns adds to u, y, z and Δ = ∇·ξ at one place. */
export class ElementShapes {
  readonly u = new Float64Array(elementSize);
  readonly y = new Float64Array(elementSize);
  readonly z = new Float64Array(elementSize);
  readonly delta = new Float64Array(elementSize);

  /** `s` runs from 0 to 1 through the element. */
  evaluate(grid: readonly number[], element: number, s: number, { scale, kTheta, k }: Locality): void {
    const [width, t] = [grid[element + 1] - grid[element], 1 - s];
    // Slopes are counted per element, which keeps all unknowns of one size.
    const [before, after] = [element > 0 ? grid[element] - grid[element - 1] : width, width];
    this.cubic(0, t * t * (1 + 2 * s), (-6 * s * t) / width, scale);
    this.cubic(1, (s * t * t * width) / before, (t * (1 - 3 * s)) / before, scale);
    this.cubic(6, s * s * (1 + 2 * t), (6 * s * t) / width, scale);
    this.cubic(7, (-s * s * t * width) / after, (s * (1 - 3 * t)) / after, scale);
    this.quadratic(2, t * (t - s), scale, kTheta, k);
    this.quadratic(4, 4 * s * t, scale, kTheta, k);
    this.quadratic(8, s * (s - t), scale, kTheta, k);
  }

  private cubic(slot: number, value: number, slope: number, scale: number): void {
    this.u[slot] = value / scale;
    this.delta[slot] = slope / scale;
  }

  private quadratic(slot: number, value: number, scale: number, kTheta: number, k: number): void {
    this.y[slot] = value;
    this.delta[slot] = kTheta * value;
    this.z[slot + 1] = value / scale;
    this.delta[slot + 1] = (k * value) / scale;
  }
}
