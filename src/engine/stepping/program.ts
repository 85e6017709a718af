/** One time step as a list of operators on registers. Register 0 holds the start, and no operator overwrites it. */

import type { Register } from '../../amr/layout.ts';
import { range } from '../../maths/vector.ts';
import { stateTimes, weightInResult } from '../../schemes/integrators.ts';
import type { CoreValues } from '../parameters/schema.ts';
import type { Method } from '../setup/method.ts';
import type { Operator } from './operator.ts';
import type { StiffOperators } from './stiff-term.ts';

/** One operator at its place in the step. States are named by the numbers of their registers. */
export interface Task {
  readonly operator: Operator;
  /** The share of the step for which it acts, and the times of its input and its output as such shares. */
  readonly share: number;
  readonly from: number;
  readonly to: number;
  readonly inputs: readonly number[];
  /** Those of the inputs that it does read. */
  readonly reads: readonly number[];
  readonly output: Register;
  readonly origin: number;
  /** The share with which its output enters the result of the step. */
  readonly weight: number;
  /** Its output is read only by the next stage of the same sweep. */
  readonly isWithinSweep: boolean;
}

export interface Program {
  readonly tasks: readonly Task[];
  readonly registers: number;
}

/** The operators that every run has. */
export interface FiniteVolumeOperators {
  stage(stage: number, axes: readonly number[]): Operator;
  /** Undefined if nothing is implicit. */
  readonly stiff: StiffOperators | undefined;
  /** Undefined if no source is split. */
  readonly splitSources: Operator | undefined;
  /** The last stage reads the state from before the first. */
  readonly readsOrigin: boolean;
}

/** The shares of the step. Where there are two, the first only predicts the state in which the second is evaluated. */
const splits: Record<CoreValues['typesourcesplit'], { before: number[]; after: number[] }> = {
  sfs: { before: [0.5], after: [0.5] },
  sf: { before: [1], after: [] },
  ssf: { before: [0.5, 1], after: [] },
  ssfss: { before: [0.25, 0.5], after: [0.25, 0.5] },
};

/** Gives states their registers. A result may overwrite a state that nothing later reads, unless it may be redone. */
function allocated(tasks: readonly Task[], pinned: readonly number[], redoes: boolean): Program {
  const registerOf = [0];
  const lastRead = (state: number): number => tasks.findLastIndex(({ reads }) => reads.includes(state));
  for (const [k, { output }] of tasks.entries()) {
    const busy = registerOf.filter((_, state) => pinned.includes(state) || lastRead(state) > k - Number(redoes));
    registerOf[output] ??= busy.reduce((free) => (busy.includes(free) ? free + 1 : free), 0);
  }
  const registersOf = (states: readonly number[]): number[] => states.map((state) => registerOf[state]);
  return {
    tasks: tasks.map((task) => ({
      ...task,
      inputs: registersOf(task.inputs),
      reads: registersOf(task.reads),
      output: registerOf[task.output],
      origin: registerOf[task.origin],
    })),
    registers: Math.max(...registerOf) + 1,
  };
}

export function programOf(
  sweeps: readonly (readonly number[])[],
  { stages, repair, keepsPositive }: Method,
  finiteVolume: FiniteVolumeOperators,
  operators: readonly Operator[],
  order: CoreValues['typesourcesplit'],
): Program {
  const tasks: Task[] = [];
  let [latest, origin] = [0, 0];
  function add(operator: Operator, share: number, from: number, to: number, more: Partial<Task> = {}): void {
    const inputs = more.inputs ?? [latest];
    if (operator.access === 'advances') latest++;
    tasks.push({
      operator,
      share,
      from,
      to,
      inputs,
      reads: inputs,
      output: latest,
      origin,
      weight: 1,
      isWithinSweep: false,
      ...more,
    });
  }
  function addOperators(moment: keyof NonNullable<Operator['shares']>, time: number): void {
    for (const operator of operators) if (operator.shares?.[moment]) add(operator, operator.shares[moment], time, time);
  }
  function addSplitSources(shares: readonly number[], start: number, fluxTime: number): void {
    const [base, { splitSources }] = [latest, finiteVolume];
    if (!splitSources) return;
    for (const [k, share] of shares.entries())
      add(splitSources, share, start + (shares[k - 1] ?? 0), fluxTime, {
        inputs: [base, latest],
        weight: Number(k === shares.length - 1),
      });
  }

  addOperators('start', 0);
  addOperators('before', 0);
  addSplitSources(splits[order].before, 0, 0);
  origin = latest;
  const times = stateTimes(stages);
  for (const axes of sweeps) {
    const first = latest;
    for (const [k, { step, weights, stiff }] of stages.entries()) {
      const inputs = range(k + 1).map((j) => first + j);
      const reads = inputs.filter((_, j) => j === k || weights[j] !== 0 || (j === 0 && stiff === 'at the start'));
      if (!stiff) addOperators('stages', times[k]);
      // The sweeps share the stiff term, as they do the sources.
      const share = stiff ? step / sweeps.length : step;
      add((stiff && finiteVolume.stiff?.[stiff]) ?? finiteVolume.stage(k, axes), share, times[k], times[k + 1], {
        inputs,
        reads,
        weight: weightInResult(stages, k + 1),
        isWithinSweep: k < stages.length - 1,
      });
    }
  }
  addOperators('after', 1);
  addSplitSources(splits[order].after, 0.5, 1);
  addOperators('end', 1);
  return allocated(tasks, finiteVolume.readsOrigin ? [0, origin] : [0], repair === 'redo' || keepsPositive);
}
