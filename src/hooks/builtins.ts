/** The built-in functions that the tracer models itself. A call of any other that `prelude.ts` lacks ends the trace. */

import { Value } from '../kernel/graph.ts';
import type { Fidelity } from '../kernel/modelled.ts';
import { range } from '../maths/vector.ts';
import type { Argument } from './argument.ts';
import type { AnyFunction } from './definitions.ts';
import { Iteration, LocalObject, type Objects, type Surroundings } from './objects.ts';
import { isScalar, type Operators } from './operators.ts';
import { isPrimitive, isUniform, Outside, operandOf, Picked, Real, type Term, unmodelled } from './terms.ts';

export interface Machine extends Pick<Surroundings, 'call'> {
  readonly operators: Operators;
  readonly objects: Objects;
}

type Model = (machine: Machine, self: Term, args: readonly Term[]) => Term;

const functionsOf = (owner: object): [string, AnyFunction][] =>
  Object.getOwnPropertyNames(owner)
    .map((name): [string, AnyFunction] => [name, Reflect.get(owner, name)])
    .filter(([name, value]) => typeof value === 'function' && name !== 'constructor');

const ofMath = ([name, plain]: [string, AnyFunction]): [AnyFunction, Model] => [
  plain,
  ({ operators }, _, args) => {
    const used = /^(min|max|hypot)$/.test(name) ? args : range(plain.length).map((k) => args[k]);
    return operators.pure(plain, used, (chosen) =>
      operators.arithmetic.math(
        name,
        chosen.map((arg) => operators.numeric(arg)),
      ),
    );
  },
];

/** A test of one number, which is false for everything else unless it `converts`. */
const ofTest = (
  plain: AnyFunction,
  converts: boolean,
  test: (operators: Operators, x: Real) => Term,
): [AnyFunction, Model] => [
  plain,
  ({ operators }, _, [arg]) =>
    operators.pure(plain, [arg], ([x]) =>
      converts || x instanceof Real ? test(operators, operators.numeric(x) as Real) : false,
    ),
];

const isFiniteNumber = (operators: Operators, x: Real): Term =>
  operators.binary('<', operators.arithmetic.math('abs', [x]), Infinity);
const isNotNumber = (operators: Operators, x: Real): Term =>
  operators.binary('!==', new Real(x.value), new Real(x.value));
const isWhole = (operators: Operators, x: Real): Term =>
  operators.binary('===', operators.binary('-', new Real(x.value), operators.arithmetic.floor(x)), 0);

/** Works on text and numbers that are the same in all cells. */
const ofText = ([name, plain]: [string, AnyFunction]): [AnyFunction, Model] => [
  plain,
  ({ operators, objects }, self, args) => {
    const applied = (receiver: unknown, ...values: unknown[]): unknown => Reflect.apply(plain, receiver, values);
    const receiver = typeof self === 'function' ? undefined : self;
    const known = [receiver, ...args].map((arg) => (isUniform(arg) ? operators.known(arg, 'text') : arg));
    const result = operators.pure(applied, known, (chosen) =>
      chosen.every((arg) => isPrimitive(arg) || arg instanceof RegExp)
        ? Reflect.apply(applied, undefined, chosen)
        : unmodelled(`\`${name}\` of ${chosen.every(isScalar) ? 'a value of the cell' : 'an object'}`),
    );
    return operators.paths.each(result, (one) =>
      name === 'split' ? objects.newArray(one as string[]) : isScalar(one) ? one : unmodelled(`\`${name}\``),
    );
  },
];

function ofIteration(owner: object, name: 'keys' | 'values' | 'entries'): [AnyFunction, Model] {
  function* items(objects: Objects, list: Term): Generator<Term> {
    for (let k = 0; k < objects.lengthOf(list); k++)
      yield name === 'keys'
        ? k
        : name === 'values'
          ? objects.get(list, k)
          : objects.newArray([k, objects.get(list, k)]);
  }
  return [Reflect.get(owner, name), ({ objects }, self) => new Iteration(items(objects, self))];
}

const isArray: Model = ({ operators }, _, [arg]) =>
  operators.paths.each(arg, (one) => {
    if (one instanceof Picked) unmodelled('`Array.isArray` in a look-up');
    return one instanceof LocalObject ? one.length !== undefined : one instanceof Outside && Array.isArray(one.value);
  });

const newArray: Model = ({ operators, objects }, _, args) => {
  if (args.length !== 1) return objects.newArray(args);
  const length = operators.known(args[0], 'the length of an array');
  if (typeof length !== 'number') return objects.newArray(args);
  const array = objects.newArray([]);
  if (!(Number.isInteger(length) && length >= 0) || !array.length) return operators.paths.fail();
  operators.paths.write(array.length, length);
  return array;
};

const arrayFrom: Model = ({ objects, call }, _, [source, change, self]) => {
  const isArrayLike = source instanceof LocalObject && source.length === undefined;
  const length = isArrayLike ? Math.max(objects.lengthOf(source), 0) : 0;
  if (length > 1e5) unmodelled('so long an array');
  const made: Term[] = [];
  for (const item of isArrayLike ? range(length).map((k) => objects.get(source, k)) : objects.itemsOf(source))
    made.push(change === undefined ? item : call(change, self, [item, made.length]));
  return objects.newArray(made);
};

const entries: Model = ({ operators, objects }, _, [object]) =>
  operators.paths.each(object, (one) => {
    if (one === undefined || one === null) operators.paths.fail();
    if (one instanceof LocalObject && !one.isOrdered)
      unmodelled('the keys of an object that differs from cell to cell');
    const pairs: Term[] = [];
    objects.eachEntry(one, (key, value) => pairs.push(objects.newArray([key, value])));
    return objects.newArray(pairs);
  });

const assign: Model = ({ operators, objects }, _, [target, ...sources]) =>
  operators.paths.each(target, (one) => {
    if (!(one instanceof LocalObject)) return objects.set(one, 'an entry', undefined);
    for (const source of sources) objects.assign(one, source);
    return one;
  });

export const builtins: ReadonlyMap<unknown, Model> = new Map<unknown, Model>([
  ...functionsOf(Math)
    .filter(([name]) => !/^(random|sumPrecise)$/.test(name))
    .map(ofMath),
  ...[
    ...functionsOf(String.prototype).filter(([name]) => !/ocale/.test(name)),
    ...functionsOf(Number.prototype).filter(([name]) => !/ocale/.test(name)),
    ...Object.entries({ String, parseFloat, parseInt, test: RegExp.prototype.test }),
  ].map(ofText),
  ofTest(Number.isFinite, false, isFiniteNumber),
  ofTest(Number.isNaN, false, isNotNumber),
  ofTest(Number.isInteger, false, isWhole),
  ofTest(Reflect.get(globalThis, 'isFinite'), true, isFiniteNumber),
  ofTest(Reflect.get(globalThis, 'isNaN'), true, isNotNumber),
  ...[Array.prototype, Float64Array.prototype].flatMap((owner) =>
    (['keys', 'values', 'entries'] as const).map((name) => ofIteration(owner, name)),
  ),
  [Number, ({ operators }, _, args) => operators.pure(Number, args.slice(0, 1), ([x]) => operators.numeric(x))],
  [Boolean, ({ operators }, _, [arg]) => operators.truthy(arg)],
  [Array, newArray],
  [Array.isArray, isArray],
  [Array.from, arrayFrom],
  [Array.of, ({ objects }, _, args) => objects.newArray(args)],
  [Object.entries, entries],
  [Object.assign, assign],
  [Function.prototype.call, ({ call }, callee, [self, ...args]) => call(callee, self, args)],
  [
    Function.prototype.apply,
    ({ call, objects }, callee, [self, args]) =>
      call(callee, self, args === undefined ? [] : [...objects.itemsOf(args)]),
  ],
]);

/** Calls one of our own functions that can be traced. It takes numbers and constant objects, and gives numbers. */
export function callModelled(
  { operators, objects }: Machine,
  fn: AnyFunction,
  fidelity: Fidelity,
  args: readonly Term[],
): Term {
  return operators.pure(fn, args, (chosen) => {
    const isObject = (arg: Term): arg is Outside => arg instanceof Outside && !isUniform(arg);
    const numbers = chosen.filter((arg) => !isObject(arg)).map((arg) => operators.numeric(arg));
    const operands = chosen.map((arg) =>
      isObject(arg) ? operators.state.pinned(arg) : operandOf(operators.numeric(arg)),
    );
    const termOf = (value: unknown): Term => {
      if (isPrimitive(value)) return value;
      const { arithmetic } = operators;
      if (value instanceof Value)
        return arithmetic.following(arithmetic.sealed(value), numbers, fidelity === 'rounded');
      const made = objects.newObject();
      for (const [key, part] of Object.entries(value as object)) objects.define(made, key, termOf(part));
      return made;
    };
    return termOf(Reflect.apply(fn, undefined, operands));
  });
}

/** Calls a method of the hook's argument, such as `neighbour`. */
export function callMethod({ operators, objects }: Machine, { owner, step }: Argument, args: readonly Term[]): Term {
  const from = (known: readonly unknown[]): Term =>
    known.length < args.length
      ? operators.paths.each(args[known.length], (arg) =>
          from([...known, operators.known(arg, `an argument of \`${step}\``)]),
        )
      : objects.ofArgument((owner as Argument).resultOf(step, known));
  return from([]);
}
