/** VTK's XML formats. All patches go into one piece of lines, quadrilaterals or hexahedra, which every reader takes. */

import { productOf, range, sum, type Vector } from '../maths/vector.ts';
import type { MeshWithValues, NamedValues } from './cell-mesh.ts';
import { cellCount, cellSlots, cornerCount, nodesOf } from './cell-mesh.ts';
import { shapes, shapeWith } from './cell-shapes.ts';
import {
  connectivity,
  countAt,
  type Dataset,
  Document,
  type Location,
  type Patch,
  rowStarts,
  TextRows,
} from './document.ts';
import { bytesOf } from './files.ts';
import { escapeXml } from './markup.ts';

const opening = (type: string): string =>
  `<?xml version="1.0"?>\n<VTKFile type="${type}" version="1.0" byte_order="LittleEndian" header_type="UInt64">\n`;

const timeField = (time: number): string =>
  `<FieldData>\n<DataArray type="Float64" Name="TIME" NumberOfTuples="1" format="ascii">\n${time}\n</DataArray>\n</FieldData>\n`;

const dataTag = (at: Location): string => (at === 'corners' ? 'PointData' : 'CellData');
const widths = { Float64: 8, Int32: 4, Int64: 8, UInt8: 1 } as const;

interface DataArray {
  readonly type: keyof typeof widths;
  readonly attributes: string;
  /** Numbers in each patch. */
  readonly count: number;
  of(patch: Patch, place: number): Float64Array | Int32Array | BigInt64Array | Uint8Array;
}

const blockSize = (bytes: number): Uint8Array => bytesOf(BigUint64Array.of(BigInt(bytes)));
const appendedEnd = '\n</AppendedData>\n</VTKFile>\n';

/**
 * Where arrays of so many bytes start in the appended data of a .vtu file. The last comes first: meshio renumbers the offsets
 * in the order of the data, and would otherwise take a new one for an old one, and exchange two fields.
 */
const appendedOffsets = (sizes: Vector): Vector => sizes.map((_, k) => sum(sizes.slice(k + 1).map((size) => 8 + size)));

/** A .vtu file of the patches `members`. */
export function unstructuredGrid(
  dataset: Dataset,
  members: readonly number[],
  at: Location,
  binary: boolean,
): Document {
  const { shape } = dataset;
  const [points, cells, corners] = [countAt(shape, 'corners'), countAt(shape, 'centres'), 2 ** shape.length];
  const wide = Math.max(points, cells * corners) * members.length >= 2 ** 31;
  const indices = (name: string, count: number, within: ArrayLike<number>, stride: number): DataArray => ({
    type: wide ? 'Int64' : 'Int32',
    attributes: `Name="${name}"`,
    count,
    of: (_, place) =>
      wide
        ? BigInt64Array.from(within, (index) => BigInt(index + place * stride))
        : new Int32Array(within).map((index) => index + place * stride),
  });
  const groups: Record<string, DataArray[]> = {
    [dataTag(at)]: dataset.names.map((name, variable) => ({
      type: 'Float64',
      attributes: `Name="${escapeXml(name)}"`,
      count: countAt(shape, at),
      of: (patch) => patch.values(variable, at),
    })),
    Points: [
      {
        type: 'Float64',
        attributes: 'NumberOfComponents="3"',
        count: 3 * points,
        of: (patch) => patch.positions('corners'),
      },
    ],
    Cells: [
      indices('connectivity', cells * corners, connectivity(shape, 0), points),
      indices(
        'offsets',
        cells,
        range(cells).map((cell) => (cell + 1) * corners),
        cells * corners,
      ),
      {
        type: 'UInt8',
        attributes: 'Name="types"',
        count: cells,
        of: () => new Uint8Array(cells).fill([1, 3, 9, 12][shape.length]),
      },
    ],
  };

  const document = new Document().add(`${opening('UnstructuredGrid')}<UnstructuredGrid>\n${timeField(dataset.time)}`);
  document.add(`<Piece NumberOfPoints="${points * members.length}" NumberOfCells="${cells * members.length}">\n`);
  const all = Object.values(groups).flat();
  const offsets = appendedOffsets(all.map(({ type, count }) => members.length * count * widths[type])).values();
  for (const [tag, arrays] of Object.entries(groups)) {
    document.add(`<${tag}>\n`);
    for (const { type, attributes, count, of } of arrays) {
      const offset = offsets.next().value;
      if (binary) document.add(`<DataArray type="${type}" ${attributes} format="appended" offset="${offset}"/>\n`);
      else {
        const rows = new TextRows(6, type !== 'Float64');
        document.add(`<DataArray type="${type}" ${attributes} format="ascii">\n`);
        document.series(members, rows.size(count), (patch, place) =>
          rows.encode(Array.from(of(patch, place) as ArrayLike<number>, Number)),
        );
        document.add('</DataArray>\n');
      }
    }
    document.add(`</${tag}>\n`);
  }
  document.add('</Piece>\n</UnstructuredGrid>\n');
  if (!binary) return document.add('</VTKFile>\n');
  document.add('<AppendedData encoding="raw">\n_');
  for (const { type, count, of } of all.toReversed()) {
    document.add(blockSize(members.length * count * widths[type]));
    document.series(members, count * widths[type], (patch, place) => bytesOf(of(patch, place)));
  }
  return document.add(appendedEnd);
}

/** The bytes of a .vtu file of an unstructured mesh, piece by piece. */
export function meshGrid(mesh: MeshWithValues): (string | Uint8Array)[] {
  const corners = Uint8Array.from({ length: cellCount(mesh) }, (_, cell) => cornerCount(mesh, cell));
  const named = (fields: NamedValues) =>
    Object.entries(fields).map(([name, values]) => ['Float64', `Name="${escapeXml(name)}"`, values] as const);
  // VTK counts a prism's corners the other way round.
  const cells = mesh.cells.slice();
  for (const [cell, count] of corners.entries())
    if (count === shapes.prism.corners)
      cells.set(
        shapes.prism.mirrored.map((k) => nodesOf(mesh, cell)[k]),
        cellSlots(mesh) * cell,
      );
  let end = 0;
  const groups = {
    PointData: named(mesh.nodeValues),
    CellData: named(mesh.cellValues),
    Points: [['Float64', 'NumberOfComponents="3"', mesh.nodes]],
    Cells: [
      ['Int32', 'Name="connectivity"', cells.filter((node) => node >= 0)],
      [
        'Int32',
        'Name="offsets"',
        Int32Array.from(corners, (count) => {
          end += count;
          return end;
        }),
      ],
      ['UInt8', 'Name="types"', corners.map((count) => shapeWith(mesh.dimensions, count).vtkType)],
    ],
  } as const;
  let head = `${opening('UnstructuredGrid')}<UnstructuredGrid>\n${timeField(mesh.time)}<Piece NumberOfPoints="${mesh.nodes.length / 3}" NumberOfCells="${corners.length}">\n`;
  const all = Object.values(groups).flatMap((arrays) => arrays.map(([, , values]) => bytesOf(values)));
  const offsets = appendedOffsets(all.map(({ length }) => length)).values();
  for (const [tag, arrays] of Object.entries(groups)) {
    head += `<${tag}>\n`;
    for (const [type, attributes] of arrays)
      head += `<DataArray type="${type}" ${attributes} format="appended" offset="${offsets.next().value}"/>\n`;
    head += `</${tag}>\n`;
  }
  const blocks = all.toReversed().flatMap((bytes) => [blockSize(bytes.length), bytes]);
  return [`${head}</Piece>\n</UnstructuredGrid>\n<AppendedData encoding="raw">\n_`, ...blocks, appendedEnd];
}

/** The .pvtu file that ties pieces together. */
export function parallelGrid(dataset: Dataset, at: Location, pieces: readonly string[]): string {
  const arrays = dataset.names.map((name) => `<PDataArray type="Float64" Name="${escapeXml(name)}"/>\n`).join('');
  return [
    `${opening('PUnstructuredGrid')}<PUnstructuredGrid GhostLevel="0">\n`,
    `<P${dataTag(at)}>\n${arrays}</P${dataTag(at)}>\n`,
    '<PPoints>\n<PDataArray type="Float64" NumberOfComponents="3"/>\n</PPoints>\n',
    ...pieces.map((piece) => `<Piece Source="${escapeXml(piece)}"/>\n`),
    '</PUnstructuredGrid>\n</VTKFile>\n',
  ].join('');
}

/** A grid of equal cells. */
export interface Lattice {
  readonly extent: Vector;
  readonly origin: Vector;
  readonly spacing: Vector;
}

/** A .vti file of patches that together fill the lattice. */
export function imageData(dataset: Dataset, { extent, origin, spacing }: Lattice): Document {
  const three = (values: Vector, absent: number): Vector => range(3).map((axis) => values[axis] ?? absent);
  const whole = three(extent, 0)
    .map((cells) => `0 ${cells}`)
    .join(' ');
  const bytes = 8 * productOf(extent);
  const document = new Document().add(
    `${opening('ImageData')}<ImageData WholeExtent="${whole}" Origin="${three(origin, 0).join(' ')}" Spacing="${three(spacing, 1).join(' ')}">\n`,
  );
  document.add(`${timeField(dataset.time)}<Piece Extent="${whole}">\n<CellData>\n`);
  for (const [k, name] of dataset.names.entries())
    document.add(
      `<DataArray type="Float64" Name="${escapeXml(name)}" format="appended" offset="${k * (8 + bytes)}"/>\n`,
    );
  document.add('</CellData>\n</Piece>\n</ImageData>\n<AppendedData encoding="raw">\n_');
  const [width] = dataset.shape;
  for (const variable of dataset.names.keys()) {
    document.add(blockSize(bytes)).scatter(bytes, (patch, number) => {
      const values = patch.values(variable, 'centres');
      return rowStarts(dataset, extent, number).map((start, row) => ({
        offset: 8 * start,
        bytes: bytesOf(values.subarray(row * width, (row + 1) * width)),
      }));
    });
  }
  return document.add(appendedEnd);
}

/** A .pvd time series: `earlier`, the file's text so far, with one more file, which replaces any of that name or time. */
export function extendedSeries(earlier: string, time: number, file: string): string {
  const entry = `<DataSet timestep="${time}" file="${escapeXml(file)}"/>`;
  const others = [...earlier.matchAll(/<DataSet timestep="([^"]*)" file="([^"]*)"\/>/g)]
    .filter(([, at, name]) => Number(at) !== time && name !== escapeXml(file))
    .map(([line, at]) => ({ line, at: Number(at) }));
  const lines = [...others, { line: entry, at: time }].sort((a, b) => a.at - b.at).map(({ line }) => `${line}\n`);
  return `${opening('Collection')}<Collection>\n${lines.join('')}</Collection>\n</VTKFile>\n`;
}

/** A .vtp file of lines, with some values at their points. */
export function polylines(
  lines: readonly (readonly Vector[])[],
  values: Readonly<Record<string, Vector>>,
  time: number,
): string {
  const array = (type: string, attributes: string, numbers: Vector): string =>
    `<DataArray type="${type}" ${attributes} format="ascii">\n${numbers.join(' ')}\n</DataArray>\n`;
  const [points, ends] = [lines.flat(), [] as number[]];
  for (const { length } of lines) ends.push((ends.at(-1) ?? 0) + length);
  return [
    `${opening('PolyData')}<PolyData>\n${timeField(time)}<Piece NumberOfPoints="${points.length}" NumberOfLines="${lines.length}">\n<PointData>\n`,
    ...Object.entries(values).map(([name, numbers]) => array('Float64', `Name="${escapeXml(name)}"`, numbers)),
    `</PointData>\n<Points>\n${array('Float64', 'NumberOfComponents="3"', points.flat())}</Points>\n<Lines>\n`,
    array('Int64', 'Name="connectivity"', range(points.length)) + array('Int64', 'Name="offsets"', ends),
    '</Lines>\n</Piece>\n</PolyData>\n</VTKFile>\n',
  ].join('');
}
