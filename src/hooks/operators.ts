/** JavaScript's operators on terms. */

import { UntraceableError } from '../kernel/graph.ts';
import { opposite, toReal } from '../kernel/values.ts';
import { Argument } from './argument.ts';
import { Arithmetic, type Numeric } from './arithmetic.ts';
import { Mistake } from './mistakes.ts';
import { Paths } from './paths.ts';
import type { OutsideState } from './state.ts';
import { isPrimitive, isUniform, merged, Outside, Picked, Real, type Term, Truth, unmodelled } from './terms.ts';

/** They take any primitive values; the types only satisfy the checker. */
const plainBinary: Readonly<Record<string, (a: number, b: number) => unknown>> = {
  '+': (a, b) => a + b,
  '-': (a, b) => a - b,
  '*': (a, b) => a * b,
  '/': (a, b) => a / b,
  '%': (a, b) => a % b,
  '**': (a, b) => a ** b,
  '<': (a, b) => a < b,
  '<=': (a, b) => a <= b,
  '>': (a, b) => a > b,
  '>=': (a, b) => a >= b,
  '===': (a, b) => a === b,
  // biome-ignore lint/suspicious/noDoubleEquals: this is the meaning of the user's own ==.
  '==': (a, b) => a == b,
  '&': (a, b) => a & b,
  '|': (a, b) => a | b,
  '^': (a, b) => a ^ b,
  '<<': (a, b) => a << b,
  '>>': (a, b) => a >> b,
  '>>>': (a, b) => a >>> b,
};

const plainUnary: Readonly<Record<string, (a: number) => unknown>> = { '-': (a) => -a, '+': (a) => +a, '~': (a) => ~a };

const varies = (term: Term): term is Real | Truth => term instanceof Real || term instanceof Truth;
export const isScalar = (term: Term): boolean => isPrimitive(term) || isUniform(term) || varies(term);

/** A function that the hook makes as it runs. */
export abstract class LocalFunction {}

export function typeOf(term: Term): string {
  if (varies(term)) return term instanceof Real ? 'number' : 'boolean';
  if (term instanceof LocalFunction) return 'function';
  return typeof (term instanceof Outside ? term.value : term instanceof Argument ? term.target : term);
}

export class Operators {
  readonly paths: Paths;
  readonly state: OutsideState;
  readonly arithmetic: Arithmetic;
  /** How many of the branches in hand are not taken with the outside state as it is now. */
  dormant = 0;

  constructor(state: OutsideState, minusZero: number) {
    this.state = state;
    this.paths = new Paths((condition, yes, no) => merged(condition, yes, no, (uniform) => state.varying(uniform)));
    this.arithmetic = new Arithmetic(minusZero, (condition, isTie) => this.paths.doubt(condition, isTie));
  }

  /** A primitive value that the trace has to know. */
  known(term: Term, use: string): unknown {
    if (isUniform(term)) return this.state.pinned(term);
    return isPrimitive(term) ? term : unmodelled(`${isScalar(term) ? 'a value of the cell' : 'an object'} as ${use}`);
  }

  /** What arithmetic makes of a term. */
  numeric(term: Term): Numeric {
    if (isUniform(term)) return this.numeric(this.state.varying(term));
    if (varies(term)) return term instanceof Real ? term : new Real(toReal(term.mask));
    if (term === undefined || term === null || /^(number|boolean)$/.test(typeof term)) return Number(term);
    if (term instanceof Argument && typeof term.target === 'function')
      throw new Mistake(`uses ${term.step} as a number, but it is a function. Write ${term.step}().`);
    return unmodelled(`arithmetic on ${typeOf(term) === 'string' ? 'text' : `a value of type ${typeOf(term)}`}`);
  }

  /** A function without effects. It is worked out on the host unless a value of the cell is among its arguments. */
  pure(plain: (...values: never[]) => unknown, args: readonly Term[], traced: (args: readonly Term[]) => Term): Term {
    const from = (chosen: readonly Term[]): Term => {
      if (chosen.length < args.length) return this.paths.each(args[chosen.length], (arg) => from([...chosen, arg]));
      if (!chosen.every((arg) => isPrimitive(arg) || isUniform(arg))) return traced(chosen);
      try {
        return chosen.some(isUniform) ? this.state.read(plain, chosen, plain) : Reflect.apply(plain, undefined, chosen);
      } catch {
        for (const uniform of chosen.filter(isUniform)) this.state.pinned(uniform);
        return this.paths.fail();
      }
    };
    return from([]);
  }

  /** A boolean, a `Truth`, or a uniform boolean. */
  truthy(term: Term): Term {
    return this.pure(Boolean, [term], ([one]) =>
      one instanceof Real ? this.arithmetic.isTruthy(one) : one instanceof Truth ? one : true,
    );
  }

  isNullish(term: Term): Term {
    return this.paths.each(term, (one) => one === undefined || one === null);
  }

  /** Takes one way or the other, or both. */
  choose(test: Term, yes: () => Term, no: () => Term): Term {
    const truth = this.truthy(test);
    if (truth instanceof Truth) return this.paths.fork(truth.mask, yes, no);
    if (!(truth instanceof Outside)) return truth ? yes() : no();
    // What cannot be traced does no harm in a branch that is not taken, for as long as that lasts.
    const dormantly = (arm: () => Term) => (): Term => {
      this.dormant++;
      try {
        return arm();
      } catch (error) {
        if (!(error instanceof UntraceableError || error instanceof Mistake)) throw error;
        this.state.pinned(truth);
        return this.paths.end();
      } finally {
        this.dormant--;
      }
    };
    const { mask } = this.state.varying(truth) as Truth;
    return truth.value ? this.paths.fork(mask, yes, dormantly(no)) : this.paths.fork(mask, dormantly(yes), no);
  }

  not(term: Term): Term {
    return this.pure(negation, [this.truthy(term)], ([truth]) => new Truth(opposite((truth as Truth).mask)));
  }

  unary(operator: string, term: Term): Term {
    if (operator === '!') return this.not(term);
    if (operator === 'typeof') return this.paths.each(term, typeOf);
    if (operator === 'void') return undefined;
    const { arithmetic } = this;
    return this.pure(plainUnary[operator] ?? unmodelled(`\`${operator}\``), [term], ([one]) => {
      const x = this.numeric(one) as Real;
      if (operator === '~') return arithmetic.sum('sub', -1, arithmetic.int32(x));
      return operator === '-' ? arithmetic.negative(x) : x;
    });
  }

  binary(operator: string, left: Term, right: Term): Term {
    if (operator[0] === '!') return this.not(this.binary(`=${operator.slice(1)}`, left, right));
    return this.pure(plainBinary[operator] ?? unmodelled(`\`${operator}\``), [left, right], ([a, b]) =>
      operator[0] === '='
        ? this.equal(a, b, operator === '===')
        : this.onNumbers(operator, this.numeric(a), this.numeric(b)),
    );
  }

  private onNumbers(operator: string, a: Numeric, b: Numeric): Term {
    const { arithmetic } = this;
    switch (operator) {
      case '+':
      case '-':
        return arithmetic.sum(operator === '+' ? 'add' : 'sub', a, b);
      case '*':
      case '/':
        return arithmetic.product(operator === '*' ? 'mul' : 'div', a, b);
      case '%':
        return arithmetic.remainder(a, b);
      case '**':
        return arithmetic.math('pow', [a, b]);
      case '<':
      case '<=':
        return arithmetic.compare(operator === '<' ? 'lt' : 'le', a, b);
      case '>':
      case '>=':
        return arithmetic.compare(operator === '>' ? 'lt' : 'le', b, a);
      default:
        return arithmetic.bitwise(operator, a, b);
    }
  }

  /** At least one is an object or a value of the cell. */
  private equal(a: Term, b: Term, isStrict: boolean): Term {
    if ([a, b].some((term) => term === undefined || term === null)) return false;
    if (isStrict && typeOf(a) !== typeOf(b)) return false;
    if (isScalar(a) || isScalar(b)) return this.arithmetic.compare('eq', this.numeric(a), this.numeric(b));
    if (a instanceof Outside && b instanceof Outside) return this.state.read(Object.is, [a, b], Object.is);
    if ([a, b].some((term) => term instanceof Argument || term instanceof Picked))
      unmodelled('the identity of an object that depends on the cell');
    return a === b;
  }
}

const negation = (truth: boolean): boolean => !truth;
