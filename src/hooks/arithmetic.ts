/**
 * JavaScript's arithmetic on a kernel's numbers, to the bit: nothing is simplified, and no product is fused with a sum.
 * Only the transcendental functions differ, by rounding. Where that could tip a test or a `floor`, the cell is doubted.
 */
import { exp, log } from '../kernel/elementary.ts';
import { type Comparison, libraryFunctions, type Operation, type Value } from '../kernel/graph.ts';
import { loadFixed, revisedWhen } from '../kernel/language.ts';
import { asNumber, currentTrace } from '../kernel/trace.ts';
import { logical, type Operand, opposite, real, selection, toReal } from '../kernel/values.ts';
import { both, isRounded, operandOf, Real, scaleOf, selected, Truth, unmodelled } from './terms.ts';

export type Numeric = Real | number;

/** The share of a `Real`'s scale by which it can differ from JavaScript's, with room to spare. */
export const roundingShare = 1e-12;

const apply = (op: Operation, ...operands: Operand[]): Value => real(op, operands);
const test = (op: Comparison, a: Operand, b: Operand): Value => real(op, [a, b], 'mask');
const size = (x: Operand): Value => apply('abs', x);
const fromLibrary = (name: string, ...xs: Operand[]): Value =>
  real('library', xs, 'real', (libraryFunctions as readonly string[]).indexOf(name));

/** These pass through zero where their argument does not, and then are no more accurate than it. */
const crossesZero = /^(log|sin$|cos$|tan$|acos)/;

export class Arithmetic {
  private readonly minusZero: number;
  private readonly doubt: (condition: Value, isTie?: boolean) => void;

  /** `minusZero` is the address of one, which no compiler can know to be there. */
  constructor(minusZero: number, doubt: Arithmetic['doubt']) {
    this.minusZero = minusZero;
    this.doubt = doubt;
  }

  /** The same number, in a form that cannot be fused with what follows. */
  sealed(x: Operand): Value {
    return apply('add', x, loadFixed(this.minusZero));
  }

  sum(op: 'add' | 'sub', a: Numeric, b: Numeric): Real {
    const value = apply(op, operandOf(a), operandOf(b));
    const scale = (): Value => {
      const carried = apply('add', scaleOf(a), scaleOf(b));
      return selection(test('eq', carried, 0), 0, apply('add', carried, size(value)));
    };
    return new Real(value, [a, b].some(isRounded) ? scale : undefined);
  }

  product(op: 'mul' | 'div', a: Numeric, b: Numeric): Real {
    const [x, y] = [operandOf(a), operandOf(b)];
    // A division by a power of two is compiled as a product.
    const value = op === 'div' && b instanceof Real ? apply(op, x, y) : this.sealed(apply(op, x, y));
    const scale = (): Value =>
      op === 'mul'
        ? apply('add', apply('mul', scaleOf(a), size(y)), apply('mul', scaleOf(b), size(x)))
        : apply('div', apply('add', scaleOf(a), apply('mul', scaleOf(b), size(value))), size(y));
    return new Real(value, [a, b].some(isRounded) ? scale : undefined);
  }

  remainder(a: Numeric, b: Numeric): Real {
    if ([a, b].some(isRounded)) this.floor(this.product('div', a, b));
    const scale = (): Value =>
      apply('add', scaleOf(a), apply('mul', scaleOf(b), size(apply('div', operandOf(a), operandOf(b)))));
    return new Real(fromLibrary('fmod', operandOf(a), operandOf(b)), [a, b].some(isRounded) ? scale : undefined);
  }

  negative(x: Real): Real {
    return new Real(apply('neg', x.value), x.scale);
  }

  compare(op: Comparison, a: Numeric, b: Numeric): Truth | boolean {
    if (Number.isNaN(a) || Number.isNaN(b)) return op === 'ne';
    if ([a, b].some(isRounded))
      this.doubtIfSmall(apply('sub', operandOf(a), operandOf(b)), apply('add', scaleOf(a), scaleOf(b)));
    return new Truth(test(op, operandOf(a), operandOf(b)));
  }

  isTruthy(x: Real): Truth {
    return this.compare('lt', 0, new Real(size(x.value), x.scale)) as Truth;
  }

  floor(x: Real): Real {
    if (x.scale) this.doubtIfSmall(apply('sub', x.value, apply('floor', apply('add', x.value, 0.5))), x.scale());
    return new Real(apply('floor', x.value));
  }

  /** What the bitwise operators make of a number. One that would wrap round is doubted. */
  int32(x: Real): Real {
    this.doubt(opposite(test('lt', size(x.value), 2 ** 31)));
    return this.sum('add', this.truncated(x), 0);
  }

  /** The operators on bits that arithmetic can express. */
  bitwise(operator: string, a: Numeric, b: Numeric): Real {
    if (typeof b === 'number' && a instanceof Real) {
      const [whole, bits] = [this.int32(a), b | 0];
      const shifted = (by: number): Real => this.floor(this.product('div', whole, by));
      if (bits === 0 && /^([|^]|<<|>>)$/.test(operator)) return whole;
      if (operator === '>>') return shifted(2 ** (bits & 31));
      if (operator === '&' && bits > 0 && (bits & (bits + 1)) === 0)
        return this.sum('sub', whole, this.product('mul', shifted(bits + 1), bits + 1));
    }
    if (operator !== '<<') return unmodelled(`\`${operator}\` on a value of the cell`);
    const [x, count] = [a, b].map((side) => (side instanceof Real ? this.int32(side) : side | 0));
    this.doubt(opposite(both(test('le', 0, operandOf(count)), test('lt', operandOf(count), 32))));
    return this.int32(this.product('mul', x, new Real(apply('twoTo', operandOf(count)))));
  }

  /** A function of `Math`. At least one argument is a `Real`, and each that the function needs is there. */
  math(name: string, xs: readonly Numeric[]): Real {
    if (name === 'max') return xs.reduce((a, b) => this.larger(a, b)) as Real;
    if (name === 'min')
      return this.negative(
        this.math(
          'max',
          xs.map((x) => (x instanceof Real ? this.negative(x) : -x)),
        ),
      );
    if (name === 'hypot') return this.hypot(xs);
    const [x, y] = [xs[0] instanceof Real ? xs[0] : new Real(toReal(xs[0])), xs[1]];
    switch (name) {
      case 'abs':
        return new Real(size(x.value), x.scale);
      case 'sqrt':
        return this.following(apply('sqrt', x.value), [x], false);
      case 'floor':
        return this.floor(x);
      case 'ceil':
        return this.negative(this.floor(this.negative(x)));
      case 'trunc':
        return this.truncated(x);
      case 'round': {
        if (x.scale) this.floor(this.sum('add', x, 0.5));
        const below = apply('floor', x.value);
        const nearest = selection(test('le', 0.5, apply('sub', x.value, below)), apply('add', below, 1), below);
        return new Real(selection(test('eq', nearest, 0), this.sealed(apply('mul', x.value, 0)), nearest));
      }
      case 'sign':
        return new Real(selection(this.isTruthy(x).mask, selection(test('lt', x.value, 0), -1, 1), x.value));
      case 'pow':
        return this.power(xs[0], y);
      case 'exp': {
        const value = this.sealed(exp(asNumber(x.value)));
        return new Real(value, () => apply('mul', value, apply('add', 1, scaleOf(x))));
      }
      case 'log':
        return this.following(this.sealed(log(asNumber(x.value))), [x], true, 1);
      case 'log2':
      case 'log10':
        return this.exactWhereShort(
          name,
          [x],
          apply('mul', log(asNumber(x.value)), name === 'log2' ? Math.LOG2E : Math.LOG10E),
        );
      case 'atan2':
        return this.following(fromLibrary(name, x.value, operandOf(y)), [x, y], true);
      default:
        if (!(libraryFunctions as readonly string[]).includes(name))
          unmodelled(`\`Math.${name}\` of a value of the cell`);
        return this.following(fromLibrary(name, x.value), [x], true, Number(crossesZero.test(name)));
    }
  }

  /** The result of a function, whose arguments' errors keep their shares. `least` bounds its own size from below. */
  following(value: Value, args: readonly Numeric[], rounds: boolean | Value, least = 0): Real {
    const rounded = args.filter(isRounded) as Real[];
    if (rounded.length === 0) {
      if (rounds === false) return new Real(value);
      return new Real(value, () => (rounds === true ? size(value) : selection(rounds, size(value), 0)));
    }
    const shares = (): Value[] =>
      rounded.map((x) => selection(test('eq', scaleOf(x), 0), 0, apply('div', scaleOf(x), size(x.value))));
    const growth = (): Operand => shares().reduce<Operand>((a, b) => apply('add', a, b), rounds);
    return new Real(value, () => apply('mul', apply('add', size(value), least), growth()));
  }

  private truncated(x: Real): Real {
    return selected(test('lt', x.value, 0), this.math('ceil', [x]), this.floor(x));
  }

  private doubtIfSmall(gap: Value, scale: Operand): void {
    this.doubt(test('lt', size(gap), apply('mul', scale, roundingShare)), true);
  }

  /** NaN wins, and 0 is larger than −0. */
  private larger(a: Numeric, b: Numeric): Numeric {
    if (typeof a === 'number' && typeof b === 'number') return Math.max(a, b);
    const [x, y] = [operandOf(a), operandOf(b)];
    const tie = selection(both(test('eq', x, y), test('ne', x, 0)), x, apply('add', x, y));
    const value = selection(test('lt', x, y), y, selection(test('lt', y, x), x, tie));
    // A number that is clearly the smaller leaves no error in the result.
    const scale = (): Value => {
      const carried = apply('add', scaleOf(a), scaleOf(b));
      const isClear = test('lt', apply('mul', carried, roundingShare), size(apply('sub', x, y)));
      return selection(isClear, selection(test('lt', x, y), scaleOf(b), scaleOf(a)), carried);
    };
    return new Real(value, [a, b].some(isRounded) ? scale : undefined);
  }

  /** Scaled by the largest, so that nothing overflows. Where only one is not zero, the result is exact. */
  private hypot(xs: readonly Numeric[]): Real {
    const sizes = xs.map((x) => size(operandOf(x)));
    const largest = sizes.reduce((a, b) => apply('max', a, b));
    const squares = sizes.map((x) => apply('div', x, largest)).map((share) => this.sealed(apply('mul', share, share)));
    const total = squares.reduce((a, b) => apply('add', a, b));
    const plainSum = sizes.reduce((a, b) => apply('add', a, b));
    const isInfinite = sizes.map((x) => test('eq', x, Infinity)).reduce((a, b) => logical('or', a, b));
    const finite = selection(test('eq', plainSum, 0), 0, this.sealed(apply('mul', apply('sqrt', total), largest)));
    const value = selection(isInfinite, Infinity, finite);
    const scale = (): Value =>
      xs.reduce((sum, x) => apply('add', sum, scaleOf(x)), selection(test('lt', 1, total), value, 0));
    return new Real(value, scale);
  }

  private power(x: Numeric, y: Numeric): Real {
    if (y === 0) return new Real(toReal(1));
    if (y === 1) return x as Real;
    if (y === 2) return this.product('mul', x, x);
    const base = toReal(operandOf(x));
    if (typeof y === 'number' && Number.isInteger(2 * y) && Math.abs(y) <= 16) {
      const isWhole = Number.isInteger(y);
      const root = selection(test('eq', base, -Infinity), Infinity, apply('sqrt', apply('add', base, 0)));
      if (y === 0.5) return this.following(root, [x], false);
      const factors = [...Array(Math.floor(Math.abs(y))).fill(isWhole ? base : size(base)), ...(isWhole ? [] : [root])];
      const magnitude = this.sealed(factors.reduce((a, b) => apply('mul', a, b)));
      const value = y < 0 ? apply('div', 1, magnitude) : magnitude;
      return this.following(value, [x], opposite(both(this.isShort(base, 0), this.isShort(value, 0))));
    }
    const logarithm = typeof x === 'number' ? Math.log(x) : log(asNumber(base));
    const exponent = toReal(operandOf(y));
    // C gives 1 for these, and JavaScript NaN.
    this.doubt(both(test('eq', size(base), 1), opposite(test('lt', size(exponent), Infinity))));
    const isSpecial = logical('or', opposite(test('lt', 0, base)), test('eq', exponent, apply('floor', exponent)));
    return this.exactWhereShort('pow', [x, y], toReal(exp(asNumber(apply('mul', exponent, logarithm)))), isSpecial);
  }

  /** Whether a number is within a `share` of one with 30 bits (Veltkamp's splitting), or is not finite. */
  private isShort(x: Value, share: number): Value {
    const spread = this.sealed(apply('mul', x, 2 ** 23 + 1));
    const rest = apply('sub', x, apply('sub', spread, apply('sub', spread, x)));
    return opposite(test('lt', apply('mul', size(x), share), size(rest)));
  }

  /** A quick estimate gives way to the C library's result wherever that may be exact, as 2³ and log₁₀ 1000 are. */
  private exactWhereShort(name: string, args: readonly Numeric[], estimate: Value, isSpecial?: Value): Real {
    const quick = this.sealed(estimate);
    const mayBeExact = isSpecial ? logical('or', isSpecial, this.isShort(quick, 1e-13)) : this.isShort(quick, 1e-13);
    const [value] = revisedWhen(mayBeExact, [quick], quick.lanes, () => {
      // A value of its own stays within the branch.
      const careful = currentTrace().fresh({ ...fromLibrary(name, ...args.map(operandOf)) });
      return [selection(mayBeExact, careful, quick)];
    });
    const isExact = args.map((x) => this.isShort(toReal(operandOf(x)), 0)).reduce(both, this.isShort(value, 0));
    return this.following(value, args, opposite(isExact), Number(crossesZero.test(name)));
  }
}
