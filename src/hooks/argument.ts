/** What has been read of a hook's argument, as a tree. A kernel records just that when it calls the hook itself. */
import type { Value } from '../kernel/graph.ts';

export class Argument {
  /** An object, a method or a number, which may be a kernel's. */
  readonly target: unknown;
  readonly owner: Argument | undefined;
  readonly step: string;
  /** By key, or for the result of a method by `callStep`. */
  readonly parts = new Map<string, Argument>();
  /** For a kernel's number: the form in which the hook has used it. */
  value: Value | undefined;

  constructor(target: unknown, owner?: Argument, step = '') {
    this.target = target;
    this.owner = owner;
    this.step = step;
  }

  part(step: string, read: () => unknown = () => Reflect.get(this.target as object, step)): Argument {
    if (!this.parts.has(step)) this.parts.set(step, new Argument(read(), this, step));
    return this.parts.get(step) as Argument;
  }

  resultOf(method: string, args: readonly unknown[]): Argument {
    return this.part(callStep(method, args), () =>
      Reflect.apply(Reflect.get(this.target as object, method), undefined, args),
    );
  }

  /** Itself and all below it. */
  get all(): Argument[] {
    return [this, ...[...this.parts.values()].flatMap((part) => part.all)];
  }
}

export const callStep = (method: string, args: readonly unknown[]): string =>
  `${method}(${args.map((arg) => (typeof arg === 'number' ? arg : JSON.stringify(arg))).join()})`.replace(
    /(,0?)+\)$/,
    ')',
  );
