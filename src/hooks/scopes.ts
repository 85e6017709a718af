/** The variables of a hook while it is traced. */
import type { Definition } from './definitions.ts';
import { LocalFunction } from './operators.ts';
import { type Arrival, Slot } from './paths.ts';
import type { Callable } from './syntax.ts';
import type { Term } from './terms.ts';

/** A statement that `break` or `continue` can leave. */
export interface Target {
  readonly labels: readonly string[];
  readonly breaks: Arrival[];
  /** Loops have these. */
  readonly continues?: Arrival[];
  /** A `break` without a label passes it by. */
  readonly needsLabel?: boolean;
}

/** One call of a function. */
export interface Frame {
  /** Of the outermost function around it, which was made before the trace. Undefined in the prelude. */
  readonly definition: Definition | undefined;
  readonly returns: Arrival[];
}

export interface Variable {
  readonly slot: Slot;
  readonly isConstant: boolean;
}

export class Scope {
  readonly frame: Frame;
  /** The innermost first. */
  readonly targets: readonly Target[];
  readonly variables = new Map<string, Variable>();
  private readonly parent: Scope | undefined;

  constructor(parent: Scope | undefined, frame: Frame, targets: readonly Target[] = []) {
    this.parent = parent;
    this.frame = frame;
    this.targets = targets;
  }

  inner(target?: Target): Scope {
    return new Scope(this, this.frame, target ? [target, ...this.targets] : this.targets);
  }

  /** With `absent`, the variable may not be used until its declaration has been run. */
  declare(name: string, value: Term, isConstant = false): void {
    this.variables.set(name, { slot: new Slot(value), isConstant });
  }

  find(name: string): Variable | undefined {
    return this.variables.get(name) ?? this.parent?.find(name);
  }
}

export class Closure extends LocalFunction {
  readonly node: Callable;
  readonly scope: Scope;

  constructor(node: Callable, scope: Scope) {
    super();
    this.node = node;
    this.scope = scope;
  }
}
