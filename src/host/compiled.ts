import type { Backend } from '../kernel/library.ts';
import { Library } from '../kernel/library.ts';
import { nativeBackend } from '../kernel/native/backend.ts';
import { CompilerError } from '../kernel/native/compiler.ts';
import type { Notify } from '../parameters/errors.ts';
import { addressRoom, usableMemory } from './limits.ts';
import type { BackendName } from './request.ts';
import { tuneWebAssembly } from './tuning.ts';

export async function tunedWasmBackend(limit: number): Promise<Backend> {
  tuneWebAssembly();
  return (await import('../kernel/wasm.ts')).wasmBackend(limit);
}

/** Whatever `build` makes of a new library, compiled on the best back end that works here. So many `threads` do the same. */
export async function compiled<T>(
  backend: BackendName,
  notify: Notify,
  build: (library: Library) => T,
  threads = 1,
): Promise<T> {
  const room = Math.min(usableMemory(), addressRoom(1) / threads) / 8;
  const on = async (chosen: Backend): Promise<T> => {
    const library = new Library(chosen);
    const built = build(library);
    await library.compile();
    return built;
  };
  if (backend !== 'wasm') {
    try {
      return await on(await nativeBackend(room, notify));
    } catch (error) {
      if (!(error instanceof CompilerError)) throw error;
      notify(wasmNotice(error.message));
    }
  }
  return on(await tunedWasmBackend(room));
}

export const wasmNotice = (trouble: string): string =>
  `Running on the wasm back end, which is slower, because ${trouble}.`;
