/** `alfven remnant`. */
import { availableParallelism } from 'node:os';
import { dirname, resolve } from 'node:path';
import { encode } from '../formats/files.ts';
import { parseLog } from '../formats/log.ts';
import { disk, readUserText } from '../host/disk.ts';
import { encodePng, render } from '../host/png.ts';
import { parseAll, readParameterFiles } from '../host/request.ts';
import { onWorkers } from '../host/workers.ts';
import { range } from '../maths/vector.ts';
import { InputError } from '../parameters/errors.ts';
import { Settings } from '../parameters/settings.ts';
import { curveFromTable } from '../physics/cooling/curves.ts';
import { numberLabel } from '../plot/figure.ts';
import type { Curve } from '../plot/lines.ts';
import { alone } from '../ranks/ranks.ts';
import { historyOf } from '../remnant/model.ts';
import { type RemnantValues, remnantSchema } from '../remnant/parameters.ts';
import { csvOf, historyFigure, samplesOf, sweepFigure } from '../remnant/report.ts';
import { type Batch, runBatch, type SweepResult, sweepOf } from '../remnant/sweep.ts';
import { Desk } from '../simulation/output/desk.ts';
import { layer } from '../simulation/setup/setup.ts';
import { notice, say } from './terminal.ts';

export interface RemnantFlags {
  readonly input: readonly string[];
  readonly threads?: number;
  readonly quiet?: boolean;
  readonly json?: boolean;
}

/** A thread pays for itself from about this many models; a search for the critical density takes about as many. */
const modelsPerThread = 50;
const mostCurves = 10;

async function resultsOf(batch: Batch, asked: number | undefined): Promise<SweepResult[]> {
  const { models, findsCritical } = batch;
  const busy = Math.floor(models.length / (findsCritical ? 1 : modelsPerThread));
  const threads = Math.min(asked ?? Math.min(availableParallelism(), busy), models.length, 256);
  if (threads <= 1) return runBatch(batch);
  // Neighbouring models cost alike, so the threads take them in turn.
  const batches = range(threads).map((thread) => ({
    ...batch,
    models: models.filter((_, k) => k % threads === thread),
  }));
  const results = await onWorkers<SweepResult[]>(new URL('../host/remnant-worker.js', import.meta.url), batches);
  return models.map((_, k) => results[k % threads][Math.floor(k / threads)]);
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

export async function remnant({ input, threads, quiet, json }: RemnantFlags): Promise<void> {
  const [settings, files] = [new Settings(remnantSchema), parseAll(readParameterFiles(input))];
  layer(settings, files, notice, 'the thin-shell model');
  if (!files.some(({ groups }) => groups.some(({ name }) => name === 'remnant_list')))
    throw new InputError('has no &remnant_list. To start from an example: alfven init remnant-paper', {
      file: input[0],
    });
  const values = settings.values<RemnantValues>();
  const { varied, models } = sweepOf(settings, notice);
  const tableFile = resolve(dirname(settings.originOf('cooling_table')?.file ?? '.'), values.cooling_table);
  const table = values.cooling_table === '' ? undefined : curveFromTable(readUserText(tableFile), tableFile);
  if (values.compare_with !== '' && models.length > 1)
    throw settings.error('compare_with needs a single model.', 'compare_with');
  const others = values.compare_with === '' ? [] : [comparedRadius(values.compare_with)];
  const results = await resultsOf({ models, table, findsCritical: values.critical_density }, threads);
  const collapsed = results.filter((result) => result.collapsedEarly).length;
  if (collapsed > 0) {
    const where = models.length > 1 ? ` in ${collapsed} of the models` : '';
    notice(
      `The shells merge before shell formation${where}. This early collapse is an artefact of the start: use a larger beta.`,
    );
  }

  const written: string[] = [];
  const write = (ending: string, bytes: Uint8Array): void => {
    new Desk(disk, alone).write(values.base_filename + ending, [{ offset: 0, bytes }]);
    written.push(values.base_filename + ending);
  };
  const draw = (svg: string): void =>
    write(
      '.png',
      encodePng(1, () => render(svg)),
    );
  const chosen = models.map((model) => Object.fromEntries(varied.map((key) => [key, model[key]])));
  if (models.length === 1) {
    const history = historyOf(models[0], table);
    const samples = samplesOf(history);
    write('.csv', encode(csvOf(samples)));
    draw(historyFigure(history, samples, others));
  } else {
    write('.csv', encode(csvOf(results.map(({ final, ...events }, k) => ({ ...chosen[k], ...events, ...final })))));
    const nameOf = (k: number): string =>
      Object.values(chosen[k])
        .map((value) => numberLabel(value))
        .join(', ');
    if (models.length <= mostCurves)
      draw(
        sweepFigure(
          models.map((model, k) => [nameOf(k), historyOf(model, table)]),
          varied.join(', '),
        ),
      );
  }
  if (!quiet)
    say(
      [
        ...(models.length === 1 ? eventLines(results[0]) : [`${models.length} models.`]),
        `Wrote ${written.join(' and ')}.`,
      ].join('\n'),
    );
  if (json)
    console.log(
      JSON.stringify(
        models.length === 1 ? results[0] : { models: results.map((result, k) => ({ ...chosen[k], ...result })) },
      ),
    );
}
