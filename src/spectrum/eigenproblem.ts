/** One case on its two grids. */

import type { Complex } from '../maths/complex.ts';
import { separation } from '../maths/complex.ts';
import type { EigenvalueSolver } from '../maths/eigenvalues.ts';
import { gridFor } from './elements.ts';
import type { Eigenpair } from './iteration.ts';
import { nearestMode } from './iteration.ts';
import type { WaveMedium } from './medium.ts';
import type { SpectrumCase } from './parameters.ts';
import type { Pencil } from './pencil.ts';
import { pencilOf, wholeSpectrum } from './pencil.ts';
import type { Eigenvalue } from './resolution.ts';
import { marked } from './resolution.ts';
import type { Solvers } from './search.ts';
import { climb, leastGrowth } from './search.ts';

/** Beyond so many points the second resolution is a coarser one, whose mode is a guess good enough for a few steps. */
const manyPoints = 1001;

export type Confirmed = Eigenpair & { readonly error: number };

export class Eigenproblem {
  readonly least: number;
  readonly pencil: Pencil;
  private readonly secondPoints: number;
  private readonly solvers: Solvers;
  private readonly medium: WaveMedium;
  private readonly values: SpectrumCase;
  private second: Pencil | undefined;

  constructor(solvers: Solvers, medium: WaveMedium, values: SpectrumCase) {
    const { gridpoints } = values;
    this.solvers = solvers;
    this.medium = medium;
    this.values = values;
    this.least = leastGrowth(medium);
    this.pencil = this.pencilOn(gridpoints);
    this.secondPoints = gridpoints > manyPoints ? Math.min(manyPoints, Math.ceil(gridpoints / 2)) : 2 * gridpoints - 1;
    solvers.band.reserve(2 * this.pencil.M.size);
  }

  /** All eigenvalues on so many points, the fastest first. */
  spectrumOn(points: number, solver: EigenvalueSolver): Eigenvalue[] {
    const other = points > 4 ? Math.ceil(0.62 * points) : points + 2;
    const [all, second] = [points, other].map((count) => wholeSpectrum(this.pencilOn(count), solver));
    return marked(all, second, this.least).sort((a, b) => b.im - a.im || a.re - b.re);
  }

  /** The mode near `guess` on both grids. `isExact` says that the guess is an eigenvalue of the first. */
  modeNear(guess: Complex, isExact: boolean): Confirmed | undefined {
    const [{ band }, { pencil, least }] = [this.solvers, this];
    const [isSearched, isFine] = [this.values.modes !== 'nearest', this.values.gridpoints > manyPoints];
    this.second ??= this.pencilOn(this.secondPoints);
    const coarser = isFine ? nearestMode(band, this.second, guess, isSearched ? 4 : undefined) : undefined;
    let found = nearestMode(band, pencil, coarser?.omega ?? guess, coarser || isExact ? 2 : undefined);
    if (!found) return undefined;
    if (isSearched && !isExact && !isFine && found.omega.im > least && separation(found.omega, guess) > 1e-4 * guess.im)
      found = climb(band, pencil, found);
    const second = isFine ? coarser : nearestMode(band, this.second, found.omega, isSearched ? 4 : undefined);
    return { ...found, error: second ? separation(found.omega, second.omega) : Infinity };
  }

  /** The fastest of the modes near `guesses` that grows alike on both grids. */
  fastestOf(guesses: readonly Complex[], exact: readonly Complex[]): Confirmed | undefined {
    let best: Confirmed | undefined;
    for (const guess of [...guesses].sort((a, b) => b.im - a.im)) {
      if (best && guess.im <= (1 + 1e-3) * best.omega.im) break;
      const found = this.modeNear(guess, exact.includes(guess));
      if (found && found.omega.im > (best?.omega.im ?? this.least) && found.error < 0.25 * found.omega.im) best = found;
    }
    return best;
  }

  private pencilOn(points: number): Pencil {
    return pencilOf(this.medium, gridFor(this.medium, this.values, points));
  }
}
