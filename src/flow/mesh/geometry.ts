import type { CellMesh } from '../../formats/cell-mesh.ts';
import { cellCount, cellSize, cellSlots, doubleArea } from '../../formats/cell-mesh.ts';
import type { Vector } from '../../maths/vector.ts';
import { sidesOf } from './faces.ts';

/** Centres, areas and volumes. In an axisymmetric mesh they are those of one radian. */

/** The centroid, and then the size in the mesh's own plane or space. */
export function measureCell(mesh: CellMesh, nodes: Float64Array, cell: number, into: Float64Array): void {
  const [first, size] = [cellSlots * cell, cellSize(mesh, nodes, cell)];
  const { cells } = mesh;
  // A quadrilateral is two triangles that share its first and third corners.
  const isQuadrilateral = mesh.dimensions === 2 && cells[first + 3] >= 0;
  const share = isQuadrilateral
    ? (0.5 * doubleArea(nodes, cells[first], cells[first + 1], cells[first + 2])) / size
    : 1;
  const last = mesh.dimensions === 3 ? 1 : 1 - share;
  for (let axis = 0; axis < 3; axis++) {
    const fourth = last === 0 ? 0 : last * nodes[3 * cells[first + 3] + axis];
    into[axis] =
      (nodes[3 * cells[first] + axis] +
        share * nodes[3 * cells[first + 1] + axis] +
        nodes[3 * cells[first + 2] + axis] +
        fourth) /
      (mesh.dimensions + 1);
  }
  into[3] = size;
}

/** The centre, and then the normal times the size. `corners` holds the face's nodes from `first` on. */
export function measureFace(
  dimensions: number,
  corners: Int32Array,
  first: number,
  nodes: Float64Array,
  into: Float64Array,
): void {
  const a = 3 * corners[first];
  const b = 3 * corners[first + 1];
  const c = dimensions === 3 ? 3 * corners[first + 2] : 0;
  for (let k = 0; k < 3; k++) {
    const i = (k + 1) % 3;
    const j = (k + 2) % 3;
    into[k] = (nodes[a + k] + nodes[b + k] + (dimensions === 3 ? nodes[c + k] : 0)) / dimensions;
    into[3 + k] =
      0.5 *
      ((nodes[b + i] - nodes[a + i]) * (nodes[c + j] - nodes[a + j]) -
        (nodes[b + j] - nodes[a + j]) * (nodes[c + i] - nodes[a + i]));
  }
  if (dimensions === 3) return;
  into[3] = nodes[b + 1] - nodes[a + 1];
  into[4] = nodes[a] - nodes[b];
  into[5] = 0;
}

/** The volume that a face sweeps, along its normal, while the nodes go straight through three evenly spaced positions. Simpson's rule is exact for it. */
export function sweptVolume(
  dimensions: number,
  isAxisymmetric: boolean,
  corners: Int32Array,
  first: number,
  path: readonly Float64Array[],
  work: Float64Array,
): number {
  const [from, , to] = path;
  let swept = 0;
  for (let moment = 0; moment < 3; moment++) {
    measureFace(dimensions, corners, first, path[moment], work);
    for (let k = 0; k < dimensions; k++) {
      const at = 3 * corners[first + k];
      const radius = isAxisymmetric ? (path[moment][at + 1] + 2 * work[1]) / 3 : 1;
      for (let axis = 0; axis < dimensions; axis++)
        swept += (moment === 1 ? 4 : 1) * radius * (to[at + axis] - from[at + axis]) * work[3 + axis];
    }
  }
  return swept / (6 * dimensions);
}

/** The cell that holds a point, or −1. */
export function cellHolding(mesh: CellMesh, point: Vector): number {
  const [work, corners] = [new Float64Array(6), new Int32Array(3)];
  const isInside = (cell: number): boolean =>
    sidesOf(mesh, cell).every((side) => {
      for (const [k, corner] of side.entries()) corners[k] = mesh.cells[cellSlots * cell + corner];
      measureFace(mesh.dimensions, corners, 0, mesh.nodes, work);
      let [beyond, scale] = [0, 0];
      for (let axis = 0; axis < mesh.dimensions; axis++) {
        beyond += (point[axis] - work[axis]) * work[3 + axis];
        scale += Math.abs(work[axis] * work[3 + axis]);
      }
      return beyond <= 1e-12 * scale;
    });
  for (let cell = 0; cell < cellCount(mesh); cell++) if (isInside(cell)) return cell;
  return -1;
}
