import { range } from '../maths/vector.ts';
import type { Equilibrium, Profiles } from './equilibrium.ts';
import type { SpectrumCase } from './parameters.ts';

/** What a wave exp i(mθ + kz − ωt) meets at one radius. */
export interface Locality extends Profiles {
  readonly slopes: Profiles;
  /** r in a cylinder, and 1 in a slab. */
  readonly scale: number;
  /** 1/r, or 0. */
  readonly curvature: number;
  readonly kTheta: number;
  readonly k: number;
  readonly gammaP: number;
  /** k · B. */
  readonly F: number;
  readonly Omega: number;
  /** r Ω′. */
  readonly shear: number;
  /** k · v. */
  readonly doppler: number;
  /** vθ²/r − g. */
  readonly Vg: number;
  /** r (Bθ²/r²)′. */
  readonly twist: number;
}

export interface WaveMedium {
  readonly inner: number;
  readonly outer: number;
  at(r: number): Locality;
}

export function mediumOf(equilibrium: Equilibrium, { r_min, r_max, geometry, m, k, gamma }: SpectrumCase): WaveMedium {
  const at = (r: number): Locality => {
    const { values, slopes } = equilibrium(r);
    const { rho, p, vTheta, vz, bTheta, bz, g } = values;
    const [scale, curvature] = geometry === 'slab' ? [1, 0] : [r, 1 / r];
    const [kTheta, Omega] = [m / scale, curvature * vTheta];
    return {
      rho,
      p,
      vTheta,
      vz,
      bTheta,
      bz,
      g,
      slopes,
      scale,
      curvature,
      kTheta,
      k,
      Omega,
      gammaP: gamma * p,
      F: kTheta * bTheta + k * bz,
      shear: slopes.vTheta - Omega,
      doppler: kTheta * vTheta + k * vz,
      Vg: Omega * vTheta - g,
      twist: 2 * curvature * bTheta * (slopes.bTheta - curvature * bTheta),
    };
  };
  return { inner: r_min, outer: r_max, at };
}

/** Evenly spaced radii that stop just short of the walls, of which one may be the axis. */
export const radiiAcross = ({ inner, outer }: WaveMedium, count: number): number[] =>
  range(count).map((n) => inner + (outer - inner) * Math.min(1 - 1e-9, Math.max(1e-9, n / (count - 1))));

/** The local frequencies of the continuous spectra, in the laboratory frame. */
export function continuaAt({ rho, gammaP, bTheta, bz, F, doppler }: Locality): Record<string, number> {
  const alfven = Math.abs(F) / Math.sqrt(rho);
  const slow = alfven && alfven * Math.sqrt(gammaP / (gammaP + bTheta ** 2 + bz ** 2));
  return {
    alfvenBackward: doppler - alfven,
    slowBackward: doppler - slow,
    entropy: doppler,
    slowForward: doppler + slow,
    alfvenForward: doppler + alfven,
  };
}
