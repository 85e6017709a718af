import type { Vector } from '../maths/vector.ts';
import { range } from '../maths/vector.ts';
import { InputError } from '../parameters/errors.ts';
import type { Shape } from './cell-shapes.ts';
import { shapeWith } from './cell-shapes.ts';

/** An unstructured mesh as files hold it. */

export interface CellMesh {
  readonly dimensions: number;
  /** x, y and z of each node. */
  readonly nodes: Float64Array;
  /** The places in `cells` for each cell: 4 unless given, and 8 with pyramids, prisms or hexahedra. Spare places hold −1. */
  readonly slots?: 4 | 8;
  /** In Gmsh's order: anticlockwise, and in 3D with the other nodes above the first face. */
  readonly cells: Int32Array;
  /** Each face has `dimensions` places, or 4 where cells have 8. */
  readonly boundaries: readonly { readonly name: string; readonly faces: Int32Array }[];
}

export type NamedValues = Readonly<Record<string, Float64Array>>;

export interface MeshWithValues extends CellMesh {
  readonly time: number;
  readonly cellValues: NamedValues;
  readonly nodeValues: NamedValues;
}

export const cellSlots = ({ slots }: CellMesh): number => slots ?? 4;
export const faceSlots = ({ slots, dimensions }: CellMesh): number => (slots === 8 ? 4 : dimensions);
export const cellCount = (mesh: CellMesh): number => mesh.cells.length / cellSlots(mesh);

export function cornerCount(mesh: CellMesh, cell: number): number {
  const slots = cellSlots(mesh);
  let count = slots;
  while (mesh.cells[slots * cell + count - 1] < 0) count--;
  return count;
}

export const shapeOf = (mesh: CellMesh, cell: number): Shape => shapeWith(mesh.dimensions, cornerCount(mesh, cell));

export const nodesOf = (mesh: CellMesh, cell: number): Int32Array =>
  mesh.cells.subarray(cellSlots(mesh) * cell, cellSlots(mesh) * cell + cornerCount(mesh, cell));

/** The nodes of each face in a list such as a boundary's. */
export const listedFaces = (mesh: CellMesh, faces: Int32Array): number[][] =>
  range(faces.length / faceSlots(mesh)).map((face) =>
    [...faces.subarray(faceSlots(mesh) * face, faceSlots(mesh) * (face + 1))].filter((node) => node >= 0),
  );

/** Twice the signed area of a triangle in the plane. */
export function doubleArea(nodes: Float64Array, a: number, b: number, c: number): number {
  const x = nodes[3 * a];
  const y = nodes[3 * a + 1];
  return (nodes[3 * b] - x) * (nodes[3 * c + 1] - y) - (nodes[3 * b + 1] - y) * (nodes[3 * c] - x);
}

/** Six times the signed volume of a tetrahedron. */
export function sixfoldVolume(nodes: Float64Array, a: number, b: number, c: number, d: number): number {
  let size = 0;
  for (let k = 0; k < 3; k++) {
    const i = (k + 1) % 3;
    const j = (k + 2) % 3;
    size +=
      (nodes[3 * d + k] - nodes[3 * a + k]) *
      ((nodes[3 * b + i] - nodes[3 * a + i]) * (nodes[3 * c + j] - nodes[3 * a + j]) -
        (nodes[3 * b + j] - nodes[3 * a + j]) * (nodes[3 * c + i] - nodes[3 * a + i]));
  }
  return size;
}

/** Fills a solid with signed tetrahedra from its first corner. A quadrilateral side may be warped, so both ways to cut it count half. */
export function eachTetrahedron(
  mesh: CellMesh,
  nodes: Float64Array,
  cell: number,
  visit: (volume: number, a: number, b: number, c: number, d: number) => void,
): void {
  const { cells } = mesh;
  const first = cellSlots(mesh) * cell;
  for (const side of shapeOf(mesh, cell).sides)
    for (let turn = 0; turn < (side.length === 4 ? 4 : 1); turn++) {
      const a = cells[first];
      const b = cells[first + side[turn]];
      const c = cells[first + side[(turn + 1) % 4]];
      const d = cells[first + side[(turn + 2) % 4]];
      if (a !== b && a !== c && a !== d)
        visit(sixfoldVolume(nodes, a, b, c, d) / (side.length === 4 ? 12 : 6), a, b, c, d);
    }
}

/** The signed area or volume of a cell, with the nodes at `nodes`. */
export function cellSize(mesh: CellMesh, nodes: Float64Array, cell: number): number {
  if (mesh.dimensions === 3) {
    let size = 0;
    eachTetrahedron(mesh, nodes, cell, (volume) => {
      size += volume;
    });
    return size;
  }
  const { cells } = mesh;
  const first = cellSlots(mesh) * cell;
  const second = cells[first + 3] < 0 ? 0 : doubleArea(nodes, cells[first], cells[first + 2], cells[first + 3]);
  return 0.5 * (doubleArea(nodes, cells[first], cells[first + 1], cells[first + 2]) + second);
}

/** Leaves out each cell that is the same as the one before. */
function withoutRepeats(cells: Int32Array, slots: number): Int32Array {
  let end = 0;
  for (let at = 0; at < cells.length; at += slots) {
    let same = 0;
    while (end > 0 && same < slots && cells[at + same] === cells[end + same - slots]) same++;
    if (same === slots) continue;
    if (end < at) cells.copyWithin(end, at, at + slots);
    end += slots;
  }
  return cells.slice(0, end);
}

/** Those of one dimension. Element k has the `tags` from `starts[k]` up to the next start. */
interface Elements {
  readonly tags: number[];
  readonly starts: number[];
  readonly groups: number[];
  mostCorners: number;
}

/** What a reader finds, before the mesh's dimension is known. Nodes go by the file's own numbers. */
export class MeshDraft {
  private readonly file: string;
  private readonly places = new Map<number, number>();
  private readonly positions: number[] = [];
  private readonly elements: Elements[] = range(4).map(() => ({ tags: [], starts: [0], groups: [], mostCorners: 0 }));

  constructor(file: string) {
    this.file = file;
  }

  addNode(tag: number, x: number, y: number, z: number): void {
    if (this.places.has(tag)) this.refuse(`has two nodes with the number ${tag}`);
    if (!Number.isFinite(x + y + z)) this.refuse(`gives node ${tag} a position that is not finite`);
    this.places.set(tag, this.places.size);
    this.positions.push(x, y, z);
  }

  /** Its nodes may come later. */
  addElement(dimension: number, tags: readonly number[], group: number): void {
    const elements = this.elements[dimension];
    for (let k = 0; k < tags.length; k++) elements.tags.push(tags[k]);
    elements.starts.push(elements.tags.length);
    elements.groups.push(group);
    elements.mostCorners = Math.max(elements.mostCorners, tags.length);
  }

  /** Faces of group 0 belong to no boundary. An element of several groups comes once for each; as a cell it counts once. */
  finish(nameOf: (dimension: number, group: number) => string): CellMesh {
    const dimensions = this.elements[3].groups.length > 0 ? 3 : 2;
    const slots = this.elements[dimensions].mostCorners > 4 ? 8 : 4;
    const cells = withoutRepeats(this.nodesOf(this.elements[dimensions], slots), slots);
    if (cells.length === 0) this.refuse('has no cells. In Gmsh the interior needs a physical group too');
    const [width, groups] = [slots === 8 ? 4 : dimensions, new Map<string, number[]>()];
    const faces = this.nodesOf(this.elements[dimensions - 1], 4);
    for (const [face, group] of this.elements[dimensions - 1].groups.entries()) {
      if (group === 0) continue;
      const name = nameOf(dimensions - 1, group);
      if (!groups.has(name)) groups.set(name, []);
      groups.get(name)?.push(...faces.subarray(4 * face, 4 * face + width));
    }
    const boundaries = [...groups].map(([name, nodes]) => ({ name, faces: Int32Array.from(nodes) }));
    const nodes = new Float64Array(this.positions);
    const mesh: CellMesh = { dimensions, nodes, cells, boundaries, ...(slots === 8 && { slots }) };
    const height = nodes[3 * cells[0] + 2];
    if (dimensions === 2 && cells.some((node) => node >= 0 && Math.abs(nodes[3 * node + 2] - height) > 1e-9))
      this.refuse('has no solid cells, and its cells do not lie in a plane of constant z');
    this.orient(mesh);
    return mesh;
  }

  /** With `slots` places for each element. */
  private nodesOf({ tags, starts, groups }: Elements, slots: number): Int32Array {
    const nodes = new Int32Array(slots * groups.length).fill(-1);
    for (let element = 0; element < groups.length; element++)
      for (let at = starts[element]; at < starts[element + 1]; at++)
        nodes[slots * element + at - starts[element]] =
          this.places.get(tags[at]) ?? this.refuse(`has an element with node ${tags[at]}, but no such node`);
    return nodes;
  }

  private orient(mesh: CellMesh): void {
    for (let cell = 0, count = cellCount(mesh); cell < count; cell++) {
      const size = cellSize(mesh, mesh.nodes, cell);
      if (!(Math.abs(size) > 0 && Math.abs(size) < Infinity)) this.refuse(`gives its cell ${cell + 1} no size`);
      if (size > 0) continue;
      const corners = nodesOf(mesh, cell);
      corners.set(shapeOf(mesh, cell).mirrored.map((k) => corners[k]));
    }
  }

  refuse(cause: string): never {
    throw new InputError(`${cause}.`, { file: this.file });
  }
}

export function cornersOf(mesh: CellMesh, nodes: Float64Array, cell: number): Vector[] {
  return range(cornerCount(mesh, cell)).map((k) => {
    const at = 3 * mesh.cells[cellSlots(mesh) * cell + k];
    return [nodes[at], nodes[at + 1], nodes[at + 2]];
  });
}
