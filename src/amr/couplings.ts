/** Everything that passes between blocks during a step: ghost cells, and corrections where levels meet. */
import { type Kernel, type Library, Setting } from '../kernel/library.ts';
import { edgeCorrector, fluxCorrector } from './correction.ts';
import { type Crossing, Exchange, type Parcel, type Post } from './halo.ts';
import { type Layout, withRange } from './layout.ts';
import { groupOf, type Link } from './links.ts';
import { BlockList, type Mesh } from './mesh.ts';
import type { Resampling } from './passage.ts';
import { transfers } from './shapes.ts';
import { packer, puller } from './transfers.ts';
import { type Wall, type WallKernels, wallKernels } from './walls.ts';

const stateParcel = (layout: Layout, { shape }: Link): Parcel => ({
  array: layout.array(0),
  arrays: layout.arrays,
  box: shape.reads,
  ofState: true,
});

/** The fluxes and edge fields that a finer block has on its contact with a coarser one. */
function contactParcels(layout: Layout, { shape }: Link): Parcel[] {
  if (shape.transfer !== transfers.restrict || shape.mirrored) return [];
  const { axis, step } = shape.direction;
  const parcels: Parcel[] = [];
  if (axis !== undefined) {
    const box = { lo: [0, 0, 0], hi: [layout.contents.cellArrays * layout.faceCells(axis), 1, 1] };
    parcels.push({ array: layout.faceFlux(axis, step[axis] < 0 ? 1 : 0), arrays: 1, box, ofState: false });
  }
  if (layout.edgeAxes.length > 0) {
    const box = layout.axes.reduce((nodes, along) => {
      const n = layout.cells[along];
      return withRange(nodes, along, step[along] < 0 ? n : 0, (step[along] > 0 ? 0 : n) + 1);
    }, layout.interior);
    parcels.push({ array: layout.edgeArray(layout.edgeAxes[0]), arrays: layout.edgeAxes.length, box, ofState: false });
  }
  return parcels;
}

export class Couplings {
  private readonly mesh: Mesh;
  private readonly pull: Kernel;
  private readonly walls: WallKernels;
  private readonly correctFluxes: Kernel | undefined;
  private readonly correctEdges: Kernel | undefined;
  private readonly tau: Setting;
  /** By the first group of links that they serve, and whether the diagonal group after it goes along. */
  private readonly ghostExchanges: Exchange[][];
  private readonly contactExchange: Exchange;
  private readonly stateExchange: Exchange;
  private readonly refilled: BlockList;

  constructor(library: Library, mesh: Mesh, resampling: Resampling, walls: readonly Wall[]) {
    const { layout, heap, ranks } = mesh;
    const { meaning } = resampling;
    const refined = layout.domain.levels > 1;
    this.mesh = mesh;
    this.tau = new Setting(heap);
    this.pull = puller(library, layout, resampling);
    this.walls = wallKernels(library, layout, meaning, walls);
    const variables = meaning.equations.conservedNames.length;
    this.correctFluxes = refined ? fluxCorrector(library, layout, variables, this.tau) : undefined;
    this.correctEdges = refined && layout.contents.staggered ? edgeCorrector(library, layout) : undefined;
    const post: Post = {
      ranks,
      heap,
      layout,
      pack: packer(library, layout, true),
      unpack: packer(library, layout, false),
    };
    const forGroups = (first: number, end: number): Exchange =>
      new Exchange(post, (link) => (groupOf(link) >= first && groupOf(link) < end ? [stateParcel(layout, link)] : []));
    this.ghostExchanges = [0, 2].map((first) => [forGroups(first, first + 1), forGroups(first, first + 2)]);
    this.contactExchange = new Exchange(post, (link) => contactParcels(layout, link));
    this.stateExchange = forGroups(0, 4);
    this.refilled = new BlockList(heap);
  }

  /** Fills the ghost cells across the blocks' faces and, with `diagonals`, across their edges and corners. */
  fillGhosts(register: number, diagonals: boolean, blocks: BlockList = this.mesh.own): void {
    const { mesh, walls } = this;
    const { walled } = mesh;
    const phases = mesh.layout.domain.levels > 1 ? 2 : 1;
    // Prolongation takes its slopes from ghost cells, so it comes second; the walls' corners then have new neighbours.
    for (let phase = 0; phase < phases; phase++) {
      this.ghostExchanges[phase][Number(diagonals)].run(mesh.crossings, register, mesh.traffic);
      this.pull(blocks.table, register, 2 * phase, 2 * phase + 1 + Number(diagonals));
      if (walled.blocks.length > 0) walls.fill(walled.table, register);
    }
    walls.finish?.(walled.table, register);
  }

  /** After a change of the mesh, in a state whose ghost cells were all filled before it. Returns the blocks filled. */
  refillGhosts(register: number): BlockList {
    const { disturbed, walled } = this.mesh;
    const blocks = this.walls.special
      ? this.refilled.set([...new Set([...disturbed.blocks, ...walled.blocks])])
      : disturbed;
    this.fillGhosts(register, true, blocks);
    return blocks;
  }

  /** Corrects a state that fluxes along the `swept` axes (a bit each) have advanced by `tau`, and the edge fields. */
  correct(register: number, tau: number, swept: number): void {
    if (this.correctFluxes === undefined) return;
    const { crossings, traffic, own } = this.mesh;
    this.contactExchange.run(crossings, 0, traffic);
    this.tau.value = tau;
    this.correctFluxes(own.table, register, swept);
    this.correctEdges?.(own.table);
  }

  /** Fills new blocks along the links that their slots hold. */
  inherit(heirs: BlockList, crossings: readonly Crossing[], register: number): void {
    this.stateExchange.run(crossings, register, this.mesh.traffic);
    this.pull(heirs.table, register, 0, 4);
  }
}
