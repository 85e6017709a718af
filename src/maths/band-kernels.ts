'use kernel';
/** Complex Gaussian elimination on a band with row exchanges, in the storage of Martin & Wilkinson (1967). */

import { asReal, load, loadInt, loop, store, total, vectorLanes, when } from '../kernel/language.ts';

/**
 * A record holds one row, which moves left as its leading entries are eliminated, and then the multipliers of its step.
 * Real parts come before imaginary ones.
 */
export interface BandRecord {
  readonly reach: number;
  /** The row's entries, in whole vectors. A zero follows them. */
  readonly width: number;
  /** Multipliers, in pairs. */
  readonly depth: number;
  readonly multipliers: number;
  readonly pivot: number;
  readonly length: number;
}

export function bandRecord(reach: number, lanes: number): BandRecord {
  const padded = (count: number, unit: number): number => Math.ceil(count / unit) * unit;
  const [width, depth] = [padded(2 * reach + 1, lanes), padded(reach, 2)];
  const multipliers = 2 * (width + 1);
  return { reach, width, depth, multipliers, pivot: multipliers + 2 * depth, length: multipliers + 2 * depth + 1 };
}

/** `reach` records of zeros must follow the last. Each pivot is left as its reciprocal. */
export function eliminate(
  { reach, width, depth, multipliers, pivot, length }: BandRecord,
  records: number,
  size: number,
): void {
  const [lanes, imaginary] = [vectorLanes(), width + 1];
  loop(0, size, 1, (step) => {
    const top = records + step * length;
    const sizeOf = (below: number): number =>
      Math.abs(load(top + below * length)) + Math.abs(load(top + below * length + imaginary));
    let [largest, chosen] = [sizeOf(0), 0];
    for (let below = 1; below <= reach; below++) {
      const candidate = sizeOf(below);
      chosen = candidate > largest ? below : chosen;
      largest = Math.max(largest, candidate);
    }
    store(top + pivot, chosen);
    loop(1, reach + 1, 1, (below) =>
      when(asReal(below) === chosen, () => {
        for (let k = 0; k < width; k += lanes) {
          for (const at of [top + k, top + k + imaginary]) {
            const [upper, lower] = [load(at, lanes), load(at + below * length, lanes)];
            store(at, lower, lanes);
            store(at + below * length, upper, lanes);
          }
        }
      }),
    );
    // A shift that is an eigenvalue to the last digit must not divide by zero.
    const [re, im] = [largest > 0 ? load(top) : 1e-30, load(top + imaginary)];
    const [inverseRe, inverseIm] = [re / (re * re + im * im), -im / (re * re + im * im)];
    store(top, inverseRe);
    store(top + imaginary, inverseIm);
    loop(0, reach, 1, (below) => {
      const row = top + (below + 1) * length;
      const [leadRe, leadIm] = [load(row), load(row + imaginary)];
      const [factorRe, factorIm] = [leadRe * inverseRe - leadIm * inverseIm, leadRe * inverseIm + leadIm * inverseRe];
      store(top + multipliers + below, factorRe);
      store(top + multipliers + depth + below, factorIm);
      for (let k = 0; k < width; k += lanes) {
        const [aboveRe, aboveIm] = [load(top + k + 1, lanes), load(top + imaginary + k + 1, lanes)];
        store(row + k, load(row + k + 1, lanes) - factorRe * aboveRe + factorIm * aboveIm, lanes);
        store(
          row + imaginary + k,
          load(row + imaginary + k + 1, lanes) - factorRe * aboveIm - factorIm * aboveRe,
          lanes,
        );
      }
    });
  });
}

export interface RightSide {
  /** Each part is followed by a row's width of zeros. */
  readonly re: number;
  readonly im: number;
  /** The table of the rows that each step exchanged. */
  readonly pivots: number;
}

export function substitute(
  { width, depth, multipliers, length }: BandRecord,
  records: number,
  size: number,
  { re, im, pivots }: RightSide,
): void {
  const [lanes, imaginary] = [vectorLanes(), width + 1];
  loop(0, size, 1, (step) => {
    const [factors, other] = [records + step * length + multipliers, loadInt(pivots, step)];
    const [xRe, xIm] = [re, im].map((part) => {
      const chosen = load(part + other);
      store(part + other, load(part + step));
      store(part + step, chosen);
      return chosen;
    });
    for (let k = 0; k < depth; k += k + lanes <= depth ? lanes : 2) {
      const count = k + lanes <= depth ? lanes : 2;
      const [factorRe, factorIm, at] = [load(factors + k, count), load(factors + depth + k, count), step + k + 1];
      store(re + at, load(re + at, count) - factorRe * xRe + factorIm * xIm, count);
      store(im + at, load(im + at, count) - factorRe * xIm - factorIm * xRe, count);
    }
  });
  loop(0, size, 1, (done) => {
    const step = size - 1 - done;
    const row = records + step * length;
    const [knownRe, knownIm] = [total(), total()];
    for (let k = 1; k <= width; k += lanes) {
      const [aRe, aIm, xRe, xIm] = [row, row + imaginary, re + step, im + step].map((at) => load(at + k, lanes));
      knownRe.include(aRe * xRe - aIm * xIm);
      knownIm.include(aRe * xIm + aIm * xRe);
    }
    const [restRe, restIm] = [load(re + step) - knownRe.result, load(im + step) - knownIm.result];
    store(re + step, restRe * load(row) - restIm * load(row + imaginary));
    store(im + step, restRe * load(row + imaginary) + restIm * load(row));
  });
}
