'use kernel';

/** A sparse matrix of small dense blocks, with its incomplete LU factors. */

import { fixedInt, intTable, storedInts } from '../kernel/columns.ts';
import type { Heap } from '../kernel/heap.ts';
import { load, loadInt, loop, prefetch } from '../kernel/language.ts';
import type { Address, Kernel, Library } from '../kernel/library.ts';
import { addPacked, clearing, loadPacked, loadRun, storePacked, storeRun } from './runs.ts';
import type { Pattern, Sparsity } from './sparsity.ts';
import { earlierUppers, sparsityOf } from './sparsity.ts';
import type { Vector } from './vector.ts';
import { minus, plus, plusScaled, range, scaled, withComponent } from './vector.ts';

/** Gauss-Jordan elimination in place, without pivoting. */
function inverseOf(block: readonly Vector[]): Vector[] {
  let rows = [...block];
  for (const k of range(block.length)) {
    const pivot = scaled(1 / rows[k][k], withComponent(rows[k], k, 1));
    rows = rows.map((row, i) => (i === k ? pivot : plusScaled(withComponent(row, k, 0), -row[k], pivot)));
  }
  return rows;
}

/** A matrix's row count and the addresses of its arrays, in a table that kernels are given. */
const fields = ['rows', 'starts', 'columns', 'mirrors', 'earlier', 'entries', 'pivots', 'diagonals'] as const;
type Layout = Record<(typeof fields)[number], number>;

/** Sweeps are bound by memory, and fetch the blocks of so many rows ahead. */
const ahead = 12;
const onwards = (block: number): number => block + 3 * ahead;

/** The kernels of all matrices whose blocks have one size. */
export function blockKernels(library: Library, size: number) {
  const [area, work] = [size * size, library.backend.heap.allocate(size)];
  /** The packed product of a block with the vector at an address. */
  const times = (block: number, vector: number): Vector =>
    range(size)
      .map((j) => scaled(load(vector + j), loadPacked(block + j * size, size)))
      .reduce(plus);
  const fetch = (block: number): void => {
    for (let line = 0; line < area; line += 8) prefetch(block + line);
  };
  const opened = (matrix: number) => {
    const at = Object.fromEntries(fields.map((name, k) => [name, loadInt(matrix, k)])) as Layout;
    const [start, columnOf, mirror, earlier] = [at.starts, at.columns, at.mirrors, at.earlier].map(
      (table) => (k: number) => loadInt(table, k),
    );
    const [entry, pivot, diagonal] = [at.entries, at.pivots, at.diagonals].map(
      (first) => (k: number) => first + area * k,
    );
    /** Adds to `target` the product of some runs of a row with a vector. */
    const addRuns = (
      target: number,
      sign: number,
      from: number,
      to: number,
      vector: number,
      next: (k: number) => number,
    ): void =>
      loop(start(from), start(to), 1, (k) => {
        fetch(entry(next(k)));
        addPacked(target, size, sign, times(entry(k), vector + size * columnOf(k)));
      });
    return { rows: at.rows, earlier, start, columnOf, mirror, entry, pivot, diagonal, addRuns };
  };

  /** Finds the pivots of (D + L) D⁻¹ (D + U), which is ILU(0) wherever no three rows are all linked. */
  const factorise: Kernel<[matrix: Address]> = library.kernel('factorise', (matrix) => {
    const { rows, start, columnOf, mirror, entry, pivot, diagonal } = opened(matrix);
    loop(0, rows, 1, (row) => {
      for (const block of [pivot(row), diagonal(row)]) fetch(block + ahead * area);
      loop(start(3 * row), start(3 * row + 2), 1, (k) => fetch(entry(onwards(k))));
      storePacked(pivot(row), area, loadPacked(diagonal(row), area));
      loop(start(3 * row), start(3 * row + 1), 1, (k) =>
        loop(0, area, size, (column) => {
          storePacked(work, size, times(pivot(columnOf(k)), entry(mirror(k)) + column));
          addPacked(pivot(row) + column, size, -1, times(entry(k), work));
        }),
      );
      storeRun(pivot(row), inverseOf(range(size).map((j) => loadRun(pivot(row) + j * size, size))).flat());
    });
  });
  const multiply: Kernel<[matrix: Address, vector: Address, result: Address]> = library.kernel(
    'multiply',
    (matrix, vector, result) => {
      const { rows, diagonal, addRuns } = opened(matrix);
      loop(0, rows, 1, (row) => {
        storePacked(result + size * row, size, times(diagonal(row), vector + size * row));
        addRuns(result + size * row, 1, 3 * row, 3 * row + 3, vector, onwards);
      });
    },
  );
  /** Corrects a solution by the factors' answer to its residual. The forward sweep finds that residual on its way, as Gauss and Seidel's does. */
  const smooth: Kernel<[matrix: Address, rightSide: Address, solution: Address, changes: Address]> = library.kernel(
    'smooth',
    (matrix, rightSide, solution, changes) => {
      const { rows, pivot, diagonal, earlier, addRuns } = opened(matrix);
      loop(0, rows, 1, (row) => {
        const at = size * row;
        for (const block of [pivot(row), diagonal(row)]) fetch(block + ahead * area);
        storePacked(work, size, minus(loadPacked(rightSide + at, size), times(diagonal(row), solution + at)));
        addRuns(work, -1, 3 * row, 3 * row + 2, solution, onwards);
        const change = times(pivot(row), work);
        storePacked(changes + at, size, change);
        addPacked(solution + at, size, 1, change);
      });
      loop(0, rows, 1, (fromEnd) => {
        const row = rows - 1 - fromEnd;
        storePacked(work, size, []);
        fetch(pivot(row) - ahead * area);
        addRuns(work, -1, 3 * row + 1, 3 * row + 2, changes, earlier);
        const change = times(pivot(row), work);
        for (const vector of [changes, solution]) addPacked(vector + size * row, size, 1, change);
      });
    },
  );
  return { size, factorise, multiply, smooth, clear: clearing(library) };
}

/** What a Krylov method needs. */
export interface LinearSystem {
  readonly size: number;
  factorise(): void;
  multiply(vector: Address, result: Address): void;
  /** `result` must not be `vector`. */
  precondition(vector: Address, result: Address): void;
}

/** Blocks are stored column by column, and vectors block by block. */
export class BlockMatrix implements LinearSystem {
  readonly size: number;
  readonly pattern: Pattern;
  readonly sparsity: Sparsity;
  readonly kernels: ReturnType<typeof blockKernels>;
  /** The address of a row's diagonal block. There is room for any column of a link. */
  readonly diagonal: (row: number) => number;
  /** The address of the block in the row of end `end` of the links; a spare one where there is none. */
  readonly block: (end: number) => number;
  /** All blocks lie together, in so many numbers from this address on: those of `sparsity`, a spare one, and the diagonal's. */
  readonly storage: { readonly start: number; readonly length: number };
  private readonly layout: number;
  private readonly changes: Address;

  constructor(heap: Heap, kernels: ReturnType<typeof blockKernels>, pattern: Pattern) {
    const [area, sparsity] = [kernels.size ** 2, sparsityOf(pattern)];
    const length = area * (sparsity.count + 2 + sparsity.reach);
    const entries = heap.allocate(length);
    const at: Layout = {
      rows: pattern.rows,
      starts: storedInts(heap, sparsity.starts),
      columns: storedInts(heap, sparsity.columns),
      mirrors: storedInts(heap, sparsity.mirrors),
      earlier: storedInts(heap, earlierUppers(sparsity, 2 * ahead)),
      entries,
      pivots: heap.allocate(area * pattern.rows),
      diagonals: entries + area * (sparsity.count + 1),
    };
    const [place, firstEntry, firstDiagonal] = [
      intTable(heap, sparsity.places),
      fixedInt(heap, entries),
      fixedInt(heap, at.diagonals),
    ];
    this.size = kernels.size;
    this.pattern = pattern;
    this.sparsity = sparsity;
    this.kernels = kernels;
    this.changes = heap.allocate(kernels.size * pattern.rows);
    this.storage = { start: entries, length };
    this.layout = storedInts(
      heap,
      fields.map((name) => at[name]),
    );
    this.diagonal = (row) => firstDiagonal.value + area * row;
    this.block = (end) => firstEntry.value + area * place(end);
  }

  factorise(): void {
    this.kernels.factorise(this.layout);
  }

  multiply(vector: Address, result: Address): void {
    this.kernels.multiply(this.layout, vector, result);
  }

  precondition(vector: Address, result: Address): void {
    this.kernels.clear(result, this.size * this.pattern.rows);
    this.smooth(vector, result);
  }

  /** Improves a solution, as if other ranks' unknowns were zero. */
  smooth(rightSide: Address, solution: Address): void {
    this.kernels.smooth(this.layout, rightSide, solution, this.changes);
  }
}
