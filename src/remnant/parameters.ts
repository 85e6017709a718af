import { type AllValuesOf, choice, logical, real, text } from '../parameters/schema.ts';
import { asLists } from '../parameters/sweeps.ts';
import { curveNames } from '../physics/cooling/curves.ts';

/** What may be given as a list, to sweep over it. */
export const sweepable = {
  energy: real(1e51, 'The energy of the explosion, in erg.', { above: 0 }),
  ejecta_mass: real(3, 'The mass of the ejecta, in M☉.', { above: 0 }),
  ejecta_index: real(2, 'n in the density of the ejecta, ∝ v⁻ⁿ.', { below: 3 }),
  ambient_density: real(1, 'Particles per cm³ of the neutral, uniform medium.', { above: 0 }),
  wind_mass_loss: real(1e-5, "With `medium = 'wind'`: its mass-loss rate, in M☉/yr.", { above: 0 }),
  ejecta_metallicity: real(1, 'The metallicity of the ejecta, in solar units.', { min: 0 }),
  ambient_metallicity: real(1, 'That of the medium.', { min: 0 }),
  beta: real(0.05, 'The share of the energy that the shocked gas holds at the start.', { above: 0, below: 1 }),
};

export const fixed = {
  coolcurve: choice([...curveNames, 'none'], 'The cooling curve.'),
  time_max: real(Infinity, 'The end, in years; by default where the shock has slowed to `sound_speed`.', { above: 0 }),
  sound_speed: real(10, 'That of the medium, in km/s.', { above: 0 }),
  medium: choice(['uniform', 'wind'], 'A uniform medium, or a wind whose density falls as r⁻².'),
  wind_speed: real(10, "The wind's speed, in km/s.", { above: 0 }),
  ejecta_profile: choice(
    ['power_law', 'shell'],
    "Appendix A's ejecta, or Appendix C's, whose energy follows from the next three.",
  ),
  ejecta_speed: real(14000, 'With `shell`: the speed of the edge, in km/s.', { above: 0 }),
  ejecta_inner_radius: real(0.0011, 'With `shell`: where the ejecta begin, in pc.', { above: 0 }),
  ejecta_outer_radius: real(0.007, 'With `shell`: where they end at t = 0, in pc.', { above: 0 }),
};

export const remnantSchema = {
  filelist: { base_filename: text('remnant', 'The start of every output name.') },
  remnant_list: {
    ...asLists(sweepable),
    ...fixed,
    cooling_table: text('', 'A file of T and Λ to use instead of `coolcurve`, relative to the file that names it.'),
    critical_density: logical(false, 'Also find the lowest density at which the reverse shock turns outwards again.'),
    compare_with: text('', 'A log with columns `global_time` (yr) and `radius` (pc) to draw beside the leading shock.'),
  },
};

export type RemnantValues = AllValuesOf<typeof remnantSchema>;
export type ModelValues = AllValuesOf<{ sweepable: typeof sweepable; fixed: typeof fixed }>;
