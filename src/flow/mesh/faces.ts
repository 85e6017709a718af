import type { CellMesh } from '../../formats/cell-mesh.ts';
import { cellCount, cellSlots, faceSlots, shapeOf } from '../../formats/cell-mesh.ts';
import { range } from '../../maths/vector.ts';
import { excerpt, InputError } from '../../parameters/errors.ts';
import type { Period } from './periods.ts';

/** The faces of a mesh, and the cells on their two sides. */

export interface Faces {
  /** `faceSlots` nodes for each face, in the order that turns its normal out of its first cell. */
  readonly nodes: Int32Array;
  /** Two for each face. In place of a second cell, boundary number b stands as −1 − b. */
  readonly cells: Int32Array;
  /** `cellSlots` for each cell; −1 where it has no more. */
  readonly ofCells: Int32Array;
  readonly periods: readonly Period[];
}

/** Numbers sets of nodes as they are first met. All have one length, to which −1 pads them. */
export class NodeSets {
  readonly nodes: number[] = [];
  private readonly newest: Int32Array;
  private readonly earlier: number[] = [];

  constructor(nodeCount: number) {
    this.newest = new Int32Array(nodeCount).fill(-1);
  }

  get count(): number {
    return this.earlier.length;
  }

  numberOf(set: readonly number[]): number {
    const size = set.length;
    let least = set[0];
    for (let k = 1; k < size; k++) if (set[k] >= 0 && set[k] < least) least = set[k];
    for (let known = this.newest[least]; known >= 0; known = this.earlier[known]) {
      let shared = 0;
      while (shared < size && set.includes(this.nodes[size * known + shared])) shared++;
      if (shared === size) return known;
    }
    for (let k = 0; k < size; k++) this.nodes.push(set[k]);
    this.newest[least] = this.earlier.push(this.newest[least]) - 1;
    return this.newest[least];
  }
}

const open = -(2 ** 30);

export function facesOf(mesh: CellMesh, file: string): Faces {
  const [{ dimensions }, slots, width] = [mesh, cellSlots(mesh), faceSlots(mesh)];
  const [sets, cells, ofCells] = [
    new NodeSets(mesh.nodes.length / 3),
    [] as number[],
    new Int32Array(mesh.cells.length).fill(-1),
  ];
  const refuse = (face: number, cause: string): never => {
    const node = sets.nodes[width * face];
    throw new InputError(
      `has a face at (${[...mesh.nodes.subarray(3 * node, 3 * node + dimensions)].map((x) => Number(x.toPrecision(5))).join(', ')}) ${cause}.`,
      { file },
    );
  };
  const corners = range(width);
  const addSides = (cell: number): void => {
    const { sides } = shapeOf(mesh, cell);
    for (let k = 0; k < sides.length; k++) {
      for (let n = 0; n < width; n++) corners[n] = n < sides[k].length ? mesh.cells[slots * cell + sides[k][n]] : -1;
      const face = sets.numberOf(corners);
      if (2 * face === cells.length) cells.push(cell, open);
      else if (cells[2 * face + 1] === open) cells[2 * face + 1] = cell;
      else refuse(face, 'that more than two cells share');
      ofCells[slots * cell + k] = face;
    }
  };
  for (let cell = 0, count = cellCount(mesh); cell < count; cell++) addSides(cell);
  for (const [boundary, { name, faces }] of mesh.boundaries.entries())
    for (let at = 0; at < faces.length; at += width) {
      const face = sets.numberOf([...faces.subarray(at, at + width)]);
      if (2 * face >= cells.length) refuse(face, `in the boundary ${excerpt(name)} that belongs to no cell`);
      if (cells[2 * face + 1] === open) cells[2 * face + 1] = -1 - boundary;
    }
  if (cells.includes(open))
    refuse(
      cells.indexOf(open) >> 1,
      'that lies on its edge but in no named boundary. In Gmsh, give each boundary a physical group',
    );
  return { nodes: new Int32Array(sets.nodes), cells: new Int32Array(cells), ofCells, periods: [] };
}

/** The cell beyond a face of `cell`; negative at a boundary. */
export const across = ({ cells }: Faces, face: number, cell: number): number =>
  cells[2 * face] === cell ? cells[2 * face + 1] : cells[2 * face];
