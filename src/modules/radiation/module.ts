'use kernel';
import { isUniform } from '../../amr/domain.ts';
import { hook, physicsModule } from '../../engine/module.ts';
import type { GhostView } from '../../engine/problem.ts';
import type { Diffusion, SideCondition } from '../../engine/stepping/diffusion.ts';
import { sum, type Vector, withComponent } from '../../maths/vector.ts';
import { InputError } from '../../parameters/errors.ts';
import { finestInverseLength } from '../../physics/calculus.ts';
import type { Field, Source } from '../../physics/cell.ts';
import { fld_list, rhd_list } from '../../physics/radiation/parameters.ts';
import {
  coefficientNames,
  jointStiffness,
  radiationVariables,
  withRadiation,
} from '../../physics/radiation/radiating-gas.ts';
import { isImex } from '../../schemes/imex.ts';
import { FluxLimitedDiffusion, filterArms, type Medium } from './fld.ts';
import { coupledDiffusion, plainDiffusion } from './implicit.ts';
import { lawsOf, mediumHooks, mediumOf, opacityOf } from './medium.ts';

export const radiationModule = physicsModule({
  name: 'radiation',
  namelists: { rhd: { rhd_list, fld_list } },
  switches: ['rhd_radiation_formalism'],
  hooks: {
    ...mediumHooks,
    /** On a `special` side: the value of `r_e` there, or its gradient along the axis. With neither, the ghost cells are held. */
    radiationBoundary: hook<Pick<GhostView, 'side' | 't'>, SideCondition | undefined>(),
  },
  after: ['gravity'],
  conflicts: [['fld_Eint_implicit', 'fld_Eint_split']],
  variableKeys: ['rhd_radiation_formalism'],
  variableNames: /^r_e$/,

  check(rules, { parameters: p, domain, problem: { physics } }) {
    const isOn = physics === 'rhd';
    const laws = isOn ? lawsOf(p) : [];
    rules.hook('opacity', laws.includes('special'), "fld_opacity_law = 'special'");
    rules.idleHook(
      !p.rhd_radiation_diffusion,
      'rhd_radiation_diffusion = T',
      'radiationBoundary',
      'diffusionCoefficient',
    );
    rules.hook('fluxLimiter', p.fld_fluxlimiter === 'special', "fld_fluxlimiter = 'special'");
    rules.idleHook(!(p.rhd_energy && p.rhd_energy_interact), 'rhd_energy and rhd_energy_interact', 'absorptionOpacity');
    if (!isOn) return;
    rules.needsHook(
      'absorptionOpacity',
      p.rhd_radiation_formalism === 'afld' && p.rhd_energy && p.rhd_energy_interact,
      "rhd_radiation_formalism = 'afld' with rhd_energy_interact",
    );
    rules.refuse(
      p.fld_opacity_law.slice(laws.length, p.dimensions).some((law) => law !== 'const' && law !== laws[0]),
      "fld_opacity_law needs rhd_radiation_formalism = 'afld' to differ between the axes.",
      'fld_opacity_law',
    );
    rules.refuse(
      p.rhd_radiation_formalism === 'afld' && p.dimensions < 2,
      "rhd_radiation_formalism = 'afld' needs two or three dimensions.",
      'rhd_radiation_formalism',
    );
    rules.changesWaves('rhd_radiation_formalism');
    rules.refuse(!isUniform(domain), "physics 'rhd' needs a Cartesian geometry without stretch_dim.", 'stretch_dim');
    rules.refuse(
      p.rhd_radiation_diffusion && !isImex(p.time_integrator),
      "the diffusion of radiation needs an IMEX time_integrator, such as 'IMEX_Euler'.",
      'time_integrator',
    );
    rules.needs(
      rules.switched('fld_Eint_implicit'),
      p.rhd_energy && p.rhd_energy_interact && p.rhd_radiation_diffusion,
      'rhd_energy, rhd_energy_interact and rhd_radiation_diffusion',
    );
    rules.idle(
      !p.fld_Eint_implicit,
      'fld_Eint_implicit = T; by itself the exchange is solved to round-off',
      'fld_bisect_tol',
    );
    rules.idle(
      laws.every((law) => /thomson|fastwind|opal|special/.test(law)),
      'another fld_opacity_law',
      'fld_kappa0',
    );
    rules.idle(!laws.includes('opal'), "fld_opacity_law = 'opal'", 'fld_opal_table');
    rules.idle(p.rhd_energy, 'rhd_energy = F', 'rhd_pressure', 'rhd_adiab');
    rules.idle(!p.diff_coef_filter, 'diff_coef_filter = T', 'size_D_filter');
    rules.idle(!p.flux_lim_filter, 'flux_lim_filter = T', 'size_L_filter');
  },

  extendFluid: (values) => ({
    variables: radiationVariables(coefficientNames(values)),
    extensions: [withRadiation(values, values.typeboundspeed !== 'Einfeldt')],
  }),

  provide: (context) => ({ opacity: opacityOf(context) }),

  build(context) {
    const { fluid, parameters: p, domain, terms, hooks, own } = context;
    const medium = mediumOf(context, terms.opacity as Medium['opacity']);
    const fld = new FluxLimitedDiffusion(fluid, p, medium);
    const [arms, names] = [sum(filterArms(p)), coefficientNames(p)];
    const coefficients: Field<Vector> = (cell) => names.map((_, axis) => fld.coefficient(cell, axis));
    const sound: Source = {
      name: 'sound in gas and radiation',
      timing: 'stage',
      apply: (u, cell) =>
        coefficients(cell).reduce((v, D, k) => withComponent(v, fluid.conservedNames.indexOf(names[k]), D), u),
      reach: arms > 0 ? 1 + arms : undefined,
      followsCourant: true,
      rate(cell) {
        const [{ rho, v, p: pressure }, { metric }] = [fluid.in(cell), cell];
        const f = Math.max(...names.map((_, axis) => fld.light(cell, axis).f));
        const speed = Math.sqrt(jointStiffness(p.gamma, pressure, f * cell.w[fld.place]) / rho);
        const rates = metric.axes.map((axis) => (Math.abs(v[axis]) + speed) * metric.inverseLength(axis));
        return (p.typecourant === 'minimum' ? Math.max(...rates) : sum(rates)) / p.courantpar;
      },
    };
    const light: Source = {
      name: 'light',
      timing: 'stage',
      apply: (u) => u,
      rate: (cell) => p.lightSpeed * finestInverseLength(cell),
    };
    const force: Source = {
      name: "the radiation's force",
      timing: p.fld_Radforce_split ? 'split' : 'stage',
      apply: (u, cell, tau) => fld.afterForce(u, cell, tau),
      followsCourant: true,
      rate(cell) {
        const pushes = cell.metric.axes.map(
          (axis) => Math.abs(fld.force(cell)[axis]) * cell.metric.inverseLength(axis),
        );
        return Math.sqrt(Math.max(...pushes) / fluid.in(cell).rho) / p.courantpar;
      },
    };
    const exchange: Source = {
      name: 'absorption and emission',
      timing: p.fld_Eint_split ? 'split' : 'stage',
      apply: (u, cell, tau) => fld.afterExchange(u, cell, tau),
    };
    const diffusion: Diffusion = {
      name: 'the diffusion of radiation',
      variables: [{ place: fld.place, factor: 1 }],
      coefficient: coefficients,
      isAnisotropic: medium.isAnisotropic,
      tolerance: Math.min(p.fld_diff_tol, 1e-8),
      floor: 1e-4,
      special({ axis, side }, t) {
        if (!own.radiationBoundary) return {};
        const where = { side: `${side === 0 ? 'min' : 'max'}${axis + 1}`, t };
        const given = hooks.plainly(own.radiationBoundary, where, { names: ['value', 'gradient'] }, [NaN, NaN]);
        if (!given.some(Number.isNaN))
          throw new InputError(
            'radiationBoundary gives a value and a gradient. Choose one.',
            own.radiationBoundary.origin,
          );
        const [value, gradient] = given.map((number) => (Number.isNaN(number) ? undefined : number));
        return { value, gradient };
      },
    };
    const absorbs = p.rhd_energy && p.rhd_energy_interact;
    const stiffTerm = p.fld_Eint_implicit
      ? coupledDiffusion(domain, diffusion, fld, p.fld_bisect_tol)
      : plainDiffusion(domain, diffusion, absorbs ? fld : undefined);
    return {
      sources: [sound, p.dt_c && light, p.rhd_radiation_force && force, absorbs && !p.fld_Eint_implicit && exchange],
      stiffTerm: p.rhd_radiation_diffusion ? stiffTerm : undefined,
    };
  },
});
