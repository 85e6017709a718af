'use kernel';
/** Reconstructions beyond a limited slope. Each gives the value at the upper face of cell 0 of a row. */
import { dot, range, sum, type Vector } from '../maths/vector.ts';
import { minmod } from './limiters.ts';

/** The value in the cell `k` places along. */
export type Row = (k: number) => number;

const epsilon = 1e-18;
const stencil = (q: Row, first: number, weights: Vector): number =>
  dot(
    weights,
    weights.map((_, k) => q(first + k)),
  );

/** Holds `face` within the monotonicity-preserving bounds of Suresh & Huynh (1997), Eqs. 2.24 to 2.28. */
function monotonicityPreserving(q: Row, face: number, alpha: number): number {
  const curvature = (j: number): number => q(j - 1) - 2 * q(j) + q(j + 1);
  const atFace = (x: number, y: number): number => minmod(minmod(4 * x - y, 4 * y - x), minmod(x, y));
  const upperLimit = q(0) + alpha * (q(0) - q(-1));
  const median = 0.5 * (q(0) + q(1)) - 0.5 * atFace(curvature(0), curvature(1));
  const largeCurvature = q(0) + 0.5 * (q(0) - q(-1)) + (4 / 3) * atFace(curvature(-1), curvature(0));
  const least = Math.max(Math.min(q(0), q(1), median), Math.min(q(0), upperLimit, largeCurvature));
  const most = Math.min(Math.max(q(0), q(1), median), Math.max(q(0), upperLimit, largeCurvature));
  return Math.min(Math.max(face, least), most);
}

/** Suresh & Huynh (1997), with α = 4. */
export function mp5(q: Row): number {
  const face = stencil(q, -2, [2, -13, 47, 27, -3]) * (1 / 60);
  const monotone = q(0) + minmod(q(1) - q(0), 4 * (q(0) - q(-1)));
  return (face - q(0)) * (face - monotone) <= 0 ? face : monotonicityPreserving(q, face, 4);
}

/** The candidate values of the sub-stencils, how rough each is, and the weights that give the full order. */
interface Candidates {
  readonly values: Vector;
  readonly roughness: Vector;
  readonly ideal: Vector;
}

/** Factors on the ideal weights. `width` is the cell's. */
export type Weighting = (roughness: Vector, width: number) => Vector;

const spread = (roughness: Vector): number => Math.abs(roughness[0] - roughness[roughness.length - 1]);

/** Jiang & Shu (1996). */
export const weightsClassic: Weighting = (roughness) => roughness.map((beta) => 1 / (beta + epsilon) ** 2);

/** WENO-Z; Borges et al. (2008). */
export const weightsZ: Weighting = (roughness) =>
  roughness.map((beta) => 1 + (spread(roughness) / (beta + epsilon)) ** 2);

/** WENO-Z+; Acker, Borges & Costa (2016). */
export const weightsZPlus: Weighting = (roughness, width) =>
  roughness.map((beta) => {
    const ratio = (spread(roughness) + epsilon) / (beta + epsilon);
    return 1 + ratio ** 2 + width ** (2 / 3) / ratio;
  });

/** Yamaleev & Carpenter (2009). */
export const weightsEnergyStable: Weighting = (roughness, width) =>
  roughness.map((beta) => 1 + spread(roughness) / (beta + width * width));

/** Targeted ENO: a sub-stencil counts fully or not at all, by a cut-off that adapts to the data (Peng et al. 2021). */
export const weightsTargeted: Weighting = (roughness) => {
  const ratios = roughness.map((beta) => Math.min(spread(roughness) / (beta + epsilon), 1e40));
  const strengths = ratios.map((ratio) => (1 + ratio) ** 6);
  const cutOff = 10 ** -Math.floor(4 + 6 / (1 + Math.max(...ratios) / 10));
  return strengths.map((strength) => (strength < cutOff * sum(strengths) ? 0 : 1));
};

function blend({ values, roughness, ideal }: Candidates, weighting: Weighting, width: number): number {
  const weights = weighting(roughness, width).map((factor, k) => factor * ideal[k]);
  return dot(weights, values) / sum(weights);
}

export function weno3(q: Row, weighting: Weighting, width: number): number {
  const values = [1.5 * q(0) - 0.5 * q(-1), 0.5 * (q(0) + q(1))];
  return blend(
    { values, roughness: [(q(0) - q(-1)) ** 2, (q(1) - q(0)) ** 2], ideal: [1 / 3, 2 / 3] },
    weighting,
    width,
  );
}

function fifthOrderCandidates(q: Row): Candidates {
  const values = [
    [2, -7, 11],
    [-1, 5, 2],
    [2, 5, -1],
  ].map((weights, k) => stencil(q, k - 2, weights) * (1 / 6));
  const roughness = [
    [1, -4, 3],
    [1, 0, -1],
    [3, -4, 1],
  ].map((slope, k) => (13 / 12) * stencil(q, k - 2, [1, -2, 1]) ** 2 + 0.25 * stencil(q, k - 2, slope) ** 2);
  return { values, roughness, ideal: [0.1, 0.6, 0.3] };
}

export function weno5(q: Row, weighting: Weighting, width: number): number {
  return blend(fifthOrderCandidates(q), weighting, width);
}

/** WENO5 for cells of unequal `widths`, built on values interpolated to the faces (Huang, Ren & Jiang 2018). */
export function weno5NonUniform(q: Row, widths: Row, weighting: Weighting): number {
  const slope = (k: number): number => (q(k + 1) - q(k)) / (widths(k) + widths(k + 1));
  const [below, above, beyond] = [-1, 0, 1].map((k) => q(k) + widths(k) * slope(k));
  const extrapolated = q(-1) + widths(-1) * slope(-2);
  const values = [
    2 * q(0) - (2 * extrapolated + below) / 3,
    (2 * (q(0) + above) - below) / 3,
    (2 * (above + q(1)) - beyond) / 3,
  ];
  const roughness = [
    [below - extrapolated, 2 * q(0) - below - extrapolated],
    [below + above - 2 * q(0), below - above],
    [above + beyond - 2 * q(1), 3 * above - 4 * q(1) + beyond],
  ].map(([bend, tilt]) => (13 / 3) * bend ** 2 + tilt ** 2);
  return blend({ values, roughness, ideal: [0.1, 0.6, 0.3] }, weighting, widths(0));
}

/** The central sixth-order value, or WENO5 where its weights stray far from the ideal ones (Huang & Chen 2018). */
export function weno5CentralUpwind(q: Row): number {
  const candidates = fifthOrderCandidates(q);
  const factors = weightsClassic(candidates.roughness, 0);
  const total = dot(factors, candidates.ideal);
  // 83 is the largest value that the sum can take.
  const stray = sum(factors.map((factor) => (factor / total - 1) ** 2)) / 83;
  return stray > 0.7 ? blend(candidates, weightsClassic, 0) : stencil(q, -2, [1, -8, 37, 37, -8, 1]) * (1 / 60);
}

/** Balsara & Shu (2000), with the roughness written as sums of squares (Balsara et al. 2009) so that it cannot turn negative. */
export function weno7(q: Row): number {
  const values = [
    [-3, 13, -23, 25],
    [1, -5, 13, 3],
    [-1, 7, 7, -1],
    [3, 13, -5, 1],
  ].map((weights, k) => stencil(q, k - 3, weights) * (1 / 12));
  const slopes = [
    [-2, 9, -18, 11],
    [1, -6, 3, 2],
    [-2, -3, 6, -1],
    [-11, 18, -9, 2],
  ];
  const bends = [
    [-1, 4, -5, 2],
    [0, 1, -2, 1],
    [1, -2, 1, 0],
    [2, -5, 4, -1],
  ];
  const roughness = range(4).map((k) => {
    const [slope, bend, twist] = [slopes[k], bends[k], [-1, 3, -3, 1]].map((weights) => stencil(q, k - 3, weights));
    return (20 / 3) * slope ** 2 + 260 * bend ** 2 + (781 / 3) * twist ** 2;
  });
  return blend({ values, roughness, ideal: [1 / 35, 12 / 35, 18 / 35, 4 / 35] }, weightsClassic, 0);
}

export const mpWeno7 = (q: Row): number => monotonicityPreserving(q, weno7(q), 2);
