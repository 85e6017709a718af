/** Settings that cannot work together are refused; those that another setting leaves idle get a notice. */

import { cellsAcross, isUniform } from '../../amr/domain.ts';
import { productOf, range, sum } from '../../maths/vector.ts';
import type { Faults } from '../../parameters/errors.ts';
import { located, type Notify } from '../../parameters/errors.ts';
import type { Boundaries } from './boundaries.ts';
import type { Method } from './method.ts';
import type { Model } from './model.ts';
import type { Rule } from './rules.ts';
import { enforce, hookRule } from './rules.ts';
import type { Setup } from './setup.ts';

function refusals({ parameters: p, problem, domain, geometry }: Setup, model: Model, method: Method): Rule[] {
  const uses = (flux: string): boolean => method.schemes.some(({ name }) => name === flux);
  const [control, physics] = [model.divergenceControl, problem.physics];
  const variables = model.equations.conservedNames.length;
  const weights = sum(p.w_refine_weight.slice(0, variables + 1));
  const restarts = p.restart_from_file !== 'undefined';
  const converts = p.convert || p.autoconvert;
  const leastBlock = (domain.levels > 1 ? 2 : 1) * method.ghosts;
  const narrow = domain.axes.findIndex((axis) => axis.blockCells < leastBlock);
  const signed = range(variables).find((k) => p.loglimit[k] && /^(v|b|psi)/.test(model.equations.primitiveNames[k]));
  const badSlice = range(p.nslices).find((k) => p.slicedir[k] < 1 || p.slicedir[k] > geometry.dimensions);
  const outside = range(p.nslices).find((k) => {
    const axis = domain.axes[p.slicedir[k] - 1];
    return axis && (p.slicecoord[k] < axis.min || p.slicecoord[k] > axis.max);
  });
  const needsHook = hookRule.bind(null, problem);
  return [
    [p.base_filename.trim() === '', 'base_filename is empty.', 'base_filename'],
    [
      !p.convert && p.it_max === Infinity && p.time_max === Infinity,
      'the run has no end: set time_max or it_max in &stoplist.',
    ],
    [p.convert && !restarts, 'convert needs a snapshot: name it with -if, or as restart_from_file.', 'convert'],
    [p.dtpar <= 0 && p.courantpar <= 0, 'one of courantpar and dtpar must be positive.', 'courantpar'],
    [
      model.fluid?.options.energy && p.gamma === 1,
      `${physics}_gamma = 1 needs ${physics}_energy = F: an isothermal gas has no energy equation.`,
      `${physics}_gamma`,
    ],
    [
      uses('hlld') && physics !== 'mhd',
      `flux_scheme = 'hlld' needs physics 'mhd', not '${physics}'. Use 'hllc'.`,
      'flux_scheme',
    ],
    [
      uses('tvd') && method.stages.length > 2,
      `flux_scheme = 'tvd' is second order by itself, and does not go with time_stepper = '${p.time_stepper}'. Use 'onestep'.`,
      'flux_scheme',
    ],
    [
      uses('tvd') && domain.system === 'spherical' && geometry.dimensions > 1,
      "flux_scheme = 'tvd' needs dimsplit, which geometry 'spherical' does not allow.",
      'flux_scheme',
    ],
    [
      method.schemes.some(({ name, options }) => name === 'tvd' && !options.reconstruction.limiter),
      "flux_scheme = 'tvd' needs a limiter of slopes, such as limiter = 'woodward'.",
      'limiter',
    ],
    [
      control === 'ct' && method.sweeps[0].length > 1,
      "typedivbfix = 'ct' needs the fluxes along all axes at once, and does not go with dimsplit or flux_scheme = 'tvd'.",
      'dimsplit',
      'typedivbfix',
    ],
    [
      control === 'ct' && (uses('nul') || uses('source')),
      "typedivbfix = 'ct' needs fluxes, and does not go with flux_scheme = 'nul' or 'source'.",
      'flux_scheme',
    ],
    [
      control === 'multigrid' && !isUniform(domain),
      "typedivbfix = 'multigrid' needs a Cartesian geometry without stretch_dim.",
      'typedivbfix',
    ],
    [
      p.mhd_divb_4thorder && !isUniform(domain),
      'mhd_divb_4thorder needs a Cartesian geometry without stretch_dim.',
      'mhd_divb_4thorder',
    ],
    [
      p.kdv_source_term && !isUniform(domain),
      'kdv_source_term needs a Cartesian geometry without stretch_dim.',
      'kdv_source_term',
    ],
    [
      p.B0field && (p.Bdip || p.Bquad || p.Boct) && !(domain.system === 'spherical' && geometry.dimensions > 1),
      "Bdip, Bquad and Boct need geometry 'spherical' in 2D or 3D.",
      'Bdip',
      'Bquad',
      'Boct',
    ],
    [
      p.B0field && !(p.Bdip || p.Bquad || p.Boct || problem.backgroundField),
      'B0field needs Bdip, Bquad, Boct, or a function named backgroundField in the problem file.',
      'B0field',
    ],
    [
      narrow >= 0,
      `block_nx${narrow + 1} must be at least ${leastBlock}, for the ${method.ghosts} ghost layers that limiter and nghostcells ask for.`,
      `block_nx${narrow + 1}`,
      'limiter',
    ],
    [
      weights > 0 && Math.abs(weights - 1) > 1e-6,
      `w_refine_weight must add up to 1 over the ${variables} variables and errorVariable, not ${weights}.`,
      'w_refine_weight',
    ],
    [
      p.w_refine_weight.slice(variables + 1).some((weight) => weight > 0),
      `w_refine_weight goes beyond the run's variables: ${model.equations.conservedNames.join(', ')}.`,
      'w_refine_weight',
    ],
    [
      signed !== undefined,
      `loglimit is set for ${model.equations.primitiveNames[signed ?? 0]}, which need not be positive.`,
      'loglimit',
    ],
    [
      method.repair === 'replace' && model.floors.density === 0 && model.floors.pressure === 0,
      "small_values_method = 'replace' needs a positive small_density or small_pressure.",
      'small_values_method',
    ],
    [
      p.ssprk_order === 4 && /^ssprk[34]/.test(method.integrator),
      `ssprk_order = 4 needs time_integrator = 'ssprk5', not '${method.integrator}'.`,
      'ssprk_order',
    ],
    [
      badSlice !== undefined,
      `slicedir(${(badSlice ?? 0) + 1}) must name an axis, from 1 to ${geometry.dimensions}.`,
      'slicedir',
      'nslices',
    ],
    [outside !== undefined, `slicecoord(${(outside ?? 0) + 1}) lies outside the domain.`, 'slicecoord', 'nslices'],
    [
      converts && p.convert_type.startsWith('tecline') && geometry.dimensions > 1,
      "convert_type = 'tecline' needs a 1D geometry.",
      'convert_type',
    ],
    [
      converts && /^(vti|oneblock)/.test(p.convert_type) && domain.levels > 1 && !(p.convert && p.level_io > 0),
      `convert_type = '${p.convert_type}' needs a mesh of one level: use -convert with level_io.`,
      'convert_type',
    ],
    [
      converts && p.convert_type.startsWith('vti') && !isUniform(domain),
      "convert_type = 'vti' needs a Cartesian geometry without stretch_dim.",
      'convert_type',
    ],
    [
      p.convert && Math.max(p.level_io, p.level_io_min) > domain.levels,
      `level_io and level_io_min cannot exceed refine_max_level = ${domain.levels}.`,
      'level_io',
      'level_io_min',
    ],
    [p.level_io_min > p.level_io_max, 'level_io_min is greater than level_io_max.', 'level_io_min'],
    [
      p.collapse.includes(true) &&
        p.collapse_type === 'vti' &&
        domain.axes.some(({ stretch }, a) => stretch !== 'none' && p.collapse.some((on, along) => on && along !== a)),
      "collapse_type = 'vti' has equal pixels, and does not go with stretch_dim. Use 'csv'.",
      'collapse_type',
      'collapse',
    ],
    [
      p.collapse.some(
        (on, along) =>
          on && productOf(domain.axes.toSpliced(along, 1).map((axis) => cellsAcross(axis, p.collapseLevel))) > 2 ** 26,
      ),
      'collapseLevel asks for a view of over 2²⁶ pixels.',
      'collapseLevel',
    ],
    needsHook(p.hd_gravity || p.mhd_gravity, `${physics}_gravity = T`, 'gravity'),
    needsHook(p.internalboundary, 'internalboundary = T', 'internalBoundary'),
    needsHook(p.typefilelog === 'special', "typefilelog = 'special'", 'log'),
    needsHook(
      p.w_refine_weight[variables] > 0,
      `w_refine_weight(${variables + 1})`,
      'errorVariable',
      'w_refine_weight',
    ),
    needsHook(p.firstprocess && restarts, 'firstprocess = T', 'initial'),
    needsHook(converts && p.convert_type.startsWith('user'), `convert_type = '${p.convert_type}'`, 'convert'),
  ];
}

/** What each setting needs before it does anything. */
function idleSettings({ parameters: p, domain }: Setup, model: Model, method: Method): Rule[] {
  const lacksFlux = (pattern: RegExp): boolean => !method.schemes.some(({ name }) => pattern.test(name));
  const lacksLimiter = (name: string): boolean => !method.schemes.some(({ limiter }) => limiter === name);
  const control = model.divergenceControl;
  const unlimited = method.schemes.every(({ name, options }) => name === 'fd' || !options.reconstruction.limiter);
  return [
    [lacksLimiter('ppm') || !model.fluid, "limiter = 'ppm' on a fluid", 'flatcd', 'flatsh'],
    [lacksLimiter('mcbeta') && !p.gradient_limiter.includes('mcbeta'), "limiter = 'mcbeta'", 'mcbeta'],
    [unlimited, 'a limiter of slopes and a finite-volume flux', 'loglimit'],
    [lacksFlux(/^hllc/), "flux_scheme = 'hllc'", 'flathllc'],
    [lacksFlux(/^hllcd/), "flux_scheme = 'hllcd'", 'nxdiffusehllc'],
    [lacksFlux(/^tvd$/), "flux_scheme = 'tvd'", 'typetvd'],
    [
      lacksFlux(/^tvd(mu)?$/),
      "flux_scheme = 'tvd' or 'tvdmu'",
      'typeentropy',
      'entropycoef',
      'typeaverage',
      'divbwave',
    ],
    [model.b.length > 0, "physics 'hd'", 'typeaverage'],
    [
      lacksFlux(/^(tvdlf|hllcd|fd|cd4)$/) && model.b.length === 0,
      "flux_scheme = 'tvdlf', 'hllcd', 'fd' or 'cd4'",
      'tvdlfeps',
    ],
    [domain.system === 'spherical', 'other than spherical coordinates', 'dimsplit'],
    [p.typegrad === 'central' && p.typediv === 'central', "typegrad or typediv = 'limited'", 'gradient_limiter'],
    [!p.fix_small_values && p.small_values_method !== 'ignore', 'fix_small_values = T', 'small_values_method'],
    [p.small_values_method === 'error', "a small_values_method other than 'error'", 'fix_small_values'],
    [control !== 'ct', "typedivbfix = 'ct'", 'type_ct'],
    [!control.includes('linde'), "typedivbfix = 'linde'", 'divbdiff', 'typedivbdiff'],
    [!control.includes('glm'), "typedivbfix = 'glm'", 'mhd_glm_alpha', 'mhd_glm_extended'],
    [!p.B0field, 'B0field = T', 'Bdip', 'Bquad', 'Boct'],
    [method.integrator !== 'Predictor_Corrector', "time_stepper = 'twostep'", 'typepred1'],
    [!p.convert, 'convert = T', 'level_io', 'level_io_min', 'level_io_max'],
    [method.integrator !== 'RK2_alfa', "time_integrator = 'RK2_alfa'", 'rk2_alfa'],
    [method.integrator !== 'RK3_BT', "time_integrator = 'RK3_BT'", 'rk3_switch'],
    [
      domain.axes.every((axis) => axis.stretch === 'none'),
      'stretch_dim',
      'qstretch_baselevel',
      'nstretchedblocks_baselevel',
    ],
  ];
}

function idleHooks({ parameters: p, problem }: Setup, model: Model, { walls }: Boundaries): Rule[] {
  const variables = model.equations.conservedNames.length;
  return [
    [!(p.hd_gravity || p.mhd_gravity), `${problem.physics}_gravity = T`, 'gravity'],
    [!walls.some((wall) => wall.special), "a 'special' boundary type", 'boundary', 'boundaryField'],
    [!p.internalboundary, 'internalboundary = T', 'internalBoundary'],
    [model.divergenceControl !== 'ct', "typedivbfix = 'ct'", 'electricField'],
    [!p.B0field, 'B0field = T', 'backgroundField', 'backgroundCurrent'],
    [p.typefilelog !== 'special', "typefilelog = 'special'", 'log'],
    [p.w_refine_weight[variables] === 0, `w_refine_weight(${variables + 1})`, 'errorVariable'],
  ];
}

export function checkConflicts(
  setup: Setup,
  model: Model,
  method: Method,
  boundaries: Boundaries | undefined,
  notify: Notify,
  faults: Faults,
): void {
  const { settings, problem, parameters } = setup;
  enforce(
    setup,
    {
      refusals: refusals(setup, model, method),
      idleSettings: idleSettings(setup, model, method),
      idleHooks: boundaries ? idleHooks(setup, model, boundaries) : [],
    },
    notify,
    faults,
  );
  const defined = Object.keys(problem.outputVariables ?? {}).length;
  if (parameters.nwauxio > defined) {
    const has = `the problem file has ${defined || 'no'} outputVariables`;
    notify(
      located(`nwauxio = ${parameters.nwauxio}, but ${has}; the rest are left out.`, settings.originOf('nwauxio')),
    );
  }
  if (
    model.fluid &&
    parameters.typeboundspeed === 'cmaxleftright' &&
    method.schemes.some(({ name }) => name === 'tvdlf')
  ) {
    const warning =
      "with tvdlf, 'cmaxleftright' damps too little where the flow runs against an axis, as in AMRVAC. Prefer 'cmaxmean'.";
    notify(located(warning, settings.originOf('typeboundspeed')));
  }
}
