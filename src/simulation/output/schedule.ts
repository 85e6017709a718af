/** When each kind of output is due. */

import { mostSaves, type OutputKind, outputKinds } from '../../engine/parameters/files.ts';
import type { CoreValues } from '../../engine/parameters/schema.ts';

/** When a kind was last written, or else the start of the run. */
export interface LastWritten {
  readonly it: number;
  readonly time: number;
  /** False while it is only the start. */
  readonly written: boolean;
}

interface Cadence {
  readonly times: readonly number[];
  readonly steps: readonly number[];
  readonly interval: number;
  readonly stepsBetween: number;
  readonly firstTime: number;
}

export function cadenceOf(values: CoreValues, kind: OutputKind): Cadence {
  const index = outputKinds.indexOf(kind);
  const column = (table: readonly number[]): number[] => table.slice(index * mostSaves, (index + 1) * mostSaves);
  const ascending = (list: readonly number[]): number[] => list.filter(Number.isFinite).sort((a, b) => a - b);
  const either = (named: number, indexed: number): number => (named === Infinity ? indexed : named);
  return {
    times: ascending([...column(values.tsave), ...values[`tsave_${kind}`]]),
    steps: ascending(column(values.itsave)),
    interval: either(values[`dtsave_${kind}`], values.dtsave[index]),
    stepsBetween: either(values[`ditsave_${kind}`], values.ditsave[index]),
    firstTime: values[`tsavestart_${kind}`] || values.tsavestart[index],
  };
}

export class Schedule {
  /** By kind. Replacing it resumes another run's cadence. */
  last: LastWritten[];
  private cadences: readonly Cadence[] = [];
  private shortest = Infinity;

  constructor(values: CoreValues, it: number, time: number) {
    this.retime(values);
    this.last = outputKinds.map(() => ({ it, time, written: false }));
  }

  retime(values: CoreValues): void {
    this.cadences = outputKinds.map((kind) => cadenceOf(values, kind));
    this.shortest = Math.min(...this.cadences.map(({ interval }) => interval));
  }

  /** The longest step from `time` that does not pass a moment at which output is wanted. */
  longestStep(time: number): number {
    let gap = Infinity;
    for (let kind = 0; kind < this.cadences.length; kind++) {
      const { interval } = this.cadences[kind];
      if (interval < Infinity) gap = Math.min(gap, Math.ceil(time / interval) * interval - time);
      gap = Math.min(gap, this.pendingTime(kind) - time);
    }
    if (gap > this.slack(time)) return gap;
    // On such a moment, AMRVAC looks no further than the shortest interval; a listed time may come before that.
    const listed = this.cadences.flatMap(({ times }) =>
      times.filter((listedTime) => listedTime > time + this.slack(time)),
    );
    return Math.min(this.shortest, ...listed.map((listedTime) => listedTime - time));
  }

  isDue(kind: number, it: number, time: number): boolean {
    const { steps, interval, stepsBetween, firstTime } = this.cadences[kind];
    const last = this.last[kind];
    if (last.written && last.it === it) return false;
    const late = time + this.slack(time);
    return (
      it === last.it + stepsBetween ||
      steps.includes(it) ||
      this.pendingTime(kind) <= late ||
      (late >= last.time + interval && late >= firstTime)
    );
  }

  isWritten(kind: number, it: number): boolean {
    return this.last[kind].written && this.last[kind].it === it;
  }

  noteWritten(kind: number, it: number, time: number): void {
    this.last[kind] = { it, time, written: true };
  }

  private pendingTime(kind: number): number {
    const { times } = this.cadences[kind];
    if (times.length === 0) return Infinity;
    const { time, written } = this.last[kind];
    const passed = time + (written ? 1 : -1) * this.slack(time);
    return times.find((listed) => listed > passed) ?? Infinity;
  }

  /** AMRVAC's 10⁻¹², widened where round-off is larger, and narrowed where the intervals are that short. */
  private slack(time: number): number {
    return Math.max(Math.min(1e-12, 1e-6 * this.shortest), 1e-15 * Math.abs(time));
  }
}
