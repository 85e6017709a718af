/** The parts of a figure, as SVG: the page, labels, scales and axes. */

import { type ScaleContinuousNumeric, scaleLinear, scaleLog, scaleSymlog } from 'd3-scale';
import { escapeXml } from '../formats/markup.ts';
import { InputError } from '../parameters/errors.ts';
import type { PaletteName, Range } from './colours.ts';
import { isPlainSize, tickValues } from './ticks.ts';
import { raised } from './units.ts';

export type Scale = ScaleContinuousNumeric<number, number>;
/** How values are to be shown. */
export interface Style {
  readonly log?: boolean;
  /** A scale that is logarithmic on both sides of zero, and linear within this distance of it. */
  readonly linearWithin?: number;
  readonly logAbscissa?: boolean;
  readonly range?: Range;
  readonly title?: string;
  readonly palette?: PaletteName;
  /** Of the whole figure, in units of which the text is `fontSize` high. */
  readonly width?: number;
}

/** A rectangle on the page. */
export interface Frame {
  readonly left: number;
  readonly top: number;
  readonly width: number;
  readonly height: number;
}

export const fontSize = 14;

/** About the room that a text takes. DejaVu's digits are 0.64 em wide, and its raised ones 0.4. */
export const textWidth = (text: string): number =>
  fontSize * (0.64 * text.length - 0.24 * (text.match(/[.⁻⁰¹²³⁴-⁹ ]/g)?.length ?? 0));

export const pixels = (value: number): string => value.toFixed(1);

export function page(width: number, height: number, parts: readonly string[]): string {
  const size = `width="${width}" height="${height}" viewBox="0 0 ${width} ${height}"`;
  return `<svg xmlns="http://www.w3.org/2000/svg" ${size} font-family="DejaVu Sans, sans-serif" font-size="${fontSize}">\n<rect width="100%" height="100%" fill="white"/>\n${parts.join('\n')}\n</svg>\n`;
}

export function label(text: string, x: number, y: number, anchor = 'middle', attributes = ''): string {
  return `<text x="${pixels(x)}" y="${pixels(y)}" text-anchor="${anchor}" ${attributes}>${escapeXml(text)}</text>`;
}

export const uprightLabel = (text: string, x: number, y: number, size = 1): string =>
  label(
    text,
    x,
    y,
    'middle',
    `transform="rotate(-90 ${pixels(x)} ${pixels(y)})" font-size="${pixels(size * fontSize)}"`,
  );

export function numberLabel(value: number, digits = 4): string {
  const rounded = Number(value.toPrecision(digits));
  const plain = rounded === 0 || (Math.abs(rounded) >= 1e-3 && Math.abs(rounded) < 1e5);
  return (plain ? String(rounded) : rounded.toExponential().replace('e+', 'e')).replaceAll('-', '−');
}

/** The range that a scale needs for some series of values. A constant gets a little room around it. */
export function rangeOf(series: readonly ArrayLike<number>[], { log, range }: Style, name: string): Range {
  if (range) return range;
  let [low, high] = [Infinity, -Infinity];
  for (const values of series) {
    for (let k = 0; k < values.length; k++) {
      if (!Number.isFinite(values[k]) || (log && values[k] <= 0)) continue;
      low = Math.min(low, values[k]);
      high = Math.max(high, values[k]);
    }
  }
  if (low > high) throw new InputError(`${name} has no ${log ? 'positive' : 'finite'} value to draw.`);
  if (high - low > 1e-9 * Math.abs(high)) return [low, high];
  return low === 0 ? [-1, 1] : [low - 0.1 * Math.abs(low), high + 0.1 * Math.abs(high)];
}

export const scaleOf = (range: Range, from: number, to: number, log = false, linearWithin?: number): Scale =>
  (log ? scaleLog() : linearWithin ? scaleSymlog().constant(linearWithin) : scaleLinear())
    .domain(range)
    .range([from, to]);

/** A linear axis of very large or small numbers has their power of ten in its name, as in ρ [10⁻¹⁵ g cm⁻³]. */
export function axisOf(scale: Scale, name: string): { numbers: Scale; name: string } {
  const size = Math.max(...scale.domain().map(Math.abs));
  if ('base' in scale || 'constant' in scale || isPlainSize(size)) return { numbers: scale, name };
  const power = Math.floor(Math.log10(size) + 1e-12);
  const [, symbol = name, unit] = /^(.*) \[([^[\]]+)\]$/s.exec(name) ?? [];
  return {
    numbers: scale.copy().domain(scale.domain().map((end) => Number((end / 10 ** power).toPrecision(15)))),
    name: `${symbol} [10${raised(power)}${unit ? ` ${unit}` : ''}]`,
  };
}

type Mark = [at: number, text: string];

/** About `wanted` places along a scale, each with its number, and never fewer than two. Lesser marks have none. */
export const marksOf = (scale: Scale, wanted: number): Mark[] =>
  tickValues(scale, Math.max(2, Math.round(wanted))).map(([value, text]) => [scale(value), text]);

/** As many as leave `room` between their numbers. */
function fitting(scale: Scale, spacing: number, room: (a: string, b: string) => number): Mark[] {
  const [from, to] = scale.range();
  for (let wanted = Math.max(3, Math.round(Math.abs(to - from) / spacing)); ; wanted--) {
    const marks = marksOf(scale, wanted);
    const numbered = marks.filter(([, text]) => text !== '');
    const fits = (step: number): boolean =>
      numbered.slice(step).every(([at, text], k) => Math.abs(at - numbered[k][0]) >= room(text, numbered[k][1]));
    if (fits(1)) return marks;
    if (wanted > 2) continue;
    const step = Math.min(fits(2) ? 2 : Infinity, numbered.length - 1);
    return marks.map((mark) => (numbered.indexOf(mark) % step === 0 ? mark : [mark[0], '']));
  }
}

export const marksAcross = (scale: Scale): Mark[] =>
  fitting(scale, 95, (a, b) => (textWidth(a) + textWidth(b)) / 2 + 10);
export const marksUp = (scale: Scale): Mark[] => fitting(scale, 55, () => fontSize + 4);

/** The room beside an upright axis that its marks and numbers take. */
export const marksWidth = (scale: Scale): number =>
  Math.ceil(9 + Math.max(...marksUp(scale).map(([, text]) => textWidth(text))));

/** Marks and numbers along one side of a frame. */
export function ticks(
  scale: Scale,
  { left, top, width, height }: Frame,
  side: 'bottom' | 'left' | 'right',
  numbered = true,
): string {
  const marks = (side === 'bottom' ? marksAcross(scale) : marksUp(scale)).map(([at, number]) => {
    const [text, length] = [numbered ? number : '', number === '' ? 3 : 5];
    if (side === 'bottom')
      return `<path d="M${pixels(at)} ${top + height}v${length}" stroke="black"/>${label(text, at, top + height + 21)}`;
    const [edge, outwards] = side === 'left' ? [left, -1] : [left + width, 1];
    return `<path d="M${edge} ${pixels(at)}h${length * outwards}" stroke="black"/>${label(text, edge + 9 * outwards, at + 5, side === 'left' ? 'end' : 'start')}`;
  });
  return marks.join('');
}

export const rectangle = ({ left, top, width, height }: Frame): string =>
  `x="${left}" y="${top}" width="${width}" height="${height}"`;
export const border = (frame: Frame): string => `<rect ${rectangle(frame)} fill="none" stroke="black"/>`;

export const clipped = (frame: Frame, content: string): string =>
  `<clipPath id="c${frame.left}-${frame.top}"><rect ${rectangle(frame)}/></clipPath><g clip-path="url(#c${frame.left}-${frame.top})">${content}</g>`;

/** Path data through points on the page. It breaks where one is not finite. */
export function pathThrough(points: readonly (readonly number[])[]): string {
  const isShown = (k: number): boolean => k >= 0 && Number.isFinite(points[k][0] + points[k][1]);
  return points
    .map((at, k) => (isShown(k) ? `${isShown(k - 1) ? 'L' : 'M'}${pixels(at[0])} ${pixels(at[1])}` : ''))
    .join('');
}
