/** What one rank does from a compiled engine to the summary: a run, a resumed run, or a conversion. */

import type { Engine } from '../engine/engine.ts';
import { mostSaves, outputKinds } from '../engine/parameters/files.ts';
import { hookName } from '../engine/setup/rules.ts';
import type { Activity } from '../engine/stopwatch.ts';
import { readSnapshot } from '../formats/dat.ts';
import { withReader } from '../formats/files.ts';
import { short } from '../formats/numbers.ts';
import { ParallelWriter } from '../formats/parallel-writer.ts';
import { productOf, sum } from '../maths/vector.ts';
import { InputError, type Notify, RunError } from '../parameters/errors.ts';
import { gatherOneEach } from '../ranks/ranks.ts';
import { beginAfresh, beginByParts, beginFrom, boundLevels, checkSnapshot, type Restart } from './beginning.ts';
import { describeUnphysical } from './diagnosis.ts';
import type { Surroundings } from './lookout.ts';
import { convert, needsWholeMesh } from './output/conversion.ts';
import { writeYtUnits } from './output/interpretation.ts';
import { numberOf, snapshotsOf } from './output/names.ts';
import { Recorder } from './output/recorder.ts';
import { findResumption, type Resumption } from './output/resumption.ts';
import { Schedule } from './output/schedule.ts';
import { headerOf, runIdentity, snapshotDraft } from './output/snapshots.ts';
import { savedTables } from './output/tables.ts';
import { type Ending, Run } from './run.ts';
import { resolvedText } from './setup/resolved.ts';

export interface Summary {
  readonly ending: Ending | 'converted';
  readonly it: number;
  readonly time: number;
  /** The steps that this job took, and the cells that it took through them. */
  readonly steps: number;
  readonly cellSteps: number;
  readonly blocks: number;
  readonly cells: number;
  /** What repairs have done since the run began, in code units; and the steps of this job that had to be shortened. */
  readonly repairedCells: number;
  readonly addedMass: number;
  readonly addedEnergy: number;
  readonly halvedSteps: number;
  /** The last snapshot, or the converted file. */
  readonly file: string | undefined;
  readonly ranks: number;
  /** What the first rank sent to others while stepping and adapting. */
  readonly messages: number;
  readonly messageBytes: number;
  /** The kernel memory of all ranks. */
  readonly heapBytes: number;
  readonly seconds: Readonly<Record<Activity, number>>;
}

function summarise(
  engine: Engine,
  outcome: Pick<Summary, 'ending' | 'it' | 'time' | 'steps' | 'cellSteps' | 'halvedSteps' | 'file'>,
): Summary {
  const { tree, ranks, traffic, heap, layout } = engine.mesh;
  const repaired = engine.solution.tally.overAll(ranks);
  return {
    ...outcome,
    blocks: tree.leafCount,
    cells: tree.leafCount * productOf(layout.cells),
    repairedCells: repaired.cells,
    addedMass: repaired.mass,
    addedEnergy: repaired.energy,
    ranks: ranks.size,
    messages: traffic.messages,
    messageBytes: traffic.bytes,
    heapBytes: sum(gatherOneEach(ranks, heap.bytesUsed)),
    seconds: engine.stopwatch.seconds,
  };
}

function convertSnapshot(engine: Engine, writer: ParallelWriter, notify: Notify): Summary {
  const { restart_from_file: source, level_io, level_io_min, level_io_max } = engine.plan.parameters;
  const [lowest, highest] = level_io > 0 ? [level_io, level_io] : [level_io_min, level_io_max];
  return withReader(writer.files, source, (reader) => {
    const snapshot = readSnapshot(reader, source);
    const { it, time, leaves } = snapshot;
    const streams =
      !needsWholeMesh(engine.plan) &&
      !engine.context.blockHooks &&
      leaves.every(({ level }) => level >= lowest && level <= highest);
    if (streams) checkSnapshot(engine.plan, writer.files, source, snapshot, 'convert', notify);
    else {
      beginFrom(engine, writer.files, source, 'convert', notify);
      boundLevels(engine, lowest, highest);
    }
    const { blockHooks } = engine.context;
    blockHooks?.setStep({ it, time, dt: 0 });
    // AMRVAC processes a snapshot before it converts it.
    if (blockHooks) {
      blockHooks.setOutput(numberOf(source, snapshot));
      blockHooks.happen('process');
      engine.edits.process?.(engine.mesh.own.table, engine.state);
      if (engine.edits.process) engine.solution.applyBoundaries(engine.state, true);
    }
    engine.stopwatch.turnTo('output');
    const file = convert(
      engine,
      writer,
      { it, time },
      numberOf(source, snapshot),
      streams ? beginByParts(engine, reader, snapshot, source) : undefined,
    );
    return summarise(engine, { ending: 'converted', it, time, steps: 0, cellSteps: 0, halvedSteps: 0, file });
  });
}

type Disk = Pick<Surroundings, 'files' | 'notify'>;

function begin(engine: Engine, { files, notify }: Disk, resumption: Resumption | undefined): Restart {
  const { parameters, problem, problemFile } = engine.plan;
  const { entry } = resumption ?? {};
  // An entry without a checkpoint state stands for the restart that began the run, which is now made again.
  const continues = resumption !== undefined && (entry === undefined || entry.checkpoint !== undefined);
  const file = resumption?.file ?? parameters.restart_from_file;
  if (file === 'undefined' && !problem.initial)
    throw new InputError(
      `has no function named ${engine.plan.code.foreign.hookNames?.initial ?? 'initial'}, and there is no snapshot to start from.`,
      problemFile,
    );
  const start: Restart =
    file === 'undefined'
      ? { ...beginAfresh(engine), next: [0, 0, 0] }
      : beginFrom(engine, files, file, continues ? 'resume' : 'restart', notify);
  if (continues) return { ...start, next: entry?.checkpoint?.next ?? start.next };
  // A restart from step 0 that is to write step 0 again does so under the same number.
  const repeats = start.origin?.snapshot.it === 0 && start.it === 0 && parameters.itsave[mostSaves] === 0;
  const usual = start.next.with(0, Math.max(0, start.next[0] - Number(repeats)));
  const asked = [parameters.snapshotnext, parameters.slicenext, parameters.collapsenext];
  return { ...start, next: usual.map((number, k) => (asked[k] < 0 ? number : asked[k])) };
}

function checkStart(engine: Engine, time: number): void {
  const { repairs } = engine.stepper;
  if (engine.check.run(engine.state)) return;
  if (repairs && engine.plan.method.repair !== 'redo') {
    repairs.apply(engine.state, engine.state);
    engine.solution.applyBoundaries(engine.state, true);
    if (engine.check.run(engine.state)) return;
  }
  const fault = describeUnphysical(engine, engine.state, `at the start, t = ${short(time)}`);
  throw new RunError(
    `${fault} Check ${hookName(engine.plan, 'initial')}, or the snapshot; what ${engine.plan.code.foreign.hookNames?.initial ?? 'initial'} leaves out is zero.`,
  );
}

/** As far as the first state, which has to be physical. */
export const tryStart = (engine: Engine, around: Disk): void =>
  checkStart(engine, begin(engine, around, undefined).time);

/** The notice comes too late to stop this run's start, so the log that it would wipe is set aside. */
function warnOfEarlierRun({ files, notify }: Surroundings, base: string, firstNumber: number, wipesLog: boolean): void {
  const doomed = snapshotsOf(files, base).flatMap(({ file, number }) => (number >= firstNumber ? [file] : []));
  if (doomed.length === 0) return;
  const keepsLog = wipesLog && Boolean(files.sizeOf(`${base}.log`));
  if (keepsLog) files.rename(`${base}.log`, `${base}.log.old`);
  const which = doomed.length === 1 ? doomed[0] : `${doomed[0]} to ${doomed.at(-1)}`;
  const log = keepsLog ? `; its log is kept as ${base}.log.old` : '';
  notify(
    `This run will overwrite ${which}, left by an earlier run${log}. To continue that one, stop and use -if ${doomed.at(-1)}.`,
  );
}

export async function runJob(engine: Engine, around: Surroundings, resume: boolean): Promise<Summary> {
  const { plan, mesh } = engine;
  const { parameters } = plan;
  const { files, notify } = around;
  const { base_filename: base, restart_from_file: restartFile } = parameters;
  const writer = new ParallelWriter(files, mesh.ranks);
  if (parameters.convert) return convertSnapshot(engine, writer, notify);

  const resumption = resume
    ? findResumption(writer, base, { variables: engine.context.variables, callbacks: engine.callbacks }, notify)
    : undefined;
  if (resume)
    notify(
      resumption
        ? `Resuming from ${resumption.file}.`
        : `There is no snapshot of ${base} to resume from; starting afresh.`,
    );
  const start = begin(engine, around, resumption);
  const { origin } = start;
  const checkpoint = resumption?.entry?.checkpoint;
  const saved = engine.callbacks.map(
    (callback) => origin && savedTables(files, origin.file, origin.snapshot, callback, !checkpoint),
  );
  checkStart(engine, start.time);
  const name = origin?.snapshot.annex?.description.run ?? runIdentity(engine);

  if (!resumption || (resumption.entry && !resumption.entry.checkpoint))
    for (const preparation of engine.preparations)
      preparation.run(writer, (file) =>
        writer.writeTogether([
          snapshotDraft(engine, file, headerOf(engine, start, start.next), { run: name, companions: {}, dt: 0 }),
        ]),
      );
  if (engine.preparations.length > 0) checkStart(engine, start.time);
  for (const [k, callback] of engine.callbacks.entries()) callback.start(writer, start, origin?.file, saved[k]);
  engine.context.blockHooks?.setOutput(start.next[0]);
  if (engine.context.blockHooks?.happen('before the loop')) checkStart(engine, start.time);
  plan.model.hooks.refresh();
  const schedule = new Schedule(parameters, start.it, start.time);
  if (checkpoint) schedule.last = [...checkpoint.last];
  else if (resumption && !resumption.entry) schedule.noteWritten(outputKinds.indexOf('dat'), start.it, start.time);
  if (checkpoint && writer.isFirst) engine.solution.tally.own = checkpoint.repaired;
  engine.stepper.restore(checkpoint?.operators ?? {});
  const restarts = restartFile !== 'undefined';
  const appends = (resumption && !resumption.entry) || (restarts && parameters.typefilelog !== 'regression_test');
  if (writer.isFirst && !resumption) warnOfEarlierRun(around, base, start.next[0], !appends);

  const recorder = new Recorder(engine, writer, schedule, start.next, name);
  const { it: firstIt = 0, time: firstTime = 0, annex } = origin?.snapshot ?? {};
  const history = origin ? [{ file: origin.file, it: firstIt, time: firstTime, checksum: annex?.checksum }] : [];
  recorder.open(
    resumption?.history ?? history,
    checkpoint?.sizes ?? (appends ? undefined : [0, 0]),
    start.time,
    notify,
  );
  writer.writeText(`${base}.resolved.par`, () => resolvedText(plan));
  writeYtUnits(writer, plan);

  const run = new Run(engine, recorder, schedule, around, start);
  const ending = await run.toEnd(checkpoint);
  const { it, time, cellSteps, halvedSteps } = run;
  const findings = engine.callbacks.map((callback) => callback.finish?.({ it, time }));
  const file = recorder.newest?.path ?? resumption?.file;
  return Object.assign(
    summarise(engine, { ending, it, time, steps: it - start.it, cellSteps, halvedSteps, file }),
    ...findings,
  );
}
