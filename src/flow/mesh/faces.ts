import type { CellMesh } from '../../formats/cell-mesh.ts';
import { cellCount, cellSlots, cornerCount } from '../../formats/cell-mesh.ts';
import { excerpt, InputError } from '../../parameters/errors.ts';

/** The faces of a mesh, and the cells on their two sides. */

export interface Faces {
  /** `dimensions` nodes for each face, in the order that turns its normal out of its first cell. */
  readonly nodes: Int32Array;
  /** Two for each face. In place of a second cell, boundary number b stands as −1 − b. */
  readonly cells: Int32Array;
  /** `cellSlots` for each cell; −1 where it has no more. */
  readonly ofCells: Int32Array;
}

const triangleSides = [
  [0, 1],
  [1, 2],
  [2, 0],
];
const quadrilateralSides = [
  [0, 1],
  [1, 2],
  [2, 3],
  [3, 0],
];
const tetrahedronSides = [
  [0, 2, 1],
  [0, 1, 3],
  [1, 2, 3],
  [0, 3, 2],
];

/** Each side as places among the cell's corners. */
export const sidesOf = (mesh: CellMesh, cell: number): readonly (readonly number[])[] =>
  mesh.dimensions === 3 ? tetrahedronSides : cornerCount(mesh, cell) === 3 ? triangleSides : quadrilateralSides;

/** Numbers sets of nodes as they are first met. */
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
    const [least, size] = [Math.min(...set), set.length];
    for (let known = this.newest[least]; known >= 0; known = this.earlier[known]) {
      let shared = 0;
      while (shared < size && set.includes(this.nodes[size * known + shared])) shared++;
      if (shared === size) return known;
    }
    this.nodes.push(...set);
    this.newest[least] = this.earlier.push(this.newest[least]) - 1;
    return this.newest[least];
  }
}

const open = -(2 ** 30);

export function facesOf(mesh: CellMesh, file: string): Faces {
  const { dimensions } = mesh;
  const [sets, cells, ofCells] = [
    new NodeSets(mesh.nodes.length / 3),
    [] as number[],
    new Int32Array(mesh.cells.length).fill(-1),
  ];
  const refuse = (face: number, cause: string): never => {
    const node = sets.nodes[dimensions * face];
    throw new InputError(
      `has a face at (${[...mesh.nodes.subarray(3 * node, 3 * node + dimensions)].map((x) => Number(x.toPrecision(5))).join(', ')}) ${cause}.`,
      { file },
    );
  };
  for (let cell = 0; cell < cellCount(mesh); cell++)
    for (const [k, side] of sidesOf(mesh, cell).entries()) {
      const face = sets.numberOf(side.map((corner) => mesh.cells[cellSlots * cell + corner]));
      if (2 * face === cells.length) cells.push(cell, open);
      else if (cells[2 * face + 1] === open) cells[2 * face + 1] = cell;
      else refuse(face, 'that more than two cells share');
      ofCells[cellSlots * cell + k] = face;
    }
  for (const [boundary, { name, faces }] of mesh.boundaries.entries())
    for (let at = 0; at < faces.length; at += dimensions) {
      const face = sets.numberOf([...faces.subarray(at, at + dimensions)]);
      if (2 * face >= cells.length) refuse(face, `in the boundary ${excerpt(name)} that belongs to no cell`);
      if (cells[2 * face + 1] === open) cells[2 * face + 1] = -1 - boundary;
    }
  if (cells.includes(open))
    refuse(
      cells.indexOf(open) >> 1,
      'that lies on its edge but in no named boundary. In Gmsh, give each boundary a physical group',
    );
  return { nodes: Int32Array.from(sets.nodes), cells: Int32Array.from(cells), ofCells };
}

/** The cell beyond a face of `cell`; negative at a boundary. */
export const across = ({ cells }: Faces, face: number, cell: number): number =>
  cells[2 * face] === cell ? cells[2 * face + 1] : cells[2 * face];
