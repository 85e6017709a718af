/** The entry point of a thread that serves a run's folder while the run keeps the others busy. */

import { workerData } from 'node:worker_threads';
import { serve } from './server.ts';
import { reportOutcome } from './workers.ts';

reportOutcome(() => serve(workerData, 0));
