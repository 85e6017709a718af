/** From a hook and its argument to the values that it gives in a kernel. */
import type { Argument } from '../../hooks/argument.ts';
import { isWithheld } from '../../hooks/definitions.ts';
import { LocalObject } from '../../hooks/objects.ts';
import { isScalar, typeOf } from '../../hooks/operators.ts';
import { Slot } from '../../hooks/paths.ts';
import { Outside, operandOf, Picked, type Real, scaleOf, type Term, Truth, unmodelled } from '../../hooks/terms.ts';
import type { Tracer } from '../../hooks/tracer.ts';
import type { UserHook } from '../../hooks/user-hook.ts';
import type { Value } from '../../kernel/graph.ts';
import type { Operand } from '../../kernel/values.ts';
import { range } from '../../maths/vector.ts';
import { type Form, isNothing, placeOf, widthOf } from './results.ts';

export interface CompiledEntry {
  /** Where the hook gives this entry. */
  readonly isGiven: Value | boolean;
  readonly value: Operand;
  /** See `Real`. */
  readonly scale: Operand;
}

export interface Compiled {
  readonly entries: readonly CompiledEntry[];
  /** Where the hook itself has to be called. */
  readonly doubtful: Value | undefined;
  /** The same without the ties, in which either result is right to rounding. */
  readonly untraced: Value | undefined;
}

/** Throws `UntraceableError` for a hook that cannot be compiled. Cells whose result is a mistake are doubtful. */
export function compileHook(
  tracer: Tracer,
  hook: UserHook,
  argument: Argument,
  parameters: object,
  form: Form,
): Compiled {
  const { operators, objects } = tracer;
  const { paths, state } = operators;
  const [given, values] = [false, 0].map((first) => range(widthOf(form)).map(() => new Slot(first)));
  const take = (place: number, value: Term): void => {
    if (!/^(number|boolean)$/.test(typeOf(value))) paths.fail();
    paths.write(given[place], true);
    paths.write(values[place], operators.numeric(value));
  };
  const takeObject = (result: Term): void => {
    if (isNothing(result) && !form.isRequired) return;
    if (isScalar(result)) {
      if (typeOf(result) !== 'boolean' || form.isRequired) paths.fail();
      operators.choose(
        result,
        () => paths.fail(),
        () => undefined,
      );
      return;
    }
    const example =
      result instanceof Picked
        ? (result.list.value as unknown[])[0]
        : result instanceof Outside
          ? result.value
          : undefined;
    const isPlain = result instanceof LocalObject ? result.length === undefined : example?.constructor === Object;
    if (!isPlain) unmodelled('such a result');
    objects.eachEntry(result, (key, entry) =>
      paths.each(entry, (value) => {
        const place = placeOf(form, key, value);
        if (place >= 0 && (value !== undefined || !isWithheld(key))) take(place, value);
      }),
    );
  };

  const arrivals = paths.through(() => {
    const result = tracer.call(hook.fn, state.fixed(hook.self), [argument, state.fixed(parameters)]);
    paths.each(result, form.names ? takeObject : (value) => take(0, value));
  });
  if (arrivals.length === 0) unmodelled('an error that is thrown in every cell');
  paths.join(arrivals);
  const entries = values.map((slot, k) => {
    const [isGiven, value] = [paths.read(given[k]), paths.read(slot) as Real | number];
    return {
      isGiven: isGiven instanceof Truth ? isGiven.mask : isGiven === true,
      value: operandOf(value),
      scale: scaleOf(value),
    };
  });
  return { entries, doubtful: paths.doubtful, untraced: paths.untraced };
}
