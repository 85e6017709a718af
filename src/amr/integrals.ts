'use kernel';

/** Integrals and maxima over the mesh, the same to the bit on any number of ranks. */

import { Region } from '../kernel/heap.ts';
import { maximum, store, total } from '../kernel/language.ts';
import type { Address, Kernel, Library } from '../kernel/library.ts';
import { range, type Vector } from '../maths/vector.ts';
import { totalsOverRanks } from '../ranks/sums.ts';
import type { BlockTable, Slot } from './layout.ts';
import type { Mesh } from './mesh.ts';
import { CellMetric } from './metric.ts';
import { eachBlock, type Site, sweep } from './sweeps.ts';

/** `argument` is whatever `measure` is given, such as a register. */
export type Integrands = (slot: Slot, site: Site, argument: number) => Vector;

export class Integrals {
  private readonly mesh: Mesh;
  private readonly integrals: number;
  private readonly count: number;
  private readonly results: Region;
  private readonly kernel: Kernel<[blocks: BlockTable, argument: number, target: Address]>;

  /** Of the values that `of` gives, the first `integrals` are integrated over the volume, and the next `maxima` maximised. */
  constructor(library: Library, mesh: Mesh, integrals: number, maxima: number, of: Integrands) {
    const { layout } = mesh;
    const count = integrals + maxima;
    [this.mesh, this.integrals, this.count, this.results] = [mesh, integrals, count, new Region(mesh.heap)];
    this.kernel = library.kernel('integrals', (blocks, argument, target) =>
      eachBlock(blocks, (slot, number) => {
        const all = range(count).map((k) => (k < integrals ? total() : maximum()));
        sweep(layout, layout.interior, (site) => {
          const { volume } = new CellMetric(slot, site);
          for (const [k, value] of of(slot, site, argument).entries())
            all[k].include(k < integrals ? value * volume : value, site.active);
        });
        for (const [k, { result }] of all.entries()) store(target + number * count + k, result);
      }),
    );
  }

  /** On all ranks together. */
  measure(argument = 0): number[] {
    const { mesh, count, integrals } = this;
    const length = count * mesh.own.blocks.length;
    const target = this.results.ensure(length);
    this.kernel(mesh.own.table, argument, target);
    return totalsOverRanks(mesh, mesh.heap.read(target, length), count, integrals);
  }
}
