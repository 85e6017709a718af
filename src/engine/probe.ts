/** Quantities of a state anywhere in one of this rank's blocks, by linear interpolation between the cells' centres. */

import { finestIndex } from '../amr/domain.ts';
import type { Register, Slot } from '../amr/layout.ts';
import { columns } from '../amr/layout.ts';
import type { Block } from '../amr/links.ts';
import type { Mesh } from '../amr/mesh.ts';
import { sweep } from '../amr/sweeps.ts';
import type { Kernel, Library } from '../kernel/library.ts';
import type { Vector } from '../maths/vector.ts';
import type { Field } from '../physics/cell.ts';
import { gatherValues } from '../ranks/ranks.ts';
import type { KernelContext } from './kernel-context.ts';
import { scratchArrays } from './kernel-context.ts';

export class Probe {
  private readonly mesh: Mesh;
  /** The first of the arrays in which a block's quantities are tabulated. */
  readonly scratch: number;
  private readonly tabulate: Kernel<[slot: Slot, register: Register]>;
  private count = 0;
  private slot = 0;

  /** `quantities` may read neighbours as far as `reach`. */
  constructor(
    library: Library,
    context: KernelContext,
    mesh: Mesh,
    quantities: Field<Vector>,
    count: number,
    reach = 1,
  ) {
    const { layout } = context;
    this.mesh = mesh;
    this.count = count;
    this.scratch = scratchArrays(context.heap, layout, count);
    const box = layout.grown(layout.interior, Math.max(1, layout.contents.ghosts - reach));
    this.tabulate = library.kernel('probe', (slot, register) =>
      sweep(layout, box, (site) => site.storeAll(this.scratch, quantities(context.cell(slot, register, site)))),
    );
  }

  /** The state needs all its ghost cells. */
  enter({ slot }: Block, register: Register): void {
    this.slot = slot;
    this.tabulate(slot, register);
  }

  /** Each quantity in turn on the cells of a 1D or 2D block and one layer around them, the first axis fastest. */
  copyPlane(into: Float64Array, start: number): void {
    const {
      layout,
      heap: { reals },
    } = this.mesh;
    const rim = layout.axes.length > 1 ? 1 : 0;
    for (let k = 0, at = start; k < this.count; k++) {
      for (let j = -rim; j < (rim ? layout.cells[1] + 1 : 1); j++) {
        const row = this.scratch + k * layout.arraySize + (rim && j * layout.strides[1]);
        for (let i = -1; i <= layout.cells[0]; i++) into[at++] = reals[row + i];
      }
    }
  }

  /** Beyond the first ghost layer the values are extrapolated. */
  at(position: Vector): number[] {
    const {
      layout,
      heap: { reals },
    } = this.mesh;
    const values = Array(this.count).fill(0);
    const shares: number[] = [];
    let first = this.scratch;
    for (const axis of layout.axes) {
      const centres = this.slot + layout.column(axis, columns.centre);
      let cell = -1;
      while (cell < layout.cells[axis] - 1 && reals[centres + cell + 1] <= position[axis]) cell++;
      shares.push((position[axis] - reals[centres + cell]) / (reals[centres + cell + 1] - reals[centres + cell]));
      first += cell * layout.strides[axis];
    }
    for (let corner = 0; corner < 1 << shares.length; corner++) {
      let [weight, address] = [1, first];
      for (let axis = 0; axis < shares.length; axis++) {
        const isUpper = (corner >> axis) & 1;
        weight *= isUpper ? shares[axis] : 1 - shares[axis];
        address += isUpper * layout.strides[axis];
      }
      for (let k = 0; k < values.length; k++) values[k] += weight * reals[address + k * layout.arraySize];
    }
    return values;
  }
}

/** The block that holds a point, on whatever rank; undefined beyond a physical boundary. */
export function blockAt({ layout: { domain }, tree, blockOf }: Mesh, position: Vector): Block | undefined {
  const { axes, levels } = domain;
  const along = (a: number): number =>
    a < axes.length ? Math.floor(finestIndex(axes[a], levels, position[a]) / axes[a].blockCells) : 0;
  const [i, j, k] = [along(0), along(1), along(2)];
  return Math.min(i, j, k) < 0 ? undefined : blockOf(tree.find(domain.levels, i, j, k));
}

/**
 * Lets each traveller go through the blocks on its way. `move` works in the block that it is given, and returns
 * whether the traveller has further to go. Returns those that came to rest on this rank, or left the domain from it.
 */
export function travel<T extends { position: Vector }>(
  mesh: Mesh,
  travellers: readonly T[],
  enter: (block: Block) => void,
  move: (traveller: T, block: Block) => boolean,
): T[] {
  const { ranks } = mesh;
  const arrived: T[] = [];
  for (let going = travellers; ; ) {
    const [byBlock, strays] = [new Map<Block, T[]>(), [] as T[]];
    for (const traveller of going) {
      const block = blockAt(mesh, traveller.position);
      if (block === undefined) arrived.push(traveller);
      else if (block.owner !== ranks.rank) strays.push(traveller);
      else byBlock.get(block)?.push(traveller) ?? byBlock.set(block, [traveller]);
    }
    const onwards: T[] = [];
    for (const [block, group] of byBlock) {
      enter(block);
      for (const traveller of group) (move(traveller, block) ? onwards : arrived).push(traveller);
    }
    const left = Float64Array.of(onwards.length, strays.length);
    ranks.allMax(left);
    if (left[0] + left[1] === 0) return arrived;
    const handed = left[1] > 0 ? gatherValues(ranks, strays).flat() : [];
    going = [...onwards, ...handed.filter(({ position }) => blockAt(mesh, position)?.owner === ranks.rank)];
  }
}
