import type { CellMesh } from '../formats/cell-mesh.ts';
import { withReader } from '../formats/files.ts';
import type { ParallelWriter } from '../formats/parallel-writer.ts';
import { readRows } from '../formats/rows.ts';
import type { Columns } from '../kernel/columns.ts';
import { range } from '../maths/vector.ts';
import { InputError } from '../parameters/errors.ts';
import { ImplicitSteps } from './implicit.ts';
import type { FlowSolver } from './solver.ts';
import { freshCourse, laterCourse } from './solver.ts';

/** A flow's whole state in one table, by the mesh's own numbers, so that any number of ranks can go on from it. */

const columnsOf = ({ balance: { cells }, steps, firstMonitor }: FlowSolver): (readonly [Columns, number])[] =>
  [
    cells.state,
    cells.limiters,
    cells.jumps,
    firstMonitor,
    ...(steps instanceof ImplicitSteps ? [steps.courant] : []),
  ].flatMap((table) => range(table.count).map((k) => [table, k] as const));

function hashed(words: Int32Array, seed: number): number {
  let hash = seed;
  for (let k = 0; k < words.length; k++) hash = Math.imul(hash, 31) ^ words[k];
  return hash;
}

/** Tells one mesh from another. */
const fingerprintOf = ({ cells, nodes }: CellMesh): number =>
  hashed(new Int32Array(nodes.slice().buffer), hashed(cells, 0));

function interleaved(columns: readonly Float64Array[]): Float64Array {
  const values = new Float64Array(columns.length * columns[0].length);
  for (let k = 0; k < columns.length; k++)
    for (let row = 0; row < columns[k].length; row++) values[columns.length * row + k] = columns[k][row];
  return values;
}

export function saveCheckpoint(solver: FlowSolver, writer: ParallelWriter, file: string): void {
  const columns = columnsOf(solver).map(([table, k]) => solver.grid.whole(table, k));
  if (!writer.isFirst) return;
  const values = interleaved(columns);
  const valuesOf = (part: object): number[] => Object.keys(part).map((key) => Reflect.get(solver.course, key));
  writer.solo.writeRows(file, {
    notes: [
      fingerprintOf(solver.setup.mesh),
      ...valuesOf(freshCourse),
      ...solver.nodes,
      solver.firstResidual,
      ...valuesOf(laterCourse),
    ],
    width: columns.length,
    values,
  });
}

export function restoreCheckpoint(solver: FlowSolver, { files }: ParallelWriter, file: string): void {
  const [columns, keys] = [columnsOf(solver), Object.keys(freshCourse)];
  const { notes, values, width } = withReader(files, file, (reader) => readRows(reader, file, columns.length));
  if (notes[0] !== fingerprintOf(solver.setup.mesh)) throw new InputError('belongs to another mesh.', { file });
  Object.assign(solver.course, Object.fromEntries(keys.map((key, k) => [key, notes[1 + k]])));
  const end = 1 + keys.length + solver.nodes.length;
  solver.nodes = Float64Array.from(notes.slice(1 + keys.length, end));
  // A checkpoint may end with the nodes, or with the first residual.
  solver.firstResidual = notes[end] ?? solver.course.peak;
  Object.assign(
    solver.course,
    Object.fromEntries(Object.keys(laterCourse).map((key, k) => [key, notes[end + 1 + k] ?? 0])),
  );
  solver.grid.place(solver.nodes);
  for (const [column, [table, k]] of columns.entries())
    solver.grid.fill(table, k, (cell) => values[width * cell + column]);
}
