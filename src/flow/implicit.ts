'use kernel';
/**
 * Backward-Euler steps, each cell with its own, towards a steady flow. The matrix is that of the first-order scheme, by differences.
 * The unknowns are the changes of the primitive variables over their scales, so that a step can be kept from emptying a cell.
 */
import type { Columns } from '../kernel/columns.ts';
import { fixedInt, gatherRecords } from '../kernel/columns.ts';
import { asReal, load, loop, store, vectorLanes } from '../kernel/language.ts';
import type { Kernel, Library } from '../kernel/library.ts';
import { BlockMatrix, loadRun, storeRun } from '../maths/block-matrix.ts';
import { Gmres } from '../maths/gmres.ts';
import type { Vector } from '../maths/vector.ts';
import { minus, plus, range, scaled } from '../maths/vector.ts';
import type { Balance } from './balance.ts';
import { boundedState, scalesOf } from './gas.ts';
import type { FlowValues } from './parameters.ts';

const [nudge, krylovSize, tolerance] = [1e-6, 20, 0.05];

export class ImplicitSteps {
  readonly courant: Columns;
  private readonly balance: Balance;
  private readonly gmres: Gmres;
  private readonly rightSide: number;
  private readonly assemble: readonly Kernel[];
  private readonly update: Kernel;

  constructor(library: Library, balance: Balance, values: FlowValues) {
    const { grid, gas } = balance;
    const [{ heap, counts, part }, { state }, { lanes }] = [grid, balance.cells, library.backend];
    const [size, area] = [state.count, state.count ** 2];
    const pattern = { rows: part.own.length, columns: part.firstGhost, links: part.sides };
    const matrix = new BlockMatrix(library, size, pattern);
    this.balance = balance;
    this.gmres = new Gmres(library, matrix, pattern, krylovSize, grid.ranks, (vector) =>
      grid.share(
        range(size).map((k) => vector + k),
        size,
      ),
    );
    this.rightSide = heap.allocate(size * part.firstHalo);
    this.courant = grid.perCell(1);
    this.courant.view().fill(Math.min(values.cfl_start, values.cfl));
    const [rightSide, solution, trials] = [
      this.rightSide,
      this.gmres.solution,
      heap.allocate((2 * size + 1) * size * lanes),
    ].map((address) => fixedInt(heap, address));

    /** Keeps the results of `of` with each of the states' variables nudged in turn, and last with none. */
    function tryNudges(states: readonly Vector[], of: (nudged: Vector[]) => Vector): void {
      const steps = states.map((w) => scaled(nudge, scalesOf(gas, w)));
      loop(0, states.length * size + 1, 1, (trial) => {
        const nudged = states.map((w, side) =>
          w.map((value, k) => value + asReal(asReal(trial) === side * size + k) * steps[side][k]),
        );
        for (const [k, value] of of(nudged).entries())
          store(trials.value + (trial * size + k) * vectorLanes(), value, vectorLanes());
      });
    }
    /** One lane's derivatives by the variables of one of `sides` states, as a block. */
    const derivatives = (lane: number, side: number, sides: number): Vector =>
      range(area).map((k) => {
        const result = (place: number): number => load(trials.value + place * vectorLanes() + lane);
        return (result(side * area + k) - result(sides * area + (k % size))) * (1 / nudge);
      });

    const diagonals = library.kernel('diagonal blocks', () =>
      loop(0, counts.cells.value, vectorLanes(), (first) => {
        const inertia = balance.sumsFrom(first)[size] / this.courant.load(first)[0];
        tryNudges([state.load(first)], ([w]) =>
          minus(scaled(inertia, gas.fluid.toConserved(w)), balance.sourcesFrom(first, w).gain),
        );
        loop(0, vectorLanes(), 1, (lane) => {
          const cell = first + lane;
          storeRun(matrix.diagonal(cell), derivatives(lane, 0, 1));
          storeRun(rightSide.value + size * cell, scaled(-1, loadRun(balance.sums.value + balance.width * cell, size)));
        });
      }),
    );
    const couplings = library.kernel('face blocks', () =>
      loop(0, counts.faces.value, vectorLanes(), (first) => {
        const { left, right, through } = balance.facesFrom(first);
        tryNudges([state.gather(left), state.gather(right)], (sides) => through(sides, sides).flux);
        loop(0, vectorLanes(), 1, (lane) => {
          for (const [side, sign] of [1, -1].entries()) {
            const [end, block] = [2 * (first + lane), scaled(sign, derivatives(lane, side, 2))];
            const diagonal = matrix.diagonal(grid.cellOfSide(end + side));
            storeRun(diagonal, plus(loadRun(diagonal, area), block));
            storeRun(matrix.block(end + 1 - side), scaled(-1, block));
          }
        });
      }),
    );
    this.assemble = [diagonals, couplings];

    const { variables } = gas.fluid;
    this.update = library.kernel('relax', () =>
      loop(0, counts.cells.value, vectorLanes(), (first) => {
        const [w, change, [courant]] = [
          state.load(first),
          gatherRecords(solution.value, size, first),
          this.courant.load(first),
        ];
        // Density and pressure may at most halve or triple, and the others change by half their scale.
        const excess = Math.max(
          ...change.map((share, k) =>
            k === variables.rho || k === variables.e ? Math.max(0.5 * share, -2 * share) : 2 * Math.abs(share),
          ),
        );
        const steps = scaled(1 / Math.max(1, excess), scalesOf(gas, w));
        state.store(
          first,
          boundedState(
            gas,
            w.map((value, k) => value + change[k] * steps[k]),
            w,
            0.1,
          ),
        );
        this.courant.store(first, [excess > 1 ? Math.max(0.5 * courant, 0.3) : Math.min(1.3 * courant, values.cfl)]);
      }),
    );
  }

  /** Acts on the balance as it was last evaluated. Where the matrix has no solution, it only shortens the next step. */
  step(): void {
    for (const kernel of this.assemble) kernel();
    if (this.gmres.solve(this.rightSide, tolerance) < 0.9) this.update();
    else {
      const courant = this.courant.view();
      for (let cell = 0; cell < this.balance.grid.part.own.length; cell++)
        courant[cell] = Math.max(0.3 * courant[cell], 0.3);
    }
  }
}
