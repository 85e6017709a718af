/** Rules about settings, as tables. */

import type { Faults, Notify } from '../../parameters/errors.ts';
import { located } from '../../parameters/errors.ts';
import type { Problem } from '../problem.ts';
import type { Setup } from './setup.ts';

/** Where it `applies`, the text is the error, or else what the keys need before they do anything. */
export type Rule = readonly [applies: unknown, text: string, ...keys: string[]];

export interface Rules {
  readonly refusals: readonly Rule[];
  readonly idleSettings: readonly Rule[];
  readonly idleHooks: readonly Rule[];
}

export function hookRule(
  problem: Problem,
  asked: unknown,
  setting: string,
  hook: keyof Problem,
  key = setting.split(' ')[0],
): Rule {
  return [asked && !problem[hook], `${setting} needs a function named ${hook} in the problem file.`, key];
}

export function enforce({ settings, problem, problemFile }: Setup, rules: Rules, notify: Notify, faults: Faults): void {
  for (const [applies, message, ...keys] of rules.refusals)
    if (applies) faults.addConflict(settings.error(message, ...keys));
  for (const [idle, needs, ...keys] of rules.idleSettings) {
    for (const { key, elements, declaration } of idle ? settings.entries : []) {
      if (keys.includes(key) && elements.some((element) => element !== declaration.fallback))
        notify(located(`${key} has no effect: it needs ${needs}.`, settings.originOf(key)));
    }
  }
  for (const [idle, needs, ...hooks] of rules.idleHooks) {
    for (const hook of hooks.filter((name) => idle && problem[name as keyof Problem]))
      notify(located(`${hook} is not called: it needs ${needs}.`, problemFile));
  }
}
