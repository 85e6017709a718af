/**
 * The linearised equations as a real pencil for the displacement x and the velocity v:
 *
 *     ω M x = (D − S) x + M v
 *     ω M v = W x + (D + S + C) v
 *
 * The quadratic problem in x alone has false instabilities. docs/spectrum.md defines the matrices.
 */

import { Band } from '../maths/band.ts';
import type { Complex } from '../maths/complex.ts';
import type { EigenvalueSolver } from '../maths/eigenvalues.ts';
import { range } from '../maths/vector.ts';
import { InputError } from '../parameters/errors.ts';
import { ElementShapes, elementSize, unknownOf, unknownsOn } from './elements.ts';
import type { Locality, WaveMedium } from './medium.ts';

export interface Pencil {
  readonly grid: readonly number[];
  readonly M: Band;
  readonly W: Band;
  /** D − S. */
  readonly drift: Band;
  /** D + S + C. */
  readonly inertia: Band;
}

/** Gauss's rule of four points on the interval from 0 to 1. */
export const quadrature = [-1, 1].flatMap((side) =>
  [-1, 1].map((sign) => ({
    s: (1 + side * Math.sqrt((3 + 2 * sign * Math.sqrt(1.2)) / 7)) / 2,
    weight: (18 - sign * Math.sqrt(30)) / 72,
  })),
);

/** Adds one point's share to an element's four matrices, whose entries alternate in `sums`. Capitals are test functions. */
function accumulate(sums: Float64Array, { u, y, z, delta }: ElementShapes, here: Locality, weight: number): void {
  const { rho, gammaP, bTheta, bz, F, Vg, curvature, slopes, doppler, Omega, shear } = here;
  const radial = F * F - here.twist + slopes.rho * Vg;
  const compressive = rho * Vg - 2 * curvature * bTheta ** 2;
  const hoop = 2 * curvature * F * bTheta;
  for (let row = 0, at = 0; row < elementSize; row++) {
    const U = weight * u[row];
    const Y = weight * y[row];
    const Z = weight * z[row];
    const Delta = weight * delta[row];
    const bentY = F * Y - bTheta * Delta;
    const bentZ = F * Z - bz * Delta;
    const byU = radial * U + compressive * Delta + hoop * Y;
    const byY = F * bentY + hoop * U;
    const byDelta = gammaP * Delta - bTheta * bentY - bz * bentZ + compressive * U;
    for (let column = 0; column < elementSize; column++, at += 4) {
      const M = rho * (u[column] * U + y[column] * Y + z[column] * Z);
      const S = rho * u[column] * (shear * Y + slopes.vz * Z);
      const C = 2 * rho * Omega * (u[column] * Y + y[column] * U);
      sums[at] += M;
      sums[at + 1] += u[column] * byU + y[column] * byY + z[column] * F * bentZ + delta[column] * byDelta;
      sums[at + 2] += doppler * M - S;
      sums[at + 3] += doppler * M + S + C;
    }
  }
}

export function pencilOf(medium: WaveMedium, grid: readonly number[]): Pencil {
  const [M, W, drift, inertia] = range(4).map(() => new Band(unknownsOn(grid.length), elementSize - 1));
  const [shapes, sums] = [new ElementShapes(), new Float64Array(4 * elementSize ** 2)];
  for (let element = 0; element < grid.length - 1; element++) {
    const width = grid[element + 1] - grid[element];
    sums.fill(0);
    for (const { s, weight } of quadrature) {
      const here = medium.at(grid[element] + s * width);
      shapes.evaluate(grid, element, s, here);
      accumulate(sums, shapes, here, weight * width * here.scale);
    }
    for (let slot = 0; slot < elementSize ** 2; slot++) {
      const row = unknownOf(element, Math.floor(slot / elementSize), grid.length);
      const column = unknownOf(element, slot % elementSize, grid.length);
      if (row < 0 || column < 0) continue;
      const at = M.offsetOf(row) + column;
      M.entries[at] += sums[4 * slot];
      W.entries[at] += sums[4 * slot + 1];
      drift.entries[at] += sums[4 * slot + 2];
      inertia.entries[at] += sums[4 * slot + 3];
    }
  }
  if (!W.entries.every(Number.isFinite))
    throw new InputError('the equilibrium or the wavenumbers are too large or not finite somewhere.');
  return { grid, M, W, drift, inertia };
}

/** About what `wholeSpectrum` takes. */
export const wholeSpectrumBytes = (points: number): number => 32 * (2 * unknownsOn(points)) ** 2;

/** The pencil as one balanced matrix with the same eigenvalues. */
function writeDense({ M, W, drift, inertia }: Pencil, matrix: Float64Array, stride: number): void {
  const [half, factor] = [M.size, M.cholesky()];
  const stiffness = matrix.subarray(half * stride);
  drift.reduceInto(matrix, stride, factor);
  W.reduceInto(stiffness, stride, factor);
  inertia.reduceInto(stiffness.subarray(half), stride, factor);
  // Each x is measured in its own frequency.
  const rates = Float64Array.from({ length: half }, (_, k) => Math.sqrt(Math.abs(stiffness[k * stride + k])));
  const least = 1e-6 * rates.reduce((a, b) => Math.max(a, b)) || 1;
  const scales = rates.map((rate) => Math.max(rate, least));
  const balance = (start: number, scale: number): void => {
    for (let column = 0; column < half; column++) matrix[start + column] *= scale / scales[column];
  };
  for (let row = 0; row < half; row++) {
    matrix[row * stride + half + row] = scales[row];
    balance(row * stride, scales[row]);
    balance((half + row) * stride, 1);
  }
}

export const wholeSpectrum = (pencil: Pencil, eigenvaluesOf: EigenvalueSolver): Complex[] =>
  eigenvaluesOf(2 * pencil.M.size, (matrix, stride) => writeDense(pencil, matrix, stride));
