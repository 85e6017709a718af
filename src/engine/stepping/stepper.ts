/** Applies the operators of one time step in turn, and fills the ghost cells after each. */

import type { Register } from '../../amr/layout.ts';
import type { ResultWatcher } from '../cpu/batch-schedule.ts';
import { BatchSchedule } from '../cpu/batch-schedule.ts';
import { Repairs } from '../numerics/repair.ts';
import { reductions } from '../setup/plan.ts';
import type { Stopwatch } from '../stopwatch.ts';
import type { Action, CompiledOperator, Operator, Runtime, SavedNumbers } from './operator.ts';
import type { Program, Task } from './program.ts';

/** How often `redo` widens its marks before it gives up. */
const mostRedos = 4;

interface CompiledTask {
  readonly task: Task;
  readonly compiled: CompiledOperator;
  /** Set anew in each step. */
  readonly action: { -readonly [Key in keyof Action]: Action[Key] } & { inputs: Register[] };
  /** The place of its limit among the reductions, if it has one. */
  readonly reduction: number | undefined;
  /** The ghost cells that it makes will do. Those of a step's result have to be what a restart would make. */
  readonly keepsGhostCells: boolean;
}

export interface StepWatcher extends ResultWatcher {
  /** May end the step early, after any operator that changes the state, by returning true. */
  inspect?(task: Task, register: Register): boolean;
}

export class Stepper {
  readonly repairs: Repairs | undefined;
  private readonly runtime: Runtime;
  private readonly stopwatch: Stopwatch;
  private readonly schedule: BatchSchedule;
  private readonly operators = new Map<Operator, CompiledOperator>();
  private readonly programs: readonly (readonly CompiledTask[])[];
  private readonly anyFailed = new Float64Array(1);

  constructor(runtime: Runtime, programs: readonly Program[], stopwatch: Stopwatch) {
    const { library, context, mesh } = runtime;
    const { method, model } = context.plan;
    this.runtime = runtime;
    this.stopwatch = stopwatch;
    this.schedule = new BatchSchedule(runtime, stopwatch);
    this.repairs = method.repair && new Repairs(library, context, mesh, runtime.solution.tally);
    this.programs = programs.map(({ tasks }) =>
      tasks.map((task, k) => {
        const { operator } = task;
        const compiled = this.operators.get(operator) ?? operator.compile(runtime);
        this.operators.set(operator, compiled);
        const isFollowed = tasks.slice(k + 1).some((later) => later.operator.access === 'advances');
        return {
          task,
          compiled,
          action: {
            inputs: [],
            input: 0,
            output: 0,
            origin: 0,
            time: 0,
            endTime: 0,
            tau: 0,
            dt: 0,
            weight: task.weight,
            rate: 0,
          },
          reduction: operator.limit && reductions.limits + model.limits.indexOf(operator.limit),
          keepsGhostCells: Boolean(operator.fillsGhostCells) && isFollowed && !this.repairs,
        };
      }),
    );
  }

  save(): SavedNumbers {
    return Object.assign({}, ...[...this.operators.values()].map((operator) => operator.save?.()));
  }

  restore(saved: SavedNumbers): void {
    for (const operator of this.operators.values()) operator.restore?.(saved);
  }

  /**
   * Advances the present state from `time` by `dt`, and returns the number of the register that holds the result.
   * `maxima` are the reductions of the present state.
   */
  advance(it: number, time: number, dt: number, maxima: Float64Array, watcher: StepWatcher = {}): number {
    const program = this.programs[it & 1];
    this.runtime.context.clock.beginStep(dt, maxima);
    for (let k = 0; k < program.length; k++) this.prepare(program[k], time, dt, maxima);
    for (let k = 0; k < program.length; k++) {
      const { task, action } = program[k];
      this.run(program[k], k === program.length - 1 ? watcher : undefined);
      if (task.operator.access !== 'reads' && watcher.inspect?.(task, action.output)) break;
    }
    return program[program.length - 1].task.output;
  }

  private prepare({ task, action, reduction }: CompiledTask, time: number, dt: number, maxima: Float64Array): void {
    const { registers } = this.runtime.solution;
    for (let j = 0; j < task.inputs.length; j++) action.inputs[j] = registers[task.inputs[j]];
    action.input = action.inputs[task.inputs.length - 1];
    action.output = registers[task.output];
    action.origin = registers[task.origin];
    action.time = time + task.from * dt;
    action.endTime = time + task.to * dt;
    action.tau = task.share * dt;
    action.dt = dt;
    action.rate = reduction === undefined ? 0 : maxima[reduction];
  }

  private run({ task, compiled, action, keepsGhostCells }: CompiledTask, watcher: ResultWatcher | undefined): void {
    const { context, mesh, solution } = this.runtime;
    const diagonals = !task.isWithinSweep || solution.needsCorners;
    // Repairs and internal boundaries read neighbours, or ask all ranks, between an operator and its ghost cells.
    if (
      compiled.passes &&
      !mesh.heap.device &&
      this.schedule.isWorthwhile &&
      !this.repairs &&
      !solution.internalBoundary
    ) {
      this.schedule.run(compiled.passes, action, diagonals, watcher);
      return;
    }
    this.stopwatch.turnTo('fluxes');
    context.clock.now.value = action.time;
    compiled.apply(action);
    if (task.operator.access === 'reads') return;
    if (this.repairs) this.repair(this.repairs, task.operator, compiled, action);
    this.stopwatch.turnTo('ghost cells');
    context.clock.now.value = action.endTime;
    // Between the stages, AMRVAC gives its `usr_internal_bc` the state that the sweep has started from.
    if (task.isWithinSweep && context.blockHooks && !keepsGhostCells) {
      solution.internalBoundary?.(mesh.own.table, action.inputs[0]);
      solution.ghostCells.fill(action.output, diagonals);
    } else if (!keepsGhostCells) solution.applyBoundaries(action.output, diagonals);
    watcher?.onFinal?.(mesh.own.table, action.output);
    watcher?.onComplete?.(mesh.own.table, action.output);
  }

  private repair(repairs: Repairs, { canRedo }: Operator, compiled: CompiledOperator, action: Action): void {
    const { context, mesh, solution } = this.runtime;
    if (context.plan.method.repair !== 'redo') {
      repairs.apply(action.output, action.input, action.weight);
      return;
    }
    for (let attempt = 0; canRedo && attempt <= mostRedos; attempt++) {
      if (attempt > 0) compiled.apply(action);
      this.anyFailed[0] = repairs.apply(action.output, action.input);
      mesh.ranks.allMax(this.anyFailed);
      if (this.anyFailed[0] === 0) return;
      solution.ghostCells.fill(action.input, true);
    }
  }
}
