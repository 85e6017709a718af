'use kernel';

/** A fluid with a steady background split off. Any flux of the whole turns into that of the rest, so every Riemann solver serves. */

import type { Vector } from '../../maths/vector.ts';
import { dot, minus, plus } from '../../maths/vector.ts';
import type { Background } from '../cell.ts';
import type { Fluid } from './equations.ts';

/** The primitive variables of the whole, followed by any adiabat of the place. */
export function withBackground(fluid: Fluid, w: Vector, { rho, p, b, adiabat }: Background): Vector {
  const whole = plus(w, fluid.variables.pack({ rho, e: p, b }));
  return adiabat === undefined ? whole : [...whole, adiabat];
}

/** The flux along `n` of the rest, from that of the whole. */
export function withoutBackground(fluid: Fluid, flux: Vector, { p, b }: Background, n: number): Vector {
  const m = b.map((_, k) => (k === n ? p + 0.5 * dot(b, b) : 0) - b[k] * b[n]);
  const w = fluid.variables.pack({ rho: 1, b });
  const { psi } = fluid.variables.unpack(fluid.flux({ w, u: w }, n));
  return minus(flux, fluid.gain({ m, psi, magnetic: dot(b, fluid.variables.unpack(flux).b) }));
}
