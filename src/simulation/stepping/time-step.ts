import { type Plan, surveyNotes } from '../setup/plan.ts';

/** The longest stable step, and the survey note that sets it; there is none under `dtpar`. */
export function stableStep({ parameters }: Plan, survey: Float64Array): { dt: number; note: number | undefined } {
  if (parameters.dtpar > 0) return { dt: parameters.dtpar, note: undefined };
  let note: number = surveyNotes.courant;
  let dt = parameters.courantpar / survey[note];
  for (let source = surveyNotes.sources; source < survey.length - 1; source++) {
    if (1 / survey[source] < dt) [dt, note] = [1 / survey[source], source];
  }
  return { dt, note };
}

/** The stable step, shortened for a slow start, for the end of the run, and for the next output. */
export function shortenedStep({ parameters }: Plan, stable: number, it: number, time: number, longest: number): number {
  const { slowsteps, it_init, time_max, final_dt_reduction } = parameters;
  const step = it - it_init + 1;
  const slowed = step < slowsteps ? stable * (1 - (1 - step / slowsteps) ** 2) : stable;
  return Math.min(slowed, final_dt_reduction ? Math.max(time_max - time, 0) : Infinity, longest);
}
