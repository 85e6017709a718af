'use kernel';

/** One link as a kernel sees it: two blocks, and the map between their cells. */

import { loadInt } from '../kernel/language.ts';
import type { Side } from '../maths/metric.ts';
import { range, type Vector } from '../maths/vector.ts';
import type { MeshField, Place } from './field.ts';
import { rangeRow } from './index-ranges.ts';
import type { Register, Slot } from './layout.ts';
import { faceBit, type Layout } from './layout.ts';
import { CellMetric } from './metric.ts';
import { hasBit, Site } from './sweeps.ts';

interface End {
  /** Cell (0, 0, 0) of the first array. */
  readonly arrays: number;
  faces(axis: number): number;
  metric(site: Site): CellMetric;
  place(site: Site): Place;
}

type SlotAndRegister = readonly [Slot, Register];

/** Three entries of an index range; 0 along an axis that the run lacks. */
export const rangeVector = (layout: Layout, indices: number, column: number): Vector =>
  range(3).map((axis) => (layout.axes.includes(axis) ? loadInt(indices, column + axis) : 0));

export class Transfer {
  readonly layout: Layout;
  readonly field: MeshField;
  readonly counts: Vector;
  readonly target: End;
  readonly source: End;
  /** The axis along which the two blocks count in opposite senses. */
  readonly reversedAxis: number | undefined;
  private readonly indices: number;

  constructor(
    layout: Layout,
    field: MeshField,
    indices: number,
    mirrored: boolean,
    target: SlotAndRegister,
    source: SlotAndRegister,
  ) {
    const end = ([slot, register]: SlotAndRegister): End => ({
      arrays: slot + register + layout.storageOf(field).array(0),
      faces: (axis) => slot + register + layout.storageOf(field).faceArray(axis),
      metric: (site) => new CellMetric(slot, site),
      place: (site) => ({ slot, site }),
    });
    this.layout = layout;
    this.field = field;
    this.indices = indices;
    this.counts = rangeVector(layout, indices, rangeRow.counts);
    this.target = end(target);
    this.source = end(source);
    this.reversedAxis = mirrored ? layout.domain.pole?.axis : undefined;
  }

  get fillsGhosts(): boolean {
    return rangeVector(this.layout, this.indices, rangeRow.step).reduce((any, step) => any || step !== 0, false);
  }

  /** Whether the target keeps its own normal field on a face of the box. */
  keeps(axis: number, side: Side): boolean {
    return hasBit(loadInt(this.indices, rangeRow.kept), faceBit(axis, side));
  }

  /** The same for a face of one coarse cell. */
  keepsAt(cell: Vector, axis: number, side: Side): boolean {
    return this.keeps(axis, side) && cell[axis] === side * (this.counts[axis] - 1);
  }

  /** Two cells share a face, and only one may write it: the cell above it, if the box has one. */
  ownsFace(cell: Vector, axis: number, side: Side): boolean {
    return side === 0 || cell[axis] === this.counts[axis] - 1;
  }

  coarseSite(counted: Vector, lanes = 1): Site {
    const first = rangeVector(this.layout, this.indices, rangeRow.coarse);
    const index = first.map((start, axis) => start + counted[axis]);
    return new Site(this.layout, index, lanes);
  }

  fineSite(counted: Vector, lanes = 1): Site {
    const first = rangeVector(this.layout, this.indices, rangeRow.fine);
    const index = first.map((start, axis) => start + (axis === this.reversedAxis ? -1 : 1) * counted[axis]);
    return new Site(this.layout, index, lanes);
  }

  /** The fine cell whose stored face is the one below `counted` along `axis`, as the coarse block counts. */
  fineFace(counted: Vector, axis: number, lanes = 1): Site {
    return this.fineSite(counted, lanes).shifted(axis, axis === this.reversedAxis ? 1 : 0);
  }

  signed(values: Vector): Vector {
    return this.reversedAxis === undefined ? values : values.map((value, k) => (this.field.poleSigns[k] ?? 1) * value);
  }

  faceSign(axis: number): number {
    const { poleSigns, solenoidal } = this.field;
    return this.reversedAxis === undefined || !solenoidal ? 1 : poleSigns[solenoidal.components[axis]];
  }
}

/** The fine counts of a coarse cell's child, or of a fine face within it. */
export const childOf = (cell: Vector, corner: Vector): Vector => cell.map((index, axis) => 2 * index + corner[axis]);
