/** The tables and figures of `alfven spectrum`. */

import type { Complex } from '../maths/complex.ts';
import { modulus } from '../maths/complex.ts';
import { rangeOf } from '../plot/figure.ts';
import type { Curve, Panel } from '../plot/lines.ts';
import { linePlot } from '../plot/lines.ts';
import type { ModeReport } from './analysis.ts';
import { complexLabel } from './analysis.ts';
import { type Eigenfunction, type Perturbation, perturbationNames } from './eigenfunction.ts';
import { radialWavenumberSquared, wkbPhase } from './local.ts';
import type { WaveMedium } from './medium.ts';
import { continuaAt, radiiAcross } from './medium.ts';
import type { Eigenvalue } from './resolution.ts';
import { leastGrowth } from './search.ts';

type Row = Record<string, number | boolean | null>;

export function modeRow(mode: ModeReport | null): Row {
  const scaled = (value: number | undefined): number | null =>
    mode?.rotationAtRi && value !== undefined ? value / mode.rotationAtRi : null;
  return {
    re: mode?.re ?? null,
    im: mode?.im ?? null,
    error: mode?.error ?? null,
    ri: mode?.ri ?? null,
    q: mode?.q ?? null,
    localRe: mode?.local.re ?? null,
    localIm: mode?.local.im ?? null,
    quarticGrowth: mode?.quartic?.growth ?? null,
    stableByCriterion: mode?.quartic?.isStable ?? null,
    alfvenOverRotation: scaled(mode?.alfvenAtRi),
    growthOverRotation: scaled(mode?.im),
  };
}

export const eigenvalueRow = ({ re, im, error, converged }: Eigenvalue): Row => ({
  re,
  im,
  error,
  converged: Number(converged),
});

export const continuaRows = (medium: WaveMedium): Row[] =>
  radiiAcross(medium, 201).map((r) => ({ r, ...continuaAt(medium.at(r)) }));

/** Half of the radii lie where the mode does. */
function radiiOf(medium: WaveMedium, { end }: Eigenfunction): number[] {
  const rest = radiiAcross(medium, 201).filter((r) => r > end * (1 + 1e-6));
  return [...radiiAcross({ ...medium, outer: end }, 301), ...rest];
}

const waveColumns = perturbationNames.map((name) => ({ name, re: `${name}Re`, im: `${name}Im` }));

export const eigenfunctionRows = (medium: WaveMedium, eigenfunction: Eigenfunction): Row[] =>
  radiiOf(medium, eigenfunction).map((r) => {
    const wave = eigenfunction.at(r);
    const row: Row = { r };
    for (const { name, re, im } of waveColumns) {
      row[re] = wave[name].re;
      row[im] = wave[name].im;
    }
    return row;
  });

/** The eigenfunction, and the radial wavenumber of the WKB approximation. */
export function modeFigure(medium: WaveMedium, eigenfunction: Eigenfunction, omega: Complex): string {
  const x = radiiAcross(
    { ...medium, outer: Math.min(medium.outer, 1.5 * eigenfunction.end - 0.5 * medium.inner) },
    301,
  );
  const samples = x.map((r) => eigenfunction.at(r));
  const panel = (name: string, key: keyof Perturbation): Panel => ({
    name,
    curves: [
      { name: 'real part', x, y: samples.map((sample) => sample[key].re) },
      { name: 'imaginary part', x, y: samples.map((sample) => sample[key].im), dashed: true },
    ],
  });
  const q = x.map((r) => Math.sqrt(radialWavenumberSquared(medium, omega, r)));
  const wkb = wkbPhase(medium, omega) ? [{ name: 'q (WKB)', curves: [{ name: 'q', x, y: q }] }] : [];
  return linePlot([panel('χ = r ξr', 'chi'), panel('δvθ', 'vTheta'), panel('δρ', 'rho'), ...wkb], 'r', {
    title: `ω = ${complexLabel(omega, 6)}`,
  });
}

/** The complex plane around the continua and the unstable modes. The fast waves run on beyond it. */
export function planeFigure(medium: WaveMedium, all: readonly Eigenvalue[]): string {
  const rows = continuaRows(medium);
  const height = Math.max(all[0].im, 1e3 * leastGrowth(medium));
  const band = (name: string, width: number, ...keys: string[]): Curve => {
    const x = keys.flatMap((key) => [
      Math.min(...rows.map((row) => Number(row[key]))),
      Math.max(...rows.map((row) => Number(row[key]))),
      NaN,
    ]);
    return { name, x, y: x.map(() => 0), width };
  };
  const bands = [
    band('Alfvén continua', 22, 'alfvenBackward', 'alfvenForward'),
    band('slow continua', 15, 'slowBackward', 'slowForward'),
    band('entropy continuum', 8, 'entropy'),
  ];
  const [low, high] = rangeOf(
    [...bands.map(({ x }) => x), all.filter(({ im }) => im > 0.01 * height).map(({ re }) => re)],
    {},
    'ω',
  );
  const shown = all.filter(({ re }) => Math.abs(re - (low + high) / 2) <= 1.5 * (high - low));
  const dots = (name: string, converged: boolean): Curve[] => {
    const own = shown.filter((omega) => omega.converged === converged);
    return own.length > 0 ? [{ name, x: own.map(({ re }) => re), y: own.map(({ im }) => im), dots: true }] : [];
  };
  const curves = [...bands, ...dots('not converged', false), ...dots('converged', true)];
  return linePlot([{ name: 'Im ω', curves }], 'Re ω', { title: `${all.length} eigenvalues` });
}

/** One series of a sweep: its name, the values of the key that runs fastest, and the modes. */
export interface Series {
  readonly name: string;
  readonly x: readonly number[];
  readonly modes: readonly (ModeReport | null)[];
}

/** A single series shows the three methods side by side. Over k, a rotating medium is drawn in the paper's units. */
export function growthFigure(series: readonly Series[], key: string, title: string): string {
  const isScaled = key === 'k' && series.every(({ modes }) => modes.every((mode) => mode?.rotationAtRi !== 0));
  const curve = ({ x, modes }: Series, name: string, value: (mode: ModeReport) => number, look = {}): Curve => ({
    name,
    x: isScaled ? modes.map((mode) => (mode ? mode.alfvenAtRi / mode.rotationAtRi : NaN)) : x,
    y: modes.map((mode) => (mode ? value(mode) / (isScaled ? mode.rotationAtRi : 1) : NaN)),
    ...look,
  });
  const panel = (name: string, part: 're' | 'im'): Panel => {
    const [only] = series;
    const clean = (z: Complex): number => (Math.abs(z[part]) < 1e-9 * modulus(z) ? 0 : z[part]);
    const quartic =
      part === 'im' ? [curve(only, 'quartic', (mode) => mode.quartic?.growth ?? NaN, { dashed: true })] : [];
    return {
      name: isScaled ? `${name} / Ω(ri)` : name,
      curves:
        series.length > 1
          ? series.map((one) => curve(one, one.name, clean))
          : [
              curve(only, 'finite elements', clean, { dots: true }),
              curve(only, 'sextic', (mode) => clean(mode.local)),
              ...quartic,
            ],
    };
  };
  return linePlot([panel('growth rate', 'im'), panel('frequency', 're')], isScaled ? 'ωA / Ω at ri' : key, { title });
}
