import type { MeshWithValues } from '../formats/cell-mesh.ts';
import { cellCount } from '../formats/cell-mesh.ts';
import { ExplicitSteps } from './explicit.ts';
import { qualityIndicators } from './fitting/indicators.ts';
import type { BoundaryLoad, Coefficients } from './loads.ts';
import { loadsOf } from './loads.ts';
import { cellHolding, measureCell } from './mesh/geometry.ts';
import type { FlowSolver } from './solver.ts';

/** What a flow leaves behind: its mesh with the results, and a summary. */

/** All ranks take part; only the first gets the quality indicators. */
export function resultMesh(solver: FlowSolver): MeshWithValues {
  const {
    setup: { mesh, values },
    nodes,
    course,
  } = solver;
  const cellValues = Object.fromEntries(solver.names.map((name) => [name, solver.result(name)]));
  const first = solver.grid.whole(solver.firstMonitor, 0);
  const nodeValues = solver.fitter ? qualityIndicators(mesh, nodes, first, cellValues[values.monitor]) : {};
  return { ...mesh, nodes, time: course.time, cellValues, nodeValues };
}

export interface FlowSummary extends Partial<Coefficients> {
  readonly ending: 'converged' | 'time_max' | 'it_max' | 'interrupted';
  readonly iterations: number;
  readonly time: number;
  readonly residualOrders: number;
  /** Whether that residual is of the scheme with its limiter held fixed. */
  readonly limiterFrozen: boolean;
  readonly moves: number;
  readonly cells: number;
  /** The least area of a cell in 2D, or volume in 3D. */
  readonly smallestCell: number;
  readonly mass: number;
  readonly repairedCells: number;
  readonly boundaries: readonly BoundaryLoad[];
  readonly probes: readonly Readonly<Record<string, number>>[];
}

export function summaryOf(solver: FlowSolver, result: MeshWithValues, ending: FlowSummary['ending']): FlowSummary {
  const [{ course, steps, setup }, work] = [solver, new Float64Array(4)];
  let [smallestCell, mass, lost] = [Infinity, 0, 0];
  for (let cell = 0; cell < cellCount(result); cell++) {
    measureCell(result, result.nodes, cell, work);
    smallestCell = Math.min(smallestCell, work[3]);
    // Kahan's sum: a plain one of many equal cells errs by more than the scheme does.
    const term = result.cellValues.rho[cell] * work[3] * (setup.values.axisymmetric ? 2 * Math.PI * work[1] : 1) + lost;
    lost = term - (mass + term - mass);
    mass += term;
  }
  const probes = setup.probes.map((point) => {
    const cell = cellHolding(result, point);
    return Object.fromEntries(Object.entries(result.cellValues).map(([name, values]) => [name, values[cell]]));
  });
  const { iterations, time, moves } = course;
  return {
    ending,
    iterations,
    time,
    residualOrders: solver.residualOrders,
    limiterFrozen: solver.balance.cells.following.value === 0 && solver.balance.cells.slopeShare.value > 0,
    moves,
    cells: cellCount(result),
    smallestCell,
    mass,
    repairedCells: steps instanceof ExplicitSteps ? steps.repairs : 0,
    probes,
    ...loadsOf(solver),
  };
}

export const ordersLabel = (orders: number): string =>
  `${Math.abs(orders).toFixed(1)} orders ${orders < 0 ? 'above its first value' : 'down'}`;
