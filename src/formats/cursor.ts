import { excerpt, InputError } from '../parameters/errors.ts';
import { parseReal } from '../parameters/text.ts';
import { encode } from './files.ts';

/** Reads words, lines and binary numbers from a file that is too large to be one string. */

const newline = 10;
const decoder = new TextDecoder();

export class Cursor {
  /** Whether `int`, `size` and `real` read bytes rather than words. */
  isBinary = false;
  private at = 0;
  private readonly bytes: Uint8Array;
  private readonly view: DataView;
  private readonly file: string;

  constructor(saved: Uint8Array, file: string) {
    const wide = saved[0] + saved[1] === 0x1fd && (saved[0] === 0xff ? 'utf-16le' : 'utf-16be');
    this.bytes = wide ? encode(new TextDecoder(wide).decode(saved)) : saved;
    this.view = new DataView(this.bytes.buffer, this.bytes.byteOffset, this.bytes.length);
    this.file = file;
    if (saved[0] === 0xef && saved[1] === 0xbb) this.at = 3;
  }

  /** The rest of the line, trimmed; undefined at the end of the file. */
  line(): string | undefined {
    const { bytes, at } = this;
    if (at >= bytes.length) return undefined;
    while (this.at < bytes.length && bytes[this.at] !== newline && bytes[this.at] !== 13) this.at++;
    const text = decoder.decode(bytes.subarray(at, Math.min(this.at, at + 4096)));
    this.at += bytes[this.at] === 13 && bytes[this.at + 1] === newline ? 2 : 1;
    return text.trim();
  }

  number(): number {
    const { bytes } = this;
    while (bytes[this.at] <= 32) this.at++;
    let word = '';
    while (bytes[this.at] > 32 && word.length < 64) word += String.fromCharCode(bytes[this.at++]);
    if (word === '') this.refuse('is cut short');
    const value = Number(word);
    return Number.isNaN(value)
      ? (parseReal(word) ?? this.refuse(`has ${excerpt(word)} where a number should be`))
      : value;
  }

  int = (): number => (this.isBinary ? this.view.getInt32(this.take(4), true) : this.number());
  size = (): number => (this.isBinary ? Number(this.view.getBigUint64(this.take(8), true)) : this.number());
  real = (): number => (this.isBinary ? this.view.getFloat64(this.take(8), true) : this.number());

  /** A number of things that are still to come, each of at least one byte. */
  counted(count: number): number {
    if (Number.isInteger(count) && count >= 0 && count <= this.bytes.length - this.at) return count;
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
      : this.bytes.subarray(0, this.at - 1).reduce((lines, byte) => lines + Number(byte === newline), 1);
    throw new InputError(`${cause}.`, { file: this.file, line });
  }

  private take(count: number): number {
    this.at += count;
    return this.at > this.bytes.length ? this.refuse('is cut short') : this.at - count;
  }
}
