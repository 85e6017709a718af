import type { Files } from '../formats/files.ts';
import { baseName, readText } from '../formats/files.ts';
import { parseLog } from '../formats/log.ts';
import type { Vector } from '../maths/vector.ts';
import { range } from '../maths/vector.ts';
import { excerpt, InputError } from '../parameters/errors.ts';
import { didYouMean } from '../parameters/spelling.ts';
import type { Style } from './figure.ts';
import { linePlot } from './lines.ts';

/** The columns of logs and other tables, as curves. */

export interface NamedTable {
  readonly file: string;
  readonly names: readonly string[];
  readonly rows: readonly Vector[];
}

export function tableIn(files: Files, file: string): NamedTable {
  const { names, rows } = parseLog(readText(files, file));
  const width = rows[0]?.length ?? 0;
  if (width < 2 || rows[0].filter(Number.isFinite).length < 2)
    throw new InputError(
      'is neither a snapshot nor a table of numbers. To draw a converted file, name the .dat that it came from.',
      { file },
    );
  // A regression log names nothing: it has the time, each variable's mean, and each mean square.
  const means = range(Math.floor(width / 2)).map((k) => `mean${k + 1}`);
  return {
    file,
    rows,
    names: (names.length >= width ? names : ['global_time', ...means, ...means.map((name) => `${name}sq`)]).slice(
      0,
      width,
    ),
  };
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
): string {
  const tables = files.map((file) => tableIn(source, file));
  const { names } = tables[0];
  const abscissa = names.includes('global_time') ? 'global_time' : names[0];
  const canBeDrawn = (name: string): boolean =>
    columnOf(tables[0], name).some((value) => Number.isFinite(value) && (!style.log || value > 0));
  const usual = names
    .filter((name) => name !== abscissa && !/^(it|[cn]\d+|mean\d+sq)$/.test(name) && canBeDrawn(name))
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
    title: style.title ?? baseName(files[0]),
  });
}
