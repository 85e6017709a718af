import type { Vector } from '../maths/vector.ts';
import { range } from '../maths/vector.ts';
import { InputError } from '../parameters/errors.ts';

/** An unstructured mesh as files hold it: triangles and quadrilaterals, or tetrahedra. */

/** Places for a cell's nodes. A triangle's last one holds −1. */
export const cellSlots = 4;

export interface CellMesh {
  readonly dimensions: number;
  /** x, y and z of each node. */
  readonly nodes: Float64Array;
  /** Anticlockwise; a tetrahedron's fourth node lies above its first three. */
  readonly cells: Int32Array;
  /** Each face has `dimensions` nodes. */
  readonly boundaries: readonly { readonly name: string; readonly faces: Int32Array }[];
}

export type NamedValues = Readonly<Record<string, Float64Array>>;

export interface MeshWithValues extends CellMesh {
  readonly time: number;
  readonly cellValues: NamedValues;
  readonly nodeValues: NamedValues;
}

export const cellCount = ({ cells }: CellMesh): number => cells.length / cellSlots;
export const cornerCount = ({ cells }: CellMesh, cell: number): number => (cells[cellSlots * cell + 3] < 0 ? 3 : 4);

/** Twice the signed area of a triangle in the plane. */
export function doubleArea(nodes: Float64Array, a: number, b: number, c: number): number {
  const [x, y] = [nodes[3 * a], nodes[3 * a + 1]];
  return (nodes[3 * b] - x) * (nodes[3 * c + 1] - y) - (nodes[3 * b + 1] - y) * (nodes[3 * c] - x);
}

/** The signed area or volume of a cell, with the nodes at `nodes`. */
export function cellSize({ dimensions, cells }: CellMesh, nodes: Float64Array, cell: number): number {
  const first = cellSlots * cell;
  const a = cells[first];
  const b = cells[first + 1];
  const c = cells[first + 2];
  const d = cells[first + 3];
  if (dimensions === 2) return 0.5 * (doubleArea(nodes, a, b, c) + (d < 0 ? 0 : doubleArea(nodes, a, c, d)));
  const along = (node: number, axis: number): number => nodes[3 * node + (axis % 3)] - nodes[3 * a + (axis % 3)];
  let size = 0;
  for (let k = 0; k < 3; k++)
    size += along(d, k) * (along(b, k + 1) * along(c, k + 2) - along(b, k + 2) * along(c, k + 1));
  return size / 6;
}

/** What a reader finds, before the mesh's dimension is known. Nodes go by the file's own numbers. */
export class MeshDraft {
  private readonly file: string;
  private readonly places = new Map<number, number>();
  private readonly positions: number[] = [];
  /** For each dimension: four nodes and a group for each element. */
  private readonly elements: number[][] = [[], [], [], []];

  constructor(file: string) {
    this.file = file;
  }

  addNode(tag: number, x: number, y: number, z: number): void {
    if (this.places.has(tag)) this.refuse(`has two nodes with the number ${tag}`);
    if (!Number.isFinite(x + y + z)) this.refuse(`gives node ${tag} a position that is not finite`);
    this.places.set(tag, this.places.size);
    this.positions.push(x, y, z);
  }

  addElement(dimension: number, tags: readonly number[], group: number): void {
    for (let k = 0; k < cellSlots; k++)
      this.elements[dimension].push(
        k < tags.length
          ? (this.places.get(tags[k]) ?? this.refuse(`has an element with node ${tags[k]}, but no such node`))
          : -1,
      );
    this.elements[dimension].push(group);
  }

  /** Faces of group 0 belong to no boundary. An element of several groups comes once for each; as a cell it counts once. */
  finish(nameOf: (dimension: number, group: number) => string): CellMesh {
    const dimensions = this.elements[3].length > 0 ? 3 : 2;
    const [listed, stride] = [this.elements[dimensions], cellSlots + 1];
    const isNew = (at: number): boolean =>
      at === 0 || range(cellSlots).some((k) => listed[at + k] !== listed[at + k - stride]);
    const cells = Int32Array.from(listed.filter((_, k) => k % stride < cellSlots && isNew(k - (k % stride))));
    if (cells.length === 0)
      this.refuse('has no triangles, quadrilaterals or tetrahedra. In Gmsh the interior needs a physical group too');
    const [faces, groups] = [this.elements[dimensions - 1], new Map<string, number[]>()];
    for (let at = 0; at < faces.length; at += cellSlots + 1) {
      if (faces[at + cellSlots] === 0) continue;
      const name = nameOf(dimensions - 1, faces[at + cellSlots]);
      if (!groups.has(name)) groups.set(name, []);
      groups.get(name)?.push(...faces.slice(at, at + dimensions));
    }
    const boundaries = [...groups].map(([name, nodes]) => ({ name, faces: Int32Array.from(nodes) }));
    const mesh = { dimensions, nodes: Float64Array.from(this.positions), cells, boundaries };
    if (
      dimensions === 2 &&
      cells.some((node) => node >= 0 && Math.abs(mesh.nodes[3 * node + 2] - mesh.nodes[3 * cells[0] + 2]) > 1e-9)
    )
      this.refuse('has no tetrahedra, and its cells do not lie in a plane of constant z');
    for (let cell = 0; cell < cellCount(mesh); cell++) {
      const size = cellSize(mesh, mesh.nodes, cell);
      if (!(Math.abs(size) > 0 && Math.abs(size) < Infinity)) this.refuse(`gives its cell ${cell + 1} no size`);
      if (size < 0) cells.subarray(cellSlots * cell, cellSlots * cell + 3).reverse();
    }
    return mesh;
  }

  refuse(cause: string): never {
    throw new InputError(`${cause}.`, { file: this.file });
  }
}

export function cornersOf(mesh: CellMesh, nodes: Float64Array, cell: number): Vector[] {
  return range(cornerCount(mesh, cell)).map((k) => {
    const at = 3 * mesh.cells[cellSlots * cell + k];
    return [nodes[at], nodes[at + 1], nodes[at + 2]];
  });
}
