/** Settings that cannot work together are refused; those that another setting leaves idle get a notice. */

import { cellsAcross, isUniform } from '../../amr/domain.ts';
import { productOf, range, sum } from '../../maths/vector.ts';
import { located, type Notify } from '../../parameters/errors.ts';
import { rivalUnits } from '../../physics/units/units.ts';
import type { FluxScheme } from '../../schemes/face-flux.ts';
import { fluxSchemes } from '../../schemes/face-flux.ts';
import { explicitCount } from '../../schemes/integrators.ts';
import type { Reconstruction } from '../../schemes/reconstructions.ts';
import { reconstructions } from '../../schemes/reconstructions.ts';
import { emissionlist } from '../parameters/files.ts';
import type { CoreValues } from '../parameters/schema.ts';
import type { Boundaries } from './boundaries.ts';
import type { Method } from './method.ts';
import type { Model } from './model.ts';
import type { Rule, Rules } from './rules.ts';
import type { Setup } from './setup.ts';

function refusals(
  { parameters: p, problem: { physics }, domain, geometry }: Setup,
  model: Model,
  method: Method,
): Rule[] {
  const { induction, solvers } = model.equations;
  const oneStep = method.schemes.find(({ isOneStep }) => isOneStep);
  const unblended = method.schemes.find(({ predictor }) => predictor === 'nul');
  const alfvenic = method.schemes.find(({ resolves }) => resolves === 'alfven');
  const variables = model.equations.conservedNames.length;
  const weights = sum(p.w_refine_weight.slice(0, variables + 1));
  const restarts = p.restart_from_file !== 'undefined';
  const converts = p.convert || p.autoconvert;
  const leastBlock = (domain.levels > 1 ? 2 : 1) * method.ghosts;
  const narrow = domain.axes.findIndex((axis) => axis.blockCells < leastBlock);
  const signed = model.equations.variables.find(({ vector, isSigned }, k) => p.loglimit[k] && (vector || isSigned));
  const badSlice = range(p.nslices).find((k) => p.slicedir[k] < 1 || p.slicedir[k] > geometry.dimensions);
  const outside = range(p.nslices).find((k) => {
    const axis = domain.axes[p.slicedir[k] - 1];
    return axis && (p.slicecoord[k] < axis.min || p.slicecoord[k] > axis.max);
  });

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
      alfvenic && !solvers.alfven,
      `flux_scheme = '${alfvenic?.name}' needs physics 'mhd', not '${physics}'. Use 'hllc'.`,
      'flux_scheme',
    ],
    [
      oneStep && explicitCount(method.stages) > 2,
      `flux_scheme = 'tvd' is second order by itself, and does not go with time_stepper = '${p.time_stepper}'. Use 'onestep'.`,
      'flux_scheme',
    ],
    [
      oneStep && domain.system === 'spherical' && geometry.dimensions > 1,
      "flux_scheme = 'tvd' needs dimsplit, which geometry 'spherical' does not allow.",
      'flux_scheme',
    ],
    [
      method.schemes.some(({ isOneStep, options }) => isOneStep && !options.reconstruction.limiter),
      "flux_scheme = 'tvd' needs a limiter of slopes, such as limiter = 'woodward'.",
      'limiter',
    ],
    [
      induction?.isStaggered && method.sweeps[0].length > 1,
      "typedivbfix = 'ct' needs the fluxes along all axes at once, and does not go with dimsplit or flux_scheme = 'tvd'.",
      'dimsplit',
      'typedivbfix',
    ],
    [
      induction?.isStaggered && method.schemes.some(({ flux }) => !flux),
      "typedivbfix = 'ct' needs fluxes, and does not go with flux_scheme = 'nul' or 'source'.",
      'flux_scheme',
    ],
    [
      p.mhd_4th_order && !isUniform(domain),
      'mhd_4th_order needs a Cartesian geometry without stretch_dim.',
      'mhd_4th_order',
    ],
    [
      p.mhd_divb_4thorder && !isUniform(domain),
      'mhd_divb_4thorder needs a Cartesian geometry without stretch_dim.',
      'mhd_divb_4thorder',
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
    [signed, `loglimit is set for ${signed?.primitive}, which need not be positive.`, 'loglimit'],
    [
      p.keep_positive && !model.equations.repaired,
      `keep_positive needs a gas or a plasma, not physics '${physics}'.`,
      'keep_positive',
    ],
    [
      p.keep_positive && unblended,
      `keep_positive needs fluxes in every stage, and does not go with '${unblended?.isOneStep || !unblended?.flux ? unblended?.name : 'nul'}' as flux_scheme or typepred1.`,
      'keep_positive',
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
  ];
}

/** For each key that only some of the `choices` of a parameter read: idle unless one of those is `used`. */
function unreadKeys(
  parameter: string,
  choices: Readonly<Record<string, FluxScheme | Reconstruction>>,
  used: readonly string[],
): Rule[] {
  const keys = new Set(Object.values(choices).flatMap(({ reads }) => reads ?? []));
  return [...keys].map((key) => {
    const readers = Object.keys(choices).filter((name) => choices[name].reads?.includes(key));
    const listed = readers.map((name) => `'${name}'`).join(' or ');
    return [!readers.some((name) => used.includes(name)), `${parameter} = ${listed}`, key];
  });
}

/** What each setting needs before it does anything. */
function idleSettings({ parameters: p, domain }: Setup, { equations }: Model, method: Method): Rule[] {
  const { induction, compressibility } = equations;
  const { schemes } = method;
  const unlimited = schemes.every(({ splitsFluxes, options }) => splitsFluxes || !options.reconstruction.limiter);
  const unreadByFluxes = unreadKeys(
    'flux_scheme',
    fluxSchemes,
    schemes.map(({ name }) => name),
  );
  return [
    // With a magnetic field, the HLL solvers diffuse its normal part.
    ...unreadByFluxes.filter(([, , key]) => key !== 'tvdlfeps' || !induction),
    ...unreadKeys('limiter', reconstructions, [...schemes.map(({ limiter }) => limiter), ...p.gradient_limiter]),
    [
      !(compressibility && schemes.some(({ options }) => options.reconstruction.isParabolic)),
      "limiter = 'ppm' on a fluid",
      'flatcd',
      'flatsh',
    ],
    [unlimited, 'a limiter of slopes and a finite-volume flux', 'loglimit'],
    [induction, "physics 'hd'", 'typeaverage'],
    [!/^(EI|ES|SI)/.test(p.convert_type), "a convert_type such as 'EIvtiCCmpi'", ...Object.keys(emissionlist)],
    [domain.system === 'spherical', 'other than spherical coordinates', 'dimsplit'],
    [p.typegrad === 'central' && p.typediv === 'central', "typegrad or typediv = 'limited'", 'gradient_limiter'],
    [!p.fix_small_values && p.small_values_method !== 'ignore', 'fix_small_values = T', 'small_values_method'],
    [
      p.keep_positive && p.small_values_method === 'redo',
      "keep_positive = F, which does more than 'redo'",
      'small_values_method',
    ],
    [p.small_values_method === 'error', "a small_values_method other than 'error'", 'fix_small_values'],
    [!induction?.isStaggered, "typedivbfix = 'ct'", 'type_ct'],
    [!method.stages[0].predictor, "time_stepper = 'twostep'", 'typepred1'],
    [!p.convert, 'convert = T', 'level_io', 'level_io_min', 'level_io_max'],
    [method.integrator !== 'RK2_alfa', "time_integrator = 'RK2_alfa'", 'rk2_alfa'],
    [method.integrator !== 'RK3_BT', "time_integrator = 'RK3_BT'", 'rk3_switch'],
    [method.integrator !== 'IMEX_222', "time_integrator = 'IMEX_222'", 'imex222_lambda'],
    [method.integrator !== 'IMEX_232', "time_integrator = 'IMEX_232'", 'imex_switch'],
    [
      domain.axes.every((axis) => axis.stretch === 'none'),
      'stretch_dim',
      'qstretch_baselevel',
      'nstretchedblocks_baselevel',
    ],
  ];
}

function checkHooks(
  rules: Rules,
  { parameters: p }: Setup,
  { equations }: Model,
  boundaries: Boundaries | undefined,
): void {
  const variables = equations.variables.length;
  rules.hook('internalBoundary', p.internalboundary, 'internalboundary = T');
  rules.hook('log', p.typefilelog === 'special', "typefilelog = 'special'");
  rules.hook('errorVariable', p.w_refine_weight[variables] > 0, `w_refine_weight(${variables + 1})`);
  rules.needsHook('initial', p.firstprocess && p.restart_from_file !== 'undefined', 'firstprocess = T');
  rules.needsHook(
    'convert',
    (p.convert || p.autoconvert) && p.convert_type.startsWith('user'),
    `convert_type = '${p.convert_type}'`,
  );
  rules.idleHook(
    boundaries?.physical.every(({ special }) => !special),
    "a 'special' boundary type",
    'boundary',
    'boundaryField',
  );
  rules.idleHook(!equations.induction?.isStaggered, "typedivbfix = 'ct'", 'electricField');
}

export function checkConflicts(
  rules: Rules,
  setup: Setup,
  model: Model,
  method: Method,
  boundaries: Boundaries | undefined,
  notify: Notify,
): void {
  const { settings, problem, parameters } = setup;
  const given = settings.values<CoreValues>();
  for (const keys of rivalUnits) rules.rivals(keys.filter((key) => (given[key] ?? 1) !== 1));
  for (const rule of refusals(setup, model, method)) rules.refuse(...rule);
  for (const rule of idleSettings(setup, model, method)) rules.idle(...rule);
  checkHooks(rules, setup, model, boundaries);
  const { floors } = model.equations;
  if (method.repair === 'replace' && floors.density === 0 && floors.pressure === 0) {
    const text =
      "small_values_method = 'replace' has no small_density or small_pressure: a negative pressure becomes zero, and a negative density ends the run.";
    notify(located(text, settings.originOf('small_values_method')));
  }
  if (parameters.convert_type === 'dat_generic_mpi') {
    const text =
      "convert_type = 'dat_generic_mpi' writes no further file: snapshots hold any background, and alfven export adds it.";
    notify(located(text, settings.originOf('convert_type')));
  }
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
    method.schemes.some(({ usesLargestSignal }) => usesLargestSignal)
  ) {
    const warning =
      "with tvdlf, 'cmaxleftright' damps too little where the flow runs against an axis, as in AMRVAC. Prefer 'cmaxmean'.";
    notify(located(warning, settings.originOf('typeboundspeed')));
  }
}
