/** What the code's numbers mean. Three units are given, and the others follow from the gas's composition. */

import type { ValuesOf } from '../../parameters/schema.ts';
import type { composition, unit_list } from './parameters.ts';

type Scales = ValuesOf<typeof unit_list>;

export interface Units extends Scales {
  /** R in p = RρT. */
  readonly gasConstant: number;
  /** In code units. */
  readonly lightSpeed: number;
  /** The number density of hydrogen for ρ = 1, in cm⁻³. */
  readonly hydrogenPerCc: number;
  /** The units of length and of pressure in cgs. */
  readonly centimetres: number;
  readonly ergPerCc: number;
}

/** Units of which only one may be given. */
export const rivalUnits = [
  ['unit_length', 'unit_time'],
  ['unit_numberdensity', 'unit_density'],
  ['unit_temperature', 'unit_velocity', 'unit_pressure', 'unit_magneticfield'],
] as const;

/** CODATA 2010, as in AMRVAC, so that a set-up means the same in both. */
const constants = {
  cgs: { proton: 1.672621777e-24, boltzmann: 1.3806488e-16, mu0: 4 * Math.PI, light: 2.99792458e10 },
  SI: { proton: 1.672621777e-27, boltzmann: 1.3806488e-23, mu0: 1.2566370614e-6, light: 2.99792458e8 },
};

/** A unit counts as given if it is not 1. */
export function unitsOf(given: Scales & ValuesOf<typeof composition>): Units {
  const { He_abundance: helium, H_ion_fr, He_ion_fr, He_ion_fr2, eq_state_units, SI_unit } = given;
  const { proton, boltzmann, mu0, light } = constants[SI_unit ? 'SI' : 'cgs'];
  // For each hydrogen nucleus.
  const [mass, particles] = [1 + 4 * helium, 1 + H_ion_fr + helium * (1 + He_ion_fr * (1 + He_ion_fr2))];
  const massPerNumber = (eq_state_units ? mass : 1) * proton;
  const density = given.unit_density === 1 ? massPerNumber * given.unit_numberdensity : given.unit_density;
  const pressurePerKelvin = ((eq_state_units ? particles : 1) * boltzmann * density) / massPerNumber;
  const candidates = [
    [given.unit_velocity, density * given.unit_velocity ** 2],
    [given.unit_pressure, given.unit_pressure],
    [given.unit_magneticfield, given.unit_magneticfield ** 2 / mu0],
  ];
  const pressure = candidates.find(([unit]) => unit !== 1)?.[1] ?? pressurePerKelvin * given.unit_temperature;
  const velocity = Math.sqrt(pressure / density);
  const length = given.unit_time === 1 ? given.unit_length : given.unit_time * velocity;
  return {
    unit_length: length,
    unit_time: length / velocity,
    unit_numberdensity: density / massPerNumber,
    unit_density: density,
    unit_temperature: pressure / pressurePerKelvin,
    unit_velocity: velocity,
    unit_pressure: pressure,
    unit_magneticfield: Math.sqrt(mu0 * pressure),
    gasConstant: eq_state_units ? 1 : particles / mass,
    lightSpeed: light / velocity,
    hydrogenPerCc: (density / (mass * proton)) * (SI_unit ? 1e-6 : 1),
    centimetres: length * (SI_unit ? 100 : 1),
    ergPerCc: pressure * (SI_unit ? 10 : 1),
  };
}
