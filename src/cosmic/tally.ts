/** Spectra in u = ln(p/p0), and what is fitted to them. */

import type { Vector } from '../maths/vector.ts';
import { dot, minus, norm, plus, range, sum } from '../maths/vector.ts';

export const zones = ['upstream', 'shock', 'downstream'] as const;
export type Zone = (typeof zones)[number];

/** Offspring stay in their ancestor's group, so that groups are independent and their scatter is the error. */
export const groupCount = 16;

export interface Bins {
  readonly lowest: number;
  readonly width: number;
  readonly count: number;
}

export interface Estimate {
  readonly value: number;
  readonly error: number;
}

/** A function of sums, with the jackknife's error. `parts` are the groups' shares of the sums. */
export function jackknife(parts: readonly Vector[], statistic: (sums: Vector) => number): Estimate {
  const whole = parts.reduce(plus);
  const trials = parts.map((part) => statistic(minus(whole, part)));
  const centre = sum(trials) / trials.length;
  return {
    value: statistic(whole),
    error: Math.sqrt(sum(trials.map((trial) => (trial - centre) ** 2)) * (1 - 1 / trials.length)),
  };
}

export class Tally {
  readonly bins: Bins;
  readonly weights: Float64Array;

  constructor(bins: Bins) {
    this.bins = bins;
    this.weights = new Float64Array(groupCount * zones.length * bins.count);
  }

  /** A particle's place among the weights; undefined beyond the bins. `zone` counts through `zones`. */
  placeOf(ancestor: number, zone: number, root: number): number | undefined {
    const { lowest, width, count } = this.bins;
    const bin = Math.floor((2 * Math.log(root) - lowest) / width);
    return bin >= 0 && bin < count ? ((ancestor % groupCount) * zones.length + zone) * count + bin : undefined;
  }

  add(ancestor: number, zone: number, root: number, weight: number): void {
    const place = this.placeOf(ancestor, zone, root);
    if (place !== undefined) this.weights[place] += weight;
  }

  /** Each group's dN/du, in one zone or in all. */
  parts(zone?: Zone): Vector[] {
    const { count, width } = this.bins;
    const chosen = zone ? [zones.indexOf(zone)] : range(zones.length);
    return range(groupCount).map((group) =>
      range(count).map((bin) => sum(chosen.map((z) => this.weights[(group * zones.length + z) * count + bin])) / width),
    );
  }
}

export const binCentres = ({ lowest, width, count }: Bins): number[] =>
  range(count).map((bin) => lowest + (bin + 0.5) * width);

/** The least-squares line through points. */
function lineThrough(points: readonly Vector[]): { slope: number; intercept: number } {
  const [x, y] = [0, 1].map((k) => sum(points.map((point) => point[k])) / points.length);
  const slope = sum(points.map(([a, b]) => (a - x) * (b - y))) / sum(points.map(([a]) => (a - x) ** 2));
  return { slope, intercept: y - slope * x };
}

function powerLaw(bins: Bins, spectrum: Vector, [from, to]: Vector): { slope: number; intercept: number } {
  return lineThrough(
    binCentres(bins).flatMap((u, bin) =>
      u > from && u < to && spectrum[bin] > 0 ? [[u, Math.log(spectrum[bin])]] : [],
    ),
  );
}

/** q of dN/dp ∝ p^−q between two values of u. */
export const slopeOf = (bins: Bins, spectrum: Vector, between: Vector): number =>
  1 - powerLaw(bins, spectrum, between).slope;

/** p/p0 where p^slope dN/dp first falls to 1/e of its value at u = 0.5. */
export function cutoffOf(bins: Bins, spectrum: Vector, slope: number): number {
  const centres = binCentres(bins);
  const raised = centres.map((u, bin) => Math.log(spectrum[bin]) + (slope - 1) * u);
  const above = centres.findIndex((u) => u > 0.5);
  const level = 0.5 * (raised[above - 1] + raised[above]) - 1;
  const below = raised.findIndex((value, bin) => bin > above && !(value > level));
  if (!Number.isFinite(level) || below < 0) return NaN;
  return Math.exp(
    centres[below - 1] + (bins.width * (raised[below - 1] - level)) / (raised[below - 1] - raised[below]),
  );
}

/** α of the best fit of p^−q exp −(p/pc)^α, from `from` in u until p² dN/dp has lost five e-folds. */
export function cutoffShapeOf(bins: Bins, spectrum: Vector, from: number): number {
  const all = binCentres(bins).flatMap((u, bin) => (u > from ? [[u, Math.log(spectrum[bin]) + u]] : []));
  const points = all.slice(
    0,
    Math.max(
      0,
      all.findIndex(([, level]) => !(level > all[0][1] - 5)),
    ),
  );
  if (points.length < 8) return NaN;
  const offLine = (values: Vector): Vector => {
    const { slope, intercept } = lineThrough(points.map(([u], k) => [u, values[k]]));
    return points.map(([u], k) => values[k] - intercept - slope * u);
  };
  const bend = offLine(points.map(([, level]) => level));
  const shapes = range(190).map((k) => 0.2 + 0.02 * k);
  const matches = shapes
    .map((alpha) => offLine(points.map(([u]) => -Math.exp(alpha * u))))
    .map((trial) => dot(trial, bend) / norm(trial));
  return shapes[matches.indexOf(Math.max(...matches))];
}
