'use kernel';
/** The fluxes through a block's faces, one plane at a time, so that they are still in the cache when they are used. */

import type { BlockCell } from '../../amr/cells.ts';
import { keepFaceFluxes } from '../../amr/correction.ts';
import { type Box, type Layout, withRange } from '../../amr/layout.ts';
import { type Site, sweepLoosely, sweepPlane, type Visit } from '../../amr/sweeps.ts';
import type { Kernel, Library, Setting } from '../../kernel/library.ts';
import { inPhases } from '../../kernel/phases.ts';
import type { Vector } from '../../maths/vector.ts';
import { plus } from '../../maths/vector.ts';
import { withoutSteady, withSteady } from '../../physics/background/background.ts';
import { type State, stateOf } from '../../physics/equations.ts';
import { type Face, firstOrderFlux, riemannProblem } from '../../schemes/face-flux.ts';
import { faceStates, keptPositive, type Sides } from '../../schemes/face-states.ts';
import type { RiemannProblem } from '../../schemes/riemann.ts';
import type { FaceView } from '../problem.ts';
import type { Scheme } from '../setup/method.ts';
import type { Transport } from './transport.ts';
import { Planes, type Workshop } from './workshop.ts';

/** The scratch of one axis: each cell's states at its two faces, and the flux through its lower one. */
export interface AxisScratch {
  readonly states: readonly [Planes, Planes];
  readonly fluxes: Planes;
}

/** The first two axes are solved one after the other, and share their states. */
export function axisScratch({ heap, layout, variables }: Workshop): AxisScratch[] {
  const planes = (alternates: boolean): Planes => new Planes(heap, layout, variables, alternates);
  const inPlane = [planes(false), planes(false)] as const;
  return layout.axes.map((axis) => ({
    states: axis < 2 ? inPlane : [planes(true), planes(true)],
    fluxes: planes(axis === 2),
  }));
}

/**
 * The doubles of each array that the work on a plane fetches ahead. The first axis asks for the plane's rows, and the
 * second for its share of a whole block.
 */
export const prefetched = ({ cells, strides, arraySize }: Layout): Vector => [
  cells[1] * strides[1],
  Math.ceil(arraySize / cells[2]),
];

/** One scheme along one axis. Its kernels take a slot, the register being advanced, and a plane. */
export class AxisFluxes {
  /** Undefined where the scheme needs no reconstruction. */
  readonly reconstruct: Kernel | undefined;
  /** It also takes the address of a part of some state that will soon be wanted, and fetches it while it computes. */
  readonly solve: Kernel;
  readonly keep: Kernel | undefined;
  private readonly shop: Workshop;
  private readonly scheme: Scheme;
  private readonly axis: number;
  private readonly scratch: AxisScratch;
  private readonly tau: Setting;
  private readonly transport: Transport | undefined;

  constructor(
    library: Library,
    shop: Workshop,
    scheme: Scheme,
    axis: number,
    scratch: AxisScratch,
    tau: Setting,
    transport: Transport | undefined,
  ) {
    const { layout } = shop;
    this.shop = shop;
    this.scheme = scheme;
    this.axis = axis;
    this.scratch = scratch;
    this.tau = tau;
    this.transport = transport;
    const across = layout.axes.filter((other) => other !== axis);
    const rows = layout.grown(layout.interior, transport?.overhang ?? 0, across);

    this.reconstruct =
      scheme.usesSides || transport
        ? library.kernel(`reconstruct ${axis + 1}`, (slot, register, k) =>
            this.sweep(layout.grown(rows, 1, [axis]), k, (site) => {
              const states = this.statesOf(shop.copiedCell(slot, register, site));
              for (const [side, w] of states.entries()) scratch.states[side].store(site, w);
            }),
          )
        : undefined;
    this.solve = library.kernel(`flux ${axis + 1}`, (slot, register, k, wanted) =>
      this.sweep(withRange(rows, axis, 0, layout.cells[axis] + 1), k, (site, progress) => {
        const { flux, problem } = this.through(shop.copiedCell(slot, register, site), slot, register);
        transport?.record(site, axis, flux, problem());
        scratch.fluxes.store(site, this.withSourceFluxes(flux, shop.copiedCell(slot, register, site)));
        if (axis < 2) shop.prefetch(wanted, prefetched(layout)[axis], site, progress);
      }),
    );
    this.keep =
      layout.domain.levels === 1
        ? undefined
        : library.kernel(`keep flux ${axis + 1}`, (slot, k) =>
            keepFaceFluxes(layout, slot, axis, k, (face) => scratch.fluxes.load(face)),
          );
  }

  /** The solved fluxes through a cell's lower and upper face. */
  around(site: Site): Sides {
    return [this.scratch.fluxes.load(site), this.scratch.fluxes.load(site.shifted(this.axis, 1))];
  }

  /** Hancock's predictor takes instead the physical fluxes of the cell's own two face states. */
  ownFluxes(cell: BlockCell, state: number): Sides {
    const { options } = this.scheme;
    const splits = [this.splitting(cell), this.splitting(cell.next(this.axis, 1))];
    const wholeOf = ([lower, upper]: Sides): Sides => [splits[0].state(lower), splits[1].state(upper)];
    const flat = wholeOf([cell.w, cell.w]);
    const states = this.isMarked(cell, state) ? flat : keptPositive(options, wholeOf(this.statesOf(cell)), flat);
    const [lower, upper] = states.map((w, side) => {
      const flux = options.equations.flux(stateOf(options.equations, w), this.axis);
      return this.withSourceFluxes(splits[side].flux(flux), cell.next(this.axis, side));
    });
    return [lower, upper];
  }

  private withSourceFluxes(flux: Vector, cell: BlockCell): Vector {
    return this.shop.plan.model.sources.reduce(
      (sum, source) => (source.flux ? plus(sum, source.flux(cell, this.axis)) : sum),
      flux,
    );
  }

  /** A whole state on the cell's lower face, after the problem file has had its say. */
  private edited(cell: BlockCell, w: Vector, side: FaceView['side']): Vector {
    const { problem, parameters, model } = this.shop.plan;
    if (!problem.faceState) return w;
    const change = problem.faceState(model.hooks.faceView(cell, this.axis, w, side), parameters);
    return model.hooks.read('faceState', change, model.equations.primitiveNames, w);
  }

  private sweep(box: Box, k: number, visit: Visit): void {
    const { layout, plan } = this.shop;
    const usesMetric =
      /nm$/.test(this.scheme.limiter) ||
      /^tvd(mu)?$/.test(this.scheme.name) ||
      plan.model.sources.some(({ flux }) => flux);
    const needsPosition = plan.problem.faceState !== undefined || (usesMetric && !layout.uniform);
    inPhases(this.shop.handover, (pass) =>
      (needsPosition ? sweepPlane : sweepLoosely)(layout, box, k, (site, progress) =>
        pass(site.inPlane, () => visit(site, progress)),
      ),
    );
  }

  private statesOf(cell: BlockCell): Sides {
    const { axis } = this;
    const row: Record<number, Vector> = {};
    const w = (k: number): Vector => {
      row[k] ??= cell.next(axis, k).w;
      return row[k];
    };
    return faceStates(this.scheme.options, w, axis, this.shop.plan.model.rowContext(cell, axis));
  }

  /** Whether `redo` has marked the cell. `state` is the slot plus the register. */
  private isMarked({ site }: BlockCell, state: number): boolean {
    const { plan, layout, variables } = this.shop;
    return plan.method.repair === 'redo' && site.load(state + layout.array(variables)) > 0;
  }

  /** To and from the whole state on a cell's lower face. */
  private splitting(cell: BlockCell) {
    const { fluid, asides } = this.shop.plan.model;
    const steady = asides.steadyIn(cell, this.axis);
    return {
      normal: steady.b[this.axis],
      state: (w: Vector): Vector => (fluid ? withSteady(fluid, w, steady) : w),
      flux: (flux: Vector): Vector => (fluid ? withoutSteady(fluid, flux, steady, this.axis) : flux),
    };
  }

  private through(cell: BlockCell, slot: number, register: number): { flux: Vector; problem: () => RiemannProblem } {
    const state = slot + register;
    const { axis, scheme, scratch } = this;
    const { options } = scheme;
    const { model } = this.shop.plan;
    const split = this.splitting(cell);
    const speeds = model.sources.flatMap(({ waveSpeed }) =>
      waveSpeed ? [cell.next(axis, -1), cell].map(waveSpeed) : [],
    );
    const normalField = cell.faceField(axis, 0);
    const face: Face = {
      n: axis,
      cell: (k): State => stateOf(model.equations, split.state(cell.next(axis, k).w)),
      sides: (shift) => {
        const [below, above] = [cell.next(axis, shift - 1), cell.next(axis, shift)];
        const raw: Sides =
          shift === 0
            ? [scratch.states[1].load(below.site), scratch.states[0].load(above.site)]
            : [this.statesOf(below)[1], this.statesOf(above)[0]];
        const wholeOf = ([left, right]: Sides): Sides => [split.state(left), split.state(right)];
        const [left, right] = keptPositive(options, wholeOf(raw), wholeOf([below.w, above.w]));
        return [this.edited(above, left, 'left'), this.edited(above, right, 'right')];
      },
      context: (k) => model.rowContext(cell.next(axis, k), axis),
      ratio: () => this.tau.value * cell.metric.inverseLength(axis),
      fastestSignal: model.clock.fastestSignal,
      otherWaves: speeds.length > 0 ? Math.max(...speeds) : undefined,
      normalField: normalField === undefined ? undefined : normalField + split.normal,
      innerField: this.transport && this.transport.laggingField(cell.site, slot, axis) + split.normal,
    };
    const problem = (): RiemannProblem => riemannProblem(options, face);
    const usual = scheme.flux?.(options, face, problem) ?? cell.w.map(() => 0);
    const redone = this.isMarked(cell, state) || this.isMarked(cell.next(axis, -1), state);
    return { flux: split.flux(redone ? firstOrderFlux(options, face) : usual), problem };
  }
}
