/** From a `mod_usr.t` to a problem, on one rank. */
import { randomBytes } from 'node:crypto';
import { mkdtempSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { Fortran, type SharedLibrary } from '../../fortran/library.ts';
import { type Support, supportFor } from '../../fortran/printed/support.ts';
import { type Program, programOf } from '../../fortran/source/program.ts';
import { dimensionsIn, started } from '../../fortran/start.ts';
import { cachedText, hashOf, KernelCache } from '../../kernel/native/cache.ts';
import { loadKoffi } from '../../kernel/native/libc.ts';
import type { Notify } from '../../parameters/errors.ts';
import type { NamelistFile } from '../../parameters/namelist.ts';
import { decodeSource } from '../../parameters/text.ts';
import type { Ranks } from '../../ranks/ranks.ts';
import type { Inputs } from '../../simulation/setup/setup.ts';
import { readUserText } from '../disk.ts';
import { type Build, built } from './compiler.ts';

/** A compiled set-up, in a form that can be posted to other threads. */
export interface CompiledSetUp extends Build {
  readonly program: Program;
  readonly cacheFolder: string;
  readonly checksBounds: boolean;
  /** The Fortran unit that gets what the set-up prints. */
  readonly terminal: number;
}

async function cachedSupport(dimensions: number, hasShortPayload: boolean): Promise<Support> {
  // Every build and every install writes this file anew.
  const key = hashOf(`Fortran ${statSync(new URL(import.meta.url)).ctimeMs} ${dimensions} ${hasShortPayload}`);
  return JSON.parse(await cachedText(key, async () => JSON.stringify(supportFor(dimensions, hasShortPayload))));
}

export async function compiledSetUp(
  path: string,
  files: readonly NamelistFile[],
  { checkBounds = false, printsToStandardError = false }: { checkBounds?: boolean; printsToStandardError?: boolean },
  notify: Notify,
): Promise<CompiledSetUp> {
  const read = (name: string): { file: string; text: string } => {
    const file = join(dirname(path), name);
    return { file, text: readUserText(file, decodeSource) };
  };
  read(basename(path));
  const folder = { names: readdirSync(dirname(path)), read };
  const program = await programOf(basename(path), folder, dimensionsIn(files), cachedSupport);
  const cache = new KernelCache(notify);
  // The runtime reads these when it is loaded. Only the first thread can set them.
  Object.assign(process.env, { GFORTRAN_UNBUFFERED_PRECONNECTED: 'y', GFORTRAN_ERROR_BACKTRACE: 'n' });
  const build = await built(program, checkBounds, cache, notify);
  return {
    ...build,
    program,
    cacheFolder: cache.folder,
    checksBounds: checkBounds,
    terminal: printsToStandardError ? 0 : 6,
  };
}

/**
 * Ranks that are threads must not share module variables, unit numbers or random numbers. So each loads a copy of the
 * library, in which the runtime's name is replaced by that of a copy of the runtime.
 */
function loaded({ library, runtime, cacheFolder }: CompiledSetUp): SharedLibrary {
  const koffi = loadKoffi();
  const [folder, bytes] = [mkdtempSync(join(cacheFolder, 'loading-')), readFileSync(library)];
  try {
    const usualName = /libgfortran\.so\.\d+(?=\0)/.exec(bytes.toString('latin1')) as RegExpExecArray;
    const ownName = randomBytes(16).toString('hex').slice(0, usualName[0].length);
    bytes.write(ownName, usualName.index, 'latin1');
    writeFileSync(join(folder, ownName), readFileSync(runtime));
    writeFileSync(join(folder, 'set-up.so'), bytes);
    // With `deep`, the runtime calls the library's own `exit`.
    const shared = koffi.load(join(folder, 'set-up.so'), { deep: true });
    const connect = shared.func('void alfven_connect(void *, double *)');
    return {
      connect: (answer, addresses) =>
        connect(koffi.register(answer, koffi.pointer(koffi.proto('int', ['int']))), addresses),
      call: shared.func('int alfven_call(int, int, int, int, int)'),
      memory: (address, length) => koffi.view(BigInt(address), length),
      addressOf: (array) => Number(koffi.address(array.subarray(0, 1))),
    };
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

/** With `isRepeat`, what the set-up prints as it starts has been seen already. */
export function fortranInputs(
  setUp: CompiledSetUp,
  inputs: Inputs,
  parameterFiles: readonly string[],
  ranks: Ranks,
  isRepeat: boolean,
): Inputs {
  const fortran = new Fortran(setUp.program, loaded(setUp));
  fortran.writeAll({ alf_terminal: isRepeat ? -1 : setUp.terminal, alf_checks_bounds: setUp.checksBounds });
  const result = started(fortran, inputs, parameterFiles, ranks);
  fortran.write('alf_terminal', setUp.terminal);
  return result;
}
