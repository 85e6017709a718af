/** The real file system, with errors in plain words. */

import * as fs from 'node:fs';
import { dirname } from 'node:path';
import { baseName, type Files } from '../formats/files.ts';
import { makeFolder } from '../kernel/native/cache.ts';
import { InputError, RunError } from '../parameters/errors.ts';
import { didYouMean } from '../parameters/spelling.ts';
import { decodeText, textSizeLimit } from '../parameters/text.ts';

const causes: Readonly<Record<string, string>> = {
  ENOENT: 'there is no such file or folder',
  ENOSPC: 'the disk is full (no space left)',
  EDQUOT: 'the disk quota is used up',
  EFBIG: 'the file would exceed the limit on file size',
  EACCES: 'permission is denied',
  EPERM: 'permission is denied',
  EROFS: 'the file system is read-only',
  EISDIR: 'it is a folder',
  ENOTDIR: 'a part of its path is not a folder',
  EEXIST: 'a part of its path is not a folder',
  ENAMETOOLONG: 'the name is too long',
};

const causeOf = (error: unknown): string =>
  causes[(error as NodeJS.ErrnoException).code ?? ''] ?? (error as Error).message;

function reading<T>(path: string, action: () => T): T {
  try {
    return action();
  } catch (error) {
    const missing = (error as NodeJS.ErrnoException).code === 'ENOENT';
    const hint = missing ? didYouMean(baseName(path), siblingsOf(path)) : '';
    throw new InputError(`cannot be read: ${causeOf(error)}.${hint}`, { file: path });
  }
}

function writing<T>(path: string, action: () => T): T {
  try {
    return action();
  } catch (error) {
    throw new RunError(`${path.replace(/\.part$/, '')} cannot be written: ${causeOf(error)}. Earlier output is whole.`);
  }
}

function siblingsOf(path: string): string[] {
  try {
    return fs.readdirSync(dirname(`${path}.`));
  } catch {
    return [];
  }
}

function writeAll(descriptor: number, bytes: Uint8Array, offset: number): void {
  for (let done = 0; done < bytes.length; )
    done += fs.writeSync(descriptor, bytes, done, bytes.length - done, offset + done);
}

export const disk: Files = {
  sizeOf(path) {
    try {
      return fs.statSync(path, { throwIfNoEntry: false })?.size;
    } catch {
      return undefined;
    }
  },

  startingWith(prefix) {
    const start = baseName(prefix);
    const folder = prefix.slice(0, prefix.length - start.length);
    return siblingsOf(prefix).flatMap((name) => (name.startsWith(start) ? [folder + name] : []));
  },

  open(path) {
    const descriptor = reading(path, () => fs.openSync(path, 'r'));
    const { size } = fs.fstatSync(descriptor);
    return {
      size,
      read(offset, length) {
        const bytes = new Uint8Array(Math.max(0, Math.min(length, size - offset)));
        let done = 0;
        for (let got = 1; done < bytes.length && got > 0; done += got)
          got = reading(path, () => fs.readSync(descriptor, bytes, done, bytes.length - done, offset + done));
        return bytes.subarray(0, done);
      },
      close: () => fs.closeSync(descriptor),
    };
  },

  create: (path) =>
    writing(path, () => {
      makeFolder(dirname(path));
      fs.writeFileSync(path, '');
    }),

  openForWriting(path) {
    const descriptor = writing(path, () => fs.openSync(path, 'r+'));
    return {
      write: (offset, bytes) => writing(path, () => writeAll(descriptor, bytes, offset)),
      close: () => writing(path, () => fs.closeSync(descriptor)),
    };
  },

  append: (path, text) =>
    writing(path, () => {
      const descriptor = fs.openSync(path, 'a');
      const { size } = fs.fstatSync(descriptor);
      try {
        writeAll(descriptor, new TextEncoder().encode(text), size);
      } catch (error) {
        // Half a row would spoil the table.
        if (fs.fstatSync(descriptor).size > size) fs.ftruncateSync(descriptor, size);
        throw error;
      } finally {
        fs.closeSync(descriptor);
      }
    }),

  truncate(path, size) {
    if (disk.sizeOf(path) !== size) writing(path, () => fs.truncateSync(path, size));
  },

  rename: (from, to) => writing(to, () => fs.renameSync(from, to)),

  remove(path) {
    try {
      fs.rmSync(path, { force: true });
    } catch {
      // What cannot be removed does no harm, and the error that led here matters more.
    }
  },
};

/** A text file that a user has written. It may be a pipe, whose size is not known beforehand. */
export function readUserText(path: string, decode = decodeText, limit = textSizeLimit): string {
  const bytes = new Uint8Array(limit + 1);
  const length = reading(path, () => {
    const descriptor = fs.openSync(path, 'r');
    try {
      let done = 0;
      for (let got = 1; done < bytes.length && got > 0; done += got)
        got = fs.readSync(descriptor, bytes, done, bytes.length - done, null);
      return done;
    } finally {
      fs.closeSync(descriptor);
    }
  });
  return decode(bytes.subarray(0, length), path);
}
