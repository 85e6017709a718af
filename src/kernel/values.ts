/** Builds graph values, with the simplifications that make unused components and options cost nothing. */
import { type Comparison, type IntOperation, type Kind, type Operation, UntraceableError, Value } from './graph.ts';
import { asNumber, currentTrace } from './trace.ts';

export type Operand = Value | number | boolean;

export function make(op: Operation, kind: Kind, args: Value[], literal = 0, lanes = widest(args)): Value {
  return currentTrace().pure({ op, kind, lanes, args, literal });
}

function widest(args: readonly Value[]): number {
  let lanes = 1;
  for (const arg of args) if (arg.lanes > lanes) lanes = arg.lanes;
  return lanes;
}

export function isWhole(x: Operand): boolean {
  return x instanceof Value ? x.kind === 'int' : Number.isInteger(Number(x)) && Math.abs(Number(x)) < 2 ** 31;
}

export function toInt(x: Operand): Value {
  if (!isWhole(x)) throw new UntraceableError('a whole-number operation is applied to a real value');
  return x instanceof Value ? x : make('constant', 'int', [], Number(x));
}

export function toReal(x: Operand, lanes = 1): Value {
  let value: Value;
  if (!(x instanceof Value)) {
    if (typeof x !== 'number' && typeof x !== 'boolean') throw new UntraceableError(`${typeof x} is used as a number`);
    value = make('constant', 'real', [], Number(x));
  } else if (x.kind === 'int') value = make('toReal', 'real', [x]);
  else if (x.kind === 'mask') value = make('select', 'real', [x, toReal(1, x.lanes), toReal(0, x.lanes)]);
  else value = x;
  return value.lanes < lanes ? make('spread', 'real', [value], 0, lanes) : value;
}

export function toMask(x: Operand, lanes = 1): Value {
  if (x instanceof Value && x.kind === 'mask' && x.lanes >= lanes) return x;
  const real = toReal(x, lanes);
  return make('ne', 'mask', [real, toReal(0, real.lanes)]);
}

export function lanesOf(...operands: Operand[]): number {
  let lanes = 1;
  for (const x of operands) if (x instanceof Value && x.lanes > lanes) lanes = x.lanes;
  return lanes;
}

/** An operation on reals, which are first brought to one width. */
export function real(op: Operation, operands: Operand[], kind: Kind = 'real', literal = 0): Value {
  const lanes = lanesOf(...operands);
  const args = operands.map((x) => toReal(x, lanes));
  if (op === 'add' || op === 'mul') args.sort((a, b) => a.id - b.id);
  return make(op, kind, args, literal);
}

export function whole(op: IntOperation, a: Operand, b: Operand): Value {
  return make(op, 'int', [toInt(a), toInt(b)]);
}

/** A whole number as a varying part and a constant, so that an address becomes a register and an offset. */
export function splitOffset(x: Operand): [base: Value | 0, offset: number] {
  if (!(x instanceof Value)) return [0, Number(x)];
  if (x.op === 'iadd' && x.args[1].op === 'constant') return [x.args[0], x.args[1].literal];
  return [x, 0];
}

function withOffset(base: Value | 0, offset: number): Operand {
  if (base === 0) return offset;
  return offset === 0 ? base : whole('iadd', base, offset);
}

/** Scaling by such a number is exact, so it can be moved without changing a result. */
function isPowerOfTwo(x: Operand): x is number {
  return (
    typeof x === 'number' && x !== 0 && Number.isFinite(x) && 2 ** Math.round(Math.log2(Math.abs(x))) === Math.abs(x)
  );
}

function constantOf(x: Value): number | undefined {
  if (x.op === 'spread') return constantOf(x.args[0]);
  return x.op === 'constant' ? x.literal : undefined;
}

const negated = (x: Operand): x is Value => x instanceof Value && x.op === 'neg';

export function sum(a: Operand, b: Operand): Operand {
  if (a === 0) return b;
  if (b === 0) return a;
  if (isWhole(a) && isWhole(b)) {
    const [[x, i], [y, j]] = [splitOffset(a), splitOffset(b)];
    return withOffset(x === 0 ? y : y === 0 ? x : whole('iadd', x, y), i + j);
  }
  if (negated(b)) return difference(a, b.args[0]);
  if (negated(a)) return difference(b, a.args[0]);
  return real('add', [a, b]);
}

export function difference(a: Operand, b: Operand): Operand {
  if (b === 0) return a;
  if (isWhole(a) && isWhole(b)) {
    const [[x, i], [y, j]] = [splitOffset(a), splitOffset(b)];
    return withOffset(y === 0 ? x : whole('isub', x, y), i - j);
  }
  if (a === 0) return negative(b);
  if (negated(b)) return sum(a, b.args[0]);
  return real('sub', [a, b]);
}

export function negative(a: Operand): Operand {
  if (isWhole(a)) return difference(0, a);
  return negated(a) ? a.args[0] : real('neg', [a]);
}

/** A literal zero wins over anything, infinities too: that is what removes absent vector components. */
export function product(a: Operand, b: Operand): Operand {
  if (!(a instanceof Value) && b instanceof Value) return product(b, a);
  if (b === 0) return 0;
  if (b === 1) return a;
  if (b === -1) return negative(a);
  if (a instanceof Value && a.op === 'mul' && isPowerOfTwo(b)) {
    const [x, y] = a.args;
    if (constantOf(x) !== undefined) return product(y, b * Number(constantOf(x)));
    if (constantOf(y) !== undefined) return product(x, b * Number(constantOf(y)));
  }
  if (!isWhole(a) || !isWhole(b)) return real('mul', [a, b]);
  if (b instanceof Value) return whole('imul', a, b);
  const [x, i] = splitOffset(a);
  return withOffset(whole('imul', x, b), i * Number(b));
}

export function quotient(a: Operand, b: Operand): Operand {
  if (a === 0) return 0;
  return isPowerOfTwo(b) ? product(toReal(a), 1 / b) : real('div', [a, b]);
}

/** Of whole numbers that are not negative, rounded down. At least one is known only when the kernel runs. */
export function wholeQuotient(a: number, b: number): number {
  return b === 1 ? a : asNumber(whole('idiv', a, b));
}

export function compare(op: Comparison, a: Operand, b: Operand): Value {
  return isWhole(a) && isWhole(b) ? whole(`i${op}`, a, b) : real(op, [a, b], 'mask');
}

export function logical(op: 'and' | 'or', a: Value, b: Value): Value {
  if (a.kind === 'int' && b.kind === 'int') return whole(`i${op}`, a, b);
  const lanes = lanesOf(a, b);
  return make(op, 'mask', [toMask(a, lanes), toMask(b, lanes)]);
}

export function opposite(a: Value): Value {
  return a.kind === 'int' ? whole('ieq', a, 0) : make('not', 'mask', [toMask(a)]);
}

export function selection(condition: Value, a: Operand, b: Operand): Value {
  if (condition.kind === 'int' && isWhole(a) && isWhole(b))
    return make('iselect', 'int', [condition, toInt(a), toInt(b)]);
  const lanes = lanesOf(condition, a, b);
  return make('select', 'real', [toMask(condition, lanes), toReal(a, lanes), toReal(b, lanes)]);
}
