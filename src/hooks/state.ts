/**
 * All that a hook's trace has read from outside it. Numbers, truth values and arrays of numbers are inputs of the
 * kernels, and follow every change. Of the rest the trace has assumed something, and that is checked.
 */

import type { Heap } from '../kernel/heap.ts';
import { loadFixed } from '../kernel/language.ts';
import { toMask, toReal } from '../kernel/values.ts';
import type { Origin } from '../parameters/errors.ts';
import { Either, isPrimitive, Outside, Real, type Term, Truth } from './terms.ts';

/** Reads something again, and returns whether the trace still holds. */
interface Check {
  readonly origin: Origin;
  holds(): boolean;
}

const kindOf = (value: unknown): unknown =>
  typeof value === 'object' && value !== null ? Object.getPrototypeOf(value) : value === null ? 'null' : typeof value;

export class OutsideState {
  /** Where the next readings are made. */
  origin: Origin = { file: '' };
  private readonly heap: Heap;
  /** In the order of the trace, so that each comes after those that it depends on. */
  private readonly checks: Check[] = [];
  private readonly known = new Map<string, unknown>();
  private readonly ids = new Map<unknown, number>();
  private count = 0;

  constructor(heap: Heap) {
    this.heap = heap;
  }

  /** Reads everything again. Returns the place of the first thing that the kernels cannot follow, if there is one. */
  refresh(): Origin | undefined {
    for (const { origin, holds } of this.checks) {
      try {
        if (!holds()) return origin;
      } catch {
        return origin;
      }
    }
    return undefined;
  }

  /** A value that stays the same. What an object holds may still change. */
  fixed(value: unknown): Term {
    if (isPrimitive(value) || typeof value === 'function') return value;
    return this.once(['fixed', value], () => new Outside(this.count++, value, true));
  }

  /**
   * What `compute` makes of the present values of its arguments. `name` tells it from other computations.
   * With `mayBeSet`, an `undefined` or `null` may later give way to a number.
   */
  read(name: unknown, args: readonly Term[], compute: (...values: never[]) => unknown, mayBeSet = false): Term {
    return this.once([name, ...args], () => {
      const now = (): unknown =>
        Reflect.apply(
          compute,
          undefined,
          args.map((arg) => (arg instanceof Outside ? arg.value : arg)),
        );
      const first = now();
      const [outside, kind] = [new Outside(this.count++, first, false), kindOf(first)];
      const isKept = /^(number|boolean|object)$/.test(typeof first) && first !== null;
      const isUnset = mayBeSet && (first === undefined || first === null);
      this.check(() => {
        const value = now();
        outside.value = value;
        return isKept ? kindOf(value) === kind : value === first || (isUnset && typeof value === 'number');
      });
      return isKept ? outside : isUnset ? { unset: outside } : first;
    });
  }

  /** The same for a variable or a property. */
  readStored(name: unknown, args: readonly Term[], compute: (...values: never[]) => unknown): Term {
    const term = this.read(name, args, compute, true);
    if (term instanceof Outside || isPrimitive(term) || typeof term === 'function') return term;
    const { unset } = term as { unset: Outside };
    const isSet = this.read('is set', [unset], (value) => typeof value === 'number') as Outside;
    const number = this.read('if set', [unset], (value) => value ?? 0);
    return new Either((this.varying(isSet) as Truth).mask, number, unset.value);
  }

  /** The present value, on which the trace will depend. */
  pinned(outside: Outside): unknown {
    const { value } = outside;
    this.once(['pinned', outside], () => this.check(() => Object.is(outside.value, value)));
    return value;
  }

  /** A number or a truth value as the kernel sees it. */
  varying(uniform: Outside): Real | Truth {
    const value = toReal(loadFixed(this.mirror(uniform, 1, (address) => this.put(address, uniform.value))));
    return typeof uniform.value === 'number' ? new Real(value) : new Truth(toMask(value));
  }

  /** The address of a copy of an array of numbers. */
  table(list: Outside): number {
    const { length } = list.value as ArrayLike<number>;
    return this.mirror(list, length, (address) => {
      const values = list.value as ArrayLike<number>;
      if (values.length !== length) return false;
      if (ArrayBuffer.isView(values)) this.heap.host.reals.set(values, address);
      else
        for (let k = 0; k < length; k++)
          if (typeof values[k] !== 'number' || !this.put(address + k, values[k])) return false;
      return true;
    });
  }

  private put(address: number, value: unknown): boolean {
    this.heap.host.reals[address] = Number(value);
    return true;
  }

  private mirror(outside: Outside, length: number, copy: (address: number) => boolean): number {
    return this.once(['mirror', outside], () => {
      const address = this.heap.allocate(length);
      const update = (): boolean => {
        this.heap.changed(address, length);
        return copy(address);
      };
      update();
      this.check(update);
      return address;
    });
  }

  private check(holds: () => boolean): void {
    this.checks.push({ origin: this.origin, holds });
  }

  private once<T>(parts: readonly unknown[], make: () => T): T {
    const key = parts.map((part) => this.idOf(Object.is(part, -0) ? -Number.MIN_VALUE : part)).join();
    if (!this.known.has(key)) this.known.set(key, make());
    return this.known.get(key) as T;
  }

  private idOf(part: unknown): number {
    if (part instanceof Outside) return part.id;
    if (!this.ids.has(part)) this.ids.set(part, this.count++);
    return this.ids.get(part) as number;
  }
}
