/** A device's copy of a rank's heap, and what passes between the two. */
import type { Device, DeviceTraffic } from '../device.ts';
import type { Heap } from '../heap.ts';
import type { Commands, DeviceInfo, Handle } from './opencl.ts';

/** Doubles that can be on their way to the device without the host waiting for them. */
const stagingSize = 2 ** 15;
/** The most doubles in one command. */
const piece = 2 ** 26;

export class DeviceMemory implements Device {
  readonly name: string;
  readonly memory: number;
  readonly largestBuffer: number;
  readonly traffic: DeviceTraffic = { launches: 0, bytes: 0, crossings: 0 };
  readonly scratchSizes = new Map<number, number>();
  /** Where each `Scratch` that the device uses lies in that of a group. */
  readonly scratchOffsets = new Map<number, number>();
  needsHostKernels = false;
  isKeptOnHost = false;
  private readonly heap: Heap;
  private readonly commands: Commands;
  private readonly staging = new Float64Array(stagingSize);
  private staged = 0;
  /** The host has all that is newest. Otherwise it has only the stretches that are `unsent`, by their addresses. */
  private isOnHost = true;
  private isRewriting = false;
  private readonly unsent = new Map<number, number>();
  private copy: { buffer: Handle; doubles: number } | undefined;
  private scratch: { buffer: Handle; doubles: number } | undefined;
  private scratchStride = 0;

  constructor(heap: Heap, commands: Commands, { name, largestBuffer }: DeviceInfo, memory: number) {
    [this.heap, this.commands, this.name, this.memory] = [heap, commands, name, memory];
    this.largestBuffer = largestBuffer;
  }

  get scratchBytes(): number {
    return 8 * this.scratchStride;
  }

  /** Gives each group room for the `Scratch` at an address. */
  provideScratch(address: number): void {
    if (this.scratchOffsets.has(address)) return;
    this.scratchOffsets.set(address, this.scratchStride);
    this.scratchStride += 16 * Math.ceil((this.scratchSizes.get(address) as number) / 16);
  }

  toHost(): void {
    if (this.isOnHost || this.isRewriting) return;
    this.fetch(0, this.heap.bytesUsed / 8);
    this.isOnHost = true;
    this.traffic.crossings++;
  }

  fetch(address: number, doubles: number): void {
    if (this.isOnHost) return;
    const buffer = this.upToDate();
    this.inPieces(address, doubles, (at, values) => this.commands.read(buffer, at, values));
  }

  send(address: number, doubles: number): void {
    if (!this.isOnHost) this.unsent.set(address, Math.max(doubles, this.unsent.get(address) ?? 0));
  }

  keepOnHost(action: () => void): void {
    const { isKeptOnHost } = this;
    this.isKeptOnHost = true;
    try {
      action();
    } finally {
      this.isKeptOnHost = isKeptOnHost;
    }
  }

  rewrite(address: number, doubles: number, action: () => void): void {
    this.isRewriting = true;
    try {
      action();
    } finally {
      this.isRewriting = false;
    }
    this.send(address, doubles);
  }

  finish(): void {
    this.commands.finish();
    this.staged = 0;
  }

  /** `iterations` of a loop over groups, each of which takes `spread` groups. */
  launch(kernel: Handle, args: readonly number[], iterations: number, spread: number, groupSize: number): void {
    if (iterations === 0) return;
    if (this.isOnHost) this.unsent.set(0, this.heap.bytesUsed / 8);
    this.isOnHost = false;
    const buffers = [this.upToDate(), this.scratchFor(iterations)];
    this.commands.launch(kernel, buffers, [this.scratchStride, ...args], iterations * spread, groupSize);
    this.traffic.launches++;
  }

  private withSpare(doubles: number): number {
    return Math.max(doubles, Math.min(Math.ceil(1.125 * doubles), Math.floor(this.largestBuffer / 8)));
  }

  private scratchFor(groups: number): Handle {
    const doubles = 1 + groups * this.scratchStride;
    if (!this.scratch || doubles > this.scratch.doubles) {
      if (this.scratch) this.commands.release(this.scratch.buffer);
      const ample = this.withSpare(doubles);
      this.scratch = { buffer: this.commands.allocate(ample), doubles: ample };
    }
    return this.scratch.buffer;
  }

  /** The device's copy, grown with the heap and told of the host's changes. */
  private upToDate(): Handle {
    const { heap, commands, copy: old } = this;
    const used = heap.bytesUsed / 8;
    if (!old || used > old.doubles) {
      // The scratch makes way, since for a moment both copies are there.
      if (this.scratch) commands.release(this.scratch.buffer);
      this.scratch = undefined;
      const doubles = Math.min(heap.limit, this.withSpare(used));
      this.copy = { buffer: commands.allocate(doubles, old), doubles };
      if (old) commands.release(old.buffer);
    }
    const { buffer } = this.copy as { buffer: Handle };
    for (const [address, doubles] of this.unsent)
      this.inPieces(address, doubles, (at, values) => this.write(buffer, at, values));
    this.unsent.clear();
    return buffer;
  }

  private write(buffer: Handle, address: number, values: Float64Array): void {
    const waits = this.staged + values.length > stagingSize;
    if (!waits) this.staging.set(values, this.staged);
    const source = waits ? values : this.staging.subarray(this.staged, this.staged + values.length);
    this.commands.write(buffer, address, source, waits);
    this.staged = waits ? 0 : this.staged + values.length;
  }

  private inPieces(address: number, doubles: number, move: (address: number, values: Float64Array) => void): void {
    for (let at = address, end = address + doubles; at < end; at += piece)
      move(at, this.heap.host.reals.subarray(at, Math.min(end, at + piece)));
    this.traffic.bytes += 8 * doubles;
  }
}
