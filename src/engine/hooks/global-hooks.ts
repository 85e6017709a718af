'use kernel';
/** The whole run as the global hooks see it. A kernel reads the cells, and the user's function is called on each. */
import type { Register, Slot } from '../../amr/layout.ts';
import type { Mesh } from '../../amr/mesh.ts';
import { sweep } from '../../amr/sweeps.ts';
import { Argument } from '../../hooks/argument.ts';
import type { AnyFunction } from '../../hooks/definitions.ts';
import { Mistake, strictPrototype } from '../../hooks/mistakes.ts';
import type { UserHook } from '../../hooks/user-hook.ts';
import type { Kernel, Library } from '../../kernel/library.ts';
import { callHost } from '../../kernel/records.ts';
import type { KernelContext } from '../kernel-context.ts';
import type { RunView } from '../problem.ts';
import { Fold, type Folding, type RecordedCells } from './fold.ts';
import { HostSite } from './host-site.ts';
import { readLikely } from './likely.ts';

export type RunMoment = Pick<RunView, 'it' | 't' | 'dt'>;

const runPrototype = strictPrototype('the run');
const readOnly: ProxyHandler<object> = {
  set(_, name) {
    throw new Mistake(
      `assigns to ${String(name)} of the run, which changes nothing. The timeStep hook limits the step.`,
    );
  },
};

export class GlobalHooks {
  private readonly context: KernelContext;
  private readonly mesh: Mesh;
  private readonly visit: Kernel<[slot: Slot, register: Register]> | undefined;
  /** The records of the current block. */
  private pending: RecordedCells[] = [];

  constructor(library: Library, context: KernelContext, mesh: Mesh) {
    const { heap, layout, plan } = context;
    const { views } = plan.model.hooks;
    const { processGlobal, log, analysis, convert } = plan.code.hooks;
    this.context = context;
    this.mesh = mesh;
    if (context.blockHooks || !(processGlobal ?? log ?? analysis ?? convert)) return;
    // A finished state has all its ghost cells; this does not make the stages need them.
    const { usesNeighbours } = views;
    this.visit = library.kernel('cells for the host', (slot, register) =>
      sweep(layout, layout.interior, (at) => {
        const subject = views.ofCell(context.cell(slot, register, at));
        const site = new HostSite(heap, subject, readLikely(new Argument(subject.view(subject.cell, []))));
        const inputs = [at.active ? subject.cell.metric.volume : 0, ...site.inputs];
        callHost(inputs, 0, at.lanes, ({ address, count, end }) =>
          this.pending.push({ site, count, values: heap.reals.slice(address, end) }),
        );
      }),
    );
    views.usesNeighbours = usesNeighbours;
  }

  /** Calls a hook on all ranks together, and hands its result to `take`. */
  call<T>(hook: UserHook, register: Register, moment: RunMoment, take: (result: unknown) => T): T {
    const { hooks } = this.context.plan.model;
    const ask = (folding: Folding) => (of: AnyFunction) => this.folded(register, folding, of);
    const entries = {
      ...moment,
      isFirstRank: this.mesh.ranks.rank === 0,
      integral: ask('integral'),
      maximum: ask('maximum'),
      minimum: ask('minimum'),
    };
    const result = hook.run(
      [new Proxy(Object.setPrototypeOf(entries, runPrototype), readOnly), hooks.code.parameters],
      take,
    );
    hooks.refresh();
    return result;
  }

  private folded(register: Register, folding: Folding, of: AnyFunction): number {
    const { own } = this.mesh;
    if (typeof of !== 'function') throw new Mistake(`calls ${folding} without a function, such as (cell) => cell.rho.`);
    const fold = new Fold(folding, of);
    const mine = Float64Array.from(own.blocks, ({ slot }) => {
      this.pending = [];
      this.visit?.(slot, register);
      return fold.over(this.pending);
    });
    return fold.ofBlocks(this.mesh, mine);
  }
}
