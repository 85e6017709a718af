/**
 * Where a test differs from cell to cell, both ways are traced. A path is the set of cells that have come one way;
 * what is assigned or returned on it holds for those cells alone.
 */
import type { Value } from '../kernel/graph.ts';
import { logical, opposite } from '../kernel/values.ts';
import { both, constantMask, Either, type Term } from './terms.ts';

export class Path {
  /** Undefined for all cells. */
  readonly mask: Value | undefined;
  readonly parent: Path | undefined;
  readonly depth: number;
  /** The test that led here, its outcome, and the path of the other outcome. */
  turn: { readonly condition: Value; readonly holds: boolean; readonly other: Path } | undefined;

  constructor(parent?: Path, mask?: Value) {
    this.parent = parent;
    this.mask = mask;
    this.depth = parent ? parent.depth + 1 : 0;
  }

  ancestor(depth: number): Path {
    let path: Path = this;
    while (path.parent && path.depth > depth) path = path.parent;
    return path;
  }

  liesWithin(other: Path): boolean {
    return this.ancestor(other.depth) === other;
  }

  /** The outcome of a test that was made on the way here. */
  outcomeOf(condition: Value): boolean | undefined {
    for (let path: Path | undefined = this; path; path = path.parent)
      if (path.turn?.condition === condition) return path.turn.holds;
    return undefined;
  }
}

/** The first steps in which two paths differ; the same path twice if one lies within the other. */
function parting(first: Path, second: Path): [Path, Path] {
  let [a, b] = [first.ancestor(second.depth), second.ancestor(first.depth)];
  while (a.parent !== b.parent) [a, b] = [a.parent as Path, b.parent as Path];
  return [a, b];
}

function unionOf(paths: readonly Path[]): Path {
  const parts = new Set<Path>();
  for (let path of paths) {
    while (path.turn && parts.delete(path.turn.other)) path = path.parent as Path;
    parts.add(path);
  }
  if (parts.size === 1) return [...parts][0];
  const common = [...parts].reduce((a, b) => {
    const [one, other] = parting(a, b);
    return one === other ? one : (one.parent as Path);
  });
  const masks = [...parts].map(({ mask }) => mask as Value);
  return new Path(
    common,
    masks.reduce((a, b) => logical('or', a, b)),
  );
}

/** Some cells, and the value with which they have come to the end of a construct. */
export interface Arrival {
  readonly path: Path;
  readonly value: Term;
}

/** A variable or a property: its first value, and what was assigned to it on which path. */
export class Slot {
  readonly first: Term;
  readonly later: Arrival[] = [];

  constructor(first: Term) {
    this.first = first;
  }
}

/** Thrown where no cell goes on, as after a `return`. */
const ended = Symbol('ended');

export class Paths {
  current = new Path();
  /** The cells for which the trace does not hold, such as those that throw. The hook itself is called for them. */
  doubtful: Value | undefined;
  /** Those of them in which more is amiss than a test that rounding could tip. */
  untraced: Value | undefined;
  readonly merge: (condition: Value, yes: Term, no: Term) => Term;

  constructor(merge: Paths['merge']) {
    this.merge = merge;
  }

  /** Leaves to the hook itself those of the present cells in which the condition holds. */
  doubt(condition: Value, isTie = false): void {
    const mask = both(this.current.mask, condition);
    this.doubtful = this.doubtful ? logical('or', this.doubtful, mask) : mask;
    if (!isTie) this.untraced = this.untraced ? logical('or', this.untraced, mask) : mask;
  }

  /** The present cells throw. */
  fail(): never {
    this.doubt(constantMask(true));
    return this.end();
  }

  end(): never {
    throw ended;
  }

  /** The present cells leave for the end of some construct. */
  jump(arrivals: Arrival[], value?: Term): never {
    arrivals.push({ path: this.current, value });
    return this.end();
  }

  /** Those of the cells on `path` that come to the end of `body`. */
  through(body: () => Term, path: Path = this.current): Arrival[] {
    this.current = path;
    try {
      const value = body();
      return [{ path: this.current, value }];
    } catch (error) {
      if (error !== ended) throw error;
      return [];
    }
  }

  /** Goes on with all the cells that have arrived, and returns their values. */
  join(arrivals: readonly Arrival[]): Term {
    if (arrivals.length === 0) this.end();
    this.current = unionOf(arrivals.map(({ path }) => path));
    const [{ value: last }] = arrivals.slice(-1);
    return arrivals
      .slice(0, -1)
      .reduceRight((rest, { path, value }) => this.merge(path.mask as Value, value, rest), last);
  }

  /** Runs `body`, which may jump to its own end. */
  withExit(body: (exit: Arrival[]) => Term): Term {
    const exit: Arrival[] = [];
    const through = this.through(() => body(exit));
    return this.join([...exit, ...through]);
  }

  fork(condition: Value, yes: () => Term, no: () => Term): Term {
    if (condition.op === 'not') return this.fork(condition.args[0], no, yes);
    const { current } = this;
    const known = current.outcomeOf(condition);
    if (known !== undefined) return known ? yes() : no();
    const [taken, other] = [condition, opposite(condition)].map((mask) => new Path(current, both(current.mask, mask)));
    taken.turn = { condition, holds: true, other };
    other.turn = { condition, holds: false, other: taken };
    const arrivals = [...this.through(yes, taken), ...this.through(no, other)];
    if (arrivals.length < 2) return this.join(arrivals);
    this.current = unionOf(arrivals.map(({ path }) => path));
    return this.merge(condition, arrivals[0].value, arrivals[1].value);
  }

  /** Does something with each of the things that a term may be. */
  each(term: Term, action: (term: Term) => Term): Term {
    if (!(term instanceof Either)) return action(term);
    return this.fork(
      term.condition,
      () => this.each(term.yes, action),
      () => this.each(term.no, action),
    );
  }

  read(slot: Slot): Term {
    const { current } = this;
    const start = slot.later.findLastIndex(({ path }) => current.liesWithin(path));
    let value = start < 0 ? slot.first : slot.later[start].value;
    const since = slot.later.slice(start + 1);
    for (const { path, value: assigned } of since) {
      const [mine, theirs] = parting(current, path);
      if (mine.turn?.other !== theirs) value = this.merge(path.mask as Value, assigned, value);
    }
    // The next reading need not look back so far.
    if (since.length > 0) this.write(slot, value);
    return value;
  }

  write(slot: Slot, value: Term): void {
    slot.later.push({ path: this.current, value });
  }
}
