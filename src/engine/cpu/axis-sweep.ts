'use kernel';

/** The fluxes through a block's faces, one plane at a time, so that they are still in the cache when they are used. */

import { keepFaceFluxes } from '../../amr/correction-kernels.ts';
import type { Register, Slot } from '../../amr/layout.ts';
import { type Box, withRange } from '../../amr/layout.ts';
import { type Site, sweepPlane } from '../../amr/sweeps.ts';
import type { Address, Kernel, Library } from '../../kernel/library.ts';
import type { Handover } from '../../kernel/phases.ts';
import type { Sides } from '../../schemes/face-states.ts';
import type { KernelContext } from '../kernel-context.ts';
import type { FaceStencil, StoredSides } from '../numerics/face-stencil.ts';
import { Planes } from './planes.ts';
import { fetchAhead, stretchLengths } from './prefetch.ts';
import { rowsPerStrip, Strips } from './strips.ts';

/** The scratch of one axis: each cell's states at its two faces, and the flux through its lower one. */
export interface AxisScratch {
  readonly states: readonly [Planes, Planes];
  readonly fluxes: Planes;
  readonly handover: Handover;
}

const mostHandedOver = 64;

/** The axes are solved one after the other, and share a strip's scratch. Only the third keeps states for the next plane. */
export function axisScratch({ heap, layout, variables }: KernelContext): AxisScratch[] {
  const planes = (alternates: boolean): Planes => new Planes(heap, layout, variables, { alternates });
  const strip = (count: number): Planes => new Planes(heap, layout, count, { rows: rowsPerStrip(layout) + 2 });
  const [lower, upper, { handover }] = [variables, variables, mostHandedOver].map(strip);
  return layout.axes.map((axis) => ({
    states: [lower, axis === 2 ? planes(true) : upper],
    fluxes: planes(axis === 2),
    handover,
  }));
}

/** A stencil, taken over the faces of a plane in strips. */
export class AxisSweep {
  /** Keeps a plane's fluxes through the block's own faces, for the flux correction. */
  readonly keep: Kernel<[slot: Slot, k: number]> | undefined;
  /** Both take some rows of plane `k`, of which row `top` comes first in the scratch. */
  private readonly reconstruct:
    | Kernel<[slot: Slot, register: Register, k: number, from: number, to: number, top: number]>
    | undefined;
  private readonly flux: Kernel<[slot: Slot, register: Register, k: number, top: number, to: number, wanted: Address]>;
  private readonly faces: Box;
  private readonly strips: Strips;
  private readonly context: KernelContext;
  private readonly axis: number;
  private readonly scratch: AxisScratch;

  constructor(library: Library, context: KernelContext, stencil: FaceStencil, scratch: AxisScratch) {
    const [{ layout }, { axis }] = [context, stencil];
    [this.context, this.axis, this.scratch] = [context, axis, scratch];
    this.faces = stencil.faces;
    const cells = withRange(this.faces, axis, -1, layout.cells[axis] + 1);
    this.strips = new Strips(layout, cells, stencil.needsPosition, scratch.handover);
    if (stencil.usesSides)
      this.reconstruct = library.kernel(`reconstruct ${axis + 1}`, (slot, register, k, from, to, top) => {
        if (axis === 1) this.carryRow(cells, k);
        this.strips.sweep(cells, { k, rows: [from, to], top }, (site) => {
          const states = stencil.reconstructed(context.copiedCell(slot, register, site));
          for (const [side, w] of states.entries()) scratch.states[side].store(this.placeOf(site, side, top), w);
        });
      });
    this.flux = library.kernel(`flux ${axis + 1}`, (slot, register, k, top, to, wanted) => {
      const stored: StoredSides = (below, above) => [
        scratch.states[1].load(this.placeOf(below.site, 1, top)),
        scratch.states[0].load(this.placeOf(above.site, 0, top)),
      ];
      this.strips.sweep(this.faces, { k, rows: [top, to], top }, (site, progress) => {
        scratch.fluxes.store(site, stencil.flux(context.copiedCell(slot, register, site), stored));
        if (axis < 2) fetchAhead(context, { start: wanted, length: stretchLengths(layout)[axis] }, site, progress);
      });
    });
    if (layout.domain.levels > 1)
      this.keep = library.kernel(`keep flux ${axis + 1}`, (slot, k) =>
        keepFaceFluxes(layout, layout.contents.state, slot, axis, (face) => scratch.fluxes.load(face), k),
      );
  }

  /** Makes the states of plane `k` alone, for the faces of the plane above. */
  prime(slot: Slot, register: Register, k: number): void {
    this.strips.each(this.faces, (from, to) => this.reconstruct?.(slot, register, k, from, to, from));
  }

  /** The lower faces of plane `k`. `wanted` is the address of some state that is fetched meanwhile. */
  solve(slot: Slot, register: Register, k: number, wanted: number): void {
    // The row below the block comes as the end of a strip before the first.
    if (this.axis === 1) this.reconstruct?.(slot, register, k, -1, 0, -this.strips.height);
    this.strips.each(this.faces, (from, to) => {
      this.reconstruct?.(slot, register, k, from, to, from);
      this.flux(slot, register, k, from, to, wanted);
    });
  }

  /** The solved fluxes through a cell's lower and upper face. */
  around(site: Site): Sides {
    return [this.scratch.fluxes.load(site), this.scratch.fluxes.load(site.shifted(this.axis, 1))];
  }

  private placeOf(site: Site, side: number, top: number): Site {
    return this.axis === 2 && side === 1 ? site : this.strips.placeOf(site, top);
  }

  /** The upper states of the last strip's last row go before the first row of the next. */
  private carryRow(cells: Box, k: number): void {
    const { strips } = this;
    const upper = this.scratch.states[1];
    sweepPlane(this.context.layout, withRange(cells, 1, -1, 0), k, (site) =>
      upper.store(strips.placeOf(site, 0), upper.load(strips.placeOf(site, -strips.height))),
    );
  }
}
