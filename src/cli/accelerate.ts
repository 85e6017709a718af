/** `alfven accelerate`. */

import type { CosmicValues } from '../cosmic/parameters.ts';
import { accelerateSchema, refuseKeys, simulatedKeys, stepWarning } from '../cosmic/parameters.ts';
import type { PrescribedShare } from '../cosmic/prescribed.ts';
import { prescribedBins, prescribedFit, prescribedSteps } from '../cosmic/prescribed.ts';
import { estimateLabel, spectraFigure, spectraOf, spectrumRows } from '../cosmic/report.ts';
import type { Estimate, Zone } from '../cosmic/tally.ts';
import { groupCount, jackknife, slopeOf, Tally } from '../cosmic/tally.ts';
import { csvOf } from '../formats/markup.ts';
import { coresWithRoom } from '../host/limits.ts';
import { onWorkers } from '../host/workers.ts';
import { plus, range, sum } from '../maths/vector.ts';
import type { Settings } from '../parameters/settings.ts';
import { noticeIdle } from '../parameters/sweeps.ts';
import { tanhSlope } from '../physics/cosmic/estimates.ts';
import { numberLabel } from '../plot/figure.ts';
import type { JobFlags } from './job.ts';
import { Results, readJob } from './job.ts';
import { notice } from './terminal.ts';

/** More steps than this for each particle mean a slip in a setting. */
const mostSteps = 1e8;

function checkPrescribed(settings: Settings, values: CosmicValues): void {
  refuseKeys(settings, simulatedKeys, 'run');
  if (values.steady && values.diffusion === 'bohm')
    throw settings.error('Bohm diffusion has no steady state: set steady = F, and a duration.', 'diffusion');
  const { kappa, dt, end } = prescribedSteps(values);
  const steps = (values.steady ? end * values.compression : values.duration) / dt;
  if (steps > mostSteps)
    throw settings.error(
      `each particle would take ${steps.toPrecision(2)} steps; the limit is ${mostSteps}. Raise dt.`,
      'dt',
      'duration',
      'kappa',
    );
  noticeIdle(settings, [[values.steady, 'steady = F', 'duration']], notice);
  const warning = stepWarning(dt / values.shock_width, Math.sqrt(2 * kappa * dt) / values.shock_width);
  if (warning) notice(warning);
  if (values.kappa_drop !== 1 && values.scheme === 'euler')
    notice(
      "Where κ varies across the shock, Euler's scheme steepens the spectrum. Use scheme = 'predictor_corrector'.",
    );
}

export function checkAccelerate(flags: JobFlags): Settings {
  const settings = readJob(flags, accelerateSchema, 'cosmic_ray_list', 'tanh-shock');
  checkPrescribed(settings, settings.values());
  return settings;
}

export async function accelerate(flags: JobFlags): Promise<void> {
  const values = checkAccelerate(flags).values<CosmicValues & { base_filename: string }>();
  const shares = Math.max(1, Math.min(flags.threads ?? coresWithRoom(), Math.ceil(values.particles / 4096), 256));
  const orders = range(shares).map((share) => ({ values, backend: flags.backend, share, shares }));
  const said = new Set<string>();
  const results = await onWorkers<PrescribedShare, string>(
    new URL('../host/accelerate-worker.js', import.meta.url),
    orders,
    (text) => said.add(text),
  );
  for (const text of said) notice(text);

  const tally = new Tally(prescribedBins);
  for (const { weights } of results) for (const [k, weight] of weights.entries()) tally.weights[k] += weight;
  const fitted = (zone?: Zone): Estimate =>
    jackknife(tally.parts(zone), (spectrum) => slopeOf(prescribedBins, spectrum, prescribedFit));
  const tails = range(groupCount).map((group) => results.map((result) => result.tails[group]).reduce(plus));
  const [slope, atShock] = [
    values.steady ? jackknife(tails, ([count, gains]) => 1 + count / gains) : fitted(),
    fitted('shock'),
  ];
  if (!Number.isFinite(slope.value))
    notice('Too few particles gained an e-fold in momentum to fit a slope. Use more, or more time.');
  const isExact = values.kappa_drop === 1 && values.loss_rate === 0 && values.diffusion !== 'bohm';
  const exactSlope = isExact ? tanhSlope(values.compression, values.shock_width, prescribedSteps(values).kappa) : null;

  const output = new Results(values.base_filename);
  const spectra = spectraOf(tally, !values.steady);
  output.write('.csv', csvOf(spectrumRows(prescribedBins, spectra, 'momentum', 1)));
  output.draw('', spectraFigure(prescribedBins, spectra, 'p / p0', 1, `q = ${estimateLabel(slope)}`));
  const lines = [
    `The slope is ${estimateLabel(slope)}, and ${estimateLabel(atShock)} at the shock.`,
    ...(exactSlope ? [`With short steps and endless time it would be ${numberLabel(exactSlope)}.`] : []),
  ];
  output.conclude(flags, lines, {
    slope: slope.value,
    slopeError: slope.error,
    slopeAtShock: atShock.value,
    slopeAtShockError: atShock.error,
    exactSlope,
    particleSteps: sum(results.map(({ particleSteps }) => particleSteps)),
  });
}
