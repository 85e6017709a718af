/** One rank's mesh and kernels, and the things that can be done to the state on it. */

import type { MeshField } from '../amr/field.ts';
import { GhostExchange } from '../amr/ghost-exchange.ts';
import type { Register } from '../amr/layout.ts';
import type { Block } from '../amr/links.ts';
import { BlockList, Mesh } from '../amr/mesh.ts';
import type { Changes } from '../amr/nesting.ts';
import { flagsBy, plannedChanges } from '../amr/nesting.ts';
import { Regridder } from '../amr/regrid.ts';
import { SharedFlags } from '../amr/shared-flags.ts';
import type { TreeNode } from '../amr/tree.ts';
import { gibibytes } from '../formats/numbers.ts';
import type { Device } from '../kernel/device.ts';
import { HeapFullError, Region } from '../kernel/heap.ts';
import type { Backend } from '../kernel/library.ts';
import { Library } from '../kernel/library.ts';
import { productOf } from '../maths/vector.ts';
import type { Notify } from '../parameters/errors.ts';
import { alongAxes } from '../parameters/schema.ts';
import type { Ranks } from '../ranks/ranks.ts';
import { gatherOneEach } from '../ranks/ranks.ts';
import type { Callback, Preparation } from './callback.ts';
import type { ResultWatcher } from './cpu/batch-schedule.ts';
import type { Edits } from './edits.ts';
import { editKernels } from './edits.ts';
import type { RunMoment } from './hooks/global-hooks.ts';
import { GlobalHooks } from './hooks/global-hooks.ts';
import { InitialState } from './initial.ts';
import type { BlockKernel } from './kernel-context.ts';
import { KernelClock, KernelContext } from './kernel-context.ts';
import type { FlagKernels } from './numerics/refinement-flags.ts';
import { flagKernels } from './numerics/refinement-flags.ts';
import { measuresCurvature, StateCheck } from './numerics/state-check.ts';
import { Sampler } from './sampler.ts';
import type { RunSetup } from './setup/assembly.ts';
import { blockBytes, deviceBlockBytes, scratchBytes } from './setup/plan.ts';
import type { RunPlan } from './setup/run-plan.ts';
import { planOf } from './setup/run-plan.ts';
import { Solution } from './solution.ts';
import type { Runtime } from './stepping/operator.ts';
import { Stepper } from './stepping/stepper.ts';
import { Stopwatch } from './stopwatch.ts';

/** Raised by all ranks together, before anything has changed. */
export class MeshTooLargeError extends HeapFullError {}

/** The cells in which a check compares a hook, in each kernel. */
const checkedOnDevice = 512;

const noChanges: Changes = { splits: [], merges: [] };

export class Engine {
  readonly plan: RunPlan;
  readonly context: KernelContext;
  readonly mesh: Mesh;
  readonly solution: Solution;
  readonly check: StateCheck;
  readonly stepper: Stepper;
  readonly sampler: Sampler;
  readonly globalHooks: GlobalHooks;
  readonly edits: Edits;
  readonly stopwatch: Stopwatch;
  readonly callbacks: readonly Callback[];
  readonly preparations: readonly Preparation[];
  private readonly libraries: Library[] = [];
  private readonly flagKernels: FlagKernels | undefined;
  private readonly flags: Region;
  private readonly regridder: Regridder;
  private readonly carriedGhostCells: GhostExchange | undefined;
  private readonly fresh: BlockList;
  /** For a step after which the mesh stays, and for one after which it adapts. */
  private readonly watchers: readonly ResultWatcher[];
  /** The bytes that the poorest rank can spend. */
  private room: number;
  private readonly sharedFlags: SharedFlags;
  /** The last refinement flags changed nothing. Most steps repeat them. */
  private isSettled = false;
  private readonly buffered: readonly boolean[];

  /** Traces the kernels. `notify` hears only what the set-up's own checks could not have said. */
  constructor(setup: RunSetup, backend: Backend, ranks: Ranks, notify: Notify, stopwatch: Stopwatch = new Stopwatch()) {
    const { heap } = backend;
    const clock = new KernelClock(
      heap,
      measuresCurvature(setup) ? undefined : alongAxes(setup.parameters, 'schmid_rad'),
    );
    let planned = false;
    const plan = planOf(setup, (text) => (planned ? notify(text) : undefined), clock);
    planned = true;
    const library = (): Library => {
      const created = new Library(backend);
      this.libraries.push(created);
      return created;
    };
    const [context, mesh] = [new KernelContext(plan, heap, clock), new Mesh(plan.layout, backend, ranks)];
    const blockHooks = plan.parts.find((part) => part.blockHooks)?.blockHooks;
    context.blockHooks = blockHooks?.({ library: library(), context, mesh, notify }, () => this.solution);
    const hostBoundaries = plan.parts.flatMap(({ boundary }) => boundary ?? []);
    const solution = new Solution(library(), context, mesh, hostBoundaries);
    const runtime = (): Runtime => ({ library: library(), context, mesh, solution, notify });
    [this.plan, this.context, this.mesh, this.solution, this.stopwatch] = [plan, context, mesh, solution, stopwatch];
    const cellwise = library();
    this.check = new StateCheck(cellwise, context, mesh);
    this.stepper = new Stepper(runtime(), plan.programs, stopwatch);
    this.edits = editKernels(cellwise, context);
    mesh.slots.initialise = (slot) => {
      context.blockHooks?.beforeTabulation(slot);
      this.edits.tabulate?.(slot);
    };
    this.flagKernels = plan.domain.levels > 1 ? flagKernels(cellwise, context) : undefined;
    this.sampler = new Sampler(cellwise, context, mesh);
    this.globalHooks = new GlobalHooks(cellwise, context, mesh);
    this.callbacks = plan.parts.flatMap(({ callback }) => callback?.(runtime()) ?? []);
    this.preparations = plan.parts.flatMap(({ preparation }) => preparation?.(runtime()) ?? []);
    this.watchers = [false, true].map((adapts) => this.watcherOf(adapts));
    this.flags = new Region(heap);
    this.sharedFlags = new SharedFlags(mesh);
    const carried = plan.parts.flatMap(({ carriedFields }) => carriedFields ?? []);
    const withCarried = (...more: MeshField[]): GhostExchange | undefined =>
      carried.length > 0 ? new GhostExchange(library(), mesh, [...more, ...carried]) : undefined;
    this.carriedGhostCells = withCarried();
    this.regridder = new Regridder(mesh, withCarried(solution.field) ?? solution.ghostCells);
    this.fresh = new BlockList(heap);
    this.room = 8 * Math.min(...gatherOneEach(ranks, heap.limit));
    this.buffered = alongAxes(plan.parameters, 'nbufferx').map((width) => width > 0);
  }

  async compile(): Promise<void> {
    await Promise.all(this.libraries.map((library) => library.compile()));
  }

  /** All ranks call this once they have compiled: a device needs memory for each block's scratch too. */
  fitToDevice({ memory, largestBuffer, scratchBytes: scratch }: Device): number {
    const bytes = blockBytes(this.plan);
    const room =
      bytes * Math.min(memory / deviceBlockBytes(this.plan, scratch), largestBuffer / Math.max(bytes, scratch));
    this.room = Math.min(this.room, ...gatherOneEach(this.mesh.ranks, room));
    return this.room;
  }

  get state(): Register {
    return this.solution.state;
  }

  set time(time: number) {
    this.context.clock.now.value = time;
  }

  /** Calls a hook of the whole run that returns nothing, if the problem has it. */
  callGlobal(name: 'processGlobal' | 'convert', moment: RunMoment): void {
    const hook = this.plan.code.hooks[name];
    if (this.context.blockHooks) this.context.blockHooks.happen(name === 'convert' ? name : 'process');
    else if (hook) this.globalHooks.call(hook, this.state, moment, () => undefined);
  }

  /**
   * Takes a step, and returns the number of the register with the result. Its blocks get their reductions and, if the
   * mesh `adapts` next, their refinement flags.
   */
  advance(it: number, time: number, dt: number, adapts: boolean): number {
    const { heap, own, layout } = this.mesh;
    this.mesh.tidy();
    // A device draws its cells all at once, and would fill its queue from the first blocks.
    if (heap.device) this.plan.model.hooks.drawAtMost(checkedOnDevice / (own.blocks.length * productOf(layout.cells)));
    return this.stepper.advance(it, time, dt, this.check.maxima, this.watchers[Number(adapts)]);
  }

  /** Gives the blocks their refinement flags. `earlier` is the state a step before that in `register`. */
  estimate(register: Register, earlier: Register): void {
    this.flagKernels?.estimate(this.mesh.own.table, register, earlier);
  }

  /**
   * Changes the mesh by one level at most, as the blocks' flags ask. Returns the blocks whose cells or ghost cells are
   * new; undefined if nothing changed. With `afresh`, new children take the initial condition.
   */
  adapt(afresh = false): BlockList | undefined {
    const { own, heap, tree } = this.mesh;
    const target = this.flags.ensure(own.blocks.length);
    this.flagKernels?.gather(own.table, target);
    const hasNews = this.sharedFlags.update(heap.read(target, own.blocks.length));
    const changes = hasNews || !this.isSettled ? plannedChanges(tree, this.sharedFlags.all, this.buffered) : noChanges;
    return this.change(changes, afresh);
  }

  /** The same for flags that are given, and without buffers. */
  adaptTo(flagOf: (leaf: TreeNode) => number): BlockList | undefined {
    const { tree } = this.mesh;
    const renewed = this.change(plannedChanges(tree, flagsBy(tree, flagOf), []), false);
    this.isSettled = false;
    return renewed;
  }

  private change(changes: Changes, afresh: boolean): BlockList | undefined {
    const [merges, splits] = [changes.merges.length, changes.splits.length];
    this.isSettled = merges + splits === 0;
    const renewed = this.isSettled ? undefined : this.regrid(changes, afresh);
    this.mesh.tidy();
    const { blockHooks } = this.context;
    // AMRVAC calls `usr_internal_bc` even if no block has changed, which matters to a hook that damps.
    const repeats = this.isSettled && blockHooks && this.solution.internalBoundary;
    if (repeats) this.solution.applyBoundaries(this.state, true);
    return blockHooks?.afterRegrid(merges, splits) || repeats ? this.mesh.own : renewed;
  }

  private regrid(changes: Changes, afresh: boolean): BlockList | undefined {
    const { mesh, solution } = this;
    this.checkRoom(changes);
    this.carriedGhostCells?.fill(0, true);
    const children = this.regridder.apply(changes, this.state);
    if (afresh) this.initialise(children);
    else if (solution.internalBoundary) solution.applyBoundaries(this.state, true);
    else return solution.ghostCells.refill(this.state);
    return mesh.own;
  }

  /** Gives blocks the initial condition, and all blocks their ghost cells. */
  initialise(blocks: readonly Block[]): void {
    const { edits, state, context } = this;
    const { table } = this.fresh.set(blocks);
    if (context.blockHooks) context.blockHooks.initial(table, state);
    else {
      const initial = new InitialState(context);
      for (const block of blocks) initial.fillCells(block, state);
      edits.toConserved(table, state);
      if (this.plan.problem.vectorPotential) this.facesFromPotential();
      else edits.completeField?.(table, state);
    }
    this.plan.model.hooks.refresh();
    this.solution.applyBoundaries(state, true);
  }

  /** Once the first mesh stands. Block hooks know nothing of the neighbours, whose faces in 3D may then disagree. */
  completeInitialState(): void {
    const { plan, mesh, context } = this;
    if (!context.blockHooks || context.blockHooks.happen('first mesh')) return;
    const isUneven = !mesh.tree.levelCounts.includes(mesh.tree.leafCount);
    if (!(isUneven && plan.layout.edgeAxes.length === 3 && plan.problem.vectorPotential)) return;
    this.facesFromPotential();
    this.solution.applyBoundaries(this.state, true);
  }

  /** A block's edges depend on its neighbours' levels, so all are made again. */
  private facesFromPotential(): void {
    const { mesh, edits } = this;
    if (!edits.completeField) return;
    const initial = new InitialState(this.context);
    for (const block of mesh.own.blocks) initial.fillEdges(block, mesh.linksOf(block));
    edits.completeField(mesh.own.table, this.state);
  }

  private watcherOf(adapts: boolean): ResultWatcher {
    const { check, stopwatch } = this;
    const measure: BlockKernel = (blocks, register) => {
      stopwatch.turnTo('time step');
      check.measure(blocks, register);
    };
    return {
      onFinal: check.isLocal ? measure : undefined,
      onComplete: (blocks, register) => {
        if (!check.isLocal) measure(blocks, register);
        if (!adapts) return;
        stopwatch.turnTo('refinement');
        this.flagKernels?.estimate(blocks, register, this.state);
      },
    };
  }

  /** Fails on all ranks alike, and while the state is still whole. */
  private checkRoom({ splits, merges }: Changes): void {
    const { plan, mesh } = this;
    const blocks = mesh.tree.leafCount + 2 ** plan.layout.axes.length * splits.length + merges.length;
    const bytes = Math.ceil(blocks / mesh.ranks.size) * blockBytes(plan) + scratchBytes(plan);
    if (bytes > this.room)
      throw new MeshTooLargeError(
        `${blocks} blocks need ${gibibytes(bytes)} on each rank, which has ${gibibytes(this.room)}`,
      );
  }
}
