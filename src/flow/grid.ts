import type { CellMesh } from '../formats/cell-mesh.ts';
import { listedFaces } from '../formats/cell-mesh.ts';
import { Columns, fixedInt, intTable } from '../kernel/columns.ts';
import type { Heap } from '../kernel/heap.ts';
import type { Uniform } from '../kernel/library.ts';
import type { Vector } from '../maths/vector.ts';
import { minus, plusScaled, range, sum } from '../maths/vector.ts';
import type { Ranks } from '../ranks/ranks.ts';
import { gatherOneEach } from '../ranks/ranks.ts';
import type { FlowCase } from './case.ts';
import { inSpace } from './gas.ts';
import type { Faces } from './mesh/faces.ts';
import { measureCell, measureFace } from './mesh/geometry.ts';
import type { Part } from './mesh/part.ts';
import { partOf } from './mesh/part.ts';
import { wrapped } from './mesh/periods.ts';
import { distanceTo } from './mesh/wall-distance.ts';
import type { BoundaryKind } from './parameters.ts';
import { boundaryKinds, isMirror } from './parameters.ts';

export const viewsOf = (columns: Columns): Float64Array[] => range(columns.count).map((k) => columns.view(k));

/** A rank's part of the mesh as kernels see it, and the way to the other parts. */

export class Grid {
  readonly mesh: CellMesh;
  readonly allFaces: Faces;
  readonly part: Part;
  readonly ranks: Ranks;
  readonly heap: Heap;
  readonly isAxisymmetric: boolean;
  readonly centres: Columns;
  /** The volume, and the area in the plane. */
  readonly sizes: Columns;
  /** To the nearest `no_slip` wall; only a turbulent flow has them. */
  readonly wallDistances: Columns;
  readonly cellFaces: Columns;
  readonly stencils: Columns;
  readonly faceCentres: Columns;
  readonly normals: Columns;
  readonly areas: Columns;
  /** The two cells, and the kind of boundary counted from 1. */
  readonly faceSides: Columns;
  /** Cell number `side` of face f is at 2f + side. */
  readonly cellOfSide: (index: number) => number;
  readonly counts: Readonly<Record<'cells' | 'faces' | 'boundaryFaces' | 'firstGhost', Uniform>>;
  /** How often the nodes have been placed. */
  placements = 0;
  private readonly kinds: readonly BoundaryKind[];

  constructor(heap: Heap, { mesh, faces, kinds, values }: FlowCase, ranks: Ranks) {
    const part = partOf(mesh, faces, ranks, values.inflow_velocity, kinds);
    this.mesh = mesh;
    this.kinds = kinds;
    this.allFaces = faces;
    this.part = part;
    this.ranks = ranks;
    this.heap = heap;
    this.isAxisymmetric = values.axisymmetric;
    const filled = (columns: readonly Int32Array[]): Columns => {
      const table = new Columns(heap, columns.length, columns[0].length);
      for (const [k, column] of columns.entries()) table.view(k).set(column);
      return table;
    };
    this.centres = this.perCell(mesh.dimensions);
    this.sizes = this.perCell(2);
    this.wallDistances = this.perCell(Number(values.turbulence !== 'none'));
    this.cellFaces = filled(part.cellFaces);
    this.stencils = filled(part.stencils);
    this.faceCentres = this.perFace(mesh.dimensions);
    this.normals = this.perFace(mesh.dimensions);
    this.areas = this.perFace(1);
    this.faceSides = filled([
      ...[0, 1].map((side) => part.faces.map((_, k) => part.sides[2 * k + side])),
      part.faces.map((_, k) => (k < part.boundaryFaces ? 1 + boundaryKinds.indexOf(this.kindOf(k)) : 0)),
    ]);
    this.cellOfSide = intTable(heap, part.sides);
    this.counts = {
      cells: fixedInt(heap, part.own.length),
      faces: fixedInt(heap, part.faces.length),
      boundaryFaces: fixedInt(heap, part.boundaryFaces),
      firstGhost: fixedInt(heap, part.firstGhost),
    };
    this.place(mesh.nodes);
  }

  /** Of one of the part's boundary faces. */
  boundaryOf(face: number): number {
    return -1 - this.allFaces.cells[2 * this.part.faces[face] + 1];
  }

  kindOf(face: number): BoundaryKind {
    return this.kinds[this.boundaryOf(face)];
  }

  perCell(count: number): Columns {
    return new Columns(this.heap, count, this.part.spare + 1);
  }

  perFace(count: number): Columns {
    return new Columns(this.heap, count, this.part.faces.length);
  }

  /** The way from one point to another, or to its nearest periodic image. */
  between(from: Vector, to: Vector): Vector {
    return wrapped(inSpace(minus(to, from)), this.allFaces.periods);
  }

  /** Measures everything with the nodes at `nodes`. A ghost lies at the foot of its cell's centre on the face, or at its mirror image. */
  place(nodes: Float64Array): void {
    this.placements++;
    const { mesh, part, isAxisymmetric } = this;
    const { dimensions } = mesh;
    const [centres, [volumes, sizes], faceCentres, normals, [areas]] = [
      this.centres,
      this.sizes,
      this.faceCentres,
      this.normals,
      this.areas,
    ].map(viewsOf);
    const work = new Float64Array(6);
    const placeCells = (cells: Int32Array, first: number): void =>
      cells.forEach((cell, k) => {
        measureCell(mesh, nodes, cell, work);
        for (let axis = 0; axis < dimensions; axis++) centres[axis][first + k] = work[axis];
        sizes[first + k] = work[3];
        volumes[first + k] = work[3] * (isAxisymmetric ? work[1] : 1);
      });
    placeCells(part.own, 0);
    placeCells(part.halo, part.firstHalo);
    part.faces.forEach((face, k) => {
      measureFace(mesh, this.allFaces.nodes, face, nodes, work);
      const size = Math.sqrt(work[3] * work[3] + work[4] * work[4] + work[5] * work[5]);
      areas[k] = size * (isAxisymmetric ? work[1] : 1);
      for (let axis = 0; axis < dimensions; axis++) {
        faceCentres[axis][k] = work[axis];
        normals[axis][k] = work[3 + axis] / size;
      }
    });
    for (let k = 0; k < part.boundaryFaces; k++) {
      const inside = part.sides[2 * k];
      const height = sum(centres.map((column, axis) => (faceCentres[axis][k] - column[inside]) * normals[axis][k]));
      for (let axis = 0; axis < dimensions; axis++)
        centres[axis][part.firstGhost + k] =
          centres[axis][inside] + (isMirror(this.kindOf(k)) ? 2 : 1) * height * normals[axis][k];
    }
    if (this.wallDistances.count > 0) this.findWallDistances(nodes);
  }

  private findWallDistances(nodes: Float64Array): void {
    const { mesh, allFaces, centres } = this;
    const walls = mesh.boundaries
      .flatMap(({ faces }, k) => (this.kinds[k] === 'no_slip' ? listedFaces(mesh, faces) : []))
      .map((face) => face.map((node) => [...nodes.subarray(3 * node, 3 * node + 3)]));
    const distance = distanceTo(
      allFaces.periods.reduce(
        (faces: Vector[][], { shift }) =>
          [0, -1, 1].flatMap((side) => faces.map((face) => face.map((corner) => plusScaled(corner, side, shift)))),
        walls,
      ),
    );
    const [columns, distances] = [viewsOf(centres), this.wallDistances.view()];
    for (let cell = 0; cell < this.part.own.length; cell++)
      distances[cell] = distance(inSpace(columns.map((column) => column[cell])));
  }

  /** For each face, its area over the distance between the two centres. */
  couplings(): Float64Array {
    const [{ faces, sides }, areas] = [this.part, this.areas.view()];
    const centres = viewsOf(this.centres);
    return new Float64Array(areas.subarray(0, faces.length)).map((area, face) => {
      let square = 0;
      for (let axis = 0; axis < centres.length; axis++)
        square += (centres[axis][sides[2 * face]] - centres[axis][sides[2 * face + 1]]) ** 2;
      return area / Math.sqrt(square);
    });
  }

  /** Fills the halo. Number k of cell c is at `starts[k] + stride · c`. */
  share(starts: readonly number[], stride = 1): void {
    const [{ neighbours }, { reals }, width] = [this.part, this.heap, starts.length];
    if (neighbours.length === 0) return;
    const outgoing = neighbours.map(({ peer, sends }) => {
      const data = new Float64Array(width * sends.length);
      for (let k = 0; k < width; k++)
        for (let c = 0; c < sends.length; c++) data[width * c + k] = reals[starts[k] + stride * sends[c]];
      return { peer, data };
    });
    const incoming = neighbours.map(({ peer, count }) => ({ peer, data: new Float64Array(width * count) }));
    this.ranks.exchange(outgoing, incoming);
    for (const [n, { first, count }] of neighbours.entries())
      for (let k = 0; k < width; k++)
        for (let c = 0; c < count; c++) reals[starts[k] + stride * (first + c)] = incoming[n].data[width * c + k];
  }

  shareColumns(...tables: Columns[]): void {
    this.share(tables.flatMap((table) => range(table.count).map((k) => table.address(k))));
  }

  /** One column of all ranks, by the mesh's own numbers. */
  whole(columns: Columns, column: number): Float64Array {
    const { ranks, part } = this;
    const counts = gatherOneEach(ranks, part.own.length);
    const [cells, values] = [new Float64Array(part.own), columns.view(column).subarray(0, part.own.length)].map(
      (mine) => ranks.allGather(mine, counts),
    );
    const whole = new Float64Array(cells.length);
    for (let k = 0; k < cells.length; k++) whole[cells[k]] = values[k];
    return whole;
  }

  fill(columns: Columns, column: number, valueAt: (cell: number) => number): void {
    const view = columns.view(column);
    const { own } = this.part;
    for (let k = 0; k < own.length; k++) view[k] = valueAt(own[k]);
  }
}
