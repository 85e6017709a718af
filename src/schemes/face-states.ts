'use kernel';
/** From a row of primitive states to the states at the faces of its cell 0. */
import { dot, type Vector } from '../maths/vector.ts';
import type { Fluid } from '../physics/fluid/equations.ts';
import { contactSteepening, parabola, shockFlattening } from './ppm.ts';
import { type Reconstruction, type RowContext, reconstructions } from './reconstructions.ts';

export interface Floors {
  readonly density: number;
  readonly pressure: number;
}

export interface StateOptions {
  readonly reconstruction: Reconstruction;
  /** For each variable: reconstruct its logarithm. */
  readonly logarithmic: readonly boolean[];
  readonly fluid: Fluid | undefined;
  readonly steepensContacts: boolean;
  readonly flattensShocks: boolean;
  readonly floors: Floors;
}

export type Sides = readonly [Vector, Vector];

function flattenedParabolas(options: StateOptions, fluid: Fluid, w: (k: number) => Vector, n: number): Vector[] {
  const plasma = (k: number) => fluid.plasma(w(k));
  const pressure = (k: number): number => plasma(k).p + 0.5 * dot(plasma(k).b, plasma(k).b);
  const flattening = options.flattensShocks ? shockFlattening(pressure, (k) => plasma(k).v[n]) : 0;
  const steepening = options.steepensContacts
    ? contactSteepening((k) => plasma(k).rho, pressure, fluid.options.gamma)
    : 0;
  return w(0).map((_, variable) =>
    parabola((k) => w(k)[variable], variable === fluid.variables.rho ? steepening : 0, flattening),
  );
}

/** The states at the cell's lower and upper face. */
export function faceStates(options: StateOptions, w: (k: number) => Vector, n: number, context: RowContext): Sides {
  const { reconstruction, logarithmic, fluid } = options;
  const pairs =
    reconstruction === reconstructions.ppm && fluid !== undefined
      ? flattenedParabolas(options, fluid, w, n)
      : w(0).map((_, variable): Vector => {
          // AMRVAC takes logarithms only under the limiters of slopes.
          if (!logarithmic[variable] || !reconstruction.limiter)
            return reconstruction.faces((k) => w(k)[variable], context);
          return reconstruction.faces((k) => Math.log10(w(k)[variable]), context).map((value) => 10 ** value);
        });
  return [pairs.map(([lower]) => lower), pairs.map(([, upper]) => upper)];
}

/** Where a high-order reconstruction takes density or pressure below its floor, both sides return to `cells`. */
export function keptPositive({ reconstruction, fluid, floors }: StateOptions, sides: Sides, cells: Sides): Sides {
  if (reconstruction.retreat === undefined || fluid === undefined) return sides;
  const { rho, e } = fluid.variables;
  const fails = (variable: number | undefined, floor: number): boolean =>
    variable !== undefined && Math.min(sides[0][variable], sides[1][variable]) < floor;
  const [thin, cold] = [fails(rho, floors.density), fails(e, floors.pressure)];
  const retreats = (variable: number): boolean =>
    reconstruction.retreat === 'state' ? thin || cold : (variable === rho && thin) || (variable === e && cold);
  const [left, right] = sides.map((side, k) =>
    side.map((value, variable) => (retreats(variable) ? cells[k][variable] : value)),
  );
  return [left, right];
}
