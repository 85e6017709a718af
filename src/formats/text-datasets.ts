/** The text formats: Tecplot, AMRVAC's .blk tables, and CSV. */
import { productOf, range, type Vector } from '../maths/vector.ts';
import {
  connectivity,
  countAt,
  type Dataset,
  Document,
  type Location,
  records,
  rowStarts,
  TextRows,
} from './document.ts';
import { asWord, escapeCsv } from './markup.ts';

const columnNames = ({ coordinates, names }: Dataset): string[] => [...coordinates, ...names];

/** One row for each corner or centre of the patches `members`. */
function addRecords(
  document: Document,
  dataset: Dataset,
  members: readonly number[],
  at: Location,
  separator = '',
): Document {
  const width = columnNames(dataset).length;
  const rows = new TextRows(width, false, separator);
  return document.series(members, rows.size(width * countAt(dataset.shape, at)), (patch) =>
    rows.encode(records(dataset, patch, at)),
  );
}

const tecplotHeader = (dataset: Dataset): Document =>
  new Document().add(`VARIABLES = ${columnNames(dataset).map(asWord).join(' ')}\n`);

/** One finite-element zone for each level. */
export function tecplot(dataset: Dataset, at: Location): Document {
  const { shape, leaves, names, coordinates } = dataset;
  const [points, cells] = [countAt(shape, 'corners'), countAt(shape, 'centres')];
  const document = tecplotHeader(dataset);
  for (const level of [...new Set(leaves.map((leaf) => leaf.level))].sort((a, b) => a - b)) {
    const members = range(leaves.length).filter((number) => leaves[number].level === level);
    const [first, last] = [coordinates.length + 1, coordinates.length + names.length];
    const packing =
      at === 'corners' ? 'POINT' : `BLOCK, VARLOCATION=([${first === last ? first : `${first}-${last}`}]=CELLCENTERED)`;
    const type = ['FELINESEG', 'FEQUADRILATERAL', 'FEBRICK'][shape.length - 1];
    const counts = `N=${points * members.length}, E=${cells * members.length}`;
    document.add(
      `ZONE T="${level}", ${counts}, SOLUTIONTIME=${dataset.time}, DATAPACKING=${packing}, ZONETYPE=${type}\n`,
    );
    if (at === 'corners') addRecords(document, dataset, members, at);
    else {
      const rows = new TextRows(8);
      for (const axis of coordinates.keys())
        document.series(members, rows.size(points), (patch) =>
          rows.encode(patch.positions('corners').filter((_, k) => k % 3 === axis)),
        );
      for (const variable of names.keys())
        document.series(members, rows.size(cells), (patch) => rows.encode(patch.values(variable, at)));
    }
    const corners = new TextRows(2 ** shape.length, true);
    document.series(members, corners.size(cells * 2 ** shape.length), (_, place) =>
      corners.encode(connectivity(shape, 1 + place * points)),
    );
  }
  return document;
}

/** A 1D run as one ordered zone of cell centres. */
export function tecplotLine(dataset: Dataset): Document {
  const members = range(dataset.leaves.length);
  const zone = `ZONE T="line", I=${members.length * dataset.shape[0]}, SOLUTIONTIME=${dataset.time}, DATAPACKING=POINT\n`;
  return addRecords(tecplotHeader(dataset).add(zone), dataset, members, 'centres');
}

/** `onegrid`: every cell centre, block after block. */
export function cellList(dataset: Dataset): Document {
  const members = range(dataset.leaves.length);
  const head = `# ${columnNames(dataset).map(asWord).join(' ')}\n${members.length * countAt(dataset.shape, 'centres')}\n`;
  return addRecords(new Document().add(head), dataset, members, 'centres');
}

/** `oneblock`: the cell centres of patches that together fill a grid of `extent` cells, in that grid's order. */
export function cellGrid(dataset: Dataset, extent: Vector): Document {
  const width = columnNames(dataset).length;
  const [rows, length] = [new TextRows(width), width * dataset.shape[0]];
  const head = `${columnNames(dataset).map(asWord).join(' ')}\n${productOf(extent)} ${extent.join(' ')}\n${dataset.time}\n`;
  return new Document().add(head).scatter(rows.size(width * productOf(extent)), (patch, number) => {
    const table = records(dataset, patch, 'centres');
    return rowStarts(dataset, extent, number).map((start, row) => ({
      offset: rows.size(width * start),
      bytes: rows.encode(table.subarray(row * length, (row + 1) * length)),
    }));
  });
}

export function csv(dataset: Dataset): Document {
  const document = new Document().add(`${columnNames(dataset).map(escapeCsv).join(',')}\n`);
  return addRecords(document, dataset, range(dataset.leaves.length), 'centres', ',');
}
