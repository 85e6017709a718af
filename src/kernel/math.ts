/** Stands in for `Math` in the modules that are marked 'use kernel'. */
import { exp, log } from './elementary.ts';
import { libraryFunctions, Value } from './graph.ts';
import { abs, floor, max, min, sqrt } from './primitives.ts';
import { asNumber } from './trace.ts';
import {
  compare,
  difference,
  negative,
  type Operand,
  product,
  quotient,
  real,
  selection,
  sum,
  toReal,
} from './values.ts';

type Traced = (...xs: number[]) => Operand;

const fromLibrary =
  (name: string): Traced =>
  (...xs) =>
    real('library', xs, 'real', (libraryFunctions as readonly string[]).indexOf(name));

function wholePower(x: Operand, n: number): Operand {
  if (n === 0) return 1;
  const half = wholePower(x, n >> 1);
  const square = n > 1 ? product(half, half) : 1;
  return n % 2 === 1 ? product(square, x) : square;
}

function power(x: Operand, y: Operand): Operand {
  if (typeof y === 'number' && Number.isInteger(2 * y) && Math.abs(y) <= 16) {
    const root = Number.isInteger(y) ? 1 : sqrt(asNumber(x));
    const magnitude = product(wholePower(toReal(x), Math.floor(Math.abs(y))), root);
    return y < 0 ? quotient(1, magnitude) : magnitude;
  }
  if (typeof y === 'number' && !Number.isInteger(y)) return exp(asNumber(product(y, log(asNumber(toReal(x))))));
  if (typeof x === 'number' && x > 0) return exp(asNumber(product(Math.log(x), toReal(y))));
  return fromLibrary('pow')(asNumber(x), asNumber(y));
}

const ceil: Traced = (x) => negative(floor(asNumber(negative(x))));

const traced: Record<string, Traced> = {
  ...Object.fromEntries(libraryFunctions.map((name) => [name, fromLibrary(name)])),
  abs,
  sqrt,
  floor,
  min,
  max,
  exp,
  log,
  ceil,
  pow: power,
  log10: (x) => product(log(x), Math.LOG10E),
  log2: (x) => product(log(x), Math.LOG2E),
  round: (x) => sum(floor(x), compare('le', 0.5, difference(x, floor(x)))),
  trunc: (x) => selection(compare('lt', x, 0), ceil(x), floor(x)),
  sign: (x) => selection(compare('lt', 0, x), 1, selection(compare('lt', x, 0), -1, x)),
  hypot: (...xs) => sqrt(asNumber(xs.reduce<Operand>((total, x) => sum(total, product(x, x)), 0))),
};

function member(name: string): unknown {
  const plain = Reflect.get(Math, name);
  if (!(name in traced)) return plain;
  return (...xs: unknown[]) => (xs.some((x) => x instanceof Value) ? traced[name](...(xs as number[])) : plain(...xs));
}

export const math = Object.fromEntries(Object.getOwnPropertyNames(Math).map((name) => [name, member(name)]));
