'use kernel';
import type { BlockTable, Register, Slot } from '../../amr/layout.ts';
import type { Mesh } from '../../amr/mesh.ts';
import { eachBlock, sweep } from '../../amr/sweeps.ts';
import { Region } from '../../kernel/heap.ts';
import { asReal, interpret, store, total, when } from '../../kernel/language.ts';
/** What becomes of cells whose density or pressure has fallen below its limit. */
import type { Address, Kernel, Library } from '../../kernel/library.ts';
import type { Scratch } from '../../kernel/scratch.ts';
import { plus, range, scaled, type Vector } from '../../maths/vector.ts';
import type { Cell } from '../../physics/cell.ts';
import { blockScratch, type KernelContext } from '../kernel-context.ts';
import type { RepairTally } from './repair-tally.ts';
import { addedBy } from './repair-tally.ts';
import { isFiniteState } from './state-check.ts';

export class Repairs {
  private readonly context: KernelContext;
  private readonly tally: RepairTally;
  private readonly mesh: Mesh;
  private readonly failures: Region;
  /** 1 in the failed cells of the block that `mark` has seen last. */
  private readonly mask: Scratch;
  private readonly mark: Kernel<[slot: Slot, register: Register]> | undefined;
  /** Replaces or marks each block's failed cells, and gives their number and the mass and energy that were added. */
  private readonly search: Kernel<[blocks: BlockTable, register: Register, input: Register, counts: Address]>;

  constructor(library: Library, context: KernelContext, mesh: Mesh, tally: RepairTally) {
    const { layout, heap, plan, variables } = context;
    const { repair } = plan.method;
    this.context = context;
    this.tally = tally;
    this.mesh = mesh;
    this.failures = new Region(heap);
    this.mask = blockScratch(heap, layout, 1);
    const isFailed = (cell: Cell): boolean => !(isFiniteState(cell.w) && plan.model.equations.isAdmissible(cell));
    if (repair === 'average')
      this.mark = library.kernel('mark small values', (slot, register) =>
        sweep(layout, layout.interior, (site) =>
          site.store(this.mask.address, asReal(isFailed(context.cell(slot, register, site)))),
        ),
      );
    this.search = library.kernel('find small values', (table, register, input, counts) =>
      eachBlock(table, (slot, number) => {
        const sums = range(3).map(() => total());
        sweep(layout, layout.interior, (site) => {
          const cell = context.cell(slot, register, site);
          const marks = slot + input + layout.array(variables);
          const fails = isFailed(cell);
          const isNew = repair === 'redo' ? fails && site.load(marks) === 0 : fails;
          sums[0].include(asReal(isNew), site.active);
          if (repair === 'redo') when(isNew, () => site.store(marks, isNew ? 1 : site.load(marks)));
          else if (repair !== 'average')
            when(fails, () => {
              const u = fails ? this.replaced(cell) : cell.u;
              for (const [k, gain] of addedBy(plan.model.equations, cell, u).entries())
                sums[k + 1].include(gain, site.active);
              context.write(slot, register, site, u);
            });
        });
        for (const [k, { result }] of sums.entries()) store(counts + 3 * number + k, result);
      }),
    );
  }

  /** Repairs the state in `register`, or under `redo` marks its failed cells in `input`. Returns how many there were. */
  apply(register: Register, input: Register, weight = 1): number {
    const { own, heap } = this.mesh;
    const counts = this.failures.ensure(3 * own.blocks.length);
    this.search(own.table, register, input, counts);
    const findings = heap.read(counts, 3 * own.blocks.length);
    let found = 0;
    for (const [number, { slot }] of own.blocks.entries()) {
      if (findings[3 * number] === 0) continue;
      const [cells, mass, energy] = findings.subarray(3 * number, 3 * number + 3);
      found += cells;
      this.tally.add({ cells, mass, energy }, weight);
      if (!this.mark) continue;
      this.mark(slot, register);
      interpret(heap, () => this.average(slot, register, weight));
    }
    return found;
  }

  /** Takes the new primitive values that `small_values_fix_iw` allows. */
  private merged(cell: Cell, w: Vector): Vector {
    const { parameters, model } = this.context.plan;
    const { equations } = model;
    const keeps = (k: number): boolean =>
      !parameters.small_values_fix_iw[k] || Boolean(equations.variables[k].isExemptFromRepair);
    return equations.toConserved(
      w.map((value, k) => (keeps(k) ? cell.w[k] : value)),
      cell.background,
    );
  }

  private replaced(cell: Cell): Vector {
    return this.merged(cell, this.context.plan.model.equations.repaired?.(cell) ?? cell.w);
  }

  /** Each failed cell takes the mean primitive state of the valid cells near it in its block. */
  private average(slot: Slot, register: Register, weight: number): void {
    const { context } = this;
    const { layout } = context;
    const reach = context.plan.parameters.small_values_daverage;
    sweep(layout, layout.interior, (site) => {
      if (site.load(this.mask.address) === 0) return;
      const lo = site.index.map((index) => Math.max(index - reach, 0));
      const hi = site.index.map((index, axis) => Math.min(index + reach + 1, layout.cells[axis]));
      const valid: Vector[] = [];
      sweep(layout, { lo, hi }, (near) => {
        if (near.load(this.mask.address) === 0) valid.push(context.cell(slot, register, near).w);
      });
      const cell = context.cell(slot, register, site);
      const u =
        valid.length > 0 ? this.merged(cell, scaled(1 / valid.length, valid.reduce(plus))) : this.replaced(cell);
      const [mass, energy] = addedBy(context.plan.model.equations, cell, u);
      this.tally.add({ cells: 0, mass, energy }, weight);
      context.write(slot, register, site, u);
    });
  }
}
