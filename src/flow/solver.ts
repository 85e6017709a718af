/** A flow on one rank: its kernels, and one iteration or step after another. */

import type { Position } from '../engine/problem.ts';
import type { Columns } from '../kernel/columns.ts';
import { loop, vectorLanes } from '../kernel/language.ts';
import type { Kernel, Library } from '../kernel/library.ts';
import { Uniform } from '../kernel/library.ts';
import type { Vector } from '../maths/vector.ts';
import { dot, norm, range } from '../maths/vector.ts';
import { excerpt, InputError, RunError } from '../parameters/errors.ts';
import { givenOr } from '../parameters/schema.ts';
import type { Ranks } from '../ranks/ranks.ts';
import { gatherOneEach } from '../ranks/ranks.ts';
import { Balance } from './balance.ts';
import type { FlowCase } from './case.ts';
import { resultNames } from './case.ts';
import { ExplicitSteps } from './explicit.ts';
import { Fitter } from './fitting/fitter.ts';
import { dipoleField, inflowOf, inSpace, resultsOf, temperatureOf } from './gas.ts';
import { Grid, viewsOf } from './grid.ts';
import { ImplicitSteps } from './implicit.ts';
import { freshPace, iterate } from './pacing.ts';
import { isWall } from './parameters.ts';

/** The state at a point, as a problem file gives it. What it leaves out is zero. */
export type FlowInitial = (
  position: Position,
) => Partial<Record<'rho' | 'p' | `${'v' | 'b'}${1 | 2 | 3}` | 'Y' | 'Tv', number>>;

/** What a checkpoint keeps beside the arrays. */
export const freshCourse = {
  iterations: 0,
  time: 0,
  moves: 0,
  /** 1 once the stop indicator has ended the fitting. */
  isFitted: 0,
  /** The largest residual since the mesh last moved; the last that halved the one before, and when. */
  peak: 0,
  mark: 0,
  markedAt: 0,
  /** The residual at which the limiter was frozen; 0 while it is not. */
  frozenAt: 0,
  saves: 0,
  cleaningSpeed: 0,
  /** The largest Courant number for now, and a running mean of the residual. */
  ceiling: 0,
  previous: 0,
};

/** What it keeps after the nodes, and may lack. `rsi` is the last move's stop indicator. */
export const laterCourse = { ...freshPace, rsi: 0 };

/** Before Newton's method, the limiter of a steady run follows its target at this rate, which damps its flicker and leaves the solution the same. */
const limiterRelaxation = 0.5;
const freezingOrders = 3;
/** Mach numbers: of an inflow that needs warm walls to start, and of its impact on them. */
const [coldStream, fastestImpact] = [7, 3];
/** A residual this small is rounding error. */
export const roundOff = 1e-14;

export class FlowSolver {
  readonly setup: FlowCase;
  readonly grid: Grid;
  readonly balance: Balance;
  readonly steps: ImplicitSteps | ExplicitSteps;
  readonly fitter: Fitter | undefined;
  readonly names: readonly string[];
  /** The monitor at the start. */
  readonly firstMonitor: Columns;
  course = { ...freshCourse, ...laterCourse };
  /** The first since the mesh or the order last changed. Orders of convergence count from it. */
  firstResidual = 0;
  nodes: Float64Array;
  private readonly cleaningSpeed: Uniform;
  private readonly results: Columns;
  private readonly describe: Kernel<[]>;

  constructor(library: Library, setup: FlowCase, ranks: Ranks) {
    const [{ values, mesh }, { heap }] = [setup, library.backend];
    const [speed, grid, { springs }] = [new Uniform(heap), new Grid(heap, setup, ranks), values];
    this.setup = setup;
    this.grid = grid;
    this.nodes = mesh.nodes;
    this.cleaningSpeed = speed;
    this.balance = new Balance(library, grid, setup, {
      time: 0,
      get fastestSignal() {
        return speed.value;
      },
    });
    this.steps = values.steady
      ? new ImplicitSteps(library, this.balance, values)
      : new ExplicitSteps(library, this.balance);
    this.fitter =
      springs !== 'none' && ranks.rank === 0 ? new Fitter(library, mesh, { ...values, springs }) : undefined;
    this.names = resultNames(values, mesh.dimensions);
    this.results = grid.perCell(this.names.length);
    this.firstMonitor = grid.perCell(1);
    this.describe = library.kernel('results', () =>
      loop(0, grid.counts.cells.value, vectorLanes(), (first) => {
        const background = dipoleField(values.dipole, grid.centres.load(first));
        this.results.store(
          first,
          Object.values(resultsOf(this.balance.gas, this.balance.cells.state.load(first), background)),
        );
      }),
    );
  }

  start(initial: FlowInitial | undefined): void {
    const [{ gas, cells }, { grid }, { values }] = [this.balance, this, this.setup];
    const { fluid } = gas;
    const signalOf = (w: Vector): number =>
      norm(fluid.plasma(w).v) + Math.max(...range(3).map((n) => fluid.waveSpeed(w, n)));
    const inflow = inflowOf(gas, values);
    let fastest = initial ? 0 : signalOf(inflow);
    const [state, centres] = [cells.state, grid.centres].map(viewsOf);
    if (!initial) for (const [k, column] of state.entries()) column.fill(inflow[k], 0, grid.part.own.length);
    if (!initial && values.steady) this.warmWalls(inflow);
    for (let cell = 0; initial && cell < grid.part.own.length; cell++) {
      const w = this.givenState(initial, inSpace(centres.map((column) => column[cell])));
      if (fluid.options.magnetic) fastest = Math.max(fastest, signalOf(w));
      for (let k = 0; k < w.length; k++) state[k][cell] = w[k];
    }
    this.course.cleaningSpeed = givenOr(values.cleaning_speed, Math.max(...gatherOneEach(grid.ranks, fastest)));
    this.describe();
    this.firstMonitor.view().set(this.results.view(this.names.indexOf(values.monitor)));
  }

  /**
   * Cold gas that strikes a wall heats, and its sound speed then brakes it the more. Linearised, that feedback grows with the Mach
   * number until a step points the wrong way. So the cells on walls start warm enough to strike them at `fastestImpact` at most.
   */
  private warmWalls(inflow: Vector): void {
    const [{ grid }, { gas, cells }] = [this, this.balance];
    const [{ v, p }, sound] = [gas.fluid.plasma(inflow), gas.fluid.waveSpeed(inflow, 0)];
    if (norm(v) < coldStream * sound) return;
    const [normals, pressures] = [viewsOf(grid.normals), cells.state.view(gas.fluid.variables.e)];
    for (const face of range(grid.part.boundaryFaces).filter((face) => isWall(grid.kindOf(face)))) {
      const [cell, impact] = [
        grid.part.sides[2 * face],
        dot(inSpace(normals.map((column) => column[face])), v) / sound,
      ];
      if (impact > fastestImpact) pressures[cell] = Math.max(pressures[cell], p * (impact / fastestImpact) ** 2);
    }
  }

  /** A result in all cells of the mesh. */
  result(name: string): Float64Array {
    this.describe();
    return this.grid.whole(this.results, this.names.indexOf(name));
  }

  get isFitting(): boolean {
    const [{ values }, { course }] = [this.setup, this];
    return (
      values.springs !== 'none' && course.moves < values.max_moves && !course.isFitted && course.time < values.stop_time
    );
  }

  get residualOrders(): number {
    return Math.log10(Math.max(this.firstResidual, 1e-16) / Math.max(this.balance.residual, 1e-16));
  }

  /** Whether the mesh and the scheme have become what they will stay. */
  get isSettled(): boolean {
    return !this.isFitting && this.course.iterations >= this.setup.values.first_order_iterations;
  }

  /** Finds the balance of the present state. */
  assess(): void {
    const [{ course, balance }, { values }] = [this, this.setup];
    const { cells } = balance;
    this.cleaningSpeed.value = course.cleaningSpeed;
    cells.slopeShare.value = Number(
      values.order === 2 && !(values.steady && course.iterations < values.first_order_iterations),
    );
    cells.following.value = course.frozenAt > 0 ? 0 : values.steady && !course.isNewton ? limiterRelaxation : 1;
    balance.evaluate();
    const { residual } = balance;
    if (!Number.isFinite(residual)) throw this.failure('is no longer finite');
    if (course.peak === 0) this.firstResidual = residual;
    course.peak = Math.max(course.peak, residual);
    if (residual < 0.5 * course.mark || residual === course.peak || !this.isSettled)
      [course.mark, course.markedAt] = [residual, course.iterations];
    const isRipe =
      course.iterations - course.markedAt >= values.limiter_freeze ||
      (this.isSettled && Math.log10(course.peak / residual) > freezingOrders);
    // A frozen limiter cannot follow a shock that still moves.
    if (course.frozenAt > 0 && residual > 2 * course.frozenAt)
      [course.frozenAt, course.markedAt] = [0, course.iterations];
    else if (values.steady && values.limiter_freeze > 0 && isRipe) course.frozenAt ||= residual;
  }

  /** One iteration, or one step that does not pass `until`, and then the mesh's move if that is due. */
  advance(until: number): void {
    const [{ course, steps }, { values }] = [this, this.setup];
    if (steps instanceof ImplicitSteps) {
      const share = this.balance.cells.slopeShare.value > 0 ? values.relaxation : 1;
      if (this.balance.residual >= roundOff && !iterate(steps, course, this.balance.residual, share, values))
        throw this.failure('has no solution of its linear system');
    } else {
      const dt = Math.min(values.courantpar / this.balance.fastestRate, until - course.time);
      steps.step(dt);
      course.time = dt === until - course.time ? until : course.time + dt;
    }
    course.iterations++;
    if (course.iterations === values.first_order_iterations) this.unsettle();
    if (this.isFitting && course.iterations >= values.start_iteration && course.iterations % values.process_rate === 0)
      this.moveMesh();
  }

  /** The mesh or the order has changed, and with it the solution. */
  private unsettle(): void {
    const ceiling = Math.min(this.course.ceiling, this.setup.values.cfl);
    Object.assign(this.course, { ...freshPace, previous: 0, peak: 0, frozenAt: 0, ceiling });
    if (this.steps instanceof ImplicitSteps) this.steps.cap(ceiling);
  }

  private failure(what: string): RunError {
    const remedy = this.setup.values.steady ? 'cfl, some first_order_iterations' : 'courantpar';
    return new RunError(
      `The flow ${what} at iteration ${this.course.iterations}. Try a smaller ${remedy}, or flux = 'hll'.`,
    );
  }

  private moveMesh(): void {
    const [{ course, steps, grid, fitter }, { values }] = [this, this.setup];
    const monitor = this.result(values.monitor);
    const mine = fitter ? fitter.moved(this.nodes, monitor) : new Float64Array();
    const nodes = grid.ranks.allGather(
      mine,
      range(grid.ranks.size).map((rank) => (rank === 0 ? this.nodes.length : 0)),
    );
    // A steady flow forgets how it came about, so that its cells may simply keep their values.
    if (steps instanceof ExplicitSteps) steps.remap(this.nodes, nodes);
    else grid.place(nodes);
    this.nodes = nodes;
    course.moves++;
    this.unsettle();
    const [change] = gatherOneEach(grid.ranks, fitter?.change ?? 0);
    course.rsi = change;
    course.isFitted = Number(
      values.rsi_tolerance > 0 && course.iterations >= values.rsi_trigger && change <= values.rsi_tolerance,
    );
  }

  private givenState(initial: FlowInitial, [x1, x2, x3]: Vector): Vector {
    const {
      rho = 0,
      p = 0,
      v1 = 0,
      v2 = 0,
      v3 = 0,
      b1 = 0,
      b2 = 0,
      b3 = 0,
      Y = 0,
      Tv,
      ...others
    } = initial({ x1, x2, x3 }) ?? {};
    const [stranger] = Object.keys(others);
    if (stranger)
      throw new InputError(`the problem file's initial gives ${excerpt(stranger)}, which is no variable of a flow.`);
    const { gas } = this.balance;
    const stateAt = (Tv: number): Vector =>
      gas.fluid.variables.pack({ rho, m: [v1, v2, v3], e: p, b: [b1, b2, b3], tracers: gas.freshTracers({ Y, Tv }) });
    const w = stateAt(Tv ?? temperatureOf(gas, stateAt(300)));
    if (rho > 0 && p > 0 && w.every(Number.isFinite)) return w;
    throw new InputError(
      `the problem file's initial gives rho = ${rho} and p = ${p} at (${[x1, x2, x3].map((x) => x.toPrecision(4)).join(', ')}). Both must be positive, and all values finite.`,
    );
  }
}
