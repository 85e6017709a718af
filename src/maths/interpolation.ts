'use kernel';

/** Look-ups that can be traced. */

import { iterate } from '../kernel/iterate.ts';
import { modelled } from '../kernel/modelled.ts';
import { Table } from '../kernel/table.ts';

/** How many entries of a rising table lie below `x`. */
export function countBelow(table: Table, x: number): number {
  let count = 0;
  for (let step = 2 ** Math.floor(Math.log2(table.length)); step >= 1; step /= 2)
    count = count + step <= table.length && table.at(count + step - 1) < x ? count + step : count;
  return count;
}

/** The last entry up to `start` that lies below `x`, or −1. The search gallops, and is quick if that is near `start`. */
export function lastBelow(table: Table, x: number, start: number): number {
  const most = 2 * Math.ceil(Math.log2(table.length)) + 2;
  return iterate([-1, start + 1, 1], most, ([low, high, stride]) => {
    const probe = Math.max(high - stride, Math.floor(0.5 * (low + high)));
    const isBelow = high - low > 1 && table.at(probe) < x;
    const [from, to] = isBelow ? [probe, high] : [low, probe];
    return { values: [from, to, 2 * stride], isConverged: !(to - from > 1) };
  }).values[0];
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
