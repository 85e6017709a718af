'use kernel';
/** The state of every cell, with its least-squares gradients and their limiter. */

import { cellCount, shapeOf } from '../formats/cell-mesh.ts';
import { shapes } from '../formats/cell-shapes.ts';
import type { Columns } from '../kernel/columns.ts';
import { loop, vectorLanes } from '../kernel/language.ts';
import type { Kernel, Library } from '../kernel/library.ts';
import { Uniform } from '../kernel/library.ts';
import type { Vector } from '../maths/vector.ts';
import { cross, dot, minus, norm, plus, range, scaled } from '../maths/vector.ts';
import { givenOr } from '../parameters/schema.ts';
import type { Boundaries } from './boundaries.ts';
import type { Gas } from './gas.ts';
import { boundedState, dipoleField, inflowOf, inSpace, ramp, scalesOf, temperatureOf } from './gas.ts';
import type { Grid } from './grid.ts';
import type { FlowValues } from './parameters.ts';

/** A mirror image is right only at a flat wall. So it counts only where the cells leave a gradient open. */
const slipTrust = 0.01;

/** Venkatakrishnan (1993): the share of a rise that keeps within `room`. Rises well below √`smoothing` pass whole. */
const limited = (rise: number, room: number, smoothing: number): number =>
  (room * (room + 2 * rise) + smoothing) / (room * (room + rise) + 2 * rise * rise + smoothing);

/** The weights that turn the differences at some offsets into a gradient. Near points count more. */
function leastSquares(offsets: readonly Vector[], trusts: Vector, dimensions: number): Vector[] {
  const weighted = offsets.map((offset, k) => scaled(trusts[k] / Math.max(dot(offset, offset), 1e-290), offset));
  const rows = range(3).map((i) =>
    range(3).map((j) =>
      i < dimensions
        ? dot(
            weighted.map((w) => w[i]),
            offsets.map((o) => o[j]),
          )
        : Number(i === j),
    ),
  );
  const adjugate = range(3).map((i) => cross(rows[(i + 1) % 3], rows[(i + 2) % 3]));
  const inverse = adjugate.map((row) => scaled(1 / dot(rows[0], adjugate[0]), row));
  return weighted.map((offset) => inverse.map((row) => dot(row, offset)));
}

const inVectors = (components: Vector, dimensions: number): Vector[] =>
  range(components.length / dimensions).map((k) => inSpace(components.slice(dimensions * k, dimensions * (k + 1))));

/** How far a jump in pressure around a cell has gone towards a strong shock. */
const shockStrength = (least: number, most: number): number => ramp((most - least) / (most + least), 0.45, 0.85);

/** Where a split-off field's pressure outweighs all the rest, small errors in its work would swamp the gas, and first order is safer. */
function slopeTrust({ fluid }: Gas, w: Vector, background: Vector): number {
  const { p, b } = fluid.plasma(w);
  return Math.min(Math.max(1.5 - dot(background, background) / (2 * p + dot(b, b)), 0), 1);
}

/** First order in a strong shock costs about 1% of the pitot pressure. Only these flows converge reliably without it. */
function keepsOrderInShocks({ mesh }: Grid, gas: Gas, values: FlowValues): boolean {
  const inflow = inflowOf(gas, values);
  const mach = norm(gas.fluid.plasma(inflow).v) / gas.fluid.waveSpeed(inflow, 0);
  const hasTetrahedra =
    mesh.dimensions === 3 && range(cellCount(mesh)).some((cell) => shapeOf(mesh, cell) === shapes.tetrahedron);
  return values.steady && values.gas === 'perfect' && mach < 7 && !hasTetrahedra;
}

export class Reconstruction {
  readonly state: Columns;
  readonly limiters: Columns;
  readonly shocks: Columns;
  /** Viscosity, the two conductivities and the diffusion. */
  readonly coefficients: Columns;
  /** 1 at second order and 0 at first. */
  readonly slopeShare: Uniform;
  /** The share of the way that the limiters go towards their new values. */
  readonly following: Uniform;
  private readonly grid: Grid;
  private readonly gas: Gas;
  private readonly gradients: Columns;
  private readonly kernels: Readonly<Record<'weights' | 'ghosts' | 'gradients' | 'limiters', Kernel<[]>>>;
  private placements = 0;

  constructor(library: Library, grid: Grid, gas: Gas, boundaries: Boundaries, values: FlowValues) {
    const [{ dimensions }, { counts, heap }, count] = [grid.mesh, grid, gas.fluid.primitiveNames.length];
    const extended = (w: Vector): Vector => (values.viscous ? [...w, temperatureOf(gas, w)] : w);
    const isSharp = keepsOrderInShocks(grid, gas, values);
    const passing = givenOr(values.limiter_smoothing, isSharp ? 0.05 : 0.03);
    this.grid = grid;
    this.gas = gas;
    this.state = grid.perCell(count);
    this.limiters = grid.perCell(count);
    this.shocks = grid.perCell(1);
    this.coefficients = grid.perCell(values.viscous ? 4 : 0);
    this.gradients = grid.perCell(dimensions * (count + Number(values.viscous)));
    [this.slopeShare, this.following] = range(2).map(() => new Uniform(heap));
    const setCoefficients = (row: number, w: Vector): void => {
      if (values.viscous) this.coefficients.store(row, Object.values(gas.diffusivities(w, temperatureOf(gas, w))));
    };

    const ghosts = library.kernel('ghosts', () =>
      loop(0, counts.boundaryFaces.value, vectorLanes(), (face) => {
        const [inside, , kind] = grid.faceSides.load(face);
        const w = boundaries.atFace(this.state.gather(inside), kind, inSpace(grid.normals.load(face)));
        this.state.store(counts.firstGhost.value + face, w);
        setCoefficients(counts.firstGhost.value + face, w);
      }),
    );
    const [trusts, weights] = [grid.perCell(1), grid.perCell(dimensions * grid.stencils.count)];
    trusts.view().fill(1);
    for (const face of range(grid.part.boundaryFaces))
      if (grid.kindOf(face) === 'slip') trusts.view()[grid.part.firstGhost + face] = slipTrust;
    const eachCell = (name: string, body: (cell: number, w: Vector, stencil: Vector) => void): Kernel<[]> =>
      library.kernel(name, () =>
        loop(0, counts.cells.value, vectorLanes(), (cell) =>
          body(cell, this.state.load(cell), grid.stencils.load(cell)),
        ),
      );
    const weigh = eachCell('weights', (cell, _, stencil) =>
      weights.store(
        cell,
        leastSquares(
          stencil.map((near) => grid.between(grid.centres.load(cell), grid.centres.gather(near))),
          stencil.map((near) => trusts.gather(near)[0]),
          dimensions,
        ).flatMap((weight) => weight.slice(0, dimensions)),
      ),
    );
    const gradients = eachCell('gradients', (cell, w, stencil) => {
      const rises = stencil.map((near) => minus(extended(this.state.gather(near)), extended(w)));
      const each = inVectors(weights.load(cell), dimensions);
      this.gradients.store(
        cell,
        extended(w).flatMap((_, k) =>
          each
            .map((weight, n) => scaled(rises[n][k], weight))
            .reduce(plus)
            .slice(0, dimensions),
        ),
      );
      setCoefficients(cell, w);
    });
    const limiters = eachCell('limiters', (cell, w, stencil) => {
      const [centre, slopes] = [grid.centres.load(cell), inVectors(this.gradients.load(cell), dimensions)];
      const rises = stencil.map((near) => minus(this.state.gather(near), w));
      const [least, most] = [Math.min, Math.max].map((extreme) =>
        w.map((_, k) => extreme(0, ...rises.map((rise) => rise[k]))),
      );
      const [{ e: p }, { e: drop }, { e: jump }] = [w, least, most].map((row) => gas.fluid.variables.unpack(row));
      const follow = (now: number, wanted: number): number => now + this.following.value * (wanted - now);
      const shock = shockStrength(p + drop, p + jump);
      const reaches = grid.cellFaces.load(cell).map((face) => grid.between(centre, grid.faceCentres.gather(face)));
      const [scales, before] = [scalesOf(gas, w), this.limiters.load(cell)];
      const trust = (isSharp ? 1 : 1 - shock) * slopeTrust(gas, w, dipoleField(values.dipole, centre));
      this.limiters.store(
        cell,
        w.map((_, k) => {
          const changes = reaches.map((reach) => dot(slopes[k], reach));
          const smoothing = (passing * scales[k]) ** 2;
          const wanted = Math.min(
            1,
            limited(Math.max(...changes), most[k], smoothing),
            limited(Math.min(...changes), least[k], smoothing),
          );
          return follow(before[k], trust * wanted);
        }),
      );
      this.shocks.store(cell, [follow(this.shocks.load(cell)[0], shock)]);
    });
    this.kernels = { weights: weigh, ghosts, gradients, limiters };
  }

  /** Brings ghosts, halos, gradients and limiters up to the state of the own cells. */
  refresh(): void {
    const { grid, kernels } = this;
    if (this.placements !== grid.placements) kernels.weights();
    this.placements = grid.placements;
    grid.shareColumns(this.state);
    kernels.ghosts();
    kernels.gradients();
    if (this.following.value > 0) kernels.limiters();
    grid.shareColumns(this.gradients, this.coefficients, this.limiters, this.shocks);
  }

  /** For viscous terms: of each variable and then of the temperature. They vanish only in strong shocks, and at first order. */
  gradientsOf(cells: number): Vector[] {
    const share = this.slopeShare.value * (1 - this.shocks.gather(cells)[0]);
    return inVectors(this.gradients.gather(cells), this.grid.mesh.dimensions).map((slope) => scaled(share, slope));
  }

  /** The state of some cells, carried on to a point. */
  at(cells: number, point: Vector): Vector {
    const [w, limiters] = [this.state.gather(cells), this.limiters.gather(cells)];
    const gradients = inVectors(this.gradients.gather(cells), this.grid.mesh.dimensions);
    const reach = scaled(
      this.slopeShare.value,
      this.grid.between(this.grid.centres.gather(cells), point.slice(0, this.grid.mesh.dimensions)),
    );
    return boundedState(
      this.gas,
      w.map((value, k) => value + limiters[k] * dot(gradients[k], reach)),
      w,
      0.1,
    );
  }
}
