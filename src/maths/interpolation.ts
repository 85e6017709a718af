'use kernel';

/** Look-ups without a branch, so that they can be traced. */

import { modelled } from '../kernel/modelled.ts';
import { Table } from '../kernel/table.ts';

/** How many entries of a rising table lie below `x`. */
export function countBelow(table: Table, x: number): number {
  let count = 0;
  for (let step = 2 ** Math.floor(Math.log2(table.length)); step >= 1; step /= 2)
    count = count + step <= table.length && table.at(count + step - 1) < x ? count + step : count;
  return count;
}

/** The value at `x` of the line through points `k` and `k + 1`. */
export function alongPiece(xs: Table, ys: Table, k: number, x: number): number {
  return ys.at(k) + ((x - xs.at(k)) * (ys.at(k + 1) - ys.at(k))) / (xs.at(k + 1) - xs.at(k));
}

/** The broken line through points whose `xs` rise. Its first and last piece run on without limit. */
export function interpolated(xs: ArrayLike<number>, ys: ArrayLike<number>): (x: number) => number {
  const [abscissae, ordinates] = [new Table(xs), new Table(ys)];
  const pieceOf = (x: number): number => Math.min(Math.max(countBelow(abscissae, x) - 1, 0), abscissae.length - 2);
  return modelled('exact', (x) => alongPiece(abscissae, ordinates, pieceOf(x), x));
}
