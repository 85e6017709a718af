/** Built-ins that take callbacks or search, written out in plain JavaScript, so that the tracer can follow them. */

type List = unknown[];
type Callback = (item: unknown, index: number, list: List) => unknown;
type Fold = (total: unknown, item: unknown, index: number, list: List) => unknown;

// Their text is traced, so they may name nothing but their arguments and JavaScript's globals.

/** For arrays and typed arrays alike. */
const reading = {
  at(this: List, index: number): unknown {
    const whole = Math.trunc(index) || 0;
    return this[whole < 0 ? whole + this.length : whole];
  },
  forEach(this: List, visit: Callback, self: unknown): void {
    for (let k = 0, n = this.length; k < n; k++) if (k in this) visit.call(self, this[k], k, this);
  },
  some(this: List, test: Callback, self: unknown): boolean {
    for (let k = 0, n = this.length; k < n; k++) if (k in this && test.call(self, this[k], k, this)) return true;
    return false;
  },
  every(this: List, test: Callback, self: unknown): boolean {
    for (let k = 0, n = this.length; k < n; k++) if (k in this && !test.call(self, this[k], k, this)) return false;
    return true;
  },
  find(this: List, test: Callback, self: unknown): unknown {
    for (let k = 0, n = this.length; k < n; k++) {
      const item = this[k];
      if (test.call(self, item, k, this)) return item;
    }
    return undefined;
  },
  findLast(this: List, test: Callback, self: unknown): unknown {
    for (let k = this.length - 1; k >= 0; k--) {
      const item = this[k];
      if (test.call(self, item, k, this)) return item;
    }
    return undefined;
  },
  findIndex(this: List, test: Callback, self: unknown): number {
    for (let k = 0, n = this.length; k < n; k++) if (test.call(self, this[k], k, this)) return k;
    return -1;
  },
  findLastIndex(this: List, test: Callback, self: unknown): number {
    for (let k = this.length - 1; k >= 0; k--) if (test.call(self, this[k], k, this)) return k;
    return -1;
  },
  indexOf(this: List, wanted: unknown, from = 0): number {
    const start = Math.trunc(from) || 0;
    for (let k = start < 0 ? Math.max(start + this.length, 0) : start; k < this.length; k++)
      if (k in this && this[k] === wanted) return k;
    return -1;
  },
  includes(this: List, wanted: unknown, from = 0): boolean {
    const start = Math.trunc(from) || 0;
    for (let k = start < 0 ? Math.max(start + this.length, 0) : start; k < this.length; k++)
      if (this[k] === wanted || (Number.isNaN(wanted) && Number.isNaN(this[k]))) return true;
    return false;
  },
  reduce(this: List, fold: Fold, ...start: List): unknown {
    let [total, hasBegun] = [start[0], start.length > 0];
    for (let k = 0, n = this.length; k < n; k++)
      if (k in this) [total, hasBegun] = [hasBegun ? fold(total, this[k], k, this) : this[k], true];
    if (!hasBegun) throw new TypeError();
    return total;
  },
  reduceRight(this: List, fold: Fold, ...start: List): unknown {
    let [total, hasBegun] = [start[0], start.length > 0];
    for (let k = this.length - 1; k >= 0; k--)
      if (k in this) [total, hasBegun] = [hasBegun ? fold(total, this[k], k, this) : this[k], true];
    if (!hasBegun) throw new TypeError();
    return total;
  },
};

/** For arrays alone. */
const making = {
  map(this: List, change: Callback, self: unknown): List {
    const made = Array(this.length);
    for (let k = 0; k < made.length; k++) if (k in this) made[k] = change.call(self, this[k], k, this);
    return made;
  },
  filter(this: List, test: Callback, self: unknown): List {
    const kept: List = [];
    this.forEach((item, k) => {
      if (test.call(self, item, k, this)) kept.push(item);
    });
    return kept;
  },
  flatMap(this: List, change: Callback, self: unknown): List {
    const all: List = [];
    this.forEach((item, k) => {
      const made = change.call(self, item, k, this);
      for (const part of Array.isArray(made) ? made.filter(() => true) : [made]) all.push(part);
    });
    return all;
  },
  push(this: List, ...items: List): number {
    for (const item of items) this[this.length] = item;
    return this.length;
  },
  slice(this: List, from = 0, to = Infinity): List {
    const [first, end] = [from, to]
      .map((bound) => Math.trunc(bound) || 0)
      .map((bound) => (bound < 0 ? Math.max(bound + this.length, 0) : Math.min(bound, this.length)));
    const made = Array(Math.max(end - first, 0));
    for (let k = first; k < end; k++) if (k in this) made[k - first] = this[k];
    return made;
  },
  fill(this: List, value: unknown, from = 0, to = Infinity): List {
    for (const k of [...this.keys()].slice(from, to)) this[k] = value;
    return this;
  },
  concat(this: List, ...more: List): List {
    const parts = [this, ...more].map((part) => (Array.isArray(part) ? part : [part]));
    const made = Array(parts.reduce((count, part) => count + part.length, 0));
    let start = 0;
    for (const part of parts) {
      for (let k = 0; k < part.length; k++) if (k in part) made[start + k] = part[k];
      start += part.length;
    }
    return made;
  },
  toReversed(this: List): List {
    return [...this].map((_, k) => this[this.length - 1 - k]);
  },
};

const ofMaps = {
  get(this: Map<unknown, unknown>, wanted: unknown): unknown {
    for (const [key, value] of this) if ([key].includes(wanted)) return value;
    return undefined;
  },
  has(this: Map<unknown, unknown>, wanted: unknown): boolean {
    return [...this].some(([key]) => [key].includes(wanted));
  },
};

const ofSets = {
  has(this: Set<unknown>, wanted: unknown): boolean {
    return [...this].includes(wanted);
  },
};

const ofObject = {
  values: (object: object): List => Object.entries(object).map(([, value]) => value),
  keys: (object: object): List => Object.entries(object).map(([key]) => key),
  fromEntries(entries: Iterable<[string, unknown]>): object {
    const made: Record<string, unknown> = {};
    for (const entry of entries) made[entry[0]] = entry[1];
    return made;
  },
};

const pairs = (owner: object, written: object): [unknown, object][] =>
  Object.entries(written).map(([name, text]) => [Reflect.get(owner, name), text]);

/** For each built-in, the function that does the same. */
export const prelude: ReadonlyMap<unknown, object> = new Map([
  ...pairs(Array.prototype, { ...reading, ...making }),
  ...pairs(Float64Array.prototype, reading),
  ...pairs(Map.prototype, ofMaps),
  ...pairs(Set.prototype, ofSets),
  ...pairs(Object, ofObject),
]);
