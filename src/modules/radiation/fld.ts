'use kernel';

/** Flux-limited diffusion: the terms that couple gas and radiation (Moens et al. 2022). */

import { iterate } from '../../kernel/iterate.ts';
import { dot, norm, plus, plusScaled, range, scaled, sum, type Vector, withComponent } from '../../maths/vector.ts';
import type { ValuesOf } from '../../parameters/schema.ts';
import { type Cell, type Field, once } from '../../physics/cell.ts';
import type { Fluid } from '../../physics/fluid/equations.ts';
import type { fld_list } from '../../physics/radiation/parameters.ts';
import { radiationConstant } from '../../physics/radiation/radiating-gas.ts';
import type { Units } from '../../physics/units/units.ts';

/** λ(R), where R = |∇E|/(κρE). */
export const fluxLimiters = {
  // Levermore & Pomraning (1981).
  Pomraning: (R) => (2 + R) / (6 + R * (3 + R)),
  // Minerbo (1978).
  Minerbo: (R) => (R < 1.5 ? 2 / (3 + Math.sqrt(9 + 12 * R * R)) : 1 / (1 + R + Math.sqrt(1 + 2 * R))),
  Diffusion: () => 1 / 3,
  FreeStream: (R) => 1 / Math.max(R, 1e-10),
} satisfies Record<string, (R: number) => number>;

/** The x for which x + b x⁴ = total. Nothing radiates if the total is negative. */
function quarticRoot(total: number, b: number, guess: number): number {
  const most = Math.min(total, Math.sqrt(Math.sqrt(Math.abs(total) / b)));
  const [root] = iterate([Math.min(guess > 0 ? guess : most, most)], 50, ([x]) => {
    const next = Math.min((total + 3 * b * x ** 4) / (1 + 4 * b * x ** 3), most);
    return { values: [next], isConverged: !(total > 0 && Math.abs(next - x) > 1e-8 * next) };
  }).values;
  return total > 0 ? root : total;
}

type FldOptions = Units & ValuesOf<typeof fld_list>;

/** The opacities are in code units. */
export interface Medium {
  /** Without it, all that takes an axis is asked only for the first. */
  readonly isAnisotropic?: boolean;
  opacity(cell: Cell, axis: number): number;
  /** For absorption and emission, if that differs. */
  readonly absorptionOpacity?: Field;
  /** λ, and the R that goes with it, under `fld_fluxlimiter = 'special'`. */
  limiter?(cell: Cell, axis: number, R: number): Vector;
  /** What becomes of D. */
  coefficient?(cell: Cell, axis: number, D: number): number;
}

/** The cells in each arm of the crosses over which λ and D are smoothed. */
export const filterArms = (p: ValuesOf<typeof fld_list>): Vector => [
  p.flux_lim_filter ? p.size_L_filter : 0,
  p.diff_coef_filter ? p.size_D_filter : 0,
];

function meanOverCross(cell: Cell, arm: number, of: Field): number {
  const arms = cell.metric.axes.flatMap((axis) =>
    range(arm).flatMap((k) => [cell.next(axis, -k - 1), cell.next(axis, k + 1)]),
  );
  return sum([cell, ...arms].map(of)) * (1 / (1 + arms.length));
}

interface Light {
  readonly gradient: Vector;
  readonly R: number;
  readonly lambda: number;
  /** The Eddington factor: the pressure along the gradient, over E. */
  readonly f: number;
}

/** What radiation meets on its way along one axis. */
interface Passage {
  /** κρ. */
  readonly extinction: Field;
  readonly light: Field<Light>;
}

function passageAlong(axis: number, fluid: Fluid, place: number, options: FldOptions, medium: Medium): Passage {
  const limiter = options.fld_fluxlimiter;
  const extinction: Field = (cell) => medium.opacity(cell, axis) * fluid.in(cell).rho;
  const unfiltered = once((cell) => {
    const E = cell.w[place];
    const gradient = cell.metric.axes.map((along) => cell.calculus.gradient(cell, ({ w }) => w[place], along));
    // With the cell's own E, one just ahead of a front would have no D, and would hold the front back.
    const around = cell.metric.axes.map(
      (along) => cell.next(along, -1).w[place] + 2 * E + cell.next(along, 1).w[place],
    );
    const mean = Math.abs(sum(around)) * (0.25 / around.length);
    const ratio = limiter === 'Diffusion' ? 0 : norm(gradient) / (extinction(cell) * mean + 1e-100);
    const [lambda, R] =
      limiter === 'special' ? (medium.limiter?.(cell, axis, ratio) ?? []) : [fluxLimiters[limiter](ratio), ratio];
    return { gradient, R, lambda };
  });
  const light = once((cell) => {
    const { gradient, R } = unfiltered(cell);
    const lambda = meanOverCross(cell, filterArms(options)[0], (at) => unfiltered(at).lambda);
    return { gradient, R, lambda, f: Math.min(lambda + (lambda * R) ** 2, 1) };
  });
  return { extinction, light };
}

export class FluxLimitedDiffusion {
  /** The place of E among the variables. */
  readonly place: number;
  readonly fluid: Fluid;
  private readonly options: FldOptions;
  private readonly medium: Medium;
  /** For each axis. */
  private readonly passages: readonly Passage[];
  /** κρ for the exchange of energy. */
  private readonly absorption: Field;

  constructor(fluid: Fluid, options: FldOptions, medium: Medium) {
    const place = fluid.conservedNames.indexOf('r_e');
    [this.fluid, this.options, this.place, this.medium] = [fluid, options, place, medium];
    const along = (axis: number): Passage => passageAlong(axis, fluid, place, options, medium);
    this.passages = medium.isAnisotropic ? range(3).map(along) : Array(3).fill(along(0));
    this.absorption = (cell) => (medium.absorptionOpacity?.(cell) ?? medium.opacity(cell, 0)) * fluid.in(cell).rho;
  }

  light(cell: Cell, axis: number): Light {
    return this.passages[axis].light(cell);
  }

  /** D in the diffusion term ∇·(D∇E). */
  coefficient(cell: Cell, axis: number): number {
    const smooth = meanOverCross(cell, filterArms(this.options)[1], (at) => this.diffusivity(at, axis));
    return this.medium.coefficient?.(cell, axis, smooth) ?? smooth;
  }

  flux(cell: Cell): Vector {
    return this.light(cell, 0).gradient.map((slope, axis) => -this.diffusivity(cell, axis) * slope);
  }

  /** P/E, row after row. */
  eddingtonTensor(cell: Cell): Vector {
    const { gradient } = this.light(cell, 0);
    const squared = dot(gradient, gradient);
    const inverse = squared > 1e-300 ? 1 / squared : 0;
    return gradient.flatMap((own, i) => {
      const { f } = this.light(cell, i);
      return gradient.map((other, j) => 0.5 * ((i === j ? 1 - f : 0) + (3 * f - 1) * (own * other * inverse)));
    });
  }

  /** κρF/c. */
  force(cell: Cell): Vector {
    const { gradient } = this.light(cell, 0);
    return range(3).map((axis) => (axis < gradient.length ? -this.light(cell, axis).lambda * gradient[axis] : 0));
  }

  /** The force on the gas, its work, and the work ∇v : P that the radiation does. */
  afterForce(u: Vector, cell: Cell, tau: number): Vector {
    const { fluid, place } = this;
    const [{ axes }, m] = [cell.metric, this.force(cell)];
    const shear = axes.flatMap((i) => axes.map((j) => cell.calculus.gradient(cell, (at) => fluid.in(at).v[j], i)));
    const work = cell.w[place] * dot(shear, this.eddingtonTensor(cell));
    return plusScaled(u, tau, withComponent(fluid.gain({ m, kinetic: dot(m, fluid.in(cell).v) }), place, -work));
  }

  /** cκρτ: how often the radiation is absorbed in a time. */
  absorptions(cell: Cell, tau: number): number {
    const { lightSpeed, fld_interaction_method } = this.options;
    return fld_interaction_method === 'Instant' ? 1e15 : lightSpeed * this.absorption(cell) * tau;
  }

  /** The gas gains de/dt = cκρ(E − aT⁴). */
  heating(cell: Cell): number {
    const { heat, glow } = this.gasOf(cell.u, cell);
    return this.options.lightSpeed * this.absorption(cell) * (cell.u[this.place] - glow * heat ** 4);
  }

  /** A backward Euler step of that exchange alone, with the κρ of `cell` (Turner & Stone 2001). */
  afterExchange(u: Vector, cell: Cell, tau: number): Vector {
    const [{ heat, glow }, E, count] = [this.gasOf(u, cell), u[this.place], this.absorptions(cell, tau)];
    const [absorbed, kept] = scaled(1 / (1 + count), [count, 1]);
    const x = quarticRoot(heat + absorbed * E, absorbed * glow, heat);
    const radiated = absorbed * glow * Math.max(x, 0) ** 4;
    return withComponent(plus(u, this.fluid.gain({ heat: x - heat })), this.place, kept * E + radiated);
  }

  /** If such a step ends with the radiation at `E`: the gas's heat then, what it has gained, and the derivative of that by E. */
  response(cell: Cell, E: number, tau: number): { heat: number; gain: number; slope: number } {
    const [{ heat, glow }, count] = [this.gasOf(cell.u, cell), this.absorptions(cell, tau)];
    const x = quarticRoot(heat + count * E, count * glow, heat);
    return { heat: x, gain: x - heat, slope: count / (1 + 4 * count * glow * Math.max(x, 0) ** 3) };
  }

  /** cλ/κρ. */
  private diffusivity(cell: Cell, axis: number): number {
    return (this.options.lightSpeed * this.light(cell, axis).lambda) / this.passages[axis].extinction(cell);
  }

  /** The gas's heat per volume, and aT⁴ over the fourth power of that. */
  private gasOf(u: Vector, { background }: Cell): { heat: number; glow: number } {
    const { fluid, options } = this;
    const { gamma } = fluid.options;
    const glow = radiationConstant(options) * ((gamma - 1) / (options.gasConstant * u[0])) ** 4;
    return { heat: fluid.pressureOf(u, background) * (1 / (gamma - 1)), glow };
  }
}
