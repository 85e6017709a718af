/** What the numerical core asks of a file system. Failures are errors whose message names the file and the cause. */
export interface Reader {
  readonly size: number;
  /** Fewer bytes than asked for only at the end of the file. */
  read(offset: number, length: number): Uint8Array;
  close(): void;
}

export interface Writer {
  write(offset: number, bytes: Uint8Array): void;
  close(): void;
}

export interface Files {
  /** Undefined where there is no such file. */
  sizeOf(path: string): number | undefined;
  /** The paths that start with `prefix`, within one folder. */
  startingWith(prefix: string): string[];
  open(path: string): Reader;
  /** Makes an empty file, and the folders above it. */
  create(path: string): void;
  /** A file that exists. Several ranks may write different parts of it at once. */
  openForWriting(path: string): Writer;
  append(path: string, text: string): void;
  truncate(path: string, size: number): void;
  rename(from: string, to: string): void;
  remove(path: string): void;
}

export const encode = (text: string): Uint8Array => new TextEncoder().encode(text);

export const bytesOf = (view: ArrayBufferView): Uint8Array =>
  new Uint8Array(view.buffer, view.byteOffset, view.byteLength);

export function withReader<T>(files: Files, path: string, use: (reader: Reader) => T): T {
  const reader = files.open(path);
  try {
    return use(reader);
  } finally {
    reader.close();
  }
}

export const readBytes = (files: Files, path: string): Uint8Array =>
  withReader(files, path, (reader) => reader.read(0, reader.size));

export const readText = (files: Files, path: string): string => new TextDecoder().decode(readBytes(files, path));

export const baseName = (path: string): string => path.slice(path.search(/[^/\\]*$/));
