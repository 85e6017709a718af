/** What scripts and problem files import. */
export type { Outcome } from './host/rank.ts';
export type { RunOptions } from './host/request.ts';
export { simulate, type Watcher } from './host/simulate.ts';
export { openSnapshot } from './host/snapshot.ts';
export { InputError, RunError } from './parameters/errors.ts';
export type { SnapshotFields } from './plot/fields.ts';
export type {
  CellView,
  Change,
  GhostView,
  Parameters,
  Point,
  Position,
  Problem,
  RunView,
} from './simulation/problem.ts';
export type { Progress } from './simulation/run.ts';
