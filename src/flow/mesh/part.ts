import type { CellMesh } from '../../formats/cell-mesh.ts';
import { cellCount, cellSize, cellSlots, shapeOf } from '../../formats/cell-mesh.ts';
import type { Shape } from '../../formats/cell-shapes.ts';
import { shapes } from '../../formats/cell-shapes.ts';
import { padded } from '../../kernel/columns.ts';
import type { Vector } from '../../maths/vector.ts';
import { range } from '../../maths/vector.ts';
import type { Ranks } from '../../ranks/ranks.ts';
import { startsOf } from '../../ranks/ranks.ts';
import type { BoundaryKind } from '../parameters.ts';
import type { Faces } from './faces.ts';
import { across } from './faces.ts';
import { measureCell, measureFace } from './geometry.ts';

/** One rank's share of a mesh. Its cells are numbered: its own, those of others that it reads, and one ghost for each boundary face. */

export interface Part {
  /** The mesh's numbers of its own cells, and of the others'. */
  readonly own: Int32Array;
  readonly halo: Int32Array;
  /** Where the halo and the ghosts begin, and a spare cell after them for padding to point at. */
  readonly firstHalo: number;
  readonly firstGhost: number;
  readonly spare: number;
  /** The mesh's numbers of its faces, those on boundaries first, and the two cells of each by its own numbers. */
  readonly faces: Int32Array;
  readonly sides: Int32Array;
  readonly boundaryFaces: number;
  /** For each own cell, its faces and the cells that its gradient is fitted to. Short lists repeat an entry, or the cell. */
  readonly cellFaces: readonly Int32Array[];
  readonly stencils: readonly Int32Array[];
  readonly neighbours: readonly {
    readonly peer: number;
    readonly sends: Int32Array;
    readonly first: number;
    readonly count: number;
  }[];
}

/** Each cell's rank, by halving along the longest extent again and again. */
function ownersOf(centres: Float64Array, ranks: number): Int32Array {
  const owners = new Int32Array(centres.length / 3);
  const split = (cells: Int32Array, first: number, count: number): void => {
    if (count === 1) {
      for (const cell of cells) owners[cell] = first;
      return;
    }
    const extents = range(3).map((axis) => {
      const sorted = Float64Array.from(cells, (cell) => centres[3 * cell + axis]).sort();
      return sorted[Math.floor(0.75 * cells.length)] - sorted[Math.floor(0.25 * cells.length)];
    });
    const [axis, half] = [extents.indexOf(Math.max(...extents)), count >> 1];
    const cut = Math.round((cells.length * half) / count);
    cells.sort((a, b) => centres[3 * a + axis] - centres[3 * b + axis] || a - b);
    split(cells.subarray(0, cut), first, half);
    split(cells.subarray(cut), first + half, count - half);
  };
  if (ranks > 1)
    split(
      owners.map((_, cell) => cell),
      0,
      ranks,
    );
  return owners;
}

/** The cells across each cell's faces, in the places of `Faces.ofCells`; negative where there is none. */
interface Adjacency {
  readonly slots: number;
  readonly cells: Int32Array;
}

function adjacencyOf(all: Faces, slots: number): Adjacency {
  const cells = all.ofCells.slice();
  for (let at = 0; at < cells.length; at++)
    if (cells[at] >= 0) cells[at] = across(all, cells[at], Math.floor(at / slots));
  return { slots, cells };
}

/** A rank's cells, front by front from the one furthest upstream (Cuthill & McKee 1969), which suits both the cache and the ILU factors. */
function inFronts(owners: Int32Array, rank: number, { slots, cells }: Adjacency, downstream: Float64Array): Int32Array {
  const order = new Int32Array(owners.length);
  const waiting = owners.slice();
  let count = 0;
  const spreadFrom = (seed: number): void => {
    if (waiting[seed] !== rank) return;
    waiting[seed] = -1;
    order[count] = seed;
    for (let next = count++; next < count; next++)
      for (let at = slots * order[next]; at < slots * (order[next] + 1); at++) {
        if (cells[at] < 0 || waiting[cells[at]] !== rank) continue;
        waiting[cells[at]] = -1;
        order[count++] = cells[at];
      }
  };
  let first = owners.indexOf(rank);
  for (let cell = first; cell < owners.length; cell++)
    if (owners[cell] === rank && downstream[cell] < downstream[first]) first = cell;
  spreadFrom(first);
  // Only a part that lies in several pieces has cells left.
  const rest: number[] = [];
  for (let cell = waiting.indexOf(rank); cell >= 0; cell = waiting.indexOf(rank, cell + 1)) rest.push(cell);
  for (const seed of rest.sort((a, b) => downstream[a] - downstream[b])) spreadFrom(seed);
  return order.slice(0, count);
}

/** The cells that a cell's gradient is fitted to. */
function stencilOf(cell: number, { slots, cells }: Adjacency, isWide: Uint8Array): number[] {
  const found: number[] = [];
  for (let at = slots * cell; at < slots * (cell + 1); at++) if (cells[at] >= 0) found.push(cells[at]);
  for (let k = 0, nearest = isWide[cell] ? found.length : 0; k < nearest; k++)
    for (let at = slots * found[k]; at < slots * (found[k] + 1); at++) {
      const far = cells[at];
      if (far >= 0 && isWide[far] && far !== cell && !found.includes(far)) found.push(far);
    }
  return found;
}

/** The faces of some cells in the order that they are met, those on boundaries first. */
function facesAround(own: Int32Array, all: Faces, slots: number): { faces: Int32Array; boundaryFaces: number } {
  const isMet = new Uint8Array(all.cells.length / 2);
  const outer: number[] = [];
  const inner: number[] = [];
  for (let k = 0; k < own.length; k++)
    for (let at = slots * own[k]; at < slots * (own[k] + 1); at++) {
      const face = all.ofCells[at];
      if (face < 0 || isMet[face]) continue;
      isMet[face] = 1;
      (all.cells[2 * face + 1] < 0 ? outer : inner).push(face);
    }
  return { faces: new Int32Array(outer.concat(inner)), boundaryFaces: outer.length };
}

/** Notes in `places` where each entry of a list stands, counted from `first`. */
function notePlaces(places: Int32Array, list: Int32Array, first = 0): void {
  for (let k = 0; k < list.length; k++) places[list[k]] = first + k;
}

/**
 * The shapes whose own neighbours are too few for a stable gradient, so that theirs join in. Triangles and prisms that form
 * a boundary layer do without: further cells would mistake the bend of its profile for a slope along the wall.
 */
function shapesWithWideStencils(mesh: CellMesh, all: Faces, kinds: readonly BoundaryKind[]): Shape[] {
  const work = new Float64Array(6);
  const isOnWall = (face: number): boolean =>
    all.cells[2 * face + 1] < 0 && kinds[-1 - all.cells[2 * face + 1]] === 'no_slip';
  const onWalls = kinds.includes('no_slip') ? range(all.cells.length / 2).filter(isOnWall) : [];
  const isThin = (face: number): boolean => {
    measureFace(mesh, all.nodes, face, mesh.nodes, work);
    const power = mesh.dimensions / (mesh.dimensions - 1);
    return cellSize(mesh, mesh.nodes, all.cells[2 * face]) < 0.2 * Math.hypot(...work.subarray(3)) ** power;
  };
  const isLayered = (shape: Shape): boolean => {
    const faces = onWalls.filter((face) => shapeOf(mesh, all.cells[2 * face]) === shape);
    return 2 * faces.filter(isThin).length > faces.length;
  };
  return [shapes.tetrahedron, shapes.pyramid, ...[shapes.triangle, shapes.prism].filter((shape) => !isLayered(shape))];
}

export function partOf(
  mesh: CellMesh,
  all: Faces,
  { rank, size }: Ranks,
  stream: Vector,
  kinds: readonly BoundaryKind[],
): Part {
  const [count, slots, wide] = [cellCount(mesh), cellSlots(mesh), shapesWithWideStencils(mesh, all, kinds)];
  const [centres, downstream, work] = [3 * count, count, 4].map((length) => new Float64Array(length));
  const [isWide, adjacency] = [new Uint8Array(count), adjacencyOf(all, slots)];
  isWide.forEach((_, cell) => {
    measureCell(mesh, mesh.nodes, cell, work);
    for (let axis = 0; axis < 3; axis++) {
      centres[3 * cell + axis] = work[axis];
      downstream[cell] += stream[axis] * work[axis];
    }
    isWide[cell] = wide.includes(shapeOf(mesh, cell)) ? 1 : 0;
  });

  const owners = ownersOf(centres, size);
  const own = inFronts(owners, rank, adjacency, downstream);
  const [sent, read] = [range(size).map(() => new Set<number>()), range(size).map(() => new Set<number>())];
  for (const cell of size > 1 ? own : [])
    for (const other of stencilOf(cell, adjacency, isWide).filter((near) => owners[near] !== rank)) {
      sent[owners[other]].add(cell);
      read[owners[other]].add(other);
    }
  const halo = Int32Array.from(read.flatMap((cells) => [...Int32Array.from(cells).sort()]));
  const [firstHalo, local] = [padded(own.length), new Int32Array(count)];
  notePlaces(local, own);
  notePlaces(local, halo, firstHalo);
  const starts = startsOf(read.map((cells) => cells.size));
  const neighbours = range(size)
    .filter((peer) => read[peer].size > 0)
    .map((peer) => ({
      peer,
      sends: Int32Array.from(sent[peer])
        .sort()
        .map((cell) => local[cell]),
      first: firstHalo + starts[peer],
      count: read[peer].size,
    }));

  const [{ faces, boundaryFaces }, places] = [facesAround(own, all, slots), new Int32Array(all.cells.length / 2)];
  notePlaces(places, faces);
  const firstGhost = padded(firstHalo + halo.length);
  const spare = firstGhost + padded(boundaryFaces);
  const sides = new Int32Array(2 * padded(faces.length)).fill(spare);
  faces.forEach((face, k) => {
    sides[2 * k] = local[all.cells[2 * face]];
    sides[2 * k + 1] = k < boundaryFaces ? firstGhost + k : local[all.cells[2 * face + 1]];
  });
  const [cellFaces, stencils]: Int32Array[][] = [[], []];
  const [firstFaces, selves] = [own.map((cell) => places[all.ofCells[slots * cell]]), own.map((_, self) => self)];
  own.forEach((cell, k) => {
    const stencil = stencilOf(cell, adjacency, isWide);
    for (let n = 0; n < stencil.length; n++) stencil[n] = local[stencil[n]];
    for (let slot = 0; slot < slots && all.ofCells[slots * cell + slot] >= 0; slot++) {
      const face = places[all.ofCells[slots * cell + slot]];
      if (slot === cellFaces.length) cellFaces.push(firstFaces.slice());
      cellFaces[slot][k] = face;
      if (face < boundaryFaces) stencil.push(firstGhost + face);
    }
    while (stencils.length < stencil.length) stencils.push(selves.slice());
    for (let slot = 0; slot < stencil.length; slot++) stencils[slot][k] = stencil[slot];
  });
  return {
    own,
    halo,
    firstHalo,
    firstGhost,
    spare,
    faces,
    sides,
    boundaryFaces,
    cellFaces,
    stencils,
    neighbours,
  };
}
