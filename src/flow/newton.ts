'use kernel';
/** The equations of one backward-Euler step with the scheme's full order, for Newton's method (Knoll & Keyes 2004). */

import type { Columns } from '../kernel/columns.ts';
import { fixedInt, gatherRecords } from '../kernel/columns.ts';
import { loop, vectorLanes } from '../kernel/language.ts';
import type { Kernel, Library } from '../kernel/library.ts';
import type { Product } from '../maths/gmres.ts';
import { gatherPacked, loadPacked, storePacked } from '../maths/runs.ts';
import type { Vector } from '../maths/vector.ts';
import { minus, plus, scaled } from '../maths/vector.ts';
import type { Balance } from './balance.ts';
import { dipoleField, scalesOf } from './gas.ts';

/** The relative change by which derivatives are taken. */
export const nudge = 1e-6;

export class StepEquations {
  /** The state that the step starts from, which `begin` takes. */
  readonly start: Columns;
  readonly begin: Kernel<[]>;
  /** With the Jacobian, by a difference of balances. It leaves the cells' state nudged. */
  readonly product: Product;
  /** Stores what the cells' state lacks of solving the equations. */
  readonly imbalance: (result: number) => void;

  /** `rightSide` is where the start's balances will be, with their signs turned. */
  constructor(library: Library, balance: Balance, courant: Columns, rightSide: number, dipole: Vector) {
    const [{ grid, gas }, { state }] = [balance, balance.cells];
    const [{ heap, counts }, size] = [grid, state.count];
    const [signals, gains] = [grid.perCell(1), grid.perCell(size)];
    const first = fixedInt(heap, rightSide);
    const eachCell = (body: (cell: number) => void): void => loop(0, counts.cells.value, vectorLanes(), body);
    /** What a cell gains, per time, on its way to `w`. */
    const gainOf = (cell: number, w: Vector): Vector => {
      const [start, background] = [this.start.load(cell), dipoleField(dipole, grid.centres.load(cell))];
      const [after, before] = [w, start].map((each) => gas.stored(each, start, background));
      return scaled(signals.load(cell)[0] / courant.load(cell)[0], minus(after, before));
    };
    this.start = grid.perCell(size);
    this.begin = library.kernel('begin step', () =>
      eachCell((cell) => {
        this.start.store(cell, state.load(cell));
        signals.store(cell, [balance.sumsFrom(cell)[size]]);
      }),
    );

    const nudged = library.kernel('nudge', (vector) =>
      eachCell((cell) => {
        const start = this.start.load(cell);
        const [direction, scales] = [gatherRecords(vector, size, cell), scalesOf(gas, start)];
        const w = start.map((value, k) => value + nudge * direction[k] * scales[k]);
        state.store(cell, w);
        gains.store(cell, gainOf(cell, w));
      }),
    );
    /** One cell's side of the equations, packed, once `gains` and the balance are those of its state. */
    const lackOf = (cell: number): Vector =>
      plus(
        loadPacked(balance.sums.value + balance.width * cell, size),
        gatherPacked(gains.address(0, cell), gains.address(1) - gains.address(0), size),
      );
    const difference = library.kernel('difference', (result) =>
      loop(0, counts.cells.value, 1, (cell) =>
        storePacked(
          result + size * cell,
          size,
          scaled(1 / nudge, plus(lackOf(cell), loadPacked(first.value + size * cell, size))),
        ),
      ),
    );
    this.product = (vector, result) => {
      nudged(vector);
      balance.sum();
      difference(result);
    };

    const lacks = library.kernel('imbalance', (result) => {
      eachCell((cell) => gains.store(cell, gainOf(cell, state.load(cell))));
      loop(0, counts.cells.value, 1, (cell) => storePacked(result + size * cell, size, lackOf(cell)));
    });
    this.imbalance = (result) => {
      balance.sum();
      lacks(result);
    };
  }
}
