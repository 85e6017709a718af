'use kernel';
import { physicsModule } from '../../engine/module.ts';
import { isSwitched } from '../../engine/setup/rules.ts';
import type { Operator } from '../../engine/stepping/operator.ts';
import { sts_list, superStepping } from '../../engine/stepping/super-stepping.ts';
import { logical, real } from '../../parameters/schema.ts';
import type { Field } from '../../physics/cell.ts';
import { limiterCentral, limiterKoren, limiterSuperbee, minmod } from '../../schemes/limiters.ts';
import { type Conductor, gasConduction, plasmaConduction } from './conduction.ts';
import { tc_list } from './parameters.ts';
import { ConductionSuperStep, conductionFields } from './super-step.ts';
import { withWeakFieldNotice } from './weak-field.ts';

const switches = ['hd_thermal_conduction', 'mhd_thermal_conduction', 'rhd_thermal_conduction'];
const on = logical(false, 'Thermal conduction; see `&tc_list`.');
const paramlist = {
  dtTCpar: real(1, "A further factor on conduction's explicit time step.", { above: 0 }),
};
const lists = { tc_list, sts_list, paramlist };
const limiters = { MC: limiterCentral(2), minmod, superbee: limiterSuperbee, koren: limiterKoren, no: undefined };

export const conductionModule = physicsModule({
  name: 'conduction',
  namelists: {
    hd: { hd_list: { hd_thermal_conduction: on }, ...lists },
    mhd: { mhd_list: { mhd_thermal_conduction: on }, ...lists },
    rhd: { rhd_list: { rhd_thermal_conduction: on }, ...lists },
    rho: { paramlist },
    nonlinear: { paramlist },
  },
  switches,

  check(rules, { parameters: p, problem: { physics } }) {
    rules.needs(rules.switched(...switches), isSwitched(p, `${physics}_energy`), `${physics}_energy = T`);
    rules.idle(physics !== 'mhd', "physics 'mhd'", 'tc_k_perp', 'tc_slope_limiter');
    rules.idle(!p.tc_perpendicular, 'tc_perpendicular = T', 'tc_k_perp');
  },

  build({ fluid, parameters: p }) {
    if (!fluid) return {};
    const conduction = fluid.options.magnetic
      ? plasmaConduction(p.gamma, p, limiters[p.tc_slope_limiter])
      : gasConduction(p.gamma, p);
    const medium: Field<Conductor> = (cell) => conduction.conductorOf(fluid.in(cell), 0);
    const rate: Field = (cell) => conduction.rate(cell, medium(cell));
    const isBraginskii = fluid.options.magnetic && p.tc_perpendicular && !(p.tc_k_para > 0 || p.tc_k_perp > 0);
    const stepping = superStepping('conduction', p, rate, p.dtTCpar, p.dimensions ** 2);
    const operator: Operator = {
      ...stepping,
      fields: conductionFields,
      reach: conduction.reach,
      fillsGhostCells: true,
      compile(runtime) {
        const superStep = new ConductionSuperStep(runtime, fluid, conduction, stepping.cyclesOf);
        return isBraginskii ? withWeakFieldNotice(runtime, medium, superStep) : superStep;
      },
    };
    return { operators: [operator], hasDeviceForm: true };
  },
});
