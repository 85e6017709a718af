/** The back end that runs loops over blocks on an OpenCL device, and leaves the other kernels to a back end on the host. */
import type { Routine } from '../graph.ts';
import type { Backend, Kernel } from '../library.ts';
import { showKernels } from '../native/show.ts';
import { symbolOf } from '../print-c.ts';
import { evaluated, type Launch, launchesOf, statementsIn } from './launches.ts';
import { DeviceMemory } from './memory.ts';
import { Commands, type DeviceInfo } from './opencl.ts';
import { type Entry, printOpenCl } from './print-opencl.ts';
import { CallQueue } from './queue.ts';

/** Work-items in a group that is one of many on a block, and in one that has a block to itself. */
const groupSizes = { spread: 128, whole: 256 } as const;

function entryOf(routine: Routine, symbol: string, launch: Launch, { isGpu, largestGroup }: DeviceInfo): Entry {
  // A CPU's driver would have to copy the code for each path through the barriers.
  if (!isGpu) return { symbol, routine, launch: { ...launch, items: undefined }, groupSize: 1, spread: 1 };
  const wanted = launch.items === undefined ? groupSizes.whole : groupSizes.spread;
  const groupSize = Math.min(wanted, 2 ** Math.floor(Math.log2(largestGroup)));
  return { symbol, routine, launch, groupSize, spread: Math.ceil((launch.items ?? 1) / groupSize) };
}

const deferralsIn = ({ body }: Routine) => [...statementsIn(body)].filter((one) => one.type === 'defer');

/** Some of `routines` with all that they call, in the same order. */
function withCallees(routines: readonly Routine[], some: readonly Routine[]): Routine[] {
  const callees = some.flatMap(({ body }) => [...statementsIn(body)].filter((one) => one.type === 'call'));
  const needed = new Set([...some, ...callees.map(({ routine }) => routine)]);
  return routines.filter((routine) => needed.has(routine));
}

/** Takes over the heap of `host`. `memory` is the bytes of the device that this rank may use. */
export function gpuBackend(host: Backend, info: DeviceInfo, memory: number): Backend {
  const { heap } = host;
  const commands = new Commands(info);
  const device = new DeviceMemory(heap, commands, info, memory);
  heap.device = device;

  /** One kernel for each routine that can run there. */
  function linkOnDevice(routines: readonly Routine[]): Map<Routine, Kernel<number[]>> {
    const planned = routines.flatMap((routine, index) => {
      const symbol = (part: number): string => `${symbolOf(routine, index)}_${part}`;
      const own = launchesOf(routine)?.map((launch, part) => entryOf(routine, symbol(part), launch, info));
      return own ? [{ routine, own }] : [];
    });
    const entries = planned.flatMap(({ own }) => own);
    for (const { launch } of entries)
      for (const one of statementsIn(launch.body))
        if (one.type === 'define' && one.value.op === 'scratch') device.provideScratch(one.value.literal);
    const deferrals = planned.flatMap(({ routine }) => deferralsIn(routine));
    const queue = new CallQueue(heap, Math.max(0, ...deferrals.map(({ inputs }) => inputs.length)));
    const [source, symbols] = [
      printOpenCl(entries, { scratchOffsets: device.scratchOffsets, queue }),
      entries.map(({ symbol }) => symbol),
    ];
    if (entries.length > 0) showKernels(`${symbols[0]}.cl`, source);
    const built = entries.length > 0 ? commands.build(source, symbols) : [];
    const kernelOf = (routine: Routine, own: readonly Entry[]): Kernel<number[]> => {
      const [handles, defers] = [own.map((entry) => built[entries.indexOf(entry)]), deferralsIn(routine).length > 0];
      return (...args) => {
        for (const [k, { launch, spread, groupSize }] of own.entries()) {
          const iterations = evaluated(launch.groups.to, args, heap.host.ints);
          device.launch(handles[k], args.slice(0, routine.arity), iterations, spread, groupSize);
        }
        if (defers) queue.answer();
      };
    };
    return new Map(planned.map(({ routine, own }) => [routine, kernelOf(routine, own)]));
  }

  return {
    name: 'gpu',
    lanes: 1,
    heap,
    close() {
      commands.close();
      host.close?.();
    },
    async link(routines) {
      const onDevice = linkOnDevice(routines);
      const mayRunOnHost = (routine: Routine): boolean =>
        !onDevice.has(routine) || device.needsHostKernels || deferralsIn(routine).length > 0;
      const hosted = withCallees(routines, routines.filter(mayRunOnHost));
      const onHost = hosted.length > 0 ? await host.link(hosted) : [];
      return routines.map((routine): Kernel<number[]> => {
        const [there, here] = [onDevice.get(routine), onHost[hosted.indexOf(routine)]];
        const deferred = deferralsIn(routine).map(({ call }) => heap.hostCalls.deferred.get(call));
        return (...args) => {
          if (there && !device.isKeptOnHost && !deferred.some((call) => call?.isNeeded())) there(...args);
          else {
            device.toHost();
            here(...args);
          }
        };
      });
    },
  };
}
