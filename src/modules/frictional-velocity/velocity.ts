'use kernel';

/** The velocity at which friction balances the Lorentz force: Yang, Sturrock & Antiochos (1986); Cheung & DeRosa (2012). */

import type { Domain } from '../../amr/domain.ts';
import { GhostExchange } from '../../amr/ghost-exchange.ts';
import { faceBit, header, withRange } from '../../amr/layout.ts';
import { eachBlock, hasBit, sweep } from '../../amr/sweeps.ts';
import { type BlockKernel, blockScratch } from '../../engine/kernel-context.ts';
import { scalarField } from '../../engine/state-field.ts';
import type { Operator } from '../../engine/stepping/operator.ts';
import { loadInt, when } from '../../kernel/language.ts';
import type { Metric } from '../../maths/metric.ts';
import { dot, norm, productOf, scaled, type Vector } from '../../maths/vector.ts';
import { crossIn } from '../../physics/calculus.ts';
import type { Currents } from '../../physics/fluid/derivatives.ts';
import type { Fluid } from '../../physics/fluid/equations.ts';

/** In code units. */
export interface Friction {
  readonly nu: number;
  readonly fastest: number;
  /** For each side of the domain. */
  readonly decayScales: Vector;
}

type Velocity = (metric: Metric, current: Vector, b: Vector) => Vector;

/** tanh(x)/x. */
function saturation(x: number): number {
  const fall = Math.exp(-2 * x);
  return x > 1e-3 ? (1 - fall) / (x * (1 + fall)) : 1 - (x * x) / 3;
}

export function frictionalVelocity({ nu, fastest, decayScales }: Friction, { axes }: Domain): Velocity {
  return (metric, current, b) => {
    const free = scaled(dot(b, b) > 0 ? 1 / (nu * dot(b, b)) : 0, crossIn(metric, current, b));
    const distances = axes.flatMap(({ min, max }, axis) => [metric.centre(axis) - min, max - metric.centre(axis)]);
    const decays = distances.map((distance, k) => (decayScales[k] > 0 ? 1 - Math.exp(-distance / decayScales[k]) : 1));
    return scaled(saturation(norm(free) / fastest) * productOf(decays), free);
  };
}

/** Sets the velocity, which is the first of the state's variables, in all cells but those beyond a `special` boundary. */
export const velocityUpdate = (fluid: Fluid, currents: Currents, velocity: Velocity): Operator => ({
  name: 'the frictional velocity',
  shares: { stages: 1 },
  access: 'updates',
  reach: currents.reach,
  fillsGhostCells: true,
  compile({ library, context, mesh, solution }) {
    const [{ layout, heap, plan }, { components }] = [context, fluid.options];
    const { name, registers, boundaries, poleSigns } = solution.field;
    const usual = boundaries
      .filter(({ special }) => !special)
      .map((side) => ({ ...side, types: side.types.slice(0, components) }));
    const field = scalarField({ name, registers, components }, usual, plan.parameters.ghost_copy);
    const ghostCells = new GhostExchange(library, mesh, [{ ...field, poleSigns }]);
    const scratch = blockScratch(heap, layout, 3);
    const update: BlockKernel = library.kernel('frictional velocity', (blocks, register) =>
      eachBlock(blocks, (slot) => {
        const current = scratch.address;
        sweep(layout, layout.interior, (site) =>
          site.storeAll(current, currents.whole(context.cell(slot, register, site))),
        );
        // Ghost cells beyond a boundary hold no true field, so the last layer takes the current of the one before.
        for (const { axis, side } of boundaries) {
          const layer = side * (layout.cells[axis] - 1);
          when(hasBit(loadInt(slot, header.boundaries), faceBit(axis, side)), () =>
            sweep(layout, withRange(layout.interior, axis, layer, layer + 1), (site) =>
              site.storeAll(current, site.shifted(axis, 1 - 2 * side).loadAll(current, 3)),
            ),
          );
        }
        sweep(layout, layout.interior, (site) => {
          const cell = context.cell(slot, register, site);
          context.write(
            slot,
            register,
            site,
            velocity(cell.metric, site.loadAll(current, 3), fluid.in(cell).b).slice(0, components),
          );
        });
      }),
    );
    return {
      apply({ input }) {
        update(mesh.own.table, input);
        ghostCells.fill(input, true);
      },
    };
  },
});
