import { InputError } from '../parameters/errors.ts';
import type { Files, Reader, Writer } from './files.ts';
import { encode } from './files.ts';

/** Files that live in memory, for a browser. */

export class MemoryFiles implements Files {
  /** What has been written, renamed or appended to since it was last emptied. */
  readonly changed = new Set<string>();
  private readonly files = new Map<string, { room: Uint8Array; size: number }>();

  constructor(contents: Readonly<Record<string, Uint8Array>> = {}) {
    for (const [path, room] of Object.entries(contents)) this.files.set(path, { room, size: room.length });
  }

  sizeOf(path: string): number | undefined {
    return this.files.get(path)?.size;
  }

  startingWith(prefix: string): string[] {
    return [...this.files.keys()].filter((path) => path.startsWith(prefix));
  }

  open(path: string): Reader {
    const { room, size } = this.fileAt(path);
    return {
      size,
      read: (offset, length) => room.slice(offset, Math.min(size, offset + length)),
      close: () => undefined,
    };
  }

  create(path: string): void {
    this.files.set(path, { room: new Uint8Array(), size: 0 });
  }

  openForWriting(path: string): Writer {
    const file = this.fileAt(path);
    const write = (offset: number, bytes: Uint8Array): void => {
      file.size = Math.max(file.size, offset + bytes.length);
      if (file.size > file.room.length) {
        const larger = new Uint8Array(2 * file.size);
        larger.set(file.room);
        file.room = larger;
      }
      file.room.set(bytes, offset);
      this.changed.add(path);
    };
    return { write, close: () => undefined };
  }

  append(path: string, text: string): void {
    if (!this.files.has(path)) this.create(path);
    this.openForWriting(path).write(this.fileAt(path).size, encode(text));
  }

  truncate(path: string, size: number): void {
    this.fileAt(path).size = size;
  }

  rename(from: string, to: string): void {
    this.files.set(to, this.fileAt(from));
    this.remove(from);
    this.changed.add(to);
  }

  remove(path: string): void {
    this.files.delete(path);
    this.changed.delete(path);
  }

  private fileAt(path: string): { room: Uint8Array; size: number } {
    const file = this.files.get(path);
    if (file) return file;
    throw new InputError('cannot be read: there is no such file or folder.', { file: path });
  }
}
