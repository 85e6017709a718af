'use kernel';

/** Field lines move along their Lorentz force until it vanishes (Yang, Sturrock & Antiochos 1986; Guo et al. 2016). */

import type { Vector } from '../../maths/vector.ts';
import { cross, dot, plus, scaled } from '../../maths/vector.ts';
import type { Cell, Field } from '../../physics/cell.ts';
import { once } from '../../physics/cell.ts';
import type { Fluid } from '../../physics/fluid/equations.ts';
import { linde } from '../divergence/sources.ts';

export interface Friction {
  /** The distance moved in a step, over J × B / B². */
  readonly mobility: number;
  readonly farthest: number;
}

/** The move of one step, crossed with the field. Its curl is the field's change. */
export const sweptOf = (fluid: Fluid, current: Field<Vector>, { mobility, farthest }: Friction): Field<Vector> =>
  once((at) => {
    const { b } = fluid.in(at);
    const move = scaled(dot(b, b) > 0 ? mobility / dot(b, b) : 0, cross(current(at), b));
    return scaled(Math.min(1, farthest / Math.sqrt(dot(move, move))), cross(move, b));
  });

/** Central differences do not damp the shortest waves, which interpolated ghost cells feed. Fourth differences do. */
function dampingAtLevelJump(fluid: Fluid, cell: Cell, mobility: number): Vector {
  const differences = cell.metric.axes.flatMap((axis) =>
    [1, -4, 6, -4, 1].map((weight, k) =>
      scaled(weight * cell.metric.inverseLength(axis) ** 2, fluid.variables.unpack(cell.next(axis, k - 2).u).b),
    ),
  );
  return scaled(
    cell.bordersLevelJump ? -mobility / 32 : 0,
    differences.reduce((a, b) => plus(a, b)),
  );
}

/** The conserved state after one step. The gas stays as it is. `cleaning` is the strength of the diffusion of ∇·B. */
export function relaxed(fluid: Fluid, cell: Cell, swept: Field<Vector>, mobility: number, cleaning: number): Vector {
  const { b } = fluid.variables.unpack(linde(fluid, cleaning, false)(cell.u, cell, 0));
  const change = plus(cell.calculus.curl(cell, swept), dampingAtLevelJump(fluid, cell, mobility));
  const w = fluid.variables.pack({ ...fluid.variables.unpack(cell.w), b: plus(b, change) });
  return fluid.toConserved(w, cell.background);
}

/** |J| sin θ and |J|, θ being the angle to the field. The ratio of their integrals measures the force that is left. */
export function misalignment(fluid: Fluid, cell: Cell, current: Field<Vector>): [number, number] {
  const [j, { b }] = [current(cell), fluid.in(cell)];
  const force = cross(j, b);
  return [dot(b, b) > 0 ? Math.sqrt(dot(force, force) / dot(b, b)) : 0, Math.sqrt(dot(j, j))];
}
