/** The main loop: choose a step, write what is due, advance, adapt. */

import type { Register } from '../amr/layout.ts';
import { NotConvergedError } from '../amr/multigrid/multigrid.ts';
import { type Engine, MeshTooLargeError } from '../engine/engine.ts';
import { outputKinds } from '../engine/parameters/files.ts';
import { type Plan, reductions } from '../engine/setup/plan.ts';
import { hookName } from '../engine/setup/rules.ts';
import type { Task } from '../engine/stepping/program.ts';
import { shortenedStep, stableStep } from '../engine/stepping/time-step.ts';
import { short } from '../formats/numbers.ts';
import { productOf } from '../maths/vector.ts';
import { RunError } from '../parameters/errors.ts';
import { type Restart, restoreHooks } from './beginning.ts';
import { describeFailedStep, describeShortStep, describeUnphysical, repairWarning } from './diagnosis.ts';
import { alarms, Lookout, type Progress, type Surroundings } from './lookout.ts';
import type { CheckpointState } from './output/journal.ts';
import type { Recorder, Standing } from './output/recorder.ts';
import type { Schedule } from './output/schedule.ts';

export type Ending = 'time_max' | 'it_max' | 'wall_time_max' | 'signal';

const mostHalvings = 12;

export class Run {
  it: number;
  time: number;
  cellSteps = 0;
  /** The steps that were taken again, and shorter. */
  halvedSteps = 0;
  private readonly engine: Engine;
  private readonly recorder: Recorder;
  private readonly schedule: Schedule;
  private readonly around: Surroundings;
  private readonly lookout: Lookout;
  private readonly start: Restart;
  private readonly startedAt = performance.now();
  private readonly blockCells: number;
  /** The reductions from which the present step was chosen. */
  private readonly chosenFrom: Float64Array;
  /** With what hooks have changed. */
  private parameters: Plan['parameters'];
  private dt: number;
  private lastDt = 0;
  private earlierState: unknown;
  private longestStep = Infinity;
  /** The compiled hooks are compared with the user's functions in the first step, and in that after each snapshot. */
  private isChecking = true;
  private hasWarned = false;
  /** How often the state has left a device, and in how many of the last steps in a row. */
  private crossings = 0;
  private crossedSteps = 0;

  constructor(engine: Engine, recorder: Recorder, schedule: Schedule, around: Surroundings, start: Restart) {
    this.engine = engine;
    this.recorder = recorder;
    this.schedule = schedule;
    this.around = around;
    this.lookout = new Lookout(engine, around);
    this.start = start;
    this.parameters = engine.plan.parameters;
    this.it = start.it;
    this.time = start.time;
    this.dt = engine.context.clock.step;
    this.blockCells = productOf(engine.plan.layout.cells);
    this.chosenFrom = new Float64Array(engine.check.maxima.length);
  }

  /** The engine's last check must be that of the present state. A `checkpoint` says that the first step is already chosen. */
  async toEnd(checkpoint: CheckpointState | undefined): Promise<Ending> {
    const { engine, recorder } = this;
    const [{ stopwatch }, { maxima }] = [engine, engine.check];
    // A signal that came during the set-up is heard before the first step.
    if (await this.lookout.isAnyInterrupted()) maxima[maxima.length - 1] = alarms.signal;
    for (let resumed = checkpoint; ; resumed = undefined) {
      const raised = maxima[maxima.length - 1];
      let hasEnded = this.steer();
      // No step can be chosen then, whatever hooks do to time_max.
      const isOutOfTime = this.isOutOfTime;
      if (resumed?.maxima.length === maxima.length - 1) maxima.set(resumed.maxima);
      this.chooseStep(resumed ? (resumed.longestStep ?? Infinity) : this.schedule.longestStep(this.time), hasEnded);
      this.process(resumed !== undefined);
      hasEnded = this.steer() || isOutOfTime;
      if (hasEnded || raised !== alarms.none || recorder.isAnyDue(this.it, this.time)) {
        stopwatch.turnTo('output');
        if (hasEnded || raised !== alarms.none || this.schedule.isDue(outputKinds.indexOf('dat'), this.it, this.time))
          this.beginCheck();
        if (this.schedule.isDue(outputKinds.indexOf('dat'), this.it, this.time)) this.warnOfRepairs();
        if (recorder.isAnyDue(this.it, this.time)) engine.context.blockHooks?.happen('before output');
        recorder.write(this.standing, false, raised === alarms.saveNow ? 'dat' : undefined);
        hasEnded = this.steer() || isOutOfTime;
        if (hasEnded) {
          this.warnOfRepairs();
          recorder.write(this.standing, true);
        } else if (raised > alarms.saveNow) recorder.rescue(this.standing);
      }
      if (hasEnded) return this.it >= this.parameters.it_max ? 'it_max' : 'time_max';
      if (raised > alarms.saveNow) return raised === alarms.signal ? 'signal' : 'wall_time_max';
      this.step();
      this.watchCrossings();
      if (this.lookout.isDue) await this.poll();
    }
  }

  get progress(): Progress {
    const { it, time, dt, start, engine } = this;
    const { it_max, time_max } = this.parameters;
    const seconds = (performance.now() - this.startedAt) / 1000;
    const done = Math.min(
      1,
      Math.max((it - start.it) / (it_max - start.it), (time - start.time) / (time_max - start.time)) || 0,
    );
    const secondsLeft = done > 0 ? (seconds * (1 - done)) / done : Infinity;
    return {
      it,
      time,
      dt,
      blocks: engine.mesh.tree.leafCount,
      done,
      cellStepsPerSecond: this.cellSteps / seconds,
      secondsLeft,
    };
  }

  private get standing(): Standing {
    const { it, time, dt, lastDt, earlierState, longestStep, cellSteps } = this;
    return {
      it,
      time,
      dt,
      lastDt,
      earlierState,
      longestStep,
      cellSteps,
      maxima: this.chosenFrom,
      secondsLeft: this.progress.secondsLeft,
    };
  }

  /** Takes over what hooks have changed, and returns whether the run has reached its end. */
  private steer(): boolean {
    const changes = this.engine.context.blockHooks?.steered();
    if (changes) {
      this.parameters = { ...this.parameters, ...changes };
      this.schedule.retime(this.parameters);
    }
    return this.it >= this.parameters.it_max || this.isOutOfTime;
  }

  private get isOutOfTime(): boolean {
    return this.parameters.time_max - this.time <= this.parameters.dtmin;
  }

  private chooseStep(longestStep: number, hasEnded: boolean): void {
    const { engine, it, time } = this;
    const [{ plan }, { maxima }] = [engine, engine.check];
    const { dt, reduction } = stableStep(plan, maxima, this.parameters);
    this.chosenFrom.set(maxima);
    this.longestStep = longestStep;
    this.lastDt = this.dt;
    this.earlierState = plan.code.state?.copy();
    this.dt = shortenedStep(this.parameters, dt, it, time, longestStep);
    engine.context.clock.dt.value = this.dt;
    if (hasEnded || (dt >= plan.parameters.dtmin && time + this.dt > time && this.dt < Infinity)) return;
    if (this.dt === Infinity) this.fail('Nothing limits the time step, because nothing moves. Set dtpar or time_max.');
    const limit =
      dt < plan.parameters.dtmin ? `below dtmin = ${plan.parameters.dtmin}` : 'too short to advance the time';
    const cause = reduction === undefined ? 'It is set by dtpar.' : describeShortStep(engine, reduction);
    this.fail(
      `The time step ${short(dt)} is ${limit} at t = ${short(time)}, step ${it}. ${cause} If that is as it should be, lower dtmin.`,
    );
  }

  /** A resumed run has had its cells processed. Its global hook runs again, for what that sets and no snapshot holds. */
  private process(isResumed: boolean): void {
    const { engine, it, time, dt, start } = this;
    const { process } = engine.edits;
    engine.context.blockHooks?.setStep({ it, time, dt }, this.chosenFrom[reductions.fastest]);
    engine.callGlobal('processGlobal', { it, t: time, dt });
    if (process && isResumed) engine.solution.ghostCells.fill(engine.state, true);
    else if (process) {
      process(engine.mesh.own.table, engine.state);
      engine.solution.applyBoundaries(engine.state, true);
    }
    if (isResumed && start.origin) restoreHooks(engine, start.origin.snapshot, true);
  }

  private step(): void {
    const { engine, it, time } = this;
    const [{ stopwatch }, { registers }] = [engine, engine.solution];
    const { refine_max_level, it_init, ditregrid, tfixgrid, itfixgrid } = engine.plan.parameters;
    const adapts = refine_max_level > 1 && (it - it_init + 1) % ditregrid === 0 && time < tfixgrid && it < itfixgrid;
    const earlier = registers[0];
    const result = this.advance(adapts);
    const { dt } = this;
    this.lookout.alarm = alarms.none;
    registers[0] = registers[result];
    registers[result] = earlier;
    if (engine.callbacks.length > 0) stopwatch.turnTo('particles');
    for (const callback of engine.callbacks) callback.follow(earlier, time, dt);
    this.cellSteps += engine.mesh.tree.leafCount * this.blockCells;
    this.it = it + 1;
    this.time = time + dt;
    if (engine.context.blockHooks?.happen('after the step')) this.checkAgain(earlier, adapts);
    if (adapts) this.adapt();
  }

  private watchCrossings(): void {
    const { crossings = 0 } = this.engine.mesh.heap.device?.traffic ?? {};
    this.crossedSteps = crossings > this.crossings ? this.crossedSteps + 1 : 0;
    this.crossings = crossings;
    if (this.crossedSteps === 3)
      this.around.notify(
        'The state goes from the GPU to the host and back in every step, for output, for a repair by averaging, or for hooks that are called there. That is slow; --backend native may be faster.',
      );
  }

  private warnOfRepairs(): void {
    const warning = this.hasWarned ? undefined : repairWarning(this.engine, this.time);
    if (warning) this.around.notify(warning);
    this.hasWarned ||= warning !== undefined;
  }

  /** After a hook has changed the result of a step. */
  private checkAgain(earlier: Register, adapts: boolean): void {
    const { engine } = this;
    const { maxima } = engine.check;
    if (!engine.check.run(engine.state, maxima[maxima.length - 1]))
      throw new RunError(
        describeUnphysical(engine, engine.state, `at t = ${short(this.time)}, after the hooks that follow a step`),
      );
    if (adapts) engine.estimate(engine.state, earlier);
  }

  private beginCheck(): void {
    this.isChecking = true;
    this.engine.plan.model.hooks.isChecking = true;
  }

  /**
   * Returns the number of the register with the result. The step is taken again if a compiled hook has proved wrong, and
   * under `keep_positive`, at half its length, if it fails.
   */
  private advance(adapts: boolean): number {
    const { engine, dt: chosen } = this;
    const { method, model } = engine.plan;
    const rewind = this.isChecking || method.keepsPositive ? this.rewinder() : undefined;
    for (let halvings = 0; ; ) {
      const result = this.attempt(adapts);
      const hasErred = this.isChecking && model.hooks.endCheck(engine.mesh.ranks);
      this.isChecking = false;
      engine.stopwatch.turnTo('time step');
      if (!hasErred && engine.check.gather(this.lookout.alarm)) {
        this.halvedSteps += Number(halvings > 0);
        return result;
      }
      rewind?.();
      if (hasErred) {
        engine.solution.applyBoundaries(engine.state, true);
        continue;
      }
      if (!method.keepsPositive || halvings++ === mostHalvings) {
        this.dt = chosen;
        this.failInStep();
      }
      this.dt /= 2;
    }
  }

  private attempt(adapts: boolean): number {
    try {
      return this.engine.advance(this.it, this.time, this.dt, adapts);
    } catch (error) {
      if (!(error instanceof NotConvergedError)) throw error;
      this.engine.time = this.time;
      return this.fail(error.message);
    }
  }

  /** A way back to the start of the step. */
  private rewinder(): () => void {
    const { stepper, solution, check } = this.engine;
    const [saved, repaired, maxima] = [stepper.save(), solution.tally.own, check.maxima.slice()];
    return () => {
      stepper.restore(saved);
      solution.tally.own = repaired;
      check.maxima.set(maxima);
      this.engine.time = this.time;
    };
  }

  private adapt(): void {
    const { engine } = this;
    const { maxima } = engine.check;
    engine.stopwatch.turnTo('refinement');
    try {
      const changed = engine.adapt();
      if (changed && !engine.check.run(engine.state, maxima[maxima.length - 1], changed))
        throw new RunError(
          `${describeUnphysical(engine, engine.state, `after regridding at t = ${short(this.time)}`)} Try coarsenprimitive = T.`,
        );
    } catch (error) {
      if (!(error instanceof MeshTooLargeError)) throw error;
      this.chooseStep(this.schedule.longestStep(this.time), true);
      this.fail(
        `The mesh has outgrown the memory at t = ${short(this.time)}: ${error.message}. Raise refine_threshold, or use more ranks or machines.`,
      );
    }
  }

  /** Takes the step again, looking after every stage, to find where it first went wrong. */
  private failInStep(): never {
    const { engine, it, time, dt } = this;
    if (engine.edits.process && !engine.check.run(engine.state))
      throw new RunError(
        describeUnphysical(engine, engine.state, `at t = ${short(time)}, after ${hookName(engine.plan, 'process')}`),
      );
    let failed: { register: Register; when: string } | undefined;
    const inspect = ({ operator, to }: Task, register: Register): boolean => {
      if (!engine.check.run(register))
        failed = { register, when: `at t = ${short(time + to * dt)}, after ${operator.name} of step ${it + 1}` };
      return failed !== undefined;
    };
    const result = engine.solution.registers[engine.stepper.advance(it, time, dt, this.chosenFrom, { inspect })];
    const { register, when } = failed ?? { register: result, when: `at t = ${short(time + dt)}, after step ${it + 1}` };
    engine.check.run(register);
    const message = describeFailedStep(engine, register, when, dt * this.chosenFrom[reductions.courant]);
    engine.time = time;
    return this.fail(message);
  }

  private fail(message: string): never {
    throw new RunError(
      `${message} The last good state, at t = ${short(this.time)}, is in ${this.recorder.rescue(this.standing)}.`,
    );
  }

  private async poll(): Promise<void> {
    await this.lookout.poll(this.recorder.newest?.seconds ?? 0);
    if (this.engine.mesh.ranks.rank === 0) this.around.progress(this.progress);
  }
}
