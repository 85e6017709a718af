/** Curves in panels, one above the other, that share their horizontal axis. */
import { schemeCategory10 } from 'd3-scale-chromatic';
import {
  border,
  clipped,
  label,
  page,
  pathThrough,
  rangeOf,
  type Style,
  scaleOf,
  ticks,
  uprightLabel,
} from './figure.ts';

export interface Curve {
  readonly name: string;
  readonly x: readonly number[];
  readonly y: readonly number[];
  readonly dashed?: boolean;
  readonly width?: number;
  /** Points that no line joins. */
  readonly dots?: boolean;
  /** Half the length of each point's bar. */
  readonly errors?: readonly number[];
}

export interface Panel {
  readonly name: string;
  readonly curves: readonly Curve[];
}

const colour = (k: number): string => schemeCategory10[k % schemeCategory10.length];
const namesIn = (panel: Panel | undefined): string[] => panel?.curves.map(({ name }) => name) ?? [];

export function linePlot(panels: readonly Panel[], abscissa: string, style: Style): string {
  const [left, width, gap] = [115, 640, 16];
  const height = Math.max(160, Math.min(420, Math.floor(660 / panels.length)));
  const { logAbscissa } = style;
  const across = rangeOf(
    panels.flatMap(({ curves }) => curves.map(({ x }) => x)),
    { log: logAbscissa },
    abscissa,
  );
  const x = scaleOf(across, left, left + width, logAbscissa);
  // A panel needs a legend only where its curves are not those of the one above.
  const legends = panels.map((panel, row) =>
    panel.curves.length > 1 && `${namesIn(panel)}` !== `${namesIn(panels[row - 1])}` ? namesIn(panel) : [],
  );
  const parts = panels.map(({ name, curves }, row) => {
    const frame = { left, top: 44 + row * (height + gap), width, height };
    const margin = style.range ? 0 : 8;
    const y = scaleOf(
      rangeOf(
        curves.map((curve) => curve.y),
        style,
        name,
      ),
      frame.top + height - margin,
      frame.top + margin,
      style.log,
    );
    const paths = curves.map((curve, k) => {
      const points = curve.x.map((value, point) => [x(value), y(curve.y[point])]);
      const bars = (curve.errors ?? []).map((error, point) =>
        pathThrough([-error, error].map((step) => [points[point][0], y(curve.y[point] + step)])),
      );
      const dot = (point: number[]): string => pathThrough([point, point]);
      const data = curve.dots ? [...new Set(points.map(dot))].join('') : pathThrough(points) + bars.join('');
      const dashes = curve.dashed ? ' stroke-dasharray="6 4"' : '';
      const width = curve.width ?? (curve.dots ? 4.5 : 1.6);
      return `<path d="${data}" fill="none" stroke="${colour(k)}" stroke-width="${width}" stroke-linejoin="round" stroke-linecap="round"${dashes}/>`;
    });
    const axes = ticks(x, frame, 'bottom', row === panels.length - 1) + ticks(y, frame, 'left');
    const legend = legends[row].map((text, k) =>
      label(text, left + width + 12, frame.top + 14 + 20 * k, 'start', `fill="${colour(k)}"`),
    );
    return (
      clipped(frame, paths.join('')) +
      border(frame) +
      axes +
      uprightLabel(name, 22, frame.top + height / 2) +
      legend.join('')
    );
  });
  const legendWidth = 8 * Math.min(40, Math.max(0, ...legends.flat().map((text) => text.length)));
  const bottom = 44 + panels.length * (height + gap);
  const captions = [
    label(style.title ?? '', left + width / 2, 28, 'middle', 'font-size="17"'),
    label(abscissa, left + width / 2, bottom + 30),
  ];
  return page(left + width + 30 + legendWidth, bottom + 44, [...parts, ...captions]);
}
