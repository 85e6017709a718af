import { Heap, HeapFullError } from '../heap.ts';
import type { Backend, Kernel } from '../library.ts';
import { hostEntry, printC, symbolOf } from '../print-c.ts';
import { KernelCache } from './cache.ts';
import { CompilerError, findCompiler } from './compiler.ts';
import { type Koffi, libc, loadKoffi } from './libc.ts';
import { showKernels } from './show.ts';

/** Tables hold addresses as 32-bit integers: 16 GiB a rank. */
export const nativeHeapLimit = 2 ** 31 - 2 ** 19;

const hugePage = 2 ** 21;

/** Address space for the whole heap at once. The system provides pages only as they are touched. */
function reserve(koffi: Koffi, doubles: number): Float64Array {
  for (let length = Math.floor(doubles); length >= 2 ** 20; length = Math.floor(length / 2)) {
    let buffer: SharedArrayBuffer;
    try {
      buffer = new SharedArrayBuffer(8 * length + hugePage);
    } catch {
      continue;
    }
    const start = Number(koffi.address(new Uint8Array(buffer, 0, 1)));
    return new Float64Array(buffer, hugePage - (start % hugePage), length);
  }
  throw new HeapFullError('the system refused memory');
}

/** Asks Linux for huge pages, which spare a fault and a TLB entry for every 4 KiB of blocks. */
function preferHugePages(start: number, bytes: number): void {
  if (process.platform !== 'linux') return;
  const adviseHugePages = 14;
  libc('int madvise(uintptr_t, size_t, int)')(start, bytes, adviseHugePages);
}

/** The back end that builds C with the system's compiler. Throws `CompilerError` where that cannot be done. */
export async function nativeBackend(limit: number, notice: (text: string) => void): Promise<Backend> {
  const compiler = await findCompiler(orCompilerError(() => new KernelCache(notice))).catch(rethrow);
  const koffi = orCompilerError(loadKoffi);
  const memory = reserve(koffi, Math.min(limit, nativeHeapLimit));
  const start = Number(koffi.address(memory.subarray(0, 1)));
  preferHugePages(start, memory.byteLength);
  const heap = new Heap(memory.length, () => memory);
  let callback: ReturnType<Koffi['register']> | undefined;
  return {
    name: 'native',
    lanes: compiler.target.lanes,
    heap,
    close: () => callback && koffi.unregister(callback),
    async link(routines) {
      if (heap.hostCalls.count > 0 && callback === undefined) {
        callback = koffi.register(heap.hostCalls.call, koffi.pointer(koffi.proto('void', ['int'])));
        new BigUint64Array(memory.buffer, memory.byteOffset + 8 * hostEntry, 1)[0] = koffi.address(callback);
      }
      const source = printC(routines, compiler.target);
      showKernels(`${symbolOf(routines[0], 0)}.c`, source);
      const path = await compiler.build(source).catch(rethrow);
      const library = orCompilerError(() => koffi.load(path));
      return routines.map((routine, index): Kernel<number[]> => {
        const entry = library.func(symbolOf(routine, index), 'void', Array(routine.arity + 1).fill('int64_t'));
        return entry.bind(undefined, start);
      });
    },
  };
}

function rethrow(error: unknown): never {
  throw error instanceof CompilerError
    ? error
    : new CompilerError(error instanceof Error ? error.message : String(error));
}

function orCompilerError<T>(action: () => T): T {
  try {
    return action();
  } catch (error) {
    return rethrow(error);
  }
}
