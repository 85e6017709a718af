'use kernel';
import type { BlockTable, Layout, Register, Slot } from '../amr/layout.ts';
import { eachBlock, type Site, sweep, sweepAllLoosely, sweepLoosely } from '../amr/sweeps.ts';
import type { Heap } from '../kernel/heap.ts';
import { type Kernel, type Library, Uniform } from '../kernel/library.ts';
import { Scratch } from '../kernel/scratch.ts';
import { range, type Vector } from '../maths/vector.ts';
/** What a rank's kernels share: the plan, the clock, and scratch memory for the current block. */
import type { Field } from '../physics/cell.ts';
import { BlockCell } from './block-cell.ts';
import type { BlockHooks } from './block-hooks.ts';
import type { RunClock } from './setup/model.ts';
import type { Plan } from './setup/plan.ts';
import { reductions } from './setup/plan.ts';

export type BlockKernel = Kernel<[blocks: BlockTable, register: Register]>;

/** A kernel, with anything that has to be done to its blocks `first`. */
export function after<More extends number[]>(
  first: BlockKernel | undefined,
  kernel: Kernel<[BlockTable, Register, ...More]>,
): typeof kernel {
  if (!first) return kernel;
  return (blocks, register, ...more) => {
    first(blocks, register);
    kernel(blocks, register, ...more);
  };
}

/** The clock as kernels read it. */
export class KernelClock implements RunClock {
  readonly now: Uniform;
  readonly dt: Uniform;
  private readonly signal: Uniform;
  private readonly curvatures: readonly Uniform[];
  private readonly givenCurvatures: Vector | undefined;

  /** Without `givenCurvatures`, the bounds on second derivatives are measured. */
  constructor(heap: Heap, givenCurvatures: Vector | undefined) {
    this.givenCurvatures = givenCurvatures;
    this.now = new Uniform(heap);
    this.signal = new Uniform(heap);
    this.curvatures = range(3).map(() => new Uniform(heap));
    this.dt = new Uniform(heap);
  }

  /** `maxima` are the reductions of the state that the step starts from. */
  beginStep(dt: number, maxima: Float64Array): void {
    this.dt.value = dt;
    this.signal.value = maxima[reductions.fastest];
    for (let axis = 0; axis < 3; axis++)
      this.curvatures[axis].value = this.givenCurvatures?.[axis] ?? maxima[reductions.curvature + axis];
  }

  get time(): number {
    return this.now.value;
  }

  get step(): number {
    return this.dt.value;
  }

  get fastestSignal(): number {
    return this.signal.value;
  }

  curvature(axis: number): number {
    return this.curvatures[axis].value;
  }
}

/** Arrays with the shape of a block, in which the host works. */
export const scratchArrays = (heap: Heap, layout: Layout, count: number): number =>
  heap.allocate(count * layout.arraySize + 16) + layout.origin;

/** The same for a loop over blocks. Its address is that of cell (0, 0, 0) of the current block's first array. */
export const blockScratch = (heap: Heap, layout: Layout, count: number): Scratch =>
  new Scratch(heap, count * layout.arraySize + 16, layout.origin);

export class KernelContext {
  readonly plan: Plan;
  readonly layout: Layout;
  readonly heap: Heap;
  readonly clock: KernelClock;
  /** The number of evolved variables. */
  readonly variables: number;
  /** Set before any kernel is traced. */
  blockHooks: BlockHooks | undefined;
  private readonly copy: Scratch;

  constructor(plan: Plan, heap: Heap, clock: KernelClock) {
    this.plan = plan;
    this.layout = plan.layout;
    this.heap = heap;
    this.clock = clock;
    this.variables = plan.model.equations.conservedNames.length;
    this.copy = blockScratch(heap, plan.layout, this.variables);
  }

  /** Cell (0, 0, 0) of the primitive copy of the current block. */
  get primitives(): number {
    return this.copy.address;
  }

  /** A cell that reads its neighbours from the state itself. */
  cell(slot: Slot, register: Register, site: Site): BlockCell {
    return new BlockCell({ meaning: this.plan.model, slot, register }, site);
  }

  /** A cell of the block whose primitive copy has been made. */
  copiedCell(slot: Slot, register: Register, site: Site): BlockCell {
    return new BlockCell({ meaning: this.plan.model, slot, register, primitives: this.primitives }, site);
  }

  write(slot: Slot, register: Register, site: Site, u: Vector): void {
    site.storeAll(slot + register + this.layout.array(0), u);
  }

  /** Makes the primitive copy, or only its plane `k`. */
  copyPrimitives(slot: Slot, register: Register, k?: number): void {
    const { layout } = this;
    const convert = (site: Site): void => site.storeAll(this.primitives, this.cell(slot, register, site).w);
    if (k === undefined) sweepAllLoosely(layout, layout.withGhosts, convert);
    else sweepLoosely(layout, layout.withGhosts, k, convert);
  }

  copier(library: Library): Kernel<[slot: Slot, register: Register]> {
    return library.kernel('primitives', (slot, register) => this.copyPrimitives(slot, register));
  }

  /** Sets every interior cell of a state from that cell alone. */
  pointwise(library: Library, name: string, rule: Field<Vector>): BlockKernel {
    return library.kernel(name, (blocks, register) =>
      eachBlock(blocks, (slot) =>
        sweep(this.layout, this.layout.interior, (site) =>
          this.write(slot, register, site, rule(this.cell(slot, register, site))),
        ),
      ),
    );
  }

  /** Sets every interior cell of a state from the old cells around it. */
  rewriter(library: Library, name: string, rule: (cell: BlockCell) => Vector): BlockKernel {
    const copy = this.copier(library);
    return library.kernel(name, (table, register) =>
      eachBlock(table, (slot) => {
        copy(slot, register);
        sweep(this.layout, this.layout.interior, (site) =>
          this.write(slot, register, site, rule(this.copiedCell(slot, register, site))),
        );
      }),
    );
  }
}
