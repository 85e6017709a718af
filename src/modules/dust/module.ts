'use kernel';
import { components } from '../../engine/hooks/views.ts';
import { hook, physicsModule } from '../../engine/module.ts';
import type { CoreParameters } from '../../engine/parameters/schema.ts';
import type { CellView, Components } from '../../engine/problem.ts';
import { hookText, isSwitched } from '../../engine/setup/rules.ts';
import { localStiffTerm } from '../../engine/stepping/stiff-term.ts';
import type { Vector } from '../../maths/vector.ts';
import { logical } from '../../parameters/schema.ts';
import type { Cell } from '../../physics/cell.ts';
import { isImex } from '../../schemes/imex.ts';
import type { DragLaw } from './drag.ts';
import { drag, dragLaw } from './drag.ts';
import { Dust, dustForces, dustVariables, withDust, withoutTraces } from './dust.ts';
import { implicitDrag } from './implicit-drag.ts';
import { dust_list } from './parameters.ts';

const switches = ['hd_dust', 'rhd_dust'];
const on = logical(false, 'Dust fluids; see `&dust_list`.');

/** An IMEX method has one implicit term, and radiation takes it first. */
const hasImplicitDrag = (p: CoreParameters): boolean =>
  isImex(p.time_integrator) && !isSwitched(p, 'rhd_radiation_diffusion');

export const dustModule = physicsModule({
  name: 'dust',
  namelists: {
    hd: { hd_list: { hd_dust: on }, dust_list },
    rhd: { rhd_list: { rhd_dust: on }, dust_list },
  },
  switches,
  hooks: {
    /** The time in which the gas stops a grain of dust `species`, counted from 1. */
    stoppingTime: hook<CellView & { readonly species: number }, number>(),
    /** The force density on that dust, where it is not that of the stopping time. */
    dragForce: hook<CellView & { readonly species: number }, Partial<Components<'f'>>>(),
  },
  variableKeys: [...switches, 'dust_n_species'],
  variableNames: /^(rho|[vm][123])d\d+$/,

  check(rules, { parameters: p, domain, code }) {
    const dust = rules.switched(...switches);
    const method = dust.length > 0 ? p.dust_method : 'none';
    const ifMethod = (applies: boolean): string[] => (applies ? ['dust_method'] : []);
    const isSet = (values: readonly number[]): boolean => values.slice(0, p.dust_n_species).every((value) => value > 0);
    const [sticks, warmth] = [method === 'sticking', p.dust_temperature_type];
    const isImplicit = hasImplicitDrag(p);
    rules.changesWaves(...switches);
    rules.needs(dust, p.dust_n_species > 0, 'a positive dust_n_species in &dust_list');
    rules.needs(
      dust,
      p.dust_dtpar > 0 || isImplicit,
      p.rhd_dust ? 'a positive dust_dtpar' : 'a positive dust_dtpar, or an IMEX time_integrator',
    );
    rules.idle(
      !isImplicit || !p.dust_backreaction,
      'implicit drag, by an IMEX time_integrator, and dust_backreaction = T',
      'dust_backreaction_fh',
    );
    rules.idle(isImplicit, 'an explicit time_integrator', 'dust_source_split');
    rules.needs(
      ifMethod(method === 'Kwok' || sticks),
      dust.length > 0 && isSet(p.dust_size) && isSet(p.dust_density),
      'a positive dust_size and dust_density for each species',
    );
    rules.needs(ifMethod(method === 'linear'), p.dust_K_lineardrag >= 0, "dust_K_lineardrag if it is 'linear'");
    rules.needs(
      ifMethod(sticks && warmth === 'constant'),
      p.dust_temperature >= 0,
      "dust_temperature if it is 'sticking'",
    );
    rules.needs(
      sticks && warmth === 'stellar' ? ['dust_temperature_type'] : [],
      p.dust_stellar_luminosity >= 0 && domain.system === 'spherical',
      "dust_stellar_luminosity and spherical coordinates if it is 'stellar'",
    );
    rules.hook('stoppingTime', method === 'usr', "dust_method = 'usr'");
    rules.idleHook(method !== 'usr', "dust_method = 'usr'", 'dragForce');
    rules.needs(
      ifMethod(method === 'usr' && 'dragForce' in code.hooks),
      !isImplicit,
      `an explicit time_integrator for ${hookText({ code }, 'dragForce')}`,
    );
    rules.idle(!p.dust_small_to_zero, 'dust_small_to_zero = T', 'dust_min_rho');
  },

  extendFluid: ({ dust_n_species }, count) => ({
    variables: dustVariables(dust_n_species, count),
    extensions: [withDust(dust_n_species)],
  }),

  build({ fluid, terms, hooks, own: { stoppingTime, dragForce }, parameters: p }) {
    const dust = new Dust(fluid, p.dust_n_species);
    const law: DragLaw =
      stoppingTime && p.dust_method === 'usr'
        ? (cell, species) => 1 / hooks.number(stoppingTime, hooks.views.ofCell(cell, { species: species + 1 }))
        : dragLaw(fluid, p);
    const forceOn =
      dragForce && p.dust_method === 'usr'
        ? (cell: Cell, species: number) =>
            hooks.read(dragForce, hooks.views.ofCell(cell, { species: species + 1 }), components('f'))
        : undefined;
    const explicit = p.dust_method !== 'none' && drag(fluid, dust, law, p, forceOn);
    const isImplicit = explicit && hasImplicitDrag(p);
    const limit = isImplicit && p.dust_dtpar > 0 && { ...explicit, timing: 'stage' as const, apply: (u: Vector) => u };
    return {
      sources: [isImplicit ? limit : explicit, dustForces(dust, terms.acceleration)],
      stiffTerm: isImplicit
        ? localStiffTerm(implicitDrag(fluid, dust, law, p, /Euler|SP/.test(p.time_integrator)))
        : undefined,
      reconcile: p.dust_small_to_zero ? (cell) => withoutTraces(dust, cell.u, p.dust_min_rho) : undefined,
    };
  },
});
