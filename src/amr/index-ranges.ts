/** The boxes of cells that pass from one block to another. There are few kinds, so each is stored once. */
import type { Heap } from '../kernel/heap.ts';
import { range, type Vector } from '../maths/vector.ts';
import { type Box, faceBit, type Layout } from './layout.ts';
import type { Direction } from './tree.ts';

/** `face` copies only the field on the face that two blocks share. */
export const transferKinds = { copy: 0, restrict: 1, prolong: 2, face: 3 } as const;

/** Which kernel serves an index range. Copies come in three widths of vector. */
export const routes = { single: 0, restrict: 1, prolong: 2, pair: 3, wide: 4, mirrored: 8 } as const;

/**
 * The whole numbers of a stored index range. Kernels count through `counts` cells from `coarse`, in the coarser block (for a
 * copy, the target), and from `fine` in the other; there they count backwards along an axis that a pole mirrors.
 * `kept` has a bit for each face of the box whose normal field the target already has.
 */
export const rangeRow = { route: 0, kept: 1, counts: 2, coarse: 5, fine: 8, step: 11, length: 14 } as const;

export interface IndexRange {
  readonly address: number;
  readonly kind: number;
  readonly direction: Direction;
  readonly mirrored: boolean;
  /** Links run in four groups: copies and restrictions across faces, then diagonally; then prolongations likewise. */
  readonly group: number;
  /** The source's cells that the transfer reads. */
  readonly reads: Box;
}

export class IndexRanges {
  private readonly known = new Map<number, IndexRange>();
  private readonly layout: Layout;
  private readonly heap: Heap;
  private readonly lanes: number;

  constructor(layout: Layout, heap: Heap, lanes: number) {
    this.layout = layout;
    this.heap = heap;
    this.lanes = lanes;
  }

  /**
   * What a block takes from `direction`. `halves` has a bit per axis: the finer source's place among its siblings, or
   * the place in the coarser source that a neighbour of the block's own level would have.
   */
  of(kind: number, direction: Direction, halves: number, mirrored: boolean, kept: number): IndexRange {
    const key = kind + 4 * (Number(mirrored) + 2 * (halves + 8 * (kept + 64 * direction.id)));
    let indices = this.known.get(key);
    if (indices === undefined) {
      indices = this.create(kind, direction, halves, mirrored, kept);
      this.known.set(key, indices);
    }
    return indices;
  }

  private create(kind: number, direction: Direction, halves: number, mirrored: boolean, kept: number): IndexRange {
    const { layout } = this;
    const poleAxis = mirrored ? layout.domain.pole?.axis : undefined;
    const spans = range(3).map((axis) =>
      layout.axes.includes(axis)
        ? this.span(kind, axis, direction.step[axis], (halves >> axis) & 1, axis === poleAxis)
        : { count: 1, coarse: 0, fine: 0, from: 0, to: 1 },
    );
    const column = (key: keyof (typeof spans)[0]): Vector => spans.map((span) => span[key]);

    let keptInCoarse = kept;
    if (poleAxis !== undefined && kind === transferKinds.prolong) {
      const both = faceBit(poleAxis, 0) | faceBit(poleAxis, 1);
      if ((kept & both) !== 0 && (kept & both) !== both) keptInCoarse ^= both;
    }
    const width = spans[0].count;
    const copyRoute =
      mirrored || width % 2 === 1 || this.lanes === 1
        ? routes.single
        : width % this.lanes === 0
          ? routes.wide
          : routes.pair;
    const resamples = kind === transferKinds.restrict || kind === transferKinds.prolong;
    const route = (resamples ? kind : copyRoute) + (mirrored ? routes.mirrored : 0);
    const address = this.heap.allocate(rangeRow.length / 2);
    const row = [route, keptInCoarse, ...column('count'), ...column('coarse'), ...column('fine'), ...direction.step];
    this.heap.host.ints.set(row, 2 * address);
    this.heap.changed(address, rangeRow.length / 2);
    const isDiagonal = direction.axis === undefined && direction.id !== 13;
    const group = (kind === transferKinds.prolong ? 2 : 0) + Number(isDiagonal);
    return { address, kind, direction, mirrored, group, reads: { lo: column('from'), hi: column('to') } };
  }

  private span(kind: number, axis: number, step: number, half: number, mirrored: boolean) {
    const { cells, ghosts, padding, isStaggered } = this.layout;
    const n = cells[axis];
    const depth = kind === transferKinds.face ? 0 : kind === transferKinds.prolong ? padding[axis] : ghosts[axis];
    const inner = kind === transferKinds.restrict ? n / 2 : n;
    const length = step === 0 ? inner : depth;
    const first = step < 0 ? -depth : step > 0 ? n : half * (n - inner);
    const last = first + length - 1;
    // A target cell's index in a neighbour of the same level.
    const beside = (index: number): number => (mirrored ? n - 1 - (index - step * n) : index - step * n);
    const lowest = beside(mirrored ? last : first);
    const upperFaces = Number(isStaggered);

    if (kind === transferKinds.prolong) {
      const [coarse, count] = [(lowest + half * n) / 2, length / 2];
      return { count, coarse, fine: mirrored ? last : first, from: coarse - 1, to: coarse + count + 1 + upperFaces };
    }
    const [from, size] = kind === transferKinds.restrict ? [2 * lowest - half * n, 2 * length] : [lowest, length];
    return {
      count: length,
      coarse: first,
      fine: mirrored ? from + size - 1 : from,
      from,
      to: from + size + upperFaces,
    };
  }
}
