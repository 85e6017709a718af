'use kernel';
/** Constrained transport: from the fluxes through the faces to the EMFs on the edges. */

import type { Layout, Register, Slot } from '../../amr/layout.ts';
import { CellMetric } from '../../amr/metric.ts';
import { type Site, sweep } from '../../amr/sweeps.ts';
import { Uniform } from '../../kernel/library.ts';
import type { Scratch } from '../../kernel/scratch.ts';
import { range, sum, type Vector } from '../../maths/vector.ts';
import { handednessOf } from '../../physics/calculus.ts';
import type { Cell } from '../../physics/cell.ts';
import type { Induction } from '../../physics/equation-system.ts';
import type { RiemannProblem } from '../../physics/equations.ts';
import type { EmfMethod } from '../../schemes/emf.ts';
import { type EdgeStencil, emfMethods, type FaceRecord, upwindVelocity } from '../../schemes/emf.ts';
import type { BlockCell } from '../block-cell.ts';
import { blockScratch, type KernelContext } from '../kernel-context.ts';
import type { Scheme } from '../setup/method.ts';

type Entry = keyof FaceRecord;

/** What each method keeps of a face: for each of its two edge directions, and once. */
const kept: Record<EmfMethod, { perEdge: Entry[]; once: Entry[]; reconstructs?: boolean }> = {
  average: { perEdge: ['field'], once: [] },
  uct_contact: { perEdge: ['field'], once: ['normalVelocity'] },
  uct_hll: { perEdge: ['crossVelocity'], once: ['leftward', 'rightward', 'normalField'], reconstructs: true },
};

/** Fills a block's edge arrays with the line integrals of a field on each cell's lowest edges. */
export function storeEmfs(layout: Layout, slot: Slot, fieldOn: (site: Site, edge: number) => number): void {
  for (const edge of layout.edgeAxes) {
    const hi = layout.cells.map((count, axis) => count + Number(axis !== edge && layout.axes.includes(axis)));
    sweep(layout, { lo: [0, 0, 0], hi }, (site) => {
      const [metric, field] = [new CellMetric(slot, site), fieldOn(site, edge)];
      // All blocks around the axis share an edge on it, and must agree on its field.
      const liesOnAxis = metric.system !== 'Cartesian' && edge !== 0 && metric.bound(0, 0) === 0;
      site.store(slot + layout.edgeArray(edge), liesOnAxis ? 0 : field * metric.edgeLength(edge));
    });
  }
}

export class ConstrainedTransport {
  /** The rows of faces beyond the block that the edges need. */
  readonly overhang: number;
  private readonly context: KernelContext;
  private readonly induction: Induction;
  private readonly lagging: readonly { register: Uniform; weight: Uniform }[];
  private readonly arrays = new Map<string, Scratch>();

  constructor(context: KernelContext, induction: Induction) {
    const { layout, heap, plan } = context;
    const { perEdge, once, reconstructs } = kept[plan.parameters.type_ct];
    this.context = context;
    this.induction = induction;
    const terms = plan.method.stages.at(-1)?.weights.findLastIndex((weight) => weight !== 0) ?? 0;
    this.lagging = range(terms + 1).map(() => ({ register: new Uniform(heap, 'int'), weight: new Uniform(heap) }));
    const reach = Math.max(...plan.method.schemes.map(({ options }) => options.reconstruction.reach));
    this.overhang = reconstructs ? reach : 1;
    for (const axis of layout.axes) {
      const shared = once.map(() => blockScratch(heap, layout, 1));
      for (const edge of layout.edgeAxes.filter((other) => other !== axis)) {
        for (const entry of perEdge) this.arrays.set(`${axis} ${edge} ${entry}`, blockScratch(heap, layout, 1));
        for (const [k, entry] of once.entries()) this.arrays.set(`${axis} ${edge} ${entry}`, shared[k]);
      }
    }
  }

  /** To be called before each stage, with the registers of its states. */
  prepare(stage: number, inputs: readonly Register[]): void {
    const { stages } = this.context.plan.method;
    for (const [j, { register, weight }] of this.lagging.entries()) {
      weight.value = stage === stages.length - 1 ? stages[stage].weights[j] : Number(j === 0);
      register.value = inputs[weight.value === 0 ? stage : j];
    }
  }

  /** AMRVAC's HLLD takes its normal field from the start of the step, and in the last stage from the weighted states. */
  laggingField({ site, slot }: BlockCell, axis: number): number {
    const array = slot + this.context.layout.faceArray(axis);
    return sum(this.lagging.map(({ register, weight }) => weight.value * site.load(array + register.value)));
  }

  record(site: Site, axis: number, flux: Vector, { left, right, signals }: RiemannProblem): void {
    const { induction } = this;
    const [l, r] = [left, right].map(({ w }) => induction.velocityAndField(w));
    const [leftward, rightward] = [Math.max(-signals.slowest, 0), Math.max(signals.fastest, 0)];
    const written = new Set<Scratch>();
    for (const edge of this.context.layout.edgeAxes.filter((other) => other !== axis)) {
      const across = 3 - axis - edge;
      const record: FaceRecord = {
        field: (across === (axis + 1) % 3 ? -1 : 1) * flux[induction.components[across]],
        normalVelocity: upwindVelocity(l.v[axis], r.v[axis]),
        crossVelocity: (rightward * l.v[across] + leftward * r.v[across]) / (rightward + leftward),
        leftward,
        rightward,
        normalField: l.b[axis],
      };
      for (const [entry, value] of Object.entries(record)) {
        const array = this.arrays.get(`${axis} ${edge} ${entry}`);
        if (array === undefined || written.has(array)) continue;
        site.store(array.address, value);
        written.add(array);
      }
    }
  }

  /** Fills a block's edge arrays from the records. */
  findEmfs(scheme: Scheme, slot: Slot, register: Register): void {
    const { layout, plan } = this.context;
    storeEmfs(layout, slot, (site, edge) => {
      const ideal = emfMethods[plan.parameters.type_ct](this.stencil(scheme, slot, register, site, edge));
      return this.completed(ideal, this.context.copiedCell(slot, register, site), edge);
    });
  }

  /** The field on an edge with the sources' shares, after the problem file has had its say. */
  private completed(ideal: number, cell: Cell, edge: number): number {
    const { hooks, sources } = this.context.plan.model;
    const { electricField } = hooks.code.hooks;
    const field = ideal + sum(sources.map((source) => source.emf?.(cell, edge) ?? 0));
    if (!electricField) return field;
    const sign = handednessOf(cell.metric);
    return sign * hooks.number(electricField, hooks.views.ofEdge(cell, edge, sign * field));
  }

  private stencil(scheme: Scheme, slot: Slot, register: Register, site: Site, edge: number): EdgeStencil {
    const { model } = this.context.plan;
    const axes = [(edge + 1) % 3, (edge + 2) % 3];
    const [a, b] = axes;
    const cell = this.context.copiedCell(slot, register, site);
    const faces = (axis: number, along: number) => (k: number) => {
      const read = (entry: Entry): number => {
        const array = this.arrays.get(`${axis} ${edge} ${entry}`);
        return array === undefined ? 0 : site.shifted(along, k).load(array.address);
      };
      const entries: Entry[] = ['field', 'normalVelocity', 'crossVelocity', 'leftward', 'rightward', 'normalField'];
      return Object.fromEntries(entries.map((entry) => [entry, read(entry)])) as Record<Entry, number>;
    };
    return {
      aFace: faces(a, b),
      bFace: faces(b, a),
      centre: (i, j) => {
        const { w, background } = cell.next(a, i).next(b, j);
        const { v, b: field } = this.induction.velocityAndField(w, background);
        return v[b] * field[a] - v[a] * field[b];
      },
      reconstruct: (q, along) => {
        const about = (centre: number) =>
          scheme.options.reconstruction.faces(
            (k) => q(centre + k),
            model.rowContext(cell.next(axes[along], centre), axes[along]),
          );
        return [about(-1)[1], about(0)[0]];
      },
    };
  }
}
