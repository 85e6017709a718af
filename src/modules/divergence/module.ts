import { keysFor, physicsModule } from '../../engine/module.ts';
import { isSwitched } from '../../engine/setup/rules.ts';
import { located } from '../../parameters/errors.ts';
import { choice, logical, real } from '../../parameters/schema.ts';
import { divergenceControlOf } from '../../physics/fluid/divergence-controls.ts';
import { glmSources, janhunen, linde, powell } from './sources.ts';

const keys = {
  source_split_divb: logical(false, 'Add the ∇·B terms as a split source.'),
  divb_each_stage: logical(false, 'Add the ∇·B terms in every stage, as MPI-AMRVAC 3.2 does, and not once a step.'),
  divbdiff: real(0.8, 'The strength of the diffusion of ∇·B; stable below 2.', { min: 0 }),
  typedivbdiff: choice(['all', 'ind'], 'Whether that diffusion enters the energy too, or only the induction equation.'),
  mhd_glm_alpha: real(0.5, 'The damping of ψ. If negative, its modulus is the factor on ψ per step.'),
  mhd_glm_extended: logical(true, 'Add the extended GLM sources to momentum and energy.'),
};

/** Keys that show a file to be written for a later version than 3.0. */
const laterKeys = [
  'mhd_rotating_frame',
  'mhd_hyperbolic_thermal_conduction',
  'mhd_partial_ionization',
  'boundary_data_primitive',
];

export const divergenceModule = physicsModule({
  name: 'divergence',
  namelists: {
    mhd: { mhd_list: keys },
    twofl: { twofl_list: keysFor('twofl', keys) },
    mf: { mf_list: keysFor('mf', keys) },
  },
  switches: ['typedivbfix'],
  // Powell's and Dedner's terms read the field as the other sources have left it.
  after: ['energy forms', 'auxiliary energy', 'background', 'resistivity', 'hall', 'ambipolar', 'semirelativistic'],

  check(rules, { parameters }) {
    const { terms = [] } = divergenceControlOf(parameters);
    rules.rivals(rules.switched('divb_each_stage', 'source_split_divb'));
    rules.idle(terms.length === 0, "a typedivbfix with source terms, such as 'linde'", 'divb_each_stage');
    rules.idle(!terms.includes('linde'), "typedivbfix = 'linde'", 'divbdiff', 'typedivbdiff');
    rules.idle(!terms.includes('glm'), "typedivbfix = 'glm'", 'mhd_glm_alpha', 'mhd_glm_extended');
  },

  build({ fluid, clock, calculus, parameters: p, settings, notify }) {
    const { gradient, divergence } = calculus.reach;
    const sources = {
      linde: { apply: linde(fluid, p.divbdiff, p.typedivbdiff === 'all'), reach: gradient + divergence },
      powell: { apply: powell(fluid) },
      janhunen: { apply: janhunen(fluid) },
      glm: { apply: glmSources(fluid, clock, p.mhd_glm_alpha, p.mhd_glm_extended) },
    };
    const { terms = [] } = divergenceControlOf(p);
    const timing = p.source_split_divb ? 'split' : p.divb_each_stage ? 'stage' : 'step';
    const laterKey = laterKeys.find((key) => isSwitched(p, key));
    if (laterKey && terms.length > 0 && timing === 'step' && !settings.originOf('divb_each_stage'))
      notify(
        located(
          `${laterKey} is newer than MPI-AMRVAC 3.0, but the ∇·B terms act once a step, as they do there. To add them in every stage, as 3.2 does, set divb_each_stage = T beside typedivbfix; F ends this notice.`,
          settings.originOf(laterKey),
        ),
      );
    return { sources: terms.map((name) => ({ name, timing, isAdiabatic: true, ...sources[name] })) };
  },
});
