/** Which other blocks a block takes its ghost cells from. */

import { type IndexRange, type IndexRanges, transferKinds } from './index-ranges.ts';
import type { Slot } from './layout.ts';
import { faceBit, type Layout, sides } from './layout.ts';
import type { Direction, Tree, TreeNode } from './tree.ts';

/** A leaf's data on one rank. A leaf that moves to another rank becomes a new block. */
export class Block {
  readonly node: TreeNode;
  readonly owner: number;
  /** Its address on this rank: of a full slot on the owner, elsewhere of a remote block's; 0 if there is none. */
  slot: Slot = 0;
  /** Undefined until needed, and again when a neighbour changes. */
  links: Link[] | undefined;
  /** Those of them that have one end on this rank, and the other elsewhere. */
  remoteLinks: readonly RemoteLink[] = [];
  /** Among this rank's blocks; −1 for another's. */
  place = -1;
  /** A bit for each face that lies on a physical boundary, and for each whose neighbour is on another level. */
  boundaries = 0;
  jumps = 0;

  constructor(node: TreeNode, owner: number) {
    this.node = node;
    this.owner = owner;
  }
}

export interface Link {
  readonly source: Block;
  readonly indices: IndexRange;
}

/** A link that leads from one rank to another, with the block that it serves. */
export interface RemoteLink {
  readonly target: Block;
  readonly link: Link;
}

export class Linker {
  private readonly tree: Tree;
  private readonly layout: Layout;
  private readonly ranges: IndexRanges;
  /** For the current block, by direction. */
  private readonly around: (TreeNode | undefined)[] = Array(27).fill(undefined);

  constructor(tree: Tree, layout: Layout, ranges: IndexRanges) {
    this.tree = tree;
    this.layout = layout;
    this.ranges = ranges;
  }

  /** Works out a block's links, physical boundaries and level jumps. */
  link(block: Block, blockOf: (leaf: TreeNode) => Block): Link[] {
    const { tree, ranges, around } = this;
    const { node } = block;
    const staggered = this.layout.isStaggered;
    const links: Link[] = [];
    around[13] = node;
    for (const direction of tree.directions) around[direction.id] = tree.neighbour(node, direction);
    block.boundaries = 0;
    block.jumps = 0;

    for (const direction of tree.directions) {
      const { axis, step } = direction;
      const other = around[direction.id];
      const bit = axis === undefined ? 0 : faceBit(axis, step[axis] < 0 ? 0 : 1);
      if (other === undefined) {
        block.boundaries |= bit;
        continue;
      }
      const mirrored = tree.crossesPole(node, direction);
      // The face that the box shares with the block itself is the block's own.
      const shared = staggered && axis !== undefined ? faceBit(axis, step[axis] < 0 ? 1 : 0) : 0;
      if (other.children) {
        block.jumps |= bit;
        for (let child = 0; child < other.children.length; child++) {
          if (!tree.childTouches(node, direction, child)) continue;
          const indices = ranges.of(transferKinds.restrict, direction, child, mirrored, shared);
          links.push({ source: blockOf(other.children[child]), indices });
        }
      } else if (other.level === node.level) {
        links.push({
          source: blockOf(other),
          indices: ranges.of(transferKinds.copy, direction, 0, mirrored, shared),
        });
      } else {
        block.jumps |= bit;
        let halves = 0;
        for (const along of this.layout.axes) halves |= (tree.indexBeside(node, direction, along) & 1) << along;
        const kept = staggered ? this.fineFaces(direction, node.level) : 0;
        links.push({
          source: blockOf(other),
          indices: ranges.of(transferKinds.prolong, direction, halves, mirrored, kept),
        });
      }
    }
    block.links = links;
    return links;
  }

  /** The faces of a box of ghost cells that it shares with cells of the block's own level. */
  private fineFaces({ id, step }: Direction, level: number): number {
    let bits = 0;
    for (const axis of this.layout.axes) {
      for (const side of sides) {
        const move = 2 * side - 1;
        if (step[axis] !== move && this.around[id + move * 3 ** axis]?.level === level) bits |= faceBit(axis, side);
      }
    }
    return bits;
  }
}
