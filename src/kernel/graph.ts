/** What a trace leaves behind: values, and the statements that order them. */

/** `int` is an address, counter or 0/1 flag; `real` is a double in each lane; `mask` is a truth value in each lane. */
export type Kind = 'int' | 'real' | 'mask';

export type IntOperation = `i${'add' | 'sub' | 'mul' | 'div' | 'shr' | 'and' | 'or' | Comparison}`;
export type Comparison = 'lt' | 'le' | 'eq' | 'ne';
export type Operation =
  | IntOperation
  | Comparison
  | ('add' | 'sub' | 'mul' | 'div' | 'neg' | 'abs' | 'sqrt' | 'floor' | 'min' | 'max')
  | ('and' | 'or' | 'not' | 'select' | 'iselect')
  | ('twoTo' | 'exponentOf' | 'scrambled' | 'library')
  | ('toReal' | 'spread' | 'lane' | 'laneNumber' | 'anyLane')
  | ('constant' | 'argument' | 'counter' | 'variable' | 'read')
  | ('load' | 'loadInt' | 'gather')
  | ('scratch' | GroupFold);

/** Combines the values that the work-items of a group hold, in a fixed order. A CPU is a group of one. */
export type GroupFold = 'groupSum' | 'groupMax';

/** The iterations of a parallel loop go to a device's work-groups, or to the work-items of one. */
export type Parallelism = 'groups' | 'items';

/** Functions that the C library, or JavaScript's `Math`, evaluates lane by lane. */
export const libraryFunctions = [
  ...['sin', 'cos', 'tan', 'asin', 'acos', 'atan', 'atan2', 'sinh', 'cosh', 'tanh', 'asinh', 'acosh', 'atanh'],
  ...['cbrt', 'expm1', 'log1p', 'log2', 'log10', 'pow', 'fmod'],
] as const;

/** Code did something that a graph cannot express. */
export class UntraceableError extends Error {}

export interface Scope {
  readonly depth: number;
  statements: Statement[];
}

/** A number that is known only when the kernel runs. A value of one lane is the same in every lane. */
export class Value {
  readonly id: number;
  readonly op: Operation;
  readonly kind: Kind;
  readonly lanes: number;
  readonly args: readonly Value[];
  /** A constant's value, a load's offset, a scratch's address, or the index of a lane, argument or library function. */
  readonly literal: number;
  readonly scope: Scope;

  constructor(id: number, { op, kind, lanes, args, literal }: Recipe, scope: Scope) {
    this.id = id;
    this.op = op;
    this.kind = kind;
    this.lanes = lanes;
    this.args = args;
    this.literal = literal;
    this.scope = scope;
  }

  [Symbol.toPrimitive](): never {
    throw new UntraceableError('a value that differs from cell to cell is used as an index, as text or by a library');
  }
}

export type Recipe = Pick<Value, 'op' | 'kind' | 'lanes' | 'args' | 'literal'>;

export type Statement =
  | { type: 'define'; value: Value }
  | { type: 'store'; base: Value; offset: number; value: Value }
  | { type: 'prefetch'; base: Value; offset: number }
  | { type: 'assign'; variable: Value; value: Value }
  | { type: 'loop'; counter: Value; from: Value; to: Value; step: number; body: Scope; over?: Parallelism }
  /** A branch that `isRare` writes no memory that the code around it reads. */
  | { type: 'when'; condition: Value; body: Scope; isRare: boolean }
  /** Leaves the loop in whose body it stands, unless the condition holds. */
  | { type: 'continueIf'; condition: Value }
  | { type: 'host'; call: number }
  /** A device cannot call the host. It queues the inputs of the call that follows, and leaves the branch. */
  | { type: 'defer'; call: number; inputs: readonly Value[]; isUrgent: Value }
  | { type: 'call'; routine: Routine; args: Value[] };

/** One traced function of whole-number arguments. */
export interface Routine {
  readonly name: string;
  readonly arity: number;
  readonly body: Scope;
  /** How many statements and values use each value that is still needed. */
  readonly uses: ReadonlyMap<Value, number>;
  /** The loads from memory that kernels may write. */
  readonly changing: ReadonlySet<Value>;
}

/** The values that a statement reads. */
export function operandsOf(statement: Statement): readonly Value[] {
  switch (statement.type) {
    case 'define':
      return statement.value.args;
    case 'store':
      return [statement.base, statement.value];
    case 'prefetch':
      return [statement.base];
    case 'assign':
      return [statement.variable, statement.value];
    case 'loop':
      return [statement.from, statement.to];
    case 'when':
    case 'continueIf':
      return [statement.condition];
    case 'host':
      return [];
    case 'defer':
      return [...statement.inputs, statement.isUrgent];
    case 'call':
      return statement.args;
  }
}

/** Removes the definitions that no effect depends on, and counts the uses of the others. */
export function prune(scope: Scope, uses: Map<Value, number> = new Map()): Map<Value, number> {
  const kept: Statement[] = [];
  for (const statement of scope.statements.toReversed()) {
    if (statement.type === 'define' && !uses.has(statement.value)) continue;
    if ('body' in statement) prune(statement.body, uses);
    for (const operand of operandsOf(statement)) uses.set(operand, (uses.get(operand) ?? 0) + 1);
    kept.push(statement);
  }
  scope.statements = kept.reverse();
  return uses;
}

/** SplitMix64 (Steele, Lea & Flood 2014): the step between counters, then each round's shift and factor. */
export const splitMix = {
  step: 0x9e3779b97f4a7c15n,
  rounds: [
    [30, 0xbf58476d1ce4e5b9n],
    [27, 0x94d049bb133111ebn],
  ],
  /** The bits of 1.0, which the top 52 bits of the result are put behind. */
  one: 0x3ff0000000000000n,
} as const;
