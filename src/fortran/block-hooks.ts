/** Calls a set-up's hooks at AMRVAC's moments. */
import type { PhysicalBoundary } from '../amr/field.ts';
import type { Register, Slot } from '../amr/layout.ts';
import type { Mesh } from '../amr/mesh.ts';
import type { BlockHooks, ParticleHooks, RunEvent, RunState, Stage, StageAction } from '../engine/block-hooks.ts';
import { type BlockKernel, type KernelContext, scratchArrays } from '../engine/kernel-context.ts';
import type { BlockHooksMaker } from '../engine/module.ts';
import { mostLevels } from '../engine/parameters/files.ts';
import type { Solution } from '../engine/solution.ts';
import type { Steering } from '../engine/stepping/time-step.ts';
import { range } from '../maths/vector.ts';
import { cutoffField } from '../modules/trac/cutoffs.ts';
import { located, type Notify } from '../parameters/errors.ts';
import { FortranBlocks } from './blocks.ts';
import { particleHooksOf } from './particles.ts';
import { boundaryEvents } from './printed/boundary.ts';
import type { HookName } from './printed/hooks.ts';
import { tasks } from './protocol.ts';
import type { SetUp } from './results.ts';
import { Routines } from './routines.ts';
import { StageHooks } from './stages.ts';
import { Assignments } from './steering.ts';
import { WholeMesh } from './whole-mesh.ts';

/** For each event: its hook of the whole run, its hook of a block, and whether those may change the state. */
const runEvents: Record<RunEvent, { run?: [HookName, number]; block?: [HookName, number]; mayChange?: boolean }> = {
  'first mesh': { run: ['usr_improve_initial_condition', tasks.improve], mayChange: true },
  'before the loop': { run: ['usr_before_main_loop', tasks.before_loop], mayChange: true },
  process: { run: ['usr_process_global', tasks.process_global], mayChange: true },
  'after refinement': { run: ['usr_after_refine', tasks.after_refine], mayChange: true },
  'before output': { block: ['usr_modify_output', tasks.modify_output] },
  analysis: { run: ['usr_write_analysis', tasks.analysis] },
  convert: { run: ['usr_special_convert', tasks.convert] },
  log: { run: ['usr_print_log', tasks.log] },
  'after the step': {
    run: ['usr_process_adv_global', tasks.advanced_global],
    block: ['usr_process_adv_grid', tasks.advanced],
    mayChange: true,
  },
};

export class FortranHooks implements BlockHooks {
  readonly initial: BlockKernel;
  readonly edits: BlockHooks['edits'];
  readonly beforeCheck: BlockKernel | undefined;
  readonly beforeFlags: BlockKernel | undefined;
  private readonly setUp: SetUp;
  private readonly context: KernelContext;
  private readonly mesh: Mesh;
  private readonly solution: () => Solution;
  private readonly notify: Notify;
  private readonly blocks: FortranBlocks;
  private readonly stages: StageHooks;
  private readonly wholeMesh: WholeMesh;
  private readonly assignments: Assignments;
  private step: RunState = { it: 0, time: 0, dt: 0 };

  constructor(setUp: SetUp, ...[{ library, context, mesh, notify }, solution]: Parameters<BlockHooksMaker>) {
    const { fortran, hooks, fields } = setUp;
    [this.setUp, this.context, this.mesh, this.solution, this.notify] = [setUp, context, mesh, solution, notify];
    this.blocks = new FortranBlocks(fortran, context);
    this.stages = new StageHooks(setUp, context, this.blocks);
    this.wholeMesh = new WholeMesh(fortran, mesh, this.blocks, solution);
    this.assignments = new Assignments(fortran, mesh.ranks);
    const routines = new Routines(library, context, fortran);
    if (hooks.has('usr_set_wLR')) routines.traceFaceStates();
    fortran.answers.apply = () => routines.apply(this.blocks.levelOf);
    this.layOut(routines);
    if (fortran.one<boolean>('phys_req_diagonal')) context.plan.model.hooks.views.usesNeighbours = true;

    const checked =
      (kernel: BlockKernel): BlockKernel =>
      (table, register) => {
        kernel(table, register);
        this.assignments.refuseOthers();
      };
    this.initial = checked(this.onEach(tasks.initial));
    this.edits = {
      initial: checked(this.onEach(tasks.initial_again)),
      process: checked(this.onEach(tasks.process)),
      internalBoundary: this.onEach(tasks.internal_boundary),
    };
    const limit = this.onEach(tasks.time_step, this.stages.coefficients);
    this.beforeCheck =
      this.stages.coefficients > 0 || hooks.has('usr_get_dt')
        ? (table, register) => {
            // The state that is measured is that of the next step.
            const [{ it, time }, now] = [this.step, context.clock.now.value];
            fortran.writeAll({ it: it + Number(now > time), global_time: now });
            limit(table, register);
            fortran.writeAll({ it, global_time: time });
          }
        : undefined;
    const flags = hooks.has('usr_refine_grid') || fields.error || fields.threshold;
    this.beforeFlags = flags ? this.onEach(tasks.refinement) : undefined;
  }

  setStep(step: RunState, fastestSignal = 0): void {
    const { leafCount, levelCounts } = this.mesh.tree;
    const { fortran } = this.setUp;
    this.step = step;
    fortran.writeAll({ it: step.it, global_time: step.time, dt: step.dt, nleafs: leafCount, nleafs_active: leafCount });
    if (fortran.mentions('cmax_global')) fortran.write('cmax_global', fastestSignal);
    if (fortran.mentions('nleafs_level'))
      fortran.write(
        'nleafs_level',
        range(mostLevels).map((k) => levelCounts[k] ?? 0),
      );
    if (!fortran.mentions('levmin', 'levmax')) return;
    fortran.writeAll({ levmin: 1 + levelCounts.findIndex(Boolean), levmax: 1 + levelCounts.findLastIndex(Boolean) });
  }

  setOutput(snapshotnext: number, last: readonly Omit<RunState, 'dt'>[] = []): void {
    this.setUp.fortran.writeAll({
      snapshotnext,
      tsavelast: last.map(({ time }) => time),
      itsavelast: last.map(({ it }) => it),
    });
  }

  steered(): Partial<Steering> | undefined {
    return this.assignments.steered();
  }

  beforeTabulation(slot: Slot): void {
    const { hooks } = this.setUp;
    this.blocks.forget(slot);
    const tabulates = hooks.has('usr_set_B0') || hooks.has('usr_set_J0') || hooks.has('usr_set_equi_vars');
    if (!tabulates || !this.context.plan.model.terms.background) return;
    this.blocks.run(tasks.background, slot, 0);
    // Its description has a copy of the background, which is made only now.
    this.blocks.forget(slot);
  }

  transform(slot: Slot, register: Register, cells: Float64Array, variables: number): void {
    this.blocks.run(tasks.transform, slot, register, variables, this.setUp.fortran.library.addressOf(cells));
  }

  boundary(slot: Slot, register: Register, { axis, side }: PhysicalBoundary): void {
    const events = this.blocks.run(tasks.boundary, slot, register, 2 * axis + side + 1, this.context.clock.now.value);
    const tell = (text: string): void => this.notify(located(text, { file: this.setUp.fortran.program.file }));
    if (events & boundaryEvents.changesInterior)
      tell('usr_special_bc changes cells inside the domain. Only its ghost cells are kept.');
    if (events & boundaryEvents.leavesUnset)
      tell(
        `usr_special_bc leaves ghost cells unset for iB = ${2 * axis + side + 1}. They continue the last cell inside, where AMRVAC keeps their earlier values.`,
      );
    if (events & boundaryEvents.dependsOnRange)
      tell(
        "what usr_special_bc gives depends on its range. The ghost cells at a block's corners repeat the nearest of the others.",
      );
  }

  beginStage(action: StageAction): void {
    this.stages.begin(action, this.step.it);
  }

  aroundStage(kernel: BlockKernel, stage?: Stage): BlockKernel {
    return this.stages.around(kernel, stage);
  }

  forParticles(): ParticleHooks {
    return particleHooksOf(this.setUp, this.mesh, this.blocks);
  }

  afterRegrid(merges: number, splits: number): boolean {
    if (!this.setUp.hooks.has('usr_after_refine')) return false;
    this.setUp.fortran.write('alf_regridded', [merges, splits]);
    return this.happen('after refinement');
  }

  beforeOutput(slot: Slot, register: Register): void {
    if (this.context.plan.parameters.nwauxio > 0 && this.setUp.hooks.has('usr_aux_output'))
      this.blocks.run(tasks.output, slot, register);
  }

  cornerField(slot: Slot): number | undefined {
    if (!this.setUp.hooks.has('usr_set_B0')) return undefined;
    this.blocks.run(tasks.corner_field, slot, 0);
    return this.setUp.results.scratch.background;
  }

  happen(event: RunEvent, writeDefaultLog?: () => void): boolean {
    const { fortran, hooks } = this.setUp;
    const { run, block, mayChange = false } = runEvents[event];
    let hasChanged = false;
    if (run && hooks.has(run[0])) {
      fortran.answers.default_log = writeDefaultLog;
      hasChanged = this.wholeMesh.run(run[1], mayChange);
    }
    if (block && hooks.has(block[0])) {
      this.onEach(block[1])(this.mesh.own.table, this.solution().state);
      hasChanged = true;
    }
    if (hasChanged) this.solution().applyBoundaries(this.solution().state, true);
    this.assignments.refuseOthers();
    if (event === 'before the loop') fortran.write('time_advance', true);
    return hasChanged || (run !== undefined && hooks.has(run[0]) && this.mayOutdate(event));
  }

  /** The time step and the refinement flags have been found already, and their hooks may read what this one has set. */
  private mayOutdate(event: RunEvent): boolean {
    if (event === 'after the step') return Boolean(this.beforeCheck ?? this.beforeFlags);
    return (event === 'before the loop' || event === 'after refinement') && this.beforeCheck !== undefined;
  }

  private layOut({ work, result }: Routines): void {
    const { heap, layout, plan, variables } = this.context;
    const { fortran, fields, hooks, results } = this.setUp;
    const { model, parameters } = plan;
    const arrays = (count: number): number => scratchArrays(heap, layout, count);
    const background = arrays(model.terms.background ? 7 * layout.axes.length + 10 : 0);
    const [outputs, sides] = [
      parameters.nwauxio,
      hooks.has('usr_set_wLR') ? 2 * layout.axes.length * variables : 0,
    ].map(arrays);
    results.scratch = { model, background, outputs, sides };
    if (hooks.has('usr_set_wLR')) this.stages.clearFaces(layout.axes);
    for (const [key, field] of Object.entries(fields)) fortran.write(`alf_${key}`, layout.storageOf(field).array(0));
    fortran.writeAll({
      nghostcells: layout.contents.ghosts,
      alf_size: layout.arraySize,
      alf_stride: layout.strides,
      alf_state: layout.array(0),
      alf_faces: layout.faceArray(0),
      alf_edges: range(3).map((edge) => layout.edgeArray(edge)),
      alf_cutoff:
        model.terms.cutoffTemperature && fortran.mentions('wextra') ? layout.storageOf(cutoffField).array(0) : 0,
      alf_work: work,
      alf_result: result,
      alf_background: background,
      alf_outputs: outputs,
      alf_sides: sides,
      alf_tries_boundary: range(6).map(() => !fortran.mentions('random_number', 'rand', 'rng')),
      alf_keeps_blocks: this.wholeMesh.keepsBlocks,
    });
    fortran.call(tasks.size_blocks);
  }

  private onEach(task: number, number = 0): BlockKernel {
    return (table, register) =>
      this.blocks.each(table, (slot) => this.blocks.run(task, slot, register, number, this.context.clock.now.value));
  }
}
