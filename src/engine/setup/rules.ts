/** Refuses settings that cannot work together, and says which ones another setting leaves idle. */

import type { Faults, Notify } from '../../parameters/errors.ts';
import { located } from '../../parameters/errors.ts';
import type { FluxScheme } from '../../schemes/face-flux.ts';
import { fluxSchemes } from '../../schemes/face-flux.ts';
import type { Setup } from './setup.ts';

/** Where it `applies`, the text is the error, or else what the keys need before they do anything. */
export type Rule = readonly [applies: unknown, text: string, ...keys: string[]];

/** For a key of any module. One that the run's physics lacks is off. */
export const isSwitched = (parameters: object, key: string): boolean => Boolean(Reflect.get(parameters, key));

/** For a message that asks for a hook. */
export function hookText(
  {
    code: {
      foreign: { hookNames },
    },
  }: Pick<Setup, 'code'>,
  hook: string,
): string {
  if (!hookNames) return `a function named ${hook} in the problem file`;
  return hookNames[hook] ? `usr_init to set ${hookNames[hook]}` : 'a hook that is not built for Fortran set-ups';
}

/** For a message about a hook that is there. */
export const hookName = ({ code }: Pick<Setup, 'code'>, hook: string): string =>
  code.foreign.hookNames?.[hook] ?? `the problem file's ${hook}`;

export class Rules {
  private readonly setup: Setup;
  private readonly notify: Notify;
  private readonly faults: Faults;

  constructor(setup: Setup, notify: Notify, faults: Faults) {
    [this.setup, this.notify, this.faults] = [setup, notify, faults];
  }

  /** Those of the levels that the run may have. */
  get fluxSchemes(): FluxScheme[] {
    return this.setup.parameters.flux_scheme.slice(0, this.setup.domain.levels).map((name) => fluxSchemes[name]);
  }

  /** Those of some keys that are true, or not zero. */
  switched(...keys: readonly string[]): string[] {
    return keys.filter((key) => isSwitched(this.setup.parameters, key));
  }

  /** The error points at the first of `keys` that the user has set. */
  refuse(applies: unknown, message: string, ...keys: string[]): void {
    if (applies)
      this.faults.addConflict(this.setup.settings.error(this.own(message), ...keys.map((key) => this.own(key))));
  }

  /** At most one key may be `given`. */
  rivals(given: readonly string[]): void {
    this.refuse(given.length > 1, `${given.slice(0, 2).join(' and ')} do not go together. Choose one.`, ...given);
  }

  /** If any key is `given`, the condition must hold. */
  needs(given: readonly string[], holds: unknown, what: string): void {
    this.refuse(given.length > 0 && !holds, `${given[0]} needs ${what}.`, ...given);
  }

  /** For switches that give the fluid other waves than Roe's solver knows. */
  changesWaves(...switches: readonly string[]): void {
    this.needs(
      this.switched(...switches),
      this.fluxSchemes.every(({ resolves }) => resolves !== 'all'),
      "a flux_scheme other than 'tvd' and 'tvdmu', whose waves are those of one ideal fluid",
    );
  }

  /** A notice for each of `keys` that differs from its default. */
  idle(isIdle: unknown, needs: string, ...keys: string[]): void {
    if (!isIdle || keys.length === 0) return;
    const { settings } = this.setup;
    const idleKeys = new Set(keys.map((key) => this.own(key)));
    for (const { key, elements, declaration } of settings.entries) {
      if (idleKeys.has(key) && elements.some((element) => element !== declaration.fallback))
        this.notify(located(`${key} has no effect: it needs ${this.own(needs)}.`, settings.originOf(key)));
    }
  }

  /** `setting` starts with the key that asks for the hook. */
  needsHook(hook: string, isAsked: unknown, setting: string): void {
    const message = `${setting} needs ${hookText(this.setup, hook)}.`;
    this.refuse(isAsked && !(hook in this.setup.code.hooks), message, setting.split(/[ (]/)[0]);
  }

  idleHook(isIdle: unknown, needs: string, ...hooks: string[]): void {
    for (const hook of hooks.filter((name) => isIdle && name in this.setup.code.hooks))
      this.notify(
        located(
          `${this.setup.code.foreign.hookNames?.[hook] ?? hook} is not called: it needs ${needs}.`,
          this.setup.problemFile,
        ),
      );
  }

  /** A hook that the setting needs, and that nothing else calls. */
  hook(hook: string, isAsked: unknown, setting: string, needs: string = setting): void {
    this.needsHook(hook, isAsked, setting);
    this.idleHook(!isAsked, needs, hook);
  }

  /** With the names that the run's physics has for the keys of `mhd`. */
  private own(text: string): string {
    const { problem, parameters } = this.setup;
    const renamed = (key: string): string => key.replace('mhd', problem.physics);
    return text.replace(/\bmhd_\w+/g, (key) => (renamed(key) in parameters && key in parameters ? renamed(key) : key));
  }
}
