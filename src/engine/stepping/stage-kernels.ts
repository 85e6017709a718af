'use kernel';

/** The kernels of the stages and of the split sources, on the schedule of the back end's processor. */

import type { Slot } from '../../amr/layout.ts';
import { header, withRange } from '../../amr/layout.ts';
import type { Site } from '../../amr/sweeps.ts';
import { eachBlock, sweep } from '../../amr/sweeps.ts';
import { loadInt, when } from '../../kernel/language.ts';
import type { Library } from '../../kernel/library.ts';
import { cpuSchedule } from '../cpu/stage-schedule.ts';
import { gpuSchedule } from '../gpu/stage-schedule.ts';
import type { BlockKernel, KernelContext } from '../kernel-context.ts';
import type { StageAlong } from '../numerics/cell-update.ts';
import { CellUpdate } from '../numerics/cell-update.ts';
import { ConstrainedTransport } from '../numerics/constrained-transport.ts';
import { facesFromEmfs } from '../numerics/face-fields.ts';
import { FaceStencil } from '../numerics/face-stencil.ts';
import { FluxBlending } from '../numerics/flux-blending.ts';
import { BlockStage, type Discretisation, writeNew } from '../numerics/stage.ts';
import type { Action } from './operator.ts';

interface ScheduledScheme extends Discretisation {
  advance(block: BlockStage, next: () => Slot): void;
}

export class StageKernels {
  /** Puts the variables of final cells in order. */
  readonly reconcile: BlockKernel;
  private readonly context: KernelContext;
  private readonly library: Library;
  readonly update: CellUpdate;
  /** Set under `keep_positive`. */
  readonly blending: FluxBlending | undefined;
  private readonly transport: ConstrainedTransport | undefined;
  private readonly schemes: readonly ScheduledScheme[];
  private readonly blendedSchemes: readonly ScheduledScheme[];

  constructor(library: Library, context: KernelContext) {
    const { layout, plan } = context;
    const {
      equations: { induction },
      reconcilers,
    } = plan.model;
    [this.context, this.library, this.update] = [context, library, new CellUpdate(context)];
    this.transport = induction?.isStaggered ? new ConstrainedTransport(context, induction) : undefined;
    const schedule = (context.heap.device ? gpuSchedule : cpuSchedule)(library, context, this.transport);
    const scheduled = (blending?: FluxBlending): ScheduledScheme[] =>
      plan.method.schemes.map((scheme) => {
        const stencils = (scheme.flux ? layout.axes : []).map(
          (axis) => new FaceStencil(plan, scheme, axis, this.update.tau, this.transport, blending),
        );
        return { scheme, stencils, advance: schedule({ scheme, stencils }) };
      });
    this.schemes = scheduled();
    this.blending = plan.method.keepsPositive ? new FluxBlending(context) : undefined;
    this.blendedSchemes = this.blending ? scheduled(this.blending) : [];
    const kernels = reconcilers.map((rule) => context.pointwise(library, 'reconcile', rule));
    this.reconcile = (blocks, register) => {
      for (let k = 0; k < kernels.length; k++) kernels[k](blocks, register);
    };
  }

  /** Sets the uniforms that the kernels of a stage, or of the split sources, read. */
  prepare(action: Action, stage?: StageAlong): void {
    const { inputs, origin, tau } = action;
    this.context.blockHooks?.beginStage(action);
    const { update } = this;
    for (let j = 0; j < inputs.length; j++) update.inputs[j].value = inputs[j];
    update.origin.value = origin;
    update.tau.value = tau;
    if (stage) this.transport?.prepare(stage.number, inputs);
    this.blending?.prepare(stage ? this.context.plan.method.stages[stage.number].weights : [1], inputs);
  }

  /** With `isBlended`, the fluxes take in the first-order shares. */
  cells(stage: StageAlong, isBlended = false): BlockKernel {
    const schemes = isBlended ? this.blendedSchemes : this.schemes;
    const kernel: BlockKernel = this.library.kernel(`stage ${stage.number + 1}`, (blocks, output) =>
      eachBlock(blocks, (slot, number) => {
        const level = loadInt(slot, header.level);
        for (const kernels of schemes) {
          const applies =
            schemes.length === 1 || kernels.scheme.levels.reduce((any, one) => any || level === one, false);
          when(applies, () =>
            kernels.advance(new BlockStage(this.context, this.update, stage, kernels, [slot, output]), () =>
              loadInt(blocks, number + 2),
            ),
          );
        }
      }),
    );
    return this.context.blockHooks?.aroundStage(kernel, stage) ?? kernel;
  }

  /** Under constrained transport only. It is to run once the EMFs have been corrected. */
  faces(stage: StageAlong): BlockKernel | undefined {
    const { library, context, update } = this;
    const { induction } = context.plan.model.equations;
    const start = (site: Site, array: number): number => update.combined(stage, site, array);
    return induction?.isStaggered ? facesFromEmfs(library, context, induction, start, update.tau) : undefined;
  }

  splitSources(): BlockKernel {
    const { layout } = this.context;
    const [base, input] = this.update.inputs;
    const kernel: BlockKernel = this.library.kernel('split sources', (blocks, output) =>
      eachBlock(blocks, (slot) => {
        this.context.copyPrimitives(slot, input.value);
        sweep(layout, layout.interior, (site) =>
          writeNew(
            this.context,
            slot,
            output,
            site,
            this.update.afterSplitSources(this.context.copiedCell(slot, input.value, site)),
          ),
        );
        for (const axis of layout.isStaggered ? layout.axes : []) {
          const array = slot + layout.faceArray(axis);
          sweep(layout, withRange(layout.interior, axis, 0, layout.cells[axis] + 1), (site) =>
            site.store(array + output, site.load(array + base.value)),
          );
        }
      }),
    );
    return this.context.blockHooks?.aroundStage(kernel) ?? kernel;
  }
}
