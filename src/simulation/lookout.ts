/** What a run hears from outside between its steps: signals, the wall clock, and a `savenow` file. */

import type { Moment } from '../engine/callback.ts';
import type { Engine } from '../engine/engine.ts';
import type { Files } from '../formats/files.ts';
import type { Notify } from '../parameters/errors.ts';
import { gatherOneEach } from '../ranks/ranks.ts';

export interface Progress extends Moment {
  readonly dt: number;
  readonly blocks: number;
  /** From 0 to 1. */
  readonly done: number;
  readonly cellStepsPerSecond: number;
  readonly secondsLeft: number;
}

/** What a rank needs of the program that it runs in. */
export interface Surroundings {
  readonly files: Files;
  readonly notify: Notify;
  progress(progress: Progress): void;
  /** Lets signals and messages through. */
  poll(): Promise<void>;
  isInterrupted(): boolean;
  /** Since the job was started. */
  seconds(): number;
}

/** What a rank can ask of all. The highest wins. */
export const alarms = { none: 0, saveNow: 1, wallTime: 2, signal: 3 } as const;

/** Milliseconds between looks at the world outside. */
const pollingInterval = 100;

export class Lookout {
  /** What this rank asks of all after the next step. */
  alarm: number = alarms.none;
  private readonly engine: Engine;
  private readonly around: Surroundings;
  private lastPoll = performance.now();

  constructor(engine: Engine, around: Surroundings) {
    this.engine = engine;
    this.around = around;
  }

  get isDue(): boolean {
    return this.engine.stopwatch.lastReading - this.lastPoll > pollingInterval;
  }

  /** All ranks call it together. */
  async isAnyInterrupted(): Promise<boolean> {
    await this.around.poll();
    return gatherOneEach(this.engine.mesh.ranks, Number(this.around.isInterrupted())).includes(1);
  }

  /** The run must stop in time to write a snapshot, which takes `savingSeconds`. */
  async poll(savingSeconds: number): Promise<void> {
    const { around, engine } = this;
    await around.poll();
    // A timer of the user's may have run.
    engine.plan.model.hooks.refresh();
    const now = performance.now();
    const margin = (2 * (now - this.lastPoll)) / 1000 + 2 * savingSeconds;
    this.lastPoll = now;
    if (around.isInterrupted()) this.alarm = alarms.signal;
    else if (around.seconds() + margin >= 3600 * engine.plan.parameters.wall_time_max) this.alarm = alarms.wallTime;
    else if (engine.mesh.ranks.rank === 0 && around.files.sizeOf('savenow') !== undefined) {
      around.files.remove('savenow');
      this.alarm = alarms.saveNow;
    }
  }
}
