/** What a grid can be trusted with: the profiles, and each eigenvalue. */

import { Table } from '../kernel/table.ts';
import type { Complex } from '../maths/complex.ts';
import { modulus, separation } from '../maths/complex.ts';
import { countBelow } from '../maths/interpolation.ts';
import { range, sum } from '../maths/vector.ts';
import { InputError } from '../parameters/errors.ts';
import { gridOf } from './elements.ts';
import { profileNames } from './equilibrium.ts';
import type { WaveMedium } from './medium.ts';
import { quadrature } from './pencil.ts';

export interface Eigenvalue extends Complex {
  /** The distance from the nearest eigenvalue at a second resolution. */
  readonly error: number;
  readonly converged: boolean;
}

/** The distance from a frequency to the nearest other one of `all`. */
function distanceTo(all: readonly Complex[]): (omega: Complex) => number {
  const sorted = all.toSorted((a, b) => a.re - b.re);
  const places = new Table(sorted.map(({ re }) => re));
  return (omega) => {
    let least = Infinity;
    const start = countBelow(places, omega.re);
    for (const step of [1, -1])
      for (let k = step > 0 ? start : start - 1; Math.abs(sorted[k]?.re - omega.re) < least; k += step)
        if (sorted[k] !== omega) least = Math.min(least, separation(omega, sorted[k]));
    return least;
  };
}

/**
 * An eigenvalue has converged if a second grid moves it by little of its size and of its growth rate or, if it is real,
 * of the gap to its neighbour. Those that stand for a continuum move by about that gap.
 */
export function marked(all: readonly Complex[], second: readonly Complex[], least: number): Eigenvalue[] {
  const [toOwn, toSecond] = [all, second].map(distanceTo);
  return all.map((omega) => {
    const [error, gap] = [toSecond(omega), toOwn(omega)];
    const allowed = Math.abs(omega.im) > least ? 0.05 * Math.abs(omega.im) : Math.max(0.003 * gap, 0.01 * least);
    return { ...omega, error, converged: error <= Math.min(allowed, 0.05 * modulus(omega) + least) };
  });
}

/** The largest change of a profile across one element that its slopes there miss, as a share of its whole range. */
function missedChange(medium: WaveMedium, grid: readonly number[]): { name: string; r: number; share: number } {
  const nudge = 1e-9 * (medium.outer - medium.inner);
  const ends = grid.map((r) => medium.at(Math.max(r, medium.inner + nudge)));
  const within = range(grid.length - 1).map((n) =>
    quadrature.map(({ s }) => medium.at(grid[n] + s * (grid[n + 1] - grid[n])).slopes),
  );
  let worst = { name: '', r: 0, share: 0 };
  for (const name of profileNames.filter((other) => other !== 'g')) {
    const values = ends.map((end) => end[name]);
    const [low, high] = [values.reduce((a, b) => Math.min(a, b)), values.reduce((a, b) => Math.max(a, b))];
    if (high - low <= 1e-8 * Math.abs(high)) continue;
    for (const [n, slopes] of within.entries()) {
      const rise = (grid[n + 1] - grid[n]) * sum(quadrature.map(({ weight }, k) => weight * slopes[k][name]));
      const share = Math.abs(values[n + 1] - values[n] - rise) / (high - low);
      if (share > worst.share) worst = { name, r: (grid[n] + grid[n + 1]) / 2, share };
    }
  }
  return worst;
}

/** The equations hold the profiles' slopes, so what changes between the points of the quadrature would be lost. */
export function profileNotices(medium: WaveMedium, grid: readonly number[]): string[] {
  const { name, r, share } = missedChange(medium, grid);
  if (share < 1e-3) return [];
  const fine = missedChange(medium, gridOf(medium, 1001));
  const place = (at: number): string =>
    String(Number((Math.abs(at) < 1e-3 * (medium.outer - medium.inner) ? 0 : at).toPrecision(3)));
  if (fine.share > 5e-3)
    throw new InputError(
      `the equilibrium's ${fine.name} has a jump near r = ${place(fine.r)}, which the elements cannot follow. Spread it over a thin layer, as tanh does, and resolve that with clustering and cluster_radius.`,
    );
  return [
    `The grid does not resolve ${name} near r = ${place(r)}: ${(100 * share).toPrecision(2)}% of its change is lost there, and modes may be wrong or missing. Use more gridpoints, or clustering.`,
  ];
}
