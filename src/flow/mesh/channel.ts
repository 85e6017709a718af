import type { CellMesh } from '../../formats/cell-mesh.ts';
import { MeshDraft } from '../../formats/cell-mesh.ts';
import { minus, plusScaled, range } from '../../maths/vector.ts';
import type { FlowValues } from '../parameters.ts';

/** A mesh that needs no mesher: a channel whose floor is a broken line. */

export function channelMesh({
  channel_x,
  channel_floor: floor,
  channel_top: top,
  channel_cells: [along, across],
  channel_shape,
}: FlowValues): CellMesh {
  const bends = channel_x.filter(Number.isFinite);
  const columns = [[bends[0], floor[0]]];
  for (let piece = 1; piece < bends.length; piece++) {
    const [from, to] = [piece - 1, piece].map((k) => [bends[k], floor[k]]);
    const count = Math.max(1, Math.round((along * (to[0] - from[0])) / (bends[bends.length - 1] - bends[0])));
    for (let k = 1; k <= count; k++) columns.push([...plusScaled(from, k / count, minus(to, from))]);
  }
  const [draft, last] = [new MeshDraft('the channel'), columns.length - 1];
  const node = (i: number, j: number): number => i * (across + 1) + j;
  for (const [i, [x, y]] of columns.entries())
    for (let j = 0; j <= across; j++) draft.addNode(node(i, j), x, y + ((top - y) * j) / across, 0);
  for (let i = 0; i < last; i++) {
    for (let j = 0; j < across; j++) {
      const around = [node(i, j), node(i + 1, j), node(i + 1, j + 1), node(i, j + 1)];

      const halves = [0, 2].map((half) => range(3).map((k) => around[(k + half) % 4]));
      for (const cell of channel_shape === 'triangles' ? halves : [around]) draft.addElement(2, cell, 0);
    }
    draft.addElement(1, [node(i, 0), node(i + 1, 0)], 3);
    draft.addElement(1, [node(i, across), node(i + 1, across)], 4);
  }
  for (let j = 0; j < across; j++) {
    draft.addElement(1, [node(0, j), node(0, j + 1)], 1);
    draft.addElement(1, [node(last, j), node(last, j + 1)], 2);
  }
  return draft.finish((_, group) => ['inlet', 'outlet', 'wall', 'symmetry'][group - 1]);
}
