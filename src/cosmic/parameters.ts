import type { ValuesOf } from '../parameters/schema.ts';
import { choice, integer, logical, real, text } from '../parameters/schema.ts';
import type { Settings } from '../parameters/settings.ts';

/** Keys of `alfven accelerate` alone, whose units are those of its flow. */
export const prescribedKeys = {
  flow: choice(['tanh'], '`accelerate`: the profile of the shock, into which gas flows at speed 1.'),
  compression: real(4, '`accelerate`: the ratio of the speeds.', { above: 1 }),
  shock_width: real(0.0375, '`accelerate`: L in tanh(x/L).', { above: 0 }),
  kappa_drop: real(1, '`accelerate`: κ falls by this factor through the shock.', { above: 0 }),
  loss_rate: real(0, '`accelerate`: −d ln p/dt by radiation at the injection momentum. It grows as p.', { min: 0 }),
  steady: logical(
    true,
    '`accelerate`: follow all particles until they have left. Otherwise inject steadily for `duration`.',
  ),
  duration: real(100, 'With `steady = F`: the age of the shock.', { above: 0 }),
};

/** Keys of `alfven run` alone. */
export const simulatedKeys = {
  species: choice(['proton', 'electron'], 'Electrons lose energy by radiation.'),
  injection_energy: real(1, 'In TeV.', { min: 0.01 }),
  injection_start: real(0, 'The time from which particles are injected, at a steady rate until `time_max`.'),
  field: real(10, 'The magnetic field, in μG.', { above: 0 }),
  field_model: choice(
    ['uniform', 'mhd'],
    'With `mhd`, the local field of the run, but at least a hundredth of `field`.',
  ),
  contact: choice(
    ['reflect', 'absorb', 'open'],
    'What the weak field of the ejecta does to particles. With `open` the ejecta have the same field.',
  ),
  contact_radius: real(0, 'The edge of the ejecta in the initial state; 0 if there are none.', { min: 0 }),
  splitting: logical(true, 'Split a particle in two at each e-fold in energy.'),
  step_cells: real(1.8, 'Without `dt`: the finest cells that the shock crosses in a particle step.', { above: 0 }),
  inverse_compton: logical(false, 'Electrons also lose energy to the light below.'),
  photon_density: real(0.26, 'The energy density of the ambient light, in eV/cm³.', { min: 0 }),
  photon_temperature: real(2.725, 'Its temperature, in K.', { above: 0 }),
  cosmic_ray_energy: real(
    1e49,
    'The energy of all the particles that are followed, in erg. It scales their emission.',
    { above: 0 },
  ),
  target_density: real(1, 'Hydrogen nuclei per cm³ that protons collide with.', { min: 0 }),
  reference_slope: real(2.15, 'E_max is where dN/dp, times p to this power, has fallen by e.'),
};

export const cosmicSchema = {
  cosmic_ray_list: {
    particles: integer(100_000, 'The number that is injected.', { min: 16, max: 50_000_000 }),
    seed: integer(1, 'The same seed gives the same particles.'),
    scheme: choice(['euler', 'predictor_corrector'], 'Use the second wherever κ varies across the shock.'),
    diffusion: choice(
      ['auto', 'constant', 'bohm'],
      'With `bohm`, κ ∝ p. `auto` is that in a run without `kappa`, and otherwise `constant`.',
    ),
    kappa: real(
      Infinity,
      "κ at injection, in the flow's units; by default 0.28 in `accelerate`, and Bohm's in a run.",
      { above: 0 },
    ),
    dt: real(
      Infinity,
      'The particle step; by default 0.36 `shock_width` in `accelerate`, and set by `step_cells` in a run.',
      { above: 0 },
    ),
    shock_zone: real(
      Infinity,
      'What counts as at the shock: within 0.25 of it in `accelerate`, and in a run this share of its radius behind it, 0.01.',
      { above: 0 },
    ),
    ...prescribedKeys,
    ...simulatedKeys,
  },
};

export const accelerateSchema = {
  filelist: { base_filename: text('accelerate', 'The start of every output name.') },
  ...cosmicSchema,
};

export type CosmicValues = ValuesOf<typeof cosmicSchema.cosmic_ray_list>;

export function refuseKeys(settings: Settings, keys: object, command: string): void {
  const given = Object.keys(keys).find((key) => settings.originOf(key));
  if (given) throw settings.error(`${given} belongs to alfven ${command}.`, given);
}

/** Eq. 24: in one step the flow should move less than the shock is wide, and diffusion further. */
export function stepWarning(advection: number, diffusion: number): string | undefined {
  const [carried, spread] = [advection, diffusion].map((ratio) => Number(ratio.toPrecision(2)));
  if (advection > 1)
    return `In one particle step the flow moves ${carried} shock widths, so that particles miss the shock and the slope is wrong. Shorten the step.`;
  if (diffusion < 1)
    return `A diffusive step at the injection energy is only ${spread} shock widths, which steepens the spectrum. Use a thinner shock or a larger κ.`;
  return undefined;
}
