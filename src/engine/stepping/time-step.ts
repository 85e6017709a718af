import { type Plan, reductions } from '../setup/plan.ts';

/** The parameters that block hooks may change during a run. */
export const steeringKeys = ['it_max', 'time_max', 'courantpar', 'dtsave', 'ditsave'] as const;
export type Steering = Pick<Plan['parameters'], (typeof steeringKeys)[number]>;

/** The longest stable step, and the place of the reduction that sets it; there is none under `dtpar`. */
export function stableStep(
  { parameters, model }: Plan,
  maxima: Float64Array,
  { courantpar }: Steering = parameters,
): { dt: number; reduction: number | undefined } {
  if (parameters.dtpar > 0) return { dt: parameters.dtpar, reduction: undefined };
  let reduction: number = reductions.courant;
  let dt = courantpar / maxima[reduction];
  for (let limit = reductions.limits; limit < maxima.length - 1; limit++) {
    const share = model.limits[limit - reductions.limits]?.followsCourant ? courantpar / parameters.courantpar : 1;
    if (maxima[limit] !== 0 && share / maxima[limit] < dt) [dt, reduction] = [share / maxima[limit], limit];
  }
  return { dt, reduction };
}

/** The stable step, shortened for a slow start, for the end of the run, and for the next output. */
export function shortenedStep(
  parameters: Plan['parameters'],
  stable: number,
  it: number,
  time: number,
  longest: number,
): number {
  const { slowsteps, it_init, time_max, final_dt_reduction } = parameters;
  const step = it - it_init + 1;
  const slowed = step < slowsteps ? stable * (1 - (1 - step / slowsteps) ** 2) : stable;
  return Math.min(slowed, final_dt_reduction ? Math.max(time_max - time, 0) : Infinity, longest);
}
