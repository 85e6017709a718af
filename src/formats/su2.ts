import type { CellMesh } from './cell-mesh.ts';
import { MeshDraft } from './cell-mesh.ts';
import { shapeOfType, usableShapes } from './cell-shapes.ts';
import { Cursor } from './cursor.ts';

/** SU2's mesh files, of one zone. */

const tooFew = 'has a line with too few numbers';

function readPoints(cursor: Cursor, draft: MeshDraft, count: number, dimensions: number): void {
  const row: number[] = [];
  for (let node = 0; node < count; node++) {
    if (cursor.row(row) < dimensions) cursor.refuse(tooFew);
    draft.addNode(node, row[0], row[1], dimensions === 3 ? row[2] : 0);
  }
}

function readElements(cursor: Cursor, draft: MeshDraft, count: number, marker: number): void {
  const row: number[] = [];
  for (let left = count; left > 0; left--) {
    const length = cursor.row(row);
    const shape =
      shapeOfType('vtkType', row[0]) ??
      cursor.refuse(`has elements of type ${row[0]}. Only ${usableShapes} can be used`);
    if (length <= shape.corners) cursor.refuse(tooFew);
    draft.addElement(shape.dimensions, row.slice(1, 1 + shape.corners), marker);
  }
}

export function readSu2(bytes: Uint8Array, file: string): CellMesh {
  const [cursor, draft, markers] = [Cursor.overText(bytes, file), new MeshDraft(file), [] as string[]];
  let dimensions = 0;
  for (let line = cursor.line(); line !== undefined; line = cursor.line()) {
    const [, typed, value] = /^(\w+)\s*=\s*([^%]*)/.exec(line) ?? [];
    const [key, count] = [typed?.toUpperCase(), Number.parseInt(value, 10)];
    if (key === 'NZONE' && count > 1) cursor.refuse('has several zones');
    if (key === 'NDIME') dimensions = count;
    if (key === 'MARKER_TAG') markers.push(value.trim());
    if (key === 'NPOIN' && dimensions !== 2 && dimensions !== 3) cursor.refuse('needs NDIME= 2 or 3 before its points');
    if (key === 'NPOIN') readPoints(cursor, draft, cursor.counted(count), dimensions);
    if (key === 'NELEM' || key === 'MARKER_ELEMS')
      readElements(cursor, draft, cursor.counted(count), key === 'NELEM' ? 0 : markers.length);
  }
  if (dimensions === 0) draft.refuse('is not an SU2 mesh: it has no NDIME');
  return draft.finish((_, marker) => markers[marker - 1]);
}
