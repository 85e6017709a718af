/** Finds and loads the system's MPI library, and sees that starting it does this process no harm. */
import { existsSync, readlinkSync } from 'node:fs';
import { constants } from 'node:os';
import { delimiter, dirname, join } from 'node:path';
import { libc, loadKoffi } from '../kernel/native/libc.ts';
import { keepShell } from '../kernel/native/programs.ts';
import { InputError } from '../parameters/errors.ts';
import { findLauncher, type Launcher } from '../ranks/launcher.ts';
import { abiOf, type MpiLibrary, MpiRanks } from '../ranks/mpi.ts';
import { systemText } from './limits.ts';
import { stopSignals } from './signals.ts';

const libraryNames = {
  openmpi: ['libmpi.so.40', 'libmpi.40.dylib'],
  mpich: ['libmpi.so.12', 'libmpich.so.12', 'libmpi_cray.so.12', 'libmpi.12.dylib'],
};

/**
 * UCX, under both families, patches the C library's memory calls as it loads, and takes over SIGSEGV. The first can
 * corrupt the heap of a process whose other threads are already running, and WebAssembly needs the second.
 */
const ucxSettings = { UCX_MEM_EVENTS: 'no', UCX_MEM_MMAP_HOOK_MODE: 'none', UCX_ERROR_SIGNALS: 'SIGILL,SIGBUS,SIGFPE' };

/** This process and those above it, as far as Linux tells. */
function ancestry(pid: number = process.pid): { pid: number; name: string; hasTerminal: boolean }[] {
  const [, name, parent, terminal] = /\((.*)\) \S+ (\d+) \d+ \d+ (\d+)/s.exec(systemText(`/proc/${pid}/stat`)) ?? [];
  return name === undefined ? [] : [{ pid, name, hasTerminal: terminal !== '0' }, ...ancestry(Number(parent))];
}

export const launcherHere = (): Launcher | undefined =>
  findLauncher(process.env, () => {
    const line = ancestry();
    return line.some(({ name }) => name === 'slurmstepd') && !line[0].hasTerminal;
  });

/** The libraries of an MPI that was installed in a folder of its own lie beside its launcher. */
function launcherFolders(): string[] {
  const launcher = ancestry().find(({ name }) => /^(mpirun|mpiexec|orte|prte|hydra)/.test(name));
  try {
    return launcher ? [join(dirname(readlinkSync(`/proc/${launcher.pid}/exe`)), '..', 'lib')] : [];
  } catch {
    return [];
  }
}

/** In the order in which they are tried. A module that the user has loaded comes before all that the system has. */
function candidatesFor({ family, isOwn }: Launcher): string[] {
  const [likely, others] = [
    libraryNames[family],
    [...libraryNames[family === 'mpich' ? 'openmpi' : 'mpich'], 'libmpi.so', 'libmpi.dylib'],
  ];
  const folders = [...(process.env.LD_LIBRARY_PATH ?? '').split(delimiter).filter(Boolean), ...launcherFolders()];
  const found = (names: readonly string[]): string[] =>
    folders.flatMap((folder) => names.map((name) => join(folder, name))).filter(existsSync);
  return isOwn
    ? [...found(likely), ...likely, ...found(others), ...others]
    : [...found([...likely, ...others]), ...likely, ...others];
}

/** A library that is unloaded as Node ends leaves its threads and exit handlers without their code. */
function pin(name: string): void {
  const [lazily, neverUnloaded] = [1, process.platform === 'darwin' ? 0x80 : 0x1000];
  libc('void *dlopen(const char *, int)')(name, lazily | neverUnloaded);
}

/** The file that the system has found for a library's name. */
const fileOf = (name: string): string =>
  name.includes('/')
    ? name
    : (systemText('/proc/self/maps')
        .match(/\/.*/g)
        ?.find((path) => path.includes(`/${name}`)) ?? name);

function openLibrary(names: readonly string[]): MpiLibrary {
  const [koffi, causes] = [loadKoffi(), [] as string[]];
  for (const name of names) {
    try {
      // Open MPI's plug-ins look for its symbols in the global scope.
      const library = koffi.load(name, { global: true });
      const abi = abiOf(koffi, library);
      pin(name);
      return { koffi, library, abi, file: fileOf(name) };
    } catch (error) {
      causes.push(error instanceof Error ? error.message : String(error));
    }
  }
  throw new InputError(
    `alfven was started by an MPI launcher, but found no usable MPI library (${causes[0]}). Name one with --mpi-library, or add --no-mpi.`,
  );
}

/** MPICH takes SIGUSR1 for itself as it starts. */
function keepingSignalHandlers<T>(action: () => T): T {
  const sigaction = libc('int sigaction(int, const void *, void *)');
  const handlers = stopSignals.map((signal) => ({ number: constants.signals[signal], saved: new Uint8Array(1024) }));
  for (const { number, saved } of handlers) sigaction(number, null, saved);
  try {
    return action();
  } finally {
    for (const { number, saved } of handlers) sigaction(number, saved, null);
  }
}

export function startMpi(launcher: Launcher, named: string | undefined): MpiRanks {
  for (const [name, value] of Object.entries(ucxSettings)) process.env[name] ??= value;
  keepShell();
  return keepingSignalHandlers(() => new MpiRanks(launcher, openLibrary(named ? [named] : candidatesFor(launcher))));
}
