/** The edges of a mesh, and how the shapes of its cells stiffen them. Equation numbers are those of Ben Ameur & Lani (2021). */

import type { CellMesh } from '../../formats/cell-mesh.ts';
import { cellCount, cellSlots, cornersOf } from '../../formats/cell-mesh.ts';
import { runningQuantile } from '../../maths/percentile.ts';
import type { Vector } from '../../maths/vector.ts';
import { cross, dot, minus, norm, scaled } from '../../maths/vector.ts';
import { NodeSets, sidesOf } from '../mesh/faces.ts';
import type { FittingValues } from '../parameters.ts';

export type SpringKind = Exclude<FittingValues['springs'], 'none'>;

const tetrahedronEdges = [
  [0, 1],
  [0, 2],
  [0, 3],
  [1, 2],
  [1, 3],
  [2, 3],
];
const edgesOfCell = (mesh: CellMesh, cell: number): readonly (readonly number[])[] =>
  mesh.dimensions === 3 ? tetrahedronEdges : sidesOf(mesh, cell);

export interface Edges {
  /** Two nodes for each edge. */
  readonly ends: Int32Array;
  /** The edges of all cells, one cell after another. */
  readonly ofCells: Int32Array;
}

export function edgesOf(mesh: CellMesh): Edges {
  const [sets, ofCells] = [new NodeSets(mesh.nodes.length / 3), [] as number[]];
  for (let cell = 0; cell < cellCount(mesh); cell++)
    for (const edge of edgesOfCell(mesh, cell))
      ofCells.push(sets.numberOf(edge.map((corner) => mesh.cells[cellSlots * cell + corner])));
  return { ends: Int32Array.from(sets.nodes), ofCells: Int32Array.from(ofCells) };
}

/** 1/sin² of the angle between two directions. */
const overSineSquared = (a: Vector, b: Vector): number =>
  1 / Math.max(1 - dot(a, b) ** 2 / (dot(a, a) * dot(b, b)), 1e-12);

/** Eq. 21: by the angle that faces the edge qs, which in a tetrahedron is the dihedral angle at the opposite edge. */
function semiTorsional(q: Vector, s: Vector, others: readonly Vector[], dimensions: number): number {
  if (dimensions === 2)
    return others.reduce((total, apex) => total + overSineSquared(minus(q, apex), minus(s, apex)), 0) / others.length;
  const hinge = minus(others[1], others[0]);
  return overSineSquared(cross(hinge, minus(q, others[0])), cross(hinge, minus(s, others[0])));
}

/** Eq. 30, from the foot of s on the opposite face. Lengths count in that of the edge. */
function orthogonal(q: Vector, s: Vector, [p, r]: readonly Vector[]): number {
  const [normal, edge] = [cross(minus(p, q), minus(r, q)), minus(s, q)];
  const [length, height] = [norm(edge), Math.abs(dot(edge, scaled(1 / norm(normal), normal)))];
  const foot = Math.max(Math.sqrt(Math.max(length ** 2 - height ** 2, 0)), 0.1 * length);
  return 0.5 * (length + norm(minus(s, p)) + norm(minus(s, r))) * (1 / height + 1 / foot);
}

/** The factor on each edge's linear spring (Eqs. 26 and 29). */
export function shapeFactors(
  kind: SpringKind,
  mesh: CellMesh,
  nodes: Float64Array,
  { ends, ofCells }: Edges,
): Float64Array {
  const factors = new Float64Array(ends.length / 2).fill(1);
  for (let cell = 0, next = 0; cell < cellCount(mesh) && kind !== 'linear'; cell++) {
    const corners = cornersOf(mesh, nodes, cell);
    for (const [i, j] of edgesOfCell(mesh, cell)) {
      const [q, s, others] = [corners[i], corners[j], corners.filter((_, k) => k !== i && k !== j)];
      const extra = kind === 'ortho_semi_torsional' ? 0.5 * (orthogonal(q, s, others) + orthogonal(s, q, others)) : 0;
      factors[ofCells[next++]] += semiTorsional(q, s, others, mesh.dimensions) + extra;
    }
  }
  return factors;
}

/** The springs grow with the jumps of the monitor (Eq. 16), between two quantiles. Undefined where it has no jump. */
export function linearSprings(
  { ends }: Edges,
  monitor: Float64Array,
  { min_per, max_per, threshold }: FittingValues,
): Float64Array | undefined {
  const jumps = new Float64Array(ends.length / 2).map((_, edge) =>
    Math.abs(monitor[ends[2 * edge]] - monitor[ends[2 * edge + 1]]),
  );
  const least = (threshold * monitor.reduce((total, value) => total + Math.abs(value), 0)) / monitor.length;
  const counted = jumps.filter((jump) => jump > least);
  if (counted.length === 0) return undefined;
  const upper = runningQuantile(counted, max_per);
  // Springs that differ more than tenfold tangle a mesh.
  const lower = Math.min(upper, Math.max(runningQuantile(counted, min_per), 0.1 * upper));
  return jumps.map((jump) => Math.min(Math.max(jump, lower), upper) / upper);
}
