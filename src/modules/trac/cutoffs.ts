'use kernel';

/** Sets TRAC's cutoff temperature in every cell before a step. */

import { GhostExchange } from '../../amr/ghost-exchange.ts';
import type { BlockTable, FieldShape, Register } from '../../amr/layout.ts';
import type { Mesh } from '../../amr/mesh.ts';
import { eachBlock, sweep } from '../../amr/sweeps.ts';
import type { KernelContext } from '../../engine/kernel-context.ts';
import { scalarField } from '../../engine/state-field.ts';
import type { Action, CompiledOperator, Runtime, SavedNumbers } from '../../engine/stepping/operator.ts';
import { Region } from '../../kernel/heap.ts';
import { load, maximum, store } from '../../kernel/language.ts';
import type { Address, Kernel } from '../../kernel/library.ts';
import { Uniform } from '../../kernel/library.ts';
import type { Field } from '../../physics/cell.ts';
import type { Fluid } from '../../physics/fluid/equations.ts';
import { gasLawOf } from '../../physics/fluid/ionisation.ts';
import type { TracOptions } from './cutoff-lines.ts';
import { CutoffLines } from './cutoff-lines.ts';
import { highestShare, localCutoff, steepness, steepnessLimit, tracKelvins } from './trac.ts';

export const cutoffField: FieldShape = { name: 'cutoff temperature', components: 1 };

export class Cutoffs implements CompiledOperator {
  /** In 1D the cutoff falls only slowly from its last value, which a resumed run therefore needs. */
  private last = 0;
  private readonly context: KernelContext;
  private readonly mesh: Mesh;
  private readonly array: number;
  private readonly type: number;
  private readonly ghostCells: GhostExchange;
  private readonly lines: CutoffLines | undefined;
  private readonly found: Region;
  private readonly ceiling: Uniform;
  /** For each block, the hottest cell that is not resolved, and the hottest of all. */
  private readonly measure: Kernel<[blocks: BlockTable, register: Register, target: Address]>;
  /** Gives each block the first of those two numbers or, under type 2, each cell its own cutoff. */
  private readonly spread: Kernel<[blocks: BlockTable, register: Register, source: Address]>;

  constructor(runtime: Runtime, fluid: Fluid, options: TracOptions) {
    const { library, context, mesh } = runtime;
    const { layout, heap, plan } = context;
    const { parameters } = plan;
    [this.context, this.mesh, this.type] = [context, mesh, options.type];
    this.array = layout.storageOf(cutoffField).array(0);
    this.found = new Region(heap);
    this.ceiling = new Uniform(heap);
    const boundaries = plan.boundaries.physical.map(({ axis, side }) => ({ axis, side, types: ['cont' as const] }));
    this.ghostCells = new GhostExchange(library, mesh, [scalarField(cutoffField, boundaries)]);
    const { temperature } = gasLawOf(parameters);
    const T: Field = (cell) => temperature(fluid.in(cell));
    const unresolved: Field = (cell) => (steepness(fluid, cell, T) > steepnessLimit ? T(cell) : 0);
    this.lines =
      this.type > 2
        ? new CutoffLines(runtime, options, (cell) => [unresolved(cell), T(cell), ...fluid.in(cell).b])
        : undefined;
    this.measure = library.kernel('measure steepness', (table, register, target) =>
      eachBlock(table, (slot, number) => {
        const largest = [maximum(), maximum()];
        sweep(layout, layout.interior, (site) => {
          for (const [k, field] of [unresolved, T].entries())
            largest[k].include(field(context.cell(slot, register, site)), site.active);
        });
        for (const [k, { result }] of largest.entries()) store(target + 2 * number + k, result);
      }),
    );
    this.spread = library.kernel('spread cutoffs', (table, register, source) =>
      eachBlock(table, (slot, number) =>
        sweep(layout, layout.interior, (site) => {
          const cutoff =
            this.type === 2 ? localCutoff(fluid, context.cell(slot, register, site), T) : load(source + 2 * number);
          site.store(slot + this.array, this.bounded(cutoff, this.ceiling.value));
        }),
      ),
    );
  }

  save(): SavedNumbers {
    return { cutoff: this.last };
  }

  restore({ cutoff = 0 }: SavedNumbers): void {
    this.last = cutoff;
  }

  apply({ input: register, dt }: Action): void {
    const { mesh, context, type } = this;
    const { parameters } = context.plan;
    const count = mesh.own.blocks.length;
    const address = this.found.ensure(2 * count);
    this.measure(mesh.own.table, register, address);
    const found = mesh.heap.read(address, 2 * count);
    const peaks = Float64Array.of(0, 0);
    for (const [k, value] of found.entries()) peaks[k % 2] = Math.max(peaks[k % 2], value);
    mesh.ranks.allMax(peaks);
    const ceiling = type === 0 ? Infinity : highestShare * peaks[1];
    // A cutoff may fall by a factor of ten in a second: in 1D from its last value, otherwise from its block's peak.
    const decay = 0.1 ** (dt * parameters.unit_time);
    if (type === 1 && parameters.dimensions === 1)
      this.last = this.bounded(Math.max(peaks[0], decay * this.last), ceiling);
    for (let k = 0; k < count && type < 2; k++) {
      const adaptive = parameters.dimensions === 1 ? this.last : Math.max(found[2 * k], decay * found[2 * k + 1]);
      found[2 * k] = type === 0 ? tracKelvins.fixed / parameters.unit_temperature : adaptive;
    }
    mesh.heap.changed(address, 2 * count);
    this.ceiling.value = ceiling;
    if (this.lines)
      this.lines.paint(register, found, this.array, (cutoff, peak) =>
        this.bounded(cutoff, type > 4 ? ceiling : highestShare * peak),
      );
    else this.spread(mesh.own.table, register, address);
    this.ghostCells.fill(0, true);
  }

  private bounded(cutoff: number, ceiling: number): number {
    return Math.max(Math.min(cutoff, ceiling), tracKelvins.lowest / this.context.plan.parameters.unit_temperature);
  }
}
