/** A rank's blocks as the Fortran side numbers and knows them. */
import { finestIndex } from '../amr/domain.ts';
import { type BlockTable, columns, header, type Register, type Slot } from '../amr/layout.ts';
import type { KernelContext } from '../engine/kernel-context.ts';
import type { Fortran } from './library.ts';
import { tasks } from './protocol.ts';

export class FortranBlocks {
  private readonly fortran: Fortran;
  private readonly context: KernelContext;
  /** Each slot's `igrid`; negative until its present block has been described. */
  private readonly numbers = new Map<Slot, number>();
  private heapView: Float64Array | undefined;

  constructor(fortran: Fortran, context: KernelContext) {
    [this.fortran, this.context] = [fortran, context];
  }

  readonly levelOf = (slot: Slot): number => this.context.heap.ints[2 * slot + header.level];

  /** A bit for each of its faces that lies on a physical boundary. */
  boundariesOf(slot: Slot): number {
    return this.context.heap.ints[2 * slot + header.boundaries];
  }

  each(table: BlockTable, visit: (slot: Slot, next: Slot) => void): void {
    const { heap } = this.context;
    const visitAll = (): void => {
      for (let k = 1; k <= heap.ints[2 * table]; k++) visit(heap.ints[2 * table + k], heap.ints[2 * table + k + 1]);
    };
    // Otherwise the whole state would go to a device and back for each block.
    if (heap.device) heap.device.keepOnHost(visitAll);
    else visitAll();
  }

  /** Its `igrid`. The first call for a block overwrites the arguments. */
  numberOf(slot: Slot): number {
    const { fortran, context } = this;
    // The heap may move when it grows.
    if (this.heapView !== context.heap.reals) {
      this.heapView = context.heap.reals;
      fortran.write('alf_heap_address', fortran.library.addressOf(this.heapView));
    }
    const igrid = this.numbers.get(slot) as number;
    return igrid < 0 ? this.describe(slot, -igrid) : igrid;
  }

  /** What is known of a slot's block is out of date. */
  forget(slot: Slot): void {
    this.numbers.set(slot, -Math.abs(this.numbers.get(slot) ?? this.numbers.size + 1));
  }

  /** Runs a task on one block, and returns the first of its results. */
  run(task: number, slot: Slot, register: Register, number = 0, qt = 0, qdt = 0, qtC = 0): number {
    const { fortran } = this;
    const igrid = this.numberOf(slot);
    const given = fortran.arguments;
    given[0] = qt;
    given[1] = qdt;
    given[2] = qtC;
    fortran.call(task, number, igrid, register, this.boundariesOf(slot));
    return given[0];
  }

  private describe(slot: Slot, igrid: number): number {
    const { fortran } = this;
    const { layout, heap, plan } = this.context;
    if (igrid > plan.parameters.max_blocks && fortran.mentions('max_blocks'))
      throw fortran.error(
        `the mesh has outgrown max_blocks = ${plan.parameters.max_blocks}, which the set-up uses. Raise it.`,
      );

    const widths = layout.axes.map((axis) => heap.reals[slot + layout.widths + axis]);
    // With AMRVAC's rounding, which decides the side of a jump that lies exactly on a centre.
    const bounds = (end: number): number[] =>
      layout.domain.axes.map(({ min, stretch, blockCells }, axis) => {
        const [bound, span] = [
          heap.reals[slot + layout.column(axis, columns.bound) + end * blockCells],
          blockCells * widths[axis],
        ];
        return stretch === 'none' ? min + Math.round((bound - min) / span) * span : bound;
      });
    const [level, lower, upper] = [this.levelOf(slot), bounds(0), bounds(1)];
    const place = layout.domain.axes.map(
      (axis, a) => 1 + Math.floor(finestIndex(axis, level, 0.5 * (lower[a] + upper[a])) / axis.blockCells),
    );
    fortran.arguments.set([level, ...lower, ...upper, ...widths, ...place]);
    fortran.call(tasks.describe, slot, igrid);
    this.numbers.set(slot, igrid);
    return igrid;
  }
}
