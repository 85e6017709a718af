/** Optically thin cooling: a gas of n particles per cm³ loses n²Λ(T) erg/s from each cm³. */
import { excerpt, InputError } from '../../parameters/errors.ts';
import { parseReal } from '../../parameters/text.ts';

/** A continuous, broken power law. Piece k is log₁₀Λ = intercepts[k] + slopes[k] · log₁₀T, and ends at breaks[k]. */
export interface CoolingCurve {
  readonly intercepts: readonly number[];
  readonly slopes: readonly number[];
  readonly breaks: readonly number[];
}

/** The pieces are joined where they cross, and those at the ends run on without limit. */
function joined(intercepts: readonly number[], slopes: readonly number[]): CoolingCurve {
  const breaks = slopes.slice(1).map((slope, k) => (intercepts[k] - intercepts[k + 1]) / (slope - slopes[k]));
  return { intercepts, slopes, breaks };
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
} satisfies Record<string, CoolingCurve>;

/** log₁₀Λ. */
export function logRate({ intercepts, slopes, breaks }: CoolingCurve, logT: number): number {
  let [low, high] = [0, breaks.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (logT > breaks[middle]) low = middle + 1;
    else high = middle;
  }
  return intercepts[low] + slopes[low] * logT;
}

function rowsOf(text: string, file: string): { values: number[]; line: number }[] {
  const rows: { values: number[]; line: number }[] = [];
  for (const [k, raw] of text.split('\n').entries()) {
    const [content, line] = [
      raw
        .replace(/(#|!|%|\/\/).*/, '')
        .replace(/["']/g, '')
        .replace(/^[\s,;]+|[\s,;]+$/g, ''),
      k + 1,
    ];
    // Between semicolons a comma can only be a decimal one.
    const words = content.includes(';') ? content.replaceAll(',', '.').split(/\s*;\s*/) : content.split(/\s*,\s*|\s+/);
    const values = words.map(parseReal);
    const isHeading =
      rows.length === 0 &&
      (values[0] === undefined || /[a-z]{3}/i.test(content)) &&
      // A spoilt first row still ends in a rate, or has a temperature and one more word.
      !/[\s,;](-\d[\d.,]*|[\d.,]+[ed]-\d+)$/i.test(content) &&
      !(words.length === 2 && values[0] !== undefined);
    if (content === '' || isHeading) continue;
    if (values.length !== 2 || values.includes(undefined)) {
      const hint = values.length > 2 && /\d,\d/.test(content) ? ' If the commas are decimal ones, write points.' : '';
      throw new InputError(`expected a temperature and a cooling rate, not "${excerpt(content)}".${hint}`, {
        file,
        line,
      });
    }
    rows.push({ values: values as number[], line });
  }
  if (rows.length < 2) throw new InputError('needs at least two rows of a temperature and a cooling rate.', { file });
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
  // Cold gas has to settle on a steep flank; hot gas emits free-free, as √T.
  const inner = points.slice(1).map(([logT, logLambda], k) => (logLambda - points[k][1]) / (logT - points[k][0]));
  const slopes = [Math.max(inner[0], 6), ...inner, 0.5];
  const intercepts = slopes.map((slope, k) => points[Math.max(k - 1, 0)][1] - slope * points[Math.max(k - 1, 0)][0]);
  return { intercepts, slopes, breaks: points.map(([logT]) => logT) };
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
