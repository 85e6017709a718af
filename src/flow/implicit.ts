'use kernel';
/**
 * Backward-Euler steps, each cell with its own, towards a steady flow. The matrix is that of the first-order scheme, by differences;
 * it serves alone, or preconditions Newton's method.
 * The unknowns are the changes of the primitive variables over their scales, so that a step can be kept from emptying a cell.
 */

import type { Columns } from '../kernel/columns.ts';
import { fixedInt, gatherRecords } from '../kernel/columns.ts';
import { asReal, load, loop, maximum, store, vectorLanes } from '../kernel/language.ts';
import type { Kernel, Library } from '../kernel/library.ts';
import { Uniform } from '../kernel/library.ts';
import { inPhases } from '../kernel/phases.ts';
import { Agglomeration } from '../maths/agglomeration.ts';
import { BlockMatrix, blockKernels } from '../maths/block-matrix.ts';
import type { Product } from '../maths/gmres.ts';
import { Gmres } from '../maths/gmres.ts';
import { addPacked, gatherPacked, loadPacked, storePacked } from '../maths/runs.ts';
import type { Vector } from '../maths/vector.ts';
import { minus, range, scaled } from '../maths/vector.ts';
import { gatherOneEach } from '../ranks/ranks.ts';
import type { Balance } from './balance.ts';
import { handoverFor, laneCells } from './balance.ts';
import { boundedState, dipoleField, inflowOf, scalesOf } from './gas.ts';
import { nudge, StepEquations } from './newton.ts';
import type { FlowValues } from './parameters.ts';

/** A looser tolerance leaves errors of long wavelength, which throw shocks and circulation about. */
const [krylovSize, tolerance] = [30, 0.02];
/** A linear solution that leaves this much of its residual is dropped. */
const useless = 0.9;
/** So is a step of Newton's with this excess. */
const wildest = 3;
const [leastCourant, mostGrowth] = [0.2, 3];
/** Density and pressure stay above this share of the inflow's. */
const floorShare = 1e-4;

export interface StepOutcome {
  /** What is left of the linear system's residual. */
  readonly unsolved: number;
  /** The share of the step that was taken; 0 if it was of no use. */
  readonly taken: number;
  /** The largest change that the whole step asked of a cell, where 1 is the most allowed. */
  readonly excess: number;
}

export class ImplicitSteps {
  readonly courant: Columns;
  private readonly gmres: Gmres;
  private readonly rightSide: number;
  private readonly isViscous: boolean;
  private readonly assemble: readonly Kernel<[]>[];
  private readonly equations: StepEquations;
  /** Sets the state to a share of the step, and returns the largest excess. */
  private readonly update: (share: number) => number;
  /** Sets the cells' next Courant numbers. */
  readonly pace: (ceiling: number) => void;

  constructor(library: Library, balance: Balance, values: FlowValues) {
    const { grid, gas } = balance;
    const [{ heap, counts, part }, { state }, { lanes }] = [grid, balance.cells, library.backend];
    const [size, area] = [state.count, state.count ** 2];
    const pattern = { rows: part.own.length, columns: part.firstGhost, links: part.sides };
    const matrix = new BlockMatrix(heap, blockKernels(library, size), pattern);
    this.gmres = new Gmres(
      library,
      new Agglomeration(library, matrix, grid.couplings()),
      pattern,
      krylovSize,
      grid.ranks,
      (vector) =>
        grid.share(
          range(size).map((k) => vector + k),
          size,
        ),
    );
    this.rightSide = heap.allocate(size * part.firstHalo);
    this.isViscous = values.viscous;
    this.courant = grid.perCell(1);
    this.courant.view().fill(Math.min(values.cfl_start, values.cfl));
    const [rightSide, solution, trials] = [
      this.rightSide,
      this.gmres.solution,
      heap.allocate((2 * size + 1) * size * lanes),
    ].map((address) => fixedInt(heap, address));

    const handover = handoverFor(heap, (2 * size + 1) * lanes);

    /** Keeps the derivatives of `of` by each of the states' variables in turn. */
    function differentiate(states: readonly Vector[], of: (nudged: Vector[]) => Vector): void {
      const [steps, count] = [states.map((w) => scaled(nudge, scalesOf(gas, w))), states.length * size];
      const placeOf = (k: number): number => trials.value + k * vectorLanes();
      // The last trial has no nudge.
      inPhases(handover, (pass) =>
        loop(0, count + 1, 1, (trial) =>
          pass(trial * vectorLanes(), () => {
            const nudged = states.map((w, side) =>
              w.map((value, k) => value + asReal(asReal(trial) === side * size + k) * steps[side][k]),
            );
            for (const [k, value] of of(nudged).entries()) store(placeOf(trial * size + k), value, vectorLanes());
          }),
        ),
      );
      const plain = range(size).map((k) => load(placeOf(count * size + k), vectorLanes()));
      loop(0, count * size, size, (first) => {
        for (const [k, value] of plain.entries())
          store(placeOf(first + k), (load(placeOf(first + k), vectorLanes()) - value) * (1 / nudge), vectorLanes());
      });
    }
    /** One lane's derivatives by the variables of one state, as a packed block. */
    const derivatives = (lane: number, side: number): Vector =>
      gatherPacked(trials.value + side * area * vectorLanes() + lane, vectorLanes(), area);

    const diagonals = library.kernel('diagonal blocks', () =>
      loop(0, counts.cells.value, vectorLanes(), (first) => {
        const inertia = balance.sumsFrom(first)[size] / this.courant.load(first)[0];
        const [start, background] = [state.load(first), dipoleField(values.dipole, grid.centres.load(first))];
        differentiate([start], ([w]) =>
          minus(scaled(inertia, gas.stored(w, start, background)), balance.sourcesFrom(first, w).gain),
        );
        loop(0, vectorLanes(), 1, (lane) => {
          const cell = first + lane;
          storePacked(matrix.diagonal(cell), area, derivatives(lane, 0));
          storePacked(
            rightSide.value + size * cell,
            size,
            scaled(-1, loadPacked(balance.sums.value + balance.width * cell, size)),
          );
        });
      }),
    );
    const couplings = library.kernel('face blocks', () =>
      loop(0, counts.faces.value, vectorLanes(), (first) => {
        const { states, through } = balance.facesFrom(first);
        differentiate(states, (sides) => through(sides, sides).flux);
        loop(0, vectorLanes(), 1, (lane) => {
          for (const [side, sign] of [1, -1].entries()) {
            const [end, block] = [2 * (first + lane), derivatives(lane, side)];
            addPacked(matrix.diagonal(grid.cellOfSide(end + side)), area, sign, block);
            storePacked(matrix.block(end + 1 - side), area, scaled(-sign, block));
          }
        });
      }),
    );
    this.assemble = [diagonals, couplings];

    this.equations = new StepEquations(library, balance, this.courant, this.rightSide, values.dipole);

    const { variables } = gas.fluid;
    const inflow = inflowOf(gas, values).map((value) => (Number.isFinite(value) ? value : 0));
    const [wishes, ceiling, damping] = [grid.perCell(1), new Uniform(heap), new Uniform(heap)];
    const found = fixedInt(heap, heap.allocate(1));
    wishes.view().fill(Number.MAX_VALUE / 4);
    const update = library.kernel('relax', () => {
      const worst = maximum();
      loop(0, counts.cells.value, vectorLanes(), (first) => {
        const [w, change, [courant]] = [
          this.equations.start.load(first),
          gatherRecords(solution.value, size, first),
          this.courant.load(first),
        ];
        const scales = scalesOf(gas, w);
        const aimed = boundedState(
          gas,
          w.map((value, k) => value + damping.value * change[k] * scales[k]),
          inflow,
          floorShare,
        );
        // Density and pressure may at most halve, or rise as a shock that enters the cell needs. The others may change by half their scale.
        const shares = minus(aimed, w).map((step, k) => step / scales[k]);
        const excesses = shares.map((share, k) =>
          k === variables.rho || k === variables.e
            ? Math.max(share / (k === variables.e ? 6 : 1.5), -2 * share)
            : 2 * Math.abs(share),
        );
        const excess = Math.max(...excesses);
        // A cell that is in trouble even at a short step must not be held there by its pressure alone.
        state.store(
          first,
          w.map((value, k) => value + (aimed[k] - value) / Math.max(1, courant < 1 ? excesses[k] : excess)),
        );
        wishes.store(first, [
          courant * Math.min(mostGrowth, Math.max(0.1, Math.min(0.7 / excess, 1.5 + 0.1 / excess))),
        ]);
        worst.include(excess, laneCells(first) < counts.cells.value);
      });
      store(found.value, worst.result);
    });
    this.update = (share) => {
      damping.value = share;
      update();
      return Math.max(...gatherOneEach(grid.ranks, heap.reals[found.value]));
    };
    const pace = library.kernel('pace', () =>
      loop(0, counts.cells.value, vectorLanes(), (first) => {
        const around = grid.stencils.load(first).map((near) => 3 * wishes.gather(near)[0]);
        this.courant.store(first, [Math.max(leastCourant, Math.min(ceiling.value, wishes.load(first)[0], ...around))]);
      }),
    );
    this.pace = (largest) => {
      ceiling.value = largest;
      grid.shareColumns(wishes);
      pace();
    };
  }

  /** A step with the first-order matrix, of which `share` is taken. Both kinds act on the balance as it was last evaluated. */
  relax(share: number): StepOutcome {
    const unsolved = this.solve();
    return { unsolved, taken: unsolved < useless ? share : 0, excess: this.update(share) };
  }

  /**
   * A step of Newton's, halved until the step's equations are nearer to balance. A large step, which moves shocks, may leave them somewhat further.
   * The measure is that of GMRES, since a rough linear solution need not lessen any other, however short the step.
   */
  newton(): StepOutcome & { readonly imbalance: number } {
    const unsolved = this.solve(this.equations.product);
    const excess = this.update(1);
    for (const taken of unsolved < useless && excess < wildest ? [1, 0.5, 0.25] : []) {
      if (taken < 1) this.update(taken);
      const imbalance = this.gmres.relativeSize(this.equations.imbalance);
      if (imbalance < 1 + 3 * Math.min(excess, 1)) return { unsolved, taken, excess, imbalance };
    }
    this.update(0);
    return { unsolved, taken: 0, excess, imbalance: 1 };
  }

  cap(ceiling: number): void {
    this.courant.view().set(this.courant.view().map((courant) => Math.min(courant, ceiling)));
  }

  private solve(product?: Product): number {
    this.equations.begin();
    for (const kernel of this.assemble) kernel();
    const goal = product ? 2.5 * tolerance : tolerance;
    let unsolved = this.gmres.solve(this.rightSide, goal, false, product);
    // On a boundary layer's thin cells the preconditioner can inflate one mode. Removing that alone takes the residual far past its goal.
    if (product && this.isViscous && unsolved < 0.4 * goal)
      unsolved = this.gmres.solve(this.rightSide, goal * unsolved, true, product);
    if (!(unsolved < useless)) this.gmres.clear();
    return unsolved;
  }
}
