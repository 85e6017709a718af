'use kernel';
import { eachGroup, load, loadInt, loop, store, vectorLanes, when } from '../kernel/language.ts';
import type { Address, Kernel, Library } from '../kernel/library.ts';
import { isParallel } from '../kernel/trace.ts';
import { range } from '../maths/vector.ts';
import type { MeshField } from './field.ts';
import { registerIn } from './field.ts';
import { rangeRow, routes } from './index-ranges.ts';
import type { BlockTable, Register, Slot } from './layout.ts';
import { header, type Layout, linkRow } from './layout.ts';
/** The kernels that move cells between blocks: into and out of messages, and along links. */
import type { Mesh } from './mesh.ts';
import type { Communicator } from './messages.ts';
import { segmentRow } from './messages.ts';
import { prolong } from './prolongation.ts';
import { restrict } from './restriction.ts';
import { countTo, eachBlock } from './sweeps.ts';
import { Transfer } from './transfer.ts';

type RowEntry = (column: number) => number;

const segmentAt =
  (table: Address, number: number): RowEntry =>
  (column) =>
    loadInt(table, 1 + number * segmentRow.length + column);

const startOf = (entry: RowEntry, register: Register): number =>
  entry(segmentRow.start) + entry(segmentRow.isInRegister) * register;

/** Copies one segment. `ends` gives the target and the source of a row, from its offsets in a block and in a buffer. */
function copySegment(
  layout: Layout,
  entry: RowEntry,
  ends: (inBlock: number, inBuffer: number) => readonly [to: number, from: number],
): void {
  const { strides, arraySize } = layout;
  const [nx, ny, nz] = range(3).map((axis) => entry(segmentRow.counts + axis));
  loop(0, entry(segmentRow.arrays), 1, (array) =>
    countTo(layout, [isParallel() ? nx : 1, ny, nz], 1, ([first, j, k]) => {
      const [to, from] = ends(array * arraySize + k * strides[2] + j * strides[1], ((array * nz + k) * ny + j) * nx);
      const lanes = vectorLanes();
      if (isParallel()) store(to + first, load(from + first));
      else {
        loop(0, nx & -lanes, lanes, (i) => store(to + i, load(from + i, lanes), lanes));
        loop(nx & -lanes, nx, 1, (i) => store(to + i, load(from + i)));
      }
    }),
  );
}

/** Copies a table's segments to a buffer, or back. */
function packer(library: Library, layout: Layout, outwards: boolean): Communicator['pack'] {
  return library.kernel(outwards ? 'pack' : 'unpack', (table, buffer, register) =>
    eachGroup(loadInt(table, 0), (number) => {
      const entry = segmentAt(table, number);
      const [block, packed] = [startOf(entry, register), buffer + entry(segmentRow.position)];
      copySegment(layout, entry, (inBlock, inBuffer) =>
        outwards ? [packed + inBuffer, block + inBlock] : [block + inBlock, packed + inBuffer],
      );
    }),
  );
}

const reader = (library: Library, layout: Layout): Communicator['read'] =>
  library.kernel('read a neighbour', (here, first, count, peer, there, firstThere, register) =>
    eachGroup(count, (number) => {
      const entry = segmentAt(here, first + number);
      const from = peer + startOf(segmentAt(peer + there, firstThere + number), register);
      copySegment(layout, entry, (inBlock) => [startOf(entry, register) + inBlock, from + inBlock]);
    }),
  );

const communicators = new WeakMap<Library, Communicator>();

/** For arrays of any `layout` within the mesh's slots. */
export const communicatorFor = (library: Library, { ranks, heap }: Mesh, layout: Layout): Communicator => ({
  ranks,
  heap,
  layout,
  pack: packer(library, layout, true),
  unpack: packer(library, layout, false),
  read: reader(library, layout),
});

/** All exchanges of a library share its kernels. */
export function communicatorOf(library: Library, mesh: Mesh): Communicator {
  const communicator = communicators.get(library) ?? communicatorFor(library, mesh, mesh.layout);
  communicators.set(library, communicator);
  return communicator;
}

function copy(transfer: Transfer, lanes: number): void {
  const { layout, counts, target, source } = transfer;
  countTo(layout, counts, lanes, (cell) => {
    const values = transfer.fineSite(cell, lanes).loadAll(source.arrays, transfer.field.components);
    transfer.coarseSite(cell, lanes).storeAll(target.arrays, transfer.signed(values));
  });
}

function copyFaces(transfer: Transfer, rowLanes: number): void {
  const { layout, counts, target, source } = transfer;
  for (const axis of layout.axes) {
    // Across the first axis a row has one face more than it has cells.
    const lanes = axis === 0 ? 1 : rowLanes;
    const [lower, upper] = [transfer.keeps(axis, 0) ? 1 : 0, transfer.keeps(axis, 1) ? 1 : 0];
    countTo(layout, counts.with(axis, counts[axis] + 1 - lower - upper), lanes, (counted) => {
      const face = counted.with(axis, counted[axis] + lower);
      const value = transfer.fineFace(face, axis, lanes).load(source.faces(axis));
      transfer.coarseSite(face, lanes).store(target.faces(axis), transfer.faceSign(axis) * value);
    });
  }
}

/** Visits the links of a block in the groups from `first` up to, but without, `end`. */
export function eachLink(
  layout: Layout,
  slot: number,
  [first, end]: readonly [number, number],
  visit: (source: number, hasRegisters: number, indices: number) => void,
): void {
  loop(loadInt(slot, header.linkMarks + first), loadInt(slot, header.linkMarks + end), 1, (number) => {
    const [source, hasRegisters, indices] = range(linkRow).map((k) =>
      loadInt(slot + layout.links, linkRow * number + k),
    );
    visit(source, hasRegisters, indices);
  });
}

export interface TransferKernels {
  /** Follows the links of some blocks, in the groups from `first` up to, but without, `end`. */
  readonly byBlock: Kernel<[blocks: BlockTable, register: Register, first: number, end: number]>;
  /** The rows of `links` are a target's slot and one of its links. */
  readonly byLink: Kernel<[links: Address, register: Register]>;
}

type AlongLink = Kernel<
  [target: Slot, targetRegister: Register, source: Slot, sourceRegister: Register, indices: Address]
>;

export function transferKernels(library: Library, layout: Layout, fields: readonly MeshField[]): TransferKernels {
  const kernels = new Map<number, AlongLink>();
  const define = (name: string, route: number, move: (transfer: Transfer) => void): void => {
    const mirrored = route >= routes.mirrored;
    const body: AlongLink = (target, targetRegister, source, sourceRegister, indices) => {
      for (const field of fields)
        move(
          new Transfer(
            layout,
            field,
            indices,
            mirrored,
            [target, registerIn(field, targetRegister)],
            [source, registerIn(field, sourceRegister)],
          ),
        );
    };
    kernels.set(route, library.kernel(mirrored ? `${name} across a pole` : name, body));
  };
  const copier = (lanes: () => number) => (transfer: Transfer) => {
    copy(transfer, lanes());
    if (transfer.field.isStaggered) copyFaces(transfer, lanes());
  };
  if (library.backend.lanes > 1) {
    define('copy rows', routes.wide, copier(vectorLanes));
    define(
      'copy pairs',
      routes.pair,
      copier(() => 2),
    );
  }
  for (const offset of layout.domain.pole ? [0, routes.mirrored] : [0]) {
    define(
      'copy',
      offset + routes.single,
      copier(() => 1),
    );
    if (layout.domain.levels === 1) continue;
    define('restrict', offset + routes.restrict, restrict);
    define('prolong', offset + routes.prolong, prolong);
  }

  const follow = (register: number, [slot, source, hasRegisters, indices]: readonly number[]): void => {
    for (const [route, kernel] of kernels)
      when(loadInt(indices, rangeRow.route) === route, () =>
        kernel(slot, register, source, hasRegisters * register, indices),
      );
  };
  return {
    byBlock: library.kernel('transfer', (table, register, first, end) =>
      eachBlock(table, (slot) => eachLink(layout, slot, [first, end], (...link) => follow(register, [slot, ...link]))),
    ),
    byLink: library.kernel('transfer along links', (table, register) =>
      loop(0, loadInt(table, 0), 1, (row) =>
        follow(
          register,
          range(1 + linkRow).map((k) => loadInt(table, 1 + (1 + linkRow) * row + k)),
        ),
      ),
    ),
  };
}
