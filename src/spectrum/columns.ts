import { excerpt, InputError } from '../parameters/errors.ts';
import { didYouMean } from '../parameters/spelling.ts';
import { readTable, wholeRows } from '../parameters/table.ts';

/** The columns under a heading that has `names[0]`, in any letter case. */
export function namedColumns<Name extends string>(
  text: string,
  file: string,
  names: readonly Name[],
): Partial<Record<Name, number[]>> {
  const table = readTable(text, file);
  const known = (word: string): Name | undefined =>
    names.find((name) => name.toLowerCase() === word.toLowerCase().replace(/_|\s*[([].*/g, ''));
  const top = table.above.findLast(
    ({ cells }) => cells.filter(known).length > 1 && cells.some((word) => known(word) === names[0]),
  );
  if (!top) throw new InputError(`needs a heading that names its columns, out of ${names.join(', ')}.`, { file });
  const heading = top.cells.slice(0, top.cells.findLastIndex(Boolean) + 1).map((word, k, words) => {
    const name = known(word);
    if (word === '' && k === 0) return undefined;
    if (name && words.map(known).indexOf(name) === k) return name;
    const fault = name ? 'is there twice.' : `is none of ${names.join(', ')}.${didYouMean(word, names)}`;
    throw new InputError(`the column ${excerpt(word)} ${fault}`, { file, line: top.line });
  });
  const rows = wholeRows(table, heading.length, `${heading.length} numbers`, file);
  // An unnamed first column numbers the rows.
  return Object.fromEntries(
    heading.flatMap((name, k) => (name ? [[name, rows.map(({ values }) => values[k])]] : [])),
  ) as Record<Name, number[]>;
}
