/** Brings what a rank's blocks read from other ranks into its remote blocks, in one message per neighbouring rank. */

import { type Heap, Region } from '../kernel/heap.ts';
import type { Address, Kernel } from '../kernel/library.ts';
import type { Message, Ranks } from '../ranks/ranks.ts';
import type { Box, Layout, Register } from './layout.ts';
import type { Block, Link } from './links.ts';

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
}

export interface Traffic {
  messages: number;
  bytes: number;
}

/** The segments that go one way, sorted by peer. */
class MessageBuffer {
  readonly table: Region;
  readonly buffer: Region;
  /** The doubles in the buffer. */
  length = 0;
  private spans: { peer: number; start: number; end: number }[] = [];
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
    const { layout, ranks } = this.communicator;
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
      const start = position;
      bySource.forEach((segments, source) => {
        for (const segment of segments) addRow(source, segment);
      });
      return { peer, start, end: position };
    });
    this.table.setTable(rows.length / segmentRow.length, rows);
    this.buffer.ensure(position);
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
const merged = (segments: Segment[], added: Segment): Segment[] =>
  segments.some((segment) => covers(segment, added))
    ? segments
    : [...segments.filter((segment) => !covers(added, segment)), added];

/** A link that leads from one rank to another, with the block that it serves. */
export interface RemoteLink {
  readonly target: Block;
  readonly link: Link;
}

export class Exchange {
  private readonly communicator: Communicator;
  private readonly segmentsOf: (link: Link) => readonly Segment[];
  private readonly outgoing: MessageBuffer;
  private readonly incoming: MessageBuffer;
  private planned: readonly RemoteLink[] | undefined;

  constructor(communicator: Communicator, segmentsOf: (link: Link) => readonly Segment[]) {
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
    const sends = outgoing.messages;
    const receives = incoming.messages;
    if (sends.length + receives.length === 0) return;
    communicator.pack(outgoing.table.address, outgoing.buffer.address, register);
    communicator.heap.device?.fetch(outgoing.buffer.address, outgoing.length);
    communicator.ranks.exchange(sends, receives);
    communicator.heap.changed(incoming.buffer.address, incoming.length);
    communicator.unpack(incoming.table.address, incoming.buffer.address, register);
    traffic.messages += sends.length;
    for (const { data } of sends) traffic.bytes += data.byteLength;
  }

  private plan(remoteLinks: readonly RemoteLink[]): void {
    const sent = new Map<number, Map<Block, Segment[]>>();
    const received: typeof sent = new Map();
    for (const { target, link } of remoteLinks) {
      const isMine = target.owner === this.communicator.ranks.rank;
      const byPeer = isMine ? received : sent;
      const peer = isMine ? link.source.owner : target.owner;
      for (const segment of this.segmentsOf(link)) {
        const bySource = byPeer.get(peer) ?? new Map<Block, Segment[]>();
        byPeer.set(peer, bySource.set(link.source, merged(bySource.get(link.source) ?? [], segment)));
      }
    }
    this.outgoing.fill(sent);
    this.incoming.fill(received);
    this.planned = remoteLinks;
  }
}
