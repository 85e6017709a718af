/** Runs a simulation's ranks on worker threads. */
import { availableParallelism } from 'node:os';
import { createSwitchboard, type Switchboard } from '../ranks/threads.ts';
import type { Progress } from '../simulation/run.ts';
import type { Assignment, Observer, Outcome } from './rank.ts';
import type { Request } from './request.ts';
import { onWorkers } from './workers.ts';

export interface Orders {
  readonly request: Request;
  readonly assignment: Assignment;
  readonly board: Switchboard;
  readonly rank: number;
  /** Its one number becomes 1 when the job is to stop. */
  readonly interruption: Int32Array;
}

export async function runOnThreads(
  request: Request,
  assignment: Assignment,
  count: number,
  observer: Observer,
): Promise<Outcome> {
  const board = createSwitchboard(count, availableParallelism());
  const interruption = new Int32Array(new SharedArrayBuffer(4));
  const watch = setInterval(() => Atomics.store(interruption, 0, Number(observer.isInterrupted())), 50);
  const orders = Array.from(
    { length: count },
    (_, rank): Orders => ({ request, assignment, board, rank, interruption }),
  );
  const hear = (news: string | Progress): void =>
    typeof news === 'string' ? observer.notify(news) : observer.progress(news);
  try {
    const [first] = await onWorkers<Outcome, string | Progress>(new URL('./worker.js', import.meta.url), orders, hear);
    return first;
  } finally {
    clearInterval(watch);
  }
}
