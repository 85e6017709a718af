import { logical, real } from '../../parameters/schema.ts';

const unit = (what: string) => real(1, `The unit of ${what}.`, { above: 0 });

export const unit_list = {
  unit_length: unit('length. Give this or `unit_time`'),
  unit_time: unit('time'),
  unit_numberdensity: unit('the number density of hydrogen. Give this or `unit_density`'),
  unit_density: unit('mass density'),
  unit_temperature: unit('temperature. Give one of this and the next three'),
  unit_velocity: unit('speed'),
  unit_pressure: unit('pressure'),
  unit_magneticfield: unit('the magnetic field'),
};

export const composition = {
  He_abundance: real(0.1, 'Helium atoms per hydrogen atom.', { min: 0 }),
  SI_unit: logical(false, 'The units are in SI instead of cgs.'),
  H_ion_fr: real(1, 'The ionised fraction of hydrogen.', { min: 0, max: 1 }),
  He_ion_fr: real(1, 'The ionised fraction of helium.', { min: 0, max: 1 }),
  He_ion_fr2: real(1, 'The doubly ionised share of that fraction.', { min: 0, max: 1 }),
  eq_state_units: logical(true, 'Absorb the mean molecular weight into the units, so that p = ρT.'),
};
