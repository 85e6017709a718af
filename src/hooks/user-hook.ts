/** One function of a problem file, called as it is. */
import { InputError, type Origin } from '../parameters/errors.ts';
import { type AnyFunction, originOf, whereWritten } from './definitions.ts';
import { Mistake } from './mistakes.ts';

export class UserHook {
  readonly name: string;
  readonly fn: AnyFunction;
  /** What `this` is in it. */
  readonly self: unknown;
  private readonly file: string;

  constructor(name: string, fn: AnyFunction, self: unknown, file: string) {
    this.name = name;
    this.fn = fn;
    this.self = self;
    this.file = file;
  }

  /** Where it is written, as far as that is known. */
  get origin(): Origin {
    return whereWritten(this.fn) ?? { file: this.file };
  }

  /** Calls it, and hands its result to `take`. */
  run<T>(args: readonly unknown[], take: (result: unknown) => T): T {
    try {
      const result: unknown = Reflect.apply(this.fn, this.self, args);
      if (result instanceof Promise) refusePromise(result);
      return take(result);
    } catch (error) {
      throw this.explained(error);
    }
  }

  /** A mistake as an error with the hook's name and place. The user's own errors stay as they are. */
  explained(error: unknown, origin?: Origin): unknown {
    if (!(error instanceof Mistake)) return error;
    return new InputError(`${this.name} ${error.message}`, origin ?? originOf(error) ?? this.origin);
  }
}

export function refusePromise(promise: Promise<unknown>): never {
  promise.catch(() => undefined);
  throw new Mistake(
    'returns a promise, which nothing waits for. Remove `async`; `await` works at the top of the file.',
  );
}
