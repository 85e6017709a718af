/** What one particle radiates: E² dN/dE dt in erg/s at the photon energy E. All energies are in erg. */

import { cgs } from '../../maths/constants.ts';
import { range } from '../../maths/vector.ts';
import { electronRestEnergy, teraElectronVolt } from './estimates.ts';

export type Radiator = (particleEnergy: number, photonEnergy: number) => number;

/** In a tangled field (Aharonian, Kelner & Prosekin 2010, Eq. D7). */
export const synchrotron =
  (field: number): Radiator =>
  (energy, photon) => {
    const { charge, planck, electronMass, light } = cgs;
    const critical =
      (3 * charge * planck * field * (energy / electronRestEnergy) ** 2) / (4 * Math.PI * electronMass * light);
    const x = photon / critical;
    const y = x ** (2 / 3);
    const shape =
      ((1.808 * Math.sqrt(y / (1 + 3.4 * y)) * (1 + 2.21 * y + 0.347 * y * y)) / (1 + 1.353 * y + 0.217 * y * y)) *
      Math.exp(-x);
    return (Math.sqrt(3) * charge ** 3 * field * photon * shape) / (electronRestEnergy * planck);
  };

/** On diluted black-body light, with the Klein-Nishina cross-section (Blumenthal & Gould 1970, Eq. 2.48). */
export function inverseCompton(temperature: number, energyDensity: number): Radiator {
  const step = 0.2;
  const seeds = range(50).map((k) => {
    const x = 0.002 * Math.exp(step * k);
    const seed = x * cgs.boltzmann * temperature;
    return { seed, perVolume: ((15 / Math.PI ** 4) * energyDensity * x ** 4 * step) / Math.expm1(x) / seed };
  });
  return (energy, photon) => {
    const gamma = energy / electronRestEnergy;
    let rate = 0;
    for (const { seed, perVolume } of seeds) {
      const recoil = (4 * seed * gamma) / electronRestEnergy;
      const q = photon / (recoil * (energy - photon));
      if (!(q > 1 / (4 * gamma ** 2) && q <= 1)) continue;
      rate +=
        (perVolume / seed) *
        (2 * q * Math.log(q) + (1 + 2 * q) * (1 - q) + ((recoil * q) ** 2 * (1 - q)) / (2 + 2 * recoil * q));
    }
    return (0.75 * cgs.thomson * cgs.light * rate * photon ** 2) / gamma ** 2;
  };
}

/** Protons above 0.1 TeV in so many hydrogen nuclei per cm³ (Kelner, Aharonian & Bugayov 2006, Eqs. 58 to 61 and 73). */
export const pionDecay =
  (density: number): Radiator =>
  (energy, photon) => {
    const [x, L] = [photon / energy, Math.log(energy / teraElectronVolt)];
    if (x >= 1 || energy < 0.1 * teraElectronVolt) return 0;
    const crossSection = 1e-27 * (34.3 + 1.88 * L + 0.25 * L * L);
    const [B, beta, k] = [
      1.3 + 0.14 * L + 0.011 * L * L,
      1 / (1.79 + 0.11 * L + 0.008 * L * L),
      1 / (0.801 + 0.049 * L + 0.014 * L * L),
    ];
    const y = x ** beta;
    const bend = 1 + k * y * (1 - y);
    const perX =
      (B / x) *
      ((1 - y) / bend) ** 4 *
      (1 - Math.log(x) * ((4 * beta * y) / (1 - y) + (4 * k * beta * y * (1 - 2 * y)) / bend));
    return density * cgs.light * crossSection * perX * x * photon;
  };

/** νLν of particles that are given as energies and numbers. */
export const luminosityOf = (
  radiator: Radiator,
  particles: readonly (readonly [energy: number, count: number])[],
  photon: number,
): number => particles.reduce((total, [energy, count]) => total + count * radiator(energy, photon), 0);
