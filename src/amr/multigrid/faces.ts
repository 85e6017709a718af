'use kernel';

/** One grid's ghost cells and face coefficients, set so that the fluxes match on both sides of every face of a block. */

import { loadFixed, loadInt, when } from '../../kernel/language.ts';
import type { Address, Kernel, Library } from '../../kernel/library.ts';
import type { Side } from '../../maths/metric.ts';
import { sum, type Vector } from '../../maths/vector.ts';
import { rangeRow, routes } from '../index-ranges.ts';
import type { BlockTable, Box, Layout, Slot } from '../layout.ts';
import { faceBit, header, sides, withRange } from '../layout.ts';
import type { Mesh } from '../mesh.ts';
import { type Communicator, Exchange } from '../messages.ts';
import { corners, countTo, eachBlock, hasBit, Site, sweep } from '../sweeps.ts';
import { communicatorFor, eachLink } from '../transfer-kernels.ts';
import { coarserSign, type Grid } from './grids.ts';

export interface Face {
  readonly axis: number;
  readonly side: Side;
}

export const beyond = (site: Site, { axis, side }: Face): Site => site.shifted(axis, 2 * side - 1);

/** The coefficient on the face between two cells, across which the flux is continuous. */
const harmonicMean = (a: number, b: number): number => (a + b > 0 ? (2 * (a * b)) / (a + b) : 0);

const facesOf = ({ axes }: Layout): Face[] => axes.flatMap((axis) => sides.map((side) => ({ axis, side })));

const outerLayer = (layout: Layout, { axis, side }: Face): Box =>
  withRange(layout.interior, axis, side * (layout.cells[axis] - 1), side * (layout.cells[axis] - 1) + 1);

/** Visits the cells of a block that touch a physical boundary. */
export function alongBoundaries(layout: Layout, slot: Slot, visit: (site: Site, face: Face) => void): void {
  for (const face of facesOf(layout).filter(({ axis }) => !layout.domain.axes[axis].periodic))
    when(hasBit(loadInt(slot, header.boundaries), faceBit(face.axis, face.side)), () =>
      sweep(layout, outerLayer(layout, face), (site) => visit(site, face)),
    );
}

/**
 * Is given a cell beside another block, and the values of an array on both sides of the face. Where levels meet, the
 * finer side's is the mean over the coarser cell's face. `reach` is the cell's width over the distance between the two.
 */
type AtContact = (site: Site, face: Face, own: number, other: number, reach: number) => void;

/** `arrays` are the block's and its neighbour's. `halves` says where the finer lies along the face of the coarser. */
function acrossLevels(
  layout: Layout,
  face: Face,
  [own, other]: Vector,
  isFine: boolean,
  halves: Vector,
  visit: AtContact,
): void {
  const [{ axis, side }, { cells }] = [face, layout];
  const [ownLayer, otherLayer] = [side, 1 - side].map((end) => end * (cells[axis] - 1));
  const pairs = cells.map((count, a) => (a === axis ? 1 : count / 2));
  countTo(layout, pairs, 1, (pair) => {
    const siteAt = (index: (a: number) => number, layer: number): Site =>
      new Site(
        layout,
        pair.map((_, a) => (a === axis ? layer : layout.axes.includes(a) ? index(a) : 0)),
      );
    const coarse = siteAt((a) => pair[a] + halves[a] * pairs[a], isFine ? otherLayer : ownLayer);
    const children = corners(layout.axes.filter((a) => a !== axis)).map((corner) =>
      siteAt((a) => 2 * pair[a] + corner[a], isFine ? ownLayer : otherLayer),
    );
    const parent = coarse.load(isFine ? other : own);
    const mean = sum(children.map((child) => child.load(isFine ? own : other))) / children.length;
    if (isFine) for (const child of children) visit(child, face, mean, parent, 2 / 3);
    else visit(coarse, face, parent, mean, 4 / 3);
  });
}

function alongContacts(
  mesh: Layout,
  layout: Layout,
  slot: Slot,
  arrayAt: (face: Face) => number,
  visit: AtContact,
): void {
  const isRefined = mesh.domain.levels > 1;
  for (const group of isRefined ? [0, 2] : [0])
    eachLink(mesh, slot, [group, group + 1], (source, _, indices) => {
      const halves = layout.axes.map((a) => (loadInt(indices, rangeRow.coarse + a) > 0 ? 1 : 0));
      const isFiner = isRefined && loadInt(indices, rangeRow.route) === routes.restrict;
      for (const face of facesOf(layout))
        when(loadInt(indices, rangeRow.step + face.axis) === 2 * face.side - 1, () => {
          const [own, other] = [slot + arrayAt(face), source + arrayAt(face)];
          const across = (1 - 2 * face.side) * (layout.cells[face.axis] - 1);
          when(group === 0 && !isFiner, () =>
            sweep(layout, outerLayer(layout, face), (site) =>
              visit(site, face, site.load(own), site.shifted(face.axis, across).load(other), 1),
            ),
          );
          when(group === 2 || isFiner, () => acrossLevels(layout, face, [own, other], group === 2, halves, visit));
        });
    });
}

export class GridFaces {
  private readonly mesh: Mesh;
  private readonly grid: Grid;
  private readonly communicator: Communicator | undefined;
  private readonly exchanges = new Map<number, Exchange>();
  private readonly fill: Kernel<[blocks: BlockTable, array: number]>;
  private readonly weigh: Kernel<[blocks: BlockTable]> | undefined;

  /** `signs` is the place of those of the ghost cells on each side of the domain. */
  constructor(library: Library, mesh: Mesh, grid: Grid, signs: Address) {
    const { layout, coefficients } = grid;
    [this.mesh, this.grid] = [mesh, grid];
    this.communicator = mesh.ranks.size > 1 ? communicatorFor(library, mesh, layout) : undefined;
    this.fill = library.kernel('multigrid ghost cells', (blocks, array) =>
      eachBlock(blocks, (slot) => {
        // All fine faces on one coarse face share one gradient, which leaves φ of second order (Losasso et al. 2006).
        alongContacts(
          mesh.layout,
          layout,
          slot,
          () => array,
          (site, face, own, other, reach) =>
            beyond(site, face).store(
              slot + array,
              reach === 1 ? other : site.load(slot + array) + reach * (other - own),
            ),
        );
        alongBoundaries(layout, slot, (site, face) => {
          const ratio = mesh.layout.cells[face.axis] / layout.cells[face.axis];
          const sign = coarserSign(loadFixed(signs + 2 * face.axis + face.side), ratio);
          beyond(site, face).store(slot + array, sign * site.load(slot + array));
        });
      }),
    );
    if (!coefficients) return;
    const { faces } = coefficients;
    const centres = grid.posed ?? layout.axes.map(() => coefficients.centres);
    this.weigh = library.kernel('face coefficients', (blocks) =>
      eachBlock(blocks, (slot) => {
        const set = (site: Site, { axis, side }: Face, value: number): void =>
          site.shifted(axis, side).store(slot + faces[axis], value);
        if (layout !== mesh.layout) {
          const onFace = ({ axis, side }: Face): number => faces[axis] + side * layout.strides[axis];
          alongContacts(mesh.layout, layout, slot, onFace, set);
          return;
        }
        for (const axis of layout.axes)
          sweep(layout, withRange(layout.interior, axis, 1, layout.cells[axis]), (site) => {
            const [own, below] = [site, site.shifted(axis, -1)].map((cell) => cell.load(slot + centres[axis]));
            set(site, { axis, side: 0 }, harmonicMean(own, below));
          });
        alongContacts(
          mesh.layout,
          layout,
          slot,
          ({ axis }) => centres[axis],
          (site, face, own, other) => set(site, face, harmonicMean(own, other)),
        );
        alongBoundaries(layout, slot, (site, face) => {
          const [own, inner] = [0, 1 - 2 * face.side].map((steps) =>
            site.shifted(face.axis, steps).load(slot + centres[face.axis]),
          );
          set(site, face, own + Math.min(Math.max(0.5 * (own - inner), -0.25 * own), 0.25 * own));
        });
      }),
    );
  }

  /** As if nothing were given on the physical boundaries. */
  fillGhosts(array: number): void {
    this.receive(array);
    this.fill(this.mesh.own.table, array);
  }

  /** On the finest grid, from those at the centres. On the others, fine faces that share a gradient get their mean. */
  findCoefficients(): void {
    const { layout, coefficients, posed } = this.grid;
    if (coefficients && layout === this.mesh.layout)
      for (const array of posed ?? [coefficients.centres]) this.receive(array);
    this.weigh?.(this.mesh.own.table);
  }

  private receive(array: number): void {
    const { communicator, mesh, grid } = this;
    if (!communicator) return;
    const exchange =
      this.exchanges.get(array) ??
      new Exchange(communicator, ({ direction }) => {
        const { axis, step } = direction;
        if (axis === undefined) return [];
        const box = outerLayer(grid.layout, { axis, side: step[axis] < 0 ? 1 : 0 });
        return [{ array, arrays: 1, box, isInRegister: false }];
      });
    this.exchanges.set(array, exchange);
    exchange.run(mesh.remoteLinks, 0, mesh.traffic);
  }
}
