/** Ordinary differential equations by Dormand and Prince's eighth-order method, with dense output and events. */
import { couplings, denseWeights, fifthOrderError, nodes, thirdOrderError } from './dormand-prince.ts';
import { findRoot } from './roots.ts';
import type { Vector } from './vector.ts';

export type Slope = (x: number, y: Vector) => Vector;

/** The step size has shrunk to round-off, or the steps have become too many. */
export class StalledError extends Error {}

const mostSteps = 200_000;

function combined(start: Vector, size: number, weights: Vector, slopes: readonly Vector[]): number[] {
  const sum = start.slice();
  for (let stage = 0; stage < weights.length; stage++) {
    const weight = size * weights[stage];
    if (weight !== 0) for (let k = 0; k < sum.length; k++) sum[k] += weight * slopes[stage][k];
  }
  return sum;
}

/** One accepted step, and the solution anywhere within it. */
export class Step {
  readonly from: number;
  readonly to: number;
  readonly start: Vector;
  readonly end: Vector;
  private readonly slope: Slope;
  private readonly slopes: Vector[];
  private terms: Vector[] | undefined;

  constructor(slope: Slope, from: number, to: number, start: Vector, end: Vector, slopes: Vector[]) {
    this.slope = slope;
    this.from = from;
    this.to = to;
    this.start = start;
    this.end = end;
    this.slopes = slopes;
  }

  /** To seventh order. */
  at(x: number): Vector {
    if (x === this.from || x === this.to) return x === this.to ? this.end : this.start;
    this.terms ??= this.interpolant();
    const { terms } = this;
    const share = (x - this.from) / (this.to - this.from);
    return this.start.map(
      (y, k) => y + terms.reduceRight((sum, term, n) => (sum + term[k]) * (n % 2 === 0 ? share : 1 - share), 0),
    );
  }

  /** Where a function rises through zero within the step; undefined if it does not. */
  crossing(event: (x: number, y: Vector) => number): number | undefined {
    if (!(event(this.from, this.start) < 0 && event(this.to, this.end) >= 0)) return undefined;
    return findRoot((x) => event(x, this.at(x)), this.from, this.to);
  }

  private interpolant(): Vector[] {
    const { slopes, start, end } = this;
    const size = this.to - this.from;
    for (let stage = 13; stage < 16; stage++)
      slopes[stage] = this.slope(this.from + nodes[stage] * size, combined(start, size, couplings[stage], slopes));
    const rise = end.map((y, k) => y - start[k]);
    const zero = start.map(() => 0);
    return [
      rise,
      rise.map((change, k) => size * slopes[0][k] - change),
      rise.map((change, k) => 2 * change - size * (slopes[0][k] + slopes[12][k])),
      ...denseWeights.map((weights) => combined(zero, size, weights, slopes)),
    ];
  }
}

/** The error of a step, in units of the tolerance; NaN if a stage left the domain of the equations. */
function errorOf(start: Vector, size: number, slopes: readonly Vector[], tolerance: number): number {
  const zero = start.map(() => 0);
  const [fifth, third] = [fifthOrderError, thirdOrderError].map((weights) =>
    combined(zero, size / tolerance, weights, slopes).reduce((sum, error) => sum + error * error, 0),
  );
  return fifth === 0 ? 0 : fifth / Math.sqrt(start.length * (fifth + 0.01 * third));
}

/** The steps from `from` up to `to`, each within an absolute `tolerance`. The caller may stop at any of them. */
export function* integrate(
  slope: Slope,
  from: number,
  initial: Vector,
  to: number,
  tolerance: number,
): Generator<Step> {
  let [x, y, first] = [from, initial, slope(from, initial)];
  let size = 0.01 / Math.max(...first.map(Math.abs), 1e-3);
  let previousError = 1e-4;
  for (let attempts = 0; x < to; attempts++) {
    const next = Math.min(x + size, to);
    size = next - x;
    if (!(size > 0) || attempts > mostSteps) throw new StalledError(`the integration stalls at ${x}`);
    const slopes = [first];
    for (let stage = 1; stage < 12; stage++)
      slopes.push(slope(x + nodes[stage] * size, combined(y, size, couplings[stage], slopes)));
    const end = combined(y, size, couplings[12], slopes);
    const error = errorOf(y, size, slopes, tolerance);
    if (error <= 1) slopes.push(slope(next, end));
    if (!slopes[12]?.every(Number.isFinite)) {
      size *= error > 1 ? Math.max(0.2, 0.9 * error ** -0.125) : 0.2;
      continue;
    }
    yield new Step(slope, x, next, y, end, slopes);
    // Proportional-integral control (Gustafsson 1991) damps the swings of the step size where stability limits it.
    size *= Math.min(6, 0.9 * error ** -0.117 * previousError ** 0.04);
    [x, y, first, previousError] = [next, end, slopes[12], Math.max(error, 1e-4)];
  }
}
