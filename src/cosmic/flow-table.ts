/**
 * A copy of the flow that a rank's particles read.
 * A record is a block's level and index, then each quantity on its cells and one layer around them.
 */

import type { Domain } from '../amr/domain.ts';
import { blocksAcross } from '../amr/domain.ts';
import type { Heap } from '../kernel/heap.ts';
import { Region } from '../kernel/heap.ts';
import { Uniform } from '../kernel/library.ts';
import { productOf } from '../maths/vector.ts';

/** `kappa` is the reference field over the local one. */
export const flowQuantities = { v1: 0, v2: 1, kappa: 2, rho: 3, p: 4 } as const;
export const recordHead = 3;
export const quantityCount = 5;

/** The directory has an entry for each place that a block of the finest level could have. */
export const directorySize = ({ axes, levels }: Domain): number =>
  productOf(axes.map((axis) => blocksAcross(axis, levels)));
/** An entry is the offset of a block's cells, times this, plus the levels by which it is coarser than the finest. */
export const entryBase = 32;

export const recordCells = ({ axes }: Domain): number => productOf(axes.map(({ blockCells }) => blockCells + 2));
export const recordLength = (domain: Domain): number => recordHead + quantityCount * recordCells(domain);

/** A stretch of the second axis, counted in blocks of the finest level. */
export type BlockRows = readonly [first: number, end: number];

const allRows = ({ axes, levels }: Domain): BlockRows => [0, axes[1] ? blocksAcross(axes[1], levels) : 1];

export function rowsOfRecord({ levels }: Domain, records: Float64Array, at: number): BlockRows {
  const span = 2 ** (levels - records[at]);
  return [records[at + 2] * span, (records[at + 2] + 1) * span];
}

export class FlowTable {
  records: Float64Array = new Float64Array();
  rows: BlockRows = [0, 0];
  readonly directory: number;
  /** Where the records are in the heap. */
  readonly data: Uniform;
  private readonly heap: Heap;
  private readonly domain: Domain;
  private readonly memory: Region;

  constructor(heap: Heap, domain: Domain) {
    this.heap = heap;
    this.domain = domain;
    this.directory = heap.allocate(directorySize(domain));
    this.data = new Uniform(heap, 'int');
    this.memory = new Region(heap);
  }

  /** The `records` have to cover these `rows`, and nothing may be read outside them. */
  hold(records: Float64Array, rows: BlockRows = allRows(this.domain)): void {
    const { axes, levels } = this.domain;
    const [nx, ny] = [axes[0].blockCells, axes[1]?.blockCells];
    const [length, across] = [recordLength(this.domain), blocksAcross(axes[0], levels)];
    [this.records, this.rows] = [records, rows];
    this.data.value = this.memory.ensure(records.length);
    this.heap.reals.set(records, this.memory.address);
    let missing = across * (rows[1] - rows[0]);
    for (let at = 0; at < records.length; at += length) {
      const [coarser, i, j] = [levels - records[at], records[at + 1], records[at + 2]];
      const [span, offset] = [2 ** coarser, at + recordHead + 1 - i * nx + (ny ? (1 - j * ny) * (nx + 2) : 0)];
      for (let row = Math.max(j * span, rows[0]); row < Math.min((j + 1) * span, rows[1]); row++) {
        const first = this.directory + row * across + i * span;
        this.heap.reals.fill(offset * entryBase + coarser, first, first + span);
        missing -= span;
      }
    }
    if (missing !== 0) throw new Error('the flow that cosmic rays are to read lacks some blocks');
  }
}
