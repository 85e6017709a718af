/** Sums over all ranks that are the same to the bit in any order, and so on any number of ranks. */
import type { Ranks } from './ranks.ts';

/** The bits in each part of a term. Sums of parts are exact for up to 2²⁶ terms. */
const partScale = 2 ** 26;

/** Adds up whole numbers in place, along a binomial tree of the first `size` ranks and back. The others only listen. */
function addOverRanks(ranks: Ranks, values: Float64Array, size: number): void {
  const { rank } = ranks;
  if (rank >= size) ranks.exchange([], [{ peer: rank % size, data: values }]);
  if (rank >= size || ranks.size === 1) return;
  const data = new Float64Array(values.length);
  let gap = 1;
  for (; gap < size && (rank & gap) === 0; gap *= 2) {
    if (rank + gap >= size) continue;
    ranks.exchange([], [{ peer: rank + gap, data }]);
    for (let k = 0; k < data.length; k++) values[k] += data[k];
  }
  if (rank > 0) {
    ranks.exchange([{ peer: rank - gap, data: values }], []);
    ranks.exchange([], [{ peer: rank - gap, data: values }]);
  }
  for (gap >>= 1; gap > 0; gap >>= 1) if (rank + gap < size) ranks.exchange([{ peer: rank + gap, data: values }], []);
  for (let peer = rank + size; peer < ranks.size; peer += size) ranks.exchange([{ peer, data: values }], []);
}

/** Sums into bins. Each term is cut into three whole numbers, on the grid of its bin's largest. Only the first `heard` ranks have any. */
export function exactSums(
  ranks: Ranks,
  bins: number,
  eachTerm: (add: (bin: number, term: number) => void) => void,
  heard: number = ranks.size,
): Float64Array {
  const units = new Float64Array(bins);
  eachTerm((bin, term) => {
    if (Math.abs(term) > units[bin] && Number.isFinite(term)) units[bin] = Math.abs(term);
  });
  ranks.allMax(units, heard);
  for (let bin = 0; bin < bins; bin++) units[bin] = 2 ** Math.max(-1022, Math.ceil(Math.log2(units[bin])) - 26);
  const parts = new Float64Array(3 * bins);
  eachTerm((bin, term) => {
    // A term that is not finite stays in the first part.
    for (let k = 3 * bin, rest = term / units[bin]; k < 3 * bin + 3 && rest !== 0; k++) {
      parts[k] += Math.round(rest);
      rest = Number.isFinite(rest) ? (rest - Math.round(rest)) * partScale : 0;
    }
  });
  addOverRanks(ranks, parts, heard);
  return units.map(
    (unit, bin) => unit * (parts[3 * bin] + (parts[3 * bin + 1] + parts[3 * bin + 2] / partScale) / partScale),
  );
}

/** The ranks after the `busyRanks` have nothing to add. */
export interface Sharers {
  readonly ranks: Ranks;
  readonly busyRanks: number;
}

/** Folds all ranks' rows of `count` numbers: the first `sums` columns are added up, and the rest maximised. */
export function totalsOverRanks(
  { ranks, busyRanks }: Sharers,
  rows: Float64Array,
  count: number,
  sums: number = count,
): number[] {
  const eachTerm = (add: (column: number, term: number) => void): void => {
    for (let first = 0; first < rows.length; first += count) for (let k = 0; k < sums; k++) add(k, rows[first + k]);
  };
  const totals = sums > 0 ? exactSums(ranks, sums, eachTerm, busyRanks) : [];
  // MPI does not say what becomes of a NaN in a maximum, so each has a mark beside it.
  const [others, maxima] = [count - sums, new Float64Array(2 * (count - sums)).fill(-Infinity)];
  for (let first = sums; first < rows.length; first += count)
    for (let k = 0; k < others; k++)
      if (Number.isNaN(rows[first + k])) maxima[others + k] = 1;
      else maxima[k] = Math.max(maxima[k], rows[first + k]);
  if (others > 0) ranks.allMax(maxima, busyRanks);
  return [...totals, ...maxima.subarray(0, others).map((largest, k) => (maxima[others + k] > 0 ? NaN : largest))];
}
