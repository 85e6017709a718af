/** Where levels meet, makes the coarse block's update agree with the fine blocks', so that nothing is lost between them. */

import type { Kernel, Library } from '../kernel/library.ts';
import { Uniform } from '../kernel/library.ts';
import type { FluxCorrector } from './correction-kernels.ts';
import { edgeCorrector, edgeSharer, fluxCorrector } from './correction-kernels.ts';
import { registerIn } from './field.ts';
import { type IndexRange, transferKinds } from './index-ranges.ts';
import type { BlockTable, FieldShape, Layout, Register } from './layout.ts';
import { withRange } from './layout.ts';
import type { Mesh } from './mesh.ts';
import type { Segment } from './messages.ts';
import { Exchange } from './messages.ts';
import { communicatorOf } from './transfer-kernels.ts';

/** The edges that a link's source has on its contact with the target. */
function edgeSegment(layout: Layout, { direction }: IndexRange): Segment {
  const box = layout.axes.reduce((nodes, along) => {
    const [n, step] = [layout.cells[along], direction.step[along]];
    return withRange(nodes, along, step < 0 ? n : 0, (step > 0 ? 0 : n) + 1);
  }, layout.interior);
  return { array: layout.edgeArray(layout.edgeAxes[0]), arrays: layout.edgeAxes.length, box, isInRegister: false };
}

/** The fluxes, and the values on edges, that a finer block has on its contact with a coarser one. */
function contactSegments(layout: Layout, field: FieldShape, indices: IndexRange): Segment[] {
  const { kind, mirrored, direction } = indices;
  if (kind !== transferKinds.restrict || mirrored) return [];
  const { axis, step } = direction;
  const edges = field.isStaggered ? [edgeSegment(layout, indices)] : [];
  if (axis === undefined) return edges;
  const box = { lo: [0, 0, 0], hi: [(field.conserved ?? 0) * layout.faceCells(axis), 1, 1] };
  const array = layout.storageOf(field).faceFlux(axis, step[axis] < 0 ? 1 : 0);
  return [{ array, arrays: 1, box, isInRegister: false }, ...edges];
}

const ownsSharedEdges = ({ kind, mirrored, direction }: IndexRange): boolean =>
  kind === transferKinds.copy && !mirrored && direction.id > 13;

export class FluxCorrection {
  private readonly mesh: Mesh;
  private readonly tau: Uniform;
  private readonly correctors: readonly { field: FieldShape; kernel: FluxCorrector }[];
  private readonly correctEdges: Kernel<[blocks: BlockTable]> | undefined;
  private readonly copyEdges: Kernel<[blocks: BlockTable]> | undefined;
  private readonly contactExchange: Exchange;
  private readonly edgeExchange: Exchange;

  /** Whoever advances the fields has to call `keepFaceFluxes`. */
  constructor(library: Library, mesh: Mesh, fields: readonly FieldShape[]) {
    const { layout } = mesh;
    const [isRefined, isStaggered] = [layout.domain.levels > 1, fields.some((field) => field.isStaggered)];
    const communicator = communicatorOf(library, mesh);
    this.mesh = mesh;
    this.tau = new Uniform(mesh.heap);
    this.correctors = (isRefined ? fields : []).map((field) => ({
      field,
      kernel: fluxCorrector(library, layout, field, this.tau),
    }));
    this.correctEdges = isRefined && isStaggered ? edgeCorrector(library, layout) : undefined;
    this.copyEdges = isStaggered ? edgeSharer(library, layout) : undefined;
    this.contactExchange = new Exchange(communicator, (indices) =>
      fields.flatMap((field) => contactSegments(layout, field, indices)),
    );
    this.edgeExchange = new Exchange(communicator, (indices) =>
      ownsSharedEdges(indices) ? [edgeSegment(layout, indices)] : [],
    );
  }

  /** Corrects all blocks, after fluxes along some `axes` (a bit each) have advanced them by `tau`. */
  apply(register: Register, tau: number, axes: number): void {
    this.receive();
    this.correct(this.mesh.own.table, register, tau, axes);
  }

  /** Fetches the fluxes of finer neighbours on other ranks. */
  receive(): void {
    if (this.correctors.length > 0) this.contactExchange.run(this.mesh.remoteLinks, 0, this.mesh.traffic);
  }

  /** Corrects some blocks whose finer neighbours' fluxes are at hand. */
  correct(blocks: BlockTable, register: Register, tau: number, axes: number): void {
    this.tau.value = tau;
    for (const { field, kernel } of this.correctors) kernel(blocks, registerIn(field, register), axes);
    this.correctEdges?.(blocks);
  }

  /** Gives blocks of one level the same values on the edges that they share. */
  shareEdges(): void {
    if (this.copyEdges === undefined) return;
    this.edgeExchange.run(this.mesh.remoteLinks, 0, this.mesh.traffic);
    this.copyEdges(this.mesh.own.table);
  }
}
