/** The integral or an extreme of a user's function of a cell. */
import type { AnyFunction } from '../../hooks/definitions.ts';
import { type Sharers, totalsOverRanks } from '../../ranks/sums.ts';
import type { ArgumentSource, HostSite } from './host-site.ts';
import { numberIn } from './results.ts';

const foldings = {
  integral: { start: 0, add: (total: number, value: number, volume: number): number => total + value * volume },
  maximum: { start: -Infinity, add: (total: number, value: number): number => Math.max(total, value) },
  minimum: { start: Infinity, add: (total: number, value: number): number => Math.min(total, value) },
};

export type Folding = keyof typeof foldings;

/** The first column holds the cells' volumes, or zero where there is no cell. */
export interface RecordedCells {
  readonly site: HostSite;
  readonly count: number;
  readonly values: Float64Array;
}

export class Fold {
  private readonly folding: (typeof foldings)['integral'];
  private readonly of: AnyFunction;
  private source: ArgumentSource | undefined;

  constructor(folding: Folding, of: AnyFunction) {
    this.folding = foldings[folding];
    this.of = of;
  }

  /** All come from one site. */
  over(batches: readonly RecordedCells[]): number {
    const { start, add } = this.folding;
    const of = this.of as (cell: unknown) => unknown;
    let total = start;
    for (const { site, count, values } of batches) {
      this.source ??= site.argumentsFor(this.of, count);
      this.source.values = values;
      for (let record = 0; record < count; record++)
        if (values[record] !== 0)
          total = add(total, numberIn(of(this.source.argumentAt(record)), 'a cell', true), values[record]);
    }
    return total;
  }

  /** All ranks call it together, each with the results of its own blocks. */
  ofBlocks(sharers: Sharers, results: Float64Array): number {
    const { folding } = this;
    const sign = folding === foldings.minimum ? -1 : 1;
    const signed = results.map((value) => sign * value);
    return sign * totalsOverRanks(sharers, signed, 1, Number(folding === foldings.integral))[0];
  }
}
