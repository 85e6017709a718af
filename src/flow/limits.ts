/** The known limits of the models and the scheme that a finished flow has met. All ranks take part. */

import type { MeshWithValues } from '../formats/cell-mesh.ts';
import { faceSlots, shapeOf } from '../formats/cell-mesh.ts';
import { shapes } from '../formats/cell-shapes.ts';
import { dot, norm, plusScaled, range, sum } from '../maths/vector.ts';
import { gatherOneEach } from '../ranks/ranks.ts';
import type { FlowCase } from './case.ts';
import { faceReader, freeStreamOf } from './loads.ts';
import { noseLimits } from './nose.ts';
import { shockedInlets, subsonicOpenings } from './openings.ts';
import type { FlowSolver } from './solver.ts';

/** The mean distance of the cells on `no_slip` walls, in wall units. */
function meanYPlus(solver: FlowSolver): number {
  const [{ grid, balance }, read] = [solver, faceReader(solver)];
  const { state, records } = balance.cells;
  const heights = range(grid.part.boundaryFaces)
    .filter((face) => grid.kindOf(face) === 'no_slip')
    .map((face) => {
      const [{ normal, area, momentum }, ghost] = [read(face), grid.part.firstGhost + face];
      const shear = norm(plusScaled(momentum, -dot(momentum, normal), normal)) / area;
      const distance = grid.wallDistances.view()[grid.part.sides[2 * face]];
      return (
        (distance * Math.sqrt(shear * state.view()[ghost])) / grid.heap.reals[records.address('coefficients', ghost)]
      );
    });
  return sum(gatherOneEach(grid.ranks, sum(heights))) / sum(gatherOneEach(grid.ranks, heights.length));
}

/** Whether a `no_slip` wall has a cell on it that has no side facing it. */
function hasUnlayeredWall({ mesh, faces, kinds }: FlowCase): boolean {
  return range(faces.cells.length / 2).some((face) => {
    if (kinds[-1 - faces.cells[2 * face + 1]] !== 'no_slip') return false;
    const shape = shapeOf(mesh, faces.cells[2 * face]);
    if (shape === shapes.prism) return faces.nodes[faceSlots(mesh) * face + 3] >= 0;
    return shape !== shapes.quadrilateral && shape !== shapes.hexahedron;
  });
}

export function limitsMet(
  solver: FlowSolver,
  { cellValues: { T, Tv } }: MeshWithValues,
  isConverged: boolean,
): string[] {
  const { turbulence, gas, wall_temperature } = solver.setup.values;
  const [yPlus, { p, q }] = [turbulence === 'none' ? 0 : meanYPlus(solver), freeStreamOf(solver)];
  const shocked = isConverged ? shockedInlets(solver) : [];
  return [
    ...shocked,
    ...(isConverged && shocked.length === 0 ? [...subsonicOpenings(solver), ...noseLimits(solver, T)] : []),
    yPlus > 5 &&
      `The cells on the walls lie at a mean y⁺ of ${yPlus.toFixed(0)}. The turbulence model needs about 1, so friction and heat flux are wrong. Refine the mesh at the walls.`,
    wall_temperature < Infinity &&
      q > p &&
      hasUnlayeredWall(solver.setup) &&
      'On a wall of triangles or tetrahedra, the heat flux near a stagnation point can be wrong by 10% or more. Mesh the boundary layer in layers of quadrilaterals, prisms or hexahedra.',
    gas === 'air' &&
      Tv.some((kelvins) => kelvins > 12_000) &&
      "The air's vibrational temperature passes 12,000 K, where it would be ionised. The model has no ions.",
  ].filter((limit) => limit !== false);
}
