/**
 * Cuts a loop whose body is one long chain of divisions and square roots into several loops with short chains.
 * A processor overlaps the iterations of those, while in the whole body it mostly waits.
 */
import { type Operation, operandsOf, type Scope, type Statement, Value } from './graph.ts';
import { currentTrace, isTracing } from './trace.ts';
import { splitOffset, toInt } from './values.ts';

/** Room for what one phase hands to the next: `arrays` arrays, `stride` apart. */
export interface Handover {
  readonly address: number;
  readonly stride: number;
  readonly arrays: number;
}

/** Typical cycles until a result is ready. */
const latencies: Partial<Record<Operation, number>> = { sqrt: 20, div: 13, add: 3, sub: 3, mul: 3, load: 0 };
const cyclesPerPhase = 62;
const mostPhases = 4;

/** Later phases work these out again instead of being handed them. */
const isRepeated = (value: Value): boolean =>
  value.kind !== 'real' || value.op === 'load' || value.op === 'spread' || value.lanes === 1;

interface Place {
  readonly base: Value;
  readonly offset: number;
}

/** A statement; a value that an earlier phase has worked out is loaded `from` its place. */
type Step = Exclude<Statement, { type: 'define' }> | { type: 'define'; value: Value; from?: Place };

interface Cuts {
  readonly count: number;
  /** For each statement, the phase that it belongs to, and the array that hands it on, if any does. */
  readonly phases: readonly number[];
  readonly arrays: ReadonlyMap<number, number>;
}

/** Puts everything as late as it can be, which keeps the fewest values waiting. Undefined if the body stays whole. */
function cutsOf(statements: readonly Statement[], room: number): Cuts | undefined {
  if (!statements.every(({ type }) => type === 'define' || type === 'store' || type === 'prefetch')) return undefined;
  const remaining = new Map<Value, number>();
  const cycles = statements.map(() => -1);
  for (let k = statements.length - 1; k >= 0; k--) {
    const statement = statements[k];
    const after = statement.type === 'define' ? remaining.get(statement.value) : 0;
    if (after === undefined) continue;
    cycles[k] =
      after +
      (statement.type === 'define' && statement.value.kind !== 'int' ? (latencies[statement.value.op] ?? 1) : 0);
    for (const operand of operandsOf(statement))
      remaining.set(operand, Math.max(cycles[k], remaining.get(operand) ?? 0));
  }
  const longest = Math.max(...cycles);
  const count = Math.min(mostPhases, Math.round(longest / cyclesPerPhase));
  if (longest < 2 * cyclesPerPhase) return undefined;

  const phases = cycles.map((left) => Math.min(count - 1, Math.floor(((longest - left) * count) / longest)));
  const lastUse = new Map<Value, number>();
  const arrays = new Map<number, number>();
  for (let k = statements.length - 1; k >= 0; k--) {
    const statement = statements[k];
    if (cycles[k] < 0) continue;
    const value = statement.type === 'define' ? statement.value : undefined;
    const needed = value ? (lastUse.get(value) ?? 0) : count - 1;
    if (value && !isRepeated(value) && needed > phases[k]) arrays.set(k, arrays.size);
    const phase = value && !isRepeated(value) ? phases[k] : needed;
    for (const operand of operandsOf(statement)) lastUse.set(operand, Math.max(phase, lastUse.get(operand) ?? 0));
  }
  return arrays.size > room ? undefined : { count, phases, arrays };
}

/** One phase of a body. What it does not need is pruned later, with all other unused values. */
function* phaseOf(
  body: readonly Statement[],
  cuts: Cuts,
  phase: number,
  placeOf: (array: number) => Place,
): Generator<Step> {
  for (const [k, statement] of body.entries()) {
    const array = cuts.arrays.get(k);
    if (statement.type !== 'define') {
      if (phase === cuts.count - 1) yield statement;
    } else if (array !== undefined && cuts.phases[k] < phase) yield { ...statement, from: placeOf(array) };
    else if (cuts.phases[k] <= phase || isRepeated(statement.value)) {
      yield statement;
      if (array !== undefined) yield { type: 'store', ...placeOf(array), value: statement.value };
    }
  }
}

/** Records statements again, with values of their own. `bodyOf` may stand in for the body of a loop. */
function repeat(statements: Iterable<Step>, twins: Map<Value, Value>, bodyOf: (scope: Scope) => Iterable<Step>): void {
  const trace = currentTrace();
  const twin = (value: Value): Value => twins.get(value) ?? value;
  for (const statement of statements) {
    if (statement.type === 'define') {
      const { value, from } = statement;
      const recipe = from ? { ...value, op: 'load' as const, args: [from.base], literal: from.offset } : value;
      twins.set(value, trace.fresh({ ...recipe, args: recipe.args.map(twin) }));
    } else if (statement.type === 'loop') {
      const body = trace.nested(() => repeat(bodyOf(statement.body), twins, bodyOf));
      const [counter, from, to] = [statement.counter, statement.from, statement.to].map(twin);
      trace.effect({ ...statement, counter, from, to, body });
    } else if (statement.type === 'store')
      trace.effect({ ...statement, base: twin(statement.base), value: twin(statement.value) });
    else if (statement.type === 'prefetch') trace.effect({ ...statement, base: twin(statement.base) });
    else throw new Error(`a loop that is cut into phases holds a statement of the type ${statement.type}`);
  }
}

/**
 * `loops` runs one loop nest, and gives `pass` each iteration's own place in the handover arrays, and its body.
 * No iteration may read what another writes.
 */
export function inPhases(handover: Handover, loops: (pass: (place: number, body: () => void) => void) => void): void {
  let traced: { scope: Scope; place: number } | undefined;
  loops((place, body) => {
    if (isTracing()) traced = { scope: currentTrace().innermost, place };
    body();
  });
  if (traced === undefined) return;
  const { scope, place } = traced;
  const [[base, offset], outer] = [splitOffset(place), currentTrace().innermost];
  const cuts = base instanceof Value ? cutsOf(scope.statements, handover.arrays) : undefined;
  if (cuts === undefined) return;
  const placeOf = (array: number): Place => ({
    base: toInt(base),
    offset: handover.address + array * handover.stride + offset,
  });
  const nest = outer.statements.splice(-1);
  for (const phase of Array(cuts.count).keys())
    repeat(nest, new Map(), (body) =>
      body === scope ? phaseOf(body.statements, cuts, phase, placeOf) : body.statements,
    );
}
