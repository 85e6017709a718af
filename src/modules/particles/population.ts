/** A rank's test particles: takes them block by block, and hands on those that are in another rank's blocks. */

import { columns } from '../../amr/layout.ts';
import type { Block } from '../../amr/links.ts';
import type { Mesh } from '../../amr/mesh.ts';
import { blockAt } from '../../engine/probe.ts';
import type { Vector } from '../../maths/vector.ts';
import { gatherOneEach, startsOf } from '../../ranks/ranks.ts';
import { type Bunch, bunchSize, bunchStride } from './bunch.ts';
import { edgeMargin } from './fields.ts';
import { column, copyColumns, type Particle, ParticleList, packed, width } from './particle.ts';

export type Fate = 'arrived' | 'going on' | 'lost';

/** Works on the first `count` particles of the bunch, and returns a way to ask what has become of each, if it changes any. */
export type Visit = (block: Block, count: number) => ((k: number) => Fate) | undefined;

export class Population {
  /** The particles that have been added since the last visit. */
  private readonly added = new Map<Block, ParticleList>();
  /** The others, by the block that they were last visited in. */
  private lists: ParticleList[] = [];
  /** Along each axis, the bounds between which a point is surely in the `measured` block; none for another rank's. */
  private readonly inner = new Float64Array(6);
  private measured: Block | undefined;
  private readonly mesh: Mesh;
  private readonly bunch: Bunch;

  constructor(mesh: Mesh, bunch: Bunch) {
    [this.mesh, this.bunch] = [mesh, bunch];
  }

  /** `block` is one of this rank's, and most likely the particle's. */
  add(particle: Particle, block: Block): void {
    let list = this.added.get(block);
    if (!list) {
      list = new ParticleList(this.middleOf(block));
      this.added.set(block, list);
    }
    list.add(packed(particle));
  }

  /** The first `length` numbers of each particle, one particle after another. */
  rows(length: number): Float64Array {
    const lists = [...this.lists, ...this.added.values()];
    const starts = startsOf(lists.map(({ count }) => count * length));
    const rows = new Float64Array(starts[lists.length]);
    for (const [k, list] of lists.entries()) rows.set(list.rows(length), starts[k]);
    return rows;
  }

  /** The block of the position at `first`, whose numbers are `stride` apart. It is most often the `likely` one. */
  blockOf(values: Float64Array, first: number, stride: number, likely: Block | undefined): Block | undefined {
    if (likely !== this.measured) this.measure(likely);
    const { inner } = this;
    const x = values[first];
    const y = values[first + stride];
    const z = values[first + 2 * stride];
    const isInside = x > inner[0] && x < inner[1] && y > inner[2] && y < inner[3] && z > inner[4] && z < inner[5];
    return isInside ? likely : blockAt(this.mesh, [x, y, z]);
  }

  /** Visits every particle, on the rank of its block, until it has arrived or is lost. All ranks do this together. */
  travel(enter: (block: Block) => void, visit: Visit): void {
    const { ranks } = this.mesh;
    let going = [...this.lists, ...this.added.values()];
    this.lists = [];
    this.added.clear();
    for (;;) {
      const [{ byBlock, strays }, onwards] = [this.sorted(going), new ParticleList()];
      for (const [block, list] of byBlock) {
        if (list.count === 0) continue;
        enter(block);
        this.visitAll(block, list, visit, onwards);
        this.lists.push(list);
      }
      const peers = strays.size > 0 ? this.peers() : [];
      const left = Float64Array.of(
        onwards.count,
        strays.size,
        Number([...strays.keys()].some((rank) => !peers.includes(rank))),
      );
      ranks.allMax(left);
      if (left[0] + left[1] === 0) return;
      if (left[2] > 0) this.handToAll(strays, onwards);
      else if (left[1] > 0) this.handToPeers(strays, onwards);
      going = [onwards];
    }
  }

  /** Leaves in the list those that have arrived. */
  private visitAll(block: Block, list: ParticleList, visit: Visit, onwards: ParticleList): void {
    const [{ heap }, { address }, { values, stride }] = [this.mesh, this.bunch, list];
    for (let end = list.count; end > 0; end -= bunchSize) {
      const first = Math.max(0, end - bunchSize);
      copyColumns(values, first, stride, heap.reals, address, bunchStride, end - first);
      const fateOf = visit(block, end - first);
      if (!fateOf) continue;
      copyColumns(heap.reals, address, bunchStride, values, first, stride, end - first);
      for (let k = end - 1; k >= first; k--) {
        const fate = fateOf(k - first);
        if (fate === 'going on') onwards.add(values, k, stride);
        if (fate !== 'arrived') list.remove(k);
      }
    }
  }

  private measure(block: Block | undefined): void {
    const { layout, heap, ranks } = this.mesh;
    this.measured = block;
    this.inner.fill(0);
    if (block?.owner !== ranks.rank) return;
    this.inner.set([-Infinity, Infinity, -Infinity, Infinity], 2);
    for (const axis of layout.axes) {
      const bounds = block.slot + layout.column(axis, columns.bound);
      const [lower, upper] = [heap.reals[bounds], heap.reals[bounds + layout.cells[axis]]];
      this.inner.set([lower + edgeMargin * (upper - lower), upper - edgeMargin * (upper - lower)], 2 * axis);
    }
  }

  /** A list for each of this rank's blocks that has particles, and for each other rank. Most stay in the list that they have. */
  private sorted(lists: readonly ParticleList[]): {
    byBlock: Map<Block, ParticleList>;
    strays: Map<number, ParticleList>;
  } {
    const { mesh } = this;
    const [byBlock, strays] = [new Map<Block, ParticleList>(), new Map<number, ParticleList>()];
    const homes = lists.map((list) => {
      const block = list.home && blockAt(mesh, list.home);
      const isSparse = list.stride > 64 + 8 * list.count;
      if (block?.owner !== mesh.ranks.rank || byBlock.has(block) || isSparse) return undefined;
      byBlock.set(block, list);
      return block;
    });
    const listOf = (block: Block): ParticleList => {
      const isOwn = block.owner === mesh.ranks.rank;
      const known = isOwn ? byBlock.get(block) : strays.get(block.owner);
      if (known) return known;
      const list = new ParticleList(isOwn ? this.middleOf(block) : undefined);
      if (isOwn) byBlock.set(block, list);
      else strays.set(block.owner, list);
      return list;
    };
    for (const [n, list] of lists.entries()) {
      const [{ values, stride }, home] = [list, homes[n]];
      for (let k = list.count - 1; k >= 0; k--) {
        const block = this.blockOf(values, column.position * stride + k, stride, home) as Block;
        if (block === home) continue;
        listOf(block).add(values, k, stride);
        if (home) list.remove(k);
      }
    }
    return { byBlock, strays };
  }

  private middleOf({ slot }: Block): Vector {
    const { layout, heap } = this.mesh;
    return layout.axes.map(
      (axis) => heap.reals[slot + layout.column(axis, columns.centre) + (layout.cells[axis] >> 1)],
    );
  }

  /** The ranks with blocks that touch this one's, and those beside it on the Morton curve, to which blocks move. */
  private peers(): number[] {
    const { ranks, remoteLinks } = this.mesh;
    const near = new Set([ranks.rank - 1, ranks.rank + 1, ...remoteLinks.map(({ link }) => link.source.owner)]);
    return [...near].filter((rank) => rank >= 0 && rank < ranks.size && rank !== ranks.rank);
  }

  private handToPeers(strays: ReadonlyMap<number, ParticleList>, into: ParticleList): void {
    const [{ ranks }, peers] = [this.mesh, this.peers()];
    const counts = peers.map((peer) => ({ peer, data: new Float64Array(1) }));
    ranks.exchange(
      peers.map((peer) => ({ peer, data: Float64Array.of(strays.get(peer)?.count ?? 0) })),
      counts,
    );
    const arrivals = counts
      .filter(({ data }) => data[0] > 0)
      .map(({ peer, data }) => ({ peer, data: new Float64Array(data[0] * width) }));
    ranks.exchange(
      [...strays].map(([peer, list]) => ({ peer, data: list.rows() })),
      arrivals,
    );
    for (const { data } of arrivals) into.addRows(data);
  }

  /** For a step that is longer than a block, or a mesh that has been shared out anew. */
  private handToAll(strays: ReadonlyMap<number, ParticleList>, into: ParticleList): void {
    const [{ ranks }, mine] = [this.mesh, new ParticleList()];
    for (const list of strays.values()) mine.addRows(list.rows());
    const all = ranks.allGather(mine.rows(), gatherOneEach(ranks, mine.count * width));
    for (let first = 0; first < all.length; first += width)
      if (this.blockOf(all, first + column.position, 1, undefined)?.owner === ranks.rank) into.add(all, first);
  }
}
