/** Prints routines as C with vector types. Only numbers and the compiler's own names reach the text. */
import {
  libraryFunctions,
  type Operation,
  type Routine,
  type Scope,
  type Statement,
  splitMix,
  type Value,
} from './graph.ts';

/** The vector instructions to print for: the processor's own where GCC names them, else portable C. */
export interface CTarget {
  readonly lanes: number;
  readonly builtins: boolean;
}

export const infix: Partial<Record<Operation, string>> = {
  iadd: '+',
  isub: '-',
  imul: '*',
  idiv: '/',
  ishr: '>>',
  iand: '&',
  ior: '|',
  ilt: '<',
  ile: '<=',
  ieq: '==',
  ine: '!=',
  add: '+',
  sub: '-',
  mul: '*',
  div: '/',
  lt: '<',
  le: '<=',
  eq: '==',
  ne: '!=',
  and: '&',
  or: '|',
};

/** Predicates of x86's vector comparison. */
const predicates: Partial<Record<Operation, number>> = { eq: 0, lt: 1, le: 2, ne: 4 };

export function literal(value: number): string {
  if (Number.isNaN(value)) return '__builtin_nan("")';
  if (!Number.isFinite(value)) return value > 0 ? '__builtin_inf()' : '(-__builtin_inf())';
  return `(${Object.is(value, -0) ? '-0.0' : value.toExponential()})`;
}

export function name(value: Value): string {
  if (value.op === 'constant') return value.kind === 'int' ? `(${value.literal})` : literal(value.literal);
  return value.op === 'argument' ? `a${value.literal}` : `t${value.id}`;
}

const eachLane = (lanes: number, lane: (k: number) => string): string =>
  `(real${lanes}){${Array.from({ length: lanes }, (_, k) => lane(k)).join(', ')}}`;

/** Operations on one double. */
function scalar(op: Operation, [a, b, c]: readonly string[], index: number): string | undefined {
  switch (op) {
    case 'abs':
      return `__builtin_fabs(${a})`;
    case 'sqrt':
    case 'floor':
      return `__builtin_${op}(${a})`;
    case 'min':
      return `${b} < ${a} ? ${b} : ${a}`;
    case 'max':
      return `${a} < ${b} ? ${b} : ${a}`;
    case 'select':
    case 'iselect':
      return `${a} ? ${b} : ${c}`;
    case 'not':
      return `!${a}`;
    case 'anyLane':
    case 'lane':
    case 'groupSum':
    case 'groupMax':
      return a;
    case 'scratch':
      return '0';
    case 'twoTo':
    case 'exponentOf':
      return `(${portable(op, [eachLane(2, () => a)], 2)})[0]`;
    case 'scrambled':
      return `(${portable(
        op,
        [a, b].map((x) => eachLane(2, () => x)),
        2,
      )})[0]`;
    case 'library':
      return `__builtin_${libraryFunctions[index]}(${b === undefined ? a : `${a}, ${b}`})`;
    case 'gather':
      return `heap[${a} + (whole)${b}]`;
    default:
      return undefined;
  }
}

/** Vector operations that GCC and Clang accept for any processor. */
function portable(op: Operation, [a, b, c]: readonly string[], lanes: number): string | undefined {
  const [real, bits] = [`(real${lanes})`, `(bits${lanes})`];
  const blend = (mask: string, yes: string, no: string): string =>
    `${real}((${mask} & ${bits}${yes}) | (~${mask} & ${bits}${no}))`;
  switch (op) {
    case 'abs':
      return `${real}(${bits}${a} & 0x7fffffffffffffff)`;
    case 'min':
      return blend(`${bits}(${b} < ${a})`, b, a);
    case 'max':
      return blend(`${bits}(${a} < ${b})`, b, a);
    case 'select':
      return blend(a, b, c);
    case 'not':
      return `~${a}`;
    case 'lt':
    case 'le':
    case 'eq':
    case 'ne':
      return `${bits}(${a} ${infix[op]} ${b})`;
    case 'anyLane':
      return `(${Array.from({ length: lanes }, (_, k) => `${a}[${k}]`).join(' | ')}) != 0`;
    case 'twoTo':
      return `${real}(${bits}(${a} + ${literal(2 ** 52 + 1023)}) << 52)`;
    case 'exponentOf':
      return `${real}(${bits}${a} >> 52 | 0x4330000000000000) - ${literal(2 ** 52 + 1023)}`;
    case 'scrambled': {
      const words = `typedef unsigned long long words __attribute__((vector_size(${8 * lanes})));`;
      const rounds = splitMix.rounds.map(([shift, factor]) => `z = (z ^ z >> ${shift}) * ${factor}ull;`).join(' ');
      return `({ ${words} words z = (words)${a} + (words)${b} * ${splitMix.step}ull; ${rounds} ${real}(z >> 12 | ${splitMix.one}ull); })`;
    }
    default:
      return undefined;
  }
}

/** GCC's names for x86 instructions that it does not find in the portable forms. Their header takes longer to parse than a kernel. */
function builtin(op: Operation, [a, b, c]: readonly string[], lanes: number): string | undefined {
  if (lanes === 8) {
    if (op === 'min' || op === 'max') return `__builtin_ia32_${op}pd512_mask(${b}, ${a}, ${a}, -1, 4)`;
    if (op === 'sqrt') return `__builtin_ia32_sqrtpd512_mask(${a}, ${a}, -1, 4)`;
    if (op === 'floor') return `__builtin_ia32_rndscalepd_mask(${a}, 9, ${a}, -1, 4)`;
    if (op === 'select') return `__builtin_ia32_blendmpd_512_mask(${c}, ${b}, ${a})`;
    if (op === 'anyLane') return `${a} != 0`;
    return op in predicates ? `__builtin_ia32_cmppd512_mask(${a}, ${b}, ${predicates[op]}, -1, 4)` : undefined;
  }
  const width = lanes === 4 ? '256' : '';
  if (op === 'min' || op === 'max') return `__builtin_ia32_${op}pd${width}(${b}, ${a})`;
  if (op === 'sqrt') return `__builtin_ia32_sqrtpd${width}(${a})`;
  if (op === 'floor') return `__builtin_ia32_roundpd${width}(${a}, 9)`;
  return op === 'select' ? `__builtin_ia32_blendvpd${width}(${c}, ${b}, (real${lanes})${a})` : undefined;
}

const place = (base: Value, offset: number, lanes: number): string =>
  lanes === 1 ? `heap[${name(base)} + ${offset}]` : `*(loose${lanes} *)(heap + ${name(base)} + ${offset})`;

function expression(value: Value, target: CTarget): string {
  const { op, literal: index } = value;
  const args = value.args.map(name);
  const lanes = Math.max(value.lanes, ...value.args.map((arg) => arg.lanes));
  if (op === 'load') return place(value.args[0], index, lanes);
  if (op === 'loadInt') return `((int *)heap)[${args[0]} + ${index}]`;
  // With its offset apart, the fields of one record share the work on their address.
  const [table, offset] = op === 'gather' && value.args[0].op === 'iadd' ? value.args[0].args : [];
  if (offset?.op === 'constant' && lanes > 1)
    return eachLane(lanes, (k) => `(heap + ${name(table)} + (whole)${args[1]}[${k}])[${offset.literal}]`);
  if (op === 'spread') return eachLane(lanes, () => args[0]);
  if (op === 'laneNumber') return eachLane(lanes, String);
  if (op === 'lane' && lanes > 1) return `${args[0]}[${index}]`;
  if (op === 'neg') return `-${args[0]}`;
  if (op === 'toReal' || op === 'variable' || op === 'read') return args[0];
  // A comparison of single doubles may become a branch, which data would make unpredictable.
  if (lanes === 1 && target.builtins && (op === 'min' || op === 'max')) {
    return `${builtin(
      op,
      args.map((arg) => eachLane(2, () => arg)),
      2,
    )}[0]`;
  }
  const special =
    lanes === 1
      ? scalar(op, args, index)
      : ((target.builtins ? builtin(op, args, lanes) : undefined) ?? portable(op, args, lanes));
  if (special !== undefined) return special;
  if (op in infix) return `${args[0]} ${infix[op]} ${args[1]}`;
  const inLane = (k: number): string[] => value.args.map((arg) => (arg.lanes === 1 ? name(arg) : `${name(arg)}[${k}]`));
  return eachLane(lanes, (k) => `${scalar(op, inLane(k), index)}`);
}

function typeOf({ kind, lanes }: Value, target: CTarget): string {
  if (kind === 'int') return 'whole';
  if (lanes === 1) return kind === 'real' ? 'double' : 'int';
  if (kind === 'real') return `real${lanes}`;
  return lanes === 8 && target.builtins ? 'unsigned char' : `bits${lanes}`;
}

/** Where the heap holds the address of the function that makes calls to the host. Nothing is allocated there. */
export const hostEntry = 0;

/** The name under which routine `index` is exported. */
export const symbolOf = (routine: Routine, index: number): string => `k${index}_${routine.name.replace(/\W/g, '_')}`;

export function printC(routines: readonly Routine[], target: CTarget): string {
  const lines = ['typedef long long whole;'];
  for (const lanes of new Set([2, Math.min(4, target.lanes), target.lanes])) {
    const size = `vector_size(${8 * lanes})`;
    lines.push(
      `typedef double real${lanes} __attribute__((${size}));`,
      `typedef double loose${lanes} __attribute__((${size}, aligned(8), may_alias));`,
      `typedef unsigned long long bits${lanes} __attribute__((${size}));`,
    );
  }

  function print(statement: Statement, indent: string): void {
    const nested = (head: string, body: Scope): void => {
      lines.push(`${indent}${head} {`);
      for (const inner of body.statements) print(inner, `${indent}  `);
      lines.push(`${indent}}`);
    };
    switch (statement.type) {
      case 'define': {
        const { value } = statement;
        if (['constant', 'argument', 'counter'].includes(value.op)) break;
        lines.push(`${indent}${typeOf(value, target)} ${name(value)} = ${expression(value, target)};`);
        break;
      }
      case 'store':
        lines.push(
          `${indent}${place(statement.base, statement.offset, statement.value.lanes)} = ${name(statement.value)};`,
        );
        break;
      case 'prefetch':
        lines.push(`${indent}__builtin_prefetch(heap + ${name(statement.base)} + ${statement.offset}, 0, 2);`);
        break;
      case 'assign':
        lines.push(`${indent}${name(statement.variable)} = ${name(statement.value)};`);
        break;
      case 'loop': {
        const [counter, from, to] = [statement.counter, statement.from, statement.to].map(name);
        nested(`for (whole ${counter} = ${from}; ${counter} < ${to}; ${counter} += ${statement.step})`, statement.body);
        break;
      }
      case 'when': {
        const test = name(statement.condition);
        nested(`if (${statement.isRare ? `__builtin_expect(${test} != 0, 0)` : test})`, statement.body);
        break;
      }
      case 'continueIf':
        lines.push(`${indent}if (!${name(statement.condition)}) break;`);
        break;
      case 'host':
        lines.push(`${indent}(*(void (**)(int))(heap + ${hostEntry}))(${statement.call});`);
        break;
      case 'call': {
        const args = ['heap', ...statement.args.map(name)].join(', ');
        lines.push(`${indent}${symbolOf(statement.routine, routines.indexOf(statement.routine))}(${args});`);
        break;
      }
    }
  }

  for (const [index, routine] of routines.entries()) {
    const parameters = Array.from({ length: routine.arity }, (_, k) => `, whole a${k}`).join('');
    lines.push('', `__attribute__((noinline)) void ${symbolOf(routine, index)}(double *heap${parameters}) {`);
    for (const statement of routine.body.statements) print(statement, '  ');
    lines.push('}');
  }
  return `${lines.join('\n')}\n`;
}
