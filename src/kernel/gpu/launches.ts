/** Cuts a routine into launches, each of which covers all iterations of its loop over work-groups. */
import { prune, type Routine, type Scope, type Statement, type Value } from '../graph.ts';

export type Loop = Statement & { type: 'loop' };

export interface Launch {
  readonly groups: Loop;
  /** What one group does, with the definitions that it needs. */
  readonly body: Scope;
  /** Set if that is one loop over so many work-items. They need no barrier, and can be spread over many groups. */
  readonly items: number | undefined;
}

/** All statements that a device runs for a scope, those of the routines that it calls included. */
export function* statementsIn({ statements }: Scope): Generator<Statement> {
  for (const statement of statements) {
    yield statement;
    if (statement.type === 'defer') return;
    if ('body' in statement) yield* statementsIn(statement.body);
    if (statement.type === 'call') yield* statementsIn(statement.routine.body);
  }
}

const isDefinition = (statement: Statement): statement is Statement & { type: 'define' } => statement.type === 'define';

const isSpreadable = (statement: Statement): statement is Loop =>
  statement.type === 'loop' && statement.over === 'items' && statement.to.op === 'constant';

/** The values among `statements` that a later launch could not work out again. */
function unrepeatable(statements: readonly Statement[], { changing }: Routine): Set<Value> {
  const found = new Set<Value>();
  for (const { value } of statements.filter(isDefinition))
    if (value.op === 'variable' || changing.has(value) || value.args.some((arg) => found.has(arg))) found.add(value);
  return found;
}

/** A launch ends before and after each loop of a fixed number of work-items, unless a value would be lost. */
function cut(routine: Routine, groups: Loop, before: readonly Statement[]): Launch[] {
  const statements = [...before, ...groups.body.statements];
  const effects = [...statements.keys()].filter((k) => !isDefinition(statements[k]));
  const launches: Launch[] = [];
  let first = 0;
  for (const [n, last] of effects.entries()) {
    const [own, rest] = [statements.slice(first, last + 1), statements.slice(last + 1)];
    const next = statements[effects[n + 1]];
    const carried = unrepeatable(statements.slice(0, last + 1), routine);
    const isLoss = [...prune({ depth: 1, statements: rest }).keys()].some((value) => carried.has(value));
    if (next && (isLoss || !(isSpreadable(statements[last]) || isSpreadable(next)))) continue;
    const body = { depth: 1, statements: [...statements.slice(0, first).filter(isDefinition), ...own] };
    const isShared = [...prune(body).keys()].some((value) => carried.has(value));
    const [only, ...others] = own.filter((statement) => !isDefinition(statement));
    const isSpread = others.length === 0 && !isShared && isSpreadable(only);
    launches.push({ groups, body, items: isSpread ? only.to.literal : undefined });
    first = last + 1;
  }
  return launches;
}

/** Undefined for a routine that has to run on the host: one that waits for its answers, or works outside any group. */
export function launchesOf(routine: Routine): Launch[] | undefined {
  const { statements } = routine.body;
  const loops = statements.filter((one): one is Loop => one.type === 'loop' && one.over === 'groups');
  const definitions = statements.filter(isDefinition);
  const waits = [...statementsIn(routine.body)].some(({ type }) => type === 'host');
  if (waits || loops.length + definitions.length < statements.length || unrepeatable(definitions, routine).size > 0)
    return undefined;
  return loops.flatMap((groups) => cut(routine, groups, definitions));
}

/** A count of groups, from a kernel's arguments and the tables that the host has written. */
export function evaluated(value: Value, args: readonly number[], ints: Int32Array): number {
  const [a, b] = value.args.map((arg) => evaluated(arg, args, ints));
  switch (value.op) {
    case 'constant':
      return value.literal;
    case 'argument':
      return args[value.literal];
    case 'iadd':
      return a + b;
    case 'loadInt':
      return ints[a + value.literal];
    default:
      throw new Error(`the number of work-groups depends on ${value.op}`);
  }
}
