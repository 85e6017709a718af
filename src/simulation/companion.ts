import type { Library } from '../kernel/library.ts';
import type { Notify } from '../parameters/errors.ts';
import type { Schema } from '../parameters/schema.ts';
import type { Engine } from './engine.ts';
import type { Desk } from './output/desk.ts';
import type { Moment } from './output/snapshots.ts';
import type { Plan } from './setup/plan.ts';

/** Something that moves with a run and is saved with it, such as particles. All ranks call it together. */
export interface Companion {
  /** Once the first state is on the mesh. `snapshot` is the file that it came from, if any. */
  start(desk: Desk, moment: Moment, snapshot: string | undefined): void;
  /** After a step from `time` and before the mesh adapts. The state before the step is in the register `earlier`. */
  follow(earlier: number, time: number, dt: number): void;
  /** Before `snapshot` gets its name. */
  save(snapshot: string, moment: Moment): void;
  /** At the end of the run. What it returns joins the summary. */
  finish?(moment: Moment): object;
}

/** A job that attaches to runs from outside: its namelists, and its companion for a run that asks for it. */
export interface Attachment {
  readonly schema: Schema;
  /** Refuses a plan that it cannot work with. */
  check(plan: Plan, notify: Notify): void;
  /** The cells that would cost as much. */
  load(plan: Plan): number;
  companionOf(library: Library, engine: Engine, notify: Notify): Companion;
}

/** The name of a file that goes with a snapshot: `run0007.dat` has `run_particles0007.dat`. */
export const besideSnapshot = (snapshot: string, kind: string): string =>
  snapshot.replace(/(\d{4})?\.dat$|$/i, `_${kind}$1.dat`);
