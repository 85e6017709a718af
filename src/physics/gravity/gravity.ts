'use kernel';
import { dot, plusScaled, scaled, type Vector } from '../../maths/vector.ts';
import type { Field, Source } from '../cell.ts';
import type { Fluid } from '../fluid/equations.ts';

/** A given acceleration g: ∂m/∂t = ρg and ∂e/∂t = m·g. */
export function gravity(fluid: Fluid, acceleration: Field<Vector>, split: boolean): Source {
  return {
    name: 'gravity',
    timing: split ? 'split' : 'stage',
    apply(u, cell, tau) {
      const { rho, m } = fluid.variables.unpack(cell.u);
      const g = acceleration(cell);
      return plusScaled(u, tau, fluid.variables.pack({ m: scaled(rho, g), e: dot(m, g) }));
    },
    rate(cell) {
      const g = acceleration(cell);
      return Math.sqrt(
        Math.max(...cell.metric.axes.map((axis) => Math.abs(g[axis]) * cell.metric.inverseLength(axis))),
      );
    },
  };
}
