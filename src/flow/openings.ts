/** Inlets and outlets that could not do to a converged flow of gas what they were asked to. All ranks take part. */

import { dot, norm, range, sum } from '../maths/vector.ts';
import { excerpt } from '../parameters/errors.ts';
import { gatherOneEach } from '../ranks/ranks.ts';
import { inflowOf } from './gas.ts';
import { faceReader } from './loads.ts';
import type { FlowSolver } from './solver.ts';

const massTolerance = 0.02;

/** One boundary's faces on this rank, each with the gas inside it and the speed at which the inflow would enter. */
function facesOf(solver: FlowSolver, boundary: number) {
  const [{ grid, balance, setup }, read] = [solver, faceReader(solver)];
  const { fluid } = balance.gas;
  return range(grid.part.boundaryFaces)
    .filter((face) => grid.boundaryOf(face) === boundary)
    .map((face) => {
      const { normal, area, mass, inside } = read(face);
      const { v, p } = fluid.plasma(inside);
      return {
        area,
        mass,
        p,
        isSlow: norm(v) < fluid.waveSpeed(inside, 0),
        entry: -dot(setup.values.inflow_velocity, normal),
      };
    });
}

/** Where the inflow enters faster than sound, a shock sits on the boundary if the gas inside is slow, and halfway to a normal shock's pressure. */
export function shockedInlets(solver: FlowSolver): string[] {
  const [{ values, kinds, mesh }, { gas }] = [solver.setup, solver.balance];
  const inflow = inflowOf(gas, values);
  const [{ rho, p }, sound] = [gas.fluid.plasma(inflow), gas.fluid.waveSpeed(inflow, 0)];
  const halfway = (speed: number): number => p + (rho * (speed ** 2 - sound ** 2)) / (1 + (rho * sound ** 2) / p);
  return kinds.flatMap((kind, k) => {
    if (values.gas === 'mhd' || (kind !== 'inlet' && kind !== 'far_field')) return [];
    const isShocked = facesOf(solver, k).some(
      (face) => face.entry > 1.05 * sound && face.isSlow && face.p > halfway(face.entry),
    );
    return gatherOneEach(solver.grid.ranks, Number(isShocked)).includes(1)
      ? `A shock has run into the boundary ${excerpt(mesh.boundaries[k].name)}, which holds it there, so the flow is wrong. Move that boundary upstream, or see whether the flow is choked.`
      : [];
  });
}

/** Slower than sound, an inlet cannot hold the whole inflow, and an outlet needs a pressure. */
export function subsonicOpenings(solver: FlowSolver): string[] {
  const [{ values, kinds, mesh }, { gas }] = [solver.setup, solver.balance];
  const inflow = inflowOf(gas, values);
  const { rho, v } = gas.fluid.plasma(inflow);
  const overRanks = (terms: readonly number[]): number => sum(gatherOneEach(solver.grid.ranks, sum(terms)));
  return kinds.flatMap((kind, k) => {
    if (values.gas === 'mhd') return [];
    const name = excerpt(mesh.boundaries[k].name);
    if (kind === 'inlet' && norm(v) < gas.fluid.waveSpeed(inflow, 0)) {
      const entered = facesOf(solver, k).filter(({ entry }) => entry > 0.1 * norm(v));
      const share =
        overRanks(entered.map(({ mass }) => -mass)) / overRanks(entered.map(({ area, entry }) => rho * entry * area));
      return Math.abs(share - 1) > massTolerance
        ? `The inlet ${name} passes ${(100 * share).toFixed(0)}% of the inflow's mass flow: slower than sound, it cannot hold both velocity and pressure. Adjust inflow_pressure or outlet_pressure, or use a total_inlet.`
        : [];
    }
    if (kind !== 'outlet' || values.outlet_pressure < Infinity) return [];
    return overRanks(facesOf(solver, k).map(({ area, isSlow }) => (isSlow ? area : -area))) > 0
      ? `Most of the outlet ${name} is slower than sound, and nothing sets its pressure, so the flow is one of many. Give an outlet_pressure.`
      : [];
  });
}
