/** The entry point of a worker thread. */
import { parentPort, workerData } from 'node:worker_threads';
import { InputError, RunError } from '../parameters/errors.ts';
import { ThreadRanks } from '../ranks/threads.ts';
import { runRank } from './rank.ts';
import { setupOf } from './request.ts';
import type { Orders, Report } from './threads.ts';

const { request, assignment, board, rank, interruption }: Orders = workerData;
const report = (message: Report): void => parentPort?.postMessage(message);

try {
  // The thread that started this one has already given the set-up's notices.
  const setup = await setupOf(request, () => undefined);
  const outcome = await runRank(setup, new ThreadRanks(board, rank), assignment, {
    notify: (notice) => report({ notice }),
    progress: (progress) => report({ progress }),
    isInterrupted: () => Atomics.load(interruption, 0) === 1,
  });
  report({ outcome });
} catch (error) {
  if (error instanceof InputError) report({ refusal: error.message });
  else if (error instanceof RunError) report({ failure: error.message });
  else throw error;
}
