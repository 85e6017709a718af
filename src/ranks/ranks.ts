/** Numbers on their way to, or from, another rank. */
export interface Message {
  readonly peer: number;
  readonly data: Float64Array;
}

/** The processes or threads of one job. Every rank makes the same collective calls in the same order. */
export interface Ranks {
  readonly rank: number;
  readonly size: number;
  /** Returns when all is sent and received. There is at most one message to, and one from, each peer. */
  exchange(sends: readonly Message[], receives: readonly Message[]): void;
  /** Every rank's numbers, one rank after another; `counts` says how many each has. */
  allGather(mine: Float64Array, counts: readonly number[]): Float64Array;
  /** Replaces each number with the largest that any rank has in its place. Only the first `heard` need count. */
  allMax(values: Float64Array, heard?: number): void;
}

export const alone: Ranks = {
  rank: 0,
  size: 1,
  exchange: () => undefined,
  allGather: (mine) => mine,
  allMax: () => undefined,
};

/** Where each rank's share starts, and at the end the total. */
export function startsOf(counts: readonly number[]): number[] {
  const starts = [0];
  for (let rank = 0; rank < counts.length; rank++) starts.push(starts[rank] + counts[rank]);
  return starts;
}

export function gatherOneEach(ranks: Ranks, mine: number): number[] {
  return [...ranks.allGather(Float64Array.of(mine), Array(ranks.size).fill(1))];
}

/** Every rank's value, by way of JSON. */
export function gatherValues<T>(ranks: Ranks, mine: T): T[] {
  const codes = Float64Array.from(new TextEncoder().encode(JSON.stringify([mine])));
  const counts = gatherOneEach(ranks, codes.length);
  const [all, starts] = [ranks.allGather(codes, counts), startsOf(counts)];
  return counts.map((_, rank) => {
    const bytes = Uint8Array.from(all.subarray(starts[rank], starts[rank + 1]));
    return JSON.parse(new TextDecoder().decode(bytes))[0] ?? undefined;
  });
}

/** Runs `action` on rank 0, and gives its result to all. The others wait for it. */
export function onFirstRank<T>(ranks: Ranks, action: () => T): T {
  return gatherValues(ranks, ranks.rank === 0 ? action() : undefined)[0] as T;
}

/** Adds the other ranks' numbers to the first's. */
export function sumOnFirstRank(ranks: Ranks, mine: Float64Array): void {
  if (ranks.rank > 0) ranks.exchange([{ peer: 0, data: mine }], []);
  for (let peer = 1; peer < ranks.size && ranks.rank === 0; peer++) {
    const data = new Float64Array(mine.length);
    ranks.exchange([], [{ peer, data }]);
    for (let k = 0; k < data.length; k++) mine[k] += data[k];
  }
}

/** Every rank's numbers, one rank after another, on the first rank; none on the others. */
export function gatherOnFirstRank(ranks: Ranks, mine: Float64Array): Float64Array {
  const starts = startsOf(gatherOneEach(ranks, mine.length));
  if (ranks.rank > 0) {
    ranks.exchange([{ peer: 0, data: mine }], []);
    return new Float64Array(0);
  }
  const all = new Float64Array(starts[ranks.size]);
  all.set(mine);
  for (let peer = 1; peer < ranks.size; peer++)
    ranks.exchange([], [{ peer, data: all.subarray(starts[peer], starts[peer + 1]) }]);
  return all;
}
