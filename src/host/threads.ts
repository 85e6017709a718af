/** Runs a simulation's ranks on worker threads. */
import { randomUUID } from 'node:crypto';
import { availableParallelism } from 'node:os';
import { createSwitchboard, type Switchboard } from '../ranks/threads.ts';
import type { Progress } from '../simulation/lookout.ts';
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

/** Starts `entry` once for each rank, with `shared` and its place among the threads. The outcome is the first rank's. */
export async function onRankThreads<Result, News>(
  entry: URL,
  shared: object,
  count: number,
  hear: (news: News) => void,
  isInterrupted: () => boolean,
): Promise<Result> {
  const board = createSwitchboard(count, availableParallelism());
  const interruption = new Int32Array(new SharedArrayBuffer(4));
  const watch = setInterval(() => Atomics.store(interruption, 0, Number(isInterrupted())), 20);
  const orders = Array.from({ length: count }, (_, rank) => ({ ...shared, board, rank, interruption }));
  try {
    return (await onWorkers<Result, News>(entry, orders, hear))[0];
  } finally {
    clearInterval(watch);
  }
}

export function runOnThreads(
  request: Request,
  assignment: Assignment,
  count: number,
  observer: Observer,
): Promise<Outcome> {
  const hear = (news: string | Progress): void =>
    typeof news === 'string' ? observer.notify(news) : observer.progress(news);
  return onRankThreads(
    new URL('./worker.js', import.meta.url),
    { request, assignment: { ...assignment, channel: randomUUID() } },
    count,
    hear,
    observer.isInterrupted,
  );
}
