/**
 * What rewritten code calls in place of JavaScript's operators.
 * On plain values each does what the operator does; on a symbolic value it extends the graph.
 */
import { libraryFunctions, UntraceableError, Value } from './graph.ts';
import * as values from './values.ts';

type Operand = values.Operand;

const symbolic = (x: unknown): x is Value => x instanceof Value;
const plain = (a: unknown, b: unknown): boolean => !symbolic(a) && !symbolic(b);

export const add = (a: number, b: number): Operand => (plain(a, b) ? a + b : values.sum(a, b));
export const sub = (a: number, b: number): Operand => (plain(a, b) ? a - b : values.difference(a, b));
export const mul = (a: number, b: number): Operand => (plain(a, b) ? a * b : values.product(a, b));
export const div = (a: number, b: number): Operand => (plain(a, b) ? a / b : values.quotient(a, b));
export const neg = (a: number): Operand => (symbolic(a) ? values.negative(a) : -a);
export const shr = (a: number, b: number): Operand => (plain(a, b) ? a >> b : values.whole('ishr', a, b));
export const bitAnd = (a: number, b: number): Operand => (plain(a, b) ? a & b : values.whole('iand', a, b));
export const mod = (a: number, b: number): Operand =>
  plain(a, b) ? a % b : values.real('library', [a, b], 'real', libraryFunctions.indexOf('fmod'));

export const lt = (a: number, b: number): Operand => (plain(a, b) ? a < b : values.compare('lt', a, b));
export const le = (a: number, b: number): Operand => (plain(a, b) ? a <= b : values.compare('le', a, b));
export const gt = (a: number, b: number): Operand => (plain(a, b) ? a > b : values.compare('lt', b, a));
export const ge = (a: number, b: number): Operand => (plain(a, b) ? a >= b : values.compare('le', b, a));

const isOperand = (x: unknown): x is Operand => symbolic(x) || typeof x === 'number' || typeof x === 'boolean';
const comparable = (a: unknown, b: unknown): boolean => !plain(a, b) && isOperand(a) && isOperand(b);

export const eq = (a: Operand, b: Operand): Operand => (comparable(a, b) ? values.compare('eq', a, b) : a === b);
export const ne = (a: Operand, b: Operand): Operand => (comparable(a, b) ? values.compare('ne', a, b) : a !== b);
export const not = (a: unknown): Operand => (symbolic(a) ? values.opposite(a) : !a);

const isTruth = (x: unknown): boolean => typeof x === 'boolean' || (symbolic(x) && x.kind !== 'real');

export function and(a: unknown, right: () => unknown): unknown {
  if (!symbolic(a)) return a && right();
  const b = right();
  if (!isTruth(a) || !isTruth(b)) return merge(a, b, a);
  return symbolic(b) ? values.logical('and', a, b) : b && a;
}

export function or(a: unknown, right: () => unknown): unknown {
  if (!symbolic(a)) return a || right();
  const b = right();
  if (!isTruth(a) || !isTruth(b)) return merge(a, a, b);
  return symbolic(b) ? values.logical('or', a, b) : b || a;
}

/** `?:`. Where the condition differs from cell to cell, both arms are evaluated and merged. */
export function choose(condition: unknown, yes: () => unknown, no: () => unknown): unknown {
  if (symbolic(condition)) return merge(condition, yes(), no());
  return condition ? yes() : no();
}

const isRecord = (x: unknown): x is Record<string, unknown> =>
  typeof x === 'object' && x !== null && Object.getPrototypeOf(x) === Object.prototype;

function merge(condition: Value, a: unknown, b: unknown): unknown {
  if (a === b) return a;
  if (isOperand(a) && isOperand(b)) return values.selection(condition, a, b);
  if (Array.isArray(a) && Array.isArray(b) && a.length === b.length) return a.map((x, k) => merge(condition, x, b[k]));
  if (isRecord(a) && isRecord(b))
    return Object.fromEntries(Object.keys({ ...a, ...b }).map((key) => [key, merge(condition, a[key], b[key])]));
  throw new UntraceableError('the arms of a `?:` must both be numbers, or objects of numbers');
}

/** Guards the test of an `if`, a loop or a `switch`. */
export function known<T>(test: T): T {
  if (symbolic(test)) throw new UntraceableError('this test differs from cell to cell; write it with `?:`');
  return test;
}

/** `object[key] += right`, and its like. */
export function update(
  object: Record<PropertyKey, unknown>,
  key: PropertyKey,
  operator: (a: unknown, b: unknown) => unknown,
  right: () => unknown,
): unknown {
  const result = operator(object[key], right());
  object[key] = result;
  return result;
}
