/** The one traversal behind every converted file: a block, or a cut through it, in the form that `&filelist` asks for. */

import { type Box, columns, withRange } from '../../amr/layout.ts';
import type { Block } from '../../amr/links.ts';
import { CellMetric } from '../../amr/metric.ts';
import { corners, Site } from '../../amr/sweeps.ts';
import type { Engine } from '../../engine/engine.ts';
import type { Dataset, Location, Patch } from '../../formats/document.ts';
import { interpret } from '../../kernel/language.ts';
import { coordinateNames, embed } from '../../maths/coordinates.ts';
import { dot, productOf, range, type Vector } from '../../maths/vector.ts';
import { vectorsOf } from '../../physics/equation-system.ts';
import { backgroundArrays, copyBox } from './snapshots.ts';

/** The plane at `coordinate` across `axis`. */
export interface Cut {
  readonly axis: number;
  readonly coordinate: number;
}

function eachIndex({ lo, hi }: Box, visit: (index: Vector, number: number) => void): void {
  let number = 0;
  for (let k = lo[2]; k < hi[2]; k++)
    for (let j = lo[1]; j < hi[1]; j++) for (let i = lo[0]; i < hi[0]; i++) visit([i, j, k], number++);
}

const sizeOf = ({ lo, hi }: Box): number => productOf(hi.map((end, axis) => end - lo[axis]));

/** A block's part of a dataset. It reads scratch memory, and holds only until the next one is made. */
class BlockPatch implements Patch {
  private readonly source: Patches;
  private readonly slot: number;
  private readonly cut: Cut | undefined;
  private readonly arrays: readonly number[];
  private readonly known: Partial<Record<Location, Float64Array[]>> = {};

  constructor(source: Patches, { slot }: Block, cut: Cut | undefined) {
    const { sampler, state, plan } = source.engine;
    this.source = source;
    this.slot = slot;
    this.cut = cut;
    this.arrays = sampler.arrays(slot, state, plan.parameters.saveprim ? 'primitive' : 'conserved');
  }

  positions(at: Location): Float64Array {
    const { embeds, engine } = this.source;
    const { domain, geometry, parameters } = engine.plan;
    const box = this.boxOf(at);
    const positions = new Float64Array(3 * sizeOf(box));
    // An angle is not a length.
    const factors = range(3).map((axis) =>
      embeds || !this.source.angles[axis] ? parameters.length_convert_factor : 1,
    );
    eachIndex(box, (index, number) => {
      const own = this.coordinates(index, at);
      const position = embeds ? embed(domain.system, geometry.dimensions, own).position : own;
      for (let axis = 0; axis < 3; axis++) positions[3 * number + axis] = factors[axis] * position[axis];
    });
    return positions;
  }

  values(variable: number, at: Location): Float64Array {
    this.known[at] ??= this.finished(at === 'centres' ? this.centreValues() : this.cornerValues(), at);
    return this.known[at][this.source.chosen[variable]];
  }

  private entry(axis: number, column: number, index: number): number {
    const { mesh } = this.source.engine;
    return axis < mesh.layout.axes.length ? mesh.heap.reals[this.slot + mesh.layout.column(axis, column) + index] : 0;
  }

  private coordinates(index: Vector, at: Location): Vector {
    const column = at === 'corners' ? columns.bound : columns.centre;
    return index.map((along, axis) =>
      axis === this.cut?.axis ? this.cut.coordinate : this.entry(axis, column, along),
    );
  }

  private boxOf(at: Location): Box {
    const { layout } = this.source.engine.plan;
    const { cut } = this;
    const box = layout.axes.reduce(
      (all, axis) => withRange(all, axis, 0, layout.cells[axis] + Number(at === 'corners')),
      layout.interior,
    );
    if (cut === undefined) return box;
    const cell =
      range(layout.cells[cut.axis]).findLast((index) => this.entry(cut.axis, columns.bound, index) <= cut.coordinate) ??
      0;
    return withRange(box, cut.axis, cell, cell + 1);
  }

  private centreValues(): Float64Array[] {
    const { layout, heap } = this.source.engine.mesh;
    const box = this.boxOf('centres');
    return this.arrays.map((array) => {
      const values = new Float64Array(sizeOf(box));
      copyBox(layout, heap.reals, array, box, values, 0);
      return values;
    });
  }

  /** The mean of the cells around each corner, by volume. */
  private cornerValues(): Float64Array[] {
    const { layout, heap } = this.source.engine.mesh;
    const box = this.boxOf('corners');
    const around = corners(layout.axes.filter((axis) => axis !== this.cut?.axis));
    const steps = around.map((corner) => layout.offsetOf(corner));
    const weights = around.map(() => 1);
    const values = this.arrays.map(() => new Float64Array(sizeOf(box)));
    eachIndex(box, (index, number) => {
      for (const [k, corner] of layout.uniform ? [] : around.entries()) {
        const site = new Site(layout, [index[0] - corner[0], index[1] - corner[1], index[2] - corner[2]]);
        interpret(heap, () => {
          weights[k] = new CellMetric(this.slot, site).volume;
        });
      }
      const [offset, total] = [layout.offsetOf(index), weights.reduce((a, b) => a + b)];
      for (let variable = 0; variable < values.length; variable++) {
        let sum = 0;
        for (let k = 0; k < steps.length; k++)
          sum += weights[k] * heap.reals[this.arrays[variable] + offset - steps[k]];
        values[variable][number] = sum / total;
      }
    });
    return values;
  }

  /** B₀ at the points. A hook for whole blocks may be slow to call, and is asked point by point only in a cut. */
  private backgroundAt(at: Location): ((index: Vector, position: Vector) => Vector) | undefined {
    const { plan, context, mesh } = this.source.engine;
    const anywhere = plan.model.terms.background?.magneticField;
    if (!anywhere || this.cut) return anywhere && ((_, position) => anywhere(position));
    const valuesIn = (arrays: Vector, index: Vector): Vector =>
      arrays.map((array) => mesh.heap.reals[array + plan.layout.offsetOf(index)]);
    if (at === 'centres') {
      const arrays = [...backgroundArrays(plan)].flatMap(([name, array]) => (/^b/.test(name) ? this.slot + array : []));
      return (index) => valuesIn(arrays, index);
    }
    const first = context.blockHooks?.cornerField(this.slot);
    const arrays = first === undefined ? undefined : range(3).map((k) => first + k * plan.layout.arraySize);
    return (index, position) => anywhere(position, arrays && valuesIn(arrays, index));
  }

  /** Adds any background field, turns vectors into Cartesian components, and applies the conversion factors. */
  private finished(values: Float64Array[], at: Location): Float64Array[] {
    const { embeds, engine } = this.source;
    const { model, domain, geometry, parameters } = engine.plan;
    const [{ induction }, backgroundField] = [model.equations, this.backgroundAt(at)];
    const vectors = embeds ? vectorsOf(model.equations) : [];
    if (backgroundField || vectors.length > 0) {
      eachIndex(this.boxOf(at), (index, number) => {
        const position = this.coordinates(index, at);
        const b0 = backgroundField?.(index, position) ?? [];
        for (const [axis, place] of backgroundField && induction ? induction.components.entries() : []) {
          if (induction?.energy !== undefined && !parameters.saveprim)
            values[induction.energy][number] += b0[axis] * (values[place][number] + 0.5 * b0[axis]);
          values[place][number] += b0[axis];
        }
        const { basis } = embed(domain.system, geometry.dimensions, position);
        for (const places of vectors) {
          const own = places.map((place) => values[place][number]);
          for (const [axis, place] of places.entries())
            values[place][number] = dot(
              own,
              basis.map((unit) => unit[axis]),
            );
        }
      });
    }
    return values.map((column, k) => {
      const factor = parameters.w_convert_factor[k] ?? 1;
      return factor === 1 ? column : column.map((value) => factor * value);
    });
  }
}

/** Goes through some of this rank's blocks in any order. Each has its state and ghost cells until the next is asked for. */
export type Visit = (blocks: readonly Block[]) => Iterable<Block>;

export class Patches {
  readonly engine: Engine;
  /** Positions and vectors are turned into Cartesian ones. */
  readonly embeds: boolean;
  readonly angles: readonly boolean[];
  /** The variables that `w_write` leaves. */
  readonly chosen: readonly number[];
  private readonly names: readonly string[];

  constructor(engine: Engine, keepsCoordinates: boolean = engine.plan.parameters.nocartesian) {
    const { plan, sampler } = engine;
    const { parameters, model, domain } = plan;
    const evolved = parameters.saveprim ? model.equations.primitiveNames : model.equations.conservedNames;
    const names = [...evolved, ...sampler.storedNames.slice(evolved.length), ...sampler.auxiliaryNames];
    this.engine = engine;
    this.embeds = domain.system !== 'Cartesian' && !keepsCoordinates;
    this.angles = coordinateNames[domain.system].map((name) => name.length > 1);
    this.chosen = range(names.length).filter((k) => parameters.w_write[k] ?? true);
    this.names = this.chosen.map((k) => names[k]);
  }

  dataset(time: number, blocks: readonly Block[], cut?: Cut): Dataset {
    const { layout, domain, parameters } = this.engine.plan;
    return {
      time: time * parameters.time_convert_factor,
      names: this.names,
      coordinates: coordinateNames[this.embeds ? 'Cartesian' : domain.system].slice(0, layout.axes.length),
      shape: layout.axes.filter((axis) => axis !== cut?.axis).map((axis) => layout.cells[axis]),
      leaves: blocks.map((block) => block.node),
    };
  }

  /** This rank's among `blocks`, each with its number in that list. */
  *own(blocks: readonly Block[], cut?: Cut, visit: Visit = (all) => all): Generator<readonly [number, Patch]> {
    const numbers = new Map(blocks.map((block, number) => [block, number]));
    for (const block of visit(blocks.filter(({ owner }) => owner === this.engine.mesh.ranks.rank)))
      yield [numbers.get(block) ?? 0, new BlockPatch(this, block, cut)];
  }
}
