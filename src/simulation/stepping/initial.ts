/** Fills blocks from the problem file. Its functions are called as they are, cell by cell. */

import { boundOf } from '../../amr/domain.ts';
import { type Box, columns, withRange } from '../../amr/layout.ts';
import type { Block, Link } from '../../amr/links.ts';
import { CellMetric } from '../../amr/metric.ts';
import { transfers } from '../../amr/shapes.ts';
import { Site } from '../../amr/sweeps.ts';
import { interpret } from '../../kernel/language.ts';
import type { Vector } from '../../maths/vector.ts';
import { InputError } from '../../parameters/errors.ts';
import { components } from '../hooks.ts';
import type { Point } from '../problem.ts';
import type { Workshop } from './workshop.ts';

export class InitialState {
  private readonly shop: Workshop;

  constructor(shop: Workshop) {
    this.shop = shop;
  }

  /** Writes primitive values in the place of the conserved ones, and under constrained transport the faces. */
  fillCells(block: Block, register: number): void {
    const { layout, heap, plan } = this.shop;
    const names = plan.model.equations.primitiveNames;
    const places = new Map(names.map((name, k) => [name, block.slot + register + layout.array(k)]));
    const first = block.slot + register + layout.state;
    heap.reals.fill(0, first, first + layout.registerSize);
    this.eachPoint(block, layout.interior, [], this.placer('initial', places));
    if (!layout.contents.staggered || plan.problem.vectorPotential) return;

    for (const axis of layout.axes) {
      const faces = withRange(layout.interior, axis, 0, layout.cells[axis] + 1);
      const only = new Map<string, number>(names.map((name) => [name, 0]));
      only.set(`b${axis + 1}`, block.slot + register + layout.faceArray(axis));
      this.eachPoint(block, faces, [axis], this.placer('initial', only));
    }
  }

  /** Writes the line integrals of the vector potential into the edge arrays. */
  fillEdges(block: Block, links: readonly Link[]): void {
    const { layout, heap } = this.shop;
    const { level, index } = block.node;
    const finer = links.filter(({ shape }) => shape.transfer === transfers.restrict && !shape.mirrored);
    for (const edge of layout.edgeAxes) {
      const across = layout.axes.filter((axis) => axis !== edge);
      const box = across.reduce((edges, axis) => withRange(edges, axis, 0, layout.cells[axis] + 1), layout.interior);
      const array = block.slot + layout.edgeArray(edge);
      const only = new Map(components('a').map((name, axis) => [name, axis === edge ? array : 0]));
      const place = this.placer('vectorPotential', only);
      const potential = (point: Point, offset: number): number => {
        heap.reals[array + offset] = 0;
        place(point, offset);
        return heap.reals[array + offset];
      };
      // An edge that a finer block touches is summed from that block's two, so that the faces on both sides match.
      const halving = finer
        .map(({ shape }) => shape.direction.step)
        .filter((step) => layout.axes.length === 3 && step[edge] === 0);
      const isHalved = (at: Vector): boolean =>
        halving.some((step) =>
          across.every((axis) => step[axis] === 0 || at[axis] === (step[axis] < 0 ? 0 : layout.cells[axis])),
        );
      const halved = (point: Point, offset: number, cell: number): number => {
        const first = 2 * (index[edge] * layout.cells[edge] + cell);
        const [a, b, c] = [0, 1, 2].map((k) => boundOf(layout.domain.axes[edge], level + 1, first + k));
        const half = (from: number, to: number): number =>
          (to - from) * potential({ ...point, [`x${edge + 1}`]: 0.5 * (from + to) }, offset);
        return (half(a, b) + half(b, c)) / (c - a);
      };
      const lengthAt = (at: Vector): number => new CellMetric(block.slot, new Site(layout, at)).edgeLength(edge);
      interpret(heap, () => {
        const uniform = layout.uniform ? lengthAt([0, 0, 0]) : undefined;
        this.eachPoint(block, box, across, (point, offset, i, j, k) => {
          const isSplit = halving.length > 0 && isHalved([i, j, k]);
          const mean = isSplit ? halved(point, offset, [i, j, k][edge]) : potential(point, offset);
          heap.reals[array + offset] = mean * (uniform ?? lengthAt([i, j, k]));
        });
      });
    }
  }

  /** A way to call a hook, and store each entry at an offset in its array; an array of 0 means that it is not wanted. */
  private placer(
    hook: 'initial' | 'vectorPotential',
    arrays: ReadonlyMap<string, number>,
  ): (point: Point, offset: number) => void {
    const { plan, heap } = this.shop;
    const hooks: typeof plan.model.hooks = plan.model.hooks;
    const call = plan.problem[hook];
    // Most cells give the same names in the same order as the one before.
    const [lastNames, lastArrays]: [string[], (number | undefined)[]] = [[], []];
    return (point, offset) => {
      const result = call?.(point, plan.parameters) as Readonly<Record<string, unknown>>;
      if (result?.constructor !== Object) hooks.checkObject(hook, result);
      let k = 0;
      for (const name in result) {
        if (lastNames[k] !== name) [lastNames[k], lastArrays[k]] = [name, arrays.get(name)];
        const array = lastArrays[k++];
        const value = result[name] ?? 0;
        if (array === undefined) hooks.checkName(hook, name, value, [...arrays.keys()]);
        else if (typeof value !== 'number')
          throw new InputError(`${hook} must give a number for ${name}.`, plan.problemFile);
        else if (array !== 0) heap.reals[array + offset] = value;
      }
    };
  }

  /** Visits the centres of a box's cells or, along the `shifted` axes, their lower bounds. */
  private eachPoint(
    { slot, node: { level } }: Block,
    { hi }: Box,
    shifted: readonly number[],
    visit: (point: Point, offset: number, i: number, j: number, k: number) => void,
  ): void {
    const { layout, heap } = this.shop;
    const row = (axis: number, column: number, absent: number): ArrayLike<number> => {
      if (!layout.axes.includes(axis)) return [absent];
      const start = slot + layout.column(axis, column);
      return heap.reals.slice(start, start + hi[axis]);
    };
    const [x1, x2, x3] = [0, 1, 2].map((axis) => row(axis, shifted.includes(axis) ? columns.bound : columns.centre, 0));
    const [dx1, dx2, dx3] = [0, 1, 2].map((axis) => row(axis, columns.width, 1));
    const [, rowStride, planeStride] = layout.strides;
    for (let k = 0; k < hi[2]; k++) {
      for (let j = 0; j < hi[1]; j++) {
        for (let i = 0; i < hi[0]; i++) {
          const point = { x1: x1[i], x2: x2[j], x3: x3[k], dx1: dx1[i], dx2: dx2[j], dx3: dx3[k], level };
          visit(point, i + j * rowStride + k * planeStride, i, j, k);
        }
      }
    }
  }
}
