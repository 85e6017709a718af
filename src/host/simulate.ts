/** A whole job on this machine's threads, or this process's part in one that MPI runs. */

import { hostname } from 'node:os';
import { checkDeviceForms } from '../engine/gpu/device-forms.ts';
import type { RunPlan } from '../engine/setup/run-plan.ts';
import { InputError } from '../parameters/errors.ts';
import { checkOptions, type OptionKinds } from '../parameters/options.ts';
import { alone, gatherValues, type Ranks } from '../ranks/ranks.ts';
import { checkRoom } from '../simulation/setup/soundness.ts';
import { addressRoom, usableMemory } from './limits.ts';
import { claimName } from './lock.ts';
import type { Observer, Outcome } from './rank.ts';
import { backendNames, checkedPlan, defaultThreads, type RunOptions, rankLimits, readRequest } from './request.ts';

export const mostThreads = 256;

export interface Watcher extends Partial<Observer> {
  /** Called once the input has proved sound, with the number of ranks. */
  started?(plan: RunPlan, ranks: number): unknown;
}

const optionKinds: OptionKinds<RunOptions> = {
  parameterFiles: 'list',
  problemFile: 'string',
  parameters: 'object',
  resume: 'boolean',
  backend: backendNames,
  threads: 'number',
  checkBounds: 'boolean',
  printsToStandardError: 'boolean',
};
const watcherKinds: OptionKinds<Watcher> = {
  notify: 'function',
  progress: 'function',
  isInterrupted: 'function',
  started: 'function',
};

export async function simulateOn(processes: Ranks, options: RunOptions, watcher: Watcher): Promise<Outcome> {
  const startedAt = Date.now();
  checkOptions('simulate', options, optionKinds);
  checkOptions('the watcher of simulate', watcher, watcherKinds);
  if (!options.parameterFiles?.length) throw new InputError('simulate needs parameterFiles, a list of at least one.');
  const { notify = () => undefined, progress = () => undefined, isInterrupted = () => false } = watcher;
  const { backend = 'auto', resume = false, threads: asked } = options;
  if (asked !== undefined && !(Number.isInteger(asked) && asked >= 1 && asked <= mostThreads))
    throw new InputError(`--threads must be a whole number from 1 to ${mostThreads}.`);
  if (processes.size > 1 && (asked ?? 1) > 1)
    throw new InputError('--threads does not go with MPI: start one process for each core.');
  const tell = processes.rank === 0 ? notify : () => undefined;
  const request = await readRequest(options, tell);
  const plan = await checkedPlan(request, tell, processes);
  if (backend === 'gpu') checkDeviceForms(plan);
  const threads = processes.size > 1 ? 1 : (asked ?? defaultThreads(plan, backend));

  const sharing = threads * gatherValues(processes, hostname()).filter((name) => name === hostname()).length;
  const room = Math.floor(
    Math.min(usableMemory() / sharing, addressRoom(threads), rankLimits[backend === 'wasm' ? 'wasm' : 'native']),
  );
  checkRoom(plan, threads * processes.size, room);
  const { base_filename: base, convert } = plan.parameters;
  const release = processes.rank === 0 && !convert ? claimName(base, notify) : undefined;
  try {
    await watcher.started?.(plan, threads * processes.size);
    const [assignment, observer] = [
      { backend, resume, room, startedAt },
      { notify, progress, isInterrupted },
    ];
    if (threads === 1) return await (await import('./rank.ts')).runRank(plan, processes, assignment, observer);
    const { runOnThreads } = await import('./threads.ts');
    return await runOnThreads(request, assignment, threads, observer);
  } finally {
    release?.();
  }
}

/** Runs a simulation, as `alfven run` does. Output goes to the working directory, under `base_filename`. */
export const simulate = (options: RunOptions, watcher: Watcher = {}): Promise<Outcome> =>
  simulateOn(alone, options, watcher);
