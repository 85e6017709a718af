/** The entry point of a thread that is one rank of a flow. */

import { workerData } from 'node:worker_threads';
import type { FlowCase } from '../flow/case.ts';
import { runFlow } from '../flow/job.ts';
import type { FlowInitial } from '../flow/solver.ts';
import { FlowSolver } from '../flow/solver.ts';
import { HeapFullError } from '../kernel/heap.ts';
import { InputError, RunError } from '../parameters/errors.ts';
import type { Switchboard } from '../ranks/threads.ts';
import { ThreadRanks } from '../ranks/threads.ts';
import { compiled } from './compiled.ts';
import { disk } from './disk.ts';
import { importProblem } from './problem-loader.ts';
import type { BackendName } from './request.ts';
import { reportOutcome, tell } from './workers.ts';

export interface FlowOrders {
  readonly setup: FlowCase;
  readonly problem?: { readonly file: string; readonly url: string };
  readonly backend: BackendName;
  readonly resume: boolean;
  /** Only make the first state. */
  readonly isRehearsal?: boolean;
  readonly board: Switchboard;
  readonly rank: number;
  readonly interruption: Int32Array;
}

export type FlowNews = { readonly notice: string } | { readonly progress: string };

const { setup, problem, backend, resume, isRehearsal, board, rank, interruption }: FlowOrders = workerData;
const notify = (notice: string): void => (rank === 0 ? tell({ notice }) : undefined);

// What a problem file prints must not get into a summary on standard output.
Object.assign(console, { log: console.error, info: console.error });

reportOutcome(async () => {
  const { initial } = ((problem && (await importProblem(problem.url))) ?? {}) as { initial?: FlowInitial };
  if (problem && typeof initial !== 'function')
    throw new InputError('must export { initial: ({ x1, x2, x3 }) => ({ rho, p, … }) } as its default.', problem);
  try {
    const solver = await compiled(
      backend,
      notify,
      (library) => new FlowSolver(library, setup, new ThreadRanks(board, rank)),
      board.size,
    );
    if (isRehearsal) return solver.start(initial);
    return runFlow(solver, initial, resume, {
      files: disk,
      notify,
      progress: (progress) => (rank === 0 ? tell({ progress }) : undefined),
      isInterrupted: () => Atomics.load(interruption, 0) === 1,
    });
  } catch (error) {
    throw error instanceof HeapFullError
      ? new RunError(`The mesh cannot fit in memory: ${error.message}. Use more threads, or fewer cells.`)
      : error;
  }
});
