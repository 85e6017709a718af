'use kernel';

/** Each cell's balance: what leaves through its faces, less what its sources add. It is zero in a steady flow. */

import { cellCount } from '../formats/cell-mesh.ts';
import { shapes } from '../formats/cell-shapes.ts';
import type { Columns } from '../kernel/columns.ts';
import { fixedInt, gatherRecords } from '../kernel/columns.ts';
import type { Heap } from '../kernel/heap.ts';
import { strideFor } from '../kernel/heap.ts';
import { asReal, laneNumber, load, loop, maximum, store, total, vectorLanes } from '../kernel/language.ts';
import type { Kernel, Library, Uniform } from '../kernel/library.ts';
import type { Handover } from '../kernel/phases.ts';
import { inPhases } from '../kernel/phases.ts';
import { addPacked, clearing, gatherPacked, storeRun } from '../maths/runs.ts';
import type { Vector } from '../maths/vector.ts';
import { dot, mean, minus, plus, plusScaled, scaled, sum } from '../maths/vector.ts';
import type { Clock } from '../physics/cell.ts';
import { viscousStress } from '../physics/fluid/stress.ts';
import { gatherOneEach } from '../ranks/ranks.ts';
import { hasBluntNose } from './blunt.ts';
import type { Boundaries } from './boundaries.ts';
import { boundariesOf, isKind } from './boundaries.ts';
import type { FlowCase } from './case.ts';
import type { ViscousFace } from './fluxes.ts';
import { hasBowShock, hllShare, inviscidFlux, noseFriction, velocitySlopes, viscousFlux } from './fluxes.ts';
import type { Gas } from './gas.ts';
import { conservedScalesOf, dipoleField, inSpace } from './gas.ts';
import { gasOf } from './gases.ts';
import type { Grid } from './grid.ts';
import { hasShape } from './mesh/geometry.ts';
import type { FlowValues } from './parameters.ts';
import { facesAhead, Reconstruction } from './reconstruction.ts';
import { fetchRow } from './tiles.ts';

/** Some faces side by side, one in each lane. */
export interface FaceLanes {
  /** At the centres on their two sides. */
  readonly states: readonly Vector[];
  /** Through the whole face: between the states that meet there, and from the states at the two centres. */
  through(meeting: readonly Vector[], centres: readonly Vector[]): { flux: Vector; rate: number };
}

/** The numbers of the cells from `first` on, one in each lane. */
export const laneCells = (first: number): number => asReal(first) + laneNumber(vectorLanes());

/** Room for what a loop over so many faces hands from one phase to the next. */
export function handoverFor(heap: Heap, faces: number): Handover {
  const [stride, arrays] = [strideFor(faces), 64];
  return { address: heap.allocate(arrays * stride), stride, arrays };
}

/** The phases of a flux take so many faces at a time. */
const facesPerStrip = 64;

export class Balance {
  readonly grid: Grid;
  readonly gas: Gas;
  readonly cells: Reconstruction;
  /** What crosses each face, and then the volume that its signals cross in unit time. */
  readonly fluxes: Columns;
  /** The sums of those, and the sources, in one record for each cell. */
  readonly sums: Uniform;
  readonly width: number;
  /** The root mean square of the balances of all equations, each relative to what signals could carry. */
  residual = 0;
  /** The inverse of the longest stable explicit step. */
  fastestRate = 0;
  /** Makes `sums` those of whatever `fluxes` holds. */
  readonly addFluxes: Kernel<[]>;
  private readonly values: FlowValues;
  private readonly clock: Clock;
  private readonly boundaries: Boundaries;
  private readonly results: number;
  /** `sources` also finds the residual and the fastest rate. */
  private readonly kernels: Readonly<Record<'fluxes' | 'sources', Kernel<[]>>>;
  private readonly hasSources: boolean;
  private readonly sparesLayers: boolean;
  private readonly hasNoseFriction: boolean;

  constructor(library: Library, grid: Grid, setup: FlowCase, clock: Clock) {
    const [{ heap, counts }, { values, kinds }] = [grid, setup];
    this.grid = grid;
    this.values = values;
    this.clock = clock;
    this.gas = gasOf(values, grid.mesh.dimensions, clock);
    const hasSimplices = hasShape(grid.mesh, shapes.triangle, shapes.tetrahedron);
    // A shock that triangles kink needs the damping even in a boundary layer.
    this.sparesLayers = values.viscous && !hasSimplices && hasBluntNose(setup);
    this.hasNoseFriction = values.steady && hasBowShock(this.gas, values) && hasSimplices;
    this.boundaries = boundariesOf(this.gas, values, kinds);
    this.cells = new Reconstruction(library, grid, this.gas, this.boundaries, values);
    const { state } = this.cells;
    const width = state.count + 1;
    this.width = width;
    this.fluxes = grid.perFace(width);
    this.sums = fixedInt(heap, heap.allocate(width * (grid.part.spare + 1)));
    this.results = heap.allocate(2);
    const [results, gains] = [fixedInt(heap, this.results), grid.perCell(state.count)];

    const handover = handoverFor(heap, facesPerStrip);
    const fluxes = library.kernel('fluxes', () =>
      loop(0, counts.faces.value, facesPerStrip, (strip) => {
        const isLast = strip + facesPerStrip > counts.faces.value;
        inPhases(handover, (pass) =>
          loop(0, isLast ? counts.faces.value - strip : facesPerStrip, vectorLanes(), (place) =>
            pass(place, () => {
              fetchRow(strip + place + facesAhead, grid.faceSides, grid.areas, grid.normals, this.fluxes);
              const { states, through } = this.facesFrom(strip + place);
              const { flux, rate } = through(this.cells.atFaces(strip + place), states);
              this.fluxes.store(strip + place, [...flux, rate]);
            }),
          ),
        );
      }),
    );
    const clear = clearing(library);
    this.addFluxes = library.kernel('add fluxes', () => {
      clear(this.sums.value, width * (counts.firstGhost.value + counts.boundaryFaces.value));
      const stride = this.fluxes.address(1) - this.fluxes.address(0);
      loop(0, counts.faces.value, 1, (face) => {
        const flux = gatherPacked(this.fluxes.address(0, face), stride, state.count);
        const rate = load(this.fluxes.address(state.count, face));
        for (const [side, sign] of [1, -1].entries()) {
          const record = this.sums.value + width * grid.cellOfSide(2 * face + side);
          addPacked(record, state.count, sign, flux);
          addPacked(record + state.count, 1, 1, [rate]);
        }
      });
    });
    let hasSources = false;
    const sources = library.kernel('sources', () => {
      const [squares, fastest] = [total(), maximum()];
      loop(0, counts.cells.value, vectorLanes(), (first) => {
        const [w, [volume], sums] = [state.load(first), grid.sizes.load(first), this.sumsFrom(first)];
        const { gain, rate } = this.sourcesFrom(first, w);
        const balance = minus(sums.slice(0, -1), gain);
        const lost = conservedScalesOf(this.gas, w).map((scale, k) => balance[k] / scale);
        const isCell = laneCells(first) < counts.cells.value;
        squares.include(dot(lost, lost) / sums[state.count] ** 2, isCell);
        fastest.include((0.5 * sums[state.count]) / volume + rate, isCell);
        // Terms that a gas does not have are plain zeros in the trace.
        hasSources = new Set([0, ...gain]).size > 1;
        if (hasSources) gains.store(first, balance);
      });
      store(results.value, squares.result);
      store(results.value + 1, fastest.result);
      if (hasSources)
        loop(0, counts.cells.value, 1, (cell) => storeRun(this.sums.value + width * cell, gains.load(cell, 1)));
    });
    this.kernels = { fluxes, sources };
    this.hasSources = hasSources;
  }

  evaluate(): void {
    const { heap, ranks, mesh } = this.grid;
    this.sum();
    if (!this.hasSources) this.kernels.sources();
    this.residual = Math.sqrt(sum(gatherOneEach(ranks, heap.reals[this.results])) / cellCount(mesh));
    this.fastestRate = Math.max(...gatherOneEach(ranks, heap.reals[this.results + 1]));
  }

  /** Only `sums`, for a state that is being tried. */
  sum(): void {
    this.cells.refresh();
    this.kernels.fluxes();
    this.addFluxes();
    if (this.hasSources) this.kernels.sources();
  }

  sumsFrom(first: number): Vector {
    return gatherRecords(this.sums.value, this.width, first);
  }

  /** For whole cells. About an axis, pressure and hoop stress push outwards. */
  sourcesFrom(first: number, w: Vector): { gain: Vector; rate: number } {
    const { grid, gas, cells } = this;
    const [[volume, size], [, y], { p, v }] = [grid.sizes.load(first), grid.centres.load(first), gas.fluid.plasma(w)];
    const { gain, rate } = gas.source(w, {
      size: size ** (1 / grid.mesh.dimensions),
      gradients: this.values.viscous ? cells.gradientsOf(laneCells(first)) : [],
      wallDistance: grid.wallDistances.load(first)[0],
    });
    if (!grid.isAxisymmetric) return { gain: scaled(volume, gain), rate };
    const hoop = this.values.viscous
      ? viscousStress(
          cells.records.gather('coefficients', laneCells(first))[0],
          velocitySlopes(gas, cells.gradientsOf(laneCells(first)), v[1] / y),
        )[2][2]
      : 0;
    return { gain: plusScaled(gas.fluid.variables.pack({ m: [0, size * (p - hoop)] }), volume, gain), rate };
  }

  facesFrom(first: number): FaceLanes {
    const { grid, gas, cells, values, boundaries } = this;
    const [[left, right, kind], [area]] = [grid.faceSides.load(first), grid.areas.load(first)];
    const [centre, normal] = [grid.faceCentres, grid.normals].map((columns) => inSpace(columns.load(first)));
    const states = [left, right].map((side) => cells.records.gather('state', side));
    const jump = Math.max(...[left, right].flatMap((side) => cells.records.gather('jump', side)));
    const viscous = values.viscous ? this.viscousFace(left, right, kind, centre, normal) : undefined;
    const size = (grid.isAxisymmetric ? area / Math.max(centre[1], 1e-100) : area) ** (1 / (grid.mesh.dimensions - 1));
    const thickness = viscous ? dot(viscous.span, normal) / Math.max(size, 1e-100) : 1;
    const pressure = Math.min(...states.map((w) => gas.fluid.plasma(w).p));
    const damping = hllShare(gas, values, jump, pressure, thickness, this.sparesLayers);
    const setting = { normal, damping, background: dipoleField(values.dipole, centre) };
    const through: FaceLanes['through'] = ([wLeft, wRight], [atLeft, atRight]) => {
      // What comes in through an open boundary must not be extrapolated from inside, or it would grow.
      const inside =
        isKind(kind, 'outlet') || isKind(kind, 'far_field') || isKind(kind, 'total_inlet') ? atLeft : wLeft;
      const { flux: upwind, speed } = inviscidFlux(
        gas,
        values,
        this.clock,
        grid.mesh.dimensions,
        setting,
        wLeft,
        kind > 0 ? boundaries.beyond(inside, kind, normal) : wRight,
      );
      const flux = this.hasNoseFriction
        ? plusScaled(upwind, kind > 0 ? 0 : damping * speed, noseFriction(gas, [atLeft, atRight], normal))
        : upwind;
      if (!viscous) return { flux: scaled(area, flux), rate: area * speed };
      const friction = viscousFlux(gas, viscous, atLeft, kind > 0 ? boundaries.atFace(atLeft, kind, normal) : atRight);
      const slides = isKind(kind, 'slip') || isKind(kind, 'symmetry');
      // A mirror takes no shear and no heat, but does feel the normal stress.
      const normalStress = gas.fluid.variables.pack({ m: scaled(dot(gas.fluid.plasma(friction).v, normal), normal) });
      const { viscosity, conductivity } = viscous.coefficients;
      const spreading =
        Math.max(1.5 * viscosity, (0.7 * conductivity) / gas.gasConstant(atLeft)) / gas.fluid.plasma(atLeft).rho;
      return {
        flux: scaled(area, plus(flux, slides ? normalStress : friction)),
        rate: area * (speed + (2 * spreading) / dot(viscous.span, normal)),
      };
    };
    return { states, through };
  }

  private viscousFace(left: number, right: number, kind: number, centre: Vector, normal: Vector): ViscousFace {
    const { grid, cells } = this;
    const [viscosity, conductivity, vibrational, diffusion] = mean(
      cells.records.gather('coefficients', left),
      cells.records.gather('coefficients', right),
    );
    const others = cells.gradientsOf(kind > 0 ? left : right);
    return {
      normal,
      span: grid.between(grid.centres.gather(left), grid.centres.gather(right)),
      gradients: cells.gradientsOf(left).map((gradient, k) => mean(gradient, others[k])),
      coefficients: { viscosity, conductivity, vibrational, diffusion },
      curvature: grid.isAxisymmetric ? 1 / Math.max(centre[1], 1e-100) : 0,
      isWall: isKind(kind, 'no_slip'),
    };
  }
}
