import { getBOMEncoding } from '@exodus/bytes/encoding-lite.js';
import { excerpt, InputError } from '../parameters/errors.ts';
import { decodeAny, parseReal } from '../parameters/text.ts';
import type { Reader } from './files.ts';
import { encode } from './files.ts';

const newline = 10;
const comment = '%'.charCodeAt(0);
const decoder = new TextDecoder();

/** For each byte, whether it ends a word. In a row, so do the two bytes of a no-break space. */
const blanks = new Uint8Array(256).fill(1, 0, 33);
const separators = blanks.map((isBlank, byte) => isBlank || Number([comment, 0xc2, 0xa0].includes(byte)));

/** Reads on through a file that may be too large to be one string: binary numbers, words and lines. */
export class Cursor {
  /** Whether `int`, `size` and `real` read bytes rather than words. */
  isBinary = true;
  position = 0;
  /** What is being read, for a file that ends too soon. */
  part = 'header';
  /** The stretch of the file that is in memory, from the byte `first` on. */
  private bytes: Uint8Array = new Uint8Array();
  private view: DataView = new DataView(this.bytes.buffer);
  private first = 0;
  private readonly reader: Pick<Reader, 'size' | 'read'>;
  private readonly file: string;

  constructor(reader: Pick<Reader, 'size' | 'read'>, file: string) {
    this.reader = reader;
    this.file = file;
  }

  /** For a file that starts as text. Only such a cursor can read words and lines. */
  static overText(saved: Uint8Array, file: string): Cursor {
    const bytes = getBOMEncoding(saved as Uint8Array<ArrayBuffer>) ? encode(decodeAny(saved, file)) : saved;
    const cursor = new Cursor(
      { size: bytes.length, read: (start, count) => bytes.subarray(start, start + count) },
      file,
    );
    cursor.load(bytes.length);
    cursor.isBinary = false;
    cursor.part = 'contents';
    return cursor;
  }

  get length(): number {
    return this.reader.size;
  }

  /** The rest of the line, trimmed; undefined at the end of the file. */
  line(): string | undefined {
    const { bytes, position: at } = this;
    if (at >= bytes.length) return undefined;
    while (this.position < bytes.length && bytes[this.position] !== newline && bytes[this.position] !== 13)
      this.position++;
    const text = decoder.decode(bytes.subarray(at, Math.min(this.position, at + 4096)));
    this.position += bytes[this.position] === 13 && bytes[this.position + 1] === newline ? 2 : 1;
    return text.trim();
  }

  number(): number {
    const { bytes } = this;
    while (bytes[this.position] <= 32) this.position++;
    return this.numberBefore(blanks);
  }

  /** Reads the numbers of the next line that has any, and returns their count. A % starts a comment. */
  row(into: number[]): number {
    const { bytes } = this;
    let count = 0;
    let isComment = false;
    while (this.position < bytes.length) {
      const byte = bytes[this.position];
      isComment ||= byte === comment;
      if (!separators[byte] && !isComment) into[count++] = this.numberBefore(separators);
      else this.position++;
      if (byte !== newline && byte !== 13) continue;
      if (count > 0) break;
      isComment = false;
    }
    return count > 0 ? count : this.refuse('is cut short');
  }

  /** The word that starts here. Most are whole numbers, which need no string. */
  private numberBefore(ends: Uint8Array): number {
    const { bytes, position: start } = this;
    const last = Math.min(bytes.length, start + 64);
    let end = start;
    let whole = 0;
    for (; end < last && !ends[bytes[end]]; end++)
      whole = bytes[end] >= 48 && bytes[end] <= 57 ? 10 * whole + bytes[end] - 48 : NaN;
    this.position = end;
    if (end === start) this.refuse('is cut short');
    if (whole < 1e15) return whole;
    const word: string = Reflect.apply(String.fromCharCode, undefined, bytes.subarray(start, end));
    const value = Number(word);
    return Number.isNaN(value)
      ? (parseReal(word) ??
          this.refuse(`has ${excerpt(decoder.decode(bytes.subarray(start, end)))} where a number should be`))
      : value;
  }

  int = (): number => (this.isBinary ? this.binary(4, (at) => this.view.getInt32(at, true)) : this.number());
  size = (): number =>
    this.isBinary ? this.binary(8, (at) => Number(this.view.getBigInt64(at, true))) : this.number();
  real = (): number => (this.isBinary ? this.binary(8, (at) => this.view.getFloat64(at, true)) : this.number());

  ints = (count: number): number[] => this.binaries(count, 4, this.int);
  sizes = (count: number): number[] => this.binaries(count, 8, this.size);
  reals = (count: number): number[] => this.binaries(count, 8, this.real);

  raw(count: number): Uint8Array {
    return this.binary(count, (at) => this.bytes.subarray(at, at + count));
  }

  /** A number of things that are still to come, each of at least one byte. */
  counted(count: number): number {
    if (Number.isInteger(count) && count >= 0 && count <= this.length - this.position) return count;
    return this.refuse(`announces ${count} entries, which it cannot hold: it is cut short or damaged`);
  }

  several(count: number, read: () => number): number[] {
    const values: number[] = [];
    for (let left = this.counted(count); left > 0; left--) values.push(read());
    return values;
  }

  refuse(cause: string): never {
    const line = this.isBinary
      ? undefined
      : this.bytes.subarray(0, this.position - 1).reduce((lines, byte) => lines + Number(byte === newline), 1);
    throw new InputError(`${cause}.`, { file: this.file, line });
  }

  expect(holds: boolean, what: string): void {
    if (!holds) this.refuse(`is damaged: ${what}`);
  }

  need(end: number): void {
    if (end > this.length)
      this.refuse(`is cut short: it has ${this.length} bytes, and needs ${end} for its ${this.part}`);
  }

  /** Has the next `count` bytes in memory. */
  private load(count: number): void {
    this.need(this.position + count);
    if (this.position >= this.first && this.position + count <= this.first + this.bytes.length) return;
    [this.first, this.bytes] = [this.position, this.reader.read(this.position, count)];
    this.view = new DataView(this.bytes.buffer, this.bytes.byteOffset, this.bytes.length);
  }

  private binary<T>(count: number, get: (at: number) => T): T {
    this.load(count);
    this.position += count;
    return get(this.position - count - this.first);
  }

  private binaries(count: number, size: number, read: () => number): number[] {
    this.load(count * size);
    return Array.from({ length: count }, read);
  }
}
