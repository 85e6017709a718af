/**
 * Hooks that work on whole blocks, as those of a Fortran set-up do. They run between kernels, and either change the
 * state or leave their results in memory, where the problem's `tabulated` hooks read them.
 */
import type { PhysicalBoundary } from '../amr/field.ts';
import type { BlockTable, Register, Slot } from '../amr/layout.ts';
import type { Block } from '../amr/links.ts';
import type { Vector } from '../maths/vector.ts';
import type { Steering } from './stepping/time-step.ts';

type BlockKernel = (blocks: BlockTable, register: Register) => void;

/** In the order in which they come. All ranks meet each together. */
export type RunEvent =
  | 'first mesh'
  | 'before the loop'
  | 'process'
  | 'before output'
  | 'analysis'
  | 'convert'
  | 'log'
  | 'after the step'
  | 'after refinement';

export interface RunState {
  readonly it: number;
  readonly time: number;
  readonly dt: number;
}

/** One stage of the integrator, in a sweep along some axes. */
export interface Stage {
  readonly number: number;
  readonly axes: readonly number[];
}

/** Of the operator whose kernels run next. */
export interface StageAction {
  readonly input: Register;
  readonly time: number;
  readonly endTime: number;
  readonly tau: number;
  /** Of the whole step. */
  readonly dt: number;
}

/** For test particles. Positions and vectors are in the run's own coordinates. */
export interface ParticleHooks {
  /** Before particles move between two states. `tabulate` gives the addresses of a block's samples of both. */
  prepare(registers: readonly Register[], tabulate: (block: Block) => readonly number[]): void;
  /** Overwrites B and E in the samples at an address. */
  replaceFields?(slot: Slot, register: Register, address: number): void;
  /** B, and then E. */
  fieldsAt?(position: Vector, time: number): Vector;
  /** The new place of a sampling particle. */
  moved?(index: number, position: Vector, from: number, to: number): Vector;
  /** May change or reject a new particle's position, velocity, charge, mass and mark to follow it. */
  admitted?(slot: Slot, start: Vector): Vector | undefined;
  /** From a particle's position, u, charge, mass and time. */
  payloads?(slot: Slot, particle: Vector): Vector;
}

export interface BlockHooks {
  /** The step that is about to be taken. */
  setStep(step: RunState, fastestSignal?: number): void;
  /** The number of the next snapshot, and when each kind of output was last written. */
  setOutput(nextSnapshot: number, last?: readonly Omit<RunState, 'dt'>[]): void;
  /** What hooks on any rank have changed since the last call. All ranks call this together. */
  steered(): Partial<Steering> | undefined;
  /** A block has just got its memory, and its tabulated fields are to be filled. */
  beforeTabulation(slot: Slot): void;
  /** Gives blocks their conserved variables, and their faces. */
  readonly initial: BlockKernel;
  /** Makes a block's cells from those of a snapshot that has other variables, each variable in turn. */
  transform(slot: Slot, register: Register, cells: Float64Array, variables: number): void;
  /** In the place of the problem's hooks of these names. */
  readonly edits: Partial<Record<'initial' | 'process' | 'internalBoundary', BlockKernel>>;
  /** After the usual types have filled one block's ghost cells beyond a `special` boundary. */
  boundary(slot: Slot, register: Register, boundary: PhysicalBoundary): void;
  /** The kernel of a stage, or else of the split sources, with the hooks that go before and after each block. */
  aroundStage(kernel: BlockKernel, stage?: Stage): BlockKernel;
  beginStage(action: StageAction): void;
  /** Before the time step is measured, before the refinement flags, and before a block's output variables are read. */
  readonly beforeCheck: BlockKernel | undefined;
  readonly beforeFlags: BlockKernel | undefined;
  beforeOutput(slot: Slot, register: Register): void;
  /** The first of three scratch arrays, with the hook's share of B₀ at the lowest corner of each cell. */
  cornerField(slot: Slot): number | undefined;
  forParticles(): ParticleHooks;
  /** The event 'after refinement', with the numbers of families that were merged and of blocks that were split. */
  afterRegrid(merges: number, splits: number): boolean;
  /** Returns whether the state has changed. Its ghost cells are then filled already. */
  happen(event: RunEvent, writeDefaultLog?: () => void): boolean;
}
