/** One rank's life, in whatever thread or process: choose a back end, compile, and do the job. */

import { setImmediate } from 'node:timers/promises';
import { Engine } from '../engine/engine.ts';
import type { RunSetup } from '../engine/setup/assembly.ts';
import { Stopwatch } from '../engine/stopwatch.ts';
import type { DeviceTraffic } from '../kernel/device.ts';
import { HeapFullError } from '../kernel/heap.ts';
import type { Backend } from '../kernel/library.ts';
import { nativeBackend } from '../kernel/native/backend.ts';
import { CompilerError } from '../kernel/native/compiler.ts';
import { type Notify, RunError, withoutRepeats } from '../parameters/errors.ts';
import { alone, gatherOneEach, gatherValues, type Ranks } from '../ranks/ranks.ts';
import { runJob, type Summary, tryStart } from '../simulation/job.ts';
import type { Progress } from '../simulation/lookout.ts';
import { tunedWasmBackend, wasmNotice } from './compiled.ts';
import { disk } from './disk.ts';
import type { BackendName } from './request.ts';
import { shareHeaps } from './shared-heaps.ts';
import { sparingTheOptimiser } from './tuning.ts';

export interface Assignment {
  readonly backend: BackendName;
  readonly resume: boolean;
  /** The bytes that this rank may take. */
  readonly room: number;
  /** When the job began, in milliseconds since 1970. */
  readonly startedAt: number;
  /** Set where the ranks are threads: a name that only they know. */
  readonly channel?: string;
}

export interface Observer {
  readonly notify: Notify;
  progress(progress: Progress): void;
  isInterrupted(): boolean;
}

export interface Outcome extends Summary {
  readonly backend: Backend['name'];
  /** On a GPU: the first rank's, and what it has asked of that. */
  readonly device?: DeviceTraffic & { readonly name: string };
}

/** The first of the ranks' complaints about the C compiler, if `attempt` draws any. */
async function compilerTrouble(ranks: Ranks, attempt: () => Promise<unknown> | undefined): Promise<string | undefined> {
  let trouble: string | undefined;
  try {
    await attempt();
  } catch (error) {
    if (!(error instanceof CompilerError)) throw error;
    trouble = error.message;
  }
  return gatherValues(ranks, trouble).find((complaint) => complaint !== undefined);
}

async function compiledEngine(setup: RunSetup, ranks: Ranks, { backend, room, channel }: Assignment, notify: Notify) {
  const stopwatch = new Stopwatch();
  const engineOn = (chosen: Backend): Engine => new Engine(setup, chosen, ranks, notify, stopwatch);
  if (backend === 'gpu') return (await import('./gpu.ts')).engineOnGpu(engineOn, ranks, room, notify);
  if (backend !== 'wasm') {
    let native: Backend | undefined;
    let trouble = await compilerTrouble(ranks, async () => {
      native = await nativeBackend(room / 8, notify);
    });
    if (native && trouble === undefined) {
      if (channel) shareHeaps(native.heap, ranks, channel);
      const engine = engineOn(native);
      // The first rank fills the cache for the others.
      trouble = await compilerTrouble(ranks, () => (ranks.rank === 0 ? engine.compile() : undefined));
      trouble ??= await compilerTrouble(ranks, () => engine.compile());
      if (trouble === undefined) return { engine, backend: native };
    }
    notify(wasmNotice(`${trouble}`));
  }
  const wasm = await tunedWasmBackend(room / 8);
  const engine = engineOn(wasm);
  await engine.compile();
  return { engine, backend: wasm };
}

/** Only the first rank's notices and progress reach the observer, and each notice only once. */
export async function runRank(
  setup: RunSetup,
  ranks: Ranks,
  assignment: Assignment,
  observer: Observer,
): Promise<Outcome> {
  const notify = withoutRepeats((text) => (ranks.rank === 0 ? observer.notify(text) : undefined));
  try {
    // Bytecode is cached for V8's usual flags, so these change only once every thread has loaded it.
    gatherOneEach(ranks, 0);
    const { engine, backend } = await sparingTheOptimiser(() => compiledEngine(setup, ranks, assignment, notify));
    const summary = await runJob(
      engine,
      {
        ...observer,
        files: disk,
        notify,
        poll: setImmediate,
        seconds: () => (Date.now() - assignment.startedAt) / 1000,
      },
      assignment.resume,
    ).finally(() => backend.close?.());
    const { device } = backend.heap;
    return { ...summary, backend: backend.name, ...(device && { device: { name: device.name, ...device.traffic } }) };
  } catch (error) {
    if (!(error instanceof HeapFullError)) throw error;
    throw new RunError(`The mesh cannot fit in memory: ${error.message}. Use fewer levels, or more ranks or machines.`);
  }
}

/** What a rehearsal may take. */
const rehearsalBytes = 2 ** 29;

/** Compiles a run's hooks and makes its first state, and writes nothing. False if the mesh is too large for that. */
export async function rehearse(setup: RunSetup, notify: Notify): Promise<boolean> {
  try {
    const assignment = { backend: 'wasm', resume: false, room: rehearsalBytes, startedAt: Date.now() } as const;
    const { engine } = await compiledEngine(setup, alone, assignment, notify);
    if (!engine.plan.parameters.convert) tryStart(engine, { files: disk, notify });
    return true;
  } catch (error) {
    if (error instanceof HeapFullError) return false;
    throw error;
  }
}
