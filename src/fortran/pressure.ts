'use kernel';

/** A gas without an energy equation whose pressure is that of `usr_set_pthermal`: p = adiabat · ρ^γ, with the hook's own adiabat in each cell. */

import type { FieldShape } from '../amr/layout.ts';
import type { PhysicsModule } from '../engine/module.ts';
import type { Vector } from '../maths/vector.ts';
import { type Background, noBackground } from '../physics/cell.ts';
import type { FluidExtension } from '../physics/fluid/equations.ts';
import type { Plasma } from '../physics/fluid/variables.ts';

const withLocalAdiabat: FluidExtension = (Base) =>
  class extends Base {
    override plasma(w: Vector, background?: Background): Plasma {
      const gas = super.plasma(w, background);
      // Whoever knows neither must not need the pressure.
      const adiabat = w[this.conservedNames.length] ?? background?.adiabat ?? NaN;
      return { ...gas, p: adiabat * gas.rho ** this.options.gamma };
    }
  };

/** `field` has the adiabat at the centres, and then on the lower faces across each axis. */
export const localAdiabat = (field: FieldShape): Pick<PhysicsModule, 'extendFluid' | 'provide'> => ({
  extendFluid: () => ({ extensions: [withLocalAdiabat] }),
  provide: () => ({
    background: {
      names: [],
      field,
      tabulations: [],
      isThermallyBalanced: false,
      magneticField: undefined,
      at: (cell, axis = -1) => ({ ...noBackground, adiabat: cell.auxiliary(field, axis + 1) }),
      current: () => [0, 0, 0],
    },
  }),
});
