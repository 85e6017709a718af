/** Tables of numbers as people save them. */

import { excerpt, InputError } from './errors.ts';
import { didYouMean } from './spelling.ts';
import { parseReal } from './text.ts';

/** A line without its comment, quotes and outer separators, and the words in it. */
export function splitRow(raw: string): { content: string; words: string[] } {
  const content = raw
    .replace(/(#|!|%|\/\/).*/, '')
    .replace(/["']/g, '')
    .replace(/^[\s,;]+/, '')
    .replace(/(?<![\s,;])[\s,;]+$/, '');
  // Between semicolons a comma can only be a decimal one.
  const words = content.includes(';')
    ? content
        .replaceAll(',', '.')
        .split(';')
        .map((word) => word.trim())
    : content.replace(/\s+/g, ' ').split(/ ?, ?| /);
  return { content, words };
}

/** The columns under a heading that starts with `names[0]`, in any letter case. Lines above it are passed over. */
export function namedColumns<Name extends string>(
  text: string,
  file: string,
  names: readonly Name[],
): Partial<Record<Name, number[]>> {
  const lines = text.split('\n');
  const wordsOf = (raw: string): string[] => splitRow(raw.replace(/^\s*[#!%]/, '')).words;
  const known = (word: string): Name | undefined =>
    names.find((name) => name.toLowerCase() === word.toLowerCase().replaceAll('_', ''));
  const top = lines.findIndex(
    (raw) => wordsOf(raw).filter(known).length > 1 && wordsOf(raw).some((word) => known(word) === names[0]),
  );
  if (top < 0) throw new InputError(`needs a heading that names its columns, out of ${names.join(', ')}.`, { file });
  const heading = wordsOf(lines[top]).map((word, k, words) => {
    const name = known(word);
    if (name && words.map(known).indexOf(name) === k) return name;
    const fault = name ? 'is there twice.' : `is none of ${names.join(', ')}.${didYouMean(word, names)}`;
    throw new InputError(`the column ${excerpt(word)} ${fault}`, { file, line: top + 1 });
  });
  const rows = lines.slice(top + 1).flatMap((raw, k) => {
    const { content, words } = splitRow(raw);
    const values = words.map(parseReal);
    if (content === '') return [];
    if (values.length === heading.length && values.every(Number.isFinite)) return [values as number[]];
    throw new InputError(`expected ${heading.length} numbers, not "${excerpt(content)}".`, { file, line: top + k + 2 });
  });
  return Object.fromEntries(heading.map((name, k) => [name, rows.map((row) => row[k])])) as Record<Name, number[]>;
}
