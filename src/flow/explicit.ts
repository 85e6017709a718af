'use kernel';
/** Heun's steps in time, and the conservative transfer of the state to a mesh that has moved. */

import type { Columns } from '../kernel/columns.ts';
import { fixedInt } from '../kernel/columns.ts';
import { asReal, loop, store, total, vectorLanes } from '../kernel/language.ts';
import type { Kernel, Library } from '../kernel/library.ts';
import { Uniform } from '../kernel/library.ts';
import { minus, plusScaled, range, scaled, sum } from '../maths/vector.ts';
import { gatherOneEach } from '../ranks/ranks.ts';
import type { Balance } from './balance.ts';
import { laneCells } from './balance.ts';
import { boundedState } from './gas.ts';
import { sweptVolume } from './mesh/geometry.ts';

export class ExplicitSteps {
  /** The times that a cell's density or pressure had to be kept up. */
  repairs = 0;
  private readonly balance: Balance;
  /** The state that the step began with, and the volumes before a move. */
  private readonly earlier: Columns;
  private readonly volumes: Columns;
  private readonly swept: Columns;
  private readonly stage: (earlierShare: number, dt: number) => void;
  private readonly sweep: Kernel<[]>;

  constructor(library: Library, balance: Balance) {
    const [{ grid, gas, cells }, { fluid }] = [balance, balance.gas];
    const { heap, counts } = grid;
    const [share, step, found] = [new Uniform(heap), new Uniform(heap), fixedInt(heap, heap.allocate(1))];
    this.balance = balance;
    this.earlier = grid.perCell(cells.state.count);
    this.volumes = grid.perCell(1);
    this.swept = grid.perFace(1);
    const advance = library.kernel('advance', () => {
      const repaired = total();
      loop(0, counts.cells.value, vectorLanes(), (first) => {
        const [w, [before], [volume]] = [cells.state.load(first), this.volumes.load(first), grid.sizes.load(first)];
        const stepped = scaled(
          1 / volume,
          plusScaled(scaled(before, fluid.toConserved(w)), -step.value, balance.sumsFrom(first)),
        );
        const next = fluid.toPrimitive(
          plusScaled(stepped, share.value, minus(fluid.toConserved(this.earlier.load(first)), stepped)),
        );
        const kept = boundedState(gas, next, w, 0.01);
        const [raw, bounded] = [fluid.plasma(next), fluid.plasma(kept)];
        repaired.include(asReal(raw.p < bounded.p || raw.rho < bounded.rho), laneCells(first) < counts.cells.value);
        cells.state.store(first, kept);
      });
      store(found.value, repaired.result);
    });
    this.stage = (earlierShare, dt) => {
      share.value = earlierShare;
      step.value = dt;
      advance();
      this.repairs += sum(gatherOneEach(grid.ranks, heap.reals[found.value]));
    };
    // What a face sweeps over goes from the cell ahead of it to the cell behind.
    this.sweep = library.kernel('swept fluxes', () =>
      loop(0, counts.faces.value, vectorLanes(), (first) => {
        const [[, , kind], [volume], [left, right]] = [
          grid.faceSides.load(first),
          this.swept.load(first),
          cells.atFaces(first),
        ];
        const w = volume > 0 && kind === 0 ? right : left;
        balance.fluxes.store(first, [...scaled(-volume, fluid.toConserved(w)), Math.abs(volume)]);
      }),
    );
  }

  /** Starts from the balance as it was last evaluated. */
  step(dt: number): void {
    this.remember();
    this.stage(0, dt);
    this.balance.evaluate();
    this.stage(0.5, dt);
  }

  /** Moves the nodes, in pieces so short that no cell is swept empty. */
  remap(from: Float64Array, to: Float64Array): void {
    const { grid, cells } = this.balance;
    const between = (share: number): Float64Array => (share === 1 ? to : from.map((x, k) => x + share * (to[k] - x)));
    const measure = (start: number, end: number): Float64Array => {
      const [path, swept] = [[start, 0.5 * (start + end), end].map(between), this.swept.view()];
      for (const [k, face] of grid.part.faces.entries())
        swept[k] = sweptVolume(grid.mesh, grid.isAxisymmetric, grid.allFaces.nodes, face, path);
      cells.refresh();
      this.sweep();
      this.balance.addFluxes();
      return path[2];
    };
    const whole = measure(0, 1);
    const [{ sums, width }, volumes] = [this.balance, grid.sizes.view()];
    const busiest = grid.part.own.reduce(
      (most, _, k) => Math.max(most, grid.heap.reals[sums.value + width * (k + 1) - 1] / volumes[k]),
      0,
    );
    const pieces = Math.max(1, Math.ceil(Math.max(...gatherOneEach(grid.ranks, busiest)) / 0.5));
    for (let piece = 0; piece < pieces; piece++) {
      const nodes = pieces === 1 ? whole : measure(piece / pieces, (piece + 1) / pieces);
      this.remember();
      grid.place(nodes);
      this.stage(0, 1);
    }
  }

  private remember(): void {
    const { cells, grid } = this.balance;
    for (const k of range(cells.state.count)) this.earlier.view(k).set(cells.state.view(k));
    this.volumes.view().set(grid.sizes.view());
  }
}
