/** Worker threads that each give one outcome, and fail together. */

import { parentPort, Worker } from 'node:worker_threads';
import { range } from '../maths/vector.ts';
import { InputError, RunError } from '../parameters/errors.ts';
import { addressLimit } from './limits.ts';

type Envelope<Outcome, News> = { outcome: Outcome } | { news: News } | { refusal: string } | { failure: string };

/** Starts `entry` once for each of `orders`. The calling thread only watches, so that it can end them all if one fails. */
export async function onWorkers<Outcome, News = never>(
  entry: URL,
  orders: readonly unknown[],
  hear?: (news: News) => void,
): Promise<Outcome[]> {
  // By default each thread reserves 512 MiB of address space for its machine code.
  const resourceLimits = addressLimit() < Infinity ? { codeRangeSizeMb: 64 } : {};
  const workers = orders.map((workerData) => new Worker(entry, { workerData, execArgv: [], resourceLimits }));
  const outcomeOf = (worker: Worker, number: number): Promise<Outcome> =>
    new Promise((resolve, reject) => {
      worker.on('message', (envelope: Envelope<Outcome, News>) => {
        if ('news' in envelope) hear?.(envelope.news);
        else if ('outcome' in envelope) resolve(envelope.outcome);
        else reject('refusal' in envelope ? new InputError(envelope.refusal) : new RunError(envelope.failure));
      });
      worker.on('error', (error: NodeJS.ErrnoException) =>
        reject(
          /^ERR_WORKER_(OUT_OF_MEMORY|INIT_FAILED)$/.test(`${error.code}`)
            ? new RunError(`Thread ${number} has run out of memory. Use fewer threads, or raise the limit.`)
            : error,
        ),
      );
      worker.on('exit', (status) =>
        reject(new RunError(`Thread ${number} ended in the middle of its work, with status ${status}.`)),
      );
    });
  try {
    return await Promise.all(workers.map(outcomeOf));
  } catch (error) {
    await Promise.all(workers.map((worker) => worker.terminate()));
    throw error;
  }
}

/** One result for each case, in order. Neighbouring cases cost alike, so the threads take them in turn. */
export async function shareOut<Case, Result>(
  entry: URL,
  threads: number,
  cases: readonly Case[],
  orderOf: (share: Case[]) => unknown,
): Promise<Result[]> {
  const orders = range(threads).map((thread) => orderOf(cases.filter((_, k) => k % threads === thread)));
  const results = await onWorkers<Result[]>(entry, orders);
  return cases.map((_, k) => results[k % threads][Math.floor(k / threads)]);
}

/** In a worker: tells the watching thread something on the way. */
export const tell = (news: unknown): void => parentPort?.postMessage({ news });

/** In a worker: does the work, and hands over its outcome or its error. */
export async function reportOutcome(work: () => unknown): Promise<void> {
  try {
    parentPort?.postMessage({ outcome: await work() });
  } catch (error) {
    if (!(error instanceof InputError || error instanceof RunError)) throw error;
    parentPort?.postMessage(error instanceof InputError ? { refusal: error.message } : { failure: error.message });
  }
}
