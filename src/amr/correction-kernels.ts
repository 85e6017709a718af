'use kernel';
import { load, loadInt, store, when } from '../kernel/language.ts';
import type { Address, Kernel, Library, Uniform } from '../kernel/library.ts';
/** Where levels meet, the coarse block takes over the fine blocks' fluxes and values on edges. */
import type { Side } from '../maths/metric.ts';
import { dot, plus, plusScaled, range, sum, type Vector } from '../maths/vector.ts';
import { rangeRow, routes } from './index-ranges.ts';
import type { BlockTable, FieldShape, Register, Slot } from './layout.ts';
import { faceBit, header, type Layout, sides, withRange } from './layout.ts';
import { CellMetric } from './metric.ts';
import { corners, countTo, eachBlock, hasBit, Site, sweep, sweepPlane } from './sweeps.ts';
import { childOf, rangeVector } from './transfer.ts';
import { eachLink } from './transfer-kernels.ts';

/** The address of a variable's flux through the block's face, at a cell beside that face. */
function fluxAddress(
  layout: Layout,
  field: FieldShape,
  slot: number,
  axis: number,
  side: Side,
  index: Vector,
  variable: number,
): number {
  const [first, second] = range(3).filter((other) => other !== axis);
  const within = index[first] + index[second] * layout.cells[first];
  return slot + layout.storageOf(field).faceFlux(axis, side) + variable * layout.faceCells(axis) + within;
}

/** Keeps the fluxes through the block's faces across `axis`, where another level lies beyond: all, or those of plane `k`. */
export function keepFaceFluxes(
  layout: Layout,
  field: FieldShape,
  slot: Slot,
  axis: number,
  fluxAt: (face: Site) => Vector,
  k?: number,
): void {
  const jumps = loadInt(slot, header.jumps);
  for (const side of sides) {
    const face = side * layout.cells[axis];
    const box = withRange(layout.interior, axis, face, face + 1);
    const keep = (site: Site): void => {
      const area = new CellMetric(slot, site).area(axis, 0);
      for (const [variable, flux] of fluxAt(site).entries()) {
        const address = fluxAddress(layout, field, slot, axis, side, site.index, variable);
        store(address, site.active ? area * flux : load(address, site.lanes), site.lanes);
      }
    };
    when(hasBit(jumps, faceBit(axis, side)) && (k === undefined || axis < 2 || k === face), () =>
      k === undefined ? sweep(layout, box, keep) : sweepPlane(layout, box, k, keep),
    );
  }
}

function eachFinerNeighbour(
  layout: Layout,
  table: number,
  endGroup: number,
  visit: (slot: number, source: number, indices: number) => void,
): void {
  eachBlock(table, (slot) =>
    eachLink(layout, slot, [0, endGroup], (source, _, indices) =>
      when(loadInt(indices, rangeRow.route) === routes.restrict, () => visit(slot, source, indices)),
    ),
  );
}

/** `axes` has a bit for each axis whose fluxes have acted, for the time `tau`. */
export type FluxCorrector = Kernel<[blocks: BlockTable, register: Register, axes: number]>;

export function fluxCorrector(library: Library, layout: Layout, field: FieldShape, tau: Uniform): FluxCorrector {
  const variables = field.conserved ?? 0;
  const correct = (axis: number, side: Side) =>
    library.kernel('correct a face', (slot: Slot, register: Register, source: Slot, indices: Address) => {
      const first = rangeVector(layout, indices, rangeRow.coarse).with(axis, side * (layout.cells[axis] - 1));
      const children = corners(layout.axes.filter((other) => other !== axis));
      const counts = layout.cells.map((count, other) => (other === axis ? 1 : count / 2));
      countTo(layout, counts, 1, (cell) => {
        const index = first.map((start, other) => start + cell[other]);
        const site = new Site(layout, index);
        const weight = ((1 - 2 * side) * tau.value) / new CellMetric(slot, site).volume;
        const corrected = site.loadAll(slot + register + layout.storageOf(field).array(0), variables).map((u, k) => {
          const fine = children.map((corner) =>
            load(fluxAddress(layout, field, source, axis, (1 - side) as Side, childOf(cell, corner), k)),
          );
          return u + weight * (sum(fine) - load(fluxAddress(layout, field, slot, axis, side, index, k)));
        });
        site.storeAll(slot + register + layout.storageOf(field).array(0), corrected);
      });
    });
  const faces = layout.axes.flatMap((axis) => sides.map((side) => ({ axis, side, kernel: correct(axis, side) })));
  return library.kernel('correct fluxes', (table, register, swept) =>
    eachFinerNeighbour(layout, table, 1, (slot, source, indices) => {
      for (const { axis, side, kernel } of faces) {
        const isThisFace = loadInt(indices, rangeRow.step + axis) === 2 * side - 1;
        when(isThisFace && hasBit(swept, 1 << axis), () => kernel(slot, register, source, indices));
      }
    }),
  );
}

/** The edges of a contact go `straight` to their place, or first `aside` into the ghost cells beyond it, and then `home`. */
type Way = 'straight' | 'aside' | 'home';

/** Sets a block's edges on its contact with a neighbour to the neighbour's, which is `ratio` times as fine. */
function takeEdges(layout: Layout, slot: number, source: number, indices: number, ratio: 1 | 2, way: Way): void {
  const step = rangeVector(layout, indices, rangeRow.step);
  const own = rangeVector(layout, indices, rangeRow.coarse).map((start, axis) => (step[axis] < 0 ? 0 : start));
  const other = step.map((move, axis) => (move < 0 ? layout.cells[axis] : 0));
  const at = (first: Vector, counted: Vector, factor: number): Site =>
    new Site(layout, plusScaled(first, factor, counted));
  for (const along of layout.edgeAxes) {
    const counts = step.map(
      (move, axis) => (move === 0 ? Math.floor(layout.cells[axis] / ratio) : 0) + Number(axis !== along),
    );
    const pieces = range(layout.axes.includes(along) ? ratio : 1);
    countTo(layout, counts, 1, (edge) => {
      const parts = pieces.map((piece) =>
        at(other, edge, ratio)
          .shifted(along, piece)
          .load(source + layout.edgeArray(along)),
      );
      const [array, home, aside] = [slot + layout.edgeArray(along), at(own, edge, 1), at(plus(own, step), edge, 1)];
      (way === 'aside' ? aside : home).store(array, way === 'home' ? aside.load(array) : sum(parts));
    });
  }
}

/** Replaces the line integral along each edge that a finer block touches with the sum of that block's. */
export function edgeCorrector(library: Library, layout: Layout): Kernel<[blocks: BlockTable]> {
  return library.kernel('correct edges', (table) =>
    eachFinerNeighbour(layout, table, 2, (slot, source, indices) =>
      takeEdges(layout, slot, source, indices, 2, 'straight'),
    ),
  );
}

/**
 * Gives blocks of one level the same field on the edges that they share: that of the block furthest along the last axis,
 * then the one before it. Otherwise a limiter could blow up round-off into two different fields on one face.
 */
export function edgeSharer(library: Library, layout: Layout): Kernel<[blocks: BlockTable]> {
  // A device takes all blocks at once, so that none may write an edge until all have read.
  const ways: Way[] = library.backend.heap.device ? ['aside', 'home'] : ['straight'];
  const takers = ways.map((way) =>
    library.kernel('take edges', (slot, source, indices) => takeEdges(layout, slot, source, indices, 1, way)),
  );
  // The last to write an edge must be its owner: so diagonals that also lead backwards, then faces, then the others.
  const passes = [
    { group: 1, backwards: true },
    { group: 0, backwards: false },
    { group: 1, backwards: false },
  ];
  return library.kernel('share edges', (table) => {
    for (const take of takers)
      eachBlock(table, (slot) => {
        for (const { group, backwards } of passes) {
          eachLink(layout, slot, [group, group + 1], (source, _, indices) => {
            const [route, step] = [loadInt(indices, rangeRow.route), rangeVector(layout, indices, rangeRow.step)];
            const isCopy = route === routes.single || route === routes.pair || route === routes.wide;
            const leadsBack = step[0] < 0 || step[1] < 0;
            when(isCopy && dot(step, [1, 3, 9]) > 0 && leadsBack === backwards, () => take(slot, source, indices));
          });
        }
      });
  });
}
