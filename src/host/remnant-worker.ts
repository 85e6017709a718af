/** The entry point of a thread that evolves some of a sweep's remnants. */
import { workerData } from 'node:worker_threads';
import { runBatch } from '../remnant/sweep.ts';
import { reportOutcome } from './workers.ts';

reportOutcome(() => runBatch(workerData));
