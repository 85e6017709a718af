/** Finds the fastest-growing mode without a guess. */

import type { Library } from '../kernel/library.ts';
import { BandSolver } from '../maths/band-solver.ts';
import type { Complex } from '../maths/complex.ts';
import { complex, highest, separation } from '../maths/complex.ts';
import type { EigenvalueSolver } from '../maths/eigenvalues.ts';
import { denseSolver } from '../maths/eigenvalues.ts';
import { gridOf } from './elements.ts';
import type { Eigenpair } from './iteration.ts';
import { nearestMode, pencilReach } from './iteration.ts';
import { localFrequencies } from './local.ts';
import type { WaveMedium } from './medium.ts';
import { radiiAcross } from './medium.ts';
import type { Pencil } from './pencil.ts';
import { pencilOf, wholeSpectrum } from './pencil.ts';

export interface Solvers {
  readonly band: BandSolver;
  readonly dense: EigenvalueSolver;
}

export const solversIn = (library: Library): Solvers => ({
  band: new BandSolver(library, pencilReach),
  dense: denseSolver(library),
});

/** Growth below this is rounding: a millionth of the medium's own slow frequencies. */
export function leastGrowth(medium: WaveMedium): number {
  const rates = radiiAcross(medium, 9)
    .slice(1)
    .map((r) => {
      const { rho, gammaP, F, Omega, shear, slopes } = medium.at(r);
      return Math.hypot(
        F / Math.sqrt(rho),
        Omega,
        shear,
        slopes.vz,
        Math.sqrt(gammaP / rho) / (medium.outer - medium.inner),
      );
    });
  return 1e-6 * Math.max(...rates);
}

/** Goes on to faster overtones for as long as one lies nearer a point above the mode than the mode itself. */
export function climb(band: BandSolver, pencil: Pencil, start: Eigenpair): Eigenpair {
  for (let best = start; ; ) {
    const next = nearestMode(band, pencil, complex(best.omega.re, 1.05 * best.omega.im));
    if (!next || next.omega.im <= (1 + 1e-7) * best.omega.im) return best;
    best = next;
  }
}

/** The fastest local mode, with a quarter of a wave between the walls. It bounds those that sit where it does. */
function localPeak(medium: WaveMedium): { r: number; omega: Complex } {
  const q = Math.PI / 2 / (medium.outer - medium.inner);
  return radiiAcross(medium, 33)
    .filter((r) => medium.at(r).curvature * (medium.outer - medium.inner) < 1e3)
    .map((r) => ({ r, omega: highest(localFrequencies(medium.at(r), q)) }))
    .reduce((a, b) => (b.omega.im > a.omega.im ? b : a));
}

const [coarsePoints, searchPoints, coarseSeeds] = [21, 121, 3];

/**
 * The frequency on a grid of the search's own, which clusters where local theory expects growth.
 * Guesses come from that theory, from the whole spectrum on a few points, and from the caller.
 */
export function searchFastest(
  { band, dense }: Solvers,
  medium: WaveMedium,
  guesses: readonly Complex[],
): Complex | undefined {
  const [peak, least] = [localPeak(medium), leastGrowth(medium)];
  const pencilOn = (points: number): Pencil =>
    pencilOf(medium, peak.omega.im > least ? gridOf(medium, points, 2, peak.r) : gridOf(medium, points));
  const coarse = wholeSpectrum(pencilOn(coarsePoints), dense).sort((a, b) => b.im - a.im);
  const pencil = pencilOn(searchPoints);
  let best: Eigenpair | undefined;
  for (const seed of [...guesses, ...coarse.slice(0, coarseSeeds), peak.omega]) {
    // A guess well below a known mode, or one that is that mode, has nothing to add.
    if (
      seed.im <= least ||
      (best && (seed.im < 0.5 * best.omega.im || separation(seed, best.omega) < 0.1 * best.omega.im))
    )
      continue;
    const found = nearestMode(band, pencil, seed);
    if (found && found.omega.im > (1 + 1e-7) * (best?.omega.im ?? least)) best = climb(band, pencil, found);
  }
  return best?.omega;
}
