'use kernel';
import { isUniform } from '../../amr/domain.ts';
import { hook, physicsModule } from '../../engine/module.ts';
import type { CellView, GhostView } from '../../engine/problem.ts';
import type { Diffusion, SideCondition } from '../../engine/stepping/diffusion.ts';
import { sum, withComponent } from '../../maths/vector.ts';
import { InputError } from '../../parameters/errors.ts';
import { finestInverseLength } from '../../physics/calculus.ts';
import type { Field, Source } from '../../physics/cell.ts';
import { fld_list, rhd_list } from '../../physics/radiation/parameters.ts';
import {
  jointStiffness,
  opacityUnit,
  radiationVariables,
  withRadiation,
} from '../../physics/radiation/radiating-gas.ts';
import { isImex } from '../../schemes/imex.ts';
import { FluxLimitedDiffusion, filterArms } from './fld.ts';
import { coupledDiffusion, plainDiffusion } from './implicit.ts';
import { opacityLaws, tabulatedOpacity } from './opacities.ts';

export const radiationModule = physicsModule({
  name: 'radiation',
  namelists: { rhd: { rhd_list, fld_list } },
  switches: ['rhd_radiation_formalism'],
  hooks: {
    /** In cm²/g. */
    opacity: hook<CellView, number>(),
    /** The same for absorption and emission alone, such as a Planck mean. */
    absorptionOpacity: hook<CellView, number>(),
    /** λ. It may give another R too, for the Eddington factor λ + λ²R². */
    fluxLimiter: hook<CellView & { readonly R: number }, { readonly lambda: number; readonly R?: number }>(),
    /** What takes the place of the cell's `D`, in code units. */
    diffusionCoefficient: hook<CellView & { readonly D: number }, number>(),
    /** On a `special` side: the value of `r_e` there, or its gradient along the axis. With neither, the ghost cells are held. */
    radiationBoundary: hook<Pick<GhostView, 'side' | 't'>, SideCondition | undefined>(),
  },
  after: ['gravity'],
  conflicts: [['fld_Eint_implicit', 'fld_Eint_split']],
  variableNames: /^r_e$/,

  check(rules, { parameters: p, domain, problem: { physics } }) {
    const [isOn, law] = [physics === 'rhd', p.fld_opacity_law];
    rules.hook('opacity', law === 'special', "fld_opacity_law = 'special'");
    rules.idleHook(
      !p.rhd_radiation_diffusion,
      'rhd_radiation_diffusion = T',
      'radiationBoundary',
      'diffusionCoefficient',
    );
    rules.hook('fluxLimiter', p.fld_fluxlimiter === 'special', "fld_fluxlimiter = 'special'");
    rules.idleHook(!(p.rhd_energy && p.rhd_energy_interact), 'rhd_energy and rhd_energy_interact', 'absorptionOpacity');
    if (!isOn) return;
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
    rules.idle(/thomson|fastwind|opal|special/.test(law), 'another fld_opacity_law', 'fld_kappa0');
    rules.idle(law !== 'opal', "fld_opacity_law = 'opal'", 'fld_opal_table');
    rules.idle(p.rhd_energy, 'rhd_energy = F', 'rhd_pressure', 'rhd_adiab');
    rules.idle(!p.diff_coef_filter, 'diff_coef_filter = T', 'size_D_filter');
    rules.idle(!p.flux_lim_filter, 'flux_lim_filter = T', 'size_L_filter');
  },

  extendFluid: (values) => ({
    variables: radiationVariables,
    extensions: [withRadiation(values, values.typeboundspeed !== 'Einfeldt')],
  }),

  provide({ fluid, parameters: p, settings, readText, hooks, own }) {
    const table =
      p.fld_opacity_law === 'opal' &&
      readText(
        p.fld_opal_table,
        (settings.originOf('fld_opal_table') ?? settings.originOf('fld_opacity_law'))?.file ?? '',
      );
    const law = table
      ? tabulatedOpacity(table.text, table.file, p)
      : opacityLaws(p.fld_kappa0, p.He_abundance, p)[p.fld_opacity_law];
    const opacity: Field = (cell) => {
      const { rho, p: pressure } = fluid.in(cell);
      const given =
        !law && own.opacity ? hooks.number(own.opacity, hooks.views.ofCell(cell)) : law(rho, pressure / rho);
      return given * (1 / opacityUnit(p));
    };
    return { opacity };
  },

  build({ fluid, parameters: p, domain, terms, hooks, own }) {
    const { absorptionOpacity, fluxLimiter, diffusionCoefficient } = own;
    const { views } = hooks;
    const fld = new FluxLimitedDiffusion(fluid, p, {
      opacity: terms.opacity as Field,
      absorptionOpacity:
        absorptionOpacity && ((cell) => hooks.number(absorptionOpacity, views.ofCell(cell)) * (1 / opacityUnit(p))),
      limiter:
        fluxLimiter && ((cell, R) => hooks.read(fluxLimiter, views.ofCell(cell, { R }), ['lambda', 'R'], [NaN, R])),
      coefficient: diffusionCoefficient && ((cell, D) => hooks.number(diffusionCoefficient, views.ofCell(cell, { D }))),
    });
    const [arms, placeOfD] = [sum(filterArms(p)), fluid.conservedNames.indexOf('D')];
    const sound: Source = {
      name: 'sound in gas and radiation',
      timing: 'stage',
      apply: (u, cell) => withComponent(u, placeOfD, fld.coefficient(cell)),
      reach: arms > 0 ? 1 + arms : undefined,
      rate(cell) {
        const [{ rho, v, p: pressure }, { E, f }, { metric }] = [fluid.in(cell), fld.light(cell), cell];
        const speed = Math.sqrt(jointStiffness(p.gamma, pressure, f * E) / rho);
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
      coefficient: (cell) => fld.coefficient(cell),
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
