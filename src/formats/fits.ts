/** Images in FITS 4.0: the first is the primary array, and each further one an extension. */

import { InputError } from '../parameters/errors.ts';
import { Document } from './document.ts';
import { bytesOf } from './files.ts';

export interface ImageAxis {
  readonly name: string;
  readonly unit: string;
  readonly count: number;
  /** The lower edge of the first pixel, and the size of each. */
  readonly start: number;
  readonly step: number;
}

export interface Image {
  readonly name: string;
  readonly unit: string;
  readonly axes: readonly ImageAxis[];
  /** The first axis runs fastest. */
  readonly values: Float64Array;
}

const [cardSize, blockSize] = [80, 2880];

const padded = (size: number): number => blockSize * Math.ceil(size / blockSize);

function card([key, value]: [string, string | number | boolean]): string {
  if (typeof value === 'string')
    return `${key.padEnd(8)}= '${value
      .replace(/[^ -&(-~]/g, '?')
      .slice(0, 60)
      .padEnd(8)}'`.padEnd(cardSize);
  const word = typeof value === 'boolean' ? 'FT'[Number(value)] : String(value).toUpperCase();
  return `${key.padEnd(8)}= ${word.padStart(20)}`.padEnd(cardSize);
}

export function fits(images: readonly Image[], keys: Readonly<Record<string, string | number>>): Document {
  const document = new Document();
  for (const [number, { name, unit, axes, values }] of images.entries()) {
    const perAxis = (key: string, of: (axis: ImageAxis) => string | number) =>
      Object.fromEntries(axes.map((axis, k) => [key + (k + 1), of(axis)]));
    const header = {
      ...(number === 0 ? { SIMPLE: true } : { XTENSION: 'IMAGE' }),
      ...{ BITPIX: -64, NAXIS: axes.length, ...perAxis('NAXIS', ({ count }) => count) },
      ...(number === 0 ? { EXTEND: true } : { PCOUNT: 0, GCOUNT: 1 }),
      ...{
        EXTNAME: name,
        BUNIT: unit,
        ...perAxis('CTYPE', (axis) => axis.name),
        ...perAxis('CUNIT', (axis) => axis.unit),
      },
      ...{
        ...perAxis('CRPIX', ({ start, step }) => 0.5 - start / step),
        ...perAxis('CRVAL', () => 0),
        ...perAxis('CDELT', ({ step }) => step),
      },
      ...keys,
    };
    const text = `${Object.entries(header).map(card).join('')}END`;
    const data = new DataView(new ArrayBuffer(padded(8 * values.length)));
    for (const [k, value] of values.entries()) data.setFloat64(8 * k, value);
    document.add(text.padEnd(padded(text.length))).add(bytesOf(data));
  }
  return document;
}

/** The 2D images of doubles in a file that `fits` wrote. */
export function readFits(bytes: Uint8Array, file: string): Image[] {
  const images: Image[] = [];
  for (let offset = 0; offset < bytes.length || images.length === 0; ) {
    const keys = new Map<string, string>();
    for (let key = ''; key !== 'END'; offset += cardSize) {
      if (offset >= bytes.length) throw new InputError('is cut short, or is not a FITS file.', { file });
      const line = new TextDecoder().decode(bytes.subarray(offset, offset + cardSize));
      key = line.slice(0, 8).trim();
      keys.set(key, line.slice(10).replaceAll("'", '').trim());
    }
    const number = (key: string): number => Number(keys.get(key));
    const axes = [1, 2].map((k): ImageAxis => {
      const [count, step] = [number(`NAXIS${k}`), number(`CDELT${k}`)];
      return {
        name: keys.get(`CTYPE${k}`) ?? '',
        unit: keys.get(`CUNIT${k}`) ?? '',
        count,
        step,
        start: number(`CRVAL${k}`) + (0.5 - number(`CRPIX${k}`)) * step,
      };
    });
    const [start, size] = [padded(offset), axes[0].count * axes[1].count];
    const isSound = axes.every(
      ({ count, step, start }) => Number.isInteger(count) && count > 0 && step > 0 && Number.isFinite(start),
    );
    if (number('BITPIX') !== -64 || number('NAXIS') !== 2 || !isSound)
      throw new InputError('holds something other than the 2D images that alfven writes.', { file });
    if (start + 8 * size > bytes.length) throw new InputError('is cut short.', { file });
    const view = new DataView(bytes.buffer, bytes.byteOffset + start);
    images.push({
      name: keys.get('EXTNAME') ?? '',
      unit: keys.get('BUNIT') ?? '',
      axes,
      values: Float64Array.from({ length: size }, (_, k) => view.getFloat64(8 * k)),
    });
    offset = start + padded(8 * size);
  }
  return images;
}
