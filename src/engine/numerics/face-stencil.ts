'use kernel';

/** The flux through one face, from the cells around it. How the faces are looped over is the schedule's affair. */

import { type Box, withRange } from '../../amr/layout.ts';
import type { Uniform } from '../../kernel/library.ts';
import type { Vector } from '../../maths/vector.ts';
import { plus } from '../../maths/vector.ts';
import type { Background, Meeting } from '../../physics/cell.ts';
import type { RiemannProblem } from '../../physics/equations.ts';
import { stateOf } from '../../physics/equations.ts';
import type { Face } from '../../schemes/face-flux.ts';
import { firstOrderFlux, riemannProblem } from '../../schemes/face-flux.ts';
import type { Sides } from '../../schemes/face-states.ts';
import { faceStates, keptPositive, scaledToPositive } from '../../schemes/face-states.ts';
import { hllShare } from '../../schemes/riemann.ts';
import type { BlockCell } from '../block-cell.ts';
import type { FaceView } from '../problem.ts';
import type { Scheme } from '../setup/method.ts';
import type { Plan } from '../setup/plan.ts';
import type { ConstrainedTransport } from './constrained-transport.ts';
import type { FluxBlending } from './flux-blending.ts';

/** The reconstructed states that meet at a face, from wherever the schedule keeps them. */
export type StoredSides = (below: BlockCell, above: BlockCell) => Sides;

/** One scheme along one axis. A face is named by the cell above it. */
export class FaceStencil {
  readonly axis: number;
  private readonly plan: Plan;
  private readonly scheme: Scheme;
  private readonly tau: Uniform;
  private readonly transport: ConstrainedTransport | undefined;
  private readonly blending: FluxBlending | undefined;

  constructor(
    plan: Plan,
    scheme: Scheme,
    axis: number,
    tau: Uniform,
    transport: ConstrainedTransport | undefined,
    blending: FluxBlending | undefined,
  ) {
    this.blending = blending;
    [this.plan, this.scheme, this.axis, this.tau, this.transport] = [plan, scheme, axis, tau, transport];
  }

  /** Whether `flux` asks for the stored sides. */
  get usesSides(): boolean {
    return this.scheme.usesSides || this.transport !== undefined;
  }

  /** Those of a block, and the rows beyond it that the EMFs need. */
  get faces(): Box {
    const [{ axis }, { layout }] = [this, this.plan];
    return withRange(layout.grown(layout.interior, this.transport?.overhang ?? 0), axis, 0, layout.cells[axis] + 1);
  }

  /** Whether a flux depends on where its face is. */
  get needsPosition(): boolean {
    const { plan, scheme } = this;
    const usesMetric =
      scheme.options.reconstruction.usesWidths || scheme.usesWidth || plan.model.sources.some(({ flux }) => flux);
    const isAsked = plan.problem.faceState !== undefined || plan.model.sources.some((one) => one.fluxUsesPosition);
    return isAsked || (usesMetric && !plan.layout.uniform);
  }

  /** The primitive states at a cell's lower and upper face. */
  reconstructed(cell: BlockCell): Sides {
    const row: Record<number, Vector> = {};
    const w = (k: number): Vector => {
      row[k] ??= cell.next(this.axis, k).w;
      return row[k];
    };
    const { options } = this.scheme;
    const sides = faceStates(options, w, this.axis, this.plan.model.rowContext(cell, this.axis));
    if (!options.keepsPositive || options.reconstruction.isBounded) return sides;
    const whole = [-1, 0, 1].map((k) => options.equations.withBackground(w(k), cell.next(this.axis, k).background));
    return scaledToPositive(options, sides, w(0), whole);
  }

  /** Through the cell's lower face. Under constrained transport it also keeps what the EMFs need of the face. */
  flux(cell: BlockCell, stored: StoredSides): Vector {
    const { axis, scheme } = this;
    const { options } = scheme;
    const [below, background] = [cell.next(axis, -1), this.plan.model.backgroundIn(cell, axis)];
    const face = this.faceOf(cell, background, stored);
    const problem = (): RiemannProblem => riemannProblem(options, face);
    const usual = scheme.flux?.(options, face, problem) ?? cell.w.map(() => 0);
    const isRedone = this.isRedone(cell) || this.isRedone(below);
    const whole = isRedone
      ? firstOrderFlux(options.equations, face.cell(-1), face.cell(0), axis)
      : this.guarded(usual, cell, background);
    const met = (): Vector[] => (scheme.usesSides ? [problem().left.w, problem().right.w] : [below.w, cell.w]);
    const flux = options.equations.perturbationFlux(whole, background, axis, met);
    this.transport?.record(cell.site, axis, flux, problem());
    return this.withSourceFluxes(flux, cell, scheme.usesSides ? () => this.meeting(problem(), background) : undefined);
  }

  /** Hancock's predictor takes instead the physical fluxes of the cell's own two face states. */
  hancockFluxes(cell: BlockCell): Sides {
    const [{ axis }, { options }] = [this, this.scheme];
    const { equations } = options;
    const backgrounds = [0, 1].map((side) => this.plan.model.backgroundIn(cell.next(axis, side), axis));
    const wholeOf = ([lower, upper]: Sides): Sides => [
      equations.withBackground(lower, backgrounds[0]),
      equations.withBackground(upper, backgrounds[1]),
    ];
    const flat = wholeOf([cell.w, cell.w]);
    const states = this.isRedone(cell) ? flat : keptPositive(options, wholeOf(this.reconstructed(cell)), flat);
    const [lower, upper] = states.map((w, side) => {
      const flux = equations.perturbationFlux(
        this.guarded(equations.flux(stateOf(equations, w), axis), cell.next(axis, side), backgrounds[side]),
        backgrounds[side],
        axis,
        () => [w],
      );
      return this.withSourceFluxes(flux, cell.next(axis, side));
    });
    return [lower, upper];
  }

  /** Under `keep_positive`, a tracer's flux is the mass flux times its share upwind (Larrouturou 1991). */
  private guarded(usual: Vector, cell: BlockCell, background: Background): Vector {
    const { axis, blending } = this;
    const { equations, reconstruction, keepsPositive } = this.scheme.options;
    if (!keepsPositive) return usual;
    const flux = blending?.blended(usual, cell, axis, background) ?? usual;
    return flux.map((value, k) => {
      if (!equations.variables[k].isTracer) return value;
      const share = (steps: number): number => {
        const { w, background: own } = cell.next(axis, steps);
        return w[k] / equations.withBackground(w, own)[0];
      };
      const [[, left], [right]] = [-1, 0].map((centre) =>
        reconstruction.faces((j) => share(centre + j), this.plan.model.rowContext(cell.next(axis, centre), axis)),
      );
      const high = Math.min(
        Math.max(flux[0] > 0 ? left : right, Math.min(share(-1), share(0))),
        Math.max(share(-1), share(0)),
      );
      return flux[0] * (blending?.blendedTracer(high, k, cell, axis, flux[0]) ?? high);
    });
  }

  private faceOf(cell: BlockCell, background: Background, stored: StoredSides): Face {
    const { axis } = this;
    const { model } = this.plan;
    const whole = (w: Vector): Vector => model.equations.withBackground(w, background);
    const speeds = model.sources.flatMap(({ waveSpeed }) =>
      waveSpeed ? [cell.next(axis, -1), cell].map(waveSpeed) : [],
    );
    const [normalField, backgroundField] = [cell.faceField(axis, 0), background.b[axis]];
    return {
      n: axis,
      cell: (k) => stateOf(model.equations, whole(cell.next(axis, k).w)),
      sides: (shift) => {
        const [below, above] = [cell.next(axis, shift - 1), cell.next(axis, shift)];
        const raw = shift === 0 ? stored(below, above) : [this.reconstructed(below)[1], this.reconstructed(above)[0]];
        const [left, right] = keptPositive(
          this.scheme.options,
          [whole(raw[0]), whole(raw[1])],
          [whole(below.w), whole(above.w)],
        );
        return [this.edited(above, left, 'left'), this.edited(above, right, 'right')];
      },
      context: (k) => model.rowContext(cell.next(axis, k), axis),
      ratio: () => this.tau.value * cell.metric.inverseLength(axis),
      fastestSignal: model.clock.fastestSignal,
      otherWaves: speeds.length > 0 ? Math.max(...speeds) : undefined,
      backgroundField,
      normalField: normalField === undefined ? undefined : normalField + backgroundField,
      innerField: this.transport && this.transport.laggingField(cell, axis) + backgroundField,
    };
  }

  private meeting({ left, right, signals }: RiemannProblem, background: Background): Meeting {
    return {
      sides: [left.w, right.w],
      background,
      rightShare: this.scheme.weighsBySignals ? hllShare(signals) : 0.5,
      reconstructed: (cell) => this.reconstructed(cell as BlockCell),
    };
  }

  private withSourceFluxes(flux: Vector, cell: BlockCell, meeting?: () => Meeting): Vector {
    const { sources, equations } = this.plan.model;
    return sources.reduce<Vector>(
      (total, source) => (source.flux ? plus(total, source.flux(cell, this.axis, meeting)) : total),
      flux.map((value, k) => (equations.variables[k].isDerived ? 0 : value)),
    );
  }

  /** A whole state on the cell's lower face, after the problem file's `faceState` has changed it. */
  private edited(cell: BlockCell, w: Vector, side: FaceView['side']): Vector {
    const { hooks, equations } = this.plan.model;
    const { faceState } = hooks.code.hooks;
    return faceState
      ? hooks.read(faceState, hooks.views.ofFace(cell, this.axis, w, side), equations.primitiveNames, w)
      : w;
  }

  private isRedone(cell: BlockCell): boolean {
    return this.plan.method.repair === 'redo' && cell.isMarked;
  }
}
