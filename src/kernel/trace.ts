import { prune, type Recipe, type Routine, type Scope, type Statement, UntraceableError, Value } from './graph.ts';
import type { Heap } from './heap.ts';

/** Values by their newest argument or, if they have none, their literal. Few share one. */
type Known = Map<Value | number, Value[]>;

function keyOf({ args, literal }: Recipe): Value | number {
  let newest = args[0];
  for (let k = 1; k < args.length; k++) if (args[k].id > newest.id) newest = args[k];
  return newest ?? literal;
}

function isSame(a: Recipe, b: Recipe): boolean {
  if (a.op !== b.op || !Object.is(a.literal, b.literal) || a.kind !== b.kind || a.lanes !== b.lanes) return false;
  for (let k = 0; k < a.args.length; k++) if (a.args[k] !== b.args[k]) return false;
  return a.args.length === b.args.length;
}

/** Records one routine. Equal expressions are shared, and each is placed in the outermost loop that can hold it. */
export class Trace {
  /** Doubles in the back end's widest vector. */
  readonly lanes: number;
  /** The memory that the routine will work on. */
  readonly heap: Heap;
  /** Whether the present statement lies in a loop over work-items. */
  isInItems = false;
  private readonly changing = new Set<Value>();
  private readonly root: Scope = { depth: 0, statements: [] };
  private scope = this.root;
  private count = 0;
  private readonly expressions: Known = new Map();
  private reads: Known = new Map();

  constructor(lanes: number, heap: Heap) {
    this.lanes = lanes;
    this.heap = heap;
  }

  /** The number of values so far. */
  get size(): number {
    return this.count;
  }

  get innermost(): Scope {
    return this.scope;
  }

  /** A value that depends on its arguments alone. */
  pure(recipe: Recipe): Value {
    let scope = this.root;
    for (const arg of recipe.args) if (arg.scope.depth > scope.depth) scope = arg.scope;
    return this.shared(this.expressions, recipe, scope);
  }

  /** A value read from memory: it holds only until memory is next written. */
  read(recipe: Recipe): Value {
    const value = this.shared(this.reads, recipe, this.scope);
    if (this.heap.device) this.changing.add(value);
    return value;
  }

  /** A value that is equal to no other. */
  fresh(recipe: Recipe, scope: Scope = this.scope): Value {
    const value = new Value(this.count++, recipe, scope);
    scope.statements.push({ type: 'define', value });
    return value;
  }

  effect(statement: Statement): void {
    this.scope.statements.push(statement);
    if (statement.type !== 'assign' && statement.type !== 'prefetch') this.reads.clear();
  }

  /** Records `body` in a scope of its own, for a loop or a branch. */
  nested(body: () => void): Scope {
    const outer = this.scope;
    const inner: Scope = { depth: outer.depth + 1, statements: [] };
    this.reads.clear();
    this.scope = inner;
    body();
    this.scope = outer;
    return inner;
  }

  /** A branch that is seldom taken, and leaves alone all memory that the code around it reads. */
  rarely(condition: Value, body: () => void): void {
    const { reads } = this;
    this.reads = new Map();
    this.effect({ type: 'when', condition, body: this.nested(body), isRare: true });
    this.reads = reads;
  }

  finish(name: string, arity: number): Routine {
    return { name, arity, body: this.root, uses: prune(this.root), changing: this.changing };
  }

  private shared(known: Known, recipe: Recipe, scope: Scope): Value {
    const key = keyOf(recipe);
    const candidates = known.get(key) ?? [];
    for (let k = 0; k < candidates.length; k++) if (isSame(candidates[k], recipe)) return candidates[k];
    const value = this.fresh(recipe, scope);
    if (candidates.push(value) === 1) known.set(key, candidates);
    return value;
  }
}

let active: Trace | undefined;

export function isTracing(): boolean {
  return active !== undefined;
}

/** Whether the trace is for a device, which takes the loops in parallel. */
export function isParallel(): boolean {
  return active?.heap.device !== undefined;
}

export function currentTrace(): Trace {
  if (active === undefined) throw new UntraceableError('a value from a kernel is used after its trace has ended');
  return active;
}

/** Runs `body` once on symbolic arguments, and returns what it did. */
export function traceRoutine(name: string, lanes: number, heap: Heap, body: (...args: number[]) => void): Routine {
  const outer = active;
  const trace = new Trace(lanes, heap);
  active = trace;
  try {
    const args = Array.from({ length: body.length }, (_, literal) =>
      asNumber(trace.fresh({ op: 'argument', kind: 'int', lanes: 1, args: [], literal })),
    );
    body(...args);
    return trace.finish(name, args.length);
  } finally {
    active = outer;
  }
}

/** Kernel code is typed as if it ran on plain numbers; the rewritten operators tell the difference. */
export function asNumber(value: Value | number | boolean): number {
  return value as number;
}
