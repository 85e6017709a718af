/** From one case to its modes. */

import type { Complex } from '../maths/complex.ts';
import { complex, highest, modulus, separation } from '../maths/complex.ts';
import type { EigenvalueSolver } from '../maths/eigenvalues.ts';
import { numberLabel } from '../plot/figure.ts';
import { Eigenfunction } from './eigenfunction.ts';
import { type Confirmed, Eigenproblem } from './eigenproblem.ts';
import { localFrequencies, quarticGrowth } from './local.ts';
import type { WaveMedium } from './medium.ts';
import type { SpectrumCase } from './parameters.ts';
import type { Eigenvalue } from './resolution.ts';
import type { Solvers } from './search.ts';
import { searchFastest } from './search.ts';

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
  readonly all?: readonly Eigenvalue[];
  /** The growth rate of the fastest eigenvalue that is not confirmed, if that is faster than the mode. */
  readonly unconfirmedGrowth?: number;
  /** Why there is no mode. */
  readonly verdict?: string;
  readonly notices: readonly string[];
}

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

const advice = 'Use more gridpoints, or clustering.';
/** `fastest` surveys the whole spectrum on at most so many points: on the second number if the first shows no mode. */
const surveyPoints = [101, 201];
/** Of growing eigenvalues that the coarser grid does not share, so many are tried on a finer one. */
const doubtfulTries = 4;

type Outcome = Pick<Analysis, 'all' | 'unconfirmedGrowth' | 'verdict' | 'notices'> & { readonly found?: Confirmed };

function nearest(problem: Eigenproblem, guess: Complex): Outcome {
  const found = problem.modeNear(guess, false);
  const lost = `No single mode stands out near ω = ${complexLabel(guess)}. Try a closer guess, or modes = 'all'.`;
  return found ? { found, notices: [] } : { verdict: 'No mode.', notices: [lost] };
}

function fastest(problem: Eigenproblem, solver: EigenvalueSolver, values: SpectrumCase, searched: Complex[]): Outcome {
  const { gridpoints, modes } = values;
  // The disk's profiles are powers of r, in which local theory leads to the fastest mode.
  let found = modes === 'fastest' && values.equilibrium === 'disk' ? problem.fastestOf(searched, []) : undefined;
  let [all, growing, points]: [Eigenvalue[], Complex[], number] = [[], [], 0];
  for (const most of modes === 'all' ? [gridpoints] : surveyPoints) {
    if (found || points === gridpoints) break;
    points = Math.min(most, gridpoints);
    all = problem.spectrumOn(points, solver);
    const unstable = all.filter(({ im }) => im > problem.least);
    const tried = unstable.filter(({ converged }, k) => converged || k < doubtfulTries);
    growing = [...unstable, ...searched.filter(({ im }) => im > 1.01 * all[0].im)].sort((a, b) => b.im - a.im);
    found = problem.fastestOf([...tried, ...searched], points === gridpoints ? all : []);
  }
  const mode = found;
  const faster = growing.filter(({ im }) => !mode || im > 1.01 * mode.omega.im + 4 * mode.error);
  const doubt = (): string =>
    `${faster.length === 1 ? 'An eigenvalue grows' : `${faster.length} eigenvalues grow`}, up to ω = ${complexLabel(faster[0])}, but not alike on a second grid. A continuum does that, and so does a mode that the grid does not resolve. If the growth does not fall with more gridpoints, or clustering, it is a mode.`;
  const reach = points < gridpoints ? ` The whole spectrum was searched on ${points} points.` : '';
  // The finer grid is the better judge of the mode, and tells a chance meeting on the coarser one from convergence.
  const judged = (omega: Eigenvalue): Eigenvalue => {
    const growth = Math.abs(omega.im);
    const isMode = mode && separation(complex(omega.re, growth), mode.omega) < 1e-3 * growth;
    const mayBeChance = omega.converged && growth > problem.least && omega.error > 2e-3 * growth;
    if (!isMode && !mayBeChance) return omega;
    const { error } = isMode ? mode : (problem.modeNear(omega, true) ?? { error: growth });
    return { ...omega, error: Math.min(error, modulus(omega)), converged: error < 0.05 * growth };
  };
  return {
    found,
    all: modes === 'all' ? all.map(judged) : undefined,
    unconfirmedGrowth: faster[0]?.im,
    verdict: found ? undefined : `No growing mode${faster.length > 0 ? ' is confirmed' : ''}.${reach}`,
    notices: faster.length > 0 ? [doubt()] : [],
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
  const problem = new Eigenproblem(solvers, medium, values);
  const { grid } = problem.pencil;
  const searched = values.modes === 'fastest' ? searchFastest(solvers, medium, followed ? [followed] : []) : undefined;
  const { found, notices, ...rest } =
    values.modes === 'nearest'
      ? nearest(problem, followed ?? complex(values.guess_re, values.guess_im))
      : fastest(problem, wholeSolver, values, searched ? [searched] : []);
  if (!found) return { ...rest, mode: null, notices };
  const { omega, error, vector } = found;
  const eigenfunction = new Eigenfunction(medium, grid, vector);
  const isUncertain = error > 0.01 * modulus(omega) || (omega.im > problem.least && error > 0.05 * omega.im);
  const doubt = `The mode at ω = ${complexLabel(omega)} is uncertain by ${error.toPrecision(2)}. ${advice}`;
  return {
    ...rest,
    mode: reportOf(omega, error, eigenfunction, medium, problem.least),
    eigenfunction,
    notices: [...notices, ...(isUncertain ? [doubt] : [])],
  };
}

export const complexLabel = ({ re, im }: Complex, digits = 4): string => {
  const [real, imaginary] = [re, im].map((part) => (Math.abs(part) < 1e-10 * Math.hypot(re, im) ? 0 : part));
  return `${numberLabel(real, digits)} ${imaginary < 0 ? '−' : '+'} ${numberLabel(Math.abs(imaginary), digits)} i`;
};
