/** Hands numbers from a kernel to JavaScript and back: for one vector, or for all iterations of a loop at once. */
import { type Scope, Value } from './graph.ts';
import type { Deferred } from './host-calls.ts';
import { load, store } from './language.ts';
import { asNumber, currentTrace, isParallel, isTracing } from './trace.ts';
import { type Operand, sum, toMask, toReal } from './values.ts';

/** Column `c` of record `r` lies at `address + c × count + r`. */
export interface Records {
  readonly address: number;
  readonly count: number;
  /** The address after the last column. */
  readonly end: number;
}

interface Request {
  readonly inputs: readonly Value[];
  readonly records: Records;
  readonly call: number;
}

/** The body of a loop that is being traced, and the calls that it wants to have made before the loop. */
interface Batch {
  readonly scope: Scope;
  readonly counters: readonly number[];
  readonly place: number;
  readonly count: number;
  readonly requests: Request[];
}

let open: Batch | undefined;

const columnOf = ({ address, count }: Records, column: number, place: number): number =>
  asNumber(typeof place === 'number' ? address + column * count + place : sum(place, address + column * count));

function send({ inputs, records }: Request, place: number, twinOf = (input: Value): Value => input): void {
  for (const [column, input] of inputs.entries())
    store(columnOf(records, column, place), asNumber(twinOf(input)), input.lanes);
}

/** Whether the inputs can be worked out before the loop: nothing that its body has done so far can have changed them. */
function canGoAhead({ scope }: Batch, inputs: readonly Value[]): boolean {
  const isHarmless = scope.statements.every(
    (statement) => /^(define|assign|prefetch)$/.test(statement.type) || (statement.type === 'when' && statement.isRare),
  );
  const needed = new Set(inputs);
  for (const value of needed) if (value.scope === scope) for (const arg of value.args) needed.add(arg);
  return isHarmless && ![...needed].some((value) => value.op === 'read' && value.scope === scope);
}

/** For a call in a rare branch, without which the kernel can go on. A device leaves the branch there. */
export interface Deferral extends Omit<Deferred, 'answer'> {
  readonly isUrgent: Operand;
  answer(records: Records, isUrgent: boolean): void;
}

/** Has `answer` work on records of the inputs and `outputs` more columns. Returns a way to read any column after it. */
export function callHost(
  operands: readonly Operand[],
  outputs: number,
  lanes: number,
  answer: (records: Records) => void,
  deferral?: Deferral,
): (column: number) => number {
  const trace = currentTrace();
  const inputs = operands.map((operand) => toReal(operand, lanes));
  const batch = open?.scope === trace.innermost && canGoAhead(open, inputs) ? open : undefined;
  const count = batch?.count ?? lanes;
  const size = count * (inputs.length + outputs);
  const address = trace.heap.allocate(size);
  const records = { address, count, end: address + size };
  const request = { inputs, records, call: trace.heap.hostCalls.add(() => answer(records)) };
  if (deferral && isParallel()) {
    const { heap } = trace;
    heap.hostCalls.deferred.set(request.call, {
      ...deferral,
      answer(values, isUrgent) {
        heap.host.reals.set(values.subarray(0, inputs.length), address);
        deferral.answer(records, isUrgent);
      },
    });
    trace.effect({ type: 'defer', call: request.call, inputs, isUrgent: toMask(deferral.isUrgent) });
  }
  if (batch) batch.requests.push(request);
  else {
    send(request, 0);
    trace.effect({ type: 'host', call: request.call });
  }
  return (column) => load(columnOf(records, column, batch?.place ?? 0), lanes);
}

type Pass = (counters: readonly number[], place: number, body: () => void) => void;

/**
 * `loops` runs one loop nest, and gives `pass` each iteration's counters, its place among `count`, and its body.
 * A call to the host in that body is made once for the whole nest, after a loop of its own that only fills its records.
 */
export function inBatches(count: number, loops: (pass: Pass) => void): void {
  if (!isTracing()) {
    loops((_, __, body) => body());
    return;
  }
  const trace = currentTrace();
  const [outer, enclosing] = [trace.innermost, open];
  let batch: Batch | undefined;
  loops((counters, place, body) => {
    if (trace.innermost !== outer) batch = { scope: trace.innermost, counters, place, count, requests: [] };
    open = batch;
    try {
      body();
    } finally {
      open = enclosing;
    }
  });
  if (!batch?.requests.length) return;
  const { counters: traced, requests } = batch;
  const nest = outer.statements.splice(-1);
  for (const request of requests) {
    loops((counters, place) => {
      const twins = new Map<unknown, unknown>(traced.map((counter, k) => [counter, counters[k]]));
      const twin = (value: Value): Value => {
        if (value.scope.depth <= outer.depth) return value;
        const known = twins.get(value);
        if (known instanceof Value) return known;
        const made = trace.fresh({ ...value, args: value.args.map(twin) });
        twins.set(value, made);
        return made;
      };
      send(request, place, twin);
    });
    trace.effect({ type: 'host', call: request.call });
  }
  outer.statements.push(...nest);
}
