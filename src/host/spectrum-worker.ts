/** A thread of a sweep of spectra. */

import { workerData } from 'node:worker_threads';
import type { SpectrumOrder } from './spectra.ts';
import { postable, solveCases } from './spectra.ts';
import { reportOutcome } from './workers.ts';

reportOutcome(() => solveCases(workerData as SpectrumOrder, () => undefined, postable));
