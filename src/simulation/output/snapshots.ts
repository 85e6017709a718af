/** Between the state on the mesh and snapshot files. Each rank reads and writes only its own blocks. */

import { type Box, faceBit, type Layout, withRange } from '../../amr/layout.ts';
import type { Block } from '../../amr/links.ts';
import type { TreeNode } from '../../amr/tree.ts';
import {
  blockBytes,
  encodeHead,
  extentOf,
  type Margins,
  readBlock,
  type Snapshot,
  type SnapshotHeader,
} from '../../formats/dat.ts';
import type { Chunk } from '../../formats/document.ts';
import { bytesOf, type Reader } from '../../formats/files.ts';
import { systemOf } from '../../formats/stored-mesh.ts';
import { productOf, range, type Vector } from '../../maths/vector.ts';
import { InputError } from '../../parameters/errors.ts';
import type { Engine } from '../engine.ts';
import type { Plan } from '../setup/plan.ts';

export interface Moment {
  readonly it: number;
  readonly time: number;
}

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

export function headerOf({ plan, sampler }: Engine, { it, time }: Moment, next: Vector): SnapshotHeader {
  const { domain, geometry, problem, parameters, layout, model } = plan;
  const velocity = Object.fromEntries(layout.axes.map((axis) => [`v${axis + 1}`, parameters.rho_v?.[axis]]));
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
    staggered: layout.contents.staggered,
    names: sampler.storedNames,
    physics: problem.physics,
    parameters: model.fluid ? { gamma: parameters.gamma } : problem.physics === 'rho' ? velocity : {},
    next,
  };
}

function marginsOf({ plan, mesh }: Engine, { node }: Block): Margins {
  const { layout, parameters } = plan;
  const faces = parameters.save_physical_boundary ? mesh.tree.directions.filter(({ axis }) => axis !== undefined) : [];
  let walls = 0;
  for (const direction of faces) {
    const axis = direction.axis ?? 0;
    if (!mesh.tree.neighbour(node, direction)) walls |= faceBit(axis, direction.step[axis] < 0 ? 0 : 1);
  }
  const layers = (side: 0 | 1): Vector =>
    layout.axes.map((axis) => (walls & faceBit(axis, side) ? layout.ghosts[axis] : 0));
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

/** This rank's part of a snapshot of the present state. */
export function* snapshotChunks(engine: Engine, header: SnapshotHeader): Generator<Chunk> {
  const { tree, blocks, own, ranks } = engine.mesh;
  const nodes: boolean[] = [];
  tree.walk((node) => nodes.push(!node.children));
  const margins = blocks.map((block) => marginsOf(engine, block));
  const sizes = margins.map((margin) => blockBytes(header, margin));
  const { bytes, offsets } = encodeHead(header, nodes, tree.leaves, sizes);
  if (ranks.rank === 0) yield { offset: 0, bytes };
  const room = new Float64Array(sizes.reduce((a, b) => Math.max(a, b)) / 8);
  for (const block of own.blocks) {
    const { order } = block.node;
    yield { offset: offsets[order], bytes: encodeBlock(engine, header, block, margins[order], room) };
  }
}

/** Refuses a snapshot of another set-up, naming the first difference. */
export function checkMatch(snapshot: Snapshot, { domain, geometry, problem, model, layout }: Plan, file: string): void {
  const differ = (what: string, stored: unknown, wanted: unknown, same = `${stored}` === `${wanted}`): void => {
    if (!same) throw new InputError(`does not match the set-up: it has ${what} ${stored}, not ${wanted}.`, { file });
  };
  const names = model.equations.conservedNames;
  differ('physics', snapshot.physics, problem.physics);
  differ('dimension', snapshot.min.length, geometry.dimensions);
  differ('geometry', systemOf(snapshot.geometry ?? domain.system), domain.system);
  differ('a number of vector components of', snapshot.components, geometry.components);
  differ(
    'the variables',
    snapshot.names,
    names,
    names.every((name, k) => snapshot.names[k] === name),
  );
  differ("face fields (typedivbfix = 'ct'):", snapshot.staggered ? 'T' : 'F', layout.contents.staggered ? 'T' : 'F');
  for (const [a, axis] of domain.axes.entries()) {
    differ(`domain_nx${a + 1} =`, snapshot.cells[a], axis.cells);
    differ(`block_nx${a + 1} =`, snapshot.blockCells[a], axis.blockCells);
    for (const end of ['min', 'max'] as const)
      differ(
        `xprob${end}${a + 1} =`,
        snapshot[end][a],
        axis[end],
        Math.abs(snapshot[end][a] - axis[end]) <= 1e-12 * (axis.max - axis.min),
      );
    const kind = (periodic: boolean): string => (periodic ? "'periodic'" : 'walls');
    differ(`along axis ${a + 1}`, kind(snapshot.periodic?.[a] ?? axis.periodic), kind(axis.periodic));
  }
  const highest = snapshot.leaves.reduce((level, leaf) => Math.max(level, leaf.level), 1);
  differ('blocks of level', highest, `at most refine_max_level = ${domain.levels}`, highest <= domain.levels);
}

/** Gives blocks their states from a snapshot that matches the set-up. The ghost cells remain to be filled. */
export function loadBlocks(
  { mesh, plan, state, shop }: Engine,
  blocks: readonly Block[],
  places: ReadonlyMap<TreeNode, number>,
  reader: Reader,
  snapshot: Snapshot,
  file: string,
): void {
  const [{ layout }, { reals }] = [plan, mesh.heap];
  for (const { slot, node } of blocks) {
    const place = places.get(node) ?? 0;
    const stored = readBlock(reader, file, snapshot, place);
    const extent = extentOf(snapshot, stored);
    const fill = (address: number, start: number, sizes: Vector, skip: Vector, { hi }: Box): void => {
      const [[nx, ny = 1], [i0, j0 = 0, k0 = 0]] = [sizes, skip];
      for (let k = 0; k < hi[2]; k++) {
        for (let j = 0; j < hi[1]; j++) {
          const [from, to] = [start + i0 + nx * (j + j0 + ny * (k + k0)), address + layout.offsetOf([0, j, k])];
          for (let i = 0; i < hi[0]; i++) {
            const value = stored.values[from + i];
            if (!Number.isFinite(value))
              throw new InputError(`is damaged: block ${place + 1} holds ${value}.`, { file });
            reals[to + i] = value;
          }
        }
      }
    };
    for (const k of range(shop.variables))
      fill(slot + state + layout.array(k), k * productOf(extent), extent, stored.below, layout.interior);
    for (const axis of snapshot.staggered ? layout.axes : []) {
      const sizes = extent.map((count) => count + 1);
      const start = snapshot.names.length * productOf(extent) + axis * productOf(sizes);
      const skip = stored.below.map((count, other) => count + Number(other !== axis));
      fill(
        slot + state + layout.faceArray(axis),
        start,
        sizes,
        skip,
        withRange(layout.interior, axis, 0, layout.cells[axis] + 1),
      );
    }
  }
}
