/** The functions that are single instructions on both back ends, each beside its plain form. */
import { type Operation, splitMix, Value } from './graph.ts';
import { asNumber } from './trace.ts';
import { type Operand, real } from './values.ts';

function primitive(op: Operation, plain: (x: number) => number): (x: number) => number {
  return (x: Operand) => (x instanceof Value ? asNumber(real(op, [x])) : plain(x as number));
}

export const abs = primitive('abs', Math.abs);
export const sqrt = primitive('sqrt', Math.sqrt);
export const floor = primitive('floor', Math.floor);

/** 2ⁿ, for a whole n from −1022 to 1023. */
export const twoTo = primitive('twoTo', (n) => 2 ** n);

/** The binary exponent of a positive, normal number. */
export const exponentOf = primitive('exponentOf', (x) => {
  const guess = Math.floor(Math.log2(x));
  return 2 ** guess > x ? guess - 1 : guess;
});

const asReals = new Float64Array(2);
const asWords = new BigUint64Array(asReals.buffer);

/** A number from 1 up to 2 whose digits look random, and depend on nothing but the bits of the two arguments. */
export function scrambled(key: number, counter: number): number {
  if ((key as Operand) instanceof Value || (counter as Operand) instanceof Value)
    return asNumber(real('scrambled', [key, counter]));
  asReals[0] = key;
  asReals[1] = counter;
  // The array wraps each result to 64 bits. A BigInt variable that a loop carries can crash Node 20's optimiser.
  asWords[0] += asWords[1] * splitMix.step;
  for (const [shift, factor] of splitMix.rounds) asWords[0] = (asWords[0] ^ (asWords[0] >> BigInt(shift))) * factor;
  asWords[0] = (asWords[0] >> 12n) | splitMix.one;
  return asReals[0];
}

/** Unlike `Math.min` and `Math.max`, the compiled forms may drop a NaN. */
function extreme(op: 'min' | 'max'): (...xs: number[]) => number {
  return (...xs: Operand[]) => {
    if (!xs.some((x) => x instanceof Value)) return Math[op](...(xs as number[]));
    return asNumber(xs.reduce((a, b) => real(op, [a, b])));
  };
}

export const min = extreme('min');
export const max = extreme('max');
