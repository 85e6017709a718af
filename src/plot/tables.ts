import type { Files } from '../formats/files.ts';
import { baseName, withReader } from '../formats/files.ts';
import type { Vector } from '../maths/vector.ts';
import { range } from '../maths/vector.ts';
import { excerpt, InputError, type Notify } from '../parameters/errors.ts';
import { didYouMean } from '../parameters/spelling.ts';
import { readTable } from '../parameters/table.ts';
import { decodeAny } from '../parameters/text.ts';
import type { Style } from './figure.ts';
import { linePlot } from './lines.ts';

/** The columns of logs and other tables, as curves. */

export interface NamedTable {
  readonly file: string;
  readonly names: readonly string[];
  readonly rows: readonly Vector[];
  /** What was left out, if anything was. */
  readonly remark: string | undefined;
}

export function tableIn(files: Files, file: string): NamedTable {
  const text = decodeAny(
    withReader(files, file, (reader) => reader.read(0, reader.size)),
    file,
  );
  const { heading, above, misfits, ...table } = readTable(text, file);
  const rows = table.rows.map(({ values }) => values);
  const width = rows[0]?.length ?? 0;
  if (!rows.some((row) => row.filter(Number.isFinite).length >= 2))
    throw new InputError(
      rows.length > 1
        ? `has fewer than two columns of numbers: its rows are like "${excerpt(table.rows[0].text.trim())}".`
        : 'is neither a snapshot nor a table of numbers. To draw a converted file, name the .dat that it came from.',
      { file },
    );
  // A regression log names nothing: it has the time, each variable's mean, and each mean square.
  const means = range(Math.floor(width / 2)).map((k) => `mean${k + 1}`);
  const names = above.some((line) => line.text.includes('mean(w)'))
    ? ['global_time', ...means, ...means.map((name) => `${name}sq`)].slice(0, width)
    : range(width).map((k) => {
        const name = heading?.cells[k] || `column${k + 1}`;
        return heading?.cells.slice(0, k).includes(name) ? `${name} (column ${k + 1})` : name;
      });
  // A run may be in the middle of writing its last line.
  const [odd, ...others] = misfits.filter(({ text: line }) => !text.endsWith(line));
  const remark =
    odd &&
    `line ${odd.line}${others.length > 0 ? ` and ${others.length} more` : ''} left out: "${excerpt(odd.text.trim())}"`;
  return { file, rows, names, remark };
}

function columnOf({ file, rows, names }: NamedTable, name: string): number[] {
  if (names.includes(name)) return rows.map((row) => row[names.indexOf(name)]);
  throw new InputError(`has no column ${excerpt(name)}.${didYouMean(name, names)} It has ${names.join(', ')}.`, {
    file,
  });
}

export function tableFigure(
  source: Files,
  files: readonly string[],
  wanted: readonly string[] | undefined,
  style: Style,
  notify?: Notify,
): string {
  const tables = files.map((file) => tableIn(source, file));
  for (const { file, remark } of tables) if (remark) notify?.(`${file}: ${remark}, which does not fit the other rows.`);
  const { names } = tables[0];
  const numeric = names.filter((name) => columnOf(tables[0], name).some(Number.isFinite));
  // An unnamed first column beside named ones only numbers the rows.
  const isIndex = names[0] === 'column1' && names[1] !== 'column2' && numeric.length > 2;
  const abscissa = names.includes('global_time') ? 'global_time' : numeric[Number(isIndex && numeric[0] === names[0])];
  if (!numeric.includes(names[0]))
    notify?.(`${files[0]}: ${excerpt(names[0])} holds no numbers, so the curves run over ${excerpt(abscissa)}.`);
  const canBeDrawn = (name: string): boolean =>
    columnOf(tables[0], name).some((value) => Number.isFinite(value) && (!style.log || value > 0));
  const usual = names
    .filter((name) => name !== abscissa && !/^(it|[cn]\d+|mean\d+sq|column1)$/.test(name) && canBeDrawn(name))
    .slice(0, 10);
  const panels = (wanted ?? (usual.length > 0 ? usual : [names[1]])).map((name) => ({
    name,
    curves: tables.map((table) => ({
      name: baseName(table.file),
      x: columnOf(table, abscissa),
      y: columnOf(table, name),
    })),
  }));
  return linePlot(panels, abscissa === 'global_time' ? 't' : abscissa, {
    ...style,
    title: style.title ?? [baseName(files[0]), ...(!notify && tables[0].remark ? [tables[0].remark] : [])].join(', '),
  });
}
