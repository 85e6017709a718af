/** What the gas does to each boundary. It all comes from the scheme's own fluxes. */

import { asWord } from '../formats/markup.ts';
import type { Vector } from '../maths/vector.ts';
import { cross, dot, norm, plus, scaled } from '../maths/vector.ts';
import { inflowOf, inSpace } from './gas.ts';
import { viewsOf } from './grid.ts';
import type { BoundaryKind } from './parameters.ts';
import { isWall } from './parameters.ts';
import type { FlowSolver } from './solver.ts';

export interface Coefficients {
  readonly cl: number;
  readonly cd: number;
  readonly cm: number;
}

export interface BoundaryLoad extends Partial<Coefficients> {
  readonly name: string;
  readonly type: BoundaryKind;
  readonly area: number;
  /** Out of the gas. */
  readonly massFlow: number;
  /** These three are a wall's. */
  readonly force?: Vector;
  readonly moment?: Vector;
  readonly heatFlow?: number;
}

/** The inflow's pressure and dynamic pressure; zero where it has none. */
export function freeStreamOf({ balance: { gas }, setup }: FlowSolver): { p: number; q: number } {
  const { rho, v, p } = gas.fluid.plasma(inflowOf(gas, setup.values));
  return Number.isFinite(rho + p) ? { p, q: 0.5 * rho * dot(v, v) } : { p: 0, q: 0 };
}

/** Reads one of the part's boundary faces. Its normal points out of the gas. */
export function faceReader({ grid, balance }: FlowSolver) {
  const [fluxes, centres, normals, [areas]] = [balance.fluxes, grid.faceCentres, grid.normals, grid.areas].map(viewsOf);
  const [{ variables }, state] = [balance.gas.fluid, viewsOf(balance.cells.state)];
  const turn = grid.isAxisymmetric ? 2 * Math.PI : 1;
  return (face: number) => ({
    centre: inSpace(centres.map((column) => column[face])),
    normal: inSpace(normals.map((column) => column[face])),
    area: turn * areas[face],
    mass: turn * fluxes[variables.rho ?? 0][face],
    momentum: inSpace(variables.m.map((k) => turn * fluxes[k][face])),
    energy: turn * fluxes[variables.e ?? 0][face],
    inside: state.map((column) => column[grid.part.sides[2 * face]]),
  });
}

/** Lift, drag and the moment that raises the nose, if there is a stream to refer them to. */
function coefficientsOf(solver: FlowSolver, force: Vector, moment: Vector): Coefficients | undefined {
  const { inflow_velocity, lift_axis, reference_area, reference_length } = solver.setup.values;
  const scale = freeStreamOf(solver).q * reference_area;
  const along = scaled(1 / norm(inflow_velocity), inflow_velocity);
  const span = solver.grid.mesh.dimensions === 2 ? [0, 0, -1] : cross(lift_axis === 'y' ? [0, 1, 0] : [0, 0, 1], along);
  if (!(scale > 0 && norm(span) > 0)) return undefined;
  return {
    cl: dot(force, cross(along, span)) / (scale * norm(span)),
    cd: dot(force, along) / scale,
    cm: dot(moment, span) / (scale * norm(span) * reference_length),
  };
}

const width = 9;

/** For each boundary, this rank's share of its area, mass flow, energy flow, force and moment. It runs in every iteration. */
function ownSums({ grid, setup, balance }: FlowSolver, p: number): Float64Array {
  const [fluxes, centres, normals] = [balance.fluxes, grid.faceCentres, grid.normals].map(viewsOf);
  const [{ rho = 0, m, e = 0 }, areas] = [balance.gas.fluid.variables, grid.areas.view()];
  const [sums, force, arm] = [width * setup.kinds.length, 3, 3].map((length) => new Float64Array(length));
  const [turn, axes] = grid.isAxisymmetric ? [2 * Math.PI, 1] : [1, 3];
  const add = (face: number, at: number): void => {
    sums[at] += turn * areas[face];
    sums[at + 1] += turn * fluxes[rho][face];
    sums[at + 2] += turn * fluxes[e][face];
    for (let k = 0; k < 3; k++) {
      const isInMesh = k < axes && k < centres.length;
      const momentum = k < axes && k < m.length ? fluxes[m[k]][face] : 0;
      force[k] = turn * (momentum - (isInMesh ? p * areas[face] * normals[k][face] : 0));
      arm[k] = (isInMesh ? centres[k][face] : 0) - setup.values.moment_centre[k];
    }
    for (let k = 0; k < 3; k++) {
      sums[at + 3 + k] += force[k];
      sums[at + 6 + k] += arm[(k + 1) % 3] * force[(k + 2) % 3] - arm[(k + 2) % 3] * force[(k + 1) % 3];
    }
  };
  for (let face = 0; face < grid.part.boundaryFaces; face++) add(face, width * grid.boundaryOf(face));
  return sums;
}

/** All ranks take part. Pressures count from the inflow's. */
export function loadsOf(solver: FlowSolver): { boundaries: BoundaryLoad[] } & Partial<Coefficients> {
  const [{ grid, setup }, mine] = [solver, ownSums(solver, freeStreamOf(solver).p)];
  const { kinds, mesh } = setup;
  const sums = new Float64Array(mine.length);
  for (const [k, value] of grid.ranks.allGather(mine, Array(grid.ranks.size).fill(mine.length)).entries())
    sums[k % sums.length] += value;
  const boundaries = kinds.flatMap((type, k): BoundaryLoad[] => {
    const [area, massFlow, heatFlow, ...rest] = sums.subarray(width * k, width * (k + 1));
    const [force, moment, open] = [
      rest.slice(0, 3),
      rest.slice(3),
      { name: mesh.boundaries[k].name, type, area, massFlow },
    ];
    if (type === 'periodic') return [];
    return [isWall(type) ? { ...open, force, moment, heatFlow, ...coefficientsOf(solver, force, moment) } : open];
  });
  const [force, moment] = (['force', 'moment'] as const).map((key) =>
    boundaries.reduce((total: Vector, load) => plus(total, load[key] ?? [0, 0, 0]), [0, 0, 0]),
  );
  return { boundaries, ...(kinds.some(isWall) && coefficientsOf(solver, force, moment)) };
}

/** The loads as columns of the history. */
export function loadColumns(solver: FlowSolver): [name: string, value: number][] {
  if (!solver.setup.kinds.some(isWall)) return [];
  const { boundaries, ...coefficients } = loadsOf(solver);
  const axes =
    solver.grid.mesh.dimensions === 2 ? ['fx', 'fy', '', '', '', 'mz'] : ['fx', 'fy', 'fz', 'mx', 'my', 'mz'];
  return Object.entries(coefficients).concat(
    boundaries.flatMap(({ name, force = [], moment = [] }) =>
      [...force, ...moment].flatMap((value, k): [string, number][] =>
        axes[k] ? [[`${asWord(name)}_${axes[k]}`, value]] : [],
      ),
    ),
  );
}
