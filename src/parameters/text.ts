import { InputError } from './errors.ts';

/** The largest text file that is read as input. */
export const textSizeLimit = 2 ** 20;

/** A text file as editors save it (UTF-8, UTF-16 or Latin-1). */
export function decodeAny(bytes: Uint8Array, file: string): string {
  const littleEndian = (bytes[0] === 0xff && bytes[1] === 0xfe) || (bytes[0] !== 0 && bytes[1] === 0 && bytes[3] === 0);
  const bigEndian = (bytes[0] === 0xfe && bytes[1] === 0xff) || (bytes[0] === 0 && bytes[2] === 0 && bytes[1] !== 0);
  let text: string;
  try {
    text = new TextDecoder(littleEndian ? 'utf-16le' : bigEndian ? 'utf-16be' : 'utf-8', { fatal: true }).decode(bytes);
  } catch {
    text = new TextDecoder('windows-1252').decode(bytes);
  }
  if (text.includes('\0')) throw new InputError('is not a text file', { file });
  return text;
}

/** The same for input, which has a limit. */
export function decodeSource(bytes: Uint8Array, file: string): string {
  if (bytes.length > textSizeLimit)
    throw new InputError('is larger than 1 MiB, the limit for a text file of input', { file });
  return decodeAny(bytes, file);
}

/** The same with any line ends, and with typographic marks made plain. */
export function decodeText(bytes: Uint8Array, file: string): string {
  return decodeSource(bytes, file)
    .replace(/\r\n?|[\u0085\u2028]/g, '\n')
    .replace(/[\u200b\ufeff]/g, '')
    .replace(/[^\S\n]/g, ' ')
    .replace(/[\u2018\u2019]/g, "'")
    .replace(/[\u201c\u201d]/g, '"')
    .replaceAll('\u2212', '-');
}

/** The value of a real in any of Fortran's spellings (`1.5d-3`, `1.5-3`, `.5`); undefined for anything else. */
export function parseReal(word: string): number | undefined {
  const match = /^([+-]?(?:\d+(?:\.\d*)?|\.\d+))(?:[edq]([+-]?\d+)|([+-]\d+))?$/i.exec(word);
  return match ? Number(`${match[1]}e${match[2] ?? match[3] ?? 0}`) : undefined;
}
