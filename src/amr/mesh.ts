/** The leaves of the tree as blocks of data, shared out among the ranks. */

import { type Heap, Region } from '../kernel/heap.ts';
import type { Backend } from '../kernel/library.ts';
import { firstWhere } from '../maths/search.ts';
import { productOf, range } from '../maths/vector.ts';
import type { Ranks } from '../ranks/ranks.ts';
import { IndexRanges } from './index-ranges.ts';
import type { BlockTable, Layout } from './layout.ts';
import { Block, type Link, Linker, type RemoteLink } from './links.ts';
import type { Traffic } from './messages.ts';
import { Slots } from './slots.ts';
import { Tree, type TreeNode } from './tree.ts';

/** Some of a rank's blocks, with the table of their slots that kernels loop over. */
export class BlockList {
  blocks: readonly Block[] = [];
  private readonly region: Region;

  constructor(heap: Heap) {
    this.region = new Region(heap);
    this.set([]);
  }

  get table(): BlockTable {
    return this.region.address;
  }

  set(blocks: readonly Block[]): this {
    this.blocks = blocks;
    this.region.setTable(
      blocks.length,
      blocks.map((block) => block.slot),
    );
    return this;
  }
}

/** Where each rank's stretch of the Morton curve starts, and last where all end. */
export type Stretches = readonly number[];

/** Equal ones for the first `sharers` of so many `ranks`. */
export const fairStretches = (leaves: number, sharers: number, ranks: number): Stretches =>
  range(ranks + 1).map((rank) => Math.min(leaves, Math.ceil((rank * leaves) / sharers)));

export const ownerIn = (stretches: Stretches, order: number): number =>
  firstWhere(stretches.length, (rank) => stretches[rank] > order) - 1;

/** With fewer cells than this, a rank would spend more on messages than it saves. */
const leastCellsPerRank = 768;

export class Mesh {
  readonly layout: Layout;
  readonly heap: Heap;
  readonly ranks: Ranks;
  readonly tree: Tree;
  readonly ranges: IndexRanges;
  readonly slots: Slots;
  stretches: Stretches = [];
  /** How many blocks each rank owns. The ranks after the `busyRanks` have none. */
  counts: readonly number[] = [];
  busyRanks = 1;
  /** The blocks that this rank has met, by their leaves' `id`: its own, their neighbours, and any that it has asked for. */
  readonly known = new Map<number, Block>();
  /** This rank's blocks; those of them on a physical boundary; and those whose surroundings are new. */
  readonly own: BlockList;
  readonly onBoundary: BlockList;
  readonly relinked: BlockList;
  /** The `id` of each of this rank's leaves, which is quicker to read here than from its block. */
  ownIds: readonly number[] = [];
  /** The links between this rank and others. */
  remoteLinks: readonly RemoteLink[] = [];
  /** What this rank has sent. */
  readonly traffic: Traffic = { messages: 0, bytes: 0 };
  private readonly linker: Linker;
  private remote = new Set<Block>();

  constructor(layout: Layout, { heap, lanes }: Backend, ranks: Ranks) {
    this.layout = layout;
    this.heap = heap;
    this.ranks = ranks;
    this.tree = new Tree(layout.domain);
    this.ranges = new IndexRanges(layout, heap, lanes);
    this.slots = new Slots(layout, heap, ranks.rank);
    this.linker = new Linker(this.tree, layout, this.ranges);
    this.own = new BlockList(heap);
    this.onBoundary = new BlockList(heap);
    this.relinked = new BlockList(heap);
  }

  /** Gives the tree's leaves their first blocks, which hold no state yet. Without `isWhole` they get no memory either: see `load`. */
  populate(isWhole = true): void {
    const { leafCount } = this.tree;
    this.divide(fairStretches(leafCount, this.sharersOf(leafCount), this.ranks.size));
    if (isWhole) this.adopt();
  }

  /** The block of every leaf, on whatever rank. It takes memory for each, until the mesh is next tidied. */
  get blocks(): Block[] {
    return this.tree.leaves.map(this.blockOf);
  }

  readonly blockOf = (leaf: TreeNode): Block => {
    let block = this.known.get(leaf.id);
    if (!block) {
      block = new Block(leaf, ownerIn(this.stretches, leaf.order));
      this.known.set(leaf.id, block);
    }
    return block;
  };

  divide(stretches: Stretches): void {
    this.stretches = stretches;
    this.counts = range(this.ranks.size).map((rank) => stretches[rank + 1] - stretches[rank]);
    this.busyRanks = ownerIn(stretches, this.tree.leafCount - 1) + 1;
  }

  /** Forgets the blocks that this rank has no need of, once they are many. Nobody may still be holding one. */
  tidy(): void {
    const { tree, known, own, remote } = this;
    if (this.ranks.size === 1 || tree.objectsMade < 1024 + 8 * (own.blocks.length + remote.size)) return;
    const kept = [...own.blocks, ...remote];
    known.clear();
    for (const block of kept) known.set(block.node.id, block);
    for (const block of remote) block.links = undefined;
    tree.forgetAllBut(kept.map(({ node }) => node));
  }

  /**
   * Gives memory to some blocks and to those that their ghost cells come from, whoever owns them, and takes it from all others.
   * Once the returned blocks have their states, the ghost cells of `window` can be filled with no help from other ranks.
   */
  load(window: readonly Block[]): Block[] {
    const sourcesOf = (blocks: readonly Block[], wanted: (source: Block, target: Block) => boolean): Block[] => [
      ...new Set([
        ...blocks,
        ...blocks.flatMap((target) =>
          this.linksOf(target)
            .map(({ source }) => source)
            .filter((source) => wanted(source, target)),
        ),
      ]),
    ];
    // A prolongation reads the coarse block's ghost cells too.
    const filled = sourcesOf(window, (source, target) => source.node.level < target.node.level);
    const resident = sourcesOf(filled, () => true);
    for (const block of this.known.values()) this.slots.release(block);
    for (const block of resident) this.slots.provide(block);
    for (const block of filled) this.slots.record(block, this.linksOf(block));
    this.own.set(filled);
    this.onBoundary.set(filled.filter((block) => block.boundaries !== 0));
    return resident;
  }

  /** How many ranks a mesh of so many leaves keeps busy. */
  sharersOf(leaves: number): number {
    return Math.max(
      1,
      Math.min(this.ranks.size, Math.floor((leaves * productOf(this.layout.cells)) / leastCellsPerRank)),
    );
  }

  linksOf(block: Block): readonly Link[] {
    if (block.links) return block.links;
    const { rank, size } = this.ranks;
    const links = this.linker.link(block, this.blockOf);
    if (size > 1)
      block.remoteLinks = links
        .filter(({ source }) => (block.owner === rank) !== (source.owner === rank))
        .map((link) => ({ target: block, link }));
    return links;
  }

  /** Takes on the blocks of this rank's stretch, and brings up to date the slots of those that have no links. */
  adopt(): void {
    const { ranks, slots, stretches } = this;
    const leaves = this.tree.leavesBetween(stretches[ranks.rank], stretches[ranks.rank + 1]);
    const own = leaves.map(this.blockOf);
    this.ownIds = leaves.map(({ id }) => id);
    const relinked: Block[] = [];
    for (let k = 0; k < own.length; k++) {
      own[k].place = k;
      if (own[k].links === undefined) relinked.push(own[k]);
    }
    for (const block of relinked) slots.provide(block);
    if (ranks.size > 1) this.findRemoteLinks(own);
    for (const block of relinked) slots.record(block, this.linksOf(block));
    this.own.set(own);
    this.onBoundary.set(own.filter((block) => block.boundaries !== 0));
    this.relinked.set(relinked);
  }

  private findRemoteLinks(own: readonly Block[]): void {
    const incoming = this.remoteLinksInto(own);
    const remote = new Set(incoming.map(({ link }) => link.source));
    for (const block of this.remote) if (!remote.has(block)) this.slots.release(block);
    const ordered = [...remote].sort((a, b) => a.node.order - b.node.order);
    for (const block of ordered) this.slots.provide(block);
    this.remote = remote;
    const [before, now] = [this.remoteLinks, incoming.concat(this.remoteLinksInto(ordered))];
    // Exchanges keep their plans for as long as the list stays.
    if (now.length !== before.length || now.some((link, n) => link !== before[n])) this.remoteLinks = now;
  }

  private remoteLinksInto(targets: readonly Block[]): RemoteLink[] {
    const all: RemoteLink[] = [];
    for (let k = 0; k < targets.length; k++) {
      this.linksOf(targets[k]);
      const { remoteLinks } = targets[k];
      for (let n = 0; n < remoteLinks.length; n++) all.push(remoteLinks[n]);
    }
    return all;
  }
}
