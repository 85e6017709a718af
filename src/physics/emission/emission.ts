/** What optically thin gas emits, for each unit of n² in cm⁻⁶, at a temperature in K. */

import { cgs } from '../../maths/constants.ts';
import type { Channel } from './channels.ts';

/** In DN per second, pixel and cm of depth. It is zero beyond the table. */
export function channelResponse({ firstLogT, step, responses }: Channel, temperature: number): number {
  const place = (Math.log10(temperature) - firstLogT) / step;
  if (!(place >= 0 && place <= responses.length - 1)) return 0;
  const below = Math.min(Math.floor(place), responses.length - 2);
  return 10 ** (responses[below] + (place - below) * (responses[below + 1] - responses[below]));
}

const keVPerKelvin = 8.617333e-8;

/** Thermal bremsstrahlung between two energies in keV, in photons per cm³ and second (Pinto, Vilmer & Brun 2015). */
export function bremsstrahlung(lowest: number, highest: number, temperature: number): number {
  const [kT, bin] = [keVPerKelvin * temperature, 0.1];
  let photons = 0;
  // Each bin counts at its lower edge, as in AMRVAC.
  for (let k = 0; k < Math.round((highest - lowest) / bin); k++) {
    const energy = lowest + k * bin;
    if (kT > 0.01 * energy)
      photons += (Math.min(kT / energy, 1) ** 0.4 * Math.exp(-energy / kT)) / (energy * Math.sqrt(kT));
  }
  return 3.01e-15 * bin * photons;
}

/** The centre and the width σ of a line, in Å, from gas that recedes at `speed` cm/s. */
export function lineProfile({ centre, mass }: Channel, temperature: number, speed: number): [number, number] {
  const thermal = Math.sqrt((cgs.boltzmann * temperature) / (mass * cgs.protonMass));
  return [centre * (1 + speed / cgs.light), (centre * thermal) / cgs.light];
}
