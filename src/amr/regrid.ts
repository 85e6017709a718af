/** Carries out splits and merges, and moves blocks between ranks when their loads drift apart. */
import { firstWhere } from '../maths/search.ts';
import type { GhostExchange } from './ghost-exchange.ts';
import { transferKinds } from './index-ranges.ts';
import { faceBit } from './layout.ts';
import { Block, type Link, type RemoteLink } from './links.ts';
import { BlockList, fairStretches, type Mesh, ownerIn, type Stretches } from './mesh.ts';
import type { Changes } from './nesting.ts';
import { directionOf, type TreeNode } from './tree.ts';

const inPlace = directionOf([0, 0, 0]);

/** Blocks move only once the busiest rank has this much more than its share. */
const toleratedImbalance = 1.02;

export class Regridder {
  private readonly mesh: Mesh;
  private readonly ghostCells: GhostExchange;
  private readonly newBlocks: BlockList;

  constructor(mesh: Mesh, ghostCells: GhostExchange) {
    this.mesh = mesh;
    this.ghostCells = ghostCells;
    this.newBlocks = new BlockList(mesh.heap);
  }

  /**
   * The state in `register` must have all its ghost cells; afterwards those of the mesh's relinked blocks are missing.
   * Returns this rank's new children of split blocks.
   */
  apply(changes: Changes, register: number): Block[] {
    const { mesh } = this;
    const { tree, known } = mesh;
    const inherited = this.inheritedStretches(changes);
    const sources = new Map(changes.merges.map((parent) => [parent, this.sourcesOfParent(parent)]));
    const parents = changes.splits.map(mesh.blockOf);
    // A parent's finer neighbours have to be looked up while the tree is as it was.
    if (mesh.layout.isStaggered) for (const parent of parents) mesh.linksOf(parent);
    const leaving = [...parents, ...[...sources.values()].flat().map(({ source }) => source)];
    for (const { node } of leaving) known.delete(node.id);

    for (const parent of changes.merges) tree.merge(parent);
    const children = new Set<TreeNode>();
    for (const parent of parents) {
      for (const [number, child] of tree.split(parent.node).entries()) {
        sources.set(child, this.sourcesOfChild(parent, child, number));
        children.add(child);
      }
    }
    tree.renumber();
    mesh.divide(this.balanced(inherited));
    for (const source of mesh.stretches === inherited ? [] : this.moved(inherited, sources)) {
      sources.set(source.node, [{ source, indices: mesh.ranges.of(transferKinds.copy, inPlace, 0, false, 0) }]);
      known.delete(source.node.id);
      leaving.push(source);
    }

    const fresh = [...sources.keys()].sort((a, b) => a.order - b.order);
    this.transfer(new Map(fresh.map((leaf) => [mesh.blockOf(leaf), sources.get(leaf) as Link[]])), register);
    for (const block of leaving) mesh.slots.release(block);
    for (const leaf of fresh) this.unlinkAround(leaf);
    mesh.adopt();
    return this.newBlocks.blocks.filter((block) => children.has(block.node));
  }

  /** The stretches if children stayed with their parent's rank, and a merged parent with its first child's. */
  private inheritedStretches({ splits, merges }: Changes): Stretches {
    const siblings = 2 ** this.mesh.layout.axes.length;
    const firsts = merges.map((parent) => (parent.children as TreeNode[])[0].order);
    return this.mesh.stretches.map((start) => {
      const gained = firstWhere(splits.length, (k) => splits[k].order >= start);
      const merged = firstWhere(firsts.length, (k) => firsts[k] >= start);
      const beyond = merged > 0 ? Math.max(0, firsts[merged - 1] + siblings - start) : 0;
      return start + (siblings - 1) * (gained - merged) + beyond;
    });
  }

  private balanced(inherited: Stretches): Stretches {
    const { mesh } = this;
    const { leafCount } = mesh.tree;
    // A rank that has blocks keeps them until the mesh has shrunk well below the size that called for it.
    const size = Math.max(mesh.sharersOf(leafCount), Math.min(mesh.busyRanks, mesh.sharersOf(1.25 * leafCount)));
    const busiest = inherited.reduce((most, end, k) => Math.max(most, end - (inherited[k - 1] ?? 0)), 0);
    if (size >= mesh.busyRanks && busiest <= Math.ceil((toleratedImbalance * leafCount) / size)) return inherited;
    return fairStretches(leafCount, size, mesh.ranks.size);
  }

  /** The blocks, as they were, that have changed only their rank: those that this rank knows, and those that it gets. */
  private moved(inherited: Stretches, fresh: ReadonlyMap<TreeNode, unknown>): Block[] {
    const { tree, known, stretches, ranks } = this.mesh;
    const met = tree
      .leavesBetween(stretches[ranks.rank], stretches[ranks.rank + 1])
      .filter((leaf) => !known.has(leaf.id) && !fresh.has(leaf))
      .map((leaf) => new Block(leaf, ownerIn(inherited, leaf.order)));
    return [...known.values(), ...met].filter(({ owner, node }) => owner !== ownerIn(stretches, node.order));
  }

  private sourcesOfParent({ children = [] }: TreeNode): Link[] {
    const { blockOf, ranges } = this.mesh;
    return children.map((child, number) => ({
      source: blockOf(child),
      indices: ranges.of(transferKinds.restrict, inPlace, number, false, 0),
    }));
  }

  /** A child comes from its parent, but takes the field on its faces from neighbours that were already as fine. */
  private sourcesOfChild(parent: Block, child: TreeNode, number: number): Link[] {
    const { ranges, layout } = this.mesh;
    const faces: Link[] = [];
    let kept = 0;
    for (const { source, indices } of layout.isStaggered ? (parent.links ?? []) : []) {
      const { axis, step } = indices.direction;
      if (axis === undefined || indices.kind !== transferKinds.restrict || indices.mirrored) continue;
      const side = step[axis] < 0 ? 0 : 1;
      const inLine = layout.axes.every((other) => other === axis || source.node.index[other] === child.index[other]);
      if (!inLine || ((number >> axis) & 1) !== side) continue;
      faces.push({ source, indices: ranges.of(transferKinds.face, indices.direction, 0, false, 0) });
      kept |= faceBit(axis, side);
    }
    return [{ source: parent, indices: ranges.of(transferKinds.prolong, inPlace, number, false, kept) }, ...faces];
  }

  private transfer(transfersIn: ReadonlyMap<Block, readonly Link[]>, register: number): void {
    const { slots, ranks } = this.mesh;
    const remoteLinks: RemoteLink[] = [];
    const borrowed: Block[] = [];
    const own: Block[] = [];
    for (const [newBlock, links] of transfersIn) {
      const isMine = newBlock.owner === ranks.rank;
      for (const link of links) {
        if (isMine !== (link.source.owner === ranks.rank)) remoteLinks.push({ target: newBlock, link });
        if (!isMine || link.source.slot !== 0) continue;
        slots.provide(link.source);
        borrowed.push(link.source);
      }
      if (!isMine) continue;
      slots.provide(newBlock);
      slots.record(newBlock, links);
      own.push(newBlock);
    }
    this.ghostCells.fillNewBlocks(this.newBlocks.set(own), remoteLinks, register);
    for (const block of borrowed) slots.release(block);
  }

  /** Every leaf that touches a new block has to find its links again. */
  private unlinkAround(node: TreeNode): void {
    const { tree, known } = this.mesh;
    const unlink = ({ id }: TreeNode): void => {
      const block = known.get(id);
      if (block) block.links = undefined;
    };
    for (const direction of tree.directions) {
      const other = tree.neighbour(node, direction);
      const children = other?.children;
      if (other && !children) unlink(other);
      for (let child = 0; children && child < children.length; child++)
        if (tree.childTouches(node, direction, child)) unlink(children[child]);
    }
  }
}
