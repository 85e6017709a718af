/** Lists of values, and the grid of cases that they stand for. */

import { productOf, range } from '../maths/vector.ts';
import type { Notify } from './errors.ts';
import { located } from './errors.ts';
import type { Declaration, GroupSchema } from './schema.ts';
import { array } from './schema.ts';
import type { Settings } from './settings.ts';

/** The longest list, and the most cases in a sweep. */
export const longestList = 1000;
export const mostModels = 100_000;

export function asLists<G extends GroupSchema>(declarations: G): Record<keyof G, Declaration<readonly number[]>> {
  const lists = Object.entries(declarations).map(([key, declaration]) => [key, array(declaration, longestList)]);
  return Object.fromEntries(lists);
}

export interface Combinations<Key extends string> {
  /** The keys that have more than one value. The last runs fastest. */
  readonly varied: readonly Key[];
  readonly cases: readonly Record<Key, number>[];
}

export function combinationsOf<Key extends string>(
  settings: Settings,
  keys: readonly Key[],
  expand: (list: readonly number[]) => readonly number[] = (list) => list,
): Combinations<Key> {
  const values = settings.values<Record<Key, readonly number[]>>();
  // A list is that of the last file to give one.
  const lists = keys.map((key) => {
    const { file } = settings.originOf(key, 0) ?? settings.originOf(key) ?? {};
    const given = settings.originsOf(key).flatMap((origin, k) => (origin?.file === file ? [values[key][k]] : []));
    return expand(file === undefined ? values[key].slice(0, 1) : given);
  });
  const lengths = lists.map((list) => list.length);
  if (productOf(lengths) > mostModels)
    throw settings.error(`the lists make ${productOf(lengths)} models; the limit is ${mostModels}.`, ...keys);
  const cases = range(productOf(lengths)).map((number) =>
    Object.fromEntries(
      keys.map((key, k) => [key, lists[k][Math.floor(number / productOf(lengths.slice(k + 1))) % lengths[k]]]),
    ),
  );
  return { varied: keys.filter((_, k) => lengths[k] > 1), cases: cases as Record<Key, number>[] };
}

/** Keys that change nothing while a condition holds, and what they would need. */
export type IdleKeys = readonly [applies: boolean, needs: string, ...keys: string[]];

export function noticeIdle(settings: Settings, idle: readonly IdleKeys[], notify: Notify): void {
  for (const [applies, needs, ...keys] of idle)
    for (const key of keys.filter((given) => applies && settings.originOf(given)))
      notify(located(`${key} has no effect: it needs ${needs}.`, settings.originOf(key)));
}
