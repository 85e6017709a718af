/** One time step as a list of operations on registers. Register 0 holds the start, and stays whole to the end. */
import type { Source } from '../../physics/cell.ts';
import { stateTimes } from '../../schemes/integrators.ts';
import type { Values } from '../parameters/schema.ts';
import type { Method } from '../setup/method.ts';

interface Common {
  /** The states that it reads; the last is the one that it advances. */
  inputs: number[];
  output: number;
  /** As shares of the step: the times of that input and of the output. */
  readonly from: number;
  readonly to: number;
}

export interface StageOperation extends Common {
  readonly kind: 'stage';
  readonly stage: number;
  readonly axes: readonly number[];
  /** The state before the first sweep. */
  origin: number;
}

/** The split sources, or conduction, act for `share` of the step. */
export interface SplitOperation extends Common {
  readonly kind: 'split' | 'conduction';
  readonly share: number;
}

export type Operation = StageOperation | SplitOperation;

export interface Program {
  readonly operations: readonly Operation[];
  readonly registers: number;
}

/** The shares of the step. Where there are two, the first only predicts the state in which the second is evaluated. */
const splits: Record<Values['typesourcesplit'], { before: number[]; after: number[] }> = {
  sfs: { before: [0.5], after: [0.5] },
  sf: { before: [1], after: [] },
  ssf: { before: [0.5, 1], after: [] },
  ssfss: { before: [0.25, 0.5], after: [0.25, 0.5] },
};

/** Gives states their registers. A result may overwrite a state that nothing later reads, unless it may be redone. */
function allocate(
  operations: Operation[],
  reads: (operation: Operation) => number[],
  pinned: readonly number[],
  redoes: boolean,
): number {
  const registerOf = [0];
  const lastRead = (state: number): number => operations.findLastIndex((operation) => reads(operation).includes(state));
  for (const [k, { output }] of operations.entries()) {
    const busy = registerOf.filter((_, state) => pinned.includes(state) || lastRead(state) > k - Number(redoes));
    registerOf[output] = busy.reduce((free) => (busy.includes(free) ? free + 1 : free), 0);
  }
  for (const operation of operations) {
    operation.inputs = operation.inputs.map((state) => registerOf[state]);
    operation.output = registerOf[operation.output];
    if (operation.kind === 'stage') operation.origin = registerOf[operation.origin];
  }
  return Math.max(...registerOf) + 1;
}

export function programOf(
  sweeps: readonly (readonly number[])[],
  { stages, repair }: Method,
  sources: readonly Source[],
  { typesourcesplit: order, sourcetype_sts }: Values,
): Program {
  const operations: Operation[] = [];
  const hasSplit = sources.some(({ timing }) => timing === 'split');
  const hasStepSources = sources.some(({ timing }) => timing === 'step');
  const next = (): number => operations.length + 1;
  function addSplits(shares: readonly number[], start: number, fluxTime: number): void {
    const base = operations.length;
    for (const [k, share] of hasSplit ? shares.entries() : []) {
      const from = start + (k === 0 ? 0 : shares[k - 1]);
      operations.push({ kind: 'split', share, inputs: [base, base + k], output: next(), from, to: fluxTime });
    }
  }

  function addConduction(when: 0 | 1): void {
    const share = sourcetype_sts === 2 ? 0.5 : Number(sourcetype_sts === when);
    if (share > 0 && sources.some(({ timing }) => timing === 'own'))
      operations.push({ kind: 'conduction', share, inputs: [operations.length], output: next(), from: when, to: when });
  }

  addConduction(0);
  addSplits(splits[order].before, 0, 0);
  const origin = operations.length;
  const times = stateTimes(stages);
  for (const axes of sweeps) {
    const first = operations.length;
    for (const stage of stages.keys()) {
      const inputs = Array.from({ length: stage + 1 }, (_, j) => first + j);
      operations.push({
        kind: 'stage',
        stage,
        axes,
        origin,
        inputs,
        output: next(),
        from: times[stage],
        to: times[stage + 1],
      });
    }
  }
  addConduction(1);
  addSplits(splits[order].after, 0.5, 1);

  const reads = (operation: Operation): number[] =>
    operation.inputs.filter(
      (_, j) => operation.kind !== 'stage' || j === operation.stage || stages[operation.stage].weights[j] !== 0,
    );
  const pinned = hasStepSources ? [0, origin] : [0];
  return { operations, registers: allocate(operations, reads, pinned, repair === 'redo') };
}
