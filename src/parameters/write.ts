import { extentsOf } from './schema.ts';
import { type Entry, formatElement } from './settings.ts';

function withRepeats(words: readonly string[]): string {
  const runs: { word: string; count: number }[] = [];
  for (const word of words) {
    const last = runs.at(-1);
    if (last?.word === word) last.count += 1;
    else runs.push({ word, count: 1 });
  }
  return runs.map(({ word, count }) => (count > 1 ? `${count}*${word}` : word)).join(', ');
}

function linesOf({ key, declaration, elements }: Entry, length: number): string[] {
  const [rows, columns] = extentsOf(declaration);
  const words = elements.slice(0, length).map(formatElement);
  if (columns === undefined && !elements.slice(0, length).includes(Infinity)) return [`${key} = ${withRepeats(words)}`];
  return words.flatMap((word, place) => {
    if (elements[place] === Infinity || (columns !== undefined && elements[place] === declaration.fallback)) return [];
    if (rows === undefined) return [`${key} = ${word}`];
    const subscripts = columns === undefined ? place + 1 : `${(place % rows) + 1},${Math.floor(place / rows) + 1}`;
    return [`${key}(${subscripts}) = ${word}`];
  });
}

/** Namelist text that reads back to the same values. `lengthOf` says how many elements matter; 0 leaves a key out. */
export function formatNamelists(entries: readonly Entry[], lengthOf: (entry: Entry) => number): string {
  const groups = new Map<string, string[]>();
  for (const entry of entries) {
    const length = lengthOf(entry);
    if (length > 0) groups.set(entry.group, [...(groups.get(entry.group) ?? []), ...linesOf(entry, length)]);
  }
  return [...groups].map(([group, lines]) => `&${group}\n${lines.map((line) => `  ${line}\n`).join('')}/\n`).join('');
}
