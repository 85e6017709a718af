/** Prints launches as OpenCL C. Only numbers and the compiler's own names reach the text. */
import { libraryFunctions, type Routine, type Scope, type Statement, splitMix, type Value } from '../graph.ts';
import { infix, literal, name as nameInC, symbolOf } from '../print-c.ts';
import { type Launch, statementsIn } from './launches.ts';
import { queueLayout } from './queue.ts';

export interface Entry {
  readonly symbol: string;
  readonly routine: Routine;
  readonly launch: Launch;
  /** The work-items of a group, and the groups that share one iteration of the launch's loop. */
  readonly groupSize: number;
  readonly spread: number;
}

export interface Memory {
  /** Where a `Scratch` lies in that of a group, by its address in the heap. */
  readonly scratchOffsets: ReadonlyMap<number, number>;
  /** The queue of deferred calls, and the doubles in one of its rows. */
  readonly queue: { readonly address: number; readonly width: number };
}

const exponentShift = literal(2 ** 52 + 1023);

/** OpenCL has its own words for what is not finite. */
const name = (value: Value): string =>
  value.op === 'constant' && !Number.isFinite(value.literal)
    ? `((double)${String(value.literal).toUpperCase()})`
    : nameInC(value);

const isInScratch = (address: Value): boolean =>
  address.op === 'scratch' || (address.kind === 'int' && address.op !== 'loadInt' && address.args.some(isInScratch));

const place = (base: Value, offset: number): string =>
  `(${isInScratch(base) ? 'scratch' : 'heap'} + ${name(base)})[${offset}]`;

function expression(value: Value, { scratchOffsets }: Memory): string {
  const [a, b, c] = value.args.map(name);
  const { op, literal: index } = value;
  switch (op) {
    case 'load':
      return place(value.args[0], index);
    // The place of a whole number is twice an address, and needs all 32 bits.
    case 'iadd':
      return `(int)((uint)${a} + (uint)${b})`;
    case 'loadInt':
      return `((__global int *)heap)[(uint)${a} + (uint)(${index})]`;
    case 'idiv':
      return `(int)((uint)${a} / (uint)${b})`;
    case 'gather':
      return `heap[${a} + (int)${b}]`;
    case 'scratch':
      return `${(scratchOffsets.get(index) as number) - index}`;
    case 'abs':
      return `fabs(${a})`;
    case 'sqrt':
    case 'floor':
      return `${op}(${a})`;
    case 'library':
      return `${libraryFunctions[index]}(${b === undefined ? a : `${a}, ${b}`})`;
    case 'min':
      return `${b} < ${a} ? ${b} : ${a}`;
    case 'max':
      return `${a} < ${b} ? ${b} : ${a}`;
    case 'select':
    case 'iselect':
      return `${a} ? ${b} : ${c}`;
    case 'neg':
      return `-${a}`;
    case 'not':
      return `!${a}`;
    case 'twoTo':
      return `as_double(as_ulong(${a} + ${exponentShift}) << 52)`;
    case 'exponentOf':
      return `as_double(as_ulong(${a}) >> 52 | 0x4330000000000000ul) - ${exponentShift}`;
    case 'scrambled':
    case 'groupSum':
    case 'groupMax':
      return `${op}(${a}, ${b ?? 'partials'})`;
    default:
      return op in infix ? `${a} ${infix[op]} ${b}` : a;
  }
}

/** The operations that take several statements. A group's values are folded in halves, whatever the timing. */
const functionsWith = (barrier: string): string[] => [
  '#pragma OPENCL EXTENSION cl_khr_fp64 : enable',
  'double scrambled(double key, double counter) {',
  `  ulong z = as_ulong(key) + as_ulong(counter) * ${splitMix.step}ul;`,
  ...splitMix.rounds.map(([shift, factor]) => `  z = (z ^ z >> ${shift}) * ${factor}ul;`),
  `  return as_double(z >> 12 | ${splitMix.one}ul);`,
  '}',
  ...Object.entries({ groupSum: 'a + b', groupMax: 'a < b ? b : a' }).flatMap(([op, combined]) => [
    `double ${op}(double a, __local double *partials) {`,
    '  int item = get_local_id(0);',
    '  partials[item] = a;',
    `  ${barrier}`,
    '  for (int gap = get_local_size(0) / 2; gap > 0; gap /= 2) {',
    `    if (item < gap) { double b = partials[item + gap]; partials[item] = a = ${combined}; }`,
    `    ${barrier}`,
    '  }',
    '  a = partials[0];',
    `  ${barrier}`,
    '  return a;',
    '}',
  ]),
];

/** Outside a loop over work-items, all items of a group take the same path with the same values. */
type Place = 'group' | 'spread' | 'item';

export function printOpenCl(entries: readonly Entry[], memory: Memory): string {
  const hasCompany = entries.some(({ groupSize }) => groupSize > 1);
  const barrier = hasCompany ? 'barrier(CLK_GLOBAL_MEM_FENCE | CLK_LOCAL_MEM_FENCE);' : '';
  const lines = functionsWith(barrier);
  const callees: Routine[] = [];
  const symbol = (routine: Routine): string => `called_${symbolOf(routine, callees.indexOf(routine))}`;

  function print({ statements }: Scope, at: Place, indent: string): void {
    const line = (text: string): unknown => lines.push(indent + text);
    const nested = (head: string, body: Scope, inner = at): void => {
      line(`${head} {`);
      print(body, inner, `${indent}  `);
      line('}');
    };
    for (const statement of statements) {
      if (statement.type === 'defer') {
        line(deferred(statement, memory));
        return;
      }
      switch (statement.type) {
        case 'define': {
          const { value } = statement;
          if (['constant', 'argument', 'counter'].includes(value.op)) break;
          line(`${value.kind === 'real' ? 'double' : 'int'} ${name(value)} = ${expression(value, memory)};`);
          break;
        }
        case 'store': {
          const store = `${place(statement.base, statement.offset)} = ${name(statement.value)};`;
          line(at === 'item' ? store : `if (get_local_id(0) == 0) ${store} ${barrier}`);
          break;
        }
        case 'assign':
          line(`${name(statement.variable)} = ${name(statement.value)};`);
          break;
        case 'loop': {
          const [counter, from, to] = [statement.counter, statement.from, statement.to].map(name);
          const counting = (first: string, step: unknown): string =>
            `for (int ${counter} = ${first}; ${counter} < ${to}; ${counter} += ${step})`;
          if (statement.over !== 'items') nested(counting(from, statement.step), statement.body);
          else if (at === 'spread') nested(`int ${counter} = item; if (${counter} < ${to})`, statement.body, 'item');
          else {
            nested(counting('get_local_id(0)', 'get_local_size(0)'), statement.body, 'item');
            line(barrier);
          }
          break;
        }
        case 'when':
          nested(`if (${name(statement.condition)})`, statement.body);
          break;
        case 'continueIf':
          line(`if (!${name(statement.condition)}) break;`);
          break;
        case 'call':
          if (at === 'item' || statement.args.some(isInScratch))
            throw new Error(`${statement.routine.name} is called by one work-item, or with an address in scratch`);
          line(
            `${symbol(statement.routine)}(${['heap', 'scratch', 'partials', ...statement.args.map(name)].join(', ')});`,
          );
      }
    }
  }

  const parameters = ({ arity }: Routine): string => Array.from({ length: arity }, (_, k) => `, int a${k}`).join('');
  function printCallees(scope: Scope): void {
    for (const statement of statementsIn(scope)) {
      if (statement.type !== 'call' || callees.includes(statement.routine)) continue;
      const { routine } = statement;
      printCallees(routine.body);
      callees.push(routine);
      const memories = '__global double *heap, __global double *scratch, __local double *partials';
      lines.push('', `void ${symbol(routine)}(${memories}${parameters(routine)}) {`);
      print(routine.body, 'group', '  ');
      lines.push('}');
    }
  }

  for (const { symbol, routine, launch, groupSize, spread } of entries) {
    const counter = name(launch.groups.counter);
    const memories = '__global double *restrict heap, __global double *restrict scratches, int stride';
    printCallees(launch.body);
    lines.push(
      '',
      `__kernel __attribute__((reqd_work_group_size(${groupSize}, 1, 1)))`,
      `void ${symbol}(${memories}${parameters(routine)}) {`,
      `  int ${counter} = (uint)get_group_id(0) / ${spread};`,
      `  __global double *scratch = scratches + (long)${counter} * stride;`,
      launch.items === undefined
        ? `  __local double partials[${groupSize}];`
        : `  int item = (uint)get_group_id(0) % ${spread} * ${groupSize} + get_local_id(0);`,
    );
    print(launch.body, launch.items === undefined ? 'group' : 'spread', '  ');
    lines.push('}');
  }
  return `${lines.join('\n')}\n`;
}

function deferred({ call, inputs, isUrgent }: Statement & { type: 'defer' }, { queue }: Memory): string {
  const { counts, rows } = queueLayout;
  const row = `heap + ${queue.address + counts} + (${name(isUrgent)} * ${rows} + taken) * ${queue.width}`;
  const stores = [call, ...inputs.map(name)].map((value, k) => `row[${k}] = ${value};`).join(' ');
  const taken = `atomic_inc((__global int *)(heap + ${queue.address}) + ${name(isUrgent)})`;
  return `int taken = ${taken}; if (taken < ${rows}) { __global double *row = ${row}; ${stores} }`;
}
