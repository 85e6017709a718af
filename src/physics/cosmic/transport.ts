'use kernel';
/** Cosmic rays as a random walk: the stochastic equations of Schure et al. (2010), Eqs. 19 and 20. */

import { scrambled } from '../../kernel/primitives.ts';
import { sum } from '../../maths/vector.ts';

/** Number `counter` of a particle's own stream, from 1 up to 2. The offset puts the counter into the lowest bits. */
export const draw = (key: number, counter: number): number => scrambled(key, counter + 2 ** 52);

/**
 * A deviate with the first five moments of a normal one, which is all that a weak scheme of second order can tell:
 * four uniform numbers from one draw's digits, summed and stretched by a cubic.
 */
export function deviate(key: number, counter: number): number {
  const drawn = draw(key, counter);
  const x = sum([0, 13, 26, 39].map((shift) => drawn * 2 ** shift - Math.floor(drawn * 2 ** shift))) - 2;
  return x * (1.6437777416950445 + 0.09686410643829332 * x * x);
}

/** What the flow offers at one place. κ is counted in its reference value, at the particle's momentum. */
export interface Scattering {
  readonly speed: number;
  readonly divergence: number;
  readonly kappa: number;
  /** (1/R²) ∂(R²κ)/∂R on a sphere, and ∂κ/∂x in a slab. */
  readonly kappaDrift: number;
  /** λs B² p0/mc: the rate of synchrotron and inverse-Compton losses at the injection momentum. */
  readonly lossRate: number;
}

/** The flow at the start of a step, and at its end. */
export type Passage = readonly [before: (x: number) => Scattering, after: (x: number) => Scattering];

export interface Move {
  readonly x: number;
  /** The change of ln p by compression. */
  readonly gain: number;
  readonly lossRate: number;
}

/** `reach` is √(2κ dt) for the reference κ, and `xi` a normal deviate. */
export type Scheme = (flow: Passage, x: number, dt: number, reach: number, xi: number) => Move;

const advance = ({ speed, kappaDrift }: Scattering, dt: number, reach: number): number =>
  speed * dt + 0.5 * reach * reach * kappaDrift;

const euler: Scheme = ([at], x, dt, reach, xi) => {
  const here = at(x);
  return {
    x: x + advance(here, dt, reach) + reach * Math.sqrt(here.kappa) * xi,
    gain: (-1 / 3) * dt * here.divergence,
    lossRate: here.lossRate,
  };
};

/** The weak second-order scheme of Kloeden & Platen, as Achterberg & Schure (2011) use it where κ varies. */
const predictorCorrector: Scheme = ([before, after], x, dt, reach, xi) => {
  const here = before(x);
  const [drift, spread] = [advance(here, dt, reach), reach * Math.sqrt(here.kappa)];
  const [ahead, behind] = [1, -1].map((side) => reach * Math.sqrt(after(x + drift + side * spread).kappa));
  const scatter = 0.25 * (ahead + behind + 2 * spread) * xi + 0.25 * (ahead - behind) * (xi * xi - 1);
  const corrected = (guess: number): number => x + 0.5 * (drift + advance(after(guess), dt, reach)) + scatter;
  const end = corrected(corrected(x + drift + spread * xi));
  const there = after(end);
  return {
    x: end,
    gain: (-1 / 6) * dt * (here.divergence + there.divergence),
    lossRate: 0.5 * (here.lossRate + there.lossRate),
  };
};

export const walkSchemes = { euler, predictor_corrector: predictorCorrector };

/**
 * ln(1 + gain), by its Padé form: Euler's step in p instead of ln p. A simulated shock is so thin that one step inside it
 * gains a fifth. The mean of p is then still right, where a step in ln p would flatten the spectrum.
 */
export const steppedInMomentum = (gain: number): number => gain / (1 + 0.5 * gain);

const halfExponential = [1, 1 / 2, 1 / 8, 1 / 48, 1 / 384, 1 / 3840, 1 / 46080];

/** Particles carry √(p/p0), to which a Bohm step is proportional. Losses are integrated exactly. */
export function rootMomentumAfter(root: number, { gain, lossRate }: Move, dt: number): number {
  const gained = root * halfExponential.reduceRight((series, coefficient) => series * gain + coefficient);
  return gained / Math.sqrt(1 + lossRate * dt * gained * gained);
}

/**
 * The colatitude after a displacement along the meridian and across it, both in radians.
 * Stepping in the tangent plane yields the drift κ/(R tan θ) without its singularity on the axis.
 */
export const turnedColatitude = (theta: number, along: number, across: number): number =>
  Math.acos(Math.max(-1, Math.min(1, (Math.cos(theta) - along * Math.sin(theta)) / Math.hypot(1, along, across))));

export interface TanhShock {
  readonly compression: number;
  readonly shock_width: number;
  readonly kappa_drop: number;
  readonly loss_rate: number;
}

/** Eq. 30: gas comes from the left at speed 1. κ falls along the same profile. */
export function tanhShock({ compression, shock_width, kappa_drop, loss_rate }: TanhShock, x: number): Scattering {
  const passed = 1 / (1 + Math.exp((-2 / shock_width) * x));
  const steepness = (2 / shock_width) * passed * (1 - passed);
  const [slowing, drop] = [1 / compression - 1, 1 / kappa_drop - 1];
  return {
    speed: 1 + slowing * passed,
    divergence: slowing * steepness,
    kappa: 1 + drop * passed,
    kappaDrift: drop * steepness,
    lossRate: loss_rate,
  };
}
