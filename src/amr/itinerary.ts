/**
 * The order of a stage's work. Blocks advance a few at a time, and all that follows for a block is done as soon as its
 * neighbours allow, while it is still in the cache. The results are those of whole passes over the mesh.
 */
import { Region } from '../kernel/heap.ts';
import { range } from '../maths/vector.ts';
import type { Block } from './links.ts';
import type { Mesh } from './mesh.ts';
import { transfers } from './shapes.ts';

/** Tables of blocks, by what is now done to them; 0 for an empty one. */
export interface Leg {
  readonly advanced: number;
  /** Their finer neighbours have advanced, so that their cells can be corrected. */
  readonly corrected: number;
  /** They take copies and restrictions; and those of them that then fill their walls. */
  readonly copied: number;
  readonly walled: number;
  readonly prolonged: number;
  /** They have all their ghost cells at the end of this leg. */
  readonly complete: number;
  /** Whatever needs another rank waits for the last leg, and so does the second filling of the walls. */
  readonly isLast: boolean;
}

/** The one leg that does everything for the blocks of a table. */
export const wholeLeg = (table: number, { walled }: Mesh): Leg => ({
  advanced: table,
  corrected: table,
  copied: table,
  walled: walled.blocks.length > 0 ? walled.table : 0,
  prolonged: table,
  complete: table,
  isLast: true,
});

/** Doubles of one state that advance in a leg, and in a mesh that the cache holds whole. */
const [legDoubles, cachedDoubles] = [Number(process.env.LEG ?? 2 ** 14), 2 ** 17];

const never = -1;

export class Itinerary {
  private readonly mesh: Mesh;
  private readonly tables: Region[];
  private planned: readonly Block[] | undefined;
  private inTurn: readonly Leg[] = [];
  private atOnce: readonly Leg[] = [];

  constructor(mesh: Mesh) {
    this.mesh = mesh;
    this.tables = range(6).map(() => new Region(mesh.heap));
  }

  /** With `isWhole`, a single leg. */
  legs(isWhole: boolean): readonly Leg[] {
    const { mesh } = this;
    const { blocks, table } = mesh.own;
    if (this.planned !== blocks) {
      this.planned = blocks;
      this.atOnce = [wholeLeg(table, mesh)];
      this.inTurn = blocks.length * mesh.layout.registerSize <= cachedDoubles ? this.atOnce : [];
    }
    if (isWhole) return this.atOnce;
    if (this.inTurn.length === 0) this.inTurn = this.plan(blocks);
    return this.inTurn;
  }

  private plan(blocks: readonly Block[]): Leg[] {
    const { mesh } = this;
    const size = Math.ceil(legDoubles / mesh.layout.registerSize);
    const last = Math.floor((blocks.length - 1) / size);
    const advanced = Int32Array.from(blocks, (_, k) => Math.floor(k / size));
    const corrected = this.after(advanced, last, 1 << transfers.restrict, true);
    const copied = this.after(corrected, last, (1 << transfers.restrict) | (1 << transfers.copy), false);
    const prolonged = this.after(copied, last, 1 << transfers.prolong, false);
    const walled = copied.map((leg, k) => (blocks[k].walls === 0 ? never : leg));
    const complete = prolonged.map((leg, k) => (blocks[k].walls === 0 ? leg : last));
    const tables = [advanced, corrected, copied, walled, prolonged, complete].map((legs, k) =>
      this.sorted(legs, last, this.tables[k]),
    );
    return range(last + 1).map((leg) => ({
      advanced: tables[0][leg],
      corrected: tables[1][leg],
      copied: tables[2][leg],
      walled: tables[3][leg],
      prolonged: tables[4][leg],
      complete: tables[5][leg],
      isLast: leg === last,
    }));
  }

  /** For each block, the first leg by which it and the sources of some of its links have had their turn in `earlier`. */
  private after(earlier: Int32Array, last: number, kinds: number, onlyFaces: boolean): Int32Array {
    const { blocks } = this.mesh.own;
    const first = blocks[0].node.order;
    const legs = earlier.slice();
    for (let k = 0; k < blocks.length; k++) {
      for (const { source, shape } of this.mesh.linksOf(blocks[k])) {
        if (((kinds >> shape.transfer) & 1) === 0 || (onlyFaces && shape.direction.axis === undefined)) continue;
        const place = source.node.order - first;
        legs[k] = Math.max(legs[k], place >= 0 && place < blocks.length ? earlier[place] : last);
      }
    }
    return legs;
  }

  /** Writes a table for each leg, and returns their addresses. */
  private sorted(legs: Int32Array, last: number, region: Region): number[] {
    const { own, heap } = this.mesh;
    const counts = new Int32Array(last + 1);
    for (const leg of legs) if (leg !== never) counts[leg]++;
    let next = region.ensure(legs.length + 2 * counts.length);
    const { ints } = heap;
    const tables = Array.from(counts, (count) => {
      const table = next;
      next += 2 + (count >> 1);
      ints[2 * table] = 0;
      return count > 0 ? table : 0;
    });
    for (let k = 0; k < legs.length; k++) {
      if (legs[k] === never) continue;
      const start = 2 * tables[legs[k]];
      const place = start + ++ints[start];
      ints[place] = own.blocks[k].slot;
      // A kernel fetches the block after a table's last ahead of time.
      ints[place + 1] = own.blocks[k + 1]?.slot ?? 0;
    }
    return tables;
  }
}
