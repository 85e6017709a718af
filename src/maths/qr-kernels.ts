'use kernel';
/** The inner loops of the QR algorithm (Golub & Van Loan, sections 7.4 and 7.5), for eigenvalues alone. */

import { load, loop, prefetch, store, total, vectorLanes, when } from '../kernel/language.ts';
import { dot, plusScaled, range, sum } from './vector.ts';

/** Rows lie `stride` apart. At least `margin` zeros follow each row, and as many rows of zeros the last. */
export interface Dense {
  readonly start: number;
  readonly stride: number;
  /** Room for two rows, and for a square of the margin's size. */
  readonly scratch: number;
}

export const margin = 16;

/** Applies I − τ v vᵀ from both sides. v is the first row of the scratch, and zero before `from`; τ follows both rows. */
export function reflect({ start, stride, scratch }: Dense, size: number, from: number, firstColumn: number): void {
  const [lanes, v, w] = [vectorLanes(), scratch, scratch + stride];
  const tau = load(scratch + 2 * stride);
  const along = (body: (column: number) => void): void => loop(firstColumn, size, lanes, body);
  along((column) => store(w + column, 0, lanes));
  loop(from, size, 4, (row) => {
    const weights = range(4).map((k) => tau * load(v + row + k));
    along((column) => {
      const entries = range(4).map((k) => load(start + (row + k) * stride + column, lanes));
      store(w + column, load(w + column, lanes) + dot(weights, entries), lanes);
    });
  });
  loop(0, size, 4, (first) => {
    const rows = range(4).map((k) => ({
      at: start + (first + k) * stride,
      weight: load(v + first + k),
      product: total(),
    }));
    along((column) => {
      const [left, right] = [load(w + column, lanes), load(v + column, lanes)];
      for (const { at, weight, product } of rows) product.include((load(at + column, lanes) - weight * left) * right);
    });
    const products = rows.map(({ product }) => tau * product.result);
    along((column) => {
      const [left, right] = [load(w + column, lanes), load(v + column, lanes)];
      for (const [k, { at, weight }] of rows.entries())
        store(at + column, load(at + column, lanes) - weight * left - products[k] * right, lanes);
    });
  });
}

/** Clears the two entries below `at`, and gives the function that applies the same reflection to any three. */
function clearBelow(at: number, stride: number): (first: number, apart: number, lanes?: number) => void {
  const [x, y, z] = range(3).map((k) => load(at + k * stride));
  const length = (x < 0 ? -1 : 1) * Math.sqrt(x * x + y * y + z * z);
  const lead = length === 0 ? 1 : x + length;
  const [v, tau] = [[1, y / lead, z / lead], length === 0 ? 0 : lead / length];
  for (const [k, value] of [-length, 0, 0].entries()) store(at + k * stride, value);
  return (first, apart, lanes = 1) => {
    const entries = range(3).map((k) => load(first + k * apart, lanes));
    for (const [k, value] of plusScaled(entries, -tau * dot(v, entries), v).entries())
      store(first + k * apart, value, lanes);
  };
}

/**
 * One double step of Francis on rows `low` to `high`, whose first bulge stands left of column `low`.
 * Rows that the bulge has left behind get the reflections of a stretch at once, as one small matrix.
 */
export function chaseBulge({ start, stride, scratch }: Dense, low: number, high: number): void {
  const lanes = vectorLanes();
  loop(low, high, margin - 2, (first) => {
    loop(0, margin * margin, lanes, (k) => store(scratch + k, 0, lanes));
    loop(0, margin, 1, (k) => store(scratch + k * (margin + 1), 1));
    loop(0, margin - 2, 1, (step) => {
      const k = first + step;
      when(k < high, () => {
        const apply = clearBelow(start + k * stride + k - 1, stride);
        loop(k, high + 1, lanes, (column) => apply(start + k * stride + column, stride, lanes));
        loop(first, k + 4, 1, (row) => apply(start + row * stride + k, 1));
        loop(0, step + 3, 1, (row) => apply(scratch + row * margin + step, 1));
      });
    });
    loop(low, first, 1, (row) => {
      const at = start + row * stride + first;
      prefetch(at + 4 * stride + 8);
      prefetch(at + 4 * stride + 15);
      const entries = range(margin).map((k) => load(at + k));
      for (let column = 0; column < margin; column += lanes) {
        const reached = entries.slice(0, column + lanes + 2);
        store(at + column, sum(reached.map((entry, k) => entry * load(scratch + k * margin + column, lanes))), lanes);
      }
    });
  });
}
