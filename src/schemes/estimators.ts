'use kernel';
/** How poorly the mesh resolves a quantity, from 0 to about 1. */
import { sum } from '../maths/vector.ts';

/** The quantity `m` steps along axis `j` and then `n` steps along axis `k`. */
export type Neighbourhood = (j: number, m: number, k: number, n: number) => number;

const ratio = (bend: number, slope: number): number => Math.sqrt(bend / Math.max(slope, 1e-6));

/** Löhner (1987): all second differences over the first differences, with ripples below `filter` ignored. */
export function errorLoehner(q: Neighbourhood, axes: readonly number[], filter: number): number {
  const centre = q(0, 0, 0, 0);
  const [bends, slopes]: number[][] = [[], []];
  for (const j of axes) {
    const steps = Math.abs(q(j, 2, j, 0) - centre) + Math.abs(centre - q(j, -2, j, 0));
    for (const k of axes) {
      // In this order, the two mixed terms of a pair of axes are one expression.
      const [a, b] = [Math.min(j, k), Math.max(j, k)];
      const [pp, pm, mp, mm] = [q(a, 1, b, 1), q(a, 1, b, -1), q(a, -1, b, 1), q(a, -1, b, -1)];
      bends.push((pp - pm - (mp - mm)) ** 2);
      slopes.push((steps + filter * (Math.abs(pp) + Math.abs(pm) + (Math.abs(mp) + Math.abs(mm)))) ** 2);
    }
  }
  return ratio(sum(bends), sum(slopes));
}

/** The same from three cells along each axis, without the mixed terms. */
export function errorAlongAxes(q: Neighbourhood, axes: readonly number[], filter: number): number {
  const rows = axes.map((j) => [q(j, -1, j, 0), q(j, 0, j, 0), q(j, 1, j, 0)]);
  const bends = rows.map(([below, centre, above]) => (above - centre - (centre - below)) ** 2);
  const slopes = rows.map(([below, centre, above]) => {
    const size = Math.abs(above) + 2 * Math.abs(centre) + Math.abs(below);
    return (Math.abs(centre - below) + Math.abs(above - centre) + filter * size) ** 2;
  });
  return ratio(sum(bends), sum(slopes));
}

/** The relative change during one step. */
export function errorOfChange(now: number, before: number): number {
  const size = Math.abs(before);
  return Math.abs(now - before) / (size < 1e-12 ? size + 1e-6 : size);
}
