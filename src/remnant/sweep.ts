/** From `&remnant_list` to the models that it stands for. */

import { InputError, type Notify, RunError } from '../parameters/errors.ts';
import type { Settings } from '../parameters/settings.ts';
import type { IdleKeys } from '../parameters/sweeps.ts';
import { combinationsOf, noticeIdle } from '../parameters/sweeps.ts';
import type { CoolingCurve } from '../physics/cooling/curves.ts';
import { criticalDensity, historyOf, type RemnantSummary, summaryOf } from './model.ts';
import { fixed, type ModelValues, type RemnantValues, sweepable } from './parameters.ts';

type SweptKey = keyof typeof sweepable;

export interface Sweep {
  /** The keys that have more than one value. The last runs fastest. */
  readonly varied: readonly SweptKey[];
  readonly models: readonly ModelValues[];
}

function checkIdle(settings: Settings, values: RemnantValues, notify: Notify): void {
  const [isShell, isWind, hasTable] = [
    values.ejecta_profile === 'shell',
    values.medium === 'wind',
    values.cooling_table !== '',
  ];
  if (hasTable && settings.originOf('coolcurve'))
    throw settings.error('give coolcurve or cooling_table, not both.', 'cooling_table');
  if (isWind && values.critical_density)
    throw settings.error("critical_density needs medium = 'uniform'.", 'critical_density');
  const idle: IdleKeys[] = [
    [isShell, "ejecta_profile = 'power_law'", 'energy', 'ejecta_index', 'beta'],
    [!isShell, "ejecta_profile = 'shell'", 'ejecta_speed', 'ejecta_inner_radius', 'ejecta_outer_radius'],
    [isWind, "medium = 'uniform'", 'ambient_density'],
    [!isWind, "medium = 'wind'", 'wind_mass_loss', 'wind_speed'],
    [values.coolcurve === 'none', 'cooling', 'ejecta_metallicity', 'ambient_metallicity'],
    [values.time_max < Infinity && !values.critical_density, 'a run without time_max', 'sound_speed'],
  ];
  noticeIdle(settings, idle, notify);
}

export function sweepOf(settings: Settings, notify: Notify): Sweep {
  const values = settings.values<RemnantValues>();
  checkIdle(settings, values, notify);
  const { varied, cases } = combinationsOf(settings, Object.keys(sweepable) as SweptKey[]);
  const common = Object.fromEntries(Object.keys(fixed).map((key) => [key, values[key as keyof typeof fixed]]));
  return { varied, models: cases.map((chosen) => ({ ...common, ...chosen }) as ModelValues) };
}

/** Some of a sweep's models, in a form that can be posted to another thread. */
export interface Batch {
  readonly models: readonly ModelValues[];
  readonly table: CoolingCurve | undefined;
  readonly findsCritical: boolean;
  readonly isSweep: boolean;
}

export type SweepResult = RemnantSummary & { readonly criticalDensity?: number | null };

/** A model that cannot be followed, and why. */
export interface Refusal {
  readonly refused: string;
}

function resultOf(values: ModelValues, { table, findsCritical }: Batch): SweepResult {
  return {
    ...summaryOf(historyOf(values, table)),
    ...(findsCritical && { criticalDensity: criticalDensity(values, table) ?? null }),
  };
}

/** One impossible model of several does not stop the others. */
export const runBatch = (batch: Batch): (SweepResult | Refusal)[] =>
  batch.models.map((values) => {
    try {
      return resultOf(values, batch);
    } catch (error) {
      if (batch.isSweep && (error instanceof InputError || error instanceof RunError))
        return { refused: error.message };
      throw error;
    }
  });
