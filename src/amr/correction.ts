'use kernel';
/** Where levels meet, the coarse block takes over the fine blocks' fluxes and edge fields. */
import { load, loadInt, store, when } from '../kernel/language.ts';
import type { Kernel, Library, Setting } from '../kernel/library.ts';
import { range, sum, type Vector } from '../maths/vector.ts';
import type { Side } from '../physics/cell.ts';
import { faceBit, header, type Layout, sides, withRange } from './layout.ts';
import { CellMetric } from './metric.ts';
import { childOf, shapeVector } from './passage.ts';
import { routes, shapeRow } from './shapes.ts';
import { corners, countTo, eachBlock, hasBit, Site, sweepPlane } from './sweeps.ts';
import { eachLink } from './transfers.ts';

/** The address of a variable's flux through the block's face, at a cell beside that face. */
function fluxAddress(layout: Layout, slot: number, axis: number, side: Side, index: Vector, variable: number): number {
  const [first, second] = range(3).filter((other) => other !== axis);
  const within = index[first] + index[second] * layout.cells[first];
  return slot + layout.faceFlux(axis, side) + variable * layout.faceCells(axis) + within;
}

/** Keeps the fluxes of plane `k` through the block's faces across `axis`, where another level lies beyond. */
export function keepFaceFluxes(
  layout: Layout,
  slot: number,
  axis: number,
  k: number,
  fluxAt: (face: Site) => Vector,
): void {
  const jumps = loadInt(slot, header.jumps);
  for (const side of sides) {
    const face = side * layout.cells[axis];
    when(hasBit(jumps, faceBit(axis, side)) && (axis < 2 || k === face), () =>
      sweepPlane(layout, withRange(layout.interior, axis, face, face + 1), k, (site) => {
        const area = new CellMetric(slot, site).area(axis, 0);
        for (const [variable, flux] of fluxAt(site).entries()) {
          const address = fluxAddress(layout, slot, axis, side, site.index, variable);
          store(address, site.active ? area * flux : load(address, site.lanes), site.lanes);
        }
      }),
    );
  }
}

function eachFinerNeighbour(
  layout: Layout,
  table: number,
  endGroup: number,
  visit: (slot: number, source: number, shape: number) => void,
): void {
  eachBlock(table, (slot) =>
    eachLink(layout, slot, [0, endGroup], (source, _, shape) =>
      when(loadInt(shape, shapeRow.route) === routes.restrict, () => visit(slot, source, shape)),
    ),
  );
}

/** Its arguments are a table, a register, and a bit for each axis whose fluxes have acted for the time `tau`. */
export function fluxCorrector(library: Library, layout: Layout, variables: number, tau: Setting): Kernel {
  const correct = (axis: number, side: Side): Kernel =>
    library.kernel('correct a face', (slot, register, source, shape) => {
      const first = shapeVector(layout, shape, shapeRow.coarse).with(axis, side * (layout.cells[axis] - 1));
      const children = corners(layout.axes.filter((other) => other !== axis));
      const counts = layout.cells.map((count, other) => (other === axis ? 1 : count / 2));
      countTo(layout, counts, 1, (cell) => {
        const index = first.map((start, other) => start + cell[other]);
        const site = new Site(layout, index);
        const weight = ((1 - 2 * side) * tau.value) / new CellMetric(slot, site).volume;
        const corrected = site.loadAll(slot + register + layout.array(0), variables).map((u, k) => {
          const fine = children.map((corner) =>
            load(fluxAddress(layout, source, axis, (1 - side) as Side, childOf(cell, corner), k)),
          );
          return u + weight * (sum(fine) - load(fluxAddress(layout, slot, axis, side, index, k)));
        });
        site.storeAll(slot + register + layout.array(0), corrected);
      });
    });
  const faces = layout.axes.flatMap((axis) => sides.map((side) => ({ axis, side, kernel: correct(axis, side) })));
  return library.kernel('correct fluxes', (table, register, swept) =>
    eachFinerNeighbour(layout, table, 1, (slot, source, shape) => {
      for (const { axis, side, kernel } of faces) {
        const isThisFace = loadInt(shape, shapeRow.step + axis) === 2 * side - 1;
        when(isThisFace && hasBit(swept, 1 << axis), () => kernel(slot, register, source, shape));
      }
    }),
  );
}

/** Replaces the line integral along each edge that a finer block touches with the sum of that block's. */
export function edgeCorrector(library: Library, layout: Layout): Kernel {
  return library.kernel('correct edges', (table) =>
    eachFinerNeighbour(layout, table, 2, (slot, source, shape) => {
      const step = shapeVector(layout, shape, shapeRow.step);
      const coarse = shapeVector(layout, shape, shapeRow.coarse).map((start, axis) => (step[axis] < 0 ? 0 : start));
      const fine = step.map((move, axis) => (move < 0 ? layout.cells[axis] : 0));
      for (const along of layout.edgeAxes) {
        const counts = step.map((move, axis) => (move === 0 ? layout.cells[axis] >> 1 : 0) + Number(axis !== along));
        const halves = corners(layout.axes.filter((axis) => axis === along));
        const at = (first: Vector, counted: Vector): Site =>
          new Site(
            layout,
            first.map((start, axis) => start + counted[axis]),
          );
        countTo(layout, counts, 1, (edge) => {
          const parts = halves.map((half) => at(fine, childOf(edge, half)).load(source + layout.edgeArray(along)));
          at(coarse, edge).store(slot + layout.edgeArray(along), sum(parts));
        });
      }
    }),
  );
}
