import { legacyHookDecode } from '@exodus/bytes/encoding-lite.js';
import { InputError } from './errors.ts';

/** The largest text file that is read as input. */
export const textSizeLimit = 2 ** 20;
/** The same for a grid of numbers. */
export const gridSizeLimit = 2 ** 26;

/** UTF-8, unless a byte-order mark says UTF-16. A byte that is neither, as of Latin-1, becomes U+FFFD. */
export function decodeAny(bytes: Uint8Array, file: string): string {
  const text = legacyHookDecode(bytes as Uint8Array<ArrayBuffer>, 'utf-8');
  if (text.includes('\0\0\0')) throw new InputError('is not a text file', { file });
  // UTF-16 without its mark has a zero beside each ASCII letter.
  return text.replaceAll('\0', '');
}

/** The same for input, which has a limit. */
export function decodeSource(bytes: Uint8Array, file: string): string {
  if (bytes.length > textSizeLimit)
    throw new InputError('is larger than 1 MiB, the limit for a text file of input', { file });
  return decodeAny(bytes, file);
}

export function decodeGrid(bytes: Uint8Array, file: string): string {
  if (bytes.length > gridSizeLimit)
    throw new InputError('is larger than 64 MiB, the limit for a grid of data', { file });
  return decodeAny(bytes, file);
}

/** The text of input with any line ends, and with typographic marks made plain. */
export const decodeText = (bytes: Uint8Array, file: string): string => decodeTable(bytes, file).replaceAll('\t', ' ');

/** The same with its tabs, which may part columns whose names have blanks. */
export function decodeTable(bytes: Uint8Array, file: string): string {
  return decodeSource(bytes, file)
    .replace(/\r\n?|[\u0085\u2028]/g, '\n')
    .replace(/[\u200b\ufeff]/g, '')
    .replace(/[^\S\n\t]/g, ' ')
    .replace(/('[^'\n]*'|"[^"\n]*")|\ufffd/g, (_, quoted) => quoted ?? ' ')
    .replace(/[\u2018\u2019]/g, "'")
    .replace(/[\u201c\u201d]/g, '"')
    .replaceAll('\u2212', '-');
}

/** The value of a real in any of Fortran's spellings (`1.5d-3`, `1.5-3`, `.5`); undefined for anything else. */
export function parseReal(word: string): number | undefined {
  const match = /^([+-]?(?:\d+(?:\.\d*)?|\.\d+))(?:[edq]([+-]?\d+)|([+-]\d+))?$/i.exec(word);
  return match ? Number(`${match[1]}e${match[2] ?? match[3] ?? 0}`) : undefined;
}
