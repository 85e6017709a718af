import type { MeshWithValues } from '../formats/cell-mesh.ts';
import { cellCount } from '../formats/cell-mesh.ts';
import type { Columns } from '../kernel/columns.ts';
import type { Vector } from '../maths/vector.ts';
import { dot, norm, plusScaled, range, scaled } from '../maths/vector.ts';
import { gatherValues } from '../ranks/ranks.ts';
import { ExplicitSteps } from './explicit.ts';
import { qualityIndicators } from './fitting/indicators.ts';
import { inSpace } from './gas.ts';
import { cellHolding, measureCell } from './mesh/geometry.ts';
import type { FlowSolver } from './solver.ts';

/** What a flow leaves behind: its mesh with the results, the loads on its walls, and a summary. */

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

/** For each face of a wall: its centre, and the pressure, shear stress and heat flux on it. They are the scheme's own fluxes. */
export function wallRows({ grid, balance, setup: { kinds } }: FlowSolver): Record<string, number>[] {
  const at = (columns: Columns, face: number): Vector => range(columns.count).map((k) => columns.view(k)[face]);
  const mine = range(grid.part.boundaryFaces).flatMap((face) => {
    const [kind, [area]] = [kinds[-1 - grid.allFaces.cells[2 * grid.part.faces[face] + 1]], at(grid.areas, face)];
    if ((kind !== 'slip' && kind !== 'no_slip') || area <= 0) return [];
    const { m, e } = balance.gas.fluid.variables.unpack(scaled(1 / area, at(balance.fluxes, face)));
    const [[x, y, z], normal] = [grid.faceCentres, grid.normals].map((columns) => inSpace(at(columns, face)));
    const shear = plusScaled(m, -dot(m, normal), normal);
    return [{ x, y, z, p: dot(m, normal), shear: norm(shear) * (shear[0] < 0 ? -1 : 1), heatFlux: e }];
  });
  return gatherValues(grid.ranks, mine)
    .flat()
    .sort((a, b) => a.x - b.x || a.y - b.y || a.z - b.z);
}

export interface FlowSummary {
  readonly ending: 'converged' | 'time_max' | 'it_max' | 'interrupted';
  readonly iterations: number;
  readonly time: number;
  readonly residualOrders: number;
  readonly moves: number;
  readonly cells: number;
  /** The least area of a cell in 2D, or volume in 3D. */
  readonly smallestCell: number;
  readonly mass: number;
  readonly repairedCells: number;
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
    [mass, lost] = [mass + term, term - (mass + term - mass)];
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
    moves,
    cells: cellCount(result),
    smallestCell,
    mass,
    repairedCells: steps instanceof ExplicitSteps ? steps.repairs : 0,
    probes,
  };
}

export const ordersLabel = (orders: number): string =>
  `${Math.abs(orders).toFixed(1)} orders ${orders < 0 ? 'above its first value' : 'down'}`;
