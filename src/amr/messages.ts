/**
 * Brings what a rank's blocks read from other ranks into its remote blocks: in one message per neighbouring rank, or
 * straight from that rank's memory.
 */

import { type Heap, Region } from '../kernel/heap.ts';
import type { Address, Kernel } from '../kernel/library.ts';
import type { Message, Ranks } from '../ranks/ranks.ts';
import type { IndexRange } from './index-ranges.ts';
import type { Box, Layout, Register } from './layout.ts';
import type { Block, RemoteLink } from './links.ts';

/** A box in some arrays of a slot that follow one another. */
export interface Segment {
  /** The offset of the first array's cell (0, 0, 0). */
  readonly array: number;
  readonly arrays: number;
  readonly box: Box;
  /** The arrays lie in whichever register is in use. */
  readonly isInRegister: boolean;
}

/** What the packing kernels find in each row of their table. */
export const segmentRow = { start: 0, isInRegister: 1, arrays: 2, counts: 3, position: 6, length: 7 } as const;

export interface Communicator {
  readonly ranks: Ranks;
  readonly heap: Heap;
  readonly layout: Layout;
  readonly pack: Kernel<[segments: Address, buffer: Address, register: Register]>;
  readonly unpack: Communicator['pack'];
  /** Copies `count` segments from the heap at `peer`. Their rows start at `first` here, and at `firstThere` in its table. */
  readonly read: Kernel<
    [here: Address, first: number, count: number, peer: Address, there: Address, firstThere: number, register: Register]
  >;
}

export interface Traffic {
  messages: number;
  bytes: number;
}

/** One peer's part of a buffer. */
interface Span {
  readonly peer: number;
  /** Its rows in the table, and its doubles in the buffer. */
  readonly firstRow: number;
  readonly rows: number;
  readonly start: number;
  readonly end: number;
}

/** The segments that go one way, sorted by peer. */
class MessageBuffer {
  readonly table: Region;
  readonly buffer: Region;
  /** The doubles in the buffer. */
  length = 0;
  spans: readonly Span[] = [];
  /** In place of the messages where memory is shared: the address of the sender's table, and the peer's first row in it. */
  notes: readonly Message[] = [];
  private views: Message[] = [];
  private viewed: Float64Array | undefined;
  private readonly communicator: Communicator;

  constructor(communicator: Communicator) {
    this.communicator = communicator;
    this.table = new Region(communicator.heap);
    this.buffer = new Region(communicator.heap);
  }

  get messages(): readonly Message[] {
    const { reals } = this.communicator.heap.host;
    if (this.viewed !== reals) {
      const base = this.buffer.address;
      this.views = this.spans.map(({ peer, start, end }) => ({ peer, data: reals.subarray(base + start, base + end) }));
      this.viewed = reals;
    }
    return this.views;
  }

  fill(byPeer: ReadonlyMap<number, ReadonlyMap<Block, readonly Segment[]>>): void {
    const { layout, ranks, heap } = this.communicator;
    const rows: number[] = [];
    let position = 0;
    const addRow = ({ slot, owner }: Block, { array, arrays, box: { lo, hi }, isInRegister }: Segment): void => {
      const inRegister = Number(isInRegister && owner === ranks.rank);
      rows.push(
        slot + array + layout.offsetOf(lo),
        inRegister,
        arrays,
        hi[0] - lo[0],
        hi[1] - lo[1],
        hi[2] - lo[2],
        position,
      );
      position += arrays * (hi[0] - lo[0]) * (hi[1] - lo[1]) * (hi[2] - lo[2]);
    };
    this.spans = Array.from(byPeer, ([peer, bySource]) => {
      const [start, firstRow] = [position, rows.length / segmentRow.length];
      bySource.forEach((segments, source) => {
        for (const segment of segments) addRow(source, segment);
      });
      return { peer, firstRow, rows: rows.length / segmentRow.length - firstRow, start, end: position };
    });
    this.table.setTable(rows.length / segmentRow.length, rows);
    if (heap.peers)
      this.notes = this.spans.map(({ peer, firstRow }) => ({
        peer,
        data: Float64Array.of(this.table.address, firstRow),
      }));
    else this.buffer.ensure(position);
    this.length = position;
    this.viewed = undefined;
  }
}

function covers(a: Segment, b: Segment): boolean {
  if (a.array !== b.array) return false;
  for (let axis = 0; axis < 3; axis++)
    if (b.box.lo[axis] < a.box.lo[axis] || b.box.hi[axis] > a.box.hi[axis]) return false;
  return true;
}

/** What goes to a diagonal neighbour is mostly a part of what goes across a face, and is sent once. */
function merge(segments: Segment[], added: Segment): void {
  let kept = 0;
  for (let k = 0; k < segments.length; k++) if (covers(segments[k], added)) return;
  for (let k = 0; k < segments.length; k++) if (!covers(added, segments[k])) segments[kept++] = segments[k];
  segments[kept] = added;
  segments.length = kept + 1;
}

function entryIn<Key, Entry>(map: Map<Key, Entry>, key: Key, make: (key: Key) => Entry): Entry {
  let entry = map.get(key);
  if (entry === undefined) {
    entry = make(key);
    map.set(key, entry);
  }
  return entry;
}

export class Exchange {
  private readonly communicator: Communicator;
  private readonly segmentsOf: (indices: IndexRange) => readonly Segment[];
  private readonly known = new Map<IndexRange, readonly Segment[]>();
  private readonly outgoing: MessageBuffer;
  private readonly incoming: MessageBuffer;
  private planned: readonly RemoteLink[] | undefined;

  constructor(communicator: Communicator, segmentsOf: (indices: IndexRange) => readonly Segment[]) {
    this.communicator = communicator;
    this.segmentsOf = segmentsOf;
    this.outgoing = new MessageBuffer(communicator);
    this.incoming = new MessageBuffer(communicator);
  }

  /** Both ends of a link must list it, and in the same order among the others between them. */
  run(remoteLinks: readonly RemoteLink[], register: number, traffic: Traffic): void {
    if (remoteLinks.length === 0) return;
    if (remoteLinks !== this.planned) this.plan(remoteLinks);
    const { outgoing, incoming, communicator } = this;
    if (outgoing.length + incoming.length === 0) return;
    if (communicator.heap.peers) this.read(communicator.heap.peers, register);
    else this.send(register);
    traffic.messages += outgoing.spans.length;
    traffic.bytes += 8 * outgoing.length;
  }

  private send(register: Register): void {
    const { outgoing, incoming, communicator } = this;
    communicator.pack(outgoing.table.address, outgoing.buffer.address, register);
    communicator.heap.device?.fetch(outgoing.buffer.address, outgoing.length);
    communicator.ranks.exchange(outgoing.messages, incoming.messages);
    communicator.heap.changed(incoming.buffer.address, incoming.length);
    communicator.unpack(incoming.table.address, incoming.buffer.address, register);
  }

  private read(heaps: readonly Address[], register: Register): void {
    const { outgoing, incoming, communicator } = this;
    communicator.ranks.exchange(outgoing.notes, incoming.notes);
    for (let k = 0; k < incoming.spans.length; k++) {
      const { peer, firstRow, rows } = incoming.spans[k];
      const { data } = incoming.notes[k];
      communicator.read(incoming.table.address, firstRow, rows, heaps[peer], data[0], data[1], register);
    }
    // Each note goes back to its sender, who until then changes no cell.
    communicator.ranks.exchange(incoming.notes, outgoing.notes);
  }

  private plan(remoteLinks: readonly RemoteLink[]): void {
    const sent = new Map<number, Map<Block, Segment[]>>();
    const received: typeof sent = new Map();
    for (let n = 0; n < remoteLinks.length; n++) {
      const { target, link } = remoteLinks[n];
      const added = entryIn(this.known, link.indices, this.segmentsOf);
      if (added.length === 0) continue;
      const isMine = target.owner === this.communicator.ranks.rank;
      const bySource = entryIn(isMine ? received : sent, isMine ? link.source.owner : target.owner, () => new Map());
      const segments = entryIn(bySource, link.source, () => []);
      for (let k = 0; k < added.length; k++) merge(segments, added[k]);
    }
    this.outgoing.fill(sent);
    this.incoming.fill(received);
    this.planned = remoteLinks;
  }
}
