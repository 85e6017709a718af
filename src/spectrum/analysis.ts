/** From one case to its modes. */

import type { Complex } from '../maths/complex.ts';
import { complex, highest, modulus, separation } from '../maths/complex.ts';
import type { EigenvalueSolver } from '../maths/eigenvalues.ts';
import { numberLabel } from '../plot/figure.ts';
import { Eigenfunction } from './eigenfunction.ts';
import { gridOf } from './elements.ts';
import { nearestMode } from './iteration.ts';
import { localFrequencies, quarticGrowth } from './local.ts';
import type { WaveMedium } from './medium.ts';
import type { SpectrumCase } from './parameters.ts';
import type { Pencil } from './pencil.ts';
import { pencilOf, wholeSpectrum } from './pencil.ts';
import type { Solvers } from './search.ts';
import { climb, leastGrowth, searchFastest } from './search.ts';

export interface ModeReport extends Complex {
  /** The distance from the same mode at a second resolution. */
  readonly error: number;
  readonly ri: number;
  readonly q: number;
  readonly rotationAtRi: number;
  readonly alfvenAtRi: number;
  /** Eq. 24 at r_i and q. */
  readonly local: Complex;
  /** Eq. 30, and the criterion of Eq. 34; they need m = 0. */
  readonly quartic: { readonly growth: number; readonly isStable: boolean } | null;
}

export interface Analysis {
  readonly mode: ModeReport | null;
  readonly eigenfunction?: Eigenfunction;
  readonly all?: readonly Complex[];
  readonly notices: readonly string[];
}

/** Beyond so many points the second resolution is a coarser one, whose mode is a guess good enough for a few steps. */
const manyPoints = 1001;

function reportOf(
  omega: Complex,
  error: number,
  { peak, q }: Eigenfunction,
  medium: WaveMedium,
  least: number,
): ModeReport {
  const here = medium.at(peak);
  const roots = localFrequencies(here, q);
  const isGrowing = omega.im > least && highest(roots).im > least;
  return {
    re: omega.re,
    im: omega.im,
    error,
    ri: peak,
    q,
    rotationAtRi: here.Omega,
    alfvenAtRi: here.F / Math.sqrt(here.rho),
    local: isGrowing ? highest(roots) : roots.reduce((a, b) => (separation(b, omega) < separation(a, omega) ? b : a)),
    quartic: here.kTheta === 0 ? quarticGrowth(here, q) : null,
  };
}

/** `followed` is the mode of the case before this one in a sweep. */
export function analyse(
  solvers: Solvers,
  wholeSolver: EigenvalueSolver,
  medium: WaveMedium,
  values: SpectrumCase,
  followed?: Complex,
): Analysis {
  const { gridpoints, modes, clustering, cluster_radius } = values;
  const [least, isFine] = [leastGrowth(medium), gridpoints > manyPoints];
  const pencilOn = (points: number): Pencil =>
    pencilOf(medium, gridOf(medium, points, clustering, cluster_radius < Infinity ? cluster_radius : undefined));
  const pencil = pencilOn(gridpoints);
  solvers.band.reserve(2 * pencil.M.size);
  const all =
    modes === 'all' ? wholeSpectrum(pencil, wholeSolver).sort((a, b) => b.im - a.im || a.re - b.re) : undefined;
  const guess =
    modes === 'nearest'
      ? (followed ?? complex(values.guess_re, values.guess_im))
      : all && all[0].im > least
        ? all[0]
        : searchFastest(solvers, medium, followed ? [followed] : []);
  if (!guess) return { mode: null, all, notices: [] };

  const isSearched = modes !== 'nearest';
  const secondPoints = isFine ? Math.min(manyPoints, Math.ceil(gridpoints / 2)) : 2 * gridpoints - 1;
  const coarser = isFine
    ? nearestMode(solvers.band, pencilOn(secondPoints), guess, isSearched ? 4 : undefined)
    : undefined;
  const isClose = coarser !== undefined || guess === all?.[0];
  let found = nearestMode(solvers.band, pencil, coarser?.omega ?? guess, isClose ? 2 : undefined);
  if (
    found &&
    isSearched &&
    !all &&
    !isFine &&
    found.omega.im > least &&
    separation(found.omega, guess) > 1e-4 * guess.im
  )
    found = climb(solvers.band, pencil, found);
  const second = isFine
    ? coarser
    : found &&
      nearestMode(solvers.band, pencilOn(secondPoints), isSearched ? guess : found.omega, isSearched ? 4 : undefined);
  const error = found && second ? separation(found.omega, second.omega) : Infinity;
  const advice = 'Use more gridpoints, or clustering.';
  if (!found || (isSearched && !(found.omega.im > least && error < 0.5 * found.omega.im))) {
    const near = `ω = ${complexLabel(guess)}`;
    return {
      mode: null,
      all,
      notices: [
        isSearched
          ? `A growing mode near ${near} is not confirmed on ${gridpoints} and ${secondPoints} points, and is not reported. ${advice}`
          : `No single mode stands out near ${near}. Try a closer guess, or modes = 'all'.`,
      ],
    };
  }
  const eigenfunction = new Eigenfunction(medium, pencil.grid, found.vector);
  const notices =
    error > 0.01 * modulus(found.omega)
      ? [`The mode at ω = ${complexLabel(found.omega)} is uncertain by ${error.toPrecision(2)}. ${advice}`]
      : [];
  return { mode: reportOf(found.omega, error, eigenfunction, medium, least), eigenfunction, all, notices };
}

export const complexLabel = ({ re, im }: Complex, digits = 4): string => {
  const [real, imaginary] = [re, im].map((part) => (Math.abs(part) < 1e-10 * Math.hypot(re, im) ? 0 : part));
  return `${numberLabel(real, digits)} ${imaginary < 0 ? '−' : '+'} ${numberLabel(Math.abs(imaginary), digits)} i`;
};
