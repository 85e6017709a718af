'use kernel';

/**
 * `keep_positive`. After a stage, the cells that have gone wrong raise the first-order share of the fluxes on their faces,
 * and the blocks that this touches take the stage again. A stage in which nothing goes wrong is only looked over.
 */

import { GhostExchange } from '../../amr/ghost-exchange.ts';
import type { BlockTable, Register, Slot } from '../../amr/layout.ts';
import type { Block } from '../../amr/links.ts';
import { BlockList } from '../../amr/mesh.ts';
import { eachBlock, sweep } from '../../amr/sweeps.ts';
import { Region } from '../../kernel/heap.ts';
import { asReal, maximum, store, total } from '../../kernel/language.ts';
import type { Address, Kernel } from '../../kernel/library.ts';
import { minus, range, sum } from '../../maths/vector.ts';
import type { BlockCell } from '../block-cell.ts';
import type { CellChange } from '../numerics/admissibility.ts';
import { Admissibility } from '../numerics/admissibility.ts';
import type { CellUpdate, StageAlong } from '../numerics/cell-update.ts';
import type { FluxBlending } from '../numerics/flux-blending.ts';
import { blendField } from '../numerics/flux-blending.ts';
import { addedBy } from '../numerics/repair-tally.ts';
import { scalarField } from '../state-field.ts';
import type { Action, Runtime } from './operator.ts';

/** Trouble can spread by a cell in each round. What is left after these makes the run halve its step. */
const mostRounds = 10;

/** A cell tries a quarter of the first-order flux, then half, and then all. */
const raised = (share: number): number => Math.min(Math.max(2 * share, 0.25), 1);

/** What `examine` finds in a block: the shares that it has raised, then the entries of a `RepairTally`. */
const findingsPerBlock = 4;

type Inspection = Kernel<[blocks: BlockTable, input: Register, output: Register, results: Address]>;

export class PositivityGuard {
  private readonly runtime: Runtime;
  private readonly update: CellUpdate;
  private readonly blending: FluxBlending;
  private readonly admissibility: Admissibility;
  private readonly shareExchange: GhostExchange;
  private readonly copyPrimitives: Kernel<[slot: Slot, register: Register]>;
  private readonly clearShares: Kernel<[blocks: BlockTable]>;
  /** For each block, with its ghost cells. Shares only rise, so a sum that stays means that none has changed. */
  private readonly sumShares: Kernel<[blocks: BlockTable, results: Address]>;
  private readonly results: Region;
  private readonly chosen: BlockList;
  private readonly anywhere = new Float64Array(1);

  constructor(runtime: Runtime, update: CellUpdate, blending: FluxBlending) {
    const { library, context, mesh } = runtime;
    const { layout, plan, heap } = context;
    [this.runtime, this.update, this.blending] = [runtime, update, blending];
    this.admissibility = new Admissibility(plan);
    const boundaries = plan.boundaries.physical.map(({ axis, side }) => ({
      axis,
      side,
      types: ['cont', 'cont'] as const,
    }));
    this.shareExchange = new GhostExchange(library, mesh, [scalarField(blendField, boundaries, true)]);
    this.copyPrimitives = context.copier(library);
    const shares = layout.storageOf(blendField).array(0);
    this.clearShares = library.kernel('clear shares', (blocks) =>
      eachBlock(blocks, (slot) => sweep(layout, layout.withGhosts, (site) => site.storeAll(slot + shares, [0, 0]))),
    );
    this.sumShares = library.kernel('sum shares', (blocks, results) =>
      eachBlock(blocks, (slot, number) => {
        const all = total();
        sweep(layout, layout.withGhosts, (site) => all.include(sum(site.loadAll(slot + shares, 2)), site.active));
        store(results + number, all.result);
      }),
    );
    this.results = new Region(heap);
    this.chosen = new BlockList(heap);
  }

  /** For a stage, which `redo` takes again with blended fluxes; or for the split sources. All ranks call the result together. */
  mender(
    stage: StageAlong | undefined,
    redo: ((blocks: BlockTable, action: Action) => void) | undefined,
  ): (action: Action) => void {
    const [screen, examine] = [this.screener(stage), this.examiner(stage)];
    const { mesh, solution } = this.runtime;
    return (action) => {
      const { own, heap } = mesh;
      const results = this.results.ensure(findingsPerBlock * own.blocks.length);
      screen(own.table, action.input, action.output, results);
      const suspects = heap.read(results, own.blocks.length);
      let blocks = own.blocks.filter((_, k) => suspects[k] > 0);
      if (!this.holdsAnywhere(blocks.length > 0)) return;
      this.clearShares(own.table);
      const findings = new Map<Block, Float64Array>();
      let sums = new Float64Array(own.blocks.length);
      for (let round = 0; ; round++) {
        examine(this.chosen.set(blocks).table, action.input, action.output, results);
        const found = heap.read(results, findingsPerBlock * blocks.length);
        for (const [k, block] of blocks.entries())
          findings.set(block, found.slice(findingsPerBlock * k, findingsPerBlock * (k + 1)));
        const hasRaised = blocks.some((_, k) => found[findingsPerBlock * k] > 0);
        if (!redo || round === mostRounds || !this.holdsAnywhere(hasRaised)) break;
        this.shareExchange.fill(0, true);
        this.sumShares(own.table, results);
        const newSums = heap.read(results, own.blocks.length).slice();
        blocks = own.blocks.filter((_, k) => newSums[k] !== sums[k]);
        sums = newSums;
        redo(this.chosen.set(blocks).table, action);
      }
      for (const [, cells, mass, energy] of findings.values())
        solution.tally.add({ cells, mass, energy }, action.weight);
    };
  }

  private holdsAnywhere(holds: boolean): boolean {
    this.anywhere[0] = Number(holds);
    this.runtime.mesh.ranks.allMax(this.anywhere);
    return this.anywhere[0] > 0;
  }

  private changeOf(stage: StageAlong | undefined, input: BlockCell, output: Register): CellChange {
    return {
      input,
      output: this.runtime.context.cell(input.slot, output, input.site),
      axes: stage?.axes ?? [],
      tau: this.update.tau.value,
      combined: (cell, of) => this.blending.combined(cell, of),
      afterSources: (u) => this.update.afterHeating(stage, input, u),
    };
  }

  /** Gives 1 for each block that has a suspect cell. */
  private screener(stage: StageAlong | undefined): Inspection {
    const { library, context } = this.runtime;
    return library.kernel('screen cells', (blocks, input, output, results) =>
      eachBlock(blocks, (slot, number) => {
        const found = maximum();
        sweep(context.layout, context.layout.interior, (site) =>
          found.include(
            asReal(this.admissibility.isSuspect(this.changeOf(stage, context.cell(slot, input, site), output))),
            site.active,
          ),
        );
        store(results + number, found.result);
      }),
    );
  }

  /** Mends the output in place, and raises shares. A block that takes the stage again loses that mending, and gets another. */
  private examiner(stage: StageAlong | undefined): Inspection {
    const { library, context } = this.runtime;
    const { layout, plan } = context;
    const shares = layout.storageOf(blendField).array(0);
    return library.kernel('examine cells', (blocks, input, output, results) =>
      eachBlock(blocks, (slot, number) => {
        this.copyPrimitives(slot, input);
        const sums = range(findingsPerBlock).map(() => total());
        sweep(layout, layout.interior, (site) => {
          const change = this.changeOf(stage, context.copiedCell(slot, input, site), output);
          const { u, isRepaired, wantsLowerOrder, wantsLowerTracerOrder } = this.admissibility.judge(change);
          const before = site.loadAll(slot + shares, 2);
          const after = [wantsLowerOrder ? raised(before[0]) : before[0], wantsLowerTracerOrder ? 1 : before[1]];
          const added = addedBy(plan.model.equations, change.output, u);
          for (const [k, term] of [sum(minus(after, before)), asReal(isRepaired), ...added].entries())
            sums[k].include(term, site.active);
          site.storeAll(slot + shares, after);
          context.write(slot, output, site, u);
        });
        for (const [k, { result }] of sums.entries()) store(results + findingsPerBlock * number + k, result);
      }),
    );
  }
}
