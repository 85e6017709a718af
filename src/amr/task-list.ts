/**
 * The order of a stage's work. Blocks advance a few at a time, and all that follows for a block is done as soon as its
 * neighbours allow, while it is still in the cache. The results are those of whole passes over the mesh.
 */

import { type Heap, Region } from '../kernel/heap.ts';
import type { Address } from '../kernel/library.ts';
import { range } from '../maths/vector.ts';
import { transferKinds } from './index-ranges.ts';
import type { BlockTable } from './layout.ts';
import { linkRow } from './layout.ts';
import type { Block, Link } from './links.ts';
import type { Mesh } from './mesh.ts';

/** One turn of the work: tables of blocks, by what is now done to them; 0 for an empty table. */
export interface Batch {
  readonly advanced: BlockTable;
  /** Their finer neighbours have advanced, so that their cells can be corrected, and are then final. */
  readonly corrected: BlockTable;
  /** Copies and restrictions across faces, link by link. */
  readonly faceLinks: Address;
  /** They take the diagonal copies and restrictions; those of them on a physical boundary then apply it. */
  readonly copied: BlockTable;
  readonly onBoundary: BlockTable;
  readonly prolonged: BlockTable;
  /** They have all their ghost cells at the end of this batch. */
  readonly complete: BlockTable;
  /** Whatever needs another rank waits for the last batch, and so does the second filling of the boundaries. */
  readonly isLast: boolean;
}

/** Doubles of one state that advance in a batch, and in a mesh that the cache holds whole. */
const [batchDoubles, cachedDoubles] = [2 ** 15, 2 ** 17];

/** A table for each batch, in one stretch of the heap. */
class BatchTables {
  /** The address of each. */
  readonly tables: number[] = [];
  private readonly heap: Heap;
  private readonly region: Region;
  private readonly width: number;

  constructor(heap: Heap, width = 1) {
    this.heap = heap;
    this.region = new Region(heap);
    this.width = width;
  }

  /** Makes empty tables, with room for a row for each of `batchNumbers`, and for one more number. */
  reset(count: number, batchNumbers: ArrayLike<number>): void {
    const { tables, width } = this;
    tables.length = count;
    tables.fill(0);
    for (let k = 0; k < batchNumbers.length; k++) tables[batchNumbers[k]]++;
    let next = this.region.ensure(width * batchNumbers.length + 2 * count);
    for (let batch = 0; batch < count; batch++) {
      const rows = tables[batch];
      if (rows === 0) continue;
      tables[batch] = next;
      this.heap.ints[2 * next] = 0;
      next += 2 + ((width * rows) >> 1);
    }
  }

  /** Adds a row, and returns its place among the heap's whole numbers. */
  add(batch: number): number {
    const start = 2 * this.tables[batch];
    return start + 1 + this.width * this.heap.ints[start]++;
  }
}

/** A rank's links as flat lists, which are quick to walk. Blocks go by their places; all other ranks' share the place after the last. */
class Neighbours {
  /** The copies and restrictions across faces. */
  readonly faceLinks: Link[] = [];
  readonly faceTargets: number[] = [];
  readonly faceSources: number[] = [];
  /** For each kind of transfer, the target and the source of each link in turn. */
  private readonly ends: number[][] = Object.values(transferKinds).map(() => []);

  constructor(mesh: Mesh) {
    const { blocks } = mesh.own;
    for (let target = 0; target < blocks.length; target++) {
      const links = mesh.linksOf(blocks[target]);
      for (let n = 0; n < links.length; n++) {
        const link = links[n];
        const source = link.source.place < 0 ? blocks.length : link.source.place;
        this.ends[link.indices.kind].push(target, source);
        if (link.indices.group !== 0) continue;
        this.faceLinks.push(link);
        this.faceTargets.push(target);
        this.faceSources.push(source);
      }
    }
  }

  /** For each block, the latest batch in `earlier` of itself and the sources of its links of some kinds. */
  after(earlier: readonly number[], ...kinds: number[]): number[] {
    const batches = earlier.slice();
    for (const kind of kinds) {
      const ends = this.ends[kind];
      for (let n = 0; n < ends.length; n += 2) batches[ends[n]] = Math.max(batches[ends[n]], earlier[ends[n + 1]]);
    }
    return batches;
  }
}

export class TaskList {
  private readonly mesh: Mesh;
  private readonly ofBlocks: readonly BatchTables[];
  private readonly ofLinks: BatchTables;
  private planned: readonly Block[] | undefined;
  private inTurn: readonly Batch[] = [];

  constructor(mesh: Mesh) {
    this.mesh = mesh;
    this.ofBlocks = range(6).map(() => new BatchTables(mesh.heap));
    this.ofLinks = new BatchTables(mesh.heap, 1 + linkRow);
  }

  /** Whether the rank's blocks are too many for the cache. Otherwise whole passes are quicker. */
  get isWorthwhile(): boolean {
    return this.mesh.own.blocks.length * this.mesh.layout.registerSize > cachedDoubles;
  }

  get batches(): readonly Batch[] {
    const { blocks } = this.mesh.own;
    if (this.planned !== blocks) [this.planned, this.inTurn] = [blocks, this.plan(blocks)];
    return this.inTurn;
  }

  private plan(blocks: readonly Block[]): Batch[] {
    const size = Math.ceil(batchDoubles / this.mesh.layout.registerSize);
    const count = Math.ceil(blocks.length / size);
    const neighbours = new Neighbours(this.mesh);
    const advanced = [...blocks.map((_, k) => Math.floor(k / size)), count - 1];
    const corrected = neighbours.after(advanced, transferKinds.restrict);
    const copied = neighbours.after(corrected, transferKinds.restrict, transferKinds.copy);
    const prolonged = neighbours.after(copied, transferKinds.prolong);
    const complete = blocks.map(({ boundaries }, k) => (boundaries === 0 ? prolonged[k] : count - 1));
    const onBoundary = copied.filter((_, k) => blocks[k]?.boundaries);
    const tables = [advanced, corrected, copied, onBoundary, prolonged, complete].map((batchNumbers, k) =>
      this.listBlocks(
        this.ofBlocks[k],
        count,
        batchNumbers,
        batchNumbers === onBoundary ? this.mesh.onBoundary.blocks : blocks,
      ),
    );
    const faceLinks = this.listFaceLinks(neighbours, count, corrected);
    return range(count).map((batch) => ({
      advanced: tables[0][batch],
      corrected: tables[1][batch],
      faceLinks: faceLinks[batch],
      copied: tables[2][batch],
      onBoundary: tables[3][batch],
      prolonged: tables[4][batch],
      complete: tables[5][batch],
      isLast: batch === count - 1,
    }));
  }

  private listBlocks(
    tables: BatchTables,
    count: number,
    batchNumbers: readonly number[],
    blocks: readonly Block[],
  ): number[] {
    tables.reset(count, batchNumbers.slice(0, blocks.length));
    const { ints } = this.mesh.heap;
    for (let k = 0; k < blocks.length; k++) {
      const row = tables.add(batchNumbers[k]);
      ints[row] = blocks[k].slot;
      // A stage fetches the block after a table's last ahead of time.
      ints[row + 1] = blocks[Math.min(k + 1, blocks.length - 1)].slot;
    }
    return tables.tables;
  }

  private listFaceLinks(neighbours: Neighbours, count: number, corrected: readonly number[]): number[] {
    const { mesh, ofLinks } = this;
    const { faceLinks, faceTargets, faceSources } = neighbours;
    const batchNumbers = faceTargets.map((target, n) => Math.max(corrected[target], corrected[faceSources[n]]));
    ofLinks.reset(count, batchNumbers);
    for (let n = 0; n < faceLinks.length; n++) {
      const row = ofLinks.add(batchNumbers[n]);
      mesh.heap.ints[row] = mesh.own.blocks[faceTargets[n]].slot;
      mesh.slots.writeLink(row + 1, faceLinks[n]);
    }
    return ofLinks.tables;
  }
}
