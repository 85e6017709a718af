'use kernel';

/** The CPU's loops for a stage: block by block, and within a block plane by plane, so that all scratch stays in the cache. */

import type { Register, Slot } from '../../amr/layout.ts';
import { sweepPlane } from '../../amr/sweeps.ts';
import { loop, when } from '../../kernel/language.ts';
import type { Kernel } from '../../kernel/library.ts';
import { range } from '../../maths/vector.ts';
import type { StageSchedule } from '../numerics/stage.ts';
import type { Scheme } from '../setup/method.ts';
import { AxisSweep, axisScratch } from './axis-sweep.ts';
import { fetchAhead, upcoming } from './prefetch.ts';

export const cpuSchedule: StageSchedule = (library, context, transport) => {
  const { layout } = context;
  const [planes, reach] = [layout.cells[2], layout.ghosts[2]];
  const copyPlane = library.kernel('primitives', (slot, register, k) => context.copyPrimitives(slot, register, k));
  const scratch = axisScratch(context);
  const emfKernels = new Map<Scheme, Kernel<[slot: Slot, input: Register]>>();

  return ({ scheme, stencils }) => {
    const sweeps = stencils.map((stencil) => new AxisSweep(library, context, stencil, scratch[stencil.axis]));
    if (transport && !emfKernels.has(scheme))
      emfKernels.set(
        scheme,
        library.kernel('EMFs', (slot, input) => transport.findEmfs(scheme, slot, input)),
      );
    // A plane is converted just before the reconstruction of the plane above the current one reads it.
    const lead = planes > 1 && scheme.options.reconstruction.isCentred ? reach + 1 : reach;

    return (block, next) => {
      const { slot, input, solved, keepsFluxes } = block;
      const ahead = upcoming(
        layout,
        [slot, next()],
        [input, block.number === 0 ? block.output : block.inputs[0]],
        lead,
      );
      const solve = (axis: number, k: number, keeps: boolean): void => {
        sweeps[axis].solve(slot, input, k, (axis === 1 ? ahead.input(k) : ahead.other(k)).start);
        if (keeps) sweeps[axis].keep?.(slot, k);
      };

      const needsCopy = !block.rests || transport !== undefined;
      if (needsCopy) loop(-reach, lead, 1, (k) => copyPlane(slot, input, k));
      if (solved.includes(2)) {
        sweeps[2].prime(slot, input, -1);
        solve(2, 0, keepsFluxes);
      }
      loop(0, planes, 1, (k) => {
        when(needsCopy && (lead === reach || k < planes - 1), () => copyPlane(slot, input, k + lead));
        for (const axis of solved) solve(axis, axis === 2 ? k + 1 : k, keepsFluxes);
        sweepPlane(layout, layout.interior, k, (site, progress) => {
          if (block.isShortcut && layout.axes.length > 1)
            for (const stretch of [ahead.input(k), ahead.other(k + 1)]) fetchAhead(context, stretch, site, progress);
          block.advanceCell(site, (axis) => sweeps[axis].around(site));
        });
      });
      for (const layer of transport && layout.axes.length === 3 ? range(transport.overhang) : []) {
        for (const k of [-1 - layer, planes + layer]) for (const axis of [0, 1]) solve(axis, k, false);
      }
      emfKernels.get(scheme)?.(slot, input);
    };
  };
};
