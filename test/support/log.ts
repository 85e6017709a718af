import { readTable } from '../../dist/parameters/table.js';

/** The names and the numbers of a log or a table. */
export function parseLog(text) {
  const { heading, rows } = readTable(text, 'log');
  return { names: heading?.cells ?? [], rows: rows.map(({ values }) => values) };
}
