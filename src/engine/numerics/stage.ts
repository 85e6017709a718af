'use kernel';

/** What one stage computes in a block. A schedule decides in which loops. */

import type { Register, Slot } from '../../amr/layout.ts';
import type { Site } from '../../amr/sweeps.ts';
import type { Library } from '../../kernel/library.ts';
import type { Vector } from '../../maths/vector.ts';
import type { Sides } from '../../schemes/face-states.ts';
import type { KernelContext } from '../kernel-context.ts';
import type { Scheme } from '../setup/method.ts';
import type { CellUpdate, StageAlong } from './cell-update.ts';
import type { ConstrainedTransport } from './constrained-transport.ts';
import type { FaceStencil } from './face-stencil.ts';

/** A scheme, with a stencil for each axis unless it has no fluxes. */
export interface Discretisation {
  readonly scheme: Scheme;
  readonly stencils: readonly FaceStencil[];
}

/** A new state starts without marks. */
export function writeNew(context: KernelContext, slot: Slot, output: Register, site: Site, u: Vector): void {
  context.write(slot, output, site, context.plan.method.repair === 'redo' ? [...u, 0] : u);
}

export class BlockStage {
  readonly slot: Slot;
  readonly input: Register;
  readonly output: Register;
  readonly number: number;
  /** The registers of all the states that it may read. */
  readonly inputs: readonly Register[];
  /** The axes whose fluxes act, and those of them that have Riemann problems. Hancock's predictor has none. */
  readonly swept: readonly number[];
  readonly solved: readonly number[];
  readonly isShortcut: boolean;
  /** It has neither fluxes nor sources, and only combines earlier states. */
  readonly rests: boolean;
  /** Its fluxes are kept for the correction where levels meet. */
  readonly keepsFluxes: boolean;
  private readonly context: KernelContext;
  private readonly update: CellUpdate;
  private readonly stage: StageAlong;
  private readonly stencils: readonly FaceStencil[];

  constructor(
    context: KernelContext,
    update: CellUpdate,
    stage: StageAlong,
    { scheme, stencils }: Discretisation,
    [slot, output]: readonly [Slot, Register],
  ) {
    const { layout, plan } = context;
    const predicts = plan.method.stages[stage.number].predictor ?? false;
    const shortcut = predicts && !layout.isStaggered ? scheme.predictor : undefined;
    [this.context, this.update, this.stage, this.stencils] = [context, update, stage, stencils];
    [this.slot, this.output, this.number] = [slot, output, stage.number];
    this.inputs = update.inputs.map(({ value }) => value);
    this.input = this.inputs[stage.number];
    this.rests = shortcut === 'nul' || Boolean(scheme.isInert);
    this.isShortcut = Boolean(shortcut);
    this.swept = scheme.flux && !this.rests ? stage.axes : [];
    this.solved = shortcut ? [] : this.swept;
    this.keepsFluxes = !predicts && layout.domain.levels > 1;
  }

  /** Once the block has its primitive copy. `around` gives the solved fluxes through the cell's two faces. */
  advanceCell(site: Site, around: (axis: number) => Sides): void {
    const { context, update, stage, slot, swept } = this;
    const cell = context.copiedCell(slot, this.input, site);
    const pairs = swept.map((axis) => ({
      axis,
      fluxes: this.isShortcut ? this.stencils[axis].hancockFluxes(cell) : around(axis),
    }));
    const advected = update.afterFluxes(stage, cell, pairs);
    writeNew(
      context,
      slot,
      this.output,
      site,
      this.rests ? advected : update.afterSources(stage, cell, advected, swept),
    );
  }
}

/** The loops of one kind of processor. For a discretisation, it gives a way to take a block, which `next` follows. */
export type StageSchedule = (
  library: Library,
  context: KernelContext,
  transport: ConstrainedTransport | undefined,
) => (discretisation: Discretisation) => (block: BlockStage, next: () => Slot) => void;
