'use kernel';
/** GMRES (Saad & Schultz 1986), preconditioned from the left, so that its tolerance is in the unknowns' own units. */

import { fixedInt, padded } from '../kernel/columns.ts';
import type { Heap } from '../kernel/heap.ts';
import { load, loop, prefetch, store, total, vectorLanes } from '../kernel/language.ts';
import type { Library } from '../kernel/library.ts';
import { Uniform } from '../kernel/library.ts';
import type { Ranks } from '../ranks/ranks.ts';
import { alone, gatherOneEach } from '../ranks/ranks.ts';
import type { LinearSystem } from './block-matrix.ts';
import { clearing } from './runs.ts';
import type { Pattern } from './sparsity.ts';
import { range, sum } from './vector.ts';

/** The product with an operator that the matrix only approximates. */
export type Product = (vector: number, result: number) => void;

/** While this share of the residual is left, the basis may grow to twice its usual size. */
const stalled = 0.1;

export class Gmres {
  /** The address of the unknowns, which hold a first guess before `solve`. */
  readonly solution: number;
  private readonly heap: Heap;
  private readonly matrix: LinearSystem;
  private readonly length: number;
  private readonly basis: number[];
  private readonly usual: number;
  private readonly newVector: () => number;
  private readonly product: number;
  private readonly share: (vector: number) => void;
  private readonly dot: (a: number, b: number) => number;
  /** Takes `share` of x from y, and returns the product of what is left with `next`. */
  private readonly project: (y: number, share: number, x: number, next: number) => number;
  readonly clear: () => void;
  /** y ← a y + b x. */
  private readonly blend: (a: number, y: number, b: number, x: number) => void;
  /** The size of the last right side, preconditioned. */
  private whole = 0;

  /** `share` fills in the entries of a vector that belong to other ranks. */
  constructor(
    library: Library,
    matrix: LinearSystem,
    { rows, columns }: Pattern,
    usual: number,
    ranks: Ranks = alone,
    share: (vector: number) => void = () => undefined,
  ) {
    const { heap } = library.backend;
    const vector = (): number => heap.allocate(matrix.size * padded(columns));
    const [length, result, keep, add] = [
      matrix.size * padded(rows),
      heap.allocate(1),
      new Uniform(heap),
      new Uniform(heap),
    ];
    this.heap = heap;
    this.matrix = matrix;
    this.length = length;
    this.share = share;
    this.solution = vector();
    this.product = vector();
    this.usual = usual;
    this.newVector = vector;
    this.basis = range(usual + 1).map(vector);
    const at = fixedInt(heap, result);
    const dot = library.kernel('dot', (a, b, count) => {
      const [lanes, products] = [vectorLanes(), total()];
      loop(0, count, lanes, (k) => products.include(load(a + k, lanes) * load(b + k, lanes)));
      store(at.value, products.result);
    });
    const blend = library.kernel('blend', (y, x, count) => {
      const lanes = vectorLanes();
      loop(0, count, lanes, (k) =>
        store(y + k, keep.value * load(y + k, lanes) + add.value * load(x + k, lanes), lanes),
      );
    });
    const project = library.kernel('project', (y, x, next, count) => {
      const [lanes, products] = [vectorLanes(), total()];
      loop(0, count, lanes, (k) => {
        prefetch(next + k + 256);
        const left = load(y + k, lanes) - add.value * load(x + k, lanes);
        store(y + k, left, lanes);
        products.include(left * load(next + k, lanes));
      });
      store(at.value, products.result);
    });
    const clear = clearing(library);
    this.clear = () => clear(this.solution, length);
    this.project = (y, share, x, next) => {
      add.value = share;
      project(y, x, next, length);
      return sum(gatherOneEach(ranks, heap.reals[result]));
    };
    this.dot = (a, b) => {
      dot(a, b, length);
      return sum(gatherOneEach(ranks, heap.reals[result]));
    };
    this.blend = (a, y, b, x) => {
      keep.value = a;
      add.value = b;
      blend(y, x, length);
    };
  }

  /** Improves the solution until the residual is `tolerance` times that of a zero guess. Returns the ratio reached. */
  solve(rightSide: number, tolerance: number, hasGuess = false, multiply?: Product): number {
    const { matrix, basis, product, dot, blend, solution } = this;
    matrix.factorise();
    matrix.precondition(rightSide, basis[0]);
    const whole = Math.sqrt(dot(basis[0], basis[0]));
    this.whole = whole;
    if (hasGuess && whole > 0) {
      this.apply(solution, basis[1], multiply);
      blend(1, basis[0], -1, basis[1]);
    } else this.clear();
    const residuals = [hasGuess ? Math.sqrt(dot(basis[0], basis[0])) : whole];
    const [columns, rotations]: number[][][] = [[], []];
    const goalAt = (k: number): number => (k < this.usual ? tolerance : Math.max(tolerance, stalled)) * whole;
    for (let k = 0, size = residuals[0]; k < 2 * this.usual && Math.abs(residuals[k]) > goalAt(k); k++) {
      if (k + 1 === basis.length) basis.push(this.newVector());
      blend(1 / size, basis[k], 0, product);
      this.apply(basis[k], basis[k + 1], multiply);
      // Modified Gram-Schmidt. The last product is that of the new vector with itself.
      const column = [dot(basis[k + 1], basis[0])];
      for (let j = 0; j <= k; j++) column.push(this.project(basis[k + 1], column[j], basis[j], basis[j + 1]));
      size = Math.sqrt(column.pop() ?? 0);
      for (const [j, [cos, sin]] of rotations.entries())
        column.splice(j, 2, cos * column[j] + sin * column[j + 1], cos * column[j + 1] - sin * column[j]);
      const pivot = Math.hypot(column[k], size);
      rotations.push([column[k] / pivot, size / pivot]);
      columns.push(column.with(k, pivot));
      residuals.splice(k, 1, rotations[k][0] * residuals[k], -rotations[k][1] * residuals[k]);
    }
    for (let k = columns.length - 1; k >= 0; k--) {
      const weight = residuals[k] / columns[k][k];
      for (let j = 0; j < k; j++) residuals[j] -= weight * columns[k][j];
      blend(1, solution, weight, basis[k]);
    }
    const reached = whole === 0 ? 0 : Math.abs(residuals[columns.length]) / whole;
    // Nothing that is not a number may stay behind, since zero times it is not zero.
    if (!Number.isFinite(reached))
      for (const vector of [product, ...basis]) this.heap.reals.fill(0, vector, vector + this.length);
    return reached;
  }

  /** The size of a residual that `find` stores, over that of the last right side, in the norm that `solve` makes small. */
  relativeSize(find: (residual: number) => void): number {
    const [preconditioned] = this.basis;
    find(this.product);
    this.matrix.precondition(this.product, preconditioned);
    this.heap.reals.fill(0, this.product, this.product + this.length);
    return Math.sqrt(this.dot(preconditioned, preconditioned)) / this.whole;
  }

  private apply(vector: number, result: number, multiply?: Product): void {
    if (multiply) multiply(vector, this.product);
    else {
      this.share(vector);
      this.matrix.multiply(vector, this.product);
    }
    this.matrix.precondition(this.product, result);
  }
}
