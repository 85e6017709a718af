/** The flow along a fan of rays, each in the middle of an equal share of the second axis. */

import { type Axis, blocksAcross, cellsAcross, type Domain, levelWidth } from '../amr/domain.ts';
import { range, type Vector } from '../maths/vector.ts';
import { gatherOneEach, type Ranks } from '../ranks/ranks.ts';
import { flowQuantities, recordCells, recordHead, recordLength, rowsOfRecord } from './flow-table.ts';

/** The cells along one line from the centre outwards. */
export type Ray = Readonly<Record<'r' | 'width' | 'v' | 'rho' | 'p', number[]>>;

/** A ray's number, the level and radial index of a block on it, and where the ray's first cell in that block is. */
type Crossing = readonly [ray: number, level: number, index: number, start: number];

const quantities = [flowQuantities.v1, flowQuantities.rho, flowQuantities.p];

function crossingsOf(domain: Domain, count: number, records: Float64Array): Crossing[] {
  const [[radial, polar], length, crossings] = [domain.axes, recordLength(domain), [] as Crossing[]];
  const shares = range(count).map((ray) => (ray + 0.5) / count);
  const rows = shares.map((share) => (polar ? Math.floor(share * blocksAcross(polar, domain.levels)) : 0));
  for (let at = 0; at < records.length; at += length) {
    const covered = polar ? rowsOfRecord(domain, records, at) : undefined;
    for (let ray = 0; ray < count; ray++) {
      if (covered && (rows[ray] < covered[0] || rows[ray] >= covered[1])) continue;
      const level = records[at];
      const line = polar
        ? 1 + Math.floor(shares[ray] * cellsAcross(polar, level)) - records[at + 2] * polar.blockCells
        : 0;
      crossings.push([ray, level, records[at + 1], at + recordHead + line * (radial.blockCells + 2) + 1]);
    }
  }
  return crossings;
}

/** `offsets` lead from a cell to each of its `quantities`. */
function raysAlong(
  radial: Axis,
  count: number,
  crossings: readonly Crossing[],
  values: Float64Array,
  offsets: Vector,
): Ray[] {
  const rays = range(count).map((): Ray => ({ r: [], width: [], v: [], rho: [], p: [] }));
  for (const [number, level, index, start] of crossings) {
    const [ray, width] = [rays[number], levelWidth(radial, level)];
    for (let cell = 0; cell < radial.blockCells; cell++) {
      ray.r.push(radial.min + (index * radial.blockCells + cell + 0.5) * width);
      ray.width.push(width);
      ray.v.push(values[start + offsets[0] + cell]);
      ray.rho.push(values[start + offsets[1] + cell]);
      ray.p.push(values[start + offsets[2] + cell]);
    }
  }
  return rays;
}

/** The `ranks` have the `records` between them in Morton order, in which the blocks on a ray go outwards. */
export function gatherRays(domain: Domain, count: number, records: Float64Array, ranks: Ranks): Ray[] {
  const [[radial], crossings] = [domain.axes, crossingsOf(domain, count, records)];
  const offsets = quantities.map((quantity) => quantity * recordCells(domain));
  if (ranks.size === 1) return raysAlong(radial, count, crossings, records, offsets);
  // A segment is the head of a crossing, and then its cells' quantities.
  const [cells, head] = [radial.blockCells, 3];
  const length = head + quantities.length * cells;
  const own = new Float64Array(crossings.length * length);
  for (const [k, [ray, level, index, start]] of crossings.entries()) {
    own.set([ray, level, index], k * length);
    for (const [n, offset] of offsets.entries())
      own.set(records.subarray(start + offset, start + offset + cells), k * length + head + n * cells);
  }
  const all = ranks.allGather(own, gatherOneEach(ranks, own.length));
  const segments = range(all.length / length).map(
    (k): Crossing => [all[k * length], all[k * length + 1], all[k * length + 2], k * length + head],
  );
  return raysAlong(radial, count, segments, all, [0, cells, 2 * cells]);
}
