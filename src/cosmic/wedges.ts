/**
 * In 2D each rank has the particles between two colatitudes, and the flow in that wedge. A step reads the flow only at
 * the colatitude where it starts, so a particle that is on its wedge's rank finds every block that it needs.
 */

import { blocksAcross, type Domain } from '../amr/domain.ts';
import { firstWhere } from '../maths/search.ts';
import { range, sum } from '../maths/vector.ts';
import { gatherOneEach, type Ranks, startsOf } from '../ranks/ranks.ts';
import { exactSums } from '../ranks/sums.ts';
import { deliver } from './deliver.ts';
import { type BlockRows, type FlowTable, recordLength, rowsOfRecord } from './flow-table.ts';
import type { Swarm } from './swarm.ts';
import { swarmColumns, swarmWidth } from './walk.ts';

const bins = 256;

export class Wedges {
  /** False in 1D and on one rank, where a rank holds the whole flow and keeps its particles. */
  readonly areMany: boolean;
  /** The colatitude where each rank's wedge starts, and last where all end. */
  private edges: number[] = [];
  private readonly domain: Domain;
  private readonly ranks: Ranks;

  constructor(domain: Domain, ranks: Ranks) {
    [this.domain, this.ranks] = [domain, ranks];
    this.areMany = domain.axes.length > 1 && ranks.size > 1;
  }

  /** Moves the edges so that the wedges have about equally many particles. Tables have to be filled anew. */
  balance(swarms: readonly Swarm[]): void {
    if (!this.areMany) return;
    const [{ min, max }, { size }] = [this.domain.axes[1], this.ranks];
    const width = (max - min) / bins;
    const counts = exactSums(this.ranks, bins, (add) => {
      for (const swarm of swarms)
        for (const theta of swarm.column('theta')) add(Math.min(Math.floor((theta - min) / width), bins - 1), 1);
    });
    // A bin counts for something without particles, so that no wedge is over eleven times as wide as the mean.
    const least = 1 + (0.1 * sum([...counts])) / bins;
    const starts = startsOf([...counts].map((count) => count + least));
    const inner = range(size - 1).map((k) => {
      const wanted = ((k + 1) * starts[bins]) / size;
      const bin = firstWhere(bins, (one) => starts[one + 1] > wanted);
      return min + width * (bin + (wanted - starts[bin]) / (starts[bin + 1] - starts[bin]));
    });
    this.edges = [-Infinity, ...inner, Infinity];
  }

  /** Fills a table with this rank's wedge, from the records of every rank's `own` blocks. */
  fill(table: FlowTable, own: Float64Array): void {
    const { domain, ranks } = this;
    if (!this.areMany) {
      table.hold(ranks.allGather(own, gatherOneEach(ranks, own.length)));
      return;
    }
    const records = deliver(ranks, own, recordLength(domain), (values, at, from, to) => {
      const [block, wedges] = [rowsOfRecord(domain, values, at), this.rowsOf(from, to)];
      return block[0] < wedges[1] && block[1] > wedges[0];
    });
    table.hold(records, this.rowsOf(ranks.rank, ranks.rank + 1));
  }

  /** Hands the particles that are outside this rank's wedge to their ranks. */
  migrate(swarm: Swarm): void {
    if (!this.areMany) return;
    const { edges, ranks } = this;
    const [thetas, leaving] = [swarm.column('theta'), [] as number[]];
    const [lower, upper] = edges.slice(ranks.rank);
    for (let k = swarm.count - 1; k >= 0; k--) {
      if (thetas[k] >= lower && thetas[k] < upper) continue;
      leaving.push(...swarm.rowOf(k));
      swarm.remove(k);
    }
    const arrived = deliver(ranks, Float64Array.from(leaving), swarmWidth, (values, at, from, to) => {
      const rank = firstWhere(ranks.size - 1, (one) => values[at + swarmColumns.theta] < edges[one + 1]);
      return rank >= from && rank < to;
    });
    for (let at = 0; at < arrived.length; at += swarmWidth) swarm.add(arrived.subarray(at, at + swarmWidth));
  }

  /** Those that the wedges of the ranks `from` up to `to` touch, with a margin for the kernel's rounding. */
  private rowsOf(from: number, to: number): BlockRows {
    const polar = this.domain.axes[1];
    const count = blocksAcross(polar, this.domain.levels);
    const rowAt = (rank: number): number => (count * (this.edges[rank] - polar.min)) / (polar.max - polar.min);
    return [Math.max(0, Math.floor(rowAt(from) - 1e-3)), Math.min(count, Math.ceil(rowAt(to) + 1e-3))];
  }
}
