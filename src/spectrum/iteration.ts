/** Single modes, by inverse iteration on the band in which x and v alternate. */

import { dominantPair } from '../maths/arnoldi.ts';
import type { Band } from '../maths/band.ts';
import type { BandSolver } from '../maths/band-solver.ts';
import type { Complex, ComplexVector } from '../maths/complex.ts';
import { add, complexVector, divide, modulus, times } from '../maths/complex.ts';
import { elementSize } from './elements.ts';
import type { Pencil } from './pencil.ts';

export interface Eigenpair {
  readonly omega: Complex;
  readonly vector: ComplexVector;
}

export const pencilReach = 2 * elementSize - 1;

function factoriseShifted(solver: BandSolver, { M, W, drift, inertia }: Pencil, shift: Complex): void {
  const mass = M.entries;
  solver.factorise(2 * M.size, (row, into, re, im) => {
    const own = row & 1;
    const diagonal = own === 0 ? drift.entries : inertia.entries;
    const coupling = own === 0 ? mass : W.entries;
    const at = M.offsetOf(row >> 1);
    for (let column = M.firstColumn(row >> 1), last = M.lastColumn(row >> 1); column <= last; column++) {
      into[re + 2 * column + own] = diagonal[at + column] - shift.re * mass[at + column];
      into[im + 2 * column + own] = -shift.im * mass[at + column];
      into[re + 2 * column + 1 - own] = coupling[at + column];
    }
  });
}

function timesMass(M: Band, vector: Float64Array): Float64Array {
  const result = new Float64Array(vector.length);
  for (let row = 0; row < M.size; row++) {
    let x = 0;
    let v = 0;
    for (let column = M.firstColumn(row), at = M.offsetOf(row), last = M.lastColumn(row); column <= last; column++) {
      x += M.entries[at + column] * vector[2 * column];
      v += M.entries[at + column] * vector[2 * column + 1];
    }
    result[2 * row] = x;
    result[2 * row + 1] = v;
  }
  return result;
}

/**
 * The mode nearest `guess`, or nothing where none stands out, as beside a continuum.
 * Arnoldi's method tells close overtones apart; `steps` of it may be few where the guess is good.
 */
export function nearestMode(solver: BandSolver, pencil: Pencil, guess: Complex, steps = 12): Eigenpair | undefined {
  const apply = ({ re, im }: ComplexVector): ComplexVector => {
    const image = { re: timesMass(pencil.M, re), im: timesMass(pencil.M, im) };
    solver.solve(image);
    return image;
  };
  let vector = complexVector(2 * pencil.M.size);
  for (let k = 0; k < vector.re.length; k++) vector.re[k] = 1 + 0.5 * ((0.618034 * k) % 1);
  let shift = guess;
  factoriseShifted(solver, pencil, shift);
  vector = apply(vector);
  for (let round = 0; round < 6; round++) {
    const pair = dominantPair(apply, vector, round === 0 ? steps : Math.max(steps, 6));
    const step = divide(1, pair.value);
    const omega = add(shift, step);
    vector = pair.vector;
    if (pair.residual < 1e-5 && pair.residual * modulus(step) <= 1e-11 * modulus(omega)) return { omega, vector };
    if (!Number.isFinite(modulus(omega))) break;
    if (pair.residual < 1e-5) continue;
    // Going only part of the way keeps the nearest mode the nearest.
    shift = add(shift, times(Math.max(0.5, 1 - 10 * pair.residual), step));
    factoriseShifted(solver, pencil, shift);
  }
  return undefined;
}
