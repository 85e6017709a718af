/** What an expression of a hook stands for while it is traced. Anything that is none of these stands for itself. */
import { UntraceableError, type Value } from '../kernel/graph.ts';
import { currentTrace } from '../kernel/trace.ts';
import { logical, make, opposite, selection, toReal } from '../kernel/values.ts';

export type Term = unknown;

/** A number that differs from cell to cell. */
export class Real {
  readonly value: Value;
  /**
   * Set where the kernel's digits may differ from JavaScript's, as a sine's can. Gives the magnitude of which that
   * difference is a few rounding errors; it exceeds the number's own after a cancellation.
   */
  readonly scale: (() => Value) | undefined;

  constructor(value: Value, scale?: () => Value) {
    let known: Value | undefined;
    this.value = value;
    this.scale = scale && (() => (known ??= scale()));
  }
}

/** A truth value that differs from cell to cell. */
export class Truth {
  readonly mask: Value;

  constructor(mask: Value) {
    this.mask = mask;
  }
}

/** One of two things that are not both numbers or both truth values. */
export class Either {
  readonly condition: Value;
  readonly yes: Term;
  readonly no: Term;

  constructor(condition: Value, yes: Term, no: Term) {
    this.condition = condition;
    this.yes = yes;
    this.no = no;
  }
}

/** A number, truth value or object that lives outside the hook, or is worked out from such alone. */
export class Outside {
  readonly id: number;
  /** As last read. */
  value: unknown;
  /** It is this very object for the whole run. */
  readonly isFixed: boolean;

  constructor(id: number, value: unknown, isFixed: boolean) {
    this.id = id;
    this.value = value;
    this.isFixed = isFixed;
  }
}

/** The object at an index of an outside array that differs from cell to cell, and lies within it. */
export class Picked {
  readonly list: Outside;
  readonly index: Value;

  constructor(list: Outside, index: Value) {
    this.list = list;
    this.index = index;
  }
}

/** What a missing property holds, and a variable before its declaration. */
export const absent: unique symbol = Symbol('absent');

export function unmodelled(what: string): never {
  throw new UntraceableError(what);
}

export const isPrimitive = (term: Term): boolean => Object(term) !== term;
export const isUniform = (term: Term): term is Outside => term instanceof Outside && isPrimitive(term.value);
export const both = (a: Value | undefined, b: Value): Value => (a ? logical('and', a, b) : b);
export const constantMask = (truth: boolean): Value => make('lt', 'mask', [toReal(0), toReal(Number(truth))]);

const isNumber = (term: Term): term is Real | number => term instanceof Real || typeof term === 'number';
const isTruth = (term: Term): term is Truth | boolean => term instanceof Truth || typeof term === 'boolean';
export const operandOf = (x: Real | number): Value | number => (x instanceof Real ? x.value : x);
export const scaleOf = (x: Real | number): Value | number => (x instanceof Real && x.scale ? x.scale() : 0);
export const isRounded = (x: Real | number): boolean => x instanceof Real && x.scale !== undefined;

export function selected(condition: Value, yes: Real | number, no: Real | number): Real {
  const scale = (): Value => selection(condition, scaleOf(yes), scaleOf(no));
  return new Real(selection(condition, operandOf(yes), operandOf(no)), [yes, no].some(isRounded) ? scale : undefined);
}

function mergedTruths(condition: Value, yes: Truth | boolean, no: Truth | boolean): Truth {
  const arms = [yes, no].flatMap((arm, k) => {
    const taken = k === 0 ? condition : opposite(condition);
    return arm instanceof Truth ? [both(taken, arm.mask)] : arm ? [taken] : [];
  });
  return new Truth(arms.reduce((a, b) => logical('or', a, b)));
}

/** `yes` where the condition holds, and `no` elsewhere. `varying` turns a uniform into an input of the kernel. */
export function merged(condition: Value, yes: Term, no: Term, varying: (uniform: Outside) => Real | Truth): Term {
  if (Object.is(yes, no)) return yes;
  const [a, b] = [yes, no].map((term) => (isUniform(term) ? varying(term) : term));
  if (isNumber(a) && isNumber(b)) return selected(condition, a, b);
  return isTruth(a) && isTruth(b) ? mergedTruths(condition, a, b) : new Either(condition, yes, no);
}

/** Bounds the work on one call of a hook. Beyond it, compiling would take longer than it saves. */
export class Budget {
  private steps = 0;
  private readonly start = currentTrace().size;

  spend(): void {
    if (++this.steps > 500_000 || currentTrace().size - this.start > 60_000) unmodelled('so much work for each cell');
  }
}
