'use kernel';
/** From a coarse cell to its children, keeping its contents and, under constrained transport, its ∇·B. */
import { when } from '../kernel/language.ts';
import { sum, type Vector } from '../maths/vector.ts';
import type { Side } from '../physics/cell.ts';
import { minmod } from '../schemes/limiters.ts';
import { centredField, perArea, withField } from './cells.ts';
import { childOf, type Passage } from './passage.ts';
import { corners, countTo, type Site } from './sweeps.ts';

/** A fine face within a coarse cell: 0, 1 or 2 along its own axis, and 0 or 1 along the others. */
type FaceFlux = (axis: number, place: Vector) => number;

function fineArea(passage: Passage, cell: Vector, axis: number, place: Vector): number {
  return Math.abs(passage.target.metric(passage.fineFace(childOf(cell, place), axis)).area(axis, 0));
}

function storedField(passage: Passage, cell: Vector, axis: number, place: Vector): number {
  return passage.faceSign(axis) * passage.fineFace(childOf(cell, place), axis).load(passage.target.faces(axis));
}

/** Magnetic flux through the fine faces on the surface of a coarse cell, from central slopes along that surface. */
function outerFluxes(passage: Passage, cell: Vector): FaceFlux {
  const { layout, source } = passage;
  return (axis, place) => {
    const side = (place[axis] / 2) as Side;
    const face = passage.coarseSite(cell).shifted(axis, side);
    const flux = (at: Site): number => at.load(source.faces(axis)) * source.metric(at).area(axis, 0);
    const across = layout.axes.filter((other) => other !== axis);
    const slopes = across.map(
      (other) => (place[other] - 0.5) * 0.25 * (flux(face.shifted(other, 1)) - flux(face.shifted(other, -1))),
    );
    const known = storedField(passage, cell, axis, place) * fineArea(passage, cell, axis, place);
    return passage.keepsAt(cell, axis, side) ? known : (flux(face) + sum(slopes)) / 2 ** across.length;
  };
}

/** Tóth & Roe (2002): the inner faces that leave all children with the same divergence, and keep the curl. */
function innerFlux(passage: Passage, cell: Vector, outer: FaceFlux, axis: number, place: Vector): number {
  const { layout } = passage;
  const metric = passage.source.metric(passage.coarseSite(cell));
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
function fineFields(passage: Passage, cell: Vector): FaceFlux {
  const remembered = (of: FaceFlux): FaceFlux => {
    const known = new Map<string, number>();
    return (axis, place) => {
      const key = `${axis} ${place}`;
      if (!known.has(key)) known.set(key, of(axis, place));
      return known.get(key) as number;
    };
  };
  const outer = remembered(outerFluxes(passage, cell));
  return remembered((axis, place) => {
    const area = fineArea(passage, cell, axis, place);
    if (place[axis] === 1) return perArea(innerFlux(passage, cell, outer, axis, place), area);
    const isKept = passage.keepsAt(cell, axis, (place[axis] / 2) as Side);
    return isKept ? storedField(passage, cell, axis, place) : perArea(outer(axis, place), area);
  });
}

function childStates(passage: Passage, cell: Vector): Vector[] {
  const { layout, source, target, resampling } = passage;
  const { prolongPrimitive, flatGhosts } = resampling;
  const parent = passage.coarseSite(cell);
  const read = (site: Site): Vector =>
    passage.converted(
      prolongPrimitive,
      'toPrimitive',
      site.loadAll(source.arrays, layout.contents.cellArrays),
      source.steady(site),
    );
  const centre = read(parent);
  const slopes = layout.axes.map((axis) => {
    const [below, above] = [read(parent.shifted(axis, -1)), read(parent.shifted(axis, 1))];
    return centre.map((q, k) => (flatGhosts && passage.fillsGhosts ? 0 : minmod(q - below[k], above[k] - q)));
  });
  const volume = (corner: Vector): number => target.metric(passage.fineSite(childOf(cell, corner))).volume;
  return corners(layout.axes).map((corner) => {
    // The smaller of two siblings lies further from their common centre of mass.
    const offsets = layout.axes.map((axis) => {
      const sibling = volume(corner.with(axis, 1 - corner[axis]));
      return (corner[axis] - 0.5) * (layout.uniform ? 0.5 : sibling / (sibling + volume(corner)));
    });
    const values = centre.map((q, k) => offsets.reduce((value, offset, axis) => value + offset * slopes[axis][k], q));
    const steady = target.steady(passage.fineSite(childOf(cell, corner)));
    return passage.converted(prolongPrimitive, 'toConserved', passage.signed(values), steady);
  });
}

function storeWithFaces(passage: Passage, cell: Vector, sites: readonly Site[], states: readonly Vector[]): void {
  const { layout, target, resampling } = passage;
  const fields = fineFields(passage, cell);
  const faces = corners(layout.axes).map((corner) =>
    layout.axes.map((axis) => {
      const pair = [0, 1].map((side) => passage.faceSign(axis) * fields(axis, corner.with(axis, corner[axis] + side)));
      return axis === passage.mirror ? pair.reverse() : pair;
    }),
  );
  for (const [k, site] of sites.entries()) {
    const field = faces[k].map(([lower, upper], axis) => centredField(target.metric(site), axis, lower, upper));
    site.storeAll(target.arrays, withField(resampling.meaning, states[k], field));
    for (const [axis, [lower, upper]] of faces[k].entries()) {
      site.store(target.faces(axis), lower);
      site.shifted(axis, 1).store(target.faces(axis), upper);
    }
  }
}

/** Slopes of conserved variables can leave a child with no pressure. Without them it has its parent's. */
function flattenIfUnsound(passage: Passage, cell: Vector, sites: readonly Site[]): void {
  const { layout, source, target, resampling } = passage;
  const { meaning } = resampling;
  const read = (site: Site, arrays: number): Vector => site.loadAll(arrays, meaning.equations.conservedNames.length);
  const sound = sites
    .map((site) => resampling.isSound(read(site, target.arrays), target.steady(site)))
    .reduce((a, b) => a && b);
  when(!sound, () => {
    const parent = passage.signed(read(passage.coarseSite(cell), source.arrays));
    for (const site of sites) {
      const field = (layout.contents.staggered ? layout.axes : []).map(
        (axis) => read(site, target.arrays)[meaning.b[axis]],
      );
      site.storeAll(target.arrays, withField(meaning, parent, field));
    }
  });
}

export function prolong(passage: Passage): void {
  const { layout, target, resampling } = passage;
  countTo(layout, passage.counts, 1, (cell) => {
    const states = childStates(passage, cell);
    const sites = corners(layout.axes).map((corner) => passage.fineSite(childOf(cell, corner)));
    if (layout.contents.staggered) storeWithFaces(passage, cell, sites, states);
    else for (const [k, site] of sites.entries()) site.storeAll(target.arrays, states[k]);
    when(resampling.guardsGhosts || !passage.fillsGhosts, () => flattenIfUnsound(passage, cell, sites));
  });
}
