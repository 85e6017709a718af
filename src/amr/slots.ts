/** The pool of memory for blocks, and what a slot records about its block. */
import type { Heap } from '../kernel/heap.ts';
import { blocksAcross, boundOf, centreOf, levelWidth } from './domain.ts';
import { columns, header, type Layout, linkRow } from './layout.ts';
import type { Block, Link } from './links.ts';
import type { TreeNode } from './tree.ts';

export class Slots {
  /** Fills in what a new slot keeps beside its state. */
  initialise: ((slot: number) => void) | undefined;
  private readonly layout: Layout;
  private readonly heap: Heap;
  private readonly rank: number;
  private readonly freeSlots: number[] = [];
  private readonly freeRemoteSlots: number[] = [];

  constructor(layout: Layout, heap: Heap, rank: number) {
    this.layout = layout;
    this.heap = heap;
    this.rank = rank;
  }

  /** Gives a block a slot if it has none. Another rank's block gets a smaller one, with a single register. */
  provide(block: Block): void {
    if (block.slot !== 0) return;
    const { slotSize, state, registerSize } = this.layout;
    block.slot =
      block.owner === this.rank
        ? (this.freeSlots.pop() ?? this.heap.allocate(slotSize))
        : (this.freeRemoteSlots.pop() ?? this.heap.allocate(state + registerSize));
    const prepare = (): void => {
      this.describe(block.slot, block.node);
      this.initialise?.(block.slot);
    };
    if (this.heap.device) this.heap.device.rewrite(block.slot, state, prepare);
    else prepare();
  }

  release(block: Block): void {
    if (block.slot !== 0) (block.owner === this.rank ? this.freeSlots : this.freeRemoteSlots).push(block.slot);
    block.slot = 0;
  }

  /** Writes a block's links into its slot, group by group. Their sources must have slots. */
  record({ slot, boundaries, jumps }: Block, links: readonly Link[]): void {
    const { heap, layout } = this;
    const { ints } = heap.host;
    ints[2 * slot + header.boundaries] = boundaries;
    ints[2 * slot + header.jumps] = jumps;
    let count = 0;
    for (let group = 0; group < 4; group++) {
      for (let n = 0; n < links.length; n++) {
        if (links[n].indices.group === group) this.writeLink(2 * (slot + layout.links) + linkRow * count++, links[n]);
      }
      ints[2 * slot + header.linkMarks + group + 1] = count;
    }
    heap.changed(slot, layout.widths);
    heap.changed(slot + layout.links, Math.ceil((linkRow * count) / 2));
  }

  /** `row` is a place among the heap's whole numbers. */
  writeLink(row: number, { source, indices }: Link): void {
    const { ints } = this.heap.host;
    ints[row] = source.slot;
    ints[row + 1] = Number(source.owner === this.rank);
    ints[row + 2] = indices.address;
  }

  private describe(slot: number, { level, index }: TreeNode): void {
    const { layout } = this;
    const { reals, ints } = this.heap;
    ints[2 * slot + header.level] = level;
    for (const a of layout.axes) {
      const axis = layout.domain.axes[a];
      const cells = layout.cells[a];
      const padding = layout.padding[a];
      const width = levelWidth(axis, level);
      reals[slot + layout.widths + a] = width;
      reals[slot + layout.inverseWidths + a] = 1 / width;
      const at = (column: number): number => slot + layout.column(a, column);
      const centres = at(columns.centre);
      const bounds = at(columns.bound);
      const widths = at(columns.width);
      for (let i = -padding; i <= cells + padding + 1; i++) {
        reals[bounds + i] = boundOf(axis, level, index[a] * cells + i);
        reals[centres + i] = centreOf(axis, level, index[a], i, layout.contents.ghosts);
      }
      for (let i = -padding; i <= cells + padding; i++) reals[widths + i] = reals[bounds + i + 1] - reals[bounds + i];
      const [lower, upper] = [
        axis.mirrors?.[0] && index[a] === 0,
        axis.mirrors?.[1] && index[a] === blocksAcross(axis, level) - 1,
      ];
      const imageOf = (i: number): number => (lower && i < 0 ? -1 - i : upper && i >= cells ? 2 * cells - 1 - i : i);
      for (let i = -padding; i <= cells + padding && axis.stretch !== 'none'; i++)
        reals[at(columns.stencil) + i] = reals[widths + imageOf(i)];
      if (layout.columnsAlong(a) <= columns.band) continue;
      const { crossSection } = layout.domain;
      for (let i = -padding; crossSection && i <= cells + padding; i++) {
        const [area, slope, volume] = crossSection(reals[centres + i], reals[widths + i]);
        reals[at(columns.sinCentre) + i] = area;
        reals[at(columns.sinBound) + i] = crossSection(reals[bounds + i], reals[widths + i])[0];
        reals[at(columns.cot) + i] = slope / area;
        reals[at(columns.band) + i] = volume;
      }
      if (crossSection) continue;

      for (let i = -padding; i <= cells + padding; i++) {
        const theta = reals[centres + i];
        reals[at(columns.sinCentre) + i] = Math.sin(theta);
        reals[at(columns.sinBound) + i] = Math.sin(reals[bounds + i]);
        reals[at(columns.cot) + i] = 1 / Math.tan(theta);
        reals[at(columns.band) + i] = 2 * Math.sin(theta) * Math.sin(0.5 * reals[widths + i]);
      }
      // sin π is not quite zero in floating point, but the face on the pole has no area.
      const endsOnPole = index[a] === blocksAcross(axis, level) - 1 && Math.abs(axis.max - Math.PI) < 1e-12;
      if (endsOnPole) reals[at(columns.sinBound) + cells] = 0;
    }
  }
}
