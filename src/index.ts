/** What scripts and problem files import. */

export type {
  CellView,
  Change,
  EdgeView,
  FaceView,
  GhostView,
  ParticleStart,
  Point,
  Position,
  RunView,
} from './engine/problem.ts';
export type { FlowInitial } from './flow/solver.ts';
export type { CellMesh, MeshWithValues } from './formats/cell-mesh.ts';
export { type FitOptions, fitMesh, readMesh, writeMesh } from './host/meshes.ts';
export type { Outcome } from './host/rank.ts';
export type { RunOptions } from './host/request.ts';
export { simulate, type Watcher } from './host/simulate.ts';
export { type OpenOptions, openSnapshot } from './host/snapshot.ts';
export { type ModeOptions, type Solved, seededState, solveSpectrum } from './host/spectra.ts';
export type { SnapshotFields } from './plot/fields.ts';
export { evolveRemnant, type RemnantHistory, type RemnantSample } from './remnant/model.ts';
export * from './simulation/helpers.ts';
export type { Progress } from './simulation/lookout.ts';
export type { Parameters, Problem } from './simulation/problem.ts';
export type { ProfileFunction, Profiles } from './spectrum/equilibrium.ts';
