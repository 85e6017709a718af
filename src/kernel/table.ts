/** Constant arrays that traced code can index cell by cell. */

import { Value } from './graph.ts';
import type { Heap } from './heap.ts';
import { gather } from './language.ts';
import { min } from './primitives.ts';
import { asNumber, currentTrace } from './trace.ts';
import { compare, selection } from './values.ts';

export class Table {
  readonly length: number;
  private readonly values: Float64Array;
  private readonly addresses = new WeakMap<Heap, number>();

  constructor(values: ArrayLike<number>) {
    this.values = Float64Array.from(values);
    this.length = values.length;
  }

  /** `index` is whole. Beyond an end of the table, and for NaN, that end's value stands in. */
  at(index: number): number {
    const last = this.length - 1;
    if (!((index as unknown) instanceof Value)) return this.values[index >= 0 ? Math.min(index, last) : 0];
    return gather(
      this.addressIn(currentTrace().heap),
      asNumber(selection(compare('le', 0, index), min(index, last), 0)),
    );
  }

  /** The table is copied to a heap when a kernel there first reads it. */
  private addressIn(heap: Heap): number {
    let address = this.addresses.get(heap);
    if (address === undefined) {
      address = heap.allocate(this.length);
      heap.write(address, this.values);
      this.addresses.set(heap, address);
    }
    return address;
  }
}
