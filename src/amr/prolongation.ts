'use kernel';
import { when } from '../kernel/language.ts';
/** From a coarse cell to its children, keeping its contents and, under constrained transport, its ∇·B. */
import type { Side } from '../maths/metric.ts';
import { sum, type Vector } from '../maths/vector.ts';
import { centredField, perArea, withVector } from './field.ts';
import { sides } from './layout.ts';
import { corners, countTo, type Site } from './sweeps.ts';
import { childOf, type Transfer } from './transfer.ts';

/** A fine face within a coarse cell: 0, 1 or 2 along its own axis, and 0 or 1 along the others. */
type FaceFlux = (axis: number, place: Vector) => number;

function fineArea(transfer: Transfer, cell: Vector, axis: number, place: Vector): number {
  return Math.abs(transfer.target.metric(transfer.fineFace(childOf(cell, place), axis)).area(axis, 0));
}

/** On a face that the target keeps. For any other it reads a face within the cell, which no other cell writes. */
function storedField(transfer: Transfer, cell: Vector, axis: number, place: Vector): number {
  const read = place.with(axis, transfer.keepsAt(cell, axis, (place[axis] / 2) as Side) ? place[axis] : 1);
  return transfer.faceSign(axis) * transfer.fineFace(childOf(cell, read), axis).load(transfer.target.faces(axis));
}

/** Magnetic flux through the fine faces on the surface of a coarse cell, from central slopes along that surface. */
function outerFluxes(transfer: Transfer, cell: Vector): FaceFlux {
  const { layout, source } = transfer;
  return (axis, place) => {
    const side = (place[axis] / 2) as Side;
    const face = transfer.coarseSite(cell).shifted(axis, side);
    const flux = (at: Site): number => at.load(source.faces(axis)) * source.metric(at).area(axis, 0);
    const across = layout.axes.filter((other) => other !== axis);
    const slopes = across.map(
      (other) => (place[other] - 0.5) * 0.25 * (flux(face.shifted(other, 1)) - flux(face.shifted(other, -1))),
    );
    const known = storedField(transfer, cell, axis, place) * fineArea(transfer, cell, axis, place);
    return transfer.keepsAt(cell, axis, side) ? known : (flux(face) + sum(slopes)) / 2 ** across.length;
  };
}

/** Tóth & Roe (2002): the inner faces that leave all children with the same divergence, and keep the curl. */
function innerFlux(transfer: Transfer, cell: Vector, outer: FaceFlux, axis: number, place: Vector): number {
  const { layout } = transfer;
  const metric = transfer.source.metric(transfer.coarseSite(cell));
  const imbalance = (across: number, at: Vector): number => {
    const outflow = (half: number): number =>
      outer(across, at.with(axis, half).with(across, 2)) - outer(across, at.with(axis, half).with(across, 0));
    return outflow(1) - outflow(0);
  };
  const corrections = layout.axes
    .filter((across) => across !== axis)
    .map((across) => {
      if (layout.axes.length === 2) return 0.25 * imbalance(across, place);
      const third = 3 - axis - across;
      const aspect = (metric.width(third) - metric.width(axis)) / (metric.width(third) + metric.width(axis));
      const [near, far] = [imbalance(across, place), imbalance(across, place.with(third, 1 - place[third]))];
      return ((3 + aspect) * near + (1 - aspect) * far) / 16;
    });
  return 0.5 * (outer(axis, place.with(axis, 0)) + outer(axis, place.with(axis, 2))) + sum(corrections);
}

/** The normal field on every fine face of a coarse cell, with the signs of the coarse block. */
function fineFields(transfer: Transfer, cell: Vector): FaceFlux {
  const remembered = (of: FaceFlux): FaceFlux => {
    const known = new Map<string, number>();
    return (axis, place) => {
      const key = `${axis} ${place}`;
      if (!known.has(key)) known.set(key, of(axis, place));
      return known.get(key) as number;
    };
  };
  const outer = remembered(outerFluxes(transfer, cell));
  return remembered((axis, place) => {
    const area = fineArea(transfer, cell, axis, place);
    if (place[axis] === 1) return perArea(innerFlux(transfer, cell, outer, axis, place), area);
    const isKept = transfer.keepsAt(cell, axis, (place[axis] / 2) as Side);
    return isKept ? storedField(transfer, cell, axis, place) : perArea(outer(axis, place), area);
  });
}

function childStates(transfer: Transfer, cell: Vector): Vector[] {
  const { layout, source, target, field } = transfer;
  const { slope, isFlatInGhostCells, conversion } = field.prolongation;
  const parent = transfer.coarseSite(cell);
  const read = (site: Site): Vector => {
    const values = site.loadAll(source.arrays, field.components);
    return conversion?.forth(values, source.place(site)) ?? values;
  };
  const centre = read(parent);
  const slopes = layout.axes.map((axis) => {
    const [below, above] = [read(parent.shifted(axis, -1)), read(parent.shifted(axis, 1))];
    return centre.map((q, k) => (isFlatInGhostCells && transfer.fillsGhosts ? 0 : slope(q - below[k], above[k] - q)));
  });
  const volume = (corner: Vector): number => target.metric(transfer.fineSite(childOf(cell, corner))).volume;
  return corners(layout.axes).map((corner) => {
    // The smaller of two siblings lies further from their common centre of mass.
    const offsets = layout.axes.map((axis) => {
      const sibling = volume(corner.with(axis, 1 - corner[axis]));
      return (corner[axis] - 0.5) * (layout.uniform ? 0.5 : sibling / (sibling + volume(corner)));
    });
    const values = centre.map((q, k) => offsets.reduce((value, offset, axis) => value + offset * slopes[axis][k], q));
    const signed = transfer.signed(values);
    return conversion?.back(signed, target.place(transfer.fineSite(childOf(cell, corner)))) ?? signed;
  });
}

function storeWithFaces(transfer: Transfer, cell: Vector, sites: readonly Site[], states: readonly Vector[]): void {
  const { layout, target } = transfer;
  const fields = fineFields(transfer, cell);
  const children = corners(layout.axes);
  const faces = children.map((corner) =>
    layout.axes.map((axis) => {
      const pair = [0, 1].map((side) => transfer.faceSign(axis) * fields(axis, corner.with(axis, corner[axis] + side)));
      return axis === transfer.reversedAxis ? pair.reverse() : pair;
    }),
  );
  for (const [k, site] of sites.entries()) {
    const field = faces[k].map(([lower, upper], axis) => centredField(target.metric(site), axis, lower, upper));
    site.storeAll(target.arrays, withVector(transfer.field, states[k], field));
  }
  for (const axis of layout.axes) {
    const storeFaces = (half: number, side: Side): void => {
      const stored = axis === transfer.reversedAxis ? 1 - side : side;
      for (const [k, site] of sites.entries())
        if (children[k][axis] === half) site.shifted(axis, stored).store(target.faces(axis), faces[k][axis][stored]);
    };
    storeFaces(1, 0);
    for (const side of sides)
      when(transfer.ownsFace(cell, axis, side) && !transfer.keepsAt(cell, axis, side), () => storeFaces(side, side));
  }
}

/** Slopes can take a child out of the admissible states. Without them it has its parent's. */
function flattenIfInadmissible(transfer: Transfer, cell: Vector, sites: readonly Site[]): void {
  const { layout, source, target, field } = transfer;
  const read = (site: Site, arrays: number): Vector => site.loadAll(arrays, field.components);
  const centre = transfer.coarseSite(cell);
  const coarse = [centre, ...layout.axes.flatMap((axis) => [centre.shifted(axis, -1), centre.shifted(axis, 1)])].map(
    (site) => read(site, source.arrays),
  );
  const areAdmissible = sites
    .map((site) => field.prolongation.isAdmissible?.(read(site, target.arrays), target.place(site), coarse) ?? true)
    .reduce((a, b) => a && b);
  when(!areAdmissible, () => {
    const parent = transfer.signed(read(centre, source.arrays));
    const onFaces = (field.isStaggered && field.solenoidal?.components.slice(0, layout.axes.length)) || [];
    for (const site of sites) {
      const centred = onFaces.map((component) => read(site, target.arrays)[component]);
      site.storeAll(target.arrays, withVector(field, parent, centred));
    }
  });
}

export function prolong(transfer: Transfer): void {
  const { layout, target, field } = transfer;
  const { isAdmissible, guardsGhostCells = false } = field.prolongation;
  countTo(layout, transfer.counts, 1, (cell) => {
    const states = childStates(transfer, cell);
    const sites = corners(layout.axes).map((corner) => transfer.fineSite(childOf(cell, corner)));
    if (field.isStaggered) storeWithFaces(transfer, cell, sites, states);
    else for (const [k, site] of sites.entries()) site.storeAll(target.arrays, states[k]);
    if (isAdmissible)
      when(guardsGhostCells || !transfer.fillsGhosts, () => flattenIfInadmissible(transfer, cell, sites));
  });
}
