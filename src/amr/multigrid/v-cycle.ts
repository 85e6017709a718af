'use kernel';

/** One V-cycle: an approximate inverse of the operator, from the finest grid's residual to its correction. */

import { type Address, type Kernel, type Library, Uniform } from '../../kernel/library.ts';
import { range, type Vector } from '../../maths/vector.ts';
import type { BlockTable } from '../layout.ts';
import type { Block } from '../links.ts';
import type { Mesh } from '../mesh.ts';
import { eachBlock, sweep } from '../sweeps.ts';
import { CoarsestGrid } from './coarsest.ts';
import { GridFaces } from './faces.ts';
import type { Grid } from './grids.ts';
import { Helmholtz, prolonger, restrictor, smoother } from './kernels.ts';

/** A grid that has a coarser one. */
interface Level {
  readonly grid: Grid;
  readonly faces: GridFaces;
  readonly smooth: ReturnType<typeof smoother>;
  /** Gives the coarser grid what the correction leaves of the residual. */
  readonly restrictResidual: Kernel<[blocks: BlockTable]>;
  readonly restrictCoefficients: Kernel<[blocks: BlockTable]> | undefined;
  readonly prolong: Kernel<[blocks: BlockTable]>;
}

/** The waves that the four Jacobi steps remove: Chebyshev's nodes, over all that are too short for a coarser grid. */
function smoothedWaves(dimensions: number): Vector {
  const longest = 0.5 / dimensions;
  return [0, 2, 3, 1].map((k) => 0.5 * (1 + longest + (1 - longest) * Math.cos(((k + 0.5) * Math.PI) / 4)));
}

export class VCycle {
  /** Of the finest grid. */
  readonly faces: GridFaces;
  private readonly mesh: Mesh;
  private readonly grids: readonly Grid[];
  private readonly levels: readonly Level[];
  private readonly lambda: Uniform;
  private readonly shortness: Uniform;
  private readonly waves: Vector;
  /** By the signs on the sides. */
  private readonly coarsestGrids = new Map<string, CoarsestGrid>();
  private builtFor: readonly Block[] | undefined;
  /** For the present problem: the number of the last grid that it needs, and the solver of the coarsest if that is it. */
  private bottom = 0;
  private coarsest: CoarsestGrid | undefined;

  constructor(library: Library, mesh: Mesh, grids: readonly Grid[], lambda: Uniform, signs: Address) {
    [this.mesh, this.grids, this.lambda, this.shortness] = [mesh, grids, lambda, new Uniform(mesh.heap)];
    this.waves = smoothedWaves(mesh.layout.axes.length);
    this.levels = range(grids.length - 1).map((depth): Level => {
      const [grid, coarse] = grids.slice(depth);
      const [operator, restrict] = [new Helmholtz(mesh.layout, grid, lambda), restrictor(library, grid, coarse)];
      const { layout, residual, correction, spare } = grid;
      const [from, to] = [grid.coefficients, coarse.coefficients];
      const acrossFaces = layout.axes.map((axis) => from && restrictor(library, grid, coarse, axis));
      return {
        grid,
        faces: new GridFaces(library, mesh, grid, signs),
        smooth: smoother(library, operator, this.shortness),
        restrictResidual: library.kernel('restrict the residual', (blocks) =>
          eachBlock(blocks, (slot) => {
            sweep(layout, layout.interior, (site) =>
              site.store(slot + spare, site.load(slot + residual) - operator.applied(slot, correction, site)),
            );
            restrict(slot, spare, coarse.residual);
          }),
        ),
        restrictCoefficients:
          from &&
          to &&
          library.kernel('restrict the coefficients', (blocks) =>
            eachBlock(blocks, (slot) => {
              restrict(slot, from.centres, to.centres);
              restrict(slot, from.capacities, to.capacities);
              for (const a of layout.axes) acrossFaces[a]?.(slot, from.faces[a], to.faces[a]);
            }),
          ),
        prolong: prolonger(library, grid, coarse),
      };
    });
    this.faces = this.levels[0].faces;
  }

  /**
   * Once the finest grid has its coefficients, and the largest `stiffness` over capacity there is known. On a grid where λ outweighs
   * the diffusion, smoothing removes all waves, and no coarser one is needed.
   */
  prepare(signs: Vector, stiffness: number): void {
    const { mesh, levels } = this;
    const coarsening = ({ layout }: Grid): number =>
      Math.max(...layout.axes.map((a) => layout.cells[a] / mesh.layout.cells[a]));
    const enough = levels.findIndex(({ grid }) => stiffness * coarsening(grid) ** 2 < this.lambda.value);
    this.bottom = enough < 0 ? levels.length : enough;
    for (let depth = 0; depth < this.bottom; depth++) {
      levels[depth].restrictCoefficients?.(mesh.own.table);
      if (mesh.layout.domain.levels > 1) levels[depth + 1]?.faces.findCoefficients();
    }
    this.coarsest = enough < 0 ? this.coarsestFor(signs) : undefined;
    if (this.grids[0].coefficients) this.coarsest?.reweigh();
  }

  /** The correction comes with its ghost cells. If φ `floats`, only its differences are fixed. */
  run(floats: boolean, depth = 0): void {
    const [level, { table }] = [this.levels[depth], this.mesh.own];
    if (!level) {
      this.coarsest?.solve(this.lambda.value, floats);
      return;
    }
    const { correction, spare } = level.grid;
    this.smooth(level, 0, 0, spare);
    this.smooth(level, 1, spare, correction);
    if (depth < this.bottom) {
      level.restrictResidual(table);
      this.run(floats, depth + 1);
      level.prolong(table);
      level.faces.fillGhosts(correction);
    }
    this.smooth(level, 2, correction, spare);
    this.smooth(level, 3, spare, correction);
  }

  private smooth({ smooth, faces }: Level, wave: number, from: number, to: number): void {
    this.shortness.value = this.waves[wave];
    smooth(this.mesh.own.table, from, to);
    faces.fillGhosts(to);
  }

  private coarsestFor(signs: Vector): CoarsestGrid {
    if (this.builtFor !== this.mesh.own.blocks) this.coarsestGrids.clear();
    this.builtFor = this.mesh.own.blocks;
    const grid =
      this.coarsestGrids.get(`${signs}`) ?? new CoarsestGrid(this.mesh, this.grids[this.levels.length], signs);
    this.coarsestGrids.set(`${signs}`, grid);
    return grid;
  }
}
