import type { Routine } from './graph.ts';
import type { Heap } from './heap.ts';
import { loadFixed, loadInt } from './language.ts';
import { currentTrace, isTracing, traceRoutine } from './trace.ts';
import { toInt } from './values.ts';

/** A whole number of one kind. Any plain number may stand for it, but not one of another kind. */
export type Whole<Kind extends string> = number & { readonly kind?: Kind };

/** The index of a double in the heap. */
export type Address = Whole<'address'>;

/** A compiled function that works on the heap. Its arguments are whole numbers; reals reach it as a `Uniform`. */
export type Kernel<Args extends readonly number[]> = (...args: Args) => void;

/** Where kernels run: one rank's memory, and a way to turn routines into calls. */
export interface Backend {
  readonly name: 'native' | 'wasm' | 'gpu';
  /** Doubles in a vector. */
  readonly lanes: number;
  readonly heap: Heap;
  /** A routine may call only those before it. */
  link(routines: readonly Routine[]): Promise<Kernel<number[]>[]>;
  /** Once no kernel will run again. Until then a back end whose kernels call the host holds on to its memory. */
  close?(): void;
}

/** Kernels that are compiled, and cached, together. */
export class Library {
  readonly backend: Backend;
  private readonly routines: Routine[] = [];
  private entries: Kernel<number[]>[] = [];

  constructor(backend: Backend) {
    this.backend = backend;
  }

  /** Traces `body` now. The result can be called by other kernels of this library, and by anyone after `compile`. */
  kernel<Args extends number[]>(name: string, body: Kernel<Args>): Kernel<Args> {
    const { lanes, heap } = this.backend;
    const index = this.routines.push(traceRoutine(name, lanes, heap, body as Kernel<number[]>)) - 1;
    return (...args) => {
      if (isTracing()) currentTrace().effect({ type: 'call', routine: this.routines[index], args: args.map(toInt) });
      else {
        this.entries[index](...args);
        heap.hostCalls.finish();
      }
    };
  }

  async compile(): Promise<void> {
    if (this.routines.length > 0) this.entries = await this.backend.link(this.routines);
    this.routines.length = 0;
  }
}

/** A number that the host sets between calls, and that is the same for all cells of a kernel. */
export class Uniform {
  private readonly heap: Heap;
  private readonly address: number;
  private readonly kind: 'real' | 'int';

  constructor(heap: Heap, kind: 'real' | 'int' = 'real') {
    this.heap = heap;
    this.address = heap.allocate(1);
    this.kind = kind;
  }

  get value(): number {
    if (this.kind === 'real') return isTracing() ? loadFixed(this.address) : this.heap.host.reals[this.address];
    return isTracing() ? loadInt(this.address, 0) : this.heap.host.ints[2 * this.address];
  }

  set value(value: number) {
    const { heap, address } = this;
    if (heap.device && !Object.is(value, this.value)) heap.changed(address, 1);
    if (this.kind === 'real') heap.host.reals[address] = value;
    else heap.host.ints[2 * address] = value;
  }
}
