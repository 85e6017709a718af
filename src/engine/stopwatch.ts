export const activities = [
  'set-up',
  'fluxes',
  'ghost cells',
  'time step',
  'refinement',
  'particles',
  'output',
] as const;
export type Activity = (typeof activities)[number];

/** Node looks the global up through a getter, which would cost a small step a percent of its time. */
const clock = performance;

/** Shares out the wall time among the things that a run does. */
export class Stopwatch {
  /** Waits for work that has been started, so that its time counts where it belongs. */
  wait: (() => void) | undefined;
  private readonly spent = new Float64Array(activities.length);
  private current = 0;
  private since = clock.now();

  /** From now on the time counts towards `activity`. */
  turnTo(activity: Activity): void {
    this.wait?.();
    const now = clock.now();
    this.spent[this.current] += now - this.since;
    this.current = activities.indexOf(activity);
    this.since = now;
  }

  /** The last reading of the clock, in milliseconds. */
  get lastReading(): number {
    return this.since;
  }

  get seconds(): Record<Activity, number> {
    this.turnTo(activities[this.current]);
    return Object.fromEntries(activities.map((name, k) => [name, this.spent[k] / 1000])) as Record<Activity, number>;
  }
}
