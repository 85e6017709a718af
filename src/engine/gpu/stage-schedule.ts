'use kernel';

/**
 * A GPU's loops for a stage. Each sweep becomes one launch for all blocks, with a work-item for each cell or face.
 * A face's item reconstructs both of its sides itself, so that only primitive variables and fluxes pass through memory.
 */

import { keepFaceFluxes } from '../../amr/correction-kernels.ts';
import { type Site, sweep } from '../../amr/sweeps.ts';
import type { Vector } from '../../maths/vector.ts';
import { blockScratch } from '../kernel-context.ts';
import type { StoredSides } from '../numerics/face-stencil.ts';
import type { StageSchedule } from '../numerics/stage.ts';

export const gpuSchedule: StageSchedule = (_, context, transport) => {
  const { layout, heap, variables } = context;
  const fluxes = layout.axes.map(() => blockScratch(heap, layout, variables));
  const fluxAt = (face: Site, axis: number): Vector => face.loadAll(fluxes[axis].address, variables);

  return ({ scheme, stencils }) =>
    (block) => {
      const { slot, input, solved } = block;
      context.copyPrimitives(slot, input);
      for (const axis of solved) {
        const stencil = stencils[axis];
        const sides: StoredSides = (below, above) => [stencil.reconstructed(below)[1], stencil.reconstructed(above)[0]];
        sweep(layout, stencil.faces, (face) =>
          face.storeAll(fluxes[axis].address, stencil.flux(context.copiedCell(slot, input, face), sides)),
        );
      }
      for (const axis of block.keepsFluxes ? solved : [])
        keepFaceFluxes(layout, layout.contents.state, slot, axis, (face) => fluxAt(face, axis));
      sweep(layout, layout.interior, (site) =>
        block.advanceCell(site, (axis) => [fluxAt(site, axis), fluxAt(site.shifted(axis, 1), axis)]),
      );
      transport?.findEmfs(scheme, slot, input);
    };
};
