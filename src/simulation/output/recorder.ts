/** Writes what the schedule says is due, and keeps the numbers and the journal. */

import { boundOf } from '../../amr/domain.ts';
import type { Moment } from '../../engine/callback.ts';
import type { Engine } from '../../engine/engine.ts';
import { asObject, numberIn } from '../../engine/hooks/results.ts';
import { type OutputKind, outputKinds } from '../../engine/parameters/files.ts';
import { readText } from '../../formats/files.ts';
import { columnsOf, defaultHeader, defaultRow, regressionHeader } from '../../formats/log.ts';
import { asWord } from '../../formats/markup.ts';
import type { ParallelWriter } from '../../formats/parallel-writer.ts';
import type { UserHook } from '../../hooks/user-hook.ts';
import { productOf, range, type Vector } from '../../maths/vector.ts';
import type { Notify } from '../../parameters/errors.ts';
import { totalsOverRanks } from '../../ranks/sums.ts';
import { explicitCount } from '../../schemes/integrators.ts';
import { convert } from './conversion.ts';
import { type CheckpointState, type JournalEntry, journalLine, journalPath } from './journal.ts';
import { snapshotPath } from './names.ts';
import type { Schedule } from './schedule.ts';
import { headerOf, snapshotDraft } from './snapshots.ts';
import { tableDrafts } from './tables.ts';
import { writeCollapsed, writeSlice } from './views.ts';

/** A run that has chosen its next step. */
export interface Standing extends Moment {
  readonly dt: number;
  /** Of the step that led here. */
  readonly lastDt: number;
  /** A copy of the problem file's state from before this step's hooks. */
  readonly earlierState: unknown;
  readonly longestStep: number;
  /** Of the state from which the step was chosen. */
  readonly maxima: Float64Array;
  /** Since this process started the run. */
  readonly cellSteps: number;
  readonly secondsLeft: number;
}

const [snapshots, slices, collapsedViews] = [0, 1, 2];

export class Recorder {
  /** The numbers of the next snapshot, slice and collapsed view. */
  readonly next: number[];
  /** The last snapshot written, and the seconds that it took. */
  newest: { path: string; it: number; seconds: number } | undefined;
  private readonly engine: Engine;
  private readonly writer: ParallelWriter;
  private readonly schedule: Schedule;
  private readonly base: string;
  private readonly run: string;
  /** The log, and the table of the analysis. */
  private readonly tables: readonly string[];
  private lastRow: { time: number; cellSteps: number; at: number } | undefined;

  constructor(engine: Engine, writer: ParallelWriter, schedule: Schedule, next: Vector, run: string) {
    engine.context.blockHooks?.setOutput(next[snapshots], schedule.last);
    this.run = run;
    this.engine = engine;
    this.writer = writer;
    this.schedule = schedule;
    this.next = [...next];
    this.base = engine.plan.parameters.base_filename;
    this.tables = [`${this.base}.log`, `${this.base}_analysis.log`];
  }

  /** Starts the journal with `history`, and cuts the tables back to `sizes`, or else to their rows before `time`. */
  open(history: readonly JournalEntry[], sizes: Vector | undefined, time: number, notify: Notify): void {
    const { writer, base } = this;
    const { files } = writer;
    writer.writeText(journalPath(base), () => [{ run: this.run }, ...history].map(journalLine).join(''));
    for (const [k, path] of writer.isFirst ? this.tables.entries() : []) {
      const [size, wanted] = [files.sizeOf(path), sizes?.[k]];
      const isShort = (size ?? 0) < (wanted ?? 0);
      if (isShort) notify(`${path} has lost rows since the snapshot was written, and will have a gap.`);
      if (size !== undefined)
        files.truncate(
          path,
          wanted === undefined || isShort ? bytesBefore(readText(files, path), isShort ? Infinity : time) : wanted,
        );
    }
  }

  isAnyDue(it: number, time: number): boolean {
    for (let kind = 0; kind < outputKinds.length; kind++) if (this.schedule.isDue(kind, it, time)) return true;
    return false;
  }

  /** Writes the kinds that are due or, at the `end`, all that this step has not written. */
  write(standing: Standing, end: boolean, forced?: OutputKind): void {
    const { schedule } = this;
    const { it, time } = standing;
    for (let kind = outputKinds.length - 1; kind >= 0; kind--) {
      const wanted =
        end || outputKinds[kind] === forced ? !schedule.isWritten(kind, it) : schedule.isDue(kind, it, time);
      if (!wanted) continue;
      schedule.noteWritten(kind, it, time);
      this.writeKind(outputKinds[kind], standing);
      this.engine.context.blockHooks?.setOutput(this.next[snapshots], schedule.last);
    }
  }

  /** Saves the state of a run that stops early. Its number stays free for the snapshot that was to come next. */
  rescue(standing: Standing): string {
    if (this.newest?.it !== standing.it) this.writeSnapshot(standing, this.next[snapshots]);
    return this.newest?.path ?? '';
  }

  private writeKind(kind: OutputKind, standing: Standing): void {
    const { engine, writer, next } = this;
    const { parameters, problem, layout } = engine.plan;
    if (kind === 'log' && parameters.typefilelog === 'special') this.appendOwn(0, 'log', standing);
    else if (kind === 'log') this.writeUsualLog(standing);
    else if (kind === 'dat') {
      // Converting comes first, because a resumed run takes everything before its snapshot as done.
      if (parameters.autoconvert) convert(engine, writer, standing, next[snapshots]);
      this.writeSnapshot(standing, next[snapshots]++);
    } else if (kind === 'slice') {
      for (const k of range(parameters.nslices))
        writeSlice(
          engine,
          writer,
          standing,
          { axis: parameters.slicedir[k] - 1, coordinate: parameters.slicecoord[k] },
          next[slices],
        );
      next[slices]++;
    } else if (kind === 'collapsed') {
      for (const axis of layout.axes)
        if (parameters.collapse[axis]) writeCollapsed(engine, writer, standing, axis, next[collapsedViews]);
      next[collapsedViews]++;
    } else if (problem.analysis) this.appendOwn(1, 'analysis', standing);
  }

  private writeSnapshot(standing: Standing, number: number): void {
    const { engine, writer, base } = this;
    const { it, time, longestStep, maxima } = standing;
    const started = performance.now();
    const file = snapshotPath(base, number);
    const repaired = engine.solution.tally.overAll(writer.ranks);
    const header = headerOf(engine, standing, this.next.with(snapshots, number + 1));
    const { drafts, checksums } = tableDrafts(engine.callbacks, writer.ranks, file, header);
    const saved = engine.plan.code.state;
    const state = saved && [saved.stored(standing.earlierState), saved.stored()];
    const snapshot = snapshotDraft(engine, file, header, {
      run: this.run,
      companions: checksums,
      dt: standing.lastDt,
      state,
    });
    writer.writeTogether([snapshot, ...drafts], () => {
      const checkpoint: CheckpointState = {
        next: this.next,
        last: this.schedule.last,
        sizes: this.tables.map((path) => writer.files.sizeOf(path) ?? 0),
        maxima: [...maxima.subarray(0, -1)],
        longestStep: longestStep < Infinity ? longestStep : null,
        repaired,
        operators: engine.stepper.save(),
      };
      writer.files.append(journalPath(base), journalLine({ file, it, time, checksum: snapshot.checksum, checkpoint }));
    });
    this.newest = { path: file, it, seconds: (performance.now() - started) / 1000 };
  }

  private append(table: number, header: string, row: string): void {
    const { files, isFirst } = this.writer;
    if (isFirst) files.append(this.tables[table], files.sizeOf(this.tables[table]) ? row : header + row);
  }

  private appendOwn(table: number, hook: 'log' | 'analysis', standing: Standing): void {
    const { plan, globalHooks, state, context } = this.engine;
    // Block hooks write their own files.
    if (context.blockHooks) {
      context.blockHooks.happen(hook, () => this.writeUsualLog(standing));
      return;
    }
    const { it, time, dt } = standing;
    const row = globalHooks.call(plan.code.hooks[hook] as UserHook, state, { it, t: time, dt }, (result) =>
      result === undefined && hook === 'analysis'
        ? undefined
        : Object.entries(asObject(result)).map(([name, value]) => ({ name, value: numberIn(value, name, true) })),
    );
    if (row === undefined) return;
    const values = row.map(({ value }) => value);
    const header = `${['it', 'global_time', ...row.map(({ name }) => asWord(name))].join(' ')}\n`;
    this.append(table, header, `${` ${it}`.padStart(8)}${columnsOf([time, ...values])}\n`);
  }

  private writeUsualLog(standing: Standing): void {
    const { plan, sampler, state, mesh } = this.engine;
    const { typefilelog } = plan.parameters;

    const { values, squares } = sampler.means(state);
    if (typefilelog === 'regression_test') {
      this.append(0, regressionHeader, `${columnsOf([standing.time, ...values, ...squares])}\n`);
      return;
    }
    const { levels } = plan.domain;
    const rows = new Float64Array(levels * mesh.own.blocks.length);
    for (const [
      k,
      {
        node: { level, index },
      },
    ] of mesh.own.blocks.entries()) {
      // Shares of the coordinates' ranges, and not of the volume.
      const shares = plan.domain.axes.map((axis, a) => {
        const edge = (block: number): number => boundOf(axis, level, block * axis.blockCells);
        return (edge(index[a] + 1) - edge(index[a])) / (axis.max - axis.min);
      });
      rows[levels * k + level - 1] = productOf(shares);
    }
    const [leaves, coverage] = [mesh.tree.levelCounts, totalsOverRanks(mesh, rows, levels)];
    const row = defaultRow({ ...standing, means: values, coverage, leaves, timing: this.timing(standing) });
    this.append(0, defaultHeader(sampler.storedNames, plan.domain.levels), row);
  }

  /** The default log's six figures, over the time since its last row. */
  private timing({ time, cellSteps, secondsLeft }: Standing): Vector {
    const { mesh, plan } = this.engine;
    const at = performance.now();
    const before = this.lastRow ?? { time, cellSteps, at };
    this.lastRow = { time, cellSteps, at };
    const [seconds, share] = [(at - before.at) / 1000, mesh.tree.leafCount / mesh.ranks.size];
    const imbalance = Math.max(...mesh.counts) / share;
    const updates = ((cellSteps - before.cellSteps) * explicitCount(plan.method.stages)) / seconds / mesh.ranks.size;
    return [imbalance, imbalance, updates, share, seconds / (time - before.time), secondsLeft / 3600];
  }
}

/** The length of a log up to its first row at or after `time`. */
function bytesBefore(text: string, time: number): number {
  const column = /^it global_time/.test(text) ? 1 : 0;
  const lines = text.split(/(?<=\n)/).filter((line) => line.endsWith('\n'));
  const end = lines.findIndex(
    (line) => Number.parseFloat(line.trim().split(/\s+/)[column]) >= time * (1 - 1e-8 * Math.sign(time)),
  );
  return new TextEncoder().encode(lines.slice(0, end < 0 ? undefined : end).join('')).length;
}
