'use kernel';
/** Streams of memory. A processor cannot fetch ahead by itself in dozens of columns at once. */

import type { Columns } from '../kernel/columns.ts';
import { fixedInt, padded } from '../kernel/columns.ts';
import type { Heap } from '../kernel/heap.ts';
import { load, prefetch, store, vectorLanes } from '../kernel/language.ts';
import type { Uniform } from '../kernel/library.ts';
import type { Vector } from '../maths/vector.ts';
import { range } from '../maths/vector.ts';

/** Starts to fetch a row of some tables. */
export function fetchRow(row: number, ...tables: Columns[]): void {
  for (const table of tables) for (const column of range(table.count)) prefetch(table.address(column, row));
}

/** Like columns, but with all numbers of one vector of rows together. Only kernels use them. */
export class Tiles {
  private readonly count: number;
  private readonly ahead: number;
  private readonly start: Uniform;

  /** A load starts to fetch the tile that is `ahead` rows on. */
  constructor(heap: Heap, count: number, length: number, ahead: number) {
    this.ahead = ahead;
    this.count = count;
    this.start = fixedInt(heap, heap.allocate(count * padded(length)));
  }

  load(first: number): number[] {
    for (let line = 0; line < this.count * vectorLanes(); line += 8)
      prefetch(this.address(first + this.ahead, 0) + line);
    return range(this.count).map((k) => load(this.address(first, k), vectorLanes()));
  }

  store(first: number, values: Vector): void {
    for (const [k, value] of values.entries()) store(this.address(first, k), value, vectorLanes());
  }

  private address(first: number, k: number): number {
    return this.start.value + this.count * first + k * vectorLanes();
  }
}
