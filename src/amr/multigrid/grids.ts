'use kernel';

/** The grids of the multigrid hierarchy. Each covers the whole refined mesh, with fewer cells in every block than the last. */

import { productOf, range, sum, type Vector } from '../../maths/vector.ts';
import { type Domain, levelWidth } from '../domain.ts';
import { type FieldShape, Layout } from '../layout.ts';

/** What a solve starts from, and its result, with one layer of ghost cells across the blocks' faces. */
export const potentialField: FieldShape = { name: 'multigrid potential', components: 1 };
const workName = (isVariable: boolean): string => `multigrid work${isVariable ? ' with coefficients' : ''}`;

/** Each array is named by its cell (0, 0, 0), within a slot. */
export interface Grid {
  /** Of the grid's own arrays within a block. */
  readonly layout: Layout;
  /** A V-cycle finds the correction that removes the residual. */
  readonly residual: number;
  readonly correction: number;
  readonly spare: number;
  /** D at the centres and on the lower faces across each axis, and the capacity c. Without them, both are 1. */
  readonly coefficients?: { readonly centres: number; readonly faces: Vector; readonly capacities: number };
  /** Where D differs between the axes: where each is posed. The `centres` then hold the largest. */
  readonly posed?: Vector;
}

export interface Hierarchy {
  /** The finest first. It is the mesh itself, on which lie the other arrays too. */
  readonly grids: readonly Grid[];
  readonly potential: number;
  readonly source: number;
  readonly direction: number;
}

/**
 * The cells across a block on each coarser grid. Only the axes with the narrowest cells coarsen, since smoothing works
 * only along those. A level jump needs even counts, so the first grid with a count of one is the last.
 */
function coarserCounts(domain: Domain, counts: Vector = domain.axes.map(({ blockCells }) => blockCells)): Vector[] {
  if (counts.includes(1)) return [];
  const widths = domain.axes.map((axis, a) => (levelWidth(axis, 1) * axis.blockCells) / counts[a]);
  const halved = (count: number): number => (count === 2 ? 1 : 2 * Math.ceil(count / 4));
  const next = counts.map((count, a) => (widths[a] < Math.SQRT2 * Math.min(...widths) ? halved(count) : count));
  return [next, ...coarserCounts(domain, next)];
}

const coarserLayouts = (domain: Domain): Layout[] =>
  coarserCounts(domain).map(
    (counts) =>
      new Layout(
        { ...domain, levels: 1, axes: domain.axes.map((axis, a) => ({ ...axis, blockCells: counts[a] })) },
        { state: potentialField, auxiliaryFields: [], ghosts: 1, reductions: 0 },
      ),
  );

const arraysPerGrid = ({ axes }: Domain, isVariable: boolean): number => (isVariable ? 5 + axes.length : 3);

/** What a user of the solver has to declare. All users in a run share these. `isVariable` says that D and c need not be 1. */
export function multigridFields(domain: Domain, isVariable = false): FieldShape[] {
  const coarser = sum(coarserLayouts(domain).map(({ arraySize }) => arraySize));
  const leastArray = productOf(domain.axes.map(({ blockCells }) => blockCells + 4));
  const components = 2 + Math.ceil(arraysPerGrid(domain, isVariable) * (1 + coarser / leastArray));
  return [potentialField, { name: workName(isVariable), components }];
}

export function hierarchyOf(mesh: Layout, isVariable: boolean, isAnisotropic = false): Hierarchy {
  const work = mesh.storageOf({ name: workName(isVariable) });
  let next = work.array(2) - mesh.origin;
  const grids = [mesh, ...coarserLayouts(mesh.domain)].map((layout): Grid => {
    const arrays = range(arraysPerGrid(mesh.domain, isVariable)).map(
      (k) => next + k * layout.arraySize + layout.origin,
    );
    const [residual, correction, spare, centres, capacities, ...faces] = arrays;
    next += arrays.length * layout.arraySize;
    return {
      layout,
      residual,
      correction,
      spare,
      coefficients: isVariable ? { centres, faces, capacities } : undefined,
      // These are free until the faces have their coefficients.
      posed: isAnisotropic ? [residual, correction, spare].slice(0, mesh.axes.length) : undefined,
    };
  });
  return { grids, potential: mesh.storageOf(potentialField).array(0), source: work.array(0), direction: work.array(1) };
}

/**
 * Beyond a physical boundary, a ghost cell is the last cell times a sign. This is the sign that puts the zero of a straight
 * line at the same place, for cells that are `ratio` times as wide.
 */
export const coarserSign = (sign: number, ratio: number): number =>
  (1 + sign - ratio * (1 - sign)) / (1 + sign + ratio * (1 - sign));
