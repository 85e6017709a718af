'use kernel';
import { when } from '../kernel/language.ts';
/** From fine cells to the coarse cells that they make up. */
import type { Side } from '../maths/metric.ts';
import { dot, sum, type Vector } from '../maths/vector.ts';
import { centredField, perArea, withVector } from './field.ts';
import { sides } from './layout.ts';
import { corners, countTo } from './sweeps.ts';
import { childOf, type Transfer } from './transfer.ts';

/** The mean normal field on one face of a coarse cell. */
function restrictedFace(transfer: Transfer, cell: Vector, axis: number, side: Side): number {
  const { layout, source } = transfer;
  const faces = corners(layout.axes.filter((other) => other !== axis)).map((corner) =>
    transfer.fineFace(childOf(cell, corner.with(axis, 2 * side)), axis),
  );
  const areas = faces.map((face) => (layout.uniform ? 1 : source.metric(face).area(axis, 0)));
  const values = faces.map((face) => face.load(source.faces(axis)));
  return transfer.faceSign(axis) * perArea(dot(areas, values), sum(areas));
}

export function restrict(transfer: Transfer): void {
  const { layout, source, target, field } = transfer;
  const { conversion } = field.restriction;
  countTo(layout, transfer.counts, 1, (cell) => {
    const children = corners(layout.axes).map((corner) => transfer.fineSite(childOf(cell, corner)));
    const volumes = children.map((child) => (layout.uniform ? 1 : source.metric(child).volume));
    const states = children.map((child) => {
      const values = child.loadAll(source.arrays, field.components);
      return conversion?.forth(values, source.place(child)) ?? values;
    });
    const total = (k: number): number => sum(states.map((state, child) => volumes[child] * state[k]));
    const mean = transfer.signed(states[0].map((_, k) => total(k) * (1 / sum(volumes))));
    const site = transfer.coarseSite(cell);
    const u = conversion?.back(mean, target.place(site)) ?? mean;
    if (!field.isStaggered) {
      site.storeAll(target.arrays, u);
      return;
    }
    const faces = layout.axes.map((axis) => sides.map((side) => restrictedFace(transfer, cell, axis, side)));
    const centred = faces.map(([lower, upper], axis) => centredField(target.metric(site), axis, lower, upper));
    site.storeAll(target.arrays, withVector(field, u, centred));
    for (const axis of layout.axes) {
      for (const side of sides) {
        when(transfer.ownsFace(cell, axis, side) && !transfer.keepsAt(cell, axis, side), () =>
          site.shifted(axis, side).store(target.faces(axis), faces[axis][side]),
        );
      }
    }
  });
}
