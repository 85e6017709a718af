'use kernel';
/**
 * A multigrid preconditioner by additive correction (Hutchinson & Raithby 1986). A coarse row is the sum of some fine ones,
 * which share one unknown. Incomplete LU factors smooth each level. Each rank works on its own rows.
 */

import { storedInts } from '../kernel/columns.ts';
import type { Heap } from '../kernel/heap.ts';
import { loadInt, loop } from '../kernel/language.ts';
import type { Address, Kernel, Library } from '../kernel/library.ts';
import type { LinearSystem } from './block-matrix.ts';
import { BlockMatrix } from './block-matrix.ts';
import { coarseBlocksOf, groupsOf } from './grouping.ts';
import { addPacked, loadPacked, storePacked } from './runs.ts';

const coarsest = 8;

/** A coarser matrix with its vectors, and the way to it from the one before. */
interface Level {
  readonly matrix: BlockMatrix;
  readonly rightSide: Address;
  readonly solution: Address;
  /** Tables of the coarse row that each fine row adds to, and of the same for each of so many blocks. */
  readonly groups: Address;
  readonly blocks: Address;
  readonly count: number;
}

type Transfer = Kernel<[count: number, fine: Address, coarse: Address, places: Address]>;

export class Agglomeration implements LinearSystem {
  readonly size: number;
  private readonly finest: BlockMatrix;
  private readonly levels: Level[] = [];
  private readonly addBlocks: Transfer;
  private readonly restrict: Transfer;
  private readonly prolong: Transfer;

  /** `strengths` tell, for each link of the matrix, how well its two rows would go together. */
  constructor(library: Library, finest: BlockMatrix, strengths: Float64Array) {
    const [{ heap }, { size }] = [library.backend, finest];
    this.size = size;
    this.finest = finest;
    this.addLevels(heap, finest, strengths);
    const transfer = (name: string, width: number, move: (fine: number, coarse: number) => void): Transfer =>
      library.kernel(name, (count, fine, coarse, places) =>
        loop(0, count, 1, (k) => move(fine + width * k, coarse + width * loadInt(places, k))),
      );
    const adding = (name: string, width: number): Transfer =>
      transfer(name, width, (fine, coarse) => addPacked(coarse, width, 1, loadPacked(fine, width)));
    this.addBlocks = adding('add blocks', size * size);
    this.restrict = adding('restrict', size);
    this.prolong = transfer('prolong', size, (fine, coarse) => storePacked(fine, size, loadPacked(coarse, size)));
  }

  private addLevels(heap: Heap, fine: BlockMatrix, strengths: Float64Array): void {
    const [{ size }, { rows, links }] = [this, fine.pattern];
    const grouped = rows > coarsest ? groupsOf(rows, links, strengths) : undefined;
    if (!grouped || grouped.count > 0.7 * rows) return;
    const matrix = new BlockMatrix(heap, fine.kernels, {
      rows: grouped.count,
      columns: grouped.count,
      links: grouped.links,
    });
    const blocks = coarseBlocksOf(grouped, fine.pattern, fine.sparsity, matrix.sparsity);
    this.levels.push({
      matrix,
      rightSide: heap.allocate(size * grouped.count),
      solution: heap.allocate(size * grouped.count),
      groups: storedInts(heap, grouped.groups),
      blocks: storedInts(heap, blocks),
      count: blocks.length,
    });
    this.addLevels(heap, matrix, grouped.strengths);
  }

  factorise(): void {
    let fine = this.finest;
    fine.factorise();
    for (const { matrix, blocks, count } of this.levels) {
      const { start, length } = matrix.storage;
      matrix.kernels.clear(start, length);
      this.addBlocks(count, fine.storage.start, start, blocks);
      matrix.factorise();
      fine = matrix;
    }
  }

  multiply(vector: Address, result: Address): void {
    this.finest.multiply(vector, result);
  }

  precondition(vector: Address, result: Address): void {
    this.cycle(0, this.finest, vector, result);
  }

  private cycle(depth: number, matrix: BlockMatrix, rightSide: Address, solution: Address): void {
    const coarse = this.levels[depth];
    if (!coarse) {
      matrix.precondition(rightSide, solution);
      return;
    }
    matrix.kernels.clear(coarse.rightSide, this.size * coarse.matrix.pattern.rows);
    this.restrict(matrix.pattern.rows, rightSide, coarse.rightSide, coarse.groups);
    this.cycle(depth + 1, coarse.matrix, coarse.rightSide, coarse.solution);
    this.prolong(matrix.pattern.rows, solution, coarse.solution, coarse.groups);
    matrix.smooth(rightSide, solution);
  }
}
