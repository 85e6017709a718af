'use kernel';
import { eachGroup, eachItem, laneNumber, load, loadInt, loop, store, vectorLanes } from '../kernel/language.ts';
/** Loops over the cells of a block, a vector of neighbours along the first axis at a time. */
import { inBatches } from '../kernel/records.ts';
import { isParallel } from '../kernel/trace.ts';
import { wholeQuotient } from '../kernel/values.ts';
import { minus, plus, productOf, range, type Vector } from '../maths/vector.ts';
import { type BlockTable, type Box, type Layout, type Slot, withRange } from './layout.ts';

/** The cells that one pass of a loop works on. */
export class Site {
  readonly layout: Layout;
  /** Of the first lane. */
  readonly index: Vector;
  /** The offset from cell (0, 0) of the same plane. */
  readonly inPlane: number;
  readonly lanes: number;
  /** False in the lanes that lie past the end of the box. */
  readonly active: boolean;

  constructor(layout: Layout, index: Vector, lanes = 1, active = true, inPlane?: number) {
    this.layout = layout;
    this.index = index;
    this.lanes = lanes;
    this.active = active;
    this.inPlane = inPlane ?? index[0] + index[1] * layout.strides[1];
  }

  get offset(): number {
    return this.inPlane + this.index[2] * this.layout.strides[2];
  }

  /** Each lane's own index along an axis. */
  indexAlong(axis: number): number {
    return axis === 0 ? this.index[0] + laneNumber(this.lanes) : this.index[axis];
  }

  shifted(axis: number, steps: number): Site {
    const { layout, index, inPlane } = this;
    const moved = axis < 2 ? inPlane + steps * layout.strides[axis] : inPlane;
    return new Site(layout, index.with(axis, index[axis] + steps), this.lanes, this.active, moved);
  }

  /** `array` is the address of cell (0, 0, 0). */
  load(array: number): number {
    return load(array + this.offset, this.lanes);
  }

  /** From `count` arrays that follow one another. */
  loadAll(first: number, count: number): Vector {
    const start = first + this.offset;
    return range(count).map((k) => load(start + k * this.layout.arraySize, this.lanes));
  }

  store(array: number, value: number): void {
    store(array + this.offset, this.active ? value : this.load(array), this.lanes);
  }

  storeAll(first: number, values: Vector): void {
    for (const [k, value] of values.entries()) this.store(first + k * this.layout.arraySize, value);
  }
}

/** How far a sweep has come through a plane: the lanes before this pass, of so many in all. */
export interface Progress {
  readonly done: number;
  readonly all: number;
}

export type Visit = (site: Site, progress: Progress) => void;

/** Some of a box's rows, which may be known only when the kernel runs. */
export type Rows = readonly [from: number, to: number];

const rowLength = ({ lo, hi }: Box, lanes: number): number => lanes * Math.ceil((hi[0] - lo[0]) / lanes);

function progressAt(box: Box, lanes: number, i: number, j: number): Progress {
  const [{ lo, hi }, row] = [box, rowLength(box, lanes)];
  return { done: (j - lo[1]) * row + (i - lo[0]), all: (hi[1] - lo[1]) * row };
}

function byRows(
  box: Box,
  [from, to]: Rows = [box.lo[1], box.hi[1]],
  lanes: number,
  visit: (i: number, j: number, progress: Progress) => void,
): void {
  loop(from, to, 1, (j) => loop(box.lo[0], box.hi[0], lanes, (i) => visit(i, j, progressAt(box, lanes, i, j))));
}

/** On a device: a work-item for each index, with neighbours along the first axis next to each other. */
function eachIndex(counts: Vector, visit: (index: Vector) => void): void {
  eachItem(productOf(counts), (item) => {
    const row = wholeQuotient(item, counts[0]);
    const k = counts[2] === 1 ? 0 : wholeQuotient(row, counts[1]);
    visit([counts[0] === 1 ? 0 : item - row * counts[0], counts[1] === 1 ? 0 : row - k * counts[1], k]);
  });
}

/** A hook that is not compiled is called for a whole plane of up to so many cells at once, and else row by row. */
const largestBatch = 1024;

/** Plane `k` of a box of fixed size. */
export function sweepPlane(layout: Layout, box: Box, k: number, visit: Visit, rows?: Rows): void {
  if (isParallel()) {
    sweep(layout, withRange(box, 2, 0, 1), (site, progress) => visit(site.shifted(2, k), progress));
    return;
  }
  const width = box.hi[0] - box.lo[0];
  const lanes = width <= 2 ? Math.min(width, vectorLanes()) : vectorLanes();
  const visitAt = (i: number, j: number, progress: Progress): void =>
    visit(new Site(layout, [i, j, k], lanes, width % lanes === 0 || i + laneNumber(lanes) < box.hi[0]), progress);
  const [row, height] = [rowLength(box, lanes), box.hi[1] - box.lo[1]];
  if (rows || row * height > largestBatch) {
    const [from, to] = rows ?? [box.lo[1], box.hi[1]];
    loop(from, to, 1, (j) =>
      inBatches(row, (pass) =>
        loop(box.lo[0], box.hi[0], lanes, (i) =>
          pass([i], i - box.lo[0], () => visitAt(i, j, progressAt(box, lanes, i, j))),
        ),
      ),
    );
  } else
    inBatches(row * height, (pass) =>
      byRows(box, rows, lanes, (i, j, progress) => pass([i, j], progress.done, () => visitAt(i, j, progress))),
    );
}

export function sweep(layout: Layout, box: Box, visit: Visit): void {
  if (isParallel())
    eachIndex(minus(box.hi, box.lo), (index) => visit(new Site(layout, plus(box.lo, index)), { done: 0, all: 1 }));
  else loop(box.lo[2], box.hi[2], 1, (k) => sweepPlane(layout, box, k, visit));
}

/**
 * Like `sweepPlane`, but runs on from row to row where that takes fewer vectors. It is for work that needs no
 * position, and whose results may spill into the cells around the box.
 */
export function sweepLoosely(layout: Layout, { lo, hi }: Box, k: number, visit: Visit, rows?: Rows): void {
  const lanes = vectorLanes();
  const [start, end] = [layout.offsetOf([lo[0], lo[1], 0]), layout.offsetOf([hi[0], hi[1] - 1, 0])];
  // Where all planes are aligned alike, an earlier start keeps the vectors from straddling cache lines.
  const first = layout.strides[2] % lanes === 0 ? lanes * Math.floor(start / lanes) : start;
  if (Math.ceil((end - first) / lanes) > Math.ceil((hi[0] - lo[0]) / lanes) * (hi[1] - lo[1])) {
    byRows({ lo, hi }, rows, lanes, (i, j, progress) => visit(new Site(layout, [i, j, k], lanes), progress));
    return;
  }
  const [from, to] = rows
    ? [lo[0] + rows[0] * layout.strides[1], hi[0] + (rows[1] - 1) * layout.strides[1]]
    : [first, end];
  loop(from, to, lanes, (inPlane) =>
    visit(new Site(layout, [NaN, NaN, k], lanes, true, inPlane), { done: inPlane - first, all: end - first }),
  );
}

/** All planes of a box in that way. */
export function sweepAllLoosely(layout: Layout, box: Box, visit: Visit): void {
  if (isParallel()) sweep(layout, box, visit);
  else loop(box.lo[2], box.hi[2], 1, (k) => sweepLoosely(layout, box, k, visit));
}

/** Every place in a block's arrays, in whole vectors. It is for work that needs neither a position nor a neighbour. */
export function sweepArrays(layout: Layout, visit: (site: Site) => void): void {
  const lanes = vectorLanes();
  eachItem(layout.arraySize / lanes, (k) =>
    visit(new Site(layout, [NaN, NaN, 0], lanes, true, k * lanes - layout.origin)),
  );
}

/** Copies so many doubles, which are a whole number of vectors. */
export function copyDoubles(from: number, to: number, doubles: number): void {
  const lanes = vectorLanes();
  eachItem(doubles / lanes, (k) => store(to + k * lanes, load(from + k * lanes, lanes), lanes));
}

/** Counts from 0 along the resolved axes, to limits that are known only when the kernel runs. */
export function countTo(layout: Layout, counts: Vector, step: number, visit: (index: Vector) => void): void {
  const limit = (axis: number): number => (axis < layout.axes.length ? counts[axis] : 1);
  if (isParallel()) eachIndex(range(3).map(limit), visit);
  else loop(0, limit(2), 1, (k) => loop(0, limit(1), 1, (j) => loop(0, limit(0), step, (i) => visit([i, j, k]))));
}

export function eachBlock(table: BlockTable, visit: (slot: Slot, number: number) => void): void {
  eachGroup(loadInt(table, 0), (number) => visit(loadInt(table, 1 + number), number));
}

export const hasBit = (bits: number, bit: number): boolean => (bits & bit) !== 0;

/** All ways to choose 0 or 1 along each of `axes`, the first fastest. */
export function corners(axes: readonly number[]): Vector[] {
  return range(2 ** axes.length).map((bits) =>
    range(3).map((axis) => (axes.includes(axis) ? (bits >> axes.indexOf(axis)) & 1 : 0)),
  );
}
