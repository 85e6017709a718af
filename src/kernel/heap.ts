import { HostCalls } from './host-calls.ts';

/** A rank's memory has reached the limit of its back end or of the machine. */
export class HeapFullError extends Error {}

/** Doubles in a cache line; every allocation starts on one. */
const line = 8;
/** Vector loops may read a little before the first allocation and past the last. */
const guard = 4096;

/** The distance between rows of a length. An odd number of cache lines keeps them out of each other's sets. */
export const strideFor = (length: number): number => line * (Math.ceil(length / line) | 1);

/** The one memory that a rank's kernels work in. Addresses count doubles, and nothing is ever freed. */
export class Heap {
  reals: Float64Array;
  /** The same memory as 32-bit integers: address `a` starts at index `2a`. */
  ints: Int32Array;
  /** The most doubles that it can hold. */
  readonly limit: number;
  readonly hostCalls = new HostCalls();
  private used = guard;
  private readonly cover: (doubles: number) => Float64Array;

  /** `cover` returns a view of at least so many doubles, with the contents so far. */
  constructor(limit: number, cover: (doubles: number) => Float64Array) {
    this.limit = limit;
    this.cover = cover;
    this.reals = cover(2 * guard);
    this.ints = integersOver(this.reals);
  }

  get bytesUsed(): number {
    return 8 * this.used;
  }

  /** Zeroed memory. Views of `reals` and `ints` taken before the call may no longer be valid. */
  allocate(doubles: number): number {
    const address = this.used;
    const end = address + Math.ceil(doubles / line) * line;
    if (end + guard > this.limit) {
      throw new HeapFullError(`a rank needs more than its ${(this.limit / 2 ** 27).toFixed(1)} GiB of memory`);
    }
    this.used = end;
    if (end + guard > this.reals.length) {
      this.reals = this.cover(Math.min(this.limit, Math.ceil(1.25 * end) + guard));
      this.ints = integersOver(this.reals);
    }
    return address;
  }
}

function integersOver(reals: Float64Array): Int32Array {
  return new Int32Array(reals.buffer, reals.byteOffset, 2 * reals.length);
}

/** A stretch of the heap for a table or buffer whose size changes. Growing it discards what it held. */
export class Region {
  address = 0;
  private capacity = -1;
  private readonly heap: Heap;

  constructor(heap: Heap) {
    this.heap = heap;
  }

  ensure(doubles: number): number {
    if (doubles > this.capacity) {
      this.capacity = 2 * doubles + line;
      this.address = this.heap.allocate(this.capacity);
    }
    return this.address;
  }

  /** Fills the region with a count of rows followed by the rows' whole numbers. */
  setTable(rows: number, entries: ArrayLike<number>): void {
    const start = 2 * this.ensure(1 + Math.ceil(entries.length / 2));
    this.heap.ints[start] = rows;
    this.heap.ints.set(entries, start + 1);
  }
}
