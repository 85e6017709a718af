/** PNG files, still or animated (W3C PNG, third edition), and SVG rendered to pixels. */

import { createRequire } from 'node:module';
import { deflateSync } from 'node:zlib';
import { checksumOf } from '../formats/checksum.ts';
import type { Bitmap } from '../plot/colours.ts';

function words(...values: number[]): Buffer {
  const bytes = Buffer.alloc(4 * values.length);
  for (const [k, value] of values.entries()) bytes.writeUInt32BE(value >>> 0, 4 * k);
  return bytes;
}

function chunk(type: string, ...parts: Uint8Array[]): Buffer {
  const body = Buffer.concat([Buffer.from(type, 'latin1'), ...parts]);
  return Buffer.concat([words(body.length - 4), body, words(checksumOf(body))]);
}

function compressed({ width, height, data }: Bitmap): Buffer {
  const rows = Buffer.alloc(height * (4 * width + 1));
  for (let row = 0; row < height; row++)
    rows.set(data.subarray(4 * width * row, 4 * width * (row + 1)), row * (4 * width + 1) + 1);
  return deflateSync(rows);
}

/** Several frames, which must be of one size, repeat at five a second. */
export function encodePng(count: number, frameOf: (number: number) => Bitmap): Buffer {
  const chunks: Buffer[] = [];
  for (let number = 0; number < count; number++) {
    const frame = frameOf(number);
    const size = words(frame.width, frame.height);
    if (number === 0)
      chunks.push(
        chunk('IHDR', size, Uint8Array.of(8, 6, 0, 0, 0)),
        ...(count > 1 ? [chunk('acTL', words(count, 0))] : []),
      );
    if (count > 1)
      chunks.push(
        chunk('fcTL', words(Math.max(0, 2 * number - 1)), size, words(0, 0), Uint8Array.of(0, 1, 0, 5, 0, 0)),
      );
    chunks.push(number === 0 ? chunk('IDAT', compressed(frame)) : chunk('fdAT', words(2 * number), compressed(frame)));
  }
  return Buffer.concat([Buffer.from('\x89PNG\r\n\x1a\n', 'latin1'), ...chunks, chunk('IEND')]);
}

export const pngUrl = (bitmap: Bitmap): string =>
  `data:image/png;base64,${encodePng(1, () => bitmap).toString('base64')}`;

export function render(svg: string): Bitmap {
  const require = createRequire(import.meta.url);
  const { Resvg } = require('@resvg/resvg-js') as typeof import('@resvg/resvg-js');
  const font = { fontFiles: [require.resolve('dejavu-fonts-ttf/ttf/DejaVuSans.ttf')], loadSystemFonts: false };
  const { width, height, pixels } = new Resvg(svg, { font }).render();
  return { width, height, data: pixels };
}
