/** Quantities over a plane, in colour, with axes and colour bars: one map, or several as panels. */

import type { Image } from '../formats/fits.ts';
import { norm, range, sum, type Vector } from '../maths/vector.ts';
import { InputError } from '../parameters/errors.ts';
import type { Bitmap, Range } from './colours.ts';
import { painted, shading } from './colours.ts';
import {
  axisOf,
  border,
  clipped,
  type Frame,
  label,
  marksWidth,
  page,
  pathThrough,
  rangeOf,
  rectangle,
  type Scale,
  type Style,
  scaleOf,
  textWidth,
  ticks,
  uprightLabel,
} from './figure.ts';
import { type Arrow, arrowsAcross, type Line } from './overlays.ts';
import type { Extremes } from './sheet.ts';

/** What a map covers, and what is drawn over it. */
export interface Scene {
  readonly ranges: readonly Range[];
  readonly axisNames: readonly string[];
  /** The frame's height over its width, where the axes are in different units. */
  readonly aspect?: number;
  /** Thin and grey. If there are none to draw, the raster's seams are shown instead. */
  readonly outlines?: readonly Line[];
  /** The outlines are so many that they have to be finer. */
  readonly faint?: boolean;
  readonly lines?: readonly Line[];
  /** Those of negative levels are dashed. */
  readonly contours?: readonly { readonly level: number; readonly lines: readonly Line[] }[];
  /** The key is an arrow of the size `usual`, beside its text. */
  readonly arrows?: { readonly all: readonly Arrow[]; readonly usual: number; readonly key: string };
  /** Where a line-out runs. */
  readonly cut?: Line;
}

export interface MapStyle extends Style {
  readonly range: Range;
  /** Makes a `data:` URL. */
  readonly encode: (bitmap: Bitmap) => string;
}

/** Values at the centres of the picture's pixels; NaN outside the domain. */
export interface Raster {
  readonly frame: Frame;
  readonly values: Float64Array;
  /** 1 where a pixel's block is not that of the pixel before or above it. Each pixel goes half that share of the way to grey. */
  readonly seams?: Uint8Array | Float32Array;
}

export interface MapPanel {
  readonly scene: Scene;
  /** What stands beside the colour bar. */
  readonly name: string;
  readonly style: Style & { readonly range: Range };
  raster(width: number, height: number): Omit<Raster, 'frame'>;
}

export interface MapLayout extends Pick<MapStyle, 'encode' | 'title' | 'width'> {
  readonly columns?: number;
  /** Pixels for each unit of the page. */
  readonly sharpness?: number;
  /** Of the panels, beside their usual size. It has no effect on a page of a given width. */
  readonly size?: number;
  /** The size of each panel, if it is not to follow from the page's. */
  readonly frame?: Pick<Frame, 'width' | 'height'>;
}

/** Equal scales on both axes, unless that would leave a sliver. */
export function frameFor([[x0, x1], [y0, y1]]: readonly Range[]): Frame {
  const aspect = Math.min(Math.max((y1 - y0) / (x1 - x0), 0.15), 6);
  const [width, height] = aspect > 1 ? [Math.round(768 / aspect), 768] : [768, Math.round(768 * aspect)];
  return { left: 90, top: 44, width, height };
}

/** A picture of an image's own pixels. Axes in different units get a frame of their own shape. `found` takes in its values. */
export function imagePanel(
  { name, unit, axes, values }: Image,
  style: Style,
  window?: readonly Range[],
  found?: Extremes,
): MapPanel {
  const ranges = window ?? axes.map(({ start, step, count }): Range => [start, start + step * count]);
  const titled = (what: string, measure: string): string => (/^-?$/.test(measure) ? what : `${what} [${measure}]`);
  const plainNames: Record<string, string> = {
    'HPLN-TAN': 'solar x',
    'HPLT-TAN': 'solar y',
    WAVE: 'wavelength',
    SOLY: 'solar y',
  };
  const indexAt = (a: number, share: number): number =>
    Math.min(
      axes[a].count - 1,
      Math.floor((ranges[a][0] + share * (ranges[a][1] - ranges[a][0]) - axes[a].start) / axes[a].step),
    );
  const isShown = (index: number, a: number): boolean => index >= indexAt(a, 1e-9) && index <= indexAt(a, 1 - 1e-9);
  const shown = window
    ? values.filter((_, k) => isShown(k % axes[0].count, 0) && isShown(Math.floor(k / axes[0].count), 1))
    : values;
  found?.addAll(shown);
  return {
    scene: {
      ranges,
      axisNames: axes.map((axis) => titled(plainNames[axis.name] ?? axis.name, axis.unit)),
      aspect: axes[0].unit === axes[1].unit && axes[0].unit !== '-' ? undefined : 2 / 3,
    },
    name: titled(name, unit),
    style: { ...style, range: rangeOf([shown], style, name) },
    raster: (width, height) => ({
      values: new Float64Array(width * height).map(
        (_, k) =>
          values[
            indexAt(0, ((k % width) + 0.5) / width) +
              axes[0].count * indexAt(1, 1 - (Math.floor(k / width) + 0.5) / height)
          ],
      ),
    }),
  };
}

export const imageMap = (image: Image, style: Style & Pick<MapStyle, 'encode'>): string =>
  mapFigure([imagePanel(image, { ...style, title: undefined })], style);

export const colourMap = (scene: Scene, raster: Raster, name: string, style: MapStyle): string =>
  mapFigure([{ scene, name, style: { ...style, title: undefined }, raster: () => raster }], {
    ...style,
    frame: raster.frame,
  });

function arrowPath([x, y]: Vector, [dx, dy]: Vector): string {
  const [tip, head] = [[x + dx / 2, y + dy / 2], Math.min(0.4, 5 / Math.hypot(dx, dy))];
  const barb = (side: number): Vector => [
    tip[0] - head * (dx + 0.5 * side * dy),
    tip[1] - head * (dy - 0.5 * side * dx),
  ];
  return pathThrough([[x - dx / 2, y - dy / 2], tip]) + pathThrough([barb(-1), tip, barb(1)]);
}

const stroked = (data: string, attributes: string): string =>
  data && `<path d="${data}" fill="none" stroke-linejoin="round" ${attributes}/>`;

const arrowLength = ({ width, height }: Frame): number => Math.max(width, height) / arrowsAcross;

function overlaysOf(scene: Scene, frame: Frame, [x, y]: readonly Scale[], isPale: boolean): string {
  const [[x0, x1], [y0, y1]] = scene.ranges;
  const isSeen = (line: Line): boolean =>
    line.some((point) => point[0] >= x0) &&
    line.some((point) => point[0] <= x1) &&
    line.some((point) => point[1] >= y0) &&
    line.some((point) => point[1] <= y1);
  const through = (lines: readonly Line[] = []): string =>
    lines
      .filter(isSeen)
      .map((line) => pathThrough(line.map((point) => [x(point[0]), y(point[1])])))
      .join('');
  const [ink, other] = isPale ? ['black', '#007a3d'] : ['white', 'black'];
  const { arrows, contours = [], lines = [] } = scene;
  const shafts = (arrows?.all ?? []).map(({ at, vector }) => {
    const length = arrowLength(frame) / (arrows?.usual ?? 1);
    return length * norm(vector) < 0.7
      ? ''
      : arrowPath([x(at[0]), y(at[1])], [length * vector[0], -length * vector[1]]);
  });
  const contourInk = `stroke="${lines.length > 0 || arrows ? other : ink}" stroke-width="0.9"`;
  const paths = [
    stroked(
      through(scene.outlines),
      `stroke="#b0b0b0" stroke-opacity="0.6" stroke-width="${scene.faint ? 0.25 : 0.6}"`,
    ),
    ...contours.map(({ level, lines }) =>
      stroked(through(lines), contourInk + (level < 0 ? ' stroke-dasharray="4 3"' : '')),
    ),
    // White would vanish on the palette's bright end.
    isPale ? '' : stroked(through(lines) + shafts.join(''), 'stroke="black" stroke-opacity="0.25" stroke-width="2"'),
    stroked(through(lines), `stroke="${ink}" stroke-opacity="0.75" stroke-width="0.9"`),
    stroked(shafts.join(''), `stroke="${ink}" stroke-width="1"`),
    stroked(through(scene.cut && [scene.cut]), 'stroke="#ff4040" stroke-width="2"'),
  ].join('');
  // Clipping takes a third of the time that a frame takes to render.
  const isWithin = (line: Line): boolean => !line.some((at) => at[0] < x0 || at[0] > x1 || at[1] < y0 || at[1] > y1);
  return arrows || ![...(scene.outlines ?? []), ...lines, scene.cut ?? []].every(isWithin)
    ? clipped(frame, paths)
    : paths;
}

const barScale = ({ style }: MapPanel, { top, height }: Pick<Frame, 'top' | 'height'>): Scale =>
  scaleOf(style.range, top + height, top, style.log, style.linearWithin);

function greyed(data: Uint8Array, seams: ArrayLike<number>): void {
  for (let pixel = 0; pixel < seams.length; pixel++)
    for (let k = 4 * pixel; seams[pixel] > 0 && k < 4 * pixel + 3; k++) data[k] += 0.5 * seams[pixel] * (176 - data[k]);
}

const mostPixels = 2 ** 26;
const [barGap, barWidth, labelRoom, panelGap] = [10, 14, 24, 26];

/** Panels share their axes, and neighbours with the same scale share a colour bar. */
export function mapFigure(panels: readonly MapPanel[], layout: MapLayout): string {
  const { encode, sharpness = 1, size = 1, title } = layout;
  const { scene } = panels[0];
  const natural = frameFor(
    scene.aspect
      ? [
          [0, 1],
          [0, scene.aspect],
        ]
      : scene.ranges,
  );
  const aspect = natural.height / natural.width;
  const usualColumns = aspect < 0.45 ? 1 : panels.length === 4 && aspect < 1.5 ? 2 : aspect < 1.5 ? 3 : 6;
  const columns = Math.min(panels.length, layout.columns ?? usualColumns);
  const rows = Math.ceil(panels.length / columns);
  const scaleKey = ({ name, style }: MapPanel): string => JSON.stringify([name, { ...style, title: '' }]);
  const hasBar = panels.map(
    (panel, k) => (k + 1) % columns === 0 || !panels[k + 1] || scaleKey(panel) !== scaleKey(panels[k + 1]),
  );

  const marginsFor = (height: number): { left: number; after: number[] } => ({
    left: labelRoom + marksWidth(axisOf(scaleOf(scene.ranges[1], height, 0), '').numbers),
    after: range(columns).map((column) =>
      Math.max(
        panelGap,
        ...panels.map((panel, k) =>
          k % columns === column && hasBar[k]
            ? barGap +
              barWidth +
              marksWidth(axisOf(barScale(panel, { top: 0, height }), '').numbers) +
              labelRoom +
              (column < columns - 1 ? 12 : 0)
            : 0,
        ),
      ),
    ),
  });
  let width =
    layout.frame?.width ??
    Math.round(
      size *
        natural.width *
        (columns === 1 && aspect < 0.45
          ? 1
          : Math.min(1, aspect > 1.5 ? 0.8 : 1.1 / Math.min(3, Math.max(columns, rows)))),
    );
  // The numbers on the axes depend on the panels' size, and that on the room which they leave.
  for (let pass = 0; layout.width && pass < 3; pass++) {
    const { left, after } = marginsFor(Math.max(40, width) * aspect);
    width = Math.floor((layout.width - left - sum(after)) / columns);
  }
  if (width < 40)
    throw new InputError('the figure is too narrow for its panels. Raise --width, or lower --columns or --font-size.');
  const height = layout.frame?.height ?? Math.round(width * aspect);
  const { left, after } = marginsFor(height);
  const keyWidth = scene.arrows ? textWidth(scene.arrows.key) + arrowLength({ ...natural, width, height }) + 16 : 0;
  const hasTitles = panels.some(({ style }) => style.title);
  const keyFits = textWidth(panels[columns - 1].style.title ?? '') + keyWidth < width;
  const headroom = hasTitles ? 26 : 14;
  const top = headroom + (title ? 24 : 0) + (scene.arrows && !(hasTitles && keyFits) ? 20 : 0);
  const lefts = range(columns + 1).map((column) => left + column * width + sum(after.slice(0, column)));
  const image = (place: Frame, bitmap: Bitmap): string =>
    `<image ${rectangle(place)} preserveAspectRatio="none" image-rendering="optimizeSpeed" href="${encode(bitmap)}"/>`;

  const parts = panels.map((panel, k) => {
    const { scene, style } = panel;
    const frame = {
      left: lefts[k % columns],
      top: top + Math.floor(k / columns) * (height + headroom + 6),
      width,
      height,
    };
    const [x, y] = [
      scaleOf(scene.ranges[0], frame.left, frame.left + width),
      scaleOf(scene.ranges[1], frame.top + height, frame.top),
    ];
    const { diverges, colourOf, bitmapOf } = shading(style.range, style.log, style.palette, style.linearWithin);
    const [across, down] = [width, height].map((length) => Math.round(sharpness * length));
    if (across * down > mostPixels)
      throw new InputError('a panel would have more than 2²⁶ pixels. Lower --dpi or --width.');
    const { values, seams } = panel.raster(across, down);
    const picture = bitmapOf(values, across);
    if (seams && !scene.outlines) greyed(picture.data, seams);
    const [isFirst, isLowest, middle] = [k % columns === 0, k + columns >= panels.length, frame.top + height / 2];
    const bar = { ...frame, left: frame.left + width + barGap, width: barWidth };
    const along = barScale(panel, bar);
    const [{ numbers, name }, bottom, side] = [
      axisOf(along, panel.name),
      ...[x, y].map((scale, a) => axisOf(scale, scene.axisNames[a])),
    ];
    const nameSize = Math.min(1, Math.max(0.7, (height + headroom) / textWidth(name)));
    return [
      image(frame, picture),
      overlaysOf(scene, frame, [x, y], diverges || style.palette === 'diverging'),
      border(frame) + ticks(bottom.numbers, frame, 'bottom', isLowest) + ticks(side.numbers, frame, 'left', isFirst),
      isLowest ? label(bottom.name, frame.left + width / 2, frame.top + height + 41) : '',
      isFirst ? uprightLabel(side.name, 15, middle) : '',
      style.title ? label(style.title, frame.left, frame.top - 8, 'start') : '',
      ...(hasBar[k]
        ? [
            image(
              bar,
              painted(1, down, (pixel) => colourOf(along.invert(bar.top + ((pixel + 0.5) * height) / down))),
            ),
            border(bar) + ticks(numbers, bar, 'right'),
            uprightLabel(name, bar.left + barWidth + marksWidth(numbers) + 18, middle, nameSize),
          ]
        : []),
    ].join('');
  });
  const right = lefts[columns - 1] + width;
  if (title) parts.push(label(title, (left + right) / 2, 22, 'middle', 'font-size="16"'));
  if (scene.arrows) {
    const [length, baseline] = [arrowLength({ ...natural, width, height }), top - (hasTitles && !keyFits ? 28 : 8)];
    const shaft = arrowPath([right - textWidth(scene.arrows.key) - 6 - length / 2, baseline - 5], [length, 0]);
    parts.push(label(scene.arrows.key, right, baseline, 'end'), stroked(shaft, 'stroke="black"'));
  }
  const needed = Math.max(
    lefts[columns],
    hasTitles ? lefts[columns - 1] + textWidth(panels[columns - 1].style.title ?? '') : 0,
  );
  return page(layout.width ?? Math.ceil(needed), top + rows * height + (rows - 1) * (headroom + 6) + 49, parts);
}
