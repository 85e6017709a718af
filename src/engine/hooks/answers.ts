/** Calls a hook itself for the records that a kernel has written. */
import { roundingShare } from '../../hooks/arithmetic.ts';
import type { UserHook } from '../../hooks/user-hook.ts';
import type { Records } from '../../kernel/records.ts';
import { type ArgumentSource, type HostSite, tasks } from './host-site.ts';
import { type Form, NotANumber, type ResultReader, readerOf, widthOf } from './results.ts';

/** The hook as the answers see it. */
export interface Answered {
  readonly hook: UserHook;
  readonly parameters: object;
  readonly fallBack: string | undefined;
  readonly isChecking: boolean;
  agrees(own: number, compiled: number, scale: number): boolean;
  noteCalls(compared: number): void;
}

/** To rounding, for a result whose terms have the size `scale`. NaN stands for none. */
export const isSameResult = (own: number, compiled: number, scale: number): boolean =>
  own === compiled ||
  Object.is(own, compiled) ||
  (!Number.isNaN(own - compiled) && !(Math.abs(own - compiled) > 100 * roundingShare * scale));

type Called = (argument: unknown, parameters: object) => unknown;

/** The results follow the site's inputs in a record, with NaN for an entry that is left out. */
export class Answers {
  private readonly cellHook: Answered;
  private readonly site: HostSite;
  private readonly form: Form;
  private readonly read: ResultReader;
  private source: ArgumentSource | undefined;

  constructor(cellHook: Answered, site: HostSite, form: Form) {
    this.cellHook = cellHook;
    this.site = site;
    this.form = form;
    this.read = readerOf(form);
  }

  /** For a hook that is not compiled. */
  readonly all = (records: Records): void => {
    const { hook, parameters } = this.cellHook;
    const { read } = this;
    const [fn, self, source] = [hook.fn as Called, hook.self, this.sourceFor(records)];
    const [values, count] = [source.values, records.count | 0];
    const start = (1 + this.site.inputs.length) * count;
    values.fill(NaN, start);
    for (let record = 0; record < count; record++) {
      if (values[record] === tasks.none) continue;
      try {
        read(fn.call(self, source.argumentAt(record), parameters), values, start + record, count);
      } catch (error) {
        this.excuse(error, values, record, count);
      }
    }
    this.cellHook.noteCalls(0);
  };

  /** For a compiled hook, whose own results are in the records. Then come their scales, and whether the cell is doubtful. */
  readonly some = (records: Records): void => {
    const { cellHook } = this;
    const { hook, parameters } = cellHook;
    const [source, { count }, width] = [this.sourceFor(records), records, widthOf(this.form)];
    const [{ values }, own] = [source, new Float64Array(width)];
    let compared = 0;
    for (let record = 0; record < count; record++) {
      const [task, results] = [values[record], (1 + this.site.inputs.length) * count + record];
      const isTrusted = cellHook.fallBack === undefined && values[results + 2 * width * count] === 0;
      if (task === tasks.none || (isTrusted && (task === tasks.margin || !cellHook.isChecking))) continue;
      try {
        this.read((hook.fn as Called).call(hook.self, source.argumentAt(record), parameters), own.fill(NaN), 0, 1);
        compared += Number(isTrusted);
        const agrees = (value: number, k: number): boolean =>
          cellHook.agrees(value, values[results + k * count], values[results + (width + k) * count]);
        if (isTrusted && own.every(agrees)) continue;
        for (let k = 0; k < width; k++) values[results + k * count] = own[k];
      } catch (error) {
        this.excuse(error, values, record, count);
      }
      values[record] = tasks.answered;
    }
    cellHook.noteCalls(compared);
  };

  /** For one record, whose compiled results a device has already used. Returns whether the function has no others. */
  confirms(records: Records): boolean {
    const [{ values }, width] = [this.sourceFor(records), widthOf(this.form)];
    const start = 1 + this.site.inputs.length;
    const compiled = values.slice(start, start + 2 * width);
    this.some(records);
    const own = values.subarray(start, start + width);
    const isExcused = own.every((value) => (this.form.names ? value === Infinity : Number.isNaN(value)));
    return isExcused || own.every((value, k) => isSameResult(value, compiled[k], compiled[width + k]));
  }

  private sourceFor(records: Records): ArgumentSource {
    const { site } = this;
    this.source ??= site.argumentsFor(this.cellHook.hook.fn, records.count);
    // The heap may have grown, and left an earlier view empty.
    if (this.source.values.length === 0)
      this.source.values = site.heap.host.reals.subarray(records.address, records.end);
    return this.source;
  }

  /** Throws, unless the cell lies in the margin or its state is not physical. The run then says where it has failed. */
  private excuse(error: unknown, values: Float64Array, record: number, count: number): void {
    const { site, form } = this;
    const { hook } = this.cellHook;
    const isInterior = values[record] === tasks.interior;
    if (isInterior && !(error instanceof NotANumber)) throw hook.explained(error);
    const place = isInterior && site.soundPlaceAt(values, record, count);
    if (place) throw hook.explained((error as NotANumber).at(place));
    for (let k = 0; k < widthOf(form); k++)
      values[(1 + site.inputs.length + k) * count + record] = form.names ? Infinity : NaN;
  }
}
