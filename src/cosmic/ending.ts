import type { Census } from './census.ts';
import type { CosmicValues } from './parameters.ts';
import type { Ray } from './rays.ts';
import type { Epoch } from './shock-history.ts';
import type { Species } from './species.ts';

/** A run's cosmic rays as they end. */
export interface Ending {
  readonly values: CosmicValues;
  readonly species: readonly Species[];
  /** Of the species that were followed. */
  readonly censuses: readonly Census[];
  readonly history: readonly Record<string, number>[];
  readonly epochs: readonly Epoch[];
  readonly begin: number;
  readonly ejectaMasses: readonly number[];
  readonly rays: readonly Ray[];
  /** Takes the place of the titles. */
  readonly invalid: string | undefined;
}
