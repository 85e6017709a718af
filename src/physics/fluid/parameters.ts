import { array, choice, inert, integer, logical, notBuilt, real } from '../../parameters/schema.ts';
import { composition } from '../units/parameters.ts';
import type { DivergenceControlName } from './divergence-controls.ts';
import { divergenceControls } from './divergence-controls.ts';

const off = (about: string) => notBuilt(logical(false, about));

export const hd_list = {
  hd_energy: logical(true, 'Evolve the energy. If F, p = hd_adiab ρ^γ.'),
  hd_gamma: real(5 / 3, 'The ratio of specific heats, γ.', { above: 0 }),
  hd_adiab: real(1, 'p/ρ^γ, where the energy is not evolved.', { min: 0 }),
  hd_n_tracer: integer(0, 'The number of tracers.', { min: 0, max: 100 }),
  hd_force_diagonal: logical(false, 'Fill ghost cells at edges and corners in every stage.'),
  ...composition,
};

/** Of every physics with a magnetic field. */
export const fieldKeys = {
  typedivbfix: choice(
    Object.keys(divergenceControls) as DivergenceControlName[],
    'How ∇·B is controlled. In 1D it needs no control.',
    { aliases: { powell: 'powel' } },
  ),
  type_ct: choice(['uct_contact', 'uct_hll', 'average'], 'The electric field on edges under constrained transport.'),
  divbwave: logical(true, "Give Roe's solver an eighth wave that carries ∇·B."),
  mhd_divb_4thorder: logical(false, 'Use a fourth-order ∇·B; uniform Cartesian cells only.'),
  boundary_divbfix: array(logical(true, 'On a `special` side, set the normal field so that ∇·B vanishes.'), 'sides'),
  boundary_divbfix_skip: array(
    integer(0, 'Inner ghost layers that `boundary_divbfix` leaves alone.', { min: 0 }),
    'sides',
  ),
  Busr: real(0, 'A field strength for the problem file to read.'),
  clean_initial_divb: off('Project ∇·B out of initial face fields.'),
  mhd_4th_order: logical(false, 'Find currents to fourth order; uniform Cartesian cells only.'),
};

export const dumpFullVars = inert(
  logical(false, 'Write the sum of background and perturbation.'),
  'snapshots hold the background, and plots and exports show the sum',
);

export const mhd_list = {
  mhd_energy: logical(true, 'Evolve the energy. If F, p = mhd_adiab ρ^γ.'),
  mhd_gamma: real(5 / 3, 'The ratio of specific heats, γ.', { above: 0 }),
  mhd_adiab: real(1, 'p/ρ^γ, where the energy is not evolved.', { min: 0 }),
  mhd_n_tracer: integer(0, 'The number of tracers.', { min: 0, max: 100 }),
  ...fieldKeys,
  ...composition,
  mhd_dump_full_vars: dumpFullVars,
};
