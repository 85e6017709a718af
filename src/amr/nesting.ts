/** From the leaves' refinement flags to the splits and merges that keep neighbours within one level of each other. */
import type { Tree, TreeNode } from './tree.ts';

export const refinementFlags = { coarsen: -1, stay: 0, refine: 1 } as const;

export interface Changes {
  /** Leaves to split, and parents whose children merge. Both are in Morton order. */
  readonly splits: readonly TreeNode[];
  readonly merges: readonly TreeNode[];
}

/** A leaf flagged to refine takes along its neighbours across the `buffered` axes. */
function addBuffers(tree: Tree, refining: Set<TreeNode>, buffered: readonly boolean[]): void {
  const across = tree.directions.filter(({ step }) => step.every((move, axis) => move === 0 || buffered[axis]));
  if (across.length === 0) return;
  for (const leaf of [...refining]) {
    for (const direction of across) {
      const other = tree.neighbour(leaf, direction);
      if (other && !other.children) refining.add(other);
    }
  }
}

function canMerge(tree: Tree, parent: TreeNode, refining: Set<TreeNode>, merging: Set<TreeNode>): boolean {
  for (const direction of tree.directions) {
    const children = tree.neighbour(parent, direction)?.children;
    if (children === undefined) continue;
    for (let number = 0; number < children.length; number++) {
      const child = children[number];
      const staysFiner = child.children ? !merging.has(child) : refining.has(child);
      if (staysFiner && tree.childTouches(parent, direction, number)) return false;
    }
  }
  return true;
}

/** The leaves flagged to refine, and the parents whose children are all flagged to coarsen. */
function candidates(tree: Tree, flags: ArrayLike<number>): { refining: Set<TreeNode>; families: TreeNode[] } {
  const { levels, axes } = tree.domain;
  const refining = new Set<TreeNode>();
  const families: TreeNode[] = [];
  tree.scan((id, level, i, j, k) => {
    const first = tree.firstChild(id);
    if (first < 0) {
      if (flags[id] === refinementFlags.refine && level < levels) refining.add(tree.find(level, i, j, k));
      return;
    }
    for (let child = first; child < first + (1 << axes.length); child++)
      if (flags[child] !== refinementFlags.coarsen || tree.firstChild(child) >= 0) return;
    families.push(tree.find(level, i, j, k));
  });
  return { refining, families };
}

/** Each leaf's flag by its `id`. */
export function flagsBy(tree: Tree, flagOf: (leaf: TreeNode) => number): Int8Array {
  const flags = new Int8Array(tree.capacity);
  for (const leaf of tree.leaves) flags[leaf.id] = flagOf(leaf);
  return flags;
}

/** `flags` has an entry for each leaf's `id`. */
export function plannedChanges(tree: Tree, flags: ArrayLike<number>, buffered: readonly boolean[]): Changes {
  const { refining, families } = candidates(tree, flags);
  addBuffers(tree, refining, buffered);
  // A set's iterator also visits what is added on the way, so this runs down through all levels.
  for (const leaf of refining) {
    for (const direction of tree.directions) {
      const other = tree.neighbour(leaf, direction);
      if (other && other.level < leaf.level) refining.add(other);
    }
  }

  const merging = new Set<TreeNode>();
  for (const parent of families.toSorted((a, b) => b.level - a.level)) {
    const wanted = !parent.children?.some((child) => refining.has(child));
    if (wanted && canMerge(tree, parent, refining, merging)) merging.add(parent);
  }
  return {
    splits: [...refining].sort((a, b) => a.order - b.order),
    merges: families.filter((parent) => merging.has(parent)),
  };
}
