'use kernel';
/** The state of every cell, with its least-squares gradients and their limiter. */

import { shapes } from '../formats/cell-shapes.ts';
import type { Columns } from '../kernel/columns.ts';
import { loop, vectorLanes, when } from '../kernel/language.ts';
import type { Kernel, Library } from '../kernel/library.ts';
import { Uniform } from '../kernel/library.ts';
import type { Vector } from '../maths/vector.ts';
import { cross, dot, minus, norm, plus, range, scaled } from '../maths/vector.ts';
import { givenOr } from '../parameters/schema.ts';
import type { Boundaries } from './boundaries.ts';
import { CellRecords } from './cell-records.ts';
import { strongShock } from './fluxes.ts';
import type { Gas } from './gas.ts';
import { boundedState, dipoleField, inflowOf, inSpace, scalesOf, temperatureOf } from './gas.ts';
import type { Grid } from './grid.ts';
import { hasShape } from './mesh/geometry.ts';
import type { FlowValues } from './parameters.ts';
import { fetchRow, Tiles } from './tiles.ts';

/** How far ahead memory is fetched. */
export const [cellsAhead, facesAhead] = [16, 128];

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

/** Where a split-off field's pressure outweighs all the rest, small errors in its work would swamp the gas, and first order is safer. */
function slopeTrust({ fluid }: Gas, w: Vector, background: Vector): number {
  const { p, b } = fluid.plasma(w);
  return Math.min(Math.max(1.5 - dot(background, background) / (2 * p + dot(b, b)), 0), 1);
}

/** First order in a strong shock costs about 1% of the pitot pressure. Only these flows converge reliably without it. */
function keepsOrderInShocks({ mesh }: Grid, gas: Gas, values: FlowValues): boolean {
  const inflow = inflowOf(gas, values);
  const mach = norm(gas.fluid.plasma(inflow).v) / gas.fluid.waveSpeed(inflow, 0);
  return values.steady && values.gas === 'perfect' && mach < 7 && !hasShape(mesh, shapes.tetrahedron);
}

/**
 * A cell's state, and in a viscous gas its temperature, viscosity, two conductivities and diffusion. Then, from its neighbours:
 * its jump in pressure, its limited gradients, and the gradients of the viscous terms.
 */
type Field = 'state' | 'temperature' | 'coefficients' | 'jump' | 'slopes' | 'gradients';

export class Reconstruction {
  readonly state: Columns;
  readonly limiters: Columns;
  /** The range of the pressures around each cell, over the sum of its ends. */
  readonly jumps: Columns;
  /** As of the last `refresh`. */
  readonly records: CellRecords<Field>;
  /** 1 at second order and 0 at first. */
  readonly slopeShare: Uniform;
  /** The share of the way that the limiters go towards their new values. */
  readonly following: Uniform;
  private readonly grid: Grid;
  private readonly gas: Gas;
  /** For each face, the ways to it from the centres on its two sides. */
  private readonly reaches: Tiles;
  private readonly kernels: Readonly<Record<'weights' | 'states' | 'gradients', Kernel<[]>>>;
  private placements = 0;

  constructor(library: Library, grid: Grid, gas: Gas, boundaries: Boundaries, values: FlowValues) {
    const [{ dimensions }, { counts, heap }, count] = [grid.mesh, grid, gas.fluid.primitiveNames.length];
    const isSharp = keepsOrderInShocks(grid, gas, values);
    const passing = givenOr(values.limiter_smoothing, isSharp ? 0.05 : 0.03);
    const viscous = Number(values.viscous);
    const records = new CellRecords<Field>(
      grid,
      {
        state: count,
        temperature: viscous,
        coefficients: 4 * viscous,
        jump: 1,
        slopes: dimensions * count,
        gradients: viscous * dimensions * (count + 1),
      },
      library.backend.lanes,
    );
    this.grid = grid;
    this.gas = gas;
    this.records = records;
    this.state = grid.perCell(count);
    this.limiters = grid.perCell(count);
    this.jumps = grid.perCell(1);
    this.reaches = new Tiles(heap, 2 * dimensions, grid.part.faces.length, facesAhead);
    [this.slopeShare, this.following] = range(2).map(() => new Uniform(heap));
    const eachCell = (body: (cell: number) => void): void => loop(0, counts.cells.value, vectorLanes(), body);
    const flat = (vectors: readonly Vector[]): Vector => vectors.flatMap((vector) => vector.slice(0, dimensions));

    const record = (first: number, w: Vector): void => {
      const T = temperatureOf(gas, w);
      records.store('state', first, values.viscous ? [...w, T, ...Object.values(gas.diffusivities(w, T))] : w);
    };
    const states = library.kernel('states', () => {
      loop(0, counts.boundaryFaces.value, vectorLanes(), (face) => {
        const [inside, , kind] = grid.faceSides.load(face);
        const w = boundaries.atFace(this.state.gather(inside), kind, inSpace(grid.normals.load(face)));
        this.state.store(counts.firstGhost.value + face, w);
      });
      loop(0, counts.firstGhost.value + counts.boundaryFaces.value, vectorLanes(), (first) =>
        record(first, this.state.load(first)),
      );
    });

    const trusts = grid.perCell(1);
    const [stencils, weights, toFaces] = [
      grid.stencils.count,
      dimensions * grid.stencils.count,
      dimensions * grid.cellFaces.count,
    ].map((width) => new Tiles(heap, width, grid.part.own.length, cellsAhead));
    trusts.view().fill(1);
    for (const face of range(grid.part.boundaryFaces))
      if (grid.kindOf(face) === 'slip') trusts.view()[grid.part.firstGhost + face] = slipTrust;
    const weigh = library.kernel('weights', () => {
      eachCell((cell) => {
        const [centre, stencil] = [grid.centres.load(cell), grid.stencils.load(cell)];
        const offsets = stencil.map((near) => grid.between(centre, grid.centres.gather(near)));
        stencils.store(cell, stencil);
        weights.store(
          cell,
          flat(
            leastSquares(
              offsets,
              stencil.map((near) => trusts.gather(near)[0]),
              dimensions,
            ),
          ),
        );
        toFaces.store(
          cell,
          flat(grid.cellFaces.load(cell).map((face) => grid.between(centre, grid.faceCentres.gather(face)))),
        );
      });
      loop(0, counts.faces.value, vectorLanes(), (first) => {
        const sides = grid.faceSides.load(first).slice(0, 2);
        this.reaches.store(
          first,
          flat(sides.map((side) => grid.between(grid.centres.gather(side), grid.faceCentres.load(first)))),
        );
      });
    });

    /** `rises` are those to the neighbours. */
    const limit = (cell: number, w: Vector, rises: readonly Vector[], slopes: readonly Vector[]): void => {
      const [least, most] = [Math.min, Math.max].map((extreme) =>
        w.map((_, k) => extreme(0, ...rises.map((rise) => rise[k]))),
      );
      const [{ e: p }, { e: drop }, { e: climb }] = [w, least, most].map((row) => gas.fluid.variables.unpack(row));
      const follow = (now: number, wanted: number): number => now + this.following.value * (wanted - now);
      const [jump, reaches] = [(climb - drop) / (2 * p + climb + drop), inVectors(toFaces.load(cell), dimensions)];
      const [scales, before] = [scalesOf(gas, w), this.limiters.load(cell)];
      const trust =
        (isSharp ? 1 : 1 - strongShock(jump)) * slopeTrust(gas, w, dipoleField(values.dipole, grid.centres.load(cell)));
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
      this.jumps.store(cell, [follow(this.jumps.load(cell)[0], jump)]);
    };
    const gradients = library.kernel('gradients', () =>
      eachCell((cell) => {
        const w = this.state.load(cell);
        fetchRow(cell + 2 * cellsAhead, this.state, this.limiters, this.jumps);
        const own = values.viscous ? [...w, temperatureOf(gas, w)] : w;
        const rises = stencils
          .load(cell)
          .map((near) => minus([...records.gather('state', near), ...records.gather('temperature', near)], own));
        const each = inVectors(weights.load(cell), dimensions);
        const slopes = own.map((_, k) => each.map((weight, n) => scaled(rises[n][k], weight)).reduce(plus));
        when(this.following.value > 0, () => limit(cell, w, rises, slopes));
        const [[jump], share] = [this.jumps.load(cell), this.slopeShare.value];
        records.store('jump', cell, [
          jump,
          ...flat(this.limiters.load(cell).map((limiter, k) => scaled(share * limiter, slopes[k]))),
          ...flat(values.viscous ? slopes.map((slope) => scaled(share * (1 - strongShock(jump)), slope)) : []),
        ]);
      }),
    );
    this.kernels = { weights: weigh, states, gradients };
  }

  /** Brings ghosts, halos, gradients and limiters up to the state of the own cells. */
  refresh(): void {
    const { grid, kernels } = this;
    if (this.placements !== grid.placements) kernels.weights();
    this.placements = grid.placements;
    grid.shareColumns(this.state);
    kernels.states();
    kernels.gradients();
    this.records.share('jump');
  }

  /** For viscous terms: of each variable and then of the temperature. They vanish only in strong shocks, and at first order. */
  gradientsOf(cells: number): Vector[] {
    return inVectors(this.records.gather('gradients', cells), this.grid.mesh.dimensions);
  }

  /** The states on both sides of the faces from `first` on, carried on to their centres. */
  atFaces(first: number): Vector[] {
    const [{ records, grid }, { dimensions }] = [this, this.grid.mesh];
    return inVectors(this.reaches.load(first), dimensions).map((reach, side) => {
      const cells = grid.faceSides.load(first)[side];
      const [w, slopes] = [records.gather('state', cells), inVectors(records.gather('slopes', cells), dimensions)];
      return boundedState(
        this.gas,
        w.map((value, k) => value + dot(slopes[k], reach)),
        w,
        0.1,
      );
    });
  }
}
