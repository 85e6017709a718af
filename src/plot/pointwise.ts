/** Runs point-wise physics over arrays of cells, one operation at a time, which spares its objects for each cell. */

import { type Operation, Value } from '../kernel/graph.ts';
import { Heap } from '../kernel/heap.ts';
import { load } from '../kernel/language.ts';
import { traceRoutine } from '../kernel/trace.ts';
import { range, type Vector } from '../maths/vector.ts';

type Loop = (out: Float64Array, a: Float64Array, b: Float64Array) => void;

const loops: Partial<Record<Operation, Loop>> = {
  add(out, a, b) {
    for (let k = 0; k < out.length; k++) out[k] = a[k] + b[k];
  },
  sub(out, a, b) {
    for (let k = 0; k < out.length; k++) out[k] = a[k] - b[k];
  },
  mul(out, a, b) {
    for (let k = 0; k < out.length; k++) out[k] = a[k] * b[k];
  },
  div(out, a, b) {
    for (let k = 0; k < out.length; k++) out[k] = a[k] / b[k];
  },
  neg(out, a) {
    for (let k = 0; k < out.length; k++) out[k] = -a[k];
  },
};

const isArithmetic = ({ op, args }: Value): boolean =>
  op === 'load' || op === 'constant' || (op in loops && args.every(isArithmetic));

/**
 * For a function of `inputs` numbers: its result number `output` in `cells` cells. `input` is asked only for the arrays
 * that this depends on. What is more than arithmetic is called cell by cell.
 */
export function overArrays(
  pointwise: (values: Vector) => Vector,
  inputs: number,
  output: number,
  cells: number,
): (input: (place: number) => Float64Array) => Float64Array {
  let traced: unknown;
  // Nothing is read from the heap: a load only stands for an input.
  traceRoutine('pointwise', 1, new Heap(0, () => new Float64Array(0)), () => {
    traced = pointwise(range(inputs).map((place) => load(place)))[output];
  });
  if (!(traced instanceof Value && isArithmetic(traced)))
    return (input) => {
      const arrays = range(inputs).map(input);
      return new Float64Array(cells).map((_, k) => pointwise(arrays.map((values) => values[k]))[output]);
    };
  const steps: { value: Value; room: Float64Array; a: number; b: number }[] = [];
  const placeOf = (value: Value): number => {
    const known = steps.findIndex((step) => step.value === value);
    if (known >= 0) return known;
    const [a = 0, b = 0] = value.op === 'load' ? [] : value.args.map(placeOf);
    return steps.push({ value, room: new Float64Array(cells).fill(value.literal), a, b }) - 1;
  };
  placeOf(traced);
  return (input) => {
    for (const step of steps) {
      if (step.value.op === 'load') step.room = input(step.value.literal);
      else loops[step.value.op]?.(step.room, steps[step.a].room, steps[step.b].room);
    }
    return steps[steps.length - 1].room.slice();
  };
}
