/** Brings what a rank's blocks read from other ranks into its mirrors, in one message per neighbouring rank. */
import { type Heap, Region } from '../kernel/heap.ts';
import type { Kernel } from '../kernel/library.ts';
import type { Message, Ranks } from '../ranks/ranks.ts';
import type { Box, Layout } from './layout.ts';
import type { Block, Link } from './links.ts';

/** A box in some arrays of a slot that follow one another. */
export interface Parcel {
  /** The offset of the first array's cell (0, 0, 0). */
  readonly array: number;
  readonly arrays: number;
  readonly box: Box;
  /** The arrays belong to a state, and so lie in whichever register is in use. */
  readonly ofState: boolean;
}

/** What the packing kernels find in each row of their table. */
export const parcelRow = { start: 0, ofState: 1, arrays: 2, counts: 3, position: 6, length: 7 } as const;

export interface Post {
  readonly ranks: Ranks;
  readonly heap: Heap;
  readonly layout: Layout;
  /** Both take a table of parcels, a buffer and a register. */
  readonly pack: Kernel;
  readonly unpack: Kernel;
}

export interface Traffic {
  messages: number;
  bytes: number;
}

/** The parcels that go one way, sorted by peer. */
class Mailbag {
  readonly table: Region;
  readonly buffer: Region;
  private spans: { peer: number; start: number; end: number }[] = [];
  private views: Message[] = [];
  private viewed: Float64Array | undefined;
  private readonly post: Post;

  constructor(post: Post) {
    this.post = post;
    this.table = new Region(post.heap);
    this.buffer = new Region(post.heap);
  }

  get messages(): readonly Message[] {
    const { reals } = this.post.heap;
    if (this.viewed !== reals) {
      const base = this.buffer.address;
      this.views = this.spans.map(({ peer, start, end }) => ({ peer, data: reals.subarray(base + start, base + end) }));
      this.viewed = reals;
    }
    return this.views;
  }

  fill(byPeer: ReadonlyMap<number, ReadonlyMap<Block, readonly Parcel[]>>): void {
    const { layout, ranks } = this.post;
    const rows: number[] = [];
    let position = 0;
    const addRow = ({ slot, owner }: Block, { array, arrays, box: { lo, hi }, ofState }: Parcel): void => {
      const inRegister = Number(ofState && owner === ranks.rank);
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
      bySource.forEach((parcels, source) => {
        for (const parcel of parcels) addRow(source, parcel);
      });
      return { peer, start, end: position };
    });
    this.table.setTable(rows.length / parcelRow.length, rows);
    this.buffer.ensure(position);
    this.viewed = undefined;
  }
}

function covers(a: Parcel, b: Parcel): boolean {
  if (a.array !== b.array) return false;
  for (let axis = 0; axis < 3; axis++)
    if (b.box.lo[axis] < a.box.lo[axis] || b.box.hi[axis] > a.box.hi[axis]) return false;
  return true;
}

/** What goes to a diagonal neighbour is mostly a part of what goes across a face, and is sent once. */
const merged = (parcels: Parcel[], added: Parcel): Parcel[] =>
  parcels.some((parcel) => covers(parcel, added))
    ? parcels
    : [...parcels.filter((parcel) => !covers(added, parcel)), added];

/** A link that leads from one rank to another, with the block that it serves. */
export interface Crossing {
  readonly target: Block;
  readonly link: Link;
}

export class Exchange {
  private readonly post: Post;
  private readonly parcelsOf: (link: Link) => readonly Parcel[];
  private readonly outgoing: Mailbag;
  private readonly incoming: Mailbag;
  private planned: readonly Crossing[] | undefined;

  constructor(post: Post, parcelsOf: (link: Link) => readonly Parcel[]) {
    this.post = post;
    this.parcelsOf = parcelsOf;
    this.outgoing = new Mailbag(post);
    this.incoming = new Mailbag(post);
  }

  /** Both ends of a link must list it, and in the same order among the others between them. */
  run(crossings: readonly Crossing[], register: number, traffic: Traffic): void {
    if (crossings.length === 0) return;
    if (crossings !== this.planned) this.plan(crossings);
    const { outgoing, incoming, post } = this;
    const sends = outgoing.messages;
    const receives = incoming.messages;
    if (sends.length + receives.length === 0) return;
    post.pack(outgoing.table.address, outgoing.buffer.address, register);
    post.ranks.exchange(sends, receives);
    post.unpack(incoming.table.address, incoming.buffer.address, register);
    traffic.messages += sends.length;
    for (const { data } of sends) traffic.bytes += data.byteLength;
  }

  private plan(crossings: readonly Crossing[]): void {
    const sent = new Map<number, Map<Block, Parcel[]>>();
    const received: typeof sent = new Map();
    for (const { target, link } of crossings) {
      const isMine = target.owner === this.post.ranks.rank;
      const bag = isMine ? received : sent;
      const peer = isMine ? link.source.owner : target.owner;
      for (const parcel of this.parcelsOf(link)) {
        const bySource = bag.get(peer) ?? new Map<Block, Parcel[]>();
        bag.set(peer, bySource.set(link.source, merged(bySource.get(link.source) ?? [], parcel)));
      }
    }
    this.outgoing.fill(sent);
    this.incoming.fill(received);
    this.planned = crossings;
  }
}
