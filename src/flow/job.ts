import type { MeshWithValues } from '../formats/cell-mesh.ts';
import { inSequence } from '../formats/document.ts';
import type { Files } from '../formats/files.ts';
import { baseName, readText } from '../formats/files.ts';
import { gmshText } from '../formats/gmsh.ts';
import { csvOf } from '../formats/markup.ts';
import { ParallelWriter } from '../formats/parallel-writer.ts';
import { extendedSeries, meshGrid } from '../formats/vtk.ts';
import type { Notify } from '../parameters/errors.ts';
import { restoreCheckpoint, saveCheckpoint } from './checkpoint.ts';
import { limitsMet } from './limits.ts';
import { loadColumns } from './loads.ts';
import type { FlowSummary } from './report.ts';
import { ordersLabel, resultMesh, summaryOf } from './report.ts';
import type { FlowInitial, FlowSolver } from './solver.ts';
import { roundOff } from './solver.ts';
import { wallRows } from './wall-table.ts';

/** One rank's way from the start of a flow, or from its checkpoint, to its files. */

export interface FlowSurroundings {
  readonly files: Files;
  readonly notify: Notify;
  progress(line: string): void;
  /** Gives signals their turn. */
  poll(): Promise<void>;
  isInterrupted(): boolean;
}

export interface FlowOutcome {
  readonly summary: FlowSummary;
  /** The final mesh with its density, if this rank has to draw it. */
  readonly toDraw?: MeshWithValues;
}

function endingOf(solver: FlowSolver): FlowSummary['ending'] | undefined {
  const [{ course }, { values }] = [solver, solver.setup];
  const isSteady = solver.residualOrders >= values.residual_orders || solver.balance.residual < roundOff;
  if (values.steady && solver.isSettled && isSteady) return 'converged';
  if (!values.steady && course.time >= values.time_max) return 'time_max';
  return course.iterations >= values.it_max ? 'it_max' : undefined;
}

function writeResult(writer: ParallelWriter, result: MeshWithValues, name: string, meshEnding = '.msh'): void {
  if (!writer.isFirst) return;
  writer.solo.write(`${name}.vtu`, inSequence(meshGrid(result)));
  writer.solo.write(name + meshEnding, inSequence(gmshText(result)));
}

/** Begins the history, keeping the rows that come before the iteration that the run starts from. */
function openHistory(writer: ParallelWriter, file: string, iterations: number, loads: readonly string[]): void {
  const earlier =
    iterations > 0 && writer.files.sizeOf(file) ? readText(writer.files, file).split('\n').slice(1, -1) : [];
  const names = ['iteration', 'time', 'residual', 'cfl', 'moves', 'rsi', ...loads];
  const rows = earlier
    .filter((row) => Number.parseInt(row, 10) < iterations)
    .map((row) => names.map((_, k) => row.split(',')[k] ?? 'NaN'));
  writer.writeText(file, () => `${[names, ...rows].join('\n')}\n`);
}

export async function runFlow(
  solver: FlowSolver,
  initial: FlowInitial | undefined,
  resume: boolean,
  around: FlowSurroundings,
): Promise<FlowOutcome> {
  const [{ values }, { ranks }, { files }] = [solver.setup, solver.grid, around];
  const [writer, base] = [new ParallelWriter(files, ranks), values.base_filename];
  const [checkpoint, history] = [`${base}.checkpoint`, `${base}_history.csv`];
  const resumes = resume && files.sizeOf(checkpoint) !== undefined;
  if (resume)
    around.notify(
      resumes ? `Resuming from ${checkpoint}.` : `There is no ${checkpoint} to resume from; starting afresh.`,
    );
  if (resumes) restoreCheckpoint(solver, writer, checkpoint);
  else solver.start(initial);
  const { course } = solver;
  openHistory(
    writer,
    history,
    course.iterations,
    loadColumns(solver).map(([name]) => name),
  );

  for (let savedAt = Date.now(); ; ) {
    if (!values.steady && values.dtsave < Infinity && course.time >= course.saves * values.dtsave * (1 - 1e-12)) {
      const [name, series] = [base + String(course.saves++).padStart(4, '0'), `${base}.pvd`];
      writeResult(writer, resultMesh(solver), name);
      writer.writeText(series, () =>
        extendedSeries(
          course.saves > 1 && files.sizeOf(series) ? readText(files, series) : '',
          course.time,
          baseName(`${name}.vtu`),
        ),
      );
    }
    await around.poll();
    const wishes = Float64Array.of(
      Number(around.isInterrupted()),
      Number(Date.now() - savedAt >= 1000 * values.checkpoint_seconds),
    );
    ranks.allMax(wishes);
    // A checkpoint holds the state before it is assessed, since assessing moves the limiter on.
    if (wishes.includes(1) || course.iterations >= values.it_max) {
      saveCheckpoint(solver, writer, checkpoint);
      savedAt = Date.now();
    }
    solver.assess();
    const { residual } = solver.balance;
    const loads = loadColumns(solver).map(([, value]) => value.toPrecision(8));
    if (writer.isFirst)
      files.append(
        history,
        `${[course.iterations, course.time, residual.toPrecision(6), (values.steady ? course.ceiling : values.courantpar).toPrecision(3), course.moves, course.rsi, ...loads]}\n`,
      );
    const ending = endingOf(solver) ?? (wishes[0] === 1 ? 'interrupted' : undefined);
    if (ending) {
      if (ending === 'converged' || ending === 'time_max') saveCheckpoint(solver, writer, checkpoint);
      const [result, walls] = [resultMesh(solver), wallRows(solver)];
      writeResult(writer, result, base, solver.setup.meshEnding);
      if (walls.length > 0) writer.writeText(`${base}_wall.csv`, () => csvOf(walls));
      for (const limit of limitsMet(solver, result, ending === 'converged')) around.notify(limit);
      const toDraw = { ...result, cellValues: { rho: result.cellValues.rho }, nodeValues: {} };
      return { summary: summaryOf(solver, result, ending), ...(values.plots && writer.isFirst && { toDraw }) };
    }
    const where = values.steady
      ? `residual ${residual.toExponential(2)}, ${ordersLabel(solver.residualOrders)}`
      : `t = ${course.time.toPrecision(4)}`;
    around.progress(`Iteration ${course.iterations}, ${where}${course.moves > 0 ? `, ${course.moves} moves` : ''}`);
    solver.advance(Math.min(values.time_max, values.dtsave < Infinity ? course.saves * values.dtsave : Infinity));
  }
}
