/** A thread of `alfven accelerate`. */

import { workerData } from 'node:worker_threads';
import type { CosmicValues } from '../cosmic/parameters.ts';
import { accelerateShare, prescribedSwarm } from '../cosmic/prescribed.ts';
import { compiled } from './compiled.ts';
import type { BackendName } from './request.ts';
import { reportOutcome, tell } from './workers.ts';

const { values, backend, share, shares } = workerData as {
  values: CosmicValues;
  backend: BackendName;
  share: number;
  shares: number;
};
reportOutcome(async () => {
  const swarm = await compiled(backend, tell, (library) => prescribedSwarm(library, values));
  return accelerateShare(swarm, values, share, shares);
});
