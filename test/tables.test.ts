import fc from 'fast-check';
import { expect, test } from 'vitest';
import { csvOf } from '../dist/formats/markup.js';
import { MemoryFiles } from '../dist/formats/memory-files.js';
import { tableIn } from '../dist/plot/tables.js';

const read = (content) => tableIn(new MemoryFiles({ 'a.csv': Buffer.from(content) }), 'a.csv');
const names = ['time', 'energy', 'mass'];
const rows = [
  [0.5, 1200.5, 3.25],
  [1.5, 1500.25, -3.5],
  [2.5, 900, 4e-30],
];
const written = (separator, cell = String) =>
  [names, ...rows].map((row) => `${row.map(cell).join(separator)}\n`).join('');
const clean = written(',');
const grouped = (locale) => (cell) =>
  cell > 1000
    ? `"${cell.toLocaleString(locale)}"`
    : locale === 'de' && typeof cell === 'number'
      ? String(cell).replace('.', ',')
      : cell;

test.each(
  Object.entries({
    commas: clean,
    semicolons: written(';'),
    tabs: written('\t'),
    'aligned blanks': written('', (cell) => String(cell).padStart(12)),
    'blanks after commas': written(', '),
    'decimal commas': written(';', (cell) => String(cell).replace('.', ',')),
    'decimal commas between blanks': written(' ', (cell) => String(cell).replace('.', ',')),
    quotes: written(',', (cell) => `"${cell}"`),
    thousands: written(',', grouped('en')),
    'German thousands': written(';', grouped('de')),
    'Windows line ends and a byte-order mark': `\ufeff${clean.replaceAll('\n', '\r\n')}`,
    'UTF-16': Buffer.from(`\ufeff${written('\t')}`, 'utf16le'),
    'a title': `Run 12,,\n,,\n${clean}`,
    'a title of three words': `My first run\n${written(' ')}`,
    'a row of units': clean.replace('\n', '\ns,erg,g/cm^3\n'),
    'a row of dashes': clean.replace('\n', '\n-,-,-\n'),
    'a heading in a comment': `# made today\n# ${written(' ')}`,
    'trailing separators': clean.replaceAll('\n', ',\n'),
    'typographic signs and digits': clean
      .replace('-3.5', '−3.5')
      .replace('0.5', '０．５')
      .replace('1200', '1\u202f200'),
    'tabs, and blanks between thousands': written('\t').replace('1200', '1 200').replace('1500', '1 500'),
    'the heading twice': clean.replace('1.5,', `${names}\n1.5,`),
    "Fortran's exponents": clean.replace('4e-30', '4.0D-30').replace('900', '9.0+002'),
    'a line that is still being written': `${clean}3.5,12`,
  }),
)('a table with %s has the right columns under the right names', (_, content) => {
  expect(read(content)).toMatchObject({ names, rows, remark: undefined });
});

test('what is ambiguous is refused, and what is left out is named', () => {
  expect(() => read('a,b\n"1,200",3\n"1,300",4\n')).toThrow(/a.csv:2: 1,200 may mean 1200 or 1.2/);
  expect(read(`${clean}total,3601,0\n`).remark).toMatch(/line 5 left out/);
  expect(read(clean.replace('0.5,', 'about 0.5,'))).toMatchObject({ names, remark: expect.stringMatching(/line 2/) });
  expect(read(clean.replace('0.5,', '#DIV/0!,')).rows[0]).toEqual([NaN, 1200.5, 3.25]);
  expect(read('t,err,err\n1,2,3\n').names).toEqual(['t', 'err', 'err (column 3)']);
  expect(read('1 2\n3 4\n').names).toEqual(['column1', 'column2']);
});

test('our own tables come back cell for cell, whichever are empty', () => {
  const cell = fc.option(
    fc.integer({ min: -1e6, max: 1e6 }).map((n) => n / 1000),
    { freq: 2 },
  );
  const row = fc.record({
    model: fc.nat(),
    beta: fc.nat(),
    formed: cell,
    early: fc.boolean(),
    radius: cell,
    speed: cell,
  });
  fc.assert(
    fc.property(fc.array(row, { minLength: 1, maxLength: 6 }), (given) => {
      const table = read(csvOf(given));
      expect(table.names).toEqual(Object.keys(given[0]));
      expect(table.rows).toEqual(
        given.map((values) => Object.values(values).map((value) => (typeof value === 'number' ? value : NaN))),
      );
    }),
    { seed: 1, numRuns: 300 },
  );
});
