'use kernel';
/**
 * A steady field B₀ that is split off (Tanaka 1994). The state holds only the rest, b, and the energy only b²/2.
 * Any flux of the whole field turns into the flux of the split state, so every Riemann solver serves.
 */
import { cross, dot, minus, plus, plusScaled, scaled, type Vector } from '../../maths/vector.ts';
import type { Cell, Field, Metric, Source } from '../cell.ts';
import type { Fluid } from '../fluid/equations.ts';

/** A vector as a function of the three coordinates. */
export type Profile = (position: Vector) => Vector;

export const centreOf = (metric: Metric): Vector => [0, 1, 2].map((axis) => metric.centre(axis));

/** The primitive state with the whole field. */
export const withBackground = (fluid: Fluid, w: Vector, b0: Vector): Vector => plus(w, fluid.variables.pack({ b: b0 }));

/** The flux along `n` of the split state, from that of the whole one. */
export function withoutBackground({ variables }: Fluid, flux: Vector, b0: Vector, n: number): Vector {
  const stress = b0.map((_, k) => (k === n ? 0.5 * dot(b0, b0) : 0) - b0[k] * b0[n]);
  return minus(flux, variables.pack({ m: stress, e: dot(b0, variables.unpack(flux).b) }));
}

/** Axisymmetric potential fields in spherical coordinates, with AMRVAC's normalisation. */
export function multipoles(dipole: number, quadrupole: number, octupole: number): Profile {
  return ([r, theta]) => {
    const [cos, sin, overR] = [Math.cos(theta), Math.sin(theta), 1 / r];
    const terms = [
      scaled(dipole * overR ** 3, [2 * cos, sin, 0]),
      scaled(quadrupole * overR ** 4, [3 * cos * cos - 1, 2 * sin * cos, 0]),
      scaled(octupole * overR ** 5, [20 * cos ** 3 - 12 * cos, sin * (15 * cos * cos - 3), 0]),
    ];
    return terms.reduce(plus);
  };
}

/** What the background's current J₀ does: it takes the work −E·J₀ and, unless force-free, pushes with J₀ × B₀. */
export function backgroundSource(
  fluid: Fluid,
  field: Profile,
  current: Profile | undefined,
  forceFree: boolean,
): Source {
  const b0: Field<Vector> = (cell) => field(centreOf(cell.metric));
  return {
    name: 'the background field',
    timing: 'stage',
    apply(u, cell: Cell, tau) {
      const { v, b } = fluid.plasma(cell.w);
      const j0 = current?.(centreOf(cell.metric)) ?? cell.calculus.curl(cell, b0);
      // (r, z, φ) is a left-handed frame.
      const handedness = cell.metric.system === 'cylindrical' ? -1 : 1;
      const m = forceFree ? [] : cross(j0, b0(cell));
      const e = -dot(cross(v, forceFree ? b : plus(b, b0(cell))), j0);
      return plusScaled(u, handedness * tau, fluid.variables.pack({ m, e }));
    },
  };
}
