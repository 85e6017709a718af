/** Runs ranks on worker threads. The calling thread only watches, so that it can end them all if one fails. */
import { availableParallelism } from 'node:os';
import { Worker } from 'node:worker_threads';
import { InputError, RunError } from '../parameters/errors.ts';
import { createSwitchboard, type Switchboard } from '../ranks/threads.ts';
import type { Progress } from '../simulation/run.ts';
import type { Assignment, Observer, Outcome } from './rank.ts';
import type { Request } from './request.ts';

export interface Orders {
  readonly request: Request;
  readonly assignment: Assignment;
  readonly board: Switchboard;
  readonly rank: number;
  /** Its one number becomes 1 when the job is to stop. */
  readonly interruption: Int32Array;
}

export type Report =
  | { readonly notice: string }
  | { readonly progress: Progress }
  | { readonly outcome: Outcome }
  | { readonly refusal: string }
  | { readonly failure: string };

export async function runOnThreads(
  request: Request,
  assignment: Assignment,
  count: number,
  observer: Observer,
): Promise<Outcome> {
  const board = createSwitchboard(count, availableParallelism());
  const interruption = new Int32Array(new SharedArrayBuffer(4));
  const watch = setInterval(() => Atomics.store(interruption, 0, Number(observer.isInterrupted())), 50);
  const workers: Worker[] = [];
  const start = (rank: number): Promise<Outcome> =>
    new Promise((resolve, reject) => {
      const workerData: Orders = { request, assignment, board, rank, interruption };
      const worker = new Worker(new URL('./worker.js', import.meta.url), { workerData, execArgv: [] });
      workers.push(worker);
      worker.on('message', (report: Report) => {
        if ('notice' in report) observer.notify(report.notice);
        else if ('progress' in report) observer.progress(report.progress);
        else if ('outcome' in report) resolve(report.outcome);
        else reject('refusal' in report ? new InputError(report.refusal) : new RunError(report.failure));
      });
      worker.on('error', reject);
      worker.on('exit', (status) =>
        reject(new RunError(`Rank ${rank} ended in the middle of the run, with status ${status}.`)),
      );
    });
  try {
    const [first] = await Promise.all(Array.from({ length: count }, (_, rank) => start(rank)));
    return first;
  } catch (error) {
    await Promise.all(workers.map((worker) => worker.terminate()));
    throw error;
  } finally {
    clearInterval(watch);
  }
}
