/** The functions that a problem file exports, and the parameters as they get them. */

import type { AnyFunction } from '../../hooks/definitions.ts';
import { strictPrototype } from '../../hooks/mistakes.ts';
import { UserHook } from '../../hooks/user-hook.ts';
import { InputError } from '../../parameters/errors.ts';
import { unitsOf } from '../../physics/units/units.ts';
import { fullSchema } from '../parameters/schema.ts';
import type { Problem } from '../problem.ts';
import { SavedState } from './saved-state.ts';

export type HookName = {
  [Key in keyof Problem]-?: Extract<Problem[Key], AnyFunction> extends never ? never : Key;
}[keyof Problem];

/** A file that serves several kinds of physics may ask for another's keys, and gets `undefined`. */
const isOfOtherRuns = (name: string): boolean =>
  Object.values(fullSchema).some((group) => Object.hasOwn(group, name)) || name in unitsOf({} as never);

const parametersPrototype = strictPrototype('the parameters', isOfOtherRuns);

/** Reading a name that they lack is an error. */
export const strictParameters = (values: object): object =>
  Object.freeze(Object.setPrototypeOf({ ...values }, parametersPrototype));

export type UserHooks = { readonly [Name in HookName]?: UserHook };

/** `exported` is what `this` is in the hooks. */
export function userHooksOf(problem: Problem, exported: object, file: string): UserHooks {
  const functions = Object.entries(problem).filter(([, value]) => typeof value === 'function');
  return Object.fromEntries(functions.map(([name, fn]) => [name, new UserHook(name, fn, exported, file)]));
}

export class UserCode {
  readonly hooks: UserHooks;
  readonly parameters: object;
  readonly state: SavedState | undefined;
  readonly storedVariables: readonly UserHook[];
  readonly outputVariables: readonly UserHook[];

  constructor(problem: Problem, hooks: UserHooks, parameters: object, file: string) {
    const variables = (all: Problem['storedVariables'] = {}): UserHook[] =>
      Object.entries(all).map(([name, fn]) => new UserHook(name, fn, all, file));
    this.hooks = hooks;
    this.parameters = strictParameters(parameters);
    const state = hooks.state?.run([this.parameters], (result) => result) ?? problem.state;
    if (state !== undefined && typeof state !== 'object')
      throw new InputError('state must be an object, or give one.', { file });
    this.state = state ? new SavedState(state, { file }) : undefined;
    this.storedVariables = variables(problem.storedVariables);
    this.outputVariables = variables(problem.outputVariables);
  }

  isOutput(hook: UserHook): boolean {
    return this.storedVariables.includes(hook) || this.outputVariables.includes(hook);
  }
}
