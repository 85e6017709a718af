import type { CellMesh, MeshWithValues } from '../formats/cell-mesh.ts';
import { cellCount, cellSize, cellSlots, cornerCount, cornersOf, nodesOf, shapeOf } from '../formats/cell-mesh.ts';
import type { Vector } from '../maths/vector.ts';
import { minus, plusScaled, range, sum } from '../maths/vector.ts';
import { InputError } from '../parameters/errors.ts';
import type { Range } from './colours.ts';
import { numberLabel, rangeOf, type Style } from './figure.ts';
import { colourMap, frameFor, type MapStyle } from './map.ts';
import { Extremes, type Plane, shownAxes } from './sheet.ts';

/** The cells of an unstructured mesh on a plane: all of a 2D one, or a cut through a 3D one. */

/** What a plane shows of a mesh: convex polygons, each of one cell. */
export interface Tiling {
  readonly polygons: readonly { readonly cell: number; readonly corners: readonly Vector[] }[];
  readonly ranges: readonly Range[];
  readonly axisNames: readonly string[];
}

/** Where the edges of a solid cell pass through a plane, in order around the cut. */
function cutThrough(mesh: CellMesh, cell: number, { axis, value }: Plane): Vector[] {
  const corners = cornersOf(mesh, mesh.nodes, cell);
  const cut = shapeOf(mesh, cell)
    .edges.map((edge) => edge.map((corner) => corners[corner]))
    .filter(([a, b]) => a[axis] <= value !== b[axis] <= value)
    .map(([a, b]) => plusScaled(a, (value - a[axis]) / (b[axis] - a[axis]), minus(b, a)).toSpliced(axis, 1));
  const [x, y] = range(2).map((k) => sum(cut.map((point) => point[k])) / cut.length);
  return cut.sort((p, q) => Math.atan2(p[1] - y, p[0] - x) - Math.atan2(q[1] - y, q[0] - x));
}

const cutPolygons = (mesh: CellMesh, plane: Plane): Tiling['polygons'] =>
  range(cellCount(mesh)).flatMap((cell) => {
    const corners = cutThrough(mesh, cell, plane);
    return corners.length > 2 ? [{ cell, corners }] : [];
  });

function flatPolygons(mesh: CellMesh): Tiling['polygons'] {
  const { nodes, cells } = mesh;
  const points = range(nodes.length / 3).map((node) => [nodes[3 * node], nodes[3 * node + 1], nodes[3 * node + 2]]);
  return range(cellCount(mesh)).map((cell) => {
    const first = cellSlots(mesh) * cell;
    const corners = [points[cells[first]], points[cells[first + 1]], points[cells[first + 2]]];
    if (cells[first + 3] >= 0) corners.push(points[cells[first + 3]]);
    return { cell, corners };
  });
}

export function meshExtent({ nodes }: CellMesh, axis: number): Range {
  return rangeOf([nodes.filter((_, k) => k % 3 === axis)], {}, 'xyz'[axis]);
}

export function tilingOf(mesh: CellMesh, chosen?: Plane): Tiling {
  const [low, high] = meshExtent(mesh, 2);
  const plane = chosen ?? { axis: 2, value: 0.5 * (low + high) };
  const polygons = mesh.dimensions === 2 ? flatPolygons(mesh) : cutPolygons(mesh, plane);
  if (polygons.length === 0) throw new InputError(`the plane ${'xyz'[plane.axis]} = ${plane.value} misses the mesh.`);
  const shown = shownAxes(plane);
  return { polygons, ranges: shown.map((axis) => meshExtent(mesh, axis)), axisNames: shown.map((axis) => 'xyz'[axis]) };
}

/** The cell at each pixel of a window on the tiling, row by row from the top; −1 outside it. */
export function cellsAtPixels(
  { polygons }: Tiling,
  [[x0, x1], [y0, y1]]: readonly Range[],
  width: number,
  height: number,
): Int32Array {
  const [cells, perX, perY] = [new Int32Array(width * height).fill(-1), width / (x1 - x0), height / (y1 - y0)];
  // Plain variables: taking arrays apart would make these loops several times as slow.
  const fillRow = (cell: number, corners: readonly Vector[], row: number): void => {
    const y = y1 - (row + 0.5) / perY;
    let left = Infinity;
    let right = -Infinity;
    for (let k = 0; k < corners.length; k++) {
      const a = corners[k];
      const b = corners[(k + 1) % corners.length];
      if (a[1] < y === b[1] < y) continue;
      const x = (a[0] + ((y - a[1]) * (b[0] - a[0])) / (b[1] - a[1]) - x0) * perX - 0.5;
      left = Math.min(left, x);
      right = Math.max(right, x);
    }
    const end = Math.min(width, Math.floor(right + 1e-6) + 1);
    if (right >= 0)
      for (let column = Math.max(0, Math.ceil(left - 1e-6)); column < end; column++) cells[row * width + column] = cell;
  };
  polygons.forEach(({ cell, corners }) => {
    let top = -Infinity;
    let bottom = Infinity;
    for (let k = 0; k < corners.length; k++) {
      top = Math.max(top, corners[k][1]);
      bottom = Math.min(bottom, corners[k][1]);
    }
    const end = Math.min(height, (y1 - bottom) * perY - 0.5);
    for (let row = Math.max(0, Math.ceil((y1 - top) * perY - 0.5)); row < end; row++) fillRow(cell, corners, row);
  });
  return cells;
}

export function valuesAtPixels(
  tiling: Tiling,
  values: Float64Array,
  window: readonly Range[],
  width: number,
  height: number,
): Float64Array {
  const cells = cellsAtPixels(tiling, window, width, height);
  return picked(values, cells);
}

function picked(values: Float64Array, cells: Int32Array): Float64Array {
  const pixels = new Float64Array(cells.length);
  for (let k = 0; k < cells.length; k++) pixels[k] = cells[k] < 0 ? NaN : values[cells[k]];
  return pixels;
}

/** Of the cells that have a corner in a window, and of those so large that they cover a part of it without. */
export function extremesIn(tiling: Tiling, values: Float64Array, window: readonly Range[]): Extremes {
  const found = new Extremes().addAll(valuesAtPixels(tiling, values, window, 64, 64));
  const isInside = (corner: Vector): boolean => window.every(([low, high], a) => corner[a] >= low && corner[a] <= high);
  for (const { cell, corners } of tiling.polygons)
    if (found.lack(values[cell]) && corners.some(isInside)) found.add(values[cell]);
  return found;
}

/** The surroundings of the bodies in a far field: of those boundaries that lie inside the domain, if they are small. */
export function focusOf(mesh: CellMesh, { axis }: Pick<Plane, 'axis'>): Range[] | undefined {
  const { boundaries, nodes, dimensions } = mesh;
  const [axes, reach] = [range(dimensions), range(3).map((a) => meshExtent(mesh, a))];
  const boxAround = (faces: readonly number[]): Range[] =>
    axes.map((a) => {
      const { low, high } = new Extremes().addAll(faces.map((node) => nodes[3 * node + a]));
      return [low, high];
    });
  const inner = boundaries
    .map(({ faces }) => [...faces].filter((node) => node >= 0))
    .filter((faces) => boxAround(faces).every(([low, high], a) => low > reach[a][0] && high < reach[a][1]));
  const body = boxAround(inner.flat());
  const size = Math.max(...body.map(([low, high]) => high - low));
  if (inner.length === 0 || axes.some((a) => 8 * size > reach[a][1] - reach[a][0])) return undefined;
  return shownAxes({ axis }).map((a) => [
    Math.max(reach[a][0], body[a][0] - 0.6 * size),
    Math.min(reach[a][1], body[a][1] + 0.6 * size),
  ]);
}

/** With the sizes of its cells as a last value, so that any mesh has one. */
export const withSizes = (mesh: MeshWithValues): MeshWithValues => ({
  ...mesh,
  cellValues: {
    ...mesh.cellValues,
    size: new Float64Array(cellCount(mesh)).map((_, cell) => cellSize(mesh, mesh.nodes, cell)),
  },
});

export const valueNames = ({ cellValues, nodeValues }: MeshWithValues): string[] =>
  Object.keys({ ...cellValues, ...nodeValues });

/** One of `valueNames` in each cell. Values at the nodes are averaged. */
export function cellValuesOf(mesh: MeshWithValues, name: string): Float64Array {
  const overCorners = (cell: number): number =>
    sum([...nodesOf(mesh, cell)].map((node) => mesh.nodeValues[name][node])) / cornerCount(mesh, cell);
  return mesh.cellValues[name] ?? new Float64Array(cellCount(mesh)).map((_, cell) => overCorners(cell));
}

/** The polygons' edges as faint seams, smoothed after Wu (1991). As a path they would take longer than the rest of the picture. */
function edgesAtPixels(
  { polygons }: Tiling,
  [[x0, x1], [y0, y1]]: readonly Range[],
  width: number,
  height: number,
): Float32Array {
  const [seams, perX, perY] = [new Float32Array(width * height), width / (x1 - x0), height / (y1 - y0)];
  const darken = (pixel: number, cover: number): void => {
    seams[pixel] += 0.15 * cover * (2 - seams[pixel]);
  };
  /** From (u0, v0) to (u1, v1), in steps along u. */
  const line = (u0: number, v0: number, u1: number, v1: number, isSteep: boolean): void => {
    const across = isSteep ? width : height;
    const end = Math.min(isSteep ? height : width, Math.max(u0, u1));
    for (let u = Math.max(0, Math.ceil(Math.min(u0, u1))); u < end; u++) {
      const v = v0 + ((u - u0) * (v1 - v0)) / (u1 - u0);
      for (let near = Math.max(0, Math.floor(v)); near < Math.min(across, v + 1); near++)
        darken(isSteep ? u * width + near : near * width + u, 1 - Math.abs(near - v));
    }
  };
  polygons.forEach(({ corners }) => {
    for (let k = 0; k < corners.length; k++) {
      const next = corners[(k + 1) % corners.length];
      const xa = (corners[k][0] - x0) * perX - 0.5;
      const ya = (y1 - corners[k][1]) * perY - 0.5;
      const xb = (next[0] - x0) * perX - 0.5;
      const yb = (y1 - next[1]) * perY - 0.5;
      if (Math.abs(yb - ya) > Math.abs(xb - xa)) line(ya, xa, yb, xb, true);
      else line(xa, ya, xb, yb, false);
    }
  });
  return seams;
}

/** A map of one variable, around the body if there is one. */
export function meshFigure(
  mesh: MeshWithValues,
  name: string,
  style: Style & Pick<MapStyle, 'encode'>,
  { plane, outlines }: { plane?: Plane; outlines: boolean },
): string {
  const [tiling, values] = [tilingOf(mesh, plane), cellValuesOf(mesh, name)];
  const window = focusOf(mesh, plane ?? { axis: 2 }) ?? tiling.ranges;
  const frame = frameFor(window);
  const scene = { ranges: window, axisNames: tiling.axisNames };
  const title = style.title ?? (mesh.time > 0 ? `${name} at t = ${numberLabel(mesh.time)}` : name);
  const raster = {
    frame,
    values: valuesAtPixels(tiling, values, window, frame.width, frame.height),
    seams: outlines ? edgesAtPixels(tiling, window, frame.width, frame.height) : undefined,
  };
  return colourMap(scene, raster, name, {
    ...style,
    title,
    range: rangeOf([extremesIn(tiling, values, window).values], style, name),
  });
}
