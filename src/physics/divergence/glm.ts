'use kernel';
/** The hyperbolic part of the generalised Lagrange multiplier method (Dedner et al. 2002). */
import { plus, type Vector, withComponent } from '../../maths/vector.ts';
import type { Clock } from '../cell.ts';
import type { State } from '../equations.ts';
import { Fluid, type FluidOptions } from '../fluid/equations.ts';

/** MHD in which ψ carries ∇·B away at the run's fastest signal speed. */
export class GlmFluid extends Fluid {
  private readonly clock: Clock;

  constructor(options: Omit<FluidOptions, 'psi'>, clock: Clock) {
    super({ ...options, psi: true });
    this.clock = clock;
  }

  override flux(state: State, n: number): Vector {
    const { b, psi } = this.plasma(state.w);
    const cleaning = this.variables.pack({
      b: withComponent([0, 0, 0], n, psi),
      psi: this.clock.fastestSignal ** 2 * b[n],
    });
    return plus(super.flux(state, n), cleaning);
  }

  /** Gives both primitive states the exact solution of the linear problem in (Bₙ, ψ); their Eq. 42. */
  upwinded(left: Vector, right: Vector, n: number): [Vector, Vector] {
    const [l, r] = [this.plasma(left), this.plasma(right)];
    const speed = this.clock.fastestSignal;
    const bn = 0.5 * (l.b[n] + r.b[n]) - (0.5 / speed) * (r.psi - l.psi);
    const psi = 0.5 * (l.psi + r.psi) - 0.5 * speed * (r.b[n] - l.b[n]);
    const solved = (w: Vector): Vector =>
      w.map((value, k) => (k === this.variables.b[n] ? bn : k === this.variables.psi ? psi : value));
    return [solved(left), solved(right)];
  }
}
