/** What can spoil the pressure and the heat flux at a blunt nose behind a bow shock. All ranks take part. */

import { shapes } from '../formats/cell-shapes.ts';
import { dot, norm, range } from '../maths/vector.ts';
import { gatherValues } from '../ranks/ranks.ts';
import { headOn } from './blunt.ts';
import { inflowOf, temperatureOf } from './gas.ts';
import { faceReader } from './loads.ts';
import { hasShape } from './mesh/geometry.ts';
import { isWall } from './parameters.ts';
import type { FlowSolver } from './solver.ts';

/** A fine mesh of triangles scatters by 2%. */
const pitotTolerance = 0.03;
/** The cell on the wall may lie so far on the way from the wall's temperature to the shock layer's. */
const widestStep = 0.12;

/** Rayleigh's formula: the pitot pressure over the stream's own. */
const pitotRatio = (mach: number, gamma: number): number =>
  ((gamma + 1) * mach ** 2) ** (gamma / (gamma - 1)) /
  (2 ** gamma * ((2 * gamma * mach ** 2 - gamma + 1) / (gamma + 1))) ** (1 / (gamma - 1));

/** The walls' faces, in the order that the stream reaches them. T is that of the cell inside. */
function facesDownstream(solver: FlowSolver) {
  const [{ grid, balance }, read, { inflow_velocity: v }] = [solver, faceReader(solver), solver.setup.values];
  const mine = range(grid.part.boundaryFaces).flatMap((face) => {
    const { centre, normal, area, momentum, inside } = read(face);
    if (!isWall(grid.kindOf(face)) || area <= 0) return [];
    return {
      depth: dot(centre, v),
      cosine: dot(normal, v) / norm(v),
      p: dot(momentum, normal) / area,
      T: temperatureOf(balance.gas, inside),
      isNoSlip: grid.kindOf(face) === 'no_slip',
    };
  });
  return gatherValues(grid.ranks, mine)
    .flat()
    .sort((a, b) => a.depth - b.depth);
}

/** Of a converged flow. Only the foremost wall counts, since the stream that meets any other is not known. */
export function noseLimits(solver: FlowSolver, temperatures: Float64Array): (string | false)[] {
  const [{ values, kinds, mesh }, { gas }] = [solver.setup, solver.balance];
  const inflow = inflowOf(gas, values);
  const [{ rho, v, p }, sound] = [gas.fluid.plasma(inflow), gas.fluid.waveSpeed(inflow, 0)];
  if (values.gas === 'mhd' || kinds.includes('total_inlet') || !(norm(v) > sound)) return [];
  const faces = facesDownstream(solver);
  const [nose] = faces;
  if (!(nose?.cosine > headOn)) return [];

  const pitot = p * pitotRatio(norm(v) / sound, (rho * sound ** 2) / p);
  const peak = faces.filter(({ cosine }) => cosine > headOn).reduce((a, b) => (b.p > a.p ? b : a));
  // Newton's law allows for a face beside the stagnation point. Reactions and viscosity only raise the pressure.
  const reached = peak.p / (p + (pitot - p) * peak.cosine ** 2);
  const excess = values.gas === 'perfect' && !values.viscous ? nose.p / pitot - 1 : 0;
  const [error, side] = excess > 1 - reached ? [excess, 'above'] : [1 - reached, 'below'];
  const hottest = temperatures.reduce((most, T) => Math.max(most, T));
  const step = (nose.T - values.wall_temperature) / (hottest - values.wall_temperature);
  const isCooled = nose.isNoSlip && values.wall_temperature < 0.8 * hottest;
  return [
    error > pitotTolerance &&
      `The pressure at the nose is ${(100 * error).toFixed(1)}% ${side} Rayleigh's pitot pressure. Refine the mesh around the nose, to ten cells between it and the bow shock.`,
    isCooled &&
      step > widestStep &&
      `At the nose, the first cell spans ${(100 * step).toFixed(0)}% of the rise in temperature from the wall, so the heat flux is wrong. Make the cells on the wall thinner.`,
    isCooled &&
      hasShape(mesh, shapes.triangle, shapes.tetrahedron) &&
      'Behind a bow shock in triangles or tetrahedra, the heat flux near the nose can be wrong by 50% or more. Mesh the whole shock layer with quadrilaterals or hexahedra.',
  ];
}
