'use kernel';
/**
 * A hook of a cell, inside kernels. It means what the function itself gives, and is compiled where that is sure to give
 * the same. The function is called for the other cells, for a sample that checks the compiled form, and for all cells
 * of a hook that cannot be compiled.
 */
import { Argument } from '../../hooks/argument.ts';
import { Mistake } from '../../hooks/mistakes.ts';
import { OutsideState } from '../../hooks/state.ts';
import { Tracer } from '../../hooks/tracer.ts';
import type { UserHook } from '../../hooks/user-hook.ts';
import { UntraceableError } from '../../kernel/graph.ts';
import type { Heap } from '../../kernel/heap.ts';
import { asReal, load, loadFixed, revisedWhen } from '../../kernel/language.ts';
import { scrambled } from '../../kernel/primitives.ts';
import { callHost, type Deferral } from '../../kernel/records.ts';
import { asNumber, currentTrace } from '../../kernel/trace.ts';
import { toMask } from '../../kernel/values.ts';
import { sum, type Vector } from '../../maths/vector.ts';
import { located, type Notify, type Origin, RunError } from '../../parameters/errors.ts';
import { Answers, isSameResult } from './answers.ts';
import { type Compiled, compileHook } from './compile.ts';
import { HostSite, tasks } from './host-site.ts';
import { readLikely } from './likely.ts';
import { type Form, widthOf } from './results.ts';
import type { Subject } from './views.ts';

/** After so many cells of a check, ever fewer are drawn. */
const fullyChecked = 256;

export class CellHook {
  readonly hook: UserHook;
  readonly parameters: object;
  /** Why the function itself is called for all cells, if it is. */
  fallBack: string | undefined;
  /** The compiled form has given a wrong result since this was last cleared. */
  hasErred = false;
  private readonly heap: Heap;
  private readonly notify: Notify;
  private readonly state: OutsideState;
  /** Of a −0, and of the share of the cells for which the function is called. */
  private readonly minusZero: number;
  private readonly share: number;
  private checked = 0;
  private hasWorked = false;

  constructor(hook: UserHook, parameters: object, heap: Heap, notify: Notify) {
    this.hook = hook;
    this.parameters = parameters;
    this.heap = heap;
    this.notify = notify;
    this.state = new OutsideState(heap);
    this.minusZero = heap.allocate(2);
    this.share = this.minusZero + 1;
    heap.write(this.minusZero, [-0, 1]);
  }

  get isChecking(): boolean {
    return this.heap.host.reals[this.share] > 0;
  }

  set isChecking(isChecking: boolean) {
    this.checked = 0;
    this.heap.write(this.share, [Number(isChecking || this.fallBack !== undefined)]);
  }

  /** Lets a check draw no more than this share of the cells. */
  drawAtMost(share: number): void {
    if (this.fallBack === undefined && this.heap.host.reals[this.share] > share) this.heap.write(this.share, [share]);
  }

  /** Brings the kernels' inputs up to date, after code of the user's has run. */
  refresh(): void {
    const origin = this.fallBack === undefined ? this.state.refresh() : undefined;
    if (origin) this.giveUp('reads something that has changed by more than its numbers', origin);
  }

  fallBackFor(reason: string): void {
    this.fallBack ??= reason;
    this.isChecking = true;
  }

  /** Compares an entry of a result with the compiled one, where NaN stands for none. */
  agrees(own: number, compiled: number, scale: number): boolean {
    if (isSameResult(own, compiled, scale)) return true;
    this.hasErred = true;
    this.giveUp(`gives ${own} where its compiled form gives ${compiled}`, this.hook.origin);
    return false;
  }

  /** After the function has been called without error, and `compared` times only to check. */
  noteCalls(compared: number): void {
    if (this.fallBack === undefined) {
      this.checked += compared;
      if (compared > 0) this.drawAtMost((fullyChecked / (fullyChecked + this.checked)) ** 2);
    } else if (!this.hasWorked) {
      this.hasWorked = true;
      this.notify(this.fallBack);
    }
  }

  /** Under a trace: the hook's entries, with `defaults` for those that it leaves out. */
  valuesFor(subject: Subject, form: Form, defaults: Vector): Vector {
    const { cell, extras, view } = subject;
    const { lanes, active } = cell.site;
    const isInterior = cell.isInside(subject.unbounded);
    const task = active ? (isInterior ? tasks.interior : tasks.margin) : tasks.none;
    const orDefault = (value: number, k: number): number => (form.names && !(value <= Infinity) ? defaults[k] : value);
    const target = view(cell, extras);
    const argument = new Argument(target);
    const compiled = this.compiled(argument, subject.what, form);
    if (compiled === undefined) {
      const site = new HostSite(this.heap, subject, readLikely(new Argument(target)));
      const column = callHost([task, ...site.inputs], widthOf(form), lanes, new Answers(this, site, form).all);
      return defaults.map((_, k) => orDefault(column(1 + site.inputs.length + k), k));
    }

    const entries = compiled.entries.map(({ isGiven, value, scale }) => ({
      isGiven: isGiven as boolean,
      value: asNumber(value),
      scale: asNumber(scale),
    }));
    const hasNaN = !form.mayBeNaN && entries.reduce((any, { value }) => any || !(value <= Infinity), false);
    const isDoubtful = active && (((compiled.doubtful ?? false) as boolean) || (hasNaN && isInterior));
    const own = entries.map(({ isGiven, value }, k) => (isGiven ? value : defaults[k]));
    const revised = revisedWhen(toMask(isDoubtful || loadFixed(this.share) > 0), own, lanes, () => {
      const share = load(this.share);
      const isDrawn = scrambled(asReal(sum(cell.address.map((part, k) => asReal(part) * 97 ** k))), share) - 1 < share;
      return revisedWhen(toMask(isDoubtful || isDrawn), own, lanes, () => {
        const site = new HostSite(this.heap, subject, argument);
        const results = entries.map(({ isGiven, value }) => (isGiven ? value : NaN));
        const inputs = [task, ...site.inputs, ...results, ...entries.map(({ scale }) => scale), isDoubtful];
        const answers = new Answers(this, site, form);
        const column = callHost(inputs, 0, lanes, answers.some, this.deferral(answers, compiled));
        return own.map((value, k) =>
          column(0) === tasks.answered ? orDefault(column(1 + site.inputs.length + k), k) : value,
        );
      });
    });
    return revised.map(asNumber);
  }

  /** A GPU goes on with the compiled results. Where the trace does not hold, the function has to bear them out. */
  private deferral(answers: Answers, { untraced }: Compiled): Deferral {
    const { name, origin } = this.hook;
    const limit = (): Error =>
      new RunError(
        located(
          `${name} has cells that its compiled form cannot answer, as where a bitwise operator gets a number beyond 2³¹, and a GPU cannot call the function itself. Use --backend native.`,
          origin,
        ),
      );
    return {
      isUrgent: untraced ?? false,
      isNeeded: () => this.fallBack !== undefined,
      answer(records, isUrgent) {
        if (!answers.confirms(records) && isUrgent) throw limit();
      },
      overflow: limit,
    };
  }

  private compiled(argument: Argument, what: string, form: Form): Compiled | undefined {
    if (this.fallBack !== undefined) return undefined;
    const tracer = new Tracer(this.state, this.minusZero, what);
    const scope = currentTrace().innermost;
    try {
      return compileHook(tracer, this.hook, argument, this.parameters, form);
    } catch (error) {
      if (error instanceof Mistake) throw this.hook.explained(error, tracer.origin);
      if (!(error instanceof Error) || currentTrace().innermost !== scope) throw error;
      // A built-in that throws, or a stack that overflows, is met again when the function itself is called.
      const construct = error instanceof UntraceableError ? error.message : 'an error';
      this.giveUp(`is not compiled, because of ${construct}`, tracer.origin ?? this.hook.origin);
      return undefined;
    }
  }

  private giveUp(reason: string, origin: Origin): void {
    this.fallBackFor(
      located(`${this.hook.name} ${reason}. It is called as it is, cell by cell, which is slower.`, origin),
    );
  }
}
