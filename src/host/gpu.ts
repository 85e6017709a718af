/** Finds each rank its GPU, and compiles an engine for it. */

import { constants, hostname } from 'node:os';
import { Engine } from '../engine/engine.ts';
import { checkDeviceForms } from '../engine/gpu/device-forms.ts';
import { deviceBlockBytes, rootBlocks } from '../engine/setup/plan.ts';
import type { RunPlan } from '../engine/setup/run-plan.ts';
import { gibibytes } from '../formats/numbers.ts';
import type { Device } from '../kernel/device.ts';
import { gpuBackend } from '../kernel/gpu/backend.ts';
import { type DeviceInfo, listDevices } from '../kernel/gpu/opencl.ts';
import type { Backend } from '../kernel/library.ts';
import { nativeBackend } from '../kernel/native/backend.ts';
import { CompilerError } from '../kernel/native/compiler.ts';
import { libc } from '../kernel/native/libc.ts';
import { productOf } from '../maths/vector.ts';
import { InputError, type Notify } from '../parameters/errors.ts';
import { alone, gatherOneEach, gatherValues, type Ranks } from '../ranks/ranks.ts';
import { baseBytes } from '../simulation/setup/soundness.ts';
import { tunedWasmBackend } from './compiled.ts';
import { usableMemory } from './limits.ts';
import { rankLimits } from './request.ts';
import { stopSignals } from './signals.ts';

/** The driver and the kernels take some memory too. */
const usableShare = 0.9;

/** The GPUs, if there are any; otherwise whatever else OpenCL offers. */
export function usableDevices(all: readonly DeviceInfo[]): DeviceInfo[] {
  if (all.length === 0)
    throw new InputError(
      "--backend gpu finds no OpenCL device. Install the driver of your GPU's vendor; clinfo lists what it offers.",
    );
  const wanted = all.some(({ isGpu }) => isGpu) ? all.filter(({ isGpu }) => isGpu) : all;
  const usable = wanted.filter(({ hasDoubles }) => hasDoubles);
  if (usable.length === 0)
    throw new InputError(
      `--backend gpu needs double precision, which ${wanted.map(({ name }) => name).join(' and ')} does not have.`,
    );
  // A processor's own graphics would hold back the ranks that have a card.
  const largest = usable.reduce((best, one) => (one.memory > best.memory ? one : best));
  return usable.filter(({ name }) => name === largest.name);
}

export interface GpuReport {
  readonly devices: readonly { readonly name: string; readonly memoryBytes: number; readonly isUsed: boolean }[];
  readonly bytesPerCell: number;
  readonly baseBytes: number;
}

/** Compiles a run's kernels for the first device, and runs none. */
export async function tryGpu(plan: RunPlan, notify: Notify): Promise<GpuReport> {
  checkDeviceForms(plan);
  const all = listDevices();
  const usable = usableDevices(all);
  const engineOn = (backend: Backend): Engine => new Engine(plan, backend, alone, notify);
  const { backend } = await engineOnGpu(engineOn, alone, Math.min(usableMemory(), rankLimits.native), notify);
  const bytes = deviceBlockBytes(plan, (backend.heap.device as Device).scratchBytes);
  backend.close?.();
  return {
    devices: all.map((one) => ({ name: one.name, memoryBytes: one.memory, isUsed: usable.includes(one) })),
    bytesPerCell: Math.ceil(bytes / productOf(plan.layout.cells)),
    baseBytes: Math.ceil(bytes * rootBlocks(plan)),
  };
}

/** The ranks on one machine take its devices in turn. `hosts` has each rank's machine. */
export function placeOf(hosts: readonly string[], rank: number, devices: number): { index: number; sharers: number } {
  const local = [...hosts.keys()].filter((other) => hosts[other] === hosts[rank]);
  const index = local.indexOf(rank) % devices;
  return { index, sharers: local.filter((_, k) => k % devices === index).length };
}

/** The kernels for output need a back end on the host. Without a C compiler that limits a rank to 4 GiB. */
async function hostBackend(bytes: number, notify: Notify): Promise<Backend> {
  try {
    return await nativeBackend(bytes / 8, notify);
  } catch (error) {
    if (!(error instanceof CompilerError)) throw error;
    return tunedWasmBackend(bytes / 8);
  }
}

/** A driver that is built on LLVM takes over the signals that ask a run to stop and save. */
async function keepingSignals<T>(action: () => T | Promise<T>): Promise<T> {
  if (process.platform === 'win32') return action();
  const sigaction = libc('int sigaction(int, void *, void *)');
  const saved = stopSignals.map((name) => ({ signal: constants.signals[name], handling: Buffer.alloc(256) }));
  for (const { signal, handling } of saved) sigaction(signal, null, handling);
  try {
    return await action();
  } finally {
    for (const { signal, handling } of saved) sigaction(signal, handling, null);
  }
}

/** Drivers cannot all be started by several threads at once; and the first rank fills their caches for the others. */
async function firstRankFirst<T>(ranks: Ranks, action: () => T | Promise<T>): Promise<T> {
  const first = ranks.rank === 0 ? [await keepingSignals(action)] : [];
  gatherOneEach(ranks, 0);
  return first.length > 0 ? first[0] : keepingSignals(action);
}

/** `room` is the bytes that this rank may take of the host. */
export async function engineOnGpu(
  engineOn: (backend: Backend) => Engine,
  ranks: Ranks,
  room: number,
  notify: Notify,
): Promise<{ engine: Engine; backend: Backend }> {
  const devices = usableDevices(await firstRankFirst(ranks, listDevices));
  const { index, sharers } = placeOf(gatherValues(ranks, hostname()), ranks.rank, devices.length);
  const info = devices[index];
  if (!info.isGpu)
    notify(`OpenCL offers no GPU here, so the kernels run on ${info.name}. --backend native is faster on a CPU.`);
  const memory = (usableShare * info.memory) / sharers;
  const backend = gpuBackend(await hostBackend(room, notify), info, memory);
  const [engine, device] = [engineOn(backend), backend.heap.device as Device];
  await firstRankFirst(ranks, () => engine.compile());
  engine.stopwatch.wait = () => device.finish();
  const { plan } = engine;
  if (baseBytes(plan, ranks.size) <= engine.fitToDevice(device)) return { engine, backend };
  const needs = Math.ceil(rootBlocks(plan) / ranks.size) * deviceBlockBytes(plan, device.scratchBytes);
  throw new InputError(
    `The mesh cannot fit on ${info.name}: level 1 alone needs ${gibibytes(needs)} for each rank, which has ${gibibytes(memory)}; and its blocks take ${gibibytes(baseBytes(plan, ranks.size))} of the ${gibibytes(Math.min(8 * backend.heap.limit, info.largestBuffer))} that a rank can address. Lower domain_nx, or use more ranks or devices.`,
  );
}
