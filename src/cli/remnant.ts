/** `alfven remnant`. */

import { parseLog } from '../formats/log.ts';
import { csvOf } from '../formats/markup.ts';
import { readUserText } from '../host/disk.ts';
import { coresWithRoom } from '../host/limits.ts';
import { shareOut } from '../host/workers.ts';
import { InputError } from '../parameters/errors.ts';
import { curveFromTable } from '../physics/cooling/curves.ts';
import { numberLabel } from '../plot/figure.ts';
import type { Curve } from '../plot/lines.ts';
import { historyOf } from '../remnant/model.ts';
import { type RemnantValues, remnantSchema } from '../remnant/parameters.ts';
import { historyFigure, samplesOf, sweepFigure } from '../remnant/report.ts';
import { type Batch, runBatch, type SweepResult, sweepOf } from '../remnant/sweep.ts';
import type { JobFlags } from './job.ts';
import { Results, readJob, readNamed } from './job.ts';
import { notice } from './terminal.ts';

/** A thread pays for itself from about this many models; a search for the critical density takes about as many. */
const modelsPerThread = 50;
const mostCurves = 10;

async function resultsOf(batch: Batch, asked: number | undefined): Promise<SweepResult[]> {
  const { models, findsCritical } = batch;
  const busy = Math.floor(models.length / (findsCritical ? 1 : modelsPerThread));
  const threads = Math.min(asked ?? Math.min(coresWithRoom(), busy), models.length, 256);
  if (threads <= 1) return runBatch(batch);
  return shareOut(new URL('../host/remnant-worker.js', import.meta.url), threads, models, (share) => ({
    ...batch,
    models: share,
  }));
}

function comparedRadius(file: string): Curve {
  const { names, rows } = parseLog(readUserText(file));
  const [time, radius] = ['global_time', 'radius'].map((name) => names.indexOf(name));
  if (time < 0 || radius < 0) throw new InputError('needs the columns global_time and radius.', { file });
  return { name: 'grid code', x: rows.map((row) => row[time]), y: rows.map((row) => row[radius]) };
}

function eventLines({
  startYr,
  shellFormationYr,
  centreYr,
  retreatYr,
  mergingYr,
  final,
  criticalDensity,
}: SweepResult): string[] {
  const events: [number | null, string][] = [
    [startYr, 'start'],
    [shellFormationYr, 'the swept-up gas forms a cold shell'],
    [centreYr, 'the reverse shock reaches the centre'],
    [retreatYr, 'the reverse shock turns outwards again'],
    [mergingYr, 'the two shells merge'],
    [final.timeYr, `end, at ${numberLabel(final.leadingRadiusPc)} pc and ${numberLabel(final.leadingSpeedKmS)} km/s`],
  ];
  const lines = events
    .flatMap(([time, what]) => (time === null ? [] : [{ time, what }]))
    .sort((a, b) => a.time - b.time)
    .map(({ time, what }) => `${numberLabel(time).padStart(10)} yr  ${what}`);
  if (criticalDensity === undefined) return lines;
  return [
    ...lines,
    `The critical density is ${criticalDensity === null ? 'not below 1e10' : numberLabel(criticalDensity, 2)} cm⁻³.`,
  ];
}

export async function remnant(flags: JobFlags): Promise<void> {
  const settings = readJob(flags, remnantSchema, 'remnant_list', 'remnant-paper');
  const values = settings.values<RemnantValues>();
  const { varied, models } = sweepOf(settings, notice);
  const named = values.cooling_table === '' ? undefined : readNamed(settings, 'cooling_table');
  const table = named && curveFromTable(named.text, named.file);
  if (values.compare_with !== '' && models.length > 1)
    throw settings.error('compare_with needs a single model.', 'compare_with');
  const others = values.compare_with === '' ? [] : [comparedRadius(values.compare_with)];
  const results = await resultsOf({ models, table, findsCritical: values.critical_density }, flags.threads);
  const collapsed = results.filter((result) => result.collapsedEarly).length;
  if (collapsed > 0) {
    const where = models.length > 1 ? ` in ${collapsed} of the models` : '';
    notice(
      `The shells merge before shell formation${where}. This early collapse is an artefact of the start: use a larger beta.`,
    );
  }

  const output = new Results(values.base_filename);
  const chosen = models.map((model) => Object.fromEntries(varied.map((key) => [key, model[key]])));
  if (models.length === 1) {
    const history = historyOf(models[0], table);
    const samples = samplesOf(history);
    output.write('.csv', csvOf(samples));
    output.draw('', historyFigure(history, samples, others));
  } else {
    output.write('.csv', csvOf(results.map(({ final, ...events }, k) => ({ ...chosen[k], ...events, ...final }))));
    const nameOf = (k: number): string =>
      Object.values(chosen[k])
        .map((value) => numberLabel(value))
        .join(', ');
    if (models.length <= mostCurves)
      output.draw(
        '',
        sweepFigure(
          models.map((model, k) => [nameOf(k), historyOf(model, table)]),
          varied.join(', '),
        ),
      );
  }
  if (models.length === 1) output.conclude(flags, eventLines(results[0]), results[0]);
  else
    output.conclude(flags, [`${models.length} models.`], {
      models: results.map((result, k) => ({ ...chosen[k], ...result })),
    });
}
