'use kernel';

/** Each block's refinement flag: whether it is to refine, stay or coarsen. */

import type { BlockTable, Register, Slot } from '../../amr/layout.ts';
import { type Box, faceBit, header, sides, withRange } from '../../amr/layout.ts';
import { refinementFlags } from '../../amr/nesting.ts';
import { eachBlock, hasBit, type Site, sweep, sweepAllLoosely } from '../../amr/sweeps.ts';
import type { UserHook } from '../../hooks/user-hook.ts';
import { load, loadFixed, loadInt, maximum, store, when } from '../../kernel/language.ts';
import type { Address, Kernel, Library } from '../../kernel/library.ts';
import type { Scratch } from '../../kernel/scratch.ts';
import type { Side } from '../../maths/metric.ts';
import { range, sum } from '../../maths/vector.ts';
import { errorAlongAxes, errorLoehner, errorOfChange } from '../../schemes/estimators.ts';
import type { BlockCell } from '../block-cell.ts';
import { after, blockScratch, type KernelContext } from '../kernel-context.ts';
import { needsCorners } from '../setup/plan.ts';

/** A quantity with a share in the error. */
interface Watched {
  readonly weight: number;
  /** In the scratch that holds it; undefined if the state has it as it is. */
  readonly array: Scratch | undefined;
  of(cell: BlockCell): number;
  readonly needsPosition: boolean;
}

function watchedQuantities({ plan, heap, layout, variables }: KernelContext, hasFreshCorners: boolean): Watched[] {
  const { parameters, code, model } = plan;
  const given = parameters.w_refine_weight.slice(0, variables + 1);
  const weights = parameters.refine_criterion === 0 ? [] : sum(given) > 0 ? given : [1];
  const quantity = (cell: BlockCell, k: number): number =>
    k < variables
      ? cell.u[k]
      : model.hooks.number(code.hooks.errorVariable as UserHook, model.hooks.views.ofCell(cell));
  return range(weights.length)
    .filter((k) => weights[k] > 0)
    .map((k) => ({
      weight: weights[k],
      array: hasFreshCorners && k < variables && !parameters.logflag[k] ? undefined : blockScratch(heap, layout, 1),
      of: (cell) =>
        parameters.logflag[k] && parameters.refine_criterion > 1 ? Math.log10(quantity(cell, k)) : quantity(cell, k),
      needsPosition: k === variables,
    }));
}

/** The rows of ghost cells, one cell thick, that touch the block only along an edge, or in 2D at a corner; and the faces beside them. */
function diagonalRows({ layout }: KernelContext): { row: Box; faces: number }[] {
  const end = (box: Box, axis: number, side: Side): Box => {
    const at = side === 0 ? -1 : layout.cells[axis];
    return withRange(box, axis, at, at + 1);
  };
  const pairs = layout.axes.flatMap((j) => layout.axes.filter((k) => k > j).map((k) => [j, k]));
  return pairs.flatMap(([j, k]) =>
    sides.flatMap((a) =>
      sides.map((b) => ({ row: end(end(layout.interior, j, a), k, b), faces: faceBit(j, a) | faceBit(k, b) })),
    ),
  );
}

/** AMRVAC fills diagonal ghost cells within a step only where the physics needs them. Elsewhere they lag by a step. */
function hasStaleCorners({ plan }: KernelContext): boolean {
  return plan.model.readsCorners === 'never' && !needsCorners(plan);
}

export interface FlagKernels {
  /** Sets each block's flag in its slot. `earlier` is the state of a step ago. */
  readonly estimate: Kernel<[blocks: BlockTable, register: Register, earlier: Register]>;
  readonly gather: Kernel<[blocks: BlockTable, target: Address]>;
}

export function flagKernels(library: Library, context: KernelContext): FlagKernels {
  const { layout, plan, heap } = context;
  const { parameters, code, model } = plan;
  const { refine_criterion: criterion } = parameters;
  const byLevel = [parameters.refine_threshold, parameters.derefine_ratio, parameters.amr_wavefilter].map((values) => {
    const table = heap.allocate(values.length);
    heap.write(table, values);
    return table - 1;
  });
  const stale = criterion === 3 && hasStaleCorners(context) ? diagonalRows(context) : [];
  const watched = watchedQuantities(context, stale.length === 0);

  function tabulate({ array, of, needsPosition }: Watched, slot: Slot, register: Register, earlier: Register): void {
    if (array === undefined) return;
    const box = layout.grown(layout.interior, 2);
    const from = (state: number) => (site: Site) => site.store(array.address, of(context.cell(slot, state, site)));
    (needsPosition ? sweep : sweepAllLoosely)(layout, box, from(register));
    // Those beyond a physical boundary come with the neighbour's face, and are fresh.
    for (const { row, faces } of stale)
      when(!hasBit(loadInt(slot, header.boundaries), faces), () => sweep(layout, row, from(earlier)));
  }

  function errorIn(cell: BlockCell, before: BlockCell, cellAt: (site: Site) => BlockCell, filter: number): number {
    const errors = watched.map(({ weight, array, of }) => {
      if (criterion === 1) return weight * errorOfChange(of(cell), of(before));
      const at = (site: Site): number => (array === undefined ? of(cellAt(site)) : site.load(array.address));
      const q = (j: number, m: number, k: number, n: number): number => at(cell.site.shifted(j, m).shifted(k, n));
      return weight * (criterion === 3 ? errorLoehner : errorAlongAxes)(q, layout.axes, filter);
    });
    return sum(errors);
  }

  const estimate = library.kernel('refinement flags', (table, register, earlier) =>
    eachBlock(table, (slot) => {
      const level = loadInt(slot, header.level);
      const [threshold, ratio, filter] = byLevel.map((values) => loadFixed(values + level));
      for (const one of criterion > 1 ? watched : []) tabulate(one, slot, register, earlier);
      const [excess, unrest, needed, allowed] = range(4).map(() => maximum());
      const { refineThreshold, minLevel, maxLevel } = code.hooks;
      const cellAt = (site: Site): BlockCell => context.cell(slot, register, site);
      sweep(layout, layout.interior, (site) => {
        const cell = cellAt(site);
        const error = errorIn(cell, context.cell(slot, earlier, site), cellAt, filter);
        const { hooks } = model;
        if (refineThreshold) {
          const local = hooks.number(refineThreshold, hooks.views.ofCell(cell, { threshold }));
          excess.include(error - local, site.active);
          unrest.include(error - ratio * local, site.active);
        } else excess.include(error, site.active);
        if (minLevel) needed.include(hooks.number(minLevel, hooks.views.ofCell(cell)), site.active);
        for (const level of model.minLevels) needed.include(level(cell), site.active);
        if (maxLevel) allowed.include(hooks.number(maxLevel, hooks.views.ofCell(cell)), site.active);
      });
      const largest = excess.result;
      const rough = criterion > 0 && largest >= (refineThreshold ? 0 : threshold);
      const smooth = criterion > 0 && (refineThreshold ? unrest.result <= 0 : largest <= ratio * threshold);
      const [least, most] = [
        minLevel || model.minLevels.length > 0 ? needed.result : 1,
        maxLevel ? allowed.result : Infinity,
      ];
      const estimated =
        level + (rough ? refinementFlags.refine : smooth ? refinementFlags.coarsen : refinementFlags.stay);
      const aim = Math.max(Math.min(estimated, Math.floor(most), plan.domain.levels), Math.ceil(least));
      store(
        slot + layout.refinementFlag,
        Math.min(Math.max(aim - level, refinementFlags.coarsen), refinementFlags.refine),
      );
    }),
  );
  const gather = library.kernel('gather refinement flags', (table, target) =>
    eachBlock(table, (slot, number) => store(target + number, load(slot + layout.refinementFlag))),
  );
  return { estimate: after<[Register]>(context.blockHooks?.beforeFlags, estimate), gather };
}
