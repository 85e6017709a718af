/** What the physics modules need of each other, of the mesh and of the problem file. */

import { isUniform } from '../../amr/domain.ts';
import type { Faults, Notify } from '../../parameters/errors.ts';
import { sts_list, tc_list } from '../../physics/conduction/parameters.ts';
import { rc_list } from '../../physics/cooling/parameters.ts';
import { dust_list } from '../../physics/dust/parameters.ts';
import { mf_list } from '../../physics/magnetofriction/parameters.ts';
import { particles_list } from '../../physics/particles/parameters.ts';
import { rivalUnits } from '../../physics/units/units.ts';
import { vc_list } from '../../physics/viscosity/parameters.ts';
import { observationRules } from '../observation/rules.ts';
import { emissionlist } from '../parameters/files.ts';
import type { Values } from '../parameters/schema.ts';
import { hasParticles, isOn } from './fluid.ts';
import type { Rule } from './rules.ts';
import { enforce, hookRule } from './rules.ts';
import type { Setup } from './setup.ts';

function refusals({ parameters: p, problem, settings, domain }: Setup): Rule[] {
  const { physics } = problem;
  const switched = (...keys: string[]): string[] => keys.filter((key) => p[key as keyof Values]);
  const rivals = (given: string[]): Rule => [
    given.length > 1,
    `${given.slice(0, 2).join(' and ')} do not go together. Choose one.`,
    ...given,
  ];
  const needs = (given: string[], holds: unknown, what: string): Rule => [
    given.length > 0 && !holds,
    `${given[0]} needs ${what}.`,
    ...given,
  ];
  const usesOnly = (pattern: RegExp): boolean =>
    p.flux_scheme.slice(0, domain.levels).every((name) => pattern.test(name));
  const forms = switched('mhd_internal_e', 'mhd_hydrodynamic_e', 'mhd_solve_eaux');
  const [slowLight, split] = [
    switched('mhd_semirelativistic', 'mhd_boris_simplification'),
    switched('has_equi_rho0', 'has_equi_pe0'),
  ];
  const thermal = switched(`${physics}_thermal_conduction`, `${physics}_radiative_cooling`);
  const [dust, drag] = [switched('hd_dust'), p.hd_dust ? p.dust_method : 'none'];
  const tracesLines = p.mhd_trac && p.mhd_trac_type > 2 && p.dimensions > 1;
  const isSet = (values: readonly number[]): boolean => values.slice(0, p.dust_n_species).every((value) => value > 0);
  const [sticks, warmth] = [drag === 'sticking', p.dust_temperature_type];
  const isCharged = hasParticles(p) && /Lorentz|gca/.test(p.physics_type_particles);
  const given = settings.values<Values>();
  return [
    ...rivalUnits.map((keys) => rivals(keys.filter((key) => (given[key] ?? 1) !== 1))),
    rivals(forms),
    rivals(slowLight),
    rivals(switched('mhd_semirelativistic', 'mhd_internal_e')),
    rivals(switched('mhd_solve_eaux', 'has_equi_pe0')),
    needs([...forms, ...thermal], p.hd_energy || p.mhd_energy, `${physics}_energy = T`),
    needs(switched(`${physics}_trac`), isOn(p, 'thermal_conduction'), `${physics}_thermal_conduction = T`),
    needs(
      slowLight,
      usesOnly(/^(tvdlf|hll|fd|cd4?|source|nul)$/),
      "a flux_scheme that knows only the fastest wave, such as 'hll' or 'tvdlf'",
    ),
    needs(
      [...forms, ...dust],
      usesOnly(/^(?!tvd(mu)?$)/),
      "a flux_scheme other than 'tvd' and 'tvdmu', whose waves are those of one ideal fluid",
    ),
    needs(
      split,
      !(p.flatcd || p.flatsh || p.loglimit.includes(true)),
      'flatcd, flatsh and loglimit to be F: they would see only the perturbation',
    ),
    needs(switched('mhd_equi_thermal'), split.length === 2, 'has_equi_rho0 and has_equi_pe0'),
    needs(switched('mhd_4th_order'), isUniform(domain), 'a Cartesian geometry without stretch_dim'),
    needs(switched('mhd_Hall'), p.mhd_etah > 0, 'a positive mhd_etah'),
    needs(switched('mhd_magnetofriction'), p.typedivbfix !== 'ct', "a typedivbfix other than 'ct'"),
    needs(
      tracesLines ? ['mhd_trac_type'] : [],
      isUniform(domain),
      'a Cartesian geometry without stretch_dim, if it is above 2',
    ),
    needs(
      tracesLines && p.mhd_trac_type > 4 ? ['mhd_trac_type'] : [],
      p.mhd_trac_mask > domain.axes[p.dimensions - 1].min,
      'mhd_trac_mask to be a height above the bottom of the domain',
    ),
    rivals(switched('vc_split', 'viscInDiv')),
    needs(
      isOn(p, 'radiative_cooling') && p.coolmethod === 'explicit2' ? ['coolmethod'] : [],
      p.cfrac >= 0.02,
      "cfrac of at least 0.02 if it is 'explicit2'",
    ),
    needs(dust, p.dust_n_species > 0, 'a positive dust_n_species in &dust_list'),
    needs(dust, p.dust_dtpar > 0, 'a positive dust_dtpar, since the drag is explicit'),
    needs(
      /Kwok|sticking/.test(drag) ? ['dust_method'] : [],
      p.hd_dust && isSet(p.dust_size) && isSet(p.dust_density),
      'a positive dust_size and dust_density for each species',
    ),
    needs(drag === 'linear' ? ['dust_method'] : [], p.dust_K_lineardrag >= 0, "dust_K_lineardrag if it is 'linear'"),
    needs(
      sticks && warmth === 'constant' ? ['dust_method'] : [],
      p.dust_temperature >= 0,
      "dust_temperature if it is 'sticking'",
    ),
    needs(
      sticks && warmth === 'stellar' ? ['dust_temperature_type'] : [],
      p.dust_stellar_luminosity >= 0 && domain.system === 'spherical',
      "dust_stellar_luminosity and spherical coordinates if it is 'stellar'",
    ),
    needs(isCharged ? ['physics_type_particles'] : [], physics === 'mhd', "physics 'mhd' for charged particles"),
    hookRule(problem, isCharged, `physics_type_particles = '${p.physics_type_particles}'`, 'particle'),
    hookRule(problem, drag === 'usr', "dust_method = 'usr'", 'stoppingTime'),
    hookRule(problem, p.mhd_eta < 0, 'mhd_eta < 0', 'resistivity'),
    hookRule(problem, split.length > 0, `${split[0]} = T`, 'equilibrium'),
  ];
}

function idleSettings({ parameters: p, problem: { physics } }: Setup): Rule[] {
  const group = (isUsed: unknown, name: string, ...lists: object[]): Rule => [
    !isUsed,
    `${physics}_${name} = T`,
    ...lists.flatMap(Object.keys),
  ];
  return [
    group(isOn(p, 'thermal_conduction'), 'thermal_conduction', tc_list, sts_list, { dtTCpar: 0 }),
    group(isOn(p, 'radiative_cooling'), 'radiative_cooling', rc_list),
    group(isOn(p, 'viscosity'), 'viscosity', vc_list),
    group(p.hd_dust, 'dust', dust_list),
    [!/^(EI|ES|SI)/.test(p.convert_type), "a convert_type such as 'EIvtiCCmpi'", ...Object.keys(emissionlist)],
    group(hasParticles(p), 'particles', particles_list),
    group(p.mhd_magnetofriction, 'magnetofriction', mf_list),
    [!isOn(p, 'trac'), `${physics}_trac = T`, `${physics}_trac_type`],
    [!(p.mhd_trac && p.mhd_trac_type > 2), 'mhd_trac_type above 2', 'mhd_trac_finegrid'],
    [!(p.mhd_trac && p.mhd_trac_type > 4), 'mhd_trac_type 5 or 6', 'mhd_trac_mask'],
    [physics === 'hd', "physics 'mhd'", 'tc_k_perp', 'tc_slope_limiter'],
    [!p.tc_perpendicular, 'tc_perpendicular = T', 'tc_k_perp'],
    [p.cooling_table, 'cooling_table to be empty', 'coolcurve'],
    [!p.mhd_Hall, 'mhd_Hall = T', 'mhd_etah'],
    [
      !(p.mhd_Hall || p.mhd_eta || p.mhd_eta_hyper || p.mhd_hydrodynamic_e),
      'resistivity or the Hall term',
      'mhd_4th_order',
    ],
    [
      !(p.mhd_semirelativistic || p.mhd_boris_simplification),
      'mhd_semirelativistic or mhd_boris_simplification',
      'mhd_reduced_c',
    ],
    [p.mhd_semirelativistic, 'mhd_semirelativistic = F', 'typeboundspeed'],
    [!p.dust_small_to_zero, 'dust_small_to_zero = T', 'dust_min_rho'],
  ];
}

export function checkModules(setup: Setup, notify: Notify, faults: Faults): void {
  const { parameters: p, problem } = setup;
  const idleHooks: Rule[] = [
    [!(p.mhd_eta < 0), 'a negative mhd_eta', 'resistivity'],
    [!(p.has_equi_rho0 || p.has_equi_pe0), 'has_equi_rho0 or has_equi_pe0', 'equilibrium'],
    [!(p.hd_dust && p.dust_method === 'usr'), "dust_method = 'usr'", 'stoppingTime'],
    [!hasParticles(p), `${problem.physics}_particles = T`, 'particle'],
  ];
  enforce(
    setup,
    { refusals: [...refusals(setup), ...observationRules(setup)], idleSettings: idleSettings(setup), idleHooks },
    notify,
    faults,
  );
}
