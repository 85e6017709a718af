import type { Ranks } from '../ranks/ranks.ts';

/** Whether the row that starts `at` is for any of the ranks `from` up to, but without, `to`. */
type Addressing = (values: Float64Array, at: number, from: number, to: number) => boolean;

/**
 * Takes every rank's rows to the ranks that they are for, and returns this rank's. The ranks are halved again and again,
 * and each hands one in the other half what is for that half, so that the messages grow as the logarithm of the ranks.
 */
export function deliver(ranks: Ranks, rows: Float64Array, width: number, isFor: Addressing): Float64Array {
  let held = rows;
  for (let [low, high] = [0, ranks.size]; high - low > 1; ) {
    const middle = (low + high) >> 1;
    const [from, to] = ranks.rank < middle ? [middle, high] : [low, middle];
    [low, high] = ranks.rank < middle ? [low, middle] : [middle, high];
    // One half may have a rank more than the other.
    const peer = from + ((ranks.rank - low) % (to - from));
    const senders = [from + ranks.rank - low, from + ranks.rank - low + high - low].filter((one) => one < to);
    const [leaving, staying] = [rowsFor(from, to), rowsFor(low, high)];
    const lengths = senders.map((sender) => ({ peer: sender, data: new Float64Array(1) }));
    ranks.exchange([{ peer, data: Float64Array.of(leaving.length * width) }], lengths);
    const sent = packed(leaving, 0);
    held = packed(
      staying,
      lengths.reduce((room, { data }) => room + data[0], 0),
    );
    let end = staying.length * width;
    const arrivals = lengths.map(({ peer: sender, data: [length] }) => {
      end += length;
      return { peer: sender, data: held.subarray(end - length, end) };
    });
    ranks.exchange(
      sent.length > 0 ? [{ peer, data: sent }] : [],
      arrivals.filter(({ data }) => data.length > 0),
    );
  }
  return held;

  function rowsFor(from: number, to: number): number[] {
    const starts: number[] = [];
    for (let at = 0; at < held.length; at += width) if (isFor(held, at, from, to)) starts.push(at);
    return starts;
  }

  function packed(starts: readonly number[], room: number): Float64Array {
    const values = new Float64Array(starts.length * width + room);
    for (const [k, at] of starts.entries()) values.set(held.subarray(at, at + width), k * width);
    return values;
  }
}
