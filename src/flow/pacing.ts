/**
 * The way to a steady flow. First-order matrices carry shocks to their places quickly, but may circle the solution for ever.
 * Newton's method ends that, and hands back when it finds no way on.
 */

import type { ImplicitSteps } from './implicit.ts';
import type { FlowValues } from './parameters.ts';

export const freshPace = {
  /** 1 while the steps are Newton's. */
  isNewton: 0,
  /** 1 if they began because the others would not calm down. They may then be shorter than those. */
  isForced: 0,
  /** The steps since that changed. */
  sinceSwitch: 0,
};

export interface Pace extends Record<keyof typeof freshPace, number> {
  /** The largest Courant number for now, and a running mean of the residual. */
  ceiling: number;
  previous: number;
  /** The residual at which the limiter was frozen; 0 while it is not. */
  frozenAt: number;
}

/** Newton's method takes over once no cell changes by this share of what it may, or else after so many steps; thrice as many while shocks travel. */
const [calm, patience] = [0.3, 30];

function relax(steps: ImplicitSteps, pace: Pace, residual: number, share: number, values: FlowValues): boolean {
  const { taken, excess } = steps.relax(share);
  if (taken === 0 && pace.ceiling <= 1) return false;
  const hasRisen = pace.previous > 0 && residual > 1.5 * pace.previous;
  pace.ceiling = Math.min(values.cfl, pace.ceiling * (taken === 0 ? 0.2 : hasRisen ? 0.6 : 1.5));
  const isCalm = excess < calm && pace.ceiling > 0.3 * values.cfl && pace.sinceSwitch > 1;
  if ((isCalm || pace.sinceSwitch >= (excess < 1 ? 1 : 3) * patience) && values.newton_cfl > 0)
    [pace.isNewton, pace.isForced, pace.sinceSwitch] = [1, Number(!isCalm), 0];
  return true;
}

function newton(steps: ImplicitSteps, pace: Pace, residual: number, values: FlowValues): void {
  const { taken, unsolved, excess, imbalance } = steps.newton();
  const afterWhole = Math.max(0.5, Math.min(2.5, 1 / excess, 1 / imbalance));
  const growth = unsolved > 0.3 || taken === 0 ? 0.3 : taken === 1 ? afterWhole : 1.6 * taken;
  pace.ceiling = Math.min(values.newton_cfl, pace.ceiling * growth);
  // So near the solution, only the limiter's corners can be in the way.
  if (taken < 0.5 && excess < 0.1 * calm && values.limiter_freeze > 0 && pace.frozenAt === 0) pace.frozenAt = residual;
  else if (growth < 1 && pace.ceiling < (pace.isForced && pace.sinceSwitch < patience ? 0.05 : 1) * values.cfl)
    [pace.isNewton, pace.sinceSwitch] = [0, 0];
}

/** One step, of which the first-order matrix takes `share`. False if even the shortest has no solution. */
export function iterate(
  steps: ImplicitSteps,
  pace: Pace,
  residual: number,
  share: number,
  values: FlowValues,
): boolean {
  pace.ceiling ||= Math.min(values.cfl_start, values.cfl);
  pace.sinceSwitch++;
  if (pace.isNewton) newton(steps, pace, residual, values);
  else if (!relax(steps, pace, residual, share, values)) return false;
  pace.ceiling = Math.max(1, pace.ceiling);
  pace.previous = (pace.previous || residual) ** 0.75 * residual ** 0.25;
  steps.pace(pace.ceiling);
  return true;
}
