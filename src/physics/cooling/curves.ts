/** Optically thin cooling: a gas of n particles per cm³ loses n²Λ(T) erg/s from each cm³. */

import { firstWhere } from '../../maths/search.ts';
import { InputError } from '../../parameters/errors.ts';
import { readTable, type TableRow, wholeRows } from '../../parameters/table.ts';
import type { Units } from '../units/units.ts';
import type { CoolingTable } from './tables.ts';
import * as tables from './tables.ts';

/** A broken power law. Piece k is log₁₀Λ = intercepts[k] + slopes[k] · log₁₀T, and ends at breaks[k]. */
export interface CoolingCurve {
  /** Piece k may bend, by bends[k] · (log₁₀T)². */
  readonly bends?: readonly number[];
  /** The lowest and highest log₁₀T that the curve was made for; by default 3 and 10. */
  readonly span?: readonly [number, number];
  readonly intercepts: readonly number[];
  readonly slopes: readonly number[];
  readonly breaks: readonly number[];
}

/** The pieces are joined where they cross, and those at the ends run on without limit. */
function joined(intercepts: readonly number[], slopes: readonly number[]): CoolingCurve {
  const breaks = slopes.slice(1).map((slope, k) => (intercepts[k] - intercepts[k + 1]) / (slope - slopes[k]));
  return { intercepts, slopes, breaks };
}

/** Pieces that end where their authors say, even if they do not quite meet there. */
function pieces(bounds: readonly number[], intercepts: readonly number[], slopes: readonly number[]): CoolingCurve {
  return { intercepts, slopes, breaks: bounds.slice(1, -1), span: [bounds[0], bounds[bounds.length - 1]] };
}

/** With `smooth`, a piece is the parabola through its ends and the next point, unless the slope there jumps. */
function through({ logT: x, logLambda: y }: CoolingTable, smooth = true): CoolingCurve {
  const inner = x.slice(1).map((_, k) => {
    const [rise, next] = [y[k + 1] - y[k], y[k + 2] - y[k + 1]];
    const chord = rise / (x[k + 1] - x[k]);
    const isGentle = smooth && Math.max(Math.abs(rise), Math.abs(next)) <= 2 * Math.min(Math.abs(rise), Math.abs(next));
    const bend = isGentle ? (next / (x[k + 2] - x[k + 1]) - chord) / (x[k + 2] - x[k]) : 0;
    return { start: k, bend, slope: chord - bend * (x[k] + x[k + 1]) };
  });
  // Cold gas has to settle on a steep flank; hot gas emits free-free, as √T.
  const cold = { start: 0, bend: 0, slope: Math.max((y[1] - y[0]) / (x[1] - x[0]), 6) };
  const all = [cold, ...inner, { start: x.length - 1, bend: 0, slope: 0.5 }];
  return {
    intercepts: all.map(({ start, bend, slope }) => y[start] - (slope + bend * x[start]) * x[start]),
    slopes: all.map(({ slope }) => slope),
    bends: all.map(({ bend }) => bend),
    breaks: x,
    span: [x[0], x[x.length - 1]],
  };
}

/** `cold` below the first point of `hot` that lies at or above `from`. */
function spliced(cold: CoolingTable, hot: CoolingTable, from: number): CoolingTable {
  const first = hot.logT.findIndex((logT) => logT > from - 1e-6);
  const count = cold.logT.filter((logT) => logT < hot.logT[first] - 1e-6).length;
  const column = (key: keyof CoolingTable): number[] => [...cold[key].slice(0, count), ...hot[key].slice(first)];
  return { logT: column('logT'), logLambda: column('logLambda') };
}

export const coolingCurves = {
  /** Rosner, Tucker & Vaiana (1978), with two cold pieces after Priest (1982) and a free-free tail. */
  Rosner: joined(
    [-69.9, -48.307, -21.85, -31, -21.2, -10.4, -21.94, -17.73, -26.602],
    [11.7, 6.15, 0, 2, 0, -2, 0, -2 / 3, 0.5],
  ),
  /** Rosen & Bregman (1995). */
  Rosen_Bregman: joined(
    [2.238e-32, 1.0012e-30, 4.624e-36, 1.78e-18, 3.2217e-27].map(Math.log10),
    [2, 1.5, 2.867, -0.65, 0.5],
  ),
  /** Hildner (1974). */
  Hildner: pieces(
    [3, 4.17609, 4.90309, 5.47712, 5.90309, 10],
    [-53.30803, -29.92082, -21.09691, -7.4045, -16.25885],
    [7.4, 1.8, 0, -2.5, -1],
  ),
  /** After Forbes & Malherbe (1991). */
  FM: pieces([3, 4.30103, 5.60206, 7, 10], [-31.15813, -27.50227, -18.25885, -35.75893], [2, 1.15, -0.5, 2]),
  /** Klimchuk, Patsourakos & Cargill (2008). */
  Klimchuk: pieces(
    [3, 4.97, 5.67, 6.18, 6.55, 6.9, 7.63, 10],
    [-30.96257, -16.05208, -21.72125, -12.45223, -24.46092, -15.26043, -26.70774],
    [2, -1, 0, -1.5, 1 / 3, -1, 0.5],
  ),
  /** Two fits to `SPEX_DM` by Hermans & Keppens (2021). */
  SPEX_DM_rough: pieces(
    [1, 1.572, 3.992, 4.165, 5.221, 5.751, 7.295, 8.16],
    [-34.286, -28.282, -108.273, -26.662, -9.729, -17.55, -24.767],
    [4.56, 0.74, 20.777, 1.182, -2.061, -0.701, 0.288],
  ),
  SPEX_DM_fine: pieces(
    [1, 1.422, 2.806, 3.98, 4.177, 4.443, 4.832, 5.397, 5.57, 5.89, 6.232, 6.505, 6.941, 7.385, 8.16],
    [
      -35.314, -29.195, -26.912, -108.273, -18.971, -32.195, -21.217, -0.247, -15.415, -19.275, -9.387, -22.476,
      -17.437, -25.026,
    ],
    [5.452, 1.15, 0.337, 20.777, -0.602, 2.374, 0.102, -3.784, -1.061, -0.406, -1.992, 0.02, -0.706, 0.321],
  ),
  JCcorona: through(tables.colganFeldman),
  Colgan: through(tables.colgan),
  Colgan_DM: through(spliced(tables.coldGas, tables.colgan, 4)),
  DM: through(tables.dalgarnoMcCray),
  MB: through(spliced(tables.dalgarnoMcCray, tables.macDonaldBailey, 4.1)),
  MLcosmol: through(tables.mellemaPrimordial),
  MLwc: through(tables.mellemaWolfRayet),
  MLsolar1: through(tables.mellemaSolar),
  cloudy_ism: through(tables.cloudyInterstellar),
  cloudy_solar: through(tables.cloudySolar),
  SPEX: through(tables.spex),
  SPEX_DM: through(spliced(tables.coldGas, tables.spex, 4)),
  Dere_corona: through(tables.dereCorona),
  Dere_corona_DM: through(spliced(tables.coldGas, tables.dereCorona, 4)),
  Dere_photo: through(tables.derePhotosphere),
  Dere_photo_DM: through(spliced(tables.coldGas, tables.derePhotosphere, 4)),
} satisfies Record<string, CoolingCurve>;

export const curveNames = Object.keys(coolingCurves) as (keyof typeof coolingCurves)[];

/** The lowest and highest log₁₀T. Gas does not cool below the first. */
export const spanOf = ({ span }: CoolingCurve): readonly [number, number] => span ?? [3, 10];

/** The factor on ρ²Λ, with Λ in erg cm³/s, that gives the loss n_e n_H Λ of a fully ionised gas in code units. */
export const lossFactor = ({ hydrogenPerCc, unit_time, ergPerCc }: Units, helium: number): number =>
  ((1 + 2 * helium) * hydrogenPerCc ** 2 * unit_time) / ergPerCc;

const pieceAt = (breaks: readonly number[], logT: number): number =>
  firstWhere(breaks.length, (k) => !(logT > breaks[k]));

/** log₁₀Λ. */
export function logRate({ intercepts, slopes, bends, breaks }: CoolingCurve, logT: number): number {
  const piece = pieceAt(breaks, logT);
  return intercepts[piece] + (slopes[piece] + (bends?.[piece] ?? 0) * logT) * logT;
}

/** d log Λ / d log T. */
export function logSlope({ slopes, bends, breaks }: CoolingCurve, logT: number): number {
  const piece = pieceAt(breaks, logT);
  return slopes[piece] + 2 * (bends?.[piece] ?? 0) * logT;
}

function rowsOf(text: string, file: string): readonly TableRow[] {
  const rows = wholeRows(readTable(text, file), 2, 'a temperature and a cooling rate', file);
  if (rows.length < 2)
    throw new InputError('needs at least two rows of a temperature and a cooling rate, and no further columns.', {
      file,
    });
  return rows;
}

/** A table of T in K and Λ in erg cm³/s, either of which may be given as its log₁₀. It is interpolated in logarithms. */
export function curveFromTable(text: string, file: string): CoolingCurve {
  const rows = rowsOf(text, file);
  const isLogarithm = [rows.every(({ values }) => values[0] < 20), rows.every(({ values }) => values[1] < 0)];
  const points = rows.map(({ values, line }) => {
    const logs = values.map((value, column) => (isLogarithm[column] ? value : Math.log10(value)));
    if (!logs.every(Number.isFinite))
      throw new InputError('the temperature and the cooling rate must be positive.', { file, line });
    if (logs[1] > -15) throw new InputError('this cooling rate is far too high for one in erg cm³/s.', { file, line });
    return logs;
  });
  const disorder = points.findIndex(([logT], k) => k > 0 && logT <= points[k - 1][0]);
  if (disorder >= 0)
    throw new InputError('the table is not ordered: each temperature must be higher than the one before.', {
      file,
      line: rows[disorder].line,
    });
  return through({ logT: points.map(([logT]) => logT), logLambda: points.map(([, logLambda]) => logLambda) }, false);
}

const freeFree = 10 ** -26.602;

/** Λ(T) at a metallicity in solar units. Only what exceeds the free-free emission is taken to come from metals. */
export function rateAtMetallicity(curve: CoolingCurve, metallicity: number): (temperature: number) => number {
  return (temperature) => {
    const solar = Math.exp(Math.LN10 * logRate(curve, Math.log10(temperature)));
    const metalFree = Math.min(solar, freeFree * Math.sqrt(temperature));
    return metalFree + metallicity * (solar - metalFree);
  };
}
