import { Value } from './graph.ts';
import { inAnyLane, loop, revisedWhen } from './language.ts';
import { asNumber, currentTrace, isTracing } from './trace.ts';
import { lanesOf, make, type Operand, selection, toInt, toReal } from './values.ts';

export interface Iterate {
  readonly values: readonly number[];
  readonly isConverged: boolean;
}

/**
 * Repeats `step`, a pure function, until it reports convergence, and at most `most` times. A lane that has converged
 * keeps its values while the others go on, so that a cell's result does not depend on its neighbours in the vector.
 */
export function iterate(start: readonly number[], most: number, step: (values: readonly number[]) => Iterate): Iterate {
  let latest = step(start);
  if (!isTracing()) {
    for (let count = 1; count < most && !latest.isConverged; count++) latest = step(latest.values);
    return latest;
  }
  if (most < 2) return latest;
  const trace = currentTrace();
  const flatten = ({ values, isConverged }: Iterate): Operand[] => [isConverged, ...values];
  // What the first step leaves alone may come to differ between lanes in the second.
  const lanes = lanesOf(...[latest, step(latest.values)].flatMap(flatten));
  const recipe = { kind: 'real', lanes, literal: 0 } as const;
  const variables = flatten(latest).map((value) =>
    trace.fresh({ ...recipe, op: 'variable', args: [toReal(value, lanes)] }),
  );
  const read = (): Value[] => variables.map((variable) => trace.fresh({ ...recipe, op: 'read', args: [variable] }));
  const compared = (op: 'eq' | 'ne', flag: Value): Value => make(op, 'mask', [flag, toReal(0, lanes)]);
  loop(0, asNumber(toInt(most - 1)), 1, () => {
    const present = read();
    const isGoing = compared('eq', present[0]);
    trace.effect({ type: 'continueIf', condition: inAnyLane(isGoing) });
    const next = flatten(step(present.slice(1).map(asNumber))).map((value, k) =>
      make('select', 'real', [isGoing, toReal(value, lanes), present[k]]),
    );
    for (const [k, value] of next.entries()) trace.effect({ type: 'assign', variable: variables[k], value });
  });
  const [flag, ...values] = read();
  return { values: values.map(asNumber), isConverged: compared('ne', flag) as Operand as boolean };
}

/** `condition ? costly(x) : usual`, which calls `costly` only for a vector in which some lane needs it. */
export function seldom(condition: boolean, x: number, costly: (x: number) => number, usual: number): number {
  const test: unknown = condition;
  if (!(test instanceof Value)) return condition ? costly(x) : usual;
  const lanes = lanesOf(test, x, usual);
  const [result] = revisedWhen(test, [usual], lanes, () => {
    // What depends on this copy cannot be moved out of the branch.
    const copy = currentTrace().fresh({ op: 'variable', kind: 'real', lanes, args: [toReal(x, lanes)], literal: 0 });
    return [selection(test, costly(asNumber(copy)), usual)];
  });
  return asNumber(result);
}
