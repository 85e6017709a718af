import type { CellMesh } from '../../formats/cell-mesh.ts';
import {
  cellCount,
  cellSize,
  cellSlots,
  doubleArea,
  eachTetrahedron,
  faceSlots,
  shapeOf,
} from '../../formats/cell-mesh.ts';
import type { Shape } from '../../formats/cell-shapes.ts';
import type { Vector } from '../../maths/vector.ts';

/** Centres, areas and volumes. In an axisymmetric mesh they are those of one radian. */

/** The centroid, and then the size in the mesh's own plane or space. */
export function measureCell(mesh: CellMesh, nodes: Float64Array, cell: number, into: Float64Array): void {
  const { cells } = mesh;
  const first = cellSlots(mesh) * cell;
  const size = cellSize(mesh, nodes, cell);
  into.fill(0);
  into[3] = size;
  if (mesh.dimensions === 3) {
    eachTetrahedron(mesh, nodes, cell, (volume, a, b, c, d) => {
      for (let k = 0; k < 3; k++)
        into[k] += (0.25 * volume * (nodes[3 * a + k] + nodes[3 * b + k] + nodes[3 * c + k] + nodes[3 * d + k])) / size;
    });
    return;
  }
  // A quadrilateral is two triangles that share its first and third corners.
  const share =
    cells[first + 3] < 0 ? 1 : (0.5 * doubleArea(nodes, cells[first], cells[first + 1], cells[first + 2])) / size;
  for (let axis = 0; axis < 3; axis++) {
    const fourth = share === 1 ? 0 : (1 - share) * nodes[3 * cells[first + 3] + axis];
    into[axis] =
      (nodes[3 * cells[first] + axis] +
        share * nodes[3 * cells[first + 1] + axis] +
        nodes[3 * cells[first + 2] + axis] +
        fourth) /
      3;
  }
}

function measureSimplex(a: number, b: number, c: number, nodes: Float64Array, into: Float64Array): void {
  for (let k = 0; k < 3; k++) {
    const i = (k + 1) % 3;
    const j = (k + 2) % 3;
    into[k] =
      c < 0 ? (nodes[3 * a + k] + nodes[3 * b + k]) / 2 : (nodes[3 * a + k] + nodes[3 * b + k] + nodes[3 * c + k]) / 3;
    if (c >= 0)
      into[3 + k] =
        0.5 *
        ((nodes[3 * b + i] - nodes[3 * a + i]) * (nodes[3 * c + j] - nodes[3 * a + j]) -
          (nodes[3 * b + j] - nodes[3 * a + j]) * (nodes[3 * c + i] - nodes[3 * a + i]));
  }
  if (c >= 0) return;
  into[3] = nodes[3 * b + 1] - nodes[3 * a + 1];
  into[4] = nodes[3 * a] - nodes[3 * b];
  into[5] = 0;
}

const isQuadrilateral = (mesh: CellMesh, corners: Int32Array, first: number): boolean =>
  faceSlots(mesh) === 4 && corners[first + 3] >= 0;
const piece = new Float64Array(6);

/** The centre, and then the normal times the size, of one face of a list. */
export function measureFace(
  mesh: CellMesh,
  corners: Int32Array,
  face: number,
  nodes: Float64Array,
  into: Float64Array,
): void {
  const first = faceSlots(mesh) * face;
  if (!isQuadrilateral(mesh, corners, first)) {
    measureSimplex(corners[first], corners[first + 1], mesh.dimensions === 3 ? corners[first + 2] : -1, nodes, into);
    return;
  }
  // Both ways to cut a quadrilateral count half, as in a cell's volume.
  let total = 0;
  into.fill(0);
  for (let turn = 0; turn < 4; turn++) {
    const at = (step: number): number => corners[first + ((turn + step) % 4)];
    measureSimplex(at(0), at(1), at(2), nodes, piece);
    const size = Math.sqrt(piece[3] ** 2 + piece[4] ** 2 + piece[5] ** 2);
    total += size;
    for (let k = 0; k < 6; k++) into[k] += (k < 3 ? size : 0.5) * piece[k];
  }
  for (let k = 0; k < 3; k++) into[k] /= total;
}

const sideCorners = new Int32Array(4);

/** The same for one side of a cell. */
export function measureSide(
  mesh: CellMesh,
  cell: number,
  side: readonly number[],
  nodes: Float64Array,
  into: Float64Array,
): void {
  for (let k = 0; k < 4; k++) sideCorners[k] = k < side.length ? mesh.cells[cellSlots(mesh) * cell + side[k]] : -1;
  measureFace(mesh, sideCorners, 0, nodes, into);
}

/** The volume that a face sweeps, along its normal, while the nodes go straight through three evenly spaced positions. Simpson's rule is exact for it. */
export function sweptVolume(
  mesh: CellMesh,
  isAxisymmetric: boolean,
  corners: Int32Array,
  face: number,
  path: readonly Float64Array[],
): number {
  const [{ dimensions }, [from, , to], first] = [mesh, path, faceSlots(mesh) * face];
  const isCut = isQuadrilateral(mesh, corners, first);
  let swept = 0;
  for (let turn = 0; turn < (isCut ? 4 : 1); turn++)
    for (let moment = 0; moment < 3; moment++) {
      const corner = (step: number): number => (step < dimensions ? corners[first + ((turn + step) % 4)] : -1);
      measureSimplex(corner(0), corner(1), corner(2), path[moment], piece);
      for (let k = 0; k < dimensions; k++) {
        const at = 3 * corner(k);
        const radius = isAxisymmetric ? (path[moment][at + 1] + 2 * piece[1]) / 3 : 1;
        for (let axis = 0; axis < dimensions; axis++)
          swept += (moment === 1 ? 4 : 1) * radius * (to[at + axis] - from[at + axis]) * piece[3 + axis];
      }
    }
  return swept / ((isCut ? 12 : 6) * dimensions);
}

/** The cell that holds a point, or −1. */
export function cellHolding(mesh: CellMesh, point: Vector): number {
  const work = new Float64Array(6);
  const isInside = (cell: number): boolean =>
    shapeOf(mesh, cell).sides.every((side) => {
      measureSide(mesh, cell, side, mesh.nodes, work);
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

/** Whether any cell has one of these shapes. */
export function hasShape(mesh: CellMesh, ...wanted: Shape[]): boolean {
  for (let cell = cellCount(mesh) - 1; cell >= 0; cell--) if (wanted.includes(shapeOf(mesh, cell))) return true;
  return false;
}
