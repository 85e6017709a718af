/** Binary tables of doubles. docs/output.md has the layout. */

import type { Vector } from '../maths/vector.ts';
import { InputError } from '../parameters/errors.ts';
import { type Chunk, inSequence } from './document.ts';
import type { Reader } from './files.ts';
import { bytesOf } from './files.ts';

const magic = 'alfven rows 1   ';

export interface Rows {
  /** Numbers about the table as a whole. */
  readonly notes: Vector;
  readonly width: number;
  readonly values: Float64Array;
}

export const rowChunks = ({ notes, width, values }: Rows): Chunk[] => [
  ...inSequence([
    magic,
    bytesOf(new Float64Array([notes.length, width, values.length / width].concat(notes))),
    bytesOf(values),
  ]),
];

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
