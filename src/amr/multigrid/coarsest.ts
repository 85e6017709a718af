/** The last grid, which mostly has one cell to a block. Every rank gathers all of it, and solves it in the same way. */

import type { Side } from '../../maths/metric.ts';
import { productOf, range, type Vector } from '../../maths/vector.ts';
import { blocksAcross, levelWidth } from '../domain.ts';
import { sides } from '../layout.ts';
import type { Mesh } from '../mesh.ts';
import { corners } from '../sweeps.ts';
import { Aggregates, type Network } from './aggregates.ts';
import { coarserSign, type Grid } from './grids.ts';

/** A side of a cell, with the one cell of its level or the finer cells beyond it; there are none at a physical boundary. */
interface Face {
  readonly cell: number;
  readonly axis: number;
  readonly side: Side;
  readonly beyond: readonly number[];
  /** The cell's ghost is its own value, plus `stretch` times the rise to the mean of those beyond, or to zero. */
  readonly stretch: number;
  /** Its area over the cell's width. */
  readonly shape: number;
  conductance: number;
}

/** By so much the square of the residual falls. The V-cycle around it gains no more from a better solution. */
const reduction = 1e-4;

function dot(a: Float64Array, b: Float64Array): number {
  let total = 0;
  for (let k = 0; k < a.length; k++) total += a[k] * b[k];
  return total;
}

function riseAcross({ cell, beyond }: Face, values: Float64Array): number {
  let mean = 0;
  for (let k = 0; k < beyond.length; k++) mean += values[beyond[k]] / beyond.length;
  return mean - values[cell];
}

export class CoarsestGrid {
  private readonly mesh: Mesh;
  private readonly grid: Grid;
  /** The cells of one block. */
  private readonly inBlock: readonly Vector[];
  private readonly offsets: Vector;
  private readonly faces: Face[] = [];
  private readonly network: Network = { levels: [], indices: [], ends: [] };
  private readonly volumes: number[] = [];
  private readonly aggregates: Aggregates;
  private readonly vectors: readonly Float64Array[];

  /** For the mesh as it is now. `signs` are those of the ghost cells on each side of the domain. */
  constructor(mesh: Mesh, grid: Grid, signs: Vector) {
    const { cells, axes } = grid.layout;
    [this.mesh, this.grid] = [mesh, grid];
    this.inBlock = range(productOf(cells)).map((k) =>
      cells.map((count, a) => Math.floor(k / productOf(cells.slice(0, a))) % count),
    );
    const widths = mesh.layout.domain.axes.map((axis, a) => (levelWidth(axis, 1) * axis.blockCells) / cells[a]);
    const [{ levels, indices }, { volumes }] = [this.network, this];
    for (const leaf of mesh.tree.leaves)
      for (const place of this.inBlock) {
        const cell = levels.push(leaf.level - 1) - 1;
        indices.push(place.map((k, a) => leaf.index[a] * cells[a] + k));
        volumes.push(2 ** (-axes.length * levels[cell]));
        for (const axis of axes)
          for (const side of sides)
            this.addFace(
              cell,
              axis,
              side,
              widths[axis],
              coarserSign(signs[2 * axis + side], mesh.layout.cells[axis] / cells[axis]),
            );
      }
    this.aggregates = new Aggregates(this.network);
    this.vectors = range(3).map(() => new Float64Array(levels.length));
    this.offsets = this.inBlock.map((index) => grid.layout.offsetOf(index));
    if (!grid.coefficients) this.reweigh();
  }

  /** Takes in the coefficients that the blocks hold. */
  reweigh(): void {
    const { aggregates, volumes } = this;
    const [{ levels }, { layout, coefficients }] = [this.network, this.grid];
    const capacities = coefficients && this.gathered(coefficients.capacities);
    const onFaces = coefficients?.faces.map((array, a) =>
      sides.map((side) => this.gathered(array + side * layout.strides[a])),
    );
    for (let cell = 0; cell < levels.length; cell++)
      aggregates.masses[cell] = volumes[cell] * (capacities?.[cell] ?? 1);
    aggregates.leaks.fill(0);
    let count = 0;
    for (const face of this.faces) {
      const { cell, axis, side, beyond, stretch, shape } = face;
      const coefficient = onFaces?.[axis][side][cell] ?? 1;
      const unit = coefficient * shape * 2 ** -levels[cell];
      face.conductance = coefficient * stretch * shape;
      if (beyond.length === 0) aggregates.leaks[cell] += stretch * unit;
      for (const other of beyond) if (other !== cell) aggregates.conductances[count++] = unit / beyond.length;
    }
    aggregates.reweigh();
  }

  /** Gives the rank's blocks their correction, ghost cells included. If it `floats`, only its differences are fixed. */
  solve(lambda: number, floats: boolean): void {
    const { layout, residual, correction } = this.grid;
    const potential = this.conjugateGradients(this.gathered(residual), lambda, floats);
    for (const face of this.faces) {
      const { cell, beyond, stretch } = face;
      const [shift, rise] = [(2 * face.side - 1) * layout.strides[face.axis], riseAcross(face, potential)];
      this.put(cell, correction + shift, potential[cell] + stretch * rise);
      for (const other of beyond) this.put(other, correction - shift, potential[other] + (stretch - 2) * rise);
    }
    for (let cell = 0; cell < potential.length; cell++) this.put(cell, correction, potential[cell]);
  }

  /** If the cell is this rank's. */
  private put(cell: number, array: number, value: number): void {
    const { mesh, offsets } = this;
    const number = Math.floor(cell / offsets.length) - mesh.stretches[mesh.ranks.rank];
    if (number >= 0 && number < mesh.own.blocks.length)
      mesh.heap.reals[mesh.own.blocks[number].slot + array + offsets[cell % offsets.length]] = value;
  }

  /** An array's values in all blocks of all ranks. */
  private gathered(array: number): Float64Array {
    const { offsets, mesh } = this;
    const [{ reals }, { blocks }, count] = [mesh.heap, mesh.own, offsets.length];
    const mine = new Float64Array(blocks.length * count);
    for (let k = 0; k < mine.length; k++)
      mine[k] = reals[blocks[Math.floor(k / count)].slot + array + offsets[k % count]];
    return mesh.ranks.allGather(
      mine,
      mesh.counts.map((owned) => owned * count),
    );
  }

  /** A face between two cells is listed by the coarser, or else by the lower. `width` is that on the first level. */
  private addFace(cell: number, axis: number, side: Side, width: number, sign: number): void {
    const { mesh, network } = this;
    const { cells, axes } = this.grid.layout;
    const [level, index] = [network.levels[cell] + 1, network.indices[cell]];
    const along = mesh.layout.domain.axes[axis];
    const across = blocksAcross(along, level) * cells[axis];
    const next = index[axis] + 2 * side - 1;
    const shape = (this.volumes[cell] * 4 ** (level - 1)) / width ** 2;
    const add = (beyond: number[], stretch: number): void => {
      this.faces.push({ cell, axis, side, beyond, stretch, shape, conductance: 0 });
      for (const other of beyond) if (other !== cell) network.ends.push(cell, other);
    };
    const nodeOf = (on: number, [i, j, k]: Vector) =>
      mesh.tree.find(on, Math.floor(i / cells[0]), Math.floor(j / cells[1]), Math.floor(k / cells[2]));
    const numberOf = (on: number, at: Vector): number =>
      nodeOf(on, at).order * this.inBlock.length +
      ((at[0] % cells[0]) + cells[0] * ((at[1] % cells[1]) + cells[1] * (at[2] % cells[2])));
    const beside = index.with(axis, (next + across) % across);
    const node = nodeOf(level, beside);
    if (!along.periodic && beside[axis] !== next) add([], 1 - sign);
    else if (node.children) {
      const children = corners(axes.filter((a) => a !== axis)).map((corner) =>
        beside.map((k, a) => 2 * k + (a === axis ? 1 - side : corner[a])),
      );
      add(
        children.map((child) => numberOf(level + 1, child)),
        4 / 3,
      );
    } else if (node.level === level && side === 1) add([numberOf(level, beside)], 1);
  }

  /** `image` becomes volume × (λc − ∇·D∇) `values`. */
  private apply(values: Float64Array, image: Float64Array, lambda: number): void {
    const { masses } = this.aggregates;
    for (let cell = 0; cell < values.length; cell++) image[cell] = lambda * masses[cell] * values[cell];
    for (const face of this.faces) {
      const flux = face.conductance * riseAcross(face, values);
      image[face.cell] -= flux;
      for (let k = 0; k < face.beyond.length; k++) image[face.beyond[k]] += flux / face.beyond.length;
    }
  }

  private conjugateGradients(source: Float64Array, lambda: number, floats: boolean): Float64Array {
    const { aggregates, volumes } = this;
    const [[potential, direction, image], residual] = [this.vectors, aggregates.source];
    const count = potential.length;
    let [total, volume] = [0, 0];
    for (let k = 0; k < count; k++) {
      total += volumes[k] * source[k];
      volume += volumes[k];
    }
    for (let k = 0; k < count; k++) residual[k] = volumes[k] * ((floats ? total / volume : 0) - source[k]);
    potential.fill(0);
    let [size, enough] = [0, 0];
    for (let step = 0; step < count - Number(floats); step++) {
      aggregates.cycle(lambda);
      const before = size;
      size = dot(residual, aggregates.potential);
      enough ||= reduction * size;
      if (!(size > enough)) break;
      if (step === 0) direction.set(aggregates.potential);
      else for (let k = 0; k < count; k++) direction[k] = aggregates.potential[k] + (size / before) * direction[k];
      this.apply(direction, image, lambda);
      const length = size / dot(direction, image);
      if (!(length > 0 && length < Infinity)) break;
      for (let k = 0; k < count; k++) {
        potential[k] += length * direction[k];
        residual[k] -= length * image[k];
      }
    }
    return potential;
  }
}
