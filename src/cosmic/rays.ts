/** The flow along a fan of rays, each in the middle of an equal share of the second axis. */

import { blocksAcross, cellsAcross, type Domain, levelWidth } from '../amr/domain.ts';
import { range } from '../maths/vector.ts';
import { gatherOneEach, type Ranks } from '../ranks/ranks.ts';
import { flowQuantities, recordCells, recordHead, recordLength, rowsOfRecord } from './flow-table.ts';

/** The cells along one line from the centre outwards. */
export type Ray = Readonly<Record<'r' | 'width' | 'v' | 'rho' | 'p', number[]>>;

const quantities = [flowQuantities.v1, flowQuantities.rho, flowQuantities.p];
/** A segment is a ray's number, the level and radial index of a block on it, and then the `quantities` of each cell. */
const segmentHead = 3;

function segmentsOf(domain: Domain, count: number, records: Float64Array): Float64Array {
  const [[{ blockCells }, polar], cells, length] = [domain.axes, recordCells(domain), recordLength(domain)];
  const shares = range(count).map((ray) => (ray + 0.5) / count);
  const rows = shares.map((share) => (polar ? Math.floor(share * blocksAcross(polar, domain.levels)) : 0));
  const crossings: [at: number, ray: number][] = [];
  for (let at = 0; at < records.length; at += length) {
    const [first, end] = rowsOfRecord(domain, records, at);
    for (let ray = 0; ray < count; ray++) if (rows[ray] >= first && rows[ray] < end) crossings.push([at, ray]);
  }
  const segments = new Float64Array(crossings.length * (segmentHead + quantities.length * blockCells));
  let next = 0;
  for (const [at, ray] of crossings) {
    const [level, j] = [records[at], records[at + 2]];
    const line = polar ? 1 + Math.floor(shares[ray] * cellsAcross(polar, level)) - j * polar.blockCells : 0;
    const start = at + recordHead + line * (blockCells + 2) + 1;
    segments[next++] = ray;
    segments[next++] = level;
    segments[next++] = records[at + 1];
    for (let cell = start; cell < start + blockCells; cell++)
      for (let k = 0; k < quantities.length; k++) segments[next++] = records[cell + quantities[k] * cells];
  }
  return segments;
}

/** The `ranks` have the `records` between them in Morton order, in which the blocks on a ray go outwards. */
export function gatherRays(domain: Domain, count: number, records: Float64Array, ranks: Ranks): Ray[] {
  const [[radial], own] = [domain.axes, segmentsOf(domain, count, records)];
  const segments = ranks.allGather(own, gatherOneEach(ranks, own.length));
  const rays = range(count).map((): Ray => ({ r: [], width: [], v: [], rho: [], p: [] }));
  for (let next = 0; next < segments.length; ) {
    const ray = rays[segments[next++]];
    const width = levelWidth(radial, segments[next++]);
    const first = segments[next++] * radial.blockCells;
    for (let cell = first; cell < first + radial.blockCells; cell++) {
      ray.r.push(radial.min + (cell + 0.5) * width);
      ray.width.push(width);
      ray.v.push(segments[next++]);
      ray.rho.push(segments[next++]);
      ray.p.push(segments[next++]);
    }
  }
  return rays;
}
