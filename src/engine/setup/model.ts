/** A run's physics, cell by cell: its equations, and all that its modules add to them. */

import type { FieldShape } from '../../amr/layout.ts';
import type { Vector } from '../../maths/vector.ts';
import type { Background, Cell, Clock, Field, Source } from '../../physics/cell.ts';
import type { EquationSystem } from '../../physics/equation-system.ts';
import type { Currents } from '../../physics/fluid/derivatives.ts';
import type { Matter } from '../../physics/matter.ts';
import type { RowContext } from '../../schemes/reconstructions.ts';
import type { Meaning } from '../block-cell.ts';
import type { Hooks } from '../hooks/hooks.ts';
import type { HookClock } from '../hooks/views.ts';

/** The clock, with the bounds on second derivatives that the `schmid` limiters read. */
export interface RunClock extends Clock, HookClock {
  curvature(axis: number): number;
}

/** An auxiliary field whose values a block gets once, with its memory. */
export interface Tabulation {
  readonly field: FieldShape;
  /** The neighbours that `valuesIn` reads, in earlier tabulations. */
  readonly reach: number;
  valuesIn(cell: Cell): Vector;
}

/** A steady part that is split off from the state. */
export interface SplitBackground {
  /** Those among `rho`, `p` and `b1` to `b3` that it has. Their values at the centres are the first of `field`. */
  readonly names: readonly string[];
  readonly field: FieldShape;
  readonly tabulations: readonly Tabulation[];
  /** By itself it neither conducts nor radiates. */
  readonly isThermallyBalanced: boolean;
  /** B₀ anywhere, on plain numbers. `given` is the hook's share, where that is known already. */
  readonly magneticField: ((position: Vector, given?: Vector) => Vector) | undefined;
  /** At a cell's centre or, with an axis, on its lower face. */
  at(cell: Pick<Cell, 'auxiliary'>, axis?: number): Background;
  current(cell: Cell): Vector;
}

/** What one module provides and others read, so that none has to import another. */
export interface SharedTerms {
  /** Of any matter that moves with the velocity `v`. It is the sum over all modules. */
  acceleration(cell: Cell, v: Vector): Vector;
  readonly resistivity: Field;
  readonly hallCoefficient: number;
  /** Below it, conduction is strengthened and cooling weakened. */
  readonly cutoffTemperature?: Field;
  /** For radiation that travels along an axis, in code units. */
  readonly opacity?: (cell: Cell, axis: number) => number;
  readonly background?: SplitBackground;
}

export type StepLimit = Pick<Source, 'name' | 'rate' | 'followsCourant'>;

export interface Model extends Meaning, Matter {
  readonly equations: EquationSystem;
  readonly terms: SharedTerms;
  readonly currents: Currents;
  /** In the order in which they act. */
  readonly sources: readonly Source[];
  readonly stiffTerm: Pick<Source, 'name'> | undefined;
  /** One for each source, and for each operator that limits the time step. */
  readonly limits: readonly StepLimit[];
  /** Each puts a cell's conserved variables in order after every stage. */
  readonly reconcilers: readonly Field<Vector>[];
  /** What the modules add to snapshots and logs. */
  readonly storedVariables: Readonly<Record<string, Field>>;
  /** Each gives the level that a cell needs. */
  readonly minLevels: readonly Field[];
  readonly prolongsPrimitives: boolean;
  /** The ghost layers that the modules need. */
  readonly ghosts: number;
  /** When they read ghost cells at a block's edges and corners. */
  readonly readsCorners: 'never' | 'once a step' | 'in every stage';
  readonly hooks: Hooks;
  readonly clock: RunClock;
  rowContext(cell: Cell, axis: number): RowContext;
}
