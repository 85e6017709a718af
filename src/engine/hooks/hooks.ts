'use kernel';

/** A problem's hooks, as the engine calls them. */

import { Argument } from '../../hooks/argument.ts';
import { definitionOf } from '../../hooks/definitions.ts';
import { Mistake } from '../../hooks/mistakes.ts';
import { returnsValue } from '../../hooks/syntax.ts';
import type { UserHook } from '../../hooks/user-hook.ts';
import type { Scope } from '../../kernel/graph.ts';
import { currentTrace, isTracing } from '../../kernel/trace.ts';
import type { Vector } from '../../maths/vector.ts';
import { located, type Notify } from '../../parameters/errors.ts';
import type { Background, Cell } from '../../physics/cell.ts';
import type { EquationSystem } from '../../physics/equation-system.ts';
import { gatherValues, type Ranks } from '../../ranks/ranks.ts';
import { CellHook } from './cell-hook.ts';
import { viewOf } from './recorded.ts';
import { type Form, readerOf, widthOf } from './results.ts';
import { tabulatedOf } from './tabulated.ts';
import type { UserCode } from './user-code.ts';
import type { Subject, Views } from './views.ts';

/** These may work by their effects alone, or leave all as it is. */
const mayReturnNothing = /^(boundary|boundaryField|internalBoundary|process|faceState|initial)$/;

const isGiven = (value: number): boolean => value <= Infinity;

function checkReturns(hook: UserHook): void {
  const node = definitionOf(hook.fn)?.node;
  if (node?.body.type !== 'BlockStatement' || returnsValue(node)) return;
  const isLabel = node.body.body.some(({ type }) => type === 'LabeledStatement');
  if (mayReturnNothing.test(hook.name) && !isLabel) return;
  const hint = isLabel ? 'After =>, put the braces in brackets: ({ … }).' : 'End it with a return.';
  throw hook.explained(new Mistake(`never returns anything. ${hint}`), hook.origin);
}

export class Hooks {
  readonly views: Views;
  readonly code: UserCode;
  private readonly equations: EquationSystem;
  private readonly notify: Notify;
  private readonly inKernels = new Map<UserHook, CellHook>();
  /** Stencils ask for the same cell many times. */
  private readonly known = new WeakMap<Cell, Map<UserHook, { scope: Scope; values: Vector }>>();
  private readonly mentioned = new Set<string>();

  constructor(code: UserCode, equations: EquationSystem, views: Views, notify: Notify) {
    this.code = code;
    this.equations = equations;
    this.views = views;
    this.notify = notify;
  }

  /** Whether a hook that kernels call may read the ghost cells at a block's corners. */
  get mayUseNeighbours(): boolean {
    const hooks = [...this.inKernels.values()].filter(({ hook }) => !this.code.isOutput(hook));
    return hooks.length > 0 && this.views.mayUseNeighbours;
  }

  /** Compares the compiled hooks with the functions themselves, on some of the cells that they are next called for. */
  set isChecking(isChecking: boolean) {
    for (const hook of this.inKernels.values()) hook.isChecking = isChecking;
  }

  drawAtMost(share: number): void {
    for (const hook of this.inKernels.values()) hook.drawAtMost(share);
  }

  /** Ends a check on all ranks together. A hook that has erred on one falls back on all; returns whether any has. */
  endCheck(ranks: Ranks): boolean {
    const hooks = [...this.inKernels.values()];
    this.isChecking = false;
    if (hooks.length === 0) return false;
    const found = gatherValues(
      ranks,
      hooks.map(({ hasErred, fallBack }) => (hasErred ? fallBack : '')),
    );
    for (const [k, hook] of hooks.entries()) {
      const reason = found.map((reasons) => reasons[k]).find(Boolean);
      hook.hasErred = false;
      if (reason) hook.fallBackFor(reason);
    }
    return found.flat().some(Boolean);
  }

  /** After code of the user's has run, and may have changed what compiled hooks read. */
  refresh(): void {
    for (const hook of this.inKernels.values()) hook.refresh();
  }

  /** What a hook returns under `names`, and `defaults` for what it leaves out. */
  read(hook: UserHook, subject: Subject, names: readonly string[], defaults: Vector = names.map(() => 0)): Vector {
    return this.values(hook, subject, this.formOf(hook, names), defaults);
  }

  number(hook: UserHook, subject: Subject): number {
    return this.values(hook, subject, { mayBeNaN: this.code.isOutput(hook) }, [NaN])[0];
  }

  /** The conserved state after a hook's change: first of primitive variables, then of conserved ones. */
  changed(hook: UserHook, subject: Subject, u: Vector, background: Background): Vector {
    const { equations } = this;
    const { primitiveNames, conservedNames } = equations;
    const names = [...new Set([...primitiveNames, ...conservedNames])];
    const values = this.read(
      hook,
      subject,
      names,
      names.map(() => NaN),
    );
    const or = (name: string, fallback: number): number =>
      isGiven(values[names.indexOf(name)]) ? values[names.indexOf(name)] : fallback;
    const before = equations.toPrimitive(u, background);
    const w = equations.variables.map(({ primitive, defaultsTo }, k) =>
      or(primitive, defaultsTo ? or(defaultsTo, before[k]) : before[k]),
    );
    const isUntouched = w.map((value, k) => value === before[k]).reduce((a, b) => a && b);
    // Converting there and back would round the cells that the hook leaves alone.
    const converted = isUntouched ? u : equations.toConserved(w, background);
    return conservedNames.map((name, k) => (name === primitiveNames[k] ? converted[k] : or(name, converted[k])));
  }

  /** Calls a hook on the host, with an argument of plain numbers. */
  plainly(hook: UserHook, argument: unknown, form: Form, defaults: Vector): Vector {
    const values = new Float64Array(widthOf(form)).fill(NaN);
    hook.run([argument, this.code.parameters], (result) => readerOf(form)(result, values, 0, 1));
    return defaults.map((fallback, k) => (Number.isNaN(values[k]) ? fallback : values[k]));
  }

  /** For output at a place that the run itself may never have asked about, such as a singular point. */
  anywhere(hook: UserHook, position: object, form: Form): Vector {
    return this.plainly(
      hook,
      position,
      { ...form, mayBeNaN: true },
      (form.names ?? []).map(() => 0),
    );
  }

  /** It says once that a variable of other runs has no place in this one. */
  formOf(hook: UserHook, names: readonly string[]): Form {
    const { primitiveNames, conservedNames } = this.equations;
    const ignores = (name: string, value: unknown): boolean => {
      const isAbsent = this.code.foreign.isVariable(name) && ![...primitiveNames, ...conservedNames].includes(name);
      const isSameForm = /^(v(_\w)?\d|p(_\w)?)$/.test(name)
        ? hook.name !== 'source'
        : !/^(m(_\w)?\d|e(_\w)?)$/.test(name) || hook.name !== 'initial';
      const isSameFluid = name.includes('_') === primitiveNames[0].includes('_') || /^(b\d|psi)$/.test(name);
      return (
        isAbsent &&
        isSameFluid &&
        isSameForm &&
        names.some((one) => /^rho(_c)?$/.test(one)) &&
        this.mention(hook, name, value)
      );
    };
    const verdicts = new Map<string, boolean>();
    return {
      names,
      ignores(name, value) {
        const key = Object.is(value, 0) ? `${name} 0` : name;
        if (!verdicts.has(key)) verdicts.set(key, ignores(name, value));
        return verdicts.get(key) as boolean;
      },
    };
  }

  private mention(hook: UserHook, name: string, value: unknown): true {
    if (Object.is(value, 0) || this.mentioned.has(name)) return true;
    this.mentioned.add(name);
    this.notify(located(`${hook.name} gives ${name}, which is ignored: this run has no such variable.`, hook.origin));
    return true;
  }

  private values(hook: UserHook, subject: Subject, form: Form, defaults: Vector): Vector {
    const { cell, extras, what } = subject;
    const tabulated = tabulatedOf(hook.fn);
    if (tabulated) return tabulated(subject, form.names ?? [], defaults);
    if (!isTracing()) {
      const view = subject.view(cell, extras);
      const recording = { what, valueOf: () => undefined, plainly: <T>(action: () => T): T => action() };
      return this.plainly(
        hook,
        viewOf(new Argument(view), recording, () => view),
        form,
        defaults,
      );
    }
    const { heap, innermost: scope } = currentTrace();
    if (!this.inKernels.has(hook)) {
      checkReturns(hook);
      this.inKernels.set(hook, new CellHook(hook, this.code.parameters, heap, this.notify));
      heap.hostCalls.afterwards = () => this.refresh();
    }
    const known = this.known.get(cell) ?? new Map();
    const isPlainCell = what === 'the cell' && extras.length === 0;
    if (isPlainCell && known.get(hook)?.scope === scope) return known.get(hook).values;
    const values = (this.inKernels.get(hook) as CellHook).valuesFor(subject, form, defaults);
    if (isPlainCell) this.known.set(cell, known.set(hook, { scope, values }));
    return values;
  }
}
