/** Where `f`, negative at `low` and not at `high`, changes sign; the result is on the side of `high`. */
export function findRoot(f: (x: number) => number, low: number, high: number, halvings = 52): number {
  let [below, above] = [low, high];
  for (let k = 0; k < halvings; k++) {
    const middle = 0.5 * (below + above);
    if (f(middle) < 0) below = middle;
    else above = middle;
  }
  return above;
}

/** The least value of a function that has one minimum in the interval, by golden sections. */
export function leastValue(f: (x: number) => number, low: number, high: number): number {
  const golden = (Math.sqrt(5) - 1) / 2;
  let [a, b] = [low, high];
  let inner = a + golden * (b - a);
  let least = f(inner);
  for (let k = 0; k < 30; k++) {
    const trial = a + golden * (inner - a);
    const value = f(trial);
    if (value < least) [b, inner, least] = [inner, trial, value];
    else [a, b] = [b, trial];
  }
  return least;
}
