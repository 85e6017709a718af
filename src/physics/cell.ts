import type { Metric, Side } from '../maths/metric.ts';
import type { Vector } from '../maths/vector.ts';

/** Any quantity that can be evaluated in a cell. */
export type Field<T = number> = (cell: Cell) => T;

/** A field that is worked out only once in each cell, however many stencils overlap there. */
export function once<T>(field: Field<T>): Field<T> {
  const known = new WeakMap<Cell, T>();
  return (cell) => {
    if (!known.has(cell)) known.set(cell, field(cell));
    return known.get(cell) as T;
  };
}

/** Derivatives, by the methods that the run has chosen. */
export interface Calculus {
  /** The neighbours to each side that these two read. */
  readonly reach: { readonly gradient: number; readonly divergence: number };
  gradient(cell: Cell, field: Field, axis: number): number;
  divergence(cell: Cell, field: Field<Vector>): number;
  curl(cell: Cell, field: Field<Vector>): Vector;
}

/** The part of a state that never changes and is split off from it. What a run does not split off is zero. */
export interface Background {
  readonly rho: number;
  readonly p: number;
  readonly b: Vector;
  readonly neutrals?: Background;
  /** p/ρ^γ, where a gas without an energy equation has its own in each place. */
  readonly adiabat?: number;
}

export const noBackground: Background = { rho: 0, p: 0, b: [0, 0, 0] };

/** From the values of the primitive variables that are split off, which come in the order of their `names`. */
export function backgroundOf(names: readonly string[], valueAt: (place: number) => number): Background {
  const first = (...own: string[]): number => {
    const place = names.findIndex((name) => own.includes(name));
    return place < 0 ? 0 : valueAt(place);
  };
  return {
    rho: first('rho', 'rho_c'),
    p: first('p', 'p_c'),
    b: ['b1', 'b2', 'b3'].map((name) => first(name)),
    neutrals: { ...noBackground, rho: first('rho_n'), p: first('p_n') },
  };
}

/** One cell, and the way to its neighbours. */
export interface Cell {
  readonly background: Background;
  /** How many neighbours can be reached along each axis. */
  readonly reach: number;
  /** Its value of an auxiliary field, which blocks keep beside their state. */
  auxiliary(field: { readonly name: string }, component?: number): number;
  readonly w: Vector;
  readonly u: Vector;
  readonly metric: Metric;
  readonly calculus: Calculus;
  readonly level: number;
  /** The cell touches a face of its block whose neighbour is on another level. */
  readonly bordersLevelJump: boolean;
  next(axis: number, steps: number): Cell;
  /** The normal field on a face; undefined without constrained transport. */
  faceField(axis: number, side: Side): number | undefined;
}

/** Numbers that all cells share during a stage. */
export interface Clock {
  readonly time: number;
  /** The largest signal speed anywhere at the start of the step. */
  readonly fastestSignal: number;
}

/** The two reconstructed states that meet at a face. */
export interface Meeting {
  /** Both are primitive, and include the face's `background`. */
  readonly sides: readonly [left: Vector, right: Vector];
  readonly background: Background;
  /** The share of the right state in the Riemann solver's mean of their fluxes. */
  readonly rightShare: number;
  /** Any cell's primitive states at its lower and upper face along the same axis, without the background. */
  reconstructed(cell: Cell): readonly [Vector, Vector];
}

export interface Source {
  /** What a message calls it. */
  readonly name: string;
  /**
   * `stage`: within every stage, from that stage's input. `split`: before and after the whole step.
   * `step`: once, in the last stage, with the whole time step and from the state at its start.
   
   */
  readonly timing: 'stage' | 'split' | 'step';
  /** The conserved state `u` after the source, evaluated in `cell`, has acted for a time `tau`. */
  apply(u: Vector, cell: Cell, tau: number): Vector;
  /** It makes no heat beyond that of compression; whatever else it does to the energy balances a flux. */
  readonly isAdiabatic?: boolean;
  /** One over the longest time step that the source allows. */
  rate?(cell: Cell): number;
  /** That step is in proportion to `courantpar`. */
  readonly followsCourant?: boolean;
  /** What it adds to the flux through the cell's lower face. Only some schemes have a `meeting`. */
  flux?(cell: Cell, axis: number, meeting?: () => Meeting): Vector;
  /** That flux may ask where its cells are, even if they are all alike. */
  readonly fluxUsesPosition?: boolean;
  /** What it leaves in an auxiliary field when it acts for the last time in a step. */
  readonly record?: { readonly field: { readonly name: string }; readonly values: Field<Vector> };
  /** It reads the clock's fastest signal. */
  readonly usesFastestSignal?: boolean;
  /** The speed of its own waves, where they can outrun those of the fluid. */
  waveSpeed?(cell: Cell): number;
  /** Under constrained transport: its share of −v × B, in the order of the axes, on the cell's lowest edge. */
  emf?(cell: Cell, edge: number): number;
  /** The ghost layers that it needs, corners included. */
  readonly reach?: number;
}
