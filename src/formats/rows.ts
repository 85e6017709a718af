/** Binary tables of doubles that all ranks write together. docs/output.md has the layout. */

import type { Vector } from '../maths/vector.ts';
import { InputError } from '../parameters/errors.ts';
import { startsOf } from '../ranks/ranks.ts';
import type { Chunk } from './document.ts';
import type { Reader } from './files.ts';
import { bytesOf, encode } from './files.ts';

const magic = 'alfven rows 1   ';

export interface Rows {
  /** Numbers about the table as a whole. */
  readonly notes: Vector;
  readonly width: number;
  readonly values: Float64Array;
}

/** One rank's chunks. `counts` are all ranks' numbers of values. */
export function rowChunks({ notes, width, values }: Rows, counts: readonly number[], rank: number): Chunk[] {
  const starts = startsOf(counts);
  const head = bytesOf(new Float64Array([notes.length, width, starts[counts.length] / width].concat(notes)));
  const mine = { offset: magic.length + head.length + 8 * starts[rank], bytes: bytesOf(values) };
  return rank > 0 ? [mine] : [{ offset: 0, bytes: encode(magic) }, { offset: magic.length, bytes: head }, mine];
}

export function readRows(reader: Reader, file: string, width: number): Rows {
  const doubles = (offset: number, count: number): Float64Array => {
    const values = new Float64Array(count);
    new Uint8Array(values.buffer).set(reader.read(offset, 8 * count));
    return values;
  };
  if (new TextDecoder().decode(reader.read(0, magic.length)) !== magic)
    throw new InputError("is not one of alfven's binary tables.", { file });
  const [notes, storedWidth, count] = doubles(magic.length, 3);
  if (
    ![notes, count].every((n) => Number.isInteger(n) && n >= 0) ||
    reader.size !== magic.length + 8 * (3 + notes + storedWidth * count)
  )
    throw new InputError('is cut short or damaged.', { file });
  if (storedWidth !== width) throw new InputError('was written by another kind of run.', { file });
  const start = magic.length + 24;
  return { notes: [...doubles(start, notes)], width, values: doubles(start + 8 * notes, width * count) };
}
