/** Puts the first state on the mesh: from the problem file, or from a snapshot. */

import type { TreeNode } from '../amr/tree.ts';
import type { Moment } from '../engine/callback.ts';
import type { Engine } from '../engine/engine.ts';
import { blockBytes, type Plan } from '../engine/setup/plan.ts';
import type { RunPlan } from '../engine/setup/run-plan.ts';
import { stableStep } from '../engine/stepping/time-step.ts';
import type { Snapshot } from '../formats/dat.ts';
import { extentOf, readBlock, readSnapshot } from '../formats/dat.ts';
import type { Reader } from '../formats/files.ts';
import { type Files, withReader } from '../formats/files.ts';
import { growTree } from '../formats/stored-mesh.ts';
import { productOf, type Vector } from '../maths/vector.ts';
import { InputError, type Notify } from '../parameters/errors.ts';
import { gatherOneEach } from '../ranks/ranks.ts';
import { checkInterpretation, storedInterpretation } from './output/interpretation.ts';
import { checkMatch, hasSameBackground, loadBlocks } from './output/loading.ts';
import { numberOf } from './output/names.ts';
import type { Visit } from './output/patches.ts';

/** The estimator of changes needs a step to compare with. It is taken in a spare register, and then forgotten. */
function estimateByTrial(engine: Engine, { it, time }: Moment): void {
  const { plan, solution, check } = engine;
  if (plan.parameters.refine_criterion !== 1 || !engine.check.run(engine.state)) {
    engine.estimate(engine.state, engine.state);
    return;
  }
  const { dt } = stableStep(plan, engine.check.maxima);
  const result = solution.registers[engine.stepper.advance(it, time, dt < Infinity ? dt : 0, check.maxima)];
  engine.time = time;
  engine.estimate(result, engine.state);
}

/** Adapts level by level, for as long as the mesh gains one. */
function adaptThroughLevels(engine: Engine, moment: Moment, afresh: boolean): void {
  const { mesh, plan } = engine;
  for (let level = 2; level <= plan.domain.levels; level++) {
    estimateByTrial(engine, moment);
    engine.adapt(afresh);
    if (afresh && mesh.tree.levelCounts[level - 1] === 0) return;
  }
}

export function beginAfresh(engine: Engine): Moment {
  const { it_init: it, time_init: time } = engine.plan.parameters;
  engine.time = time;
  engine.mesh.populate();
  engine.context.blockHooks?.setStep({ it, time, dt: 0 });
  engine.initialise(engine.mesh.own.blocks);
  adaptThroughLevels(engine, { it, time }, true);
  engine.context.blockHooks?.setStep({ it, time, dt: 0 });
  engine.completeInitialState();
  return { it, time };
}

export interface Restart extends Moment {
  /** The numbers of the next snapshot, slice and collapsed view. */
  readonly next: Vector;
  /** The snapshot that the state is from, if any, without its tree. */
  readonly origin?: { readonly file: string; readonly snapshot: Snapshot };
}

/** A `restart` is subject to the settings that alter one, such as `reset_time`. */
export type Purpose = 'restart' | 'resume' | 'convert';

const transforms = ({ parts = [] }: Plan & Partial<RunPlan>, { names }: Snapshot): boolean =>
  parts.some(({ transformsUnless = names.length }) => transformsUnless !== names.length);

function loadTransformed(
  { mesh, context, state }: Engine,
  places: ReadonlyMap<TreeNode, number>,
  reader: Reader,
  snapshot: Snapshot,
  file: string,
): void {
  const [count, cells] = [snapshot.names.length, mesh.layout.cells];
  for (const { slot, node } of mesh.own.blocks) {
    const stored = readBlock(reader, file, snapshot, places.get(node) ?? 0);
    const [[nx, ny = 1, nz = 1], [i0, j0 = 0, k0 = 0]] = [extentOf(snapshot, stored), stored.below];
    const interior = Float64Array.from({ length: count * productOf(cells) }, (_, n) => {
      const [i, j, k] = cells.map((size, axis) => Math.floor(n / productOf(cells.slice(0, axis))) % size);
      return stored.values[i + i0 + nx * (j + j0 + ny * (k + k0 + nz * Math.floor(n / productOf(cells))))];
    });
    context.blockHooks?.transform(slot, state, interior, count);
  }
}

/** Refuses a snapshot that does not fit the set-up. */
export function checkSnapshot(
  plan: Plan,
  files: Files,
  file: string,
  snapshot: Snapshot,
  purpose: Purpose,
  notify: Notify,
): void {
  const isTransformed = transforms(plan, snapshot);
  checkMatch(isTransformed ? { ...snapshot, names: plan.model.equations.conservedNames } : snapshot, plan, file);
  if (isTransformed && snapshot.staggered)
    throw new InputError('has other variables, and usr_transform_w is not built for fields on faces.', { file });
  checkInterpretation(storedInterpretation(files, file, snapshot), snapshot, plan, file, purpose === 'resume', notify);
}

/** Gives the hooks what they could see when a snapshot was written: before that step's own hooks, or `after` them. */
export function restoreHooks({ plan, context }: Engine, { annex }: Snapshot, after: boolean): void {
  const { dt = 0, state } = annex?.description ?? {};
  if (!after) context.clock.dt.value = dt;
  if (state) plan.code.state?.restore(state[Number(after)]);
  plan.model.hooks.refresh();
}

export function beginFrom(engine: Engine, files: Files, file: string, purpose: Purpose, notify: Notify): Restart {
  const { plan, edits, mesh } = engine;
  const { parameters } = plan;
  const asStored = purpose !== 'restart';
  const snapshot = withReader(files, file, (reader) => {
    const read = readSnapshot(reader, file);
    checkSnapshot(plan, files, file, read, purpose, notify);
    if (plan.code.state && !read.annex?.description.state)
      notify(`${file} holds no state of the problem file's, which therefore starts afresh.`);
    restoreHooks(engine, read, purpose === 'convert');
    const places = growTree(mesh.tree, read, file);
    mesh.populate();
    if (transforms(plan, read)) loadTransformed(engine, places, reader, read, file);
    else loadBlocks(engine, mesh.own.blocks, places, reader, read, file);
    if (gatherOneEach(mesh.ranks, Number(hasSameBackground(engine, places, reader, read, file))).includes(0)) {
      const change = 'was written with another background (Bdip, Bquad, Boct, backgroundField or equilibrium)';
      if (purpose === 'resume') throw new InputError(`${change}. Set it back, or restart with -if.`, { file });
      notify(`${file} ${change}. Its stored numbers are added to the new one.`);
    }
    return read;
  });
  const resets = !asStored && parameters.reset_time;
  const it = resets || (!asStored && parameters.reset_it) ? parameters.it_init : snapshot.it;
  const time = resets ? parameters.time_init : snapshot.time;
  engine.context.blockHooks?.setStep({ it, time, dt: engine.context.clock.step });
  engine.time = time;
  engine.solution.ghostCells.fill(engine.state, true);
  if (!asStored && edits.firstProcess) {
    edits.firstProcess(mesh.own.table, engine.state);
    engine.solution.applyBoundaries(engine.state, true);
  }
  if (!asStored && parameters.reset_grid) adaptThroughLevels(engine, { it, time }, false);
  const next = snapshot.next ?? [numberOf(file, snapshot) + 1, 0, 0];
  // The run keeps this, and has no more use for an object for each leaf.
  const origin = { file, snapshot: { ...snapshot, nodes: [], leaves: [], offsets: [] } };
  return { it, time, next: resets ? next.with(0, 0) : next, origin };
}

/** The memory of the blocks that are converted together. Their neighbours take several times as much again. */
const windowBytes = 2 ** 25;

/** Opens a snapshot without loading it. `visit` then brings its blocks into memory, a few at a time. */
export function beginByParts(engine: Engine, reader: Reader, snapshot: Snapshot, file: string): Visit {
  const { mesh, plan } = engine;
  restoreHooks(engine, snapshot, true);
  const places = growTree(mesh.tree, snapshot, file);
  mesh.populate(false);
  engine.time = snapshot.time;
  return function* visit(blocks) {
    const ordered = blocks.toSorted((a, b) => a.node.order - b.node.order);
    const count = Math.ceil(Math.min(windowBytes / blockBytes(plan), blocks.length / 4));
    for (let first = 0; first < ordered.length; first += count) {
      const window = ordered.slice(first, first + count);
      loadBlocks(engine, mesh.load(window), places, reader, snapshot, file);
      engine.solution.ghostCells.fill(engine.state, true);
      yield* window;
    }
  };
}

/** Refines and coarsens until all levels lie within the bounds, as `level_io` and its like ask. */
export function boundLevels(engine: Engine, lowest: number, highest: number): void {
  while (engine.adaptTo(({ level }) => Number(level < lowest) - Number(level > highest)) !== undefined);
}
