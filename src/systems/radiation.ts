'use kernel';

/** The physics `rhd`: a gas, and the radiation that it carries. A module lets the two interact. */

import { physics } from '../engine/module.ts';
import { withComponent } from '../maths/vector.ts';
import type { PointState } from '../physics/equation-system.ts';
import { fld_list, rhd_list } from '../physics/radiation/parameters.ts';
import { unit_list } from '../physics/units/parameters.ts';
import { hd } from './fluid.ts';

export const rhd = physics({
  namelists: { rhd_list, fld_list, unit_list },
  create(setup, modules, clock) {
    // E comes before any dust among the variables.
    const inOrder = modules.toSorted((a, b) => Number(b.name === 'radiation') - Number(a.name === 'radiation'));
    const { fluid, equations: gas } = hd.create(setup, inOrder, clock);
    const place = gas.conservedNames.indexOf('r_e');
    const least = gas.floors.pressure / Math.max(setup.parameters.rhd_gamma - 1, 1 / 3);
    // Beside a bright region a faint one may dip below zero, by an amount that the gas cannot feel.
    const shines = ({ w }: PointState): boolean => w[place] >= -1e-4 * (fluid?.plasma(w).p ?? 0);
    return {
      fluid,
      equations: {
        ...gas,
        isAdmissible: (state) => gas.isAdmissible(state) && shines(state),
        faultOf: (state) => gas.faultOf(state) ?? (shines(state) ? undefined : "The radiation's energy is negative"),
        repaired: (state) => withComponent(gas.repaired?.(state) ?? state.w, place, Math.max(state.w[place], least)),
      },
    };
  },
  snapshotParameters: ({ gamma }) => ({ gamma }),
});
