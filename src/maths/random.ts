/** Random numbers that depend only on counters, and so not on the order in which they are asked for. */

/** The finaliser of MurmurHash3. */
function scrambled(word: number): number {
  const first = Math.imul(word ^ (word >>> 16), 0x85ebca6b);
  const second = Math.imul(first ^ (first >>> 13), 0xc2b2ae35);
  return second ^ (second >>> 16);
}

/** A number between 0 and 1, never either, for each list of whole numbers below 2³². */
export function uniformAt(...counters: number[]): number {
  const hash = counters.reduce((state, counter) => scrambled(scrambled(state + 0x9e3779b9) ^ counter), 0);
  return ((hash >>> 0) + 0.5) / 2 ** 32;
}
