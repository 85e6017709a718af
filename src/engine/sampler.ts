'use kernel';
/** Reads a state for output: sums for the log, and a block's values with those that the problem file adds. */
import type { BlockTable, Register, Slot } from '../amr/layout.ts';
import type { Mesh } from '../amr/mesh.ts';
import { eachBlock, sweep } from '../amr/sweeps.ts';
import type { UserHook } from '../hooks/user-hook.ts';
import { Region } from '../kernel/heap.ts';
import { store, total } from '../kernel/language.ts';
import type { Address, Kernel, Library } from '../kernel/library.ts';
import type { Vector } from '../maths/vector.ts';
import { totalsOverRanks } from '../ranks/sums.ts';
import type { BlockCell } from './block-cell.ts';
import { type KernelContext, scratchArrays } from './kernel-context.ts';

/** Volume means over the domain. */
export interface Means {
  readonly values: Vector;
  readonly squares: Vector;
  readonly volume: number;
}

type SlotKernel = Kernel<[slot: Slot, register: Register]>;

export class Sampler {
  /** The variables of a snapshot, and those that only converted files have. */
  readonly storedNames: readonly string[];
  readonly auxiliaryNames: readonly string[];
  private readonly context: KernelContext;
  private readonly mesh: Mesh;
  private readonly derived: number;
  private readonly sums: Region;
  private readonly integrate: Kernel<[blocks: BlockTable, register: Register, target: Address]>;
  private readonly deriveStored: SlotKernel | undefined;
  private readonly deriveAll: SlotKernel | undefined;
  private readonly toPrimitive: SlotKernel;

  constructor(library: Library, context: KernelContext, mesh: Mesh) {
    const { layout, heap, plan } = context;
    const { code, parameters, model } = plan;
    const { hooks } = model;
    const [stored, auxiliary] = [code.storedVariables, code.outputVariables.slice(0, parameters.nwauxio)];
    const ofModules = Object.values(model.storedVariables);
    const evaluate = (some: readonly UserHook[], cell: BlockCell): Vector => [
      ...ofModules.map((field) => field(cell)),
      ...some.map((hook) => hooks.number(hook, hooks.views.ofCell(cell))),
    ];
    this.context = context;
    this.mesh = mesh;
    this.storedNames = [
      ...model.equations.conservedNames,
      ...Object.keys(model.storedVariables),
      ...stored.map(({ name }) => name),
    ];
    this.auxiliaryNames = auxiliary.map(({ name }) => name);
    this.derived = scratchArrays(heap, layout, ofModules.length + stored.length + auxiliary.length);
    this.sums = new Region(heap);
    // Output reads a finished state, whose ghost cells are all there; it does not make the stages need them.
    const { usesNeighbours } = hooks.views;

    const count = 2 * this.storedNames.length + 1;
    this.integrate = library.kernel('integrate', (table, register, target) =>
      eachBlock(table, (slot, number) => {
        const sums = Array.from({ length: count }, () => total());
        sweep(layout, layout.interior, (site) => {
          const cell = context.cell(slot, register, site);
          const values = [...cell.u, ...evaluate(stored, cell)];
          for (const [k, term] of [1, ...values, ...values.map((value) => value * value)].entries())
            sums[k].include(term * cell.metric.volume, site.active);
        });
        for (const [k, { result }] of sums.entries()) store(target + number * count + k, result);
      }),
    );
    const deriver = (some: readonly UserHook[]): SlotKernel | undefined =>
      ofModules.length + some.length === 0
        ? undefined
        : library.kernel('derive', (slot, register) =>
            sweep(
              layout,
              parameters.save_physical_boundary ? layout.withGhosts : layout.grown(layout.interior, 1),
              (site) => site.storeAll(this.derived, evaluate(some, context.cell(slot, register, site))),
            ),
          );
    this.deriveStored = deriver(stored);
    this.deriveAll = auxiliary.length === 0 ? this.deriveStored : deriver([...stored, ...auxiliary]);
    this.toPrimitive = context.copier(library);
    hooks.views.usesNeighbours = usesNeighbours;
  }

  means(register: Register): Means {
    const { own, heap } = this.mesh;
    const variables = this.storedNames.length;
    const count = 2 * variables + 1;
    const target = this.sums.ensure(count * own.blocks.length);
    this.integrate(own.table, register, target);
    const [volume, ...sums] = totalsOverRanks(this.mesh, heap.read(target, count * own.blocks.length), count);
    const means = sums.map((sum) => sum / volume);
    return { values: means.slice(0, variables), squares: means.slice(variables), volume };
  }

  /** The address of cell (0, 0, 0) of each variable of a block. They hold until the next call. */
  arrays(slot: Slot, register: Register, form: 'stored' | 'conserved' | 'primitive'): number[] {
    const { layout, primitives, variables } = this.context;
    if (form !== 'stored') this.context.blockHooks?.beforeOutput(slot, register);
    (form === 'stored' ? this.deriveStored : this.deriveAll)?.(slot, register);
    if (form === 'primitive') this.toPrimitive(slot, register);
    const first = form === 'primitive' ? primitives : slot + register + layout.array(0);
    const names = form === 'stored' ? this.storedNames : [...this.storedNames, ...this.auxiliaryNames];
    return names.map((_, k) =>
      k < variables ? first + k * layout.arraySize : this.derived + (k - variables) * layout.arraySize,
    );
  }
}
