'use kernel';
/** The terms that remain when the divergence of a tensor is written as fluxes through curved faces. */
import { dot, plus, plusScaled, type Vector, withComponent } from '../../maths/vector.ts';
import type { Cell } from '../cell.ts';
import type { Fluid } from './equations.ts';

/**
 * The conserved state `u` after the geometric terms, evaluated in `cell`, have acted for a time `tau`.
 * The stress that a split-off field `b0` has by itself is left out, as it is from the fluxes.
 */
export function withCurvature(fluid: Fluid, u: Vector, cell: Cell, tau: number, b0: Vector = [0, 0, 0]): Vector {
  const { metric } = cell;
  if (metric.system === 'Cartesian') return u;
  const plasma = fluid.plasma(cell.w);
  const { rho, v, b, psi } = plasma;
  const pressure = fluid.totalPressure(plasma) + dot(b, b0);
  const whole = plus(b, b0);
  const stress = (i: number, j: number): number => rho * v[i] * v[j] - b[i] * whole[j] - b0[i] * b[j];
  const induction = (i: number, j: number): number => v[i] * whole[j] - whole[i] * v[j];
  const overR = 1 / metric.centre(0);

  if (metric.system !== 'spherical') {
    const phi = metric.system === 'polar' ? 1 : 2;
    const m = withComponent([pressure + stress(phi, phi), 0, 0], phi, -stress(0, phi));
    return plusScaled(
      u,
      tau * overR,
      fluid.variables.pack({ m, b: withComponent([psi, 0, 0], phi, induction(0, phi)) }),
    );
  }

  // The pressure terms use the cell's own areas, so that a uniform pressure balances its fluxes exactly.
  const widening = (axis: number): number =>
    metric.axes.includes(axis) ? pressure * metric.netOutflow(axis, 1, 1) : 0;
  const cot = metric.cotTheta;
  const m = [
    widening(0) + overR * (stress(1, 1) + stress(2, 2)),
    widening(1) + overR * (cot * stress(2, 2) - stress(0, 1)),
    -overR * (stress(0, 2) + cot * stress(1, 2)),
  ];
  const field = [2 * psi, induction(0, 1) + cot * psi, induction(0, 2) + cot * induction(1, 2)].map(
    (term) => overR * term,
  );
  return plusScaled(u, tau, fluid.variables.pack({ m, b: field }));
}
