/** One rank of a flow, be it a thread or a process. */

import { setImmediate } from 'node:timers/promises';
import type { FlowCase } from '../flow/case.ts';
import type { FlowOutcome } from '../flow/job.ts';
import { runFlow } from '../flow/job.ts';
import type { FlowInitial } from '../flow/solver.ts';
import { FlowSolver } from '../flow/solver.ts';
import { HeapFullError } from '../kernel/heap.ts';
import { InputError, RunError } from '../parameters/errors.ts';
import type { Ranks } from '../ranks/ranks.ts';
import { gatherOneEach } from '../ranks/ranks.ts';
import { compiled } from './compiled.ts';
import { disk } from './disk.ts';
import { importProblem } from './problem-loader.ts';
import type { BackendName } from './request.ts';
import { sparingTheOptimiser } from './tuning.ts';

export interface FlowOrders {
  readonly setup: FlowCase;
  readonly problem?: { readonly file: string; readonly url: string };
  readonly backend: BackendName;
  readonly resume: boolean;
  /** The ranks that share this machine's memory. */
  readonly sharing: number;
  /** Only make the first state. */
  readonly isRehearsal?: boolean;
}

export type FlowNews = { readonly notice: string } | { readonly progress: string };

/** Only the first rank tells its news. */
export async function runFlowRank(
  { setup, problem, backend, resume, sharing, isRehearsal }: FlowOrders,
  ranks: Ranks,
  tell: (news: FlowNews) => void,
  isInterrupted: () => boolean,
): Promise<FlowOutcome | undefined> {
  const notify = (notice: string): void => (ranks.rank === 0 ? tell({ notice }) : undefined);
  // What a problem file prints must not get into a summary on standard output.
  const { log, info } = console;
  Object.assign(console, { log: console.error, info: console.error });
  try {
    const { initial } = ((problem && (await importProblem(problem.url))) ?? {}) as { initial?: FlowInitial };
    if (problem && typeof initial !== 'function')
      throw new InputError('must export { initial: ({ x1, x2, x3 }) => ({ rho, p, … }) } as its default.', problem);
    // Bytecode is cached for V8's usual flags, so these change only once every thread has loaded it.
    gatherOneEach(ranks, 0);
    const solver = await sparingTheOptimiser(() =>
      compiled(backend, notify, (library) => new FlowSolver(library, setup, ranks), sharing),
    );
    if (isRehearsal) return void solver.start(initial);
    return await runFlow(solver, initial, resume, {
      files: disk,
      notify,
      progress: (progress) => (ranks.rank === 0 ? tell({ progress }) : undefined),
      poll: setImmediate,
      isInterrupted,
    });
  } catch (error) {
    throw error instanceof HeapFullError
      ? new RunError(`The mesh cannot fit in memory: ${error.message}. Use more threads, or fewer cells.`)
      : error;
  } finally {
    Object.assign(console, { log, info });
  }
}
