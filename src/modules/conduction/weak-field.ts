'use kernel';

/** Tells of cells in which the field is too weak to guide the heat. */

import { Integrals } from '../../amr/integrals.ts';
import type { CompiledOperator, Runtime } from '../../engine/stepping/operator.ts';
import type { Field } from '../../physics/cell.ts';
import type { Conductor } from './conduction.ts';

/** The super steps from one look at the mesh to the next. */
const interval = 32;

export function withWeakFieldNotice(
  { library, context, mesh, notify }: Runtime,
  medium: Field<Conductor>,
  superStep: CompiledOperator,
): CompiledOperator {
  const weakness = new Integrals(library, mesh, 0, 1, (slot, site, register) => {
    const { along, across } = medium(context.cell(slot, register, site));
    return [across >= along ? 1 : 0];
  });
  let [count, hasTold] = [0, false];
  return {
    apply(action) {
      if (!hasTold && count++ % interval === 0 && weakness.measure(action.input)[0] > 0) {
        hasTold = true;
        notify(
          `at t = ${action.time.toPrecision(3)}, the field in some cells is so weak that κ⊥ would exceed κ∥. They conduct alike in all directions. AMRVAC 3.0 conducts no heat there, so its results differ.`,
        );
      }
      superStep.apply(action);
    },
  };
}
