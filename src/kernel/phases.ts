/**
 * Cuts a loop whose body is one long chain of divisions and square roots into several loops with short chains.
 * A processor overlaps the iterations of those, while in the whole body it mostly waits.
 */
import { type Operation, operandsOf, type Statement, Value } from './graph.ts';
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

interface Cuts {
  readonly count: number;
  /** For each statement, the phase that it belongs to, and the array that hands it on, if any does. */
  readonly phases: readonly number[];
  readonly arrays: ReadonlyMap<number, number>;
}

/** Puts everything as late as it can be, which keeps the fewest values waiting. */
function cutsOf(statements: readonly Statement[], room: number): Cuts {
  const whole = { count: 1, phases: [], arrays: new Map() };
  if (!statements.every(({ type }) => type === 'define' || type === 'store' || type === 'prefetch')) return whole;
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
  if (longest < 2 * cyclesPerPhase) return whole;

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
  return arrays.size > room ? whole : { count, phases, arrays };
}

/**
 * `loops` runs a loop nest, and gives `pass` each iteration's own place in the handover arrays, and its body.
 * No iteration may read what another writes.
 */
export function inPhases(handover: Handover, loops: (pass: (place: number, body: () => void) => void) => void): void {
  let cuts: Cuts | undefined;
  for (let phase = 0; phase < (cuts?.count ?? 1); phase++) {
    loops((place, body) => {
      const [varying, offset] = splitOffset(place);
      if (!isTracing() || !(varying instanceof Value)) return body();
      const { statements } = currentTrace().innermost;
      const start = statements.length;
      body();
      cuts ??= cutsOf(statements.slice(start), handover.arrays);
      const { count, phases, arrays } = cuts;
      const base = toInt(varying);
      // What the phase does not need is pruned with all other unused values.
      const kept = statements.splice(start).flatMap((statement, k): Statement[] => {
        if (statement.type !== 'define') return phase === count - 1 ? [statement] : [];
        const array = arrays.get(k);
        if (array === undefined || phases[k] > phase) return [statement];
        const literal = handover.address + array * handover.stride + offset;
        if (phases[k] === phase) return [statement, { type: 'store', base, offset: literal, value: statement.value }];
        Object.assign(statement.value, { op: 'load', args: [base], literal });
        return [statement];
      });
      statements.push(...kept);
    });
  }
}
