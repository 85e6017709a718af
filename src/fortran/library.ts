/** A compiled set-up, as this side of it: its variables, its tasks, and the answers to its requests. */
import { productOf } from '../maths/vector.ts';
import { located, RunError } from '../parameters/errors.ts';
import type { Element } from '../parameters/schema.ts';
import { mostArguments, type Variable, variablesFor } from './printed/variables.ts';
import { requests, tasks } from './protocol.ts';
import type { Program } from './source/program.ts';

/** One rank's own copy of the shared library. */
export interface SharedLibrary {
  /** `answer` gives 1 for a request that it has met. Each variable's address is left in `addresses`. */
  connect(answer: (request: number) => number, addresses: Float64Array): void;
  /** Gives 1 if the task has come to its end. */
  call(task: number, igrid: number, register: number, boundaries: number, number: number): number;
  memory(address: number, bytes: number): ArrayBuffer;
  addressOf(array: Float64Array): number;
}

/** What Fortran has in the place of Infinity. */
const largest = { real: 1e99, integer: 10_000_000 };

export class Fortran {
  readonly program: Program;
  readonly library: SharedLibrary;
  /** The numbers that go with a task or a request, and their results. */
  readonly arguments: Float64Array;
  readonly answers: Partial<Record<keyof typeof requests, () => void>> = {};
  private readonly variables = new Map<string, Variable & { readonly memory: ArrayBuffer }>();
  /** The parameters that the set-up names, as they were when last written or asked for. */
  private readonly known = new Map<string, { readonly now: Uint8Array; readonly before: Uint8Array }>();
  private failure: { readonly error: unknown } | undefined;

  constructor(program: Program, library: SharedLibrary) {
    [this.program, this.library] = [program, library];
    const all = variablesFor(program.dimensions);
    const [addresses, names] = [new Float64Array(all.length), Object.keys(requests) as (keyof typeof requests)[]];
    library.connect((request) => this.answer(names[request - 1]), addresses);
    for (const [k, variable] of all.entries()) {
      const { name, size, extents, fallback } = variable;
      const memory = library.memory(addresses[k], size * productOf(extents));
      this.variables.set(name, { ...variable, memory });
      const isWatched = fallback !== undefined || /^(it|dt|global_time|typeboundary|tc_fl%.*)$/.test(name);
      const setters = name.startsWith('cak_') ? ['set_cak_force_norm'] : [];
      if (isWatched && this.mentions(name.replace(/.*%/, ''), ...setters))
        this.known.set(name, { now: new Uint8Array(memory), before: new Uint8Array(memory.byteLength) });
      if (fallback !== undefined) this.write(name, Array(productOf(extents)).fill(fallback));
    }
    this.arguments = new Float64Array(this.memoryOf('alf_arguments'), 0, mostArguments);
    this.answers.stop = () => {
      throw this.error(`the set-up has stopped the run: ${this.text}`);
    };
  }

  mentions(...names: readonly string[]): boolean {
    return names.some((name) => this.program.words.has(name.toLowerCase()));
  }

  error(message: string): RunError {
    return new RunError(located(message, { file: this.program.file }));
  }

  call(task: number, number = 0, igrid = 0, register = 0, boundaries = 0): void {
    if (this.library.call(task, igrid, register, boundaries, number) === 1) return;
    const { failure } = this;
    this.failure = undefined;
    if (failure) throw failure.error;
    const name = Object.keys(tasks)[task - 1].replaceAll('_', ' ');
    throw this.error(`the set-up has met a stop or a run-time error, in its task '${name}'. Its message is above.`);
  }

  /** With some answers that hold only during this task. */
  callAnswering(task: number, answers: Fortran['answers']): void {
    Object.assign(this.answers, answers);
    this.call(task);
    for (const name of Object.keys(answers)) Reflect.deleteProperty(this.answers, name);
  }

  /** The text that goes with a task or a request. */
  get text(): string {
    return this.one<string>('alf_text');
  }

  memoryOf(name: string): ArrayBuffer {
    return (this.variables.get(name) as { memory: ArrayBuffer }).memory;
  }

  /** An array that a request names by its address. */
  reals(address: number, count: number): Float64Array {
    return count === 0 ? new Float64Array(0) : new Float64Array(this.library.memory(address, 8 * count));
  }

  /** A variable's elements, the first subscript fastest. */
  read(name: string): Element[] {
    const { type, size, extents, memory } = this.variables.get(name) as Variable & { memory: ArrayBuffer };
    if (type === 'logical') return Array.from(new Int32Array(memory), Boolean);
    if (type !== 'text') return [...(type === 'real' ? new Float64Array(memory) : new Int32Array(memory))];
    return Array.from({ length: productOf(extents) }, (_, k) =>
      new TextDecoder().decode(new Uint8Array(memory, k * size, size)).replace(/[\0 ]+$/, ''),
    );
  }

  one<T extends Element = number>(name: string): T {
    return this.read(name)[0] as T;
  }

  /** From the first element on. A name that Fortran lacks is passed over. */
  write(name: string, value: Element | readonly Element[]): void {
    const variable = this.variables.get(name);
    if (!variable) return;
    const { type, size, extents, memory } = variable;
    const elements = [value].flat().slice(0, productOf(extents));
    if (type === 'text') {
      for (const [k, text] of elements.entries())
        new TextEncoder().encodeInto(`${text}`, new Uint8Array(memory, k * size, size).fill(32));
    } else {
      const numbers = elements.map((element) => (element === Infinity ? largest[type as 'real'] : Number(element)));
      (type === 'real' ? new Float64Array(memory) : new Int32Array(memory)).set(numbers);
    }
    this.known.get(name)?.before.set(new Uint8Array(memory));
  }

  writeAll(values: object): void {
    for (const [name, value] of Object.entries(values)) this.write(name, value);
  }

  /** The parameters that the set-up has changed since they were last written or asked for. An array ends with its last change. */
  assigned(): Record<string, Element | Element[]> {
    const changed: Record<string, Element | Element[]> = {};
    for (const [name, { now, before }] of this.known) {
      let end = now.length;
      while (end > 0 && now[end - 1] === before[end - 1]) end--;
      if (end === 0) continue;
      const { extents, size } = this.variables.get(name) as Variable;
      changed[name] = extents.length > 0 ? this.read(name).slice(0, Math.ceil(end / size)) : this.one(name);
      before.set(now);
    }
    return changed;
  }

  /** An error cannot unwind Fortran, so it waits for the end of the task. */
  private answer(request: keyof typeof requests): number {
    try {
      const answer = this.answers[request];
      if (!answer)
        throw this.error(`the set-up calls a routine where it is not built (${request.replaceAll('_', ' ')}).`);
      answer();
      return 1;
    } catch (error) {
      this.failure = { error };
      return 0;
    }
  }
}
