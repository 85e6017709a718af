'use kernel';
/** What faces and neighbours read of a cell, side by side in memory. Gathering that is several times as quick as from columns. */

import { fixedInt } from '../kernel/columns.ts';
import { gather, loop, store, vectorLanes } from '../kernel/language.ts';
import type { Uniform } from '../kernel/library.ts';
import { gatherPacked, storePacked } from '../maths/runs.ts';
import type { Vector } from '../maths/vector.ts';
import { range, sum } from '../maths/vector.ts';
import type { Grid } from './grid.ts';

export class CellRecords<Field extends string> {
  private readonly grid: Grid;
  private readonly counts: Readonly<Record<Field, number>>;
  private readonly width: number;
  private readonly start: Uniform;
  /** Room for the records of one vector of cells, as columns. */
  private readonly scratch: Uniform;

  /** `counts` are the numbers in each field. */
  constructor(grid: Grid, counts: Readonly<Record<Field, number>>, lanes: number) {
    this.grid = grid;
    this.counts = counts;
    this.width = sum(Object.values(counts));
    [this.start, this.scratch] = [grid.part.spare + 1, lanes].map((rows) =>
      fixedInt(grid.heap, grid.heap.allocate(this.width * rows)),
    );
  }

  address(field: Field, cell = 0): number {
    const before = Object.keys(this.counts).indexOf(field);
    return this.start.value + this.width * cell + sum(Object.values<number>(this.counts).slice(0, before));
  }

  /** Of one cell in each lane. A kernel must not gather a field that it stores. */
  gather(field: Field, cells: number): number[] {
    return range(this.counts[field]).map((k) => gather(this.address(field) + k, this.width * cells));
  }

  /** For the cells from `first` on, one in each lane. Further values go to the fields that follow. */
  store(field: Field, first: number, values: Vector): void {
    const [lanes, scratch] = [vectorLanes(), this.scratch.value];
    for (const [k, value] of values.entries()) store(scratch + k * lanes, value, lanes);
    loop(0, lanes, 1, (lane) =>
      storePacked(this.address(field, first + lane), values.length, gatherPacked(scratch + lane, lanes, values.length)),
    );
  }

  /** Fills the halo, from a field to the end of each record. */
  share(field: Field): void {
    const [from, to] = [this.address(field), this.start.value + this.width];
    this.grid.share(
      range(to - from).map((k) => from + k),
      this.width,
    );
  }
}
