/**
 * Loops and memory for kernels. Under a trace each function records itself;
 * otherwise it acts at once on one lane, which is how a message or an output looks at a single cell.
 */
import { type GroupFold, type Parallelism, Value } from './graph.ts';
import type { Heap } from './heap.ts';
import { max } from './primitives.ts';
import { asNumber, currentTrace, isParallel, isTracing } from './trace.ts';
import { lanesOf, make, type Operand, splitOffset, sum, toInt, toMask, toReal } from './values.ts';

let heap: Heap;

/** Runs kernel code on plain numbers. */
export function interpret<T>(on: Heap, body: () => T): T {
  heap = on;
  return body();
}

/** Doubles in a full vector. */
export function vectorLanes(): number {
  return isTracing() ? currentTrace().lanes : 1;
}

export function loop(from: number, to: number, step: number, body: (counter: number) => void): void {
  const fixed = typeof from === 'number' && typeof to === 'number';
  if (!isTracing() || (fixed && to - from <= step)) {
    for (let counter = from; counter < to; counter += step) body(counter);
  } else traceLoop(from, to, step, body);
}

function traceLoop(from: number, to: number, step: number, body: (counter: number) => void, over?: Parallelism): void {
  const trace = currentTrace();
  const bounds = { from: toInt(from), to: toInt(to) };
  let counter = bounds.from;
  const scope = trace.nested(() => {
    counter = trace.fresh({ op: 'counter', kind: 'int', lanes: 1, args: [], literal: 0 });
    body(asNumber(counter));
  });
  trace.effect({ type: 'loop', counter, ...bounds, step, body: scope, over });
}

/** A kernel's outermost loop, if no iteration reads what another writes. On a device each gets a work-group. */
export function eachGroup(count: number, body: (counter: number) => void): void {
  if (isParallel()) traceLoop(0, count, 1, body, 'groups');
  else loop(0, count, 1, body);
}

/** The same within a group, whose work-items share the iterations. All have ended before the next statement. */
export function eachItem(count: number, body: (counter: number) => void): void {
  if (!isParallel() || currentTrace().isInItems) {
    loop(0, count, 1, body);
    return;
  }
  const trace = currentTrace();
  trace.isInItems = true;
  traceLoop(0, count, 1, body, 'items');
  trace.isInItems = false;
}

/** A real branch: `body` runs if the condition holds in any lane. */
export function when(condition: boolean, body: () => void): void {
  const test: unknown = condition;
  if (!(test instanceof Value)) {
    if (condition) body();
    return;
  }
  const trace = currentTrace();
  trace.effect({ type: 'when', condition: inAnyLane(test), body: trace.nested(body), isRare: false });
}

export const inAnyLane = (test: Value): Value =>
  test.kind === 'int' ? test : make('anyLane', 'int', [toMask(test)], 0, 1);

/** `values`, or what `revise` gives if the condition holds in any lane. That is rare, and changes no memory. */
export function revisedWhen(
  condition: Value,
  values: readonly Operand[],
  lanes: number,
  revise: () => readonly Operand[],
): Value[] {
  const trace = currentTrace();
  const recipe = { kind: 'real', lanes, literal: 0 } as const;
  const variables = values.map((value) => trace.fresh({ ...recipe, op: 'variable', args: [toReal(value, lanes)] }));
  trace.rarely(inAnyLane(condition), () => {
    for (const [k, value] of revise().entries())
      trace.effect({ type: 'assign', variable: variables[k], value: toReal(value, lanes) });
  });
  return variables.map((variable) => trace.fresh({ ...recipe, op: 'read', args: [variable] }));
}

/** `lanes` consecutive doubles. */
export function load(address: number, lanes = 1): number {
  if (!isTracing()) return heap.reals[address];
  const [base, literal] = splitOffset(address);
  return asNumber(currentTrace().read({ op: 'load', kind: 'real', lanes, args: [toInt(base)], literal }));
}

/** A load from memory that the kernel never writes, which can therefore leave the loops around it. */
export function loadFixed(address: number, lanes = 1): number {
  if (!isTracing()) return heap.host.reals[address];
  const [base, offset] = splitOffset(address);
  return asNumber(make('load', 'real', [toInt(base)], offset, lanes));
}

/** Entry `index` of a table of whole numbers. Kernels never write tables. */
export function loadInt(table: number, index: number): number {
  if (!isTracing()) return heap.host.ints[2 * table + index];
  const [base, offset] = splitOffset(sum(sum(table, table), index));
  return asNumber(make('loadInt', 'int', [toInt(base)], offset));
}

/** For each lane, the entry of a fixed table that the lane's whole-valued `index` names. It must be in range. */
export function gather(table: number, index: number): number {
  if (!isTracing()) return heap.host.reals[table + index];
  return asNumber(make('gather', 'real', [toInt(table), toReal(index)]));
}

export function store(address: number, value: number, lanes = 1): void {
  if (!isTracing()) {
    heap.reals[address] = value;
    return;
  }
  if (lanesOf(value) > lanes) throw new Error('a vector is stored in the place of a single number');
  const [base, offset] = splitOffset(address);
  currentTrace().effect({ type: 'store', base: toInt(base), offset, value: toReal(value, lanes) });
}

/** Starts to bring an address into the cache, on a back end that can. Any address is safe. */
export function prefetch(address: number): void {
  if (!isTracing()) return;
  const [base, offset] = splitOffset(address);
  currentTrace().effect({ type: 'prefetch', base: toInt(base), offset });
}

/** 0, 1, 2, … across the lanes. */
export function laneNumber(lanes: number): number {
  return lanes === 1 ? 0 : asNumber(make('laneNumber', 'real', [], 0, lanes));
}

/** A whole number or a truth value as a real, so that arithmetic on it cannot overflow. */
export function asReal(x: number | boolean): number {
  return (x as Operand) instanceof Value ? asNumber(toReal(x)) : Number(x);
}

/** Folds the values of many loop iterations, lane by lane, and the lanes at the end. */
export class Reduction {
  private readonly combine: (a: number, b: number) => number;
  private readonly neutral: number;
  private readonly fold: GroupFold;
  private total: Operand;
  /** Whether the work-items of a group each hold a part. */
  private readonly isShared: boolean;

  constructor(combine: (a: number, b: number) => number, neutral: number, fold: GroupFold) {
    this.combine = combine;
    this.neutral = neutral;
    this.fold = fold;
    this.isShared = isParallel() && !currentTrace().isInItems;
    const lanes = vectorLanes();
    this.total = isTracing()
      ? currentTrace().fresh({ op: 'variable', kind: 'real', lanes, args: [toReal(neutral, lanes)], literal: 0 })
      : neutral;
  }

  /** Takes a full vector, leaving out the lanes that are not `active`. */
  include(value: number, active: boolean = true): void {
    const variable = this.total;
    if (!(variable instanceof Value)) {
      if (active) this.total = this.combine(asNumber(variable), value);
      return;
    }
    if (this.isShared && !currentTrace().isInItems) throw new Error('every work-item would include the same value');
    const { lanes } = variable;
    const kept =
      (active as Operand) instanceof Value
        ? make('select', 'real', [toMask(active, lanes), toReal(value, lanes), toReal(this.neutral, lanes)])
        : value;
    const next = toReal(this.combine(asNumber(this.read(variable)), asNumber(kept)), lanes);
    currentTrace().effect({ type: 'assign', variable, value: next });
  }

  get result(): number {
    if (!(this.total instanceof Value)) return asNumber(this.total);
    const vector = this.read(this.total);
    if (this.isShared)
      return asNumber(currentTrace().fresh({ op: this.fold, kind: 'real', lanes: 1, args: [vector], literal: 0 }));
    const lanes = Array.from({ length: vector.lanes }, (_, k) => asNumber(make('lane', 'real', [vector], k, 1)));
    return lanes.reduce((a, b) => this.combine(a, b));
  }

  private read(variable: Value): Value {
    return currentTrace().fresh({ op: 'read', kind: 'real', lanes: variable.lanes, args: [variable], literal: 0 });
  }
}

export const maximum = (): Reduction => new Reduction(max, -Infinity, 'groupMax');
export const total = (): Reduction =>
  new Reduction((a, b) => (isTracing() ? asNumber(sum(a, b)) : a + b), 0, 'groupSum');
