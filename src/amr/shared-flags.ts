/** Every leaf's refinement flag, on every rank. Only those that have changed are sent. */
import type { Mesh } from './mesh.ts';

export class SharedFlags {
  /** By `id`. */
  all = new Int8Array(0);
  private readonly mesh: Mesh;
  private readonly most = new Float64Array(1);

  constructor(mesh: Mesh) {
    this.mesh = mesh;
  }

  /** All ranks call it together, each with the flags of its own blocks. Returns whether any has changed. */
  update(mine: Float64Array): boolean {
    const { tree, ownIds, ranks, busyRanks, counts } = this.mesh;
    if (this.all.length < tree.capacity) {
      const larger = new Int8Array(tree.capacity);
      larger.set(this.all);
      this.all = larger;
    }
    const { all, most } = this;
    // An entry is 4 × id + flag + 2, and 0 for none.
    const changed: number[] = [];
    for (let k = 0; k < mine.length; k++) {
      const id = ownIds[k];
      if (all[id] !== mine[k]) changed.push(4 * id + mine[k] + 2);
    }
    most[0] = changed.length;
    ranks.allMax(most, busyRanks);
    if (most[0] === 0) return false;
    const sizes = counts.map((count) => Math.min(count, most[0]));
    const padded = new Float64Array(sizes[ranks.rank]);
    padded.set(changed);
    for (const entry of ranks.allGather(padded, sizes)) if (entry > 0) all[entry >>> 2] = (entry & 3) - 2;
    return true;
  }
}
