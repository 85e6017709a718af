/** The stages of the integrator, and the split sources, as operators. */

import type { BlockTable } from '../../amr/layout.ts';
import type { Source } from '../../physics/cell.ts';
import type { BlockKernel } from '../kernel-context.ts';
import type { StageAlong } from '../numerics/cell-update.ts';
import type { Solution } from '../solution.ts';
import type { Action, CompiledOperator, Operator, Runtime } from './operator.ts';
import { PositivityGuard } from './positivity-guard.ts';
import type { FiniteVolumeOperators } from './program.ts';
import { StageKernels } from './stage-kernels.ts';
import { type StiffTerm, stiffOperators } from './stiff-term.ts';

/** The kernels of one update. Under constrained transport `faces` follows `cells`. */
interface UpdateKernels {
  readonly cells: BlockKernel;
  readonly faces: BlockKernel | undefined;
  readonly reconcile: BlockKernel;
  readonly correctedAxes: number;
}

/** All ranks do this together, each for some of its blocks. */
function updateCells(
  { fluxCorrection }: Solution,
  { cells, faces, correctedAxes }: UpdateKernels,
  blocks: BlockTable,
  { output, tau }: Action,
): void {
  cells(blocks, output);
  if (faces) fluxCorrection.shareEdges();
  if (correctedAxes === 0) return;
  fluxCorrection.receive();
  fluxCorrection.correct(blocks, output, tau, correctedAxes);
}

function compiled(
  { mesh, solution }: Runtime,
  kernels: UpdateKernels,
  prepare: (action: Action) => void,
): CompiledOperator {
  const { cells, faces, reconcile, correctedAxes } = kernels;
  const begin = (action: Action): void => {
    prepare(action);
    updateCells(solution, kernels, mesh.own.table, action);
  };
  const finish: BlockKernel = (blocks, register) => {
    faces?.(blocks, register);
    reconcile(blocks, register);
  };
  return {
    // A face waits for the EMFs of all blocks around it, so there the cells advance first, over the whole mesh.
    passes: faces
      ? { begin, advance: undefined, correctedAxes: 0, finish }
      : { begin: prepare, advance: cells, correctedAxes, finish },
    apply(action) {
      begin(action);
      finish(mesh.own.table, action.output);
    },
  };
}

/** The kernels that the stages of one run share. */
interface Shared {
  readonly kernels: StageKernels;
  readonly guard: PositivityGuard | undefined;
}

/** A stage, or else the split sources. */
function compileUpdate(runtime: Runtime, { kernels, guard }: Shared, stage: StageAlong | undefined): CompiledOperator {
  const { stages, schemes } = runtime.context.plan.method;
  const isCorrected = stage && !stages[stage.number].predictor && schemes.every(({ flux }) => flux);
  const usual: UpdateKernels = {
    cells: stage ? kernels.cells(stage) : kernels.splitSources(),
    faces: stage && kernels.faces(stage),
    reconcile: kernels.reconcile,
    correctedAxes: isCorrected ? stage.axes.reduce((bits, axis) => bits | (1 << axis), 0) : 0,
  };
  const operator = compiled(runtime, usual, (action) => kernels.prepare(action, stage));
  if (!guard) return operator;
  const blended = stage && { ...usual, cells: kernels.cells(stage, true) };
  const redo =
    blended &&
    ((blocks: BlockTable, action: Action): void => {
      updateCells(runtime.solution, blended, blocks, action);
      blended.faces?.(blocks, action.output);
      blended.reconcile(blocks, action.output);
    });
  const mend = guard.mender(stage, redo);
  return {
    apply(action) {
      operator.apply(action);
      mend(action);
    },
  };
}

/** For one plan, which is compiled at most once. */
export function finiteVolumeOperators(sources: readonly Source[], stiffTerm?: StiffTerm): FiniteVolumeOperators {
  let shared: Shared | undefined;
  const operator = (name: string, stage?: StageAlong): Operator => ({
    name,
    access: 'advances',
    canRedo: stage !== undefined,
    compile(runtime) {
      if (!shared) {
        const kernels = new StageKernels(runtime.library, runtime.context);
        shared = { kernels, guard: kernels.blending && new PositivityGuard(runtime, kernels.update, kernels.blending) };
      }
      return compileUpdate(runtime, shared, stage);
    },
  });
  const stages: Record<string, Operator> = {};
  return {
    stage(number, axes) {
      const key = `${number} ${axes}`;
      stages[key] ??= operator(`stage ${number + 1}`, { number, axes });
      return stages[key];
    },
    stiff: stiffTerm && stiffOperators(stiffTerm),
    splitSources: sources.some(({ timing }) => timing === 'split') ? operator('the split sources') : undefined,
    readsOrigin: sources.some(({ timing }) => timing === 'step'),
  };
}
