import type { Device } from './device.ts';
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
  /**
   * The host's copy as it stands, which is up to date where no kernel writes. Whoever writes through it tells `changed`.
   * In `ints`, address `a` starts at index `2a`.
   */
  readonly host: { reals: Float64Array; ints: Int32Array };
  /** Set if kernels run in the memory of a device. */
  device: Device | undefined;
  /** Set if kernels can read the other ranks' heaps: the address at which each one starts. */
  peers: readonly number[] | undefined;
  /** The most doubles that it can hold. */
  readonly limit: number;
  readonly hostCalls = new HostCalls();
  private used = guard;
  private readonly cover: (doubles: number) => Float64Array;

  /** `cover` returns a view of at least so many doubles, with the contents so far. */
  constructor(limit: number, cover: (doubles: number) => Float64Array) {
    this.limit = limit;
    this.cover = cover;
    this.host = viewsOf(cover(2 * guard));
  }

  /** All of it, to read and write until the next kernel runs. From a device, that takes a copy of all of it each way. */
  get reals(): Float64Array {
    this.device?.toHost();
    return this.host.reals;
  }

  get ints(): Int32Array {
    this.device?.toHost();
    return this.host.ints;
  }

  /** A view of what kernels have written to a stretch. */
  read(address: number, doubles: number): Float64Array {
    this.device?.fetch(address, doubles);
    return this.host.reals.subarray(address, address + doubles);
  }

  write(address: number, values: ArrayLike<number>): void {
    this.host.reals.set(values, address);
    this.changed(address, values.length);
  }

  /** The next kernel is to see the host's copy of a stretch. */
  changed(address: number, doubles: number): void {
    this.device?.send(address, doubles);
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
    if (end + guard > this.host.reals.length)
      Object.assign(this.host, viewsOf(this.cover(Math.min(this.limit, Math.ceil(1.25 * end) + guard))));
    return address;
  }
}

function viewsOf(reals: Float64Array): Heap['host'] {
  return { reals, ints: new Int32Array(reals.buffer, reals.byteOffset, 2 * reals.length) };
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
    const doubles = 1 + Math.ceil(entries.length / 2);
    const start = 2 * this.ensure(doubles);
    const { ints } = this.heap.host;
    ints[start] = rows;
    ints.set(entries, start + 1);
    this.heap.changed(this.address, doubles);
  }
}
