/** Objects and arrays during a trace: the hook's own, its argument, and those that live outside it. */

import { Value } from '../kernel/graph.ts';
import { gather } from '../kernel/language.ts';
import { asNumber } from '../kernel/trace.ts';
import { real, selection, toReal } from '../kernel/values.ts';
import { range } from '../maths/vector.ts';
import { Argument } from './argument.ts';
import { checkAbsent, refuseAssignment } from './mistakes.ts';
import { isScalar, LocalFunction, type Operators, typeOf } from './operators.ts';
import { type Path, type Paths, Slot } from './paths.ts';
import type { OutsideState } from './state.ts';
import {
  absent,
  both,
  Either,
  isPrimitive,
  isUniform,
  Outside,
  Picked,
  Real,
  type Term,
  Truth,
  unmodelled,
} from './terms.ts';

/** An object or array that the hook has made. */
export class LocalObject {
  readonly slots: Record<string, Slot> = Object.create(null);
  /** Arrays have one. */
  readonly length: Slot | undefined;
  readonly born: Path;
  /** Its keys come in the same order in all cells. */
  isOrdered = true;

  constructor(born: Path, isArray: boolean) {
    this.born = born;
    this.length = isArray ? new Slot(0) : undefined;
  }
}

/** What `keys()`, `values()` and `entries()` of an array give. */
export class Iteration {
  readonly items: Generator<Term>;

  constructor(items: Generator<Term>) {
    this.items = items;
  }
}

/** What the objects need of the tracer around them. */
export interface Surroundings {
  /** What a message calls the hook's argument. */
  readonly argumentName: string;
  call(callee: Term, self: Term, args: readonly Term[]): Term;
}

const isIndex = (key: string): boolean => /^(0|[1-9]\d*)$/.test(key);
const isList = (value: unknown): value is ArrayLike<unknown> =>
  Array.isArray(value) || (ArrayBuffer.isView(value) && 'length' in value);

function descriptorOf(object: object, key: string): PropertyDescriptor | undefined {
  for (let at = object; at !== null; at = Object.getPrototypeOf(at)) {
    const descriptor = Object.getOwnPropertyDescriptor(at, key);
    if (descriptor) return descriptor;
  }
  return undefined;
}

const property = (object: Record<string, unknown>, key: string): unknown => object[key];
const getterOf = (object: object, key: string): unknown => descriptorOf(object, key)?.get;
const harmlessGetters = [
  getterOf(Float64Array.prototype, 'length'),
  getterOf(new Map(), 'size'),
  getterOf(new Set(), 'size'),
];
const isPresent = (object: object, key: string): boolean => key in object;
const keyList = (object: object): string => JSON.stringify(Object.keys(object));
const sharedKeys = (rows: readonly object[]): string | undefined =>
  rows.every((row) => keyList(row) === keyList(rows[0])) ? keyList(rows[0]) : undefined;
const iteratorOf = (object: Iterable<unknown>): unknown => object[Symbol.iterator];
const listed = (collection: Iterable<unknown>): unknown[] => [...collection];
const listIterators: unknown[] = [Array.prototype.values, Float64Array.prototype.values];
const collectionIterators: unknown[] = [Map.prototype.entries, Set.prototype.values];

/** What all entries of a list are, if they are alike. */
function kindOfEntries(list: ArrayLike<unknown>): string {
  if (ArrayBuffer.isView(list)) return typeof list[0];
  const kind = (entry: unknown): string => (entry === null ? 'null' : typeof entry);
  for (let k = 1; k < list.length; k++) if (kind(list[k]) !== kind(list[0])) return 'mixed';
  return kind(list[0]);
}

/** The length of all rows; undefined if they differ, or are no lists. */
const widthOf = (rows: readonly unknown[]): number | undefined =>
  rows.every((row) => isList(row) && row.length === (rows[0] as unknown[]).length)
    ? (rows[0] as unknown[]).length
    : undefined;

const column = (rows: readonly Record<string, unknown>[], key: string): unknown[] => rows.map((row) => row[key]);

function flattener(): (rows: readonly ArrayLike<unknown>[]) => unknown[] {
  const all: unknown[] = [];
  return (rows) => {
    let next = 0;
    for (const row of rows) for (let k = 0; k < row.length; k++) all[next++] = row[k];
    return all;
  };
}

export class Objects {
  private readonly operators: Operators;
  private readonly paths: Paths;
  private readonly state: OutsideState;
  private readonly around: Surroundings;

  constructor(operators: Operators, around: Surroundings) {
    this.operators = operators;
    this.paths = operators.paths;
    this.state = operators.state;
    this.around = around;
  }

  newObject(): LocalObject {
    return new LocalObject(this.paths.current, false);
  }

  newArray(items: Iterable<Term>): LocalObject {
    const array = new LocalObject(this.paths.current, true);
    let count = 0;
    for (const item of items) this.define(array, `${count++}`, item);
    return array;
  }

  /** The term for a part of the hook's argument. */
  ofArgument(part: Argument): Term {
    const { target } = part;
    if (Array.isArray(target)) return this.newArray(target.map((_, k) => this.ofArgument(part.part(`${k}`))));
    if (!(target instanceof Value)) return isPrimitive(target) ? target : part;
    part.value = target.kind === 'mask' ? target : this.operators.arithmetic.sealed(target);
    return target.kind === 'mask' ? new Truth(part.value) : new Real(part.value);
  }

  get(object: Term, key: Term): Term {
    return this.onEach(object, key, (target, name) =>
      name instanceof Real ? this.at(target, name) : this.named(target, name),
    );
  }

  set(object: Term, key: Term, value: Term): void {
    this.onEach(object, key, (target, name) => {
      if (target instanceof Argument)
        refuseAssignment(name instanceof Real ? 'an entry' : name, this.around.argumentName);
      if (!(target instanceof LocalObject)) unmodelled('a change to something outside the hook');
      if (!(name instanceof Real)) return this.define(target, name, value);
      return this.byIndex(
        target,
        name,
        (k) => this.define(target, `${k}`, value),
        () => this.paths.fail(),
      );
    });
  }

  /** `key in object`. */
  has(object: Term, key: Term): Term {
    return this.onEach(object, key, (target, name) => {
      if (isScalar(target)) this.paths.fail();
      if (name instanceof Real && this.isIndexed(target) && !(target instanceof LocalObject))
        return this.operators.binary('!==', this.at(target, name), undefined);
      if (name instanceof Real)
        return this.byIndex(
          target,
          name,
          (k) => this.has(target, k),
          () => false,
        );
      if (target instanceof Picked && isIndex(name) && this.isIndexed(target))
        return this.operators.binary('!==', this.named(target, name), undefined);
      if (target instanceof Outside) return this.state.read(isPresent, [target, name], isPresent);
      if (target instanceof Argument) return name in (target.target as object);
      if (!(target instanceof LocalObject)) return unmodelled('`in` on such an object');
      return name in (target.length ? [] : {}) || this.paths.each(this.own(target, name), (held) => held !== absent);
    });
  }

  /** Visits an object's own enumerable entries, each in the cells that have it. */
  eachEntry(object: Term, visit: (key: string, value: Term) => void): void {
    this.paths.each(object, (target) => {
      if (isScalar(target) && typeOf(target) !== 'string') return;
      for (const key of this.keysOf(target))
        if (target instanceof LocalObject)
          this.paths.each(this.own(target, key), (held) => held === absent || visit(key, held));
        else visit(key, this.named(target, key));
    });
  }

  /** Copies as a spread does. */
  assign(target: LocalObject, source: Term): void {
    this.paths.each(source, (one) => {
      if (one instanceof LocalObject && !one.isOrdered) target.isOrdered = false;
      this.eachEntry(one, (key, value) => this.define(target, key, value));
    });
  }

  define(target: LocalObject, key: string, value: Term): void {
    const { paths } = this;
    if (key === '__proto__' || (target.length && key === 'length')) unmodelled(`setting \`${key}\``);
    target.slots[key] ??= new Slot(absent);
    const isNew = (held: Term): boolean =>
      held === absent || (held instanceof Either && [held.yes, held.no].some(isNew));
    if (paths.current !== target.born && isNew(paths.read(target.slots[key]))) target.isOrdered = false;
    paths.write(target.slots[key], value);
    if (target.length && isIndex(key) && Number(key) >= this.lengthOf(target))
      paths.write(target.length, Number(key) + 1);
  }

  lengthOf(list: Term): number {
    const length = this.operators.known(this.get(list, 'length'), 'the length of an array');
    return Number.isSafeInteger(length) ? (length as number) : unmodelled('a length that is not a whole number');
  }

  /** The items that `for…of` would give. Like it, this sees changes on the way. */
  *itemsOf(iterable: Term): Generator<Term> {
    const { state } = this;
    if (iterable instanceof Iteration) return yield* iterable.items;
    const iterator =
      iterable instanceof Outside && !isUniform(iterable) && state.read(iteratorOf, [iterable], iteratorOf);
    if (collectionIterators.includes(iterator)) return yield* this.itemsOf(state.read(listed, [iterable], listed));
    if (iterable instanceof Either && this.paths.current.outcomeOf(iterable.condition) !== undefined)
      return yield* this.itemsOf(this.paths.each(iterable, (one) => one));
    const isArray = (term: Term): boolean =>
      (term instanceof LocalObject && term.length !== undefined) ||
      (term instanceof Picked && (term.list.value as unknown[]).every(isList)) ||
      (term instanceof Outside && listIterators.includes(state.read(iteratorOf, [term], iteratorOf)));
    // Cells with nothing to iterate over throw. The others' arrays have to be of one length.
    const checked = this.paths.each(iterable, (one) =>
      isArray(one)
        ? one
        : isScalar(one) && typeOf(one) !== 'string'
          ? this.paths.fail()
          : unmodelled('a loop over such an object'),
    );
    for (let k = 0; k < this.lengthOf(checked); k++) yield this.get(checked, k);
  }

  private onEach(object: Term, key: Term, action: (target: Term, name: string | Real) => Term): Term {
    const { paths, operators } = this;
    return paths.each(object, (target) =>
      paths.each(key, (name) => {
        if (target === undefined || target === null) paths.fail();
        const isLookUp =
          isUniform(name) && typeof name.value === 'number' && !(target instanceof Argument) && this.isIndexed(target);
        const varying = isLookUp ? this.state.varying(name) : name;
        if (varying instanceof Real) return action(target, varying);
        const known = operators.known(name, 'a key');
        return typeof known === 'symbol' ? unmodelled('a symbol as a key') : action(target, String(known));
      }),
    );
  }

  private isIndexed(target: Term): boolean {
    if (target instanceof Picked) return widthOf(target.list.value as unknown[]) !== undefined;
    if (target instanceof LocalObject) return target.length !== undefined;
    return target instanceof Outside && isList(target.value) && /^(number|object)$/.test(kindOfEntries(target.value));
  }

  private own(target: LocalObject, key: string): Term {
    return key in target.slots ? this.paths.read(target.slots[key]) : absent;
  }

  private keysOf(target: Term): string[] {
    if (target instanceof LocalObject) return Object.keys(target.slots);
    if (target instanceof Argument) return Object.keys(target.target as object);
    if (target instanceof Picked)
      return JSON.parse(
        (this.state.read(sharedKeys, [target.list], sharedKeys) as string) ??
          unmodelled('a look-up among objects with different keys'),
      );
    if (!(target instanceof Outside)) return unmodelled('the keys of such an object');
    return JSON.parse(this.state.read(keyList, [target], keyList) as string);
  }

  private named(target: Term, key: string): Term {
    const { state, paths } = this;
    if (target instanceof LocalObject) {
      if (target.length && key === 'length') return paths.read(target.length);
      const inherited = key === '__proto__' ? unmodelled('`__proto__`') : Reflect.get(target.length ? [] : {}, key);
      return paths.each(this.own(target, key), (held) => (held === absent ? inherited : held));
    }
    if (target instanceof Argument) {
      const view = target.target as object;
      if (Object.hasOwn(view, key) && typeof view === 'object') return this.ofArgument(target.part(key));
      return key in view
        ? unmodelled(`\`${key}\` of the argument`)
        : checkAbsent(key, this.around.argumentName, Object.keys(view));
    }
    if (target instanceof Picked) {
      const rows = target.list.value as object[];
      if (rows.some((row) => !(isList(row) && key === 'length') && getterOf(row, key)))
        unmodelled('a getter in a look-up');
      if (key === 'length' && widthOf(rows) !== undefined) return this.widthOf(target);
      return this.entryOf(state.read(column, [target.list, key], column) as Outside, target.index);
    }
    if (target instanceof LocalFunction && (key === 'call' || key === 'apply')) return Function.prototype[key];
    if (target instanceof LocalFunction || target instanceof Iteration) unmodelled(`\`${key}\` of such an object`);
    if (isScalar(target)) {
      const example =
        target instanceof Real ? 0 : target instanceof Truth || (isUniform(target) ? target.value : target);
      return key === '__proto__' ? unmodelled('`__proto__`') : Reflect.get(Object(example), key);
    }
    const object = target instanceof Outside ? (target.value as object) : (target as object);
    const descriptor = descriptorOf(object, key);
    if (descriptor?.get && !harmlessGetters.includes(descriptor.get))
      return this.around.call(state.read(getterOf, [target, key], getterOf), target, []);
    const isConstant = descriptor ? descriptor.writable === false && !descriptor.configurable : Object.isFrozen(object);
    if (isConstant && (!(target instanceof Outside) || target.isFixed)) return state.fixed(Reflect.get(object, key));
    return descriptor
      ? state.readStored(property, [target, key], property)
      : state.read('missing', [target, key], property);
  }

  /** An entry whose index differs from cell to cell. */
  private at(target: Term, index: Real): Term {
    if (target instanceof LocalObject || !this.isIndexed(target))
      return this.byIndex(
        target,
        index,
        (k) => this.named(target, `${k}`),
        () => undefined,
      );
    const length = target instanceof Picked ? this.widthOf(target) : this.lengthOf(target);
    const whole = this.operators.arithmetic.floor(index).value;
    const isInside = [real('le', [0, whole], 'mask'), real('lt', [whole, length], 'mask')].reduce(
      both,
      real('eq', [whole, index.value], 'mask'),
    );
    const safe = selection(isInside, whole, 0);
    const entry = (): Term => {
      if (!(target instanceof Picked)) return this.entryOf(target as Outside, safe);
      const all = this.state.read(flattener, [target.list], flattener()) as Outside;
      return this.entryOf(all, real('add', [real('mul', [target.index, length]), safe]));
    };
    return length === 0 ? undefined : this.paths.fork(isInside, entry, () => undefined);
  }

  private widthOf({ list }: Picked): number {
    return this.operators.known(this.state.read(widthOf, [list], widthOf), 'a length') as number;
  }

  /** `index` lies within the list in every cell. */
  private entryOf(list: Outside, index: Value): Term {
    const { state } = this;
    const kind = kindOfEntries(list.value as unknown[]);
    if (kind === 'number') return new Real(toReal(gather(state.table(list), asNumber(index))));
    state.read(kindOfEntries, [list], kindOfEntries);
    if (kind === 'object') return new Picked(list, index);
    return this.byIndex(
      list,
      new Real(index),
      (k) => this.named(list, `${k}`),
      () => undefined,
    );
  }

  /** Tries the indices of a short list one by one. */
  private byIndex(list: Term, index: Real, found: (k: number) => Term, missed: () => Term): Term {
    const { operators } = this;
    if (!this.isIndexed(list) && !(list instanceof Outside && isList(list.value)))
      unmodelled('a value of the cell as the key of an object');
    const length = this.lengthOf(list);
    if (length > 256) unmodelled('a look-up in a long array that holds more than numbers, or is made in the hook');
    const chain = range(length).reduceRight(
      (rest, k) => () => operators.choose(operators.binary('===', index, k), () => found(k), rest),
      missed,
    );
    return chain();
  }
}
