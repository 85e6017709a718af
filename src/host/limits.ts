/** The memory that the system will let this process have. */
import { readFileSync } from 'node:fs';
import { availableParallelism, totalmem } from 'node:os';
import { posix } from 'node:path';
import { libc } from '../kernel/native/libc.ts';

type Read = (path: string) => string;

/** Empty for a file that this system lacks. */
export const systemText: Read = (path) => {
  try {
    return readFileSync(path, 'latin1');
  } catch {
    return '';
  }
};

/** The least limit of this process's control group and of those above it. Slurm sets it on the job, and not on the task. */
export function cgroupLimit(read: Read = systemText): number {
  let least = Infinity;
  for (const [, controllers, group] of read('/proc/self/cgroup').matchAll(/^\d+:([^:]*):(.*)$/gm)) {
    const isUnified = controllers === '';
    if (!isUnified && !controllers.split(',').includes('memory')) continue;
    const [root, name] = isUnified
      ? ['/sys/fs/cgroup', 'memory.max']
      : ['/sys/fs/cgroup/memory', 'memory.limit_in_bytes'];
    const parts = group.split('/').filter(Boolean);
    for (let depth = 0; depth <= parts.length; depth++)
      least = Math.min(least, Number(read(posix.join(root, ...parts.slice(0, depth), name))) || Infinity);
  }
  return least;
}

/** `ulimit -v`, in bytes. */
export const addressLimit = (): number =>
  Number(/^Max address space +(\d+)/m.exec(systemText('/proc/self/limits'))?.[1] ?? Infinity);

/** The bytes that the jobs on this machine may take together. */
export const usableMemory = (): number => 0.9 * Math.min(totalmem(), cgroupLimit());

/** What each of so many threads may take of this process's address space, after what Node itself reserves for them. */
export function addressRoom(threads: number): number {
  const taken = 1024 * Number(/^VmSize:\s*(\d+)/m.exec(systemText('/proc/self/status'))?.[1] ?? 0);
  return Math.max(2 ** 24, (addressLimit() - taken - 2 ** 28 * (threads + 2)) / threads);
}

/** Under a limit on address space, not every core can have a thread. */
export function coresWithRoom(): number {
  let threads = availableParallelism();
  while (threads > 1 && addressRoom(threads) < 2 ** 28) threads--;
  return threads;
}

const checkedBounds = '--disable-wasm-trap-handler';

/**
 * Node fences each WebAssembly memory with 10 GiB of address space, unless it was started with a flag. Under a limit
 * on that space, this process becomes one that has the flag.
 */
export function restartIfCramped(): void {
  const { execPath, execArgv, argv, env, allowedNodeEnvironmentFlags } = process;
  if (
    addressLimit() === Infinity ||
    execArgv.includes(checkedBounds) ||
    !allowedNodeEnvironmentFlags.has(checkedBounds)
  )
    return;
  try {
    // The C library would reserve 64 MiB for each of Node's threads.
    env.MALLOC_ARENA_MAX ??= '1';
    // Node has marked what it inherited to be closed, the launcher's socket included.
    const setFlags = libc('int fcntl(int, int, ...)');
    for (const descriptor of [0, 1, 2, ...(env.PMI_FD ? [Number(env.PMI_FD)] : [])]) setFlags(descriptor, 2, 'int', 0);
    libc('int execv(const char *, const char **)')(execPath, [
      execPath,
      ...execArgv,
      checkedBounds,
      ...argv.slice(1),
      null,
    ]);
  } catch {
    // The wasm back end will say what it needs.
  }
}
