/** From the state on the mesh to a snapshot file. Each rank writes only its own blocks. */

import { type Box, faceBit, type Layout, withRange } from '../../amr/layout.ts';
import type { Block } from '../../amr/links.ts';
import type { Place } from '../../amr/tree.ts';
import type { Moment } from '../../engine/callback.ts';
import type { Engine } from '../../engine/engine.ts';
import type { Plan } from '../../engine/setup/plan.ts';
import { annexChunks, annexLead, type Description } from '../../formats/annex.ts';
import { checksumOf } from '../../formats/checksum.ts';
import { blockBytes, encodeHead, extentOf, type Margins, type SnapshotHeader } from '../../formats/dat.ts';
import type { Chunk } from '../../formats/document.ts';
import { bytesOf, encode } from '../../formats/files.ts';
import type { Draft } from '../../formats/parallel-writer.ts';
import { productOf, range, sum, type Vector } from '../../maths/vector.ts';
import { gatherOneEach, gatherOnFirstRank, onFirstRank } from '../../ranks/ranks.ts';
import { interpretationOf } from './interpretation.ts';

/** Copies a box of the array at `address` to `target`, from `position` on, and returns the position after it. */
export function copyBox(
  layout: Layout,
  reals: Float64Array,
  address: number,
  { lo, hi }: Box,
  target: Float64Array,
  position: number,
): number {
  const [, rowStride, planeStride] = layout.strides;
  let next = position;
  for (let k = lo[2]; k < hi[2]; k++) {
    for (let j = lo[1]; j < hi[1]; j++) {
      const row = address + j * rowStride + k * planeStride;
      for (let i = lo[0]; i < hi[0]; i++) target[next++] = reals[row + i];
    }
  }
  return next;
}

/** The arrays of the background at the cells' centres, by the names of their variables. */
export function backgroundArrays({
  model: {
    terms: { background },
  },
  layout,
}: Plan): Map<string, number> {
  return new Map(background?.names.map((name, k) => [name, layout.storageOf(background.field).array(k)]));
}

export function headerOf({ plan, sampler }: Engine, { it, time }: Moment, next: Vector): SnapshotHeader {
  const { domain, geometry, problem, parameters, layout } = plan;
  return {
    components: geometry.components,
    it,
    time,
    min: domain.axes.map((axis) => axis.min),
    max: domain.axes.map((axis) => axis.max),
    cells: domain.axes.map((axis) => axis.cells),
    blockCells: domain.axes.map((axis) => axis.blockCells),
    periodic: domain.axes.map((axis) => axis.periodic),
    geometry: geometry.name,
    staggered: layout.isStaggered,
    names: sampler.storedNames,
    physics: problem.physics,
    parameters: plan.physics.snapshotParameters(parameters),
    next,
  };
}

function marginsOf({ plan, mesh }: Engine, node: Place): Margins {
  const { layout, parameters } = plan;
  const faces = parameters.save_physical_boundary ? mesh.tree.directions.filter(({ axis }) => axis !== undefined) : [];
  let boundaries = 0;
  for (const direction of faces) {
    const axis = direction.axis ?? 0;
    if (mesh.tree.indexBeside(node, direction, axis) < 0) boundaries |= faceBit(axis, direction.step[axis] < 0 ? 0 : 1);
  }
  const layers = (side: 0 | 1): Vector =>
    layout.axes.map((axis) => (boundaries & faceBit(axis, side) ? layout.ghosts[axis] : 0));
  return { below: layers(0), above: layers(1) };
}

/** The result lies in `room`, and holds until that is used again. */
function encodeBlock(
  engine: Engine,
  header: SnapshotHeader,
  block: Block,
  margins: Margins,
  room: Float64Array,
): Uint8Array {
  const { layout } = engine.plan;
  const { reals } = engine.mesh.heap;
  const doubles = room.subarray(0, blockBytes(header, margins) / 8).fill(0);
  new Int32Array(doubles.buffer).set([...margins.below, ...margins.above]);
  const box = layout.axes.reduce(
    (cells, axis) => withRange(cells, axis, -margins.below[axis], layout.cells[axis] + margins.above[axis]),
    layout.interior,
  );
  let position = layout.axes.length;
  for (const array of engine.sampler.arrays(block.slot, engine.state, 'stored'))
    position = copyBox(layout, reals, array, box, doubles, position);
  for (const axis of header.staggered ? layout.axes : []) {
    // A stored face array starts a cell lower along every axis. Across its own that is a face; along the others, zeros.
    const faces = withRange(box, axis, box.lo[axis], box.hi[axis] + 1);
    const [nx, ny] = extentOf(header, margins).map((count) => count + 1);
    const skip = range(3).map((other) => Number(other !== axis && layout.axes.includes(other)));
    for (let k = faces.lo[2]; k < faces.hi[2]; k++) {
      for (let j = faces.lo[1]; j < faces.hi[1]; j++) {
        const start = position + skip[0] + nx * (j - faces.lo[1] + skip[1] + ny * (k - faces.lo[2] + skip[2]));
        const row = { lo: [faces.lo[0], j, k], hi: [faces.hi[0], j + 1, k + 1] };
        copyBox(layout, reals, block.slot + engine.state + layout.faceArray(axis), row, doubles, start);
      }
    }
    position += productOf(extentOf(header, margins).map((count) => count + 1));
  }
  return bytesOf(doubles);
}

/** The header and the tree, which only the first rank makes. */
function headOf(engine: Engine, header: SnapshotHeader): Uint8Array {
  const { tree } = engine.mesh;
  const [nodes, leaves] = [[] as boolean[], [] as Place[]];
  tree.scan((id, level, i, j, k) => {
    nodes.push(tree.firstChild(id) < 0);
    if (tree.firstChild(id) < 0) leaves.push({ level, index: [i, j, k] });
  });
  const sizes = leaves.map((leaf) => blockBytes(header, marginsOf(engine, leaf)));
  return encodeHead(header, nodes, leaves, sizes).bytes;
}

/** What a snapshot says of its place in a run. */
export type Provenance = Pick<Description, 'run' | 'companions' | 'dt' | 'state'>;

/** A snapshot of the present state. Its checksum is known once it has been written. */
export function snapshotDraft(
  engine: Engine,
  path: string,
  header: SnapshotHeader,
  provenance: Provenance,
): Draft & { checksum?: number } {
  const { tree, own, ranks, layout, heap } = engine.mesh;
  const background = backgroundArrays(engine.plan);
  const head = ranks.rank === 0 ? headOf(engine, header) : new Uint8Array(0);
  const margins = own.blocks.map(({ node }) => marginsOf(engine, node));
  const sizes = margins.map((margin) => blockBytes(header, margin));
  const shares = gatherOneEach(ranks, head.length + sum(sizes));
  const end = sum(shares);
  const { auxiliaryNames: outputs, storedNames } = engine.sampler;
  const values = new Float64Array((background.size + outputs.length) * productOf(layout.cells));
  const checksums = new Float64Array(2 * own.blocks.length);

  function* chunks(): Generator<Chunk> {
    if (ranks.rank === 0) yield { offset: 0, bytes: head };
    const room = new Float64Array(sizes.reduce((a, b) => Math.max(a, b), 0) / 8);
    let offset = head.length + sum(shares.slice(0, ranks.rank));
    for (const [k, block] of own.blocks.entries()) {
      const bytes = encodeBlock(engine, header, block, margins[k], room);
      checksums[2 * k] = checksumOf(bytes);
      yield { offset, bytes };
      offset += sizes[k];
    }
    for (const [k, { slot, node }] of values.length > 0 ? own.blocks.entries() : []) {
      const derived = outputs.length > 0 ? engine.sampler.arrays(slot, engine.state, 'conserved') : [];
      let position = 0;
      for (const array of [...[...background.values()].map((own) => slot + own), ...derived.slice(storedNames.length)])
        position = copyBox(layout, heap.reals, array, layout.interior, values, position);
      checksums[2 * k + 1] = checksumOf(bytesOf(values));
      yield { offset: end + annexLead + node.order * values.byteLength, bytes: bytesOf(values) };
    }
  }
  const draft: Draft & { checksum?: number } = {
    path,
    chunks: chunks(),
    closing() {
      const all = gatherOnFirstRank(ranks, checksums);
      const table = new Uint32Array(1 + all.length);
      table[0] = checksumOf(head);
      table.set(all, 1);
      const description = {
        ...interpretationOf(engine.plan),
        background: [...background.keys()],
        ...(outputs.length > 0 && { outputs }),
        ...provenance,
      };
      const annex = annexChunks(end, tree.leafCount * values.byteLength, description, table);
      draft.checksum = onFirstRank(ranks, () => annex.checksum);
      return annex.chunks;
    },
  };
  return draft;
}

/** Tells runs apart by their first states, in a way that does not depend on the ranks. */
export function runIdentity({ mesh, state, context, plan }: Engine): string {
  const { layout, heap, own, ranks, counts } = mesh;
  const cells = new Float64Array(productOf(layout.cells));
  const sums = Float64Array.from(own.blocks, ({ slot }) => {
    let total = 0;
    for (let k = 0; k < context.variables; k++) {
      copyBox(layout, heap.reals, slot + state + layout.array(k), layout.interior, cells, 0);
      for (let cell = 0; cell < cells.length; cell++) total += cells[cell] * (k + 1 + cell / cells.length);
    }
    return total;
  });
  const setUp = encode(JSON.stringify([interpretationOf(plan), plan.parameters.gamma]));
  return checksumOf(bytesOf(ranks.allGather(sums, counts)), setUp)
    .toString(16)
    .padStart(8, '0');
}
