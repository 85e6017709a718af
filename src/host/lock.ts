/** Keeps a second job from writing under the name of one that is alive. The system frees a lock when its holder dies. */

import {
  accessSync,
  closeSync,
  existsSync,
  constants as files,
  fstatSync,
  ftruncateSync,
  openSync,
  readFileSync,
  statSync,
  writeSync,
} from 'node:fs';
import { constants, hostname } from 'node:os';
import { dirname } from 'node:path';
import { makeFolder } from '../kernel/native/cache.ts';
import { libc, loadKoffi } from '../kernel/native/libc.ts';
import { excerpt, InputError, type Notify } from '../parameters/errors.ts';
import { disk } from './disk.ts';

const exclusiveAtOnce = 2 | 4;

/** `undefined` where locks cannot be had. */
function tryLock(descriptor: number): boolean | undefined {
  try {
    if (libc('int flock(int, int)')(descriptor, exclusiveAtOnce) === 0) return true;
    return loadKoffi().errno() === constants.errno.EWOULDBLOCK ? false : undefined;
  } catch {
    return undefined;
  }
}

function opened(path: string): number | undefined {
  try {
    makeFolder(dirname(path));
    return openSync(path, 'a+');
  } catch {
    // The first output will say why nothing can be written here.
    return undefined;
  }
}

/** Refuses a name under which nothing could be written. It makes no file or folder. */
export function checkWritable(base: string): void {
  let folder = dirname(base);
  while (!existsSync(folder) && dirname(folder) !== folder) folder = dirname(folder);
  try {
    accessSync(`${folder}/.`, files.W_OK);
  } catch {
    throw new InputError(
      `base_filename = '${excerpt(base)}' cannot be written: ${excerpt(folder)} is no folder that you may write to.`,
    );
  }
}

/** Returns what frees the name again. */
export function claimName(base: string, notify: Notify): () => void {
  const path = `${base}.lock`;
  const descriptor = opened(path);
  if (descriptor === undefined) return () => undefined;
  const isLocked = tryLock(descriptor);
  if (isLocked === false) {
    const holder = excerpt(readFileSync(descriptor, 'utf8').trim());
    closeSync(descriptor);
    throw new InputError(
      `a run named ${base} is still going here${holder ? ` (${holder})` : ''}. Wait for it, stop it, or choose another base_filename.`,
    );
  }
  if (isLocked === undefined)
    notify(`${path} cannot be locked here, so a second run named ${base} would not be noticed.`);
  else if (statSync(path, { throwIfNoEntry: false })?.ino !== fstatSync(descriptor).ino) {
    // The last holder has removed this very file in the meantime.
    closeSync(descriptor);
    return claimName(base, notify);
  }
  try {
    ftruncateSync(descriptor);
    writeSync(descriptor, `process ${process.pid} on ${hostname()}\n`);
  } catch {
    // The lock holds without its label.
  }
  return () => {
    disk.remove(path);
    closeSync(descriptor);
  };
}
