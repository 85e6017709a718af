import { array, choice, inert, integer, logical, real, text } from '../../parameters/schema.ts';
import { composition } from '../units/parameters.ts';

const wholePressure = "the speed of sound always counts the radiation's whole pressure";

export const rhd_list = {
  rhd_energy: logical(true, "Evolve the gas's energy."),
  rhd_pressure: choice(
    ['Trad', 'adiabatic', 'Tcond'],
    "If it is not evolved: the gas has the radiation's temperature, or p = rhd_adiab ρ^γ, or p = (γ − 1)E.",
  ),
  rhd_gamma: real(5 / 3, 'The ratio of specific heats, γ.', { above: 0 }),
  rhd_adiab: real(1, 'p/ρ^γ under `adiabatic`.', { min: 0 }),
  rhd_n_tracer: integer(0, 'The number of tracers.', { min: 0, max: 100 }),
  rhd_radiation_formalism: choice(['fld', 'afld'], 'Flux-limited diffusion; `afld` has an opacity for each axis.'),
  rhd_radiation_force: logical(true, 'The radiation pushes the gas, and does work on it.'),
  rhd_energy_interact: logical(true, 'The gas absorbs and emits.'),
  rhd_radiation_diffusion: logical(true, 'The radiation diffuses.'),
  rhd_radiation_advection: logical(true, 'The radiation moves with the gas.'),
  rhd_force_diagonal: inert(
    logical(false, 'Fill ghost cells at corners.'),
    'they are filled whenever a hook reads them',
  ),
  ...composition,
  radio_acoustic_filter: inert(logical(false, "Lower the radiation's pressure in the speed of sound."), wholePressure),
  size_ra_filter: inert(integer(1, 'The width of that filter.'), wholePressure),
  dt_c: logical(false, 'Keep the step below the time in which light crosses a cell.'),
};

export const fld_list = {
  fld_opacity_law: array(
    choice(
      ['const', 'thomson', 'kramers', 'non_iso', 'bump', 'fastwind', 'opal', 'special'],
      "The opacity; see [radiation](modules/radiation.md). `special` takes the problem file's `opacity`. `fld` takes the first.",
    ),
    'dimensions',
  ),
  fld_kappa0: real(0.34, 'The opacity, or the factor of its law, in cm²/g.', { above: 0 }),
  fld_opal_table: text('Y09800', "The file of `opal`: a table in OPAL's layout."),
  fld_fluxlimiter: choice(
    ['Pomraning', 'Minerbo', 'Diffusion', 'FreeStream', 'special'],
    "The flux limiter λ(R). `special` takes the problem file's `fluxLimiter`.",
    {
      notBuilt: ['Pomraning2'],
    },
  ),
  fld_interaction_method: choice(
    ['Halley', 'Newton', 'Bisect', 'Instant'],
    '`Instant` gives gas and radiation one temperature. The others all give the same backward Euler step.',
  ),
  fld_Eint_split: logical(false, 'Add the exchange of energy as a split source.'),
  fld_Eint_implicit: logical(false, 'Solve the exchange and the diffusion together, as long steps in opaque gas need.'),
  fld_Radforce_split: logical(false, "Add the radiation's force as a split source."),
  fld_diff_scheme: choice(['mg'], 'The diffusion is solved by multigrid.'),
  afld_diff_scheme: choice(['mg'], 'The same under `afld`.'),
  fld_diff_testcase: logical(false, 'Set the diffusion coefficient to 1.'),
  fld_diff_tol: real(1e-4, 'The relative error that multigrid may leave, if that is below 10⁻⁸.', { above: 0 }),
  fld_bisect_tol: real(1e-4, "The relative error of the gas's heat under `fld_Eint_implicit`.", { min: 1e-12 }),
  diffcrash_resume: inert(logical(true, 'Go on if multigrid fails.'), 'a solve that fails always ends the run'),
  diff_coef_filter: logical(false, 'Smooth the diffusion coefficient, by its mean over a cross of cells.'),
  size_D_filter: integer(1, 'The cells in each arm of that cross.', { min: 1, max: 3 }),
  flux_lim_filter: logical(false, 'Smooth the flux limiter in the same way.'),
  size_L_filter: integer(1, 'The cells in each arm of that cross.', { min: 1, max: 3 }),
  lineforce_opacities: inert(
    logical(false, 'Make room for line opacities.'),
    'nothing would fill that room. Use storedVariables or var_set_extravar',
  ),
};
