/** Fills the ghost cells of a set of fields, with one message for each neighbouring rank. */

import type { Address, Library } from '../kernel/library.ts';
import type { BoundaryKernels } from './boundaries.ts';
import { boundaryKernels } from './boundaries.ts';
import type { MeshField } from './field.ts';
import type { IndexRange } from './index-ranges.ts';
import type { BlockTable, Register } from './layout.ts';
import type { RemoteLink } from './links.ts';
import type { Mesh } from './mesh.ts';
import { BlockList } from './mesh.ts';
import type { Segment } from './messages.ts';
import { Exchange } from './messages.ts';
import type { TransferKernels } from './transfer-kernels.ts';
import { communicatorOf, transferKernels } from './transfer-kernels.ts';

export class GhostExchange {
  private readonly mesh: Mesh;
  private readonly transfers: TransferKernels;
  private readonly boundaries: BoundaryKernels;
  /** A `special` boundary may read along its whole length, so that a change anywhere on it calls for a new fill. */
  private readonly hasSpecialBoundary: boolean;
  /** Without the diagonal neighbours, and with them. */
  private readonly copyExchanges: readonly Exchange[];
  private readonly prolongationExchanges: readonly Exchange[];
  private readonly regridExchange: Exchange;
  private readonly refilled: BlockList;

  constructor(library: Library, mesh: Mesh, fields: readonly MeshField[]) {
    const { layout, heap } = mesh;
    this.mesh = mesh;
    this.transfers = transferKernels(library, layout, fields);
    this.boundaries = boundaryKernels(library, layout, fields);
    this.hasSpecialBoundary = fields.some(({ boundaries }) => boundaries.some(({ special }) => special));
    const communicator = communicatorOf(library, mesh);
    const segmentsOf = ({ reads }: IndexRange): Segment[] =>
      fields.map((field) => {
        const storage = layout.storageOf(field);
        return {
          array: storage.array(0),
          arrays: storage.arrays,
          box: reads,
          isInRegister: (field.registers ?? 1) > 1,
        };
      });
    const forGroups = (first: number, end: number): Exchange =>
      new Exchange(communicator, (indices) =>
        indices.group >= first && indices.group < end ? segmentsOf(indices) : [],
      );
    this.copyExchanges = [forGroups(0, 1), forGroups(0, 2)];
    this.prolongationExchanges = [forGroups(2, 3), forGroups(2, 4)];
    this.regridExchange = forGroups(0, 4);
    this.refilled = new BlockList(heap);
  }

  /** Fills the ghost cells across the blocks' faces and, with `diagonals`, across their edges and corners. */
  fill(register: Register, diagonals: boolean, blocks: BlockTable = this.mesh.own.table): void {
    const { onBoundary } = this.mesh;
    this.receiveCopies(register, diagonals);
    this.transfers.byBlock(blocks, register, 0, 1 + Number(diagonals));
    if (onBoundary.blocks.length > 0) this.applyBoundaries(onBoundary.table, register);
    // Prolongation takes its slopes from ghost cells, so it comes second.
    this.receiveProlongations(register, diagonals);
    this.prolong(blocks, register, diagonals);
    this.finishBoundaries(register);
  }

  /** After a change of the mesh, in a register whose ghost cells were all filled before it. Returns the blocks filled. */
  refill(register: Register): BlockList {
    const { relinked, onBoundary } = this.mesh;
    const blocks = this.hasSpecialBoundary
      ? this.refilled.set([...new Set([...relinked.blocks, ...onBoundary.blocks])])
      : relinked;
    this.fill(register, true, blocks.table);
    return blocks;
  }

  /** Fills the interior of new blocks, along the links that their slots hold. */
  fillNewBlocks(blocks: BlockList, remoteLinks: readonly RemoteLink[], register: Register): void {
    this.regridExchange.run(remoteLinks, register, this.mesh.traffic);
    this.transfers.byBlock(blocks.table, register, 0, 4);
  }

  // The parts of `fill`, in their order, for a schedule that takes a few blocks at a time.

  receiveCopies(register: Register, diagonals: boolean): void {
    this.copyExchanges[Number(diagonals)].run(this.mesh.remoteLinks, register, this.mesh.traffic);
  }

  copyAcrossFaces(links: Address, register: Register): void {
    this.transfers.byLink(links, register);
  }

  copyDiagonally(blocks: BlockTable, register: Register): void {
    this.transfers.byBlock(blocks, register, 1, 2);
  }

  applyBoundaries(blocks: BlockTable, register: Register): void {
    this.boundaries.fill(blocks, register);
  }

  receiveProlongations(register: Register, diagonals: boolean): void {
    const { layout, remoteLinks, traffic } = this.mesh;
    if (layout.domain.levels > 1) this.prolongationExchanges[Number(diagonals)].run(remoteLinks, register, traffic);
  }

  prolong(blocks: BlockTable, register: Register, diagonals: boolean): void {
    if (this.mesh.layout.domain.levels > 1) this.transfers.byBlock(blocks, register, 2, 3 + Number(diagonals));
  }

  /** Prolongation has given the corners beyond a physical boundary new neighbours. */
  finishBoundaries(register: Register): void {
    const { layout, onBoundary } = this.mesh;
    if (onBoundary.blocks.length === 0) return;
    if (layout.domain.levels > 1) this.boundaries.fill(onBoundary.table, register);
    this.boundaries.finish?.(onBoundary.table, register);
  }
}
