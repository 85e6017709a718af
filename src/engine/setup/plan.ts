/** Everything that follows from a set-up before any memory is taken. */

import { blocksAcross } from '../../amr/domain.ts';
import type { Layout } from '../../amr/layout.ts';
import { productOf } from '../../maths/vector.ts';
import type { Boundaries } from './boundaries.ts';
import type { Method } from './method.ts';
import type { Model } from './model.ts';
import type { Setup } from './setup.ts';

export interface Plan extends Setup {
  readonly model: Model;
  readonly method: Method;
  readonly boundaries: Boundaries;
  readonly layout: Layout;
}

/** The maxima over a block: of the Courant rate, the fastest signal, three curvatures, and the rate of each step limit. */
export const reductions = { courant: 0, fastest: 1, curvature: 2, limits: 5 } as const;

/** Whether a stage may read the ghost cells at a block's edges and corners. */
export const needsCorners = ({ layout, model, parameters }: Plan): boolean =>
  layout.isStaggered ||
  model.hooks.views.usesNeighbours ||
  parameters.hd_force_diagonal ||
  model.readsCorners === 'in every stage';

export const rootBlocks = ({ domain }: Setup): number => productOf(domain.axes.map((axis) => blocksAcross(axis, 1)));

/** The bytes that a block takes, with its node in the tree. */
export const blockBytes = ({ layout }: Plan): number => 8 * layout.slotSize + 64 * 3 ** layout.axes.length;

/** The same on a device, whose buffers keep an eighth to spare. While they grow, the old blocks take the scratch's place. */
export const deviceBlockBytes = (plan: Plan, scratch: number): number =>
  1.125 * (blockBytes(plan) + Math.max(scratch, plan.layout.domain.levels > 1 ? blockBytes(plan) : 0));

/** The bytes of a rank's working arrays, which hold about four blocks' worth of one state. */
export const scratchBytes = ({ layout }: Plan): number => 32 * layout.registerSize;
