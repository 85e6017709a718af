/** Prints routines as a WebAssembly module. Every real and mask is one 128-bit vector. */
import {
  libraryFunctions,
  type Operation,
  type Routine,
  type Scope,
  type Statement,
  splitMix,
  type Value,
} from './graph.ts';

export interface WasmOptions {
  /** Use relaxed SIMD's fused multiply-add and blend. */
  readonly relaxed: boolean;
  /** The address of a constant, held twice in a row in the heap: V8 loads one faster than it builds one. */
  readonly constantAddress: (value: number) => number;
}

type Bytes = number[];

function unsigned(n: number): Bytes {
  return n < 128 ? [n] : [(n % 128) | 128, ...unsigned(Math.floor(n / 128))];
}

function signed(n: number): Bytes {
  return n >= -64 && n < 64 ? [n & 127] : [(n & 127) | 128, ...signed(n >> 7)];
}

const simd = (code: number): Bytes => [0xfd, ...unsigned(code)];
const list = (items: readonly Bytes[]): Bytes => unsigned(items.length).concat(...items);
const sized = (bytes: Bytes): Bytes => unsigned(bytes.length).concat(bytes);
const text = (name: string): Bytes => sized([...new TextEncoder().encode(name)]);
const i32 = (n: number): Bytes => [0x41, ...signed(n | 0)];
const access = (code: Bytes, byteOffset: number): Bytes => [...code, 0, ...unsigned(byteOffset)];

const types = { i32: 0x7f, f64: 0x7c, v128: 0x7b };
const [localGet, localSet, end, call, i32Add, i32ShiftLeft] = [0x20, 0x21, 0x0b, 0x10, 0x6a, 0x74];
const localTee = 0x22;
const splat = simd(0x14);
const extractLane = (lane: number): Bytes => [...simd(0x21), lane];
const replaceLane = (lane: number): Bytes => [...simd(0x22), lane];
const loadVector = simd(0x00);

/** Operations that are one instruction on their arguments in order. */
const instructions: Partial<Record<Operation, Bytes>> = {
  iadd: [i32Add],
  isub: [0x6b],
  imul: [0x6c],
  idiv: [0x6d],
  ishr: [0x75],
  iand: [0x71],
  ior: [0x72],
  ilt: [0x48],
  ile: [0x4c],
  ieq: [0x46],
  ine: [0x47],
  add: simd(0xf0),
  sub: simd(0xf1),
  mul: simd(0xf2),
  div: simd(0xf3),
  min: simd(0xf6),
  max: simd(0xf7),
  abs: simd(0xec),
  neg: simd(0xed),
  sqrt: simd(0xef),
  floor: simd(0x75),
  eq: simd(0x47),
  ne: simd(0x48),
  lt: simd(0x49),
  le: simd(0x4b),
  not: simd(0x4d),
  and: simd(0x4e),
  or: simd(0x50),
  anyLane: simd(0x53),
  toReal: [0xb7, ...splat],
  variable: [],
  read: [],
};

/** For each base of an address, the least offset that goes with it. */
function noteLowestOffsets({ statements }: Scope, lowest: Map<Value, number>): void {
  const note = (base: Value, offset: number): unknown => lowest.set(base, Math.min(offset, lowest.get(base) ?? offset));
  for (const statement of statements) {
    if ('body' in statement) noteLowestOffsets(statement.body, lowest);
    else if (statement.type === 'store') note(statement.base, statement.offset);
    else if (statement.type === 'define' && /^load/.test(statement.value.op))
      note(statement.value.args[0], statement.value.literal);
  }
}

class FunctionPrinter {
  private readonly code: Bytes = [];
  private readonly locals = new Map<Value, number>();
  private readonly localTypes: Bytes[] = [];
  private readonly lowestOffsets = new Map<Value, number>();
  private readonly routine: Routine;
  private readonly callees: readonly Routine[];
  private readonly options: WasmOptions;

  constructor(routine: Routine, callees: readonly Routine[], options: WasmOptions) {
    this.routine = routine;
    this.callees = callees;
    this.options = options;
  }

  print(): Bytes {
    noteLowestOffsets(this.routine.body, this.lowestOffsets);
    this.scope(this.routine.body);
    return sized(list(this.localTypes).concat(this.code, end));
  }

  private emit(...parts: (Bytes | number)[]): void {
    for (const part of parts) {
      if (typeof part === 'number') this.code.push(part);
      else this.code.push(...part);
    }
  }

  private local(value: Value): Bytes {
    if (value.op === 'argument') return unsigned(value.literal);
    let index = this.locals.get(value);
    if (index === undefined) {
      index = this.routine.arity + this.localTypes.push([1, value.kind === 'int' ? types.i32 : types.v128]) - 1;
      this.locals.set(value, index);
    }
    return unsigned(index);
  }

  private constant(value: number): void {
    this.emit(i32(0), access(loadVector, 8 * this.options.constantAddress(value)));
  }

  /** A product with one use, which a sum beside it may absorb. */
  private fusable(value: Value): boolean {
    return this.options.relaxed && value.op === 'mul' && this.routine.uses.get(value) === 1;
  }

  private get(...values: readonly Value[]): void {
    for (const value of values) {
      if (value.op === 'spread') this.get(value.args[0]);
      else if (value.op !== 'constant') this.emit(localGet, this.local(value));
      else if (value.kind === 'int') this.emit(i32(value.literal));
      else this.constant(value.literal);
    }
  }

  /** Pushes a byte address, and returns the offset for the instruction. Neither may be negative, though `base` can be. */
  private address(base: Value, offset: number, shift: number): number {
    const lowest = this.lowestOffsets.get(base) ?? offset;
    this.get(base);
    this.emit(i32(lowest), i32Add, i32(shift), i32ShiftLeft);
    return (offset - lowest) * 2 ** shift;
  }

  private laneByLane(value: Value, lane: (k: number) => void): void {
    lane(0);
    this.emit(splat);
    if (value.lanes === 1) return;
    lane(1);
    this.emit(replaceLane(1));
  }

  private expression(value: Value): void {
    const { op, args, literal } = value;
    const fused =
      op === 'add' || op === 'sub' ? args.findLastIndex((arg) => this.fusable(arg) && arg.scope === value.scope) : -1;
    if (fused === 1 || (fused === 0 && op === 'add')) {
      // V8 drops the product's own definition, which is then unused.
      this.get(...args[fused].args, args[1 - fused]);
      this.emit(simd(op === 'add' ? 0x107 : 0x108));
      return;
    }
    const instruction = instructions[op];
    if (instruction) {
      this.get(...args);
      this.emit(instruction);
      return;
    }
    switch (op) {
      case 'select':
        this.get(args[1], args[2], args[0]);
        this.emit(simd(this.options.relaxed ? 0x10c : 0x52));
        break;
      case 'iselect':
        this.get(args[1], args[2], args[0]);
        this.emit(0x1b);
        break;
      case 'twoTo':
        this.get(args[0]);
        this.constant(2 ** 52 + 1023);
        this.emit(simd(0xf0), i32(52), simd(0xcb));
        break;
      case 'scrambled': {
        const [shiftRight, add, multiply, or, xor] = [0xcd, 0xce, 0xd5, 0x50, 0x51].map(simd);
        const words = (word: bigint): Bytes => [...simd(0x0c), ...new Uint8Array(BigUint64Array.of(word, word).buffer)];
        this.get(...args);
        this.emit(words(splitMix.step), multiply, add);
        for (const [shift, factor] of splitMix.rounds)
          this.emit(
            localTee,
            this.local(value),
            localGet,
            this.local(value),
            i32(shift),
            shiftRight,
            xor,
            words(factor),
            multiply,
          );
        this.emit(i32(12), shiftRight, words(splitMix.one), or);
        break;
      }
      case 'exponentOf':
        this.get(args[0]);
        this.emit(i32(52), simd(0xcd));
        this.constant(2 ** 52);
        this.emit(simd(0x50));
        this.constant(2 ** 52 + 1023);
        this.emit(simd(0xf1));
        break;
      case 'library':
        this.laneByLane(value, (k) => {
          for (const arg of [args[0], args[1] ?? args[0]]) {
            this.get(arg);
            this.emit(extractLane(k));
          }
          this.emit(call, unsigned(literal));
        });
        break;
      case 'gather':
        this.laneByLane(value, (k) => {
          this.get(...args);
          this.emit(extractLane(k), [0xfc, 0x02], i32Add, i32(3), i32ShiftLeft, access([0x2b], 0));
        });
        break;
      case 'lane':
        this.get(args[0]);
        this.emit(extractLane(literal), splat);
        break;
      case 'scratch':
        this.emit(i32(0));
        break;
      case 'groupSum':
      case 'groupMax':
        this.get(args[0]);
        break;
      case 'laneNumber':
        this.emit(simd(0x0c), [...new Uint8Array(Float64Array.of(0, 1).buffer)]);
        break;
      case 'load':
        this.emit(access(value.lanes === 1 ? simd(0x0a) : loadVector, this.address(args[0], literal, 3)));
        break;
      case 'loadInt':
        this.emit(access([0x28], this.address(args[0], literal, 2)));
        break;
      default:
        throw new Error(`the wasm back end has no ${op}`);
    }
  }

  private statement(statement: Statement): void {
    switch (statement.type) {
      case 'define':
        if (['constant', 'argument', 'counter', 'spread'].includes(statement.value.op)) break;
        this.expression(statement.value);
        this.emit(localSet, this.local(statement.value));
        break;
      case 'store': {
        const offset = this.address(statement.base, statement.offset, 3);
        this.get(statement.value);
        this.emit(statement.value.lanes === 1 ? [...access(simd(0x5b), offset), 0] : access(simd(0x0b), offset));
        break;
      }
      case 'assign':
        this.get(statement.value);
        this.emit(localSet, this.local(statement.variable));
        break;
      case 'loop': {
        const counter = this.local(statement.counter);
        const test = (): void => {
          this.get(statement.counter, statement.to);
          this.emit(0x48);
        };
        this.get(statement.from);
        this.emit(localSet, counter);
        test();
        this.emit([0x04, 0x40, 0x03, 0x40]);
        this.scope(statement.body);
        this.emit(localGet, counter, i32(statement.step), i32Add, localSet, counter);
        test();
        this.emit([0x0d, 0], end, end);
        break;
      }
      case 'when':
        this.get(statement.condition);
        this.emit([0x04, 0x40]);
        this.scope(statement.body);
        this.emit(end);
        break;
      case 'continueIf':
        // i32.eqz, then br_if to the block around the loop.
        this.get(statement.condition);
        this.emit([0x45, 0x0d, 1]);
        break;
      case 'host':
        this.emit(i32(statement.call), call, unsigned(libraryFunctions.length));
        break;
      case 'call':
        this.get(...statement.args);
        this.emit(call, unsigned(libraryFunctions.length + 1 + this.callees.indexOf(statement.routine)));
        break;
    }
  }

  private scope(scope: Scope): void {
    for (const statement of scope.statements) this.statement(statement);
  }
}

/** The module imports `env.memory`, the library functions and `env.host`, and exports routine k as `k`. */
export function printWasm(routines: readonly Routine[], options: WasmOptions): Uint8Array<ArrayBuffer> {
  const section = (id: number, items: readonly Bytes[]): Bytes => [id].concat(sized(list(items)));
  const libraryType = [0x60, 2, types.f64, types.f64, 1, types.f64];
  const signatures = routines.map(({ arity }) => [0x60, arity, ...Array(arity).fill(types.i32), 0]);
  const imports = [...libraryFunctions, 'host'].map((name) => [
    ...text('env'),
    ...text(name),
    0x00,
    +(name === 'host'),
  ]);
  const numbered = <T>(item: (k: number) => T): T[] => routines.map((_, k) => item(k));
  const names = numbered((k) => [...unsigned(imports.length + k), ...text(routines[k].name)]);
  const header = [0x00, 0x61, 0x73, 0x6d, 1, 0, 0, 0];
  return Uint8Array.from(
    header.concat(
      section(1, [libraryType, [0x60, 1, types.i32, 0], ...signatures]),
      section(2, [...imports, [...text('env'), ...text('memory'), 0x02, 0, 1]]),
      section(
        3,
        numbered((k) => unsigned(k + 2)),
      ),
      section(
        7,
        numbered((k) => [...text(String(k)), 0x00, ...unsigned(imports.length + k)]),
      ),
      section(
        10,
        routines.map((routine) => new FunctionPrinter(routine, routines, options).print()),
      ),
      [0].concat(sized(text('name').concat(section(1, names)))),
    ),
  );
}
