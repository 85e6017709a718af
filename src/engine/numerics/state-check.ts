'use kernel';

/** One look at every cell: whether it is physical, and what time step it allows. */

import type { BlockTable, Register } from '../../amr/layout.ts';
import { faceBit, header, withRange } from '../../amr/layout.ts';
import type { BlockList, Mesh } from '../../amr/mesh.ts';
import { eachBlock, hasBit, sweep } from '../../amr/sweeps.ts';
import { eachGroup, eachItem, load, loadInt, maximum, store, when } from '../../kernel/language.ts';
import type { Address, Kernel, Library } from '../../kernel/library.ts';
import type { Metric } from '../../maths/metric.ts';
import { range, sum, type Vector } from '../../maths/vector.ts';
import type { Cell, Field } from '../../physics/cell.ts';
import { largestSpeed } from '../../physics/equations.ts';
import type { Reconstruction } from '../../schemes/reconstructions.ts';
import { reconstructions } from '../../schemes/reconstructions.ts';
import { after, type BlockKernel, type KernelContext } from '../kernel-context.ts';
import type { Plan } from '../setup/plan.ts';
import { reductions } from '../setup/plan.ts';
import type { Setup } from '../setup/setup.ts';

/** No variable is NaN or infinite. */
export const isFiniteState = (w: Vector): boolean => sum(w.map(Math.abs)) < Infinity;

export function isAcceptable(plan: Plan, cell: Cell): boolean {
  const { check_small_values, small_values_method } = plan.parameters;
  const checks = check_small_values && small_values_method !== 'ignore';
  return isFiniteState(cell.w) && (!checks || plan.model.equations.isAdmissible(cell));
}

/** The speed of the fastest signal along each axis. */
export function signalSpeeds({ model }: Plan, cell: Cell): Vector {
  const { equations, sources } = model;
  const w = equations.withBackground(cell.w, cell.background);
  const others = sources.flatMap(({ waveSpeed }) => (waveSpeed ? [waveSpeed(cell)] : []));
  return cell.metric.axes.map((axis) => {
    const own = Math.max(
      largestSpeed(equations, w, axis),
      ...others.map((speed) => Math.abs(equations.velocity(w, axis)) + speed),
    );
    return Math.max(own, ...(equations.drifts?.(w, axis) ?? []).map(Math.abs));
  });
}

export const measuresCurvature = ({ parameters: { limiter, gradient_limiter }, domain }: Setup): boolean =>
  [...limiter.slice(0, domain.levels), ...gradient_limiter].some(
    (name) => (reconstructions[name] as Reconstruction).measuresCurvature,
  );

/** The largest second derivative of any variable, to fourth order. */
function curvature(cell: Cell, axis: number): number {
  const row = range(5).map((k) => cell.next(axis, k - 2).u);
  const bends = row[2].map((q, k) => Math.abs(16 * (row[1][k] + row[3][k]) - 30 * q - row[0][k] - row[4][k]));
  return Math.max(...bends) / (12 * cell.metric.levelWidth(axis) ** 2);
}

/** The quantities besides the Courant rate whose maxima the run needs, by their places among the reductions. */
function wantedMaxima(plan: Plan): Map<number, Field> {
  const { model, method, layout } = plan;
  const wanted = new Map<number, Field>();
  if (
    model.equations.induction?.cleaning ||
    [...method.schemes, ...model.sources].some(({ usesFastestSignal }) => usesFastestSignal)
  )
    wanted.set(reductions.fastest, (cell) => Math.max(...signalSpeeds(plan, cell)));
  if (measuresCurvature(plan))
    for (const axis of layout.axes) wanted.set(reductions.curvature + axis, (cell) => curvature(cell, axis));
  for (const [k, { rate }] of model.limits.entries()) if (rate) wanted.set(reductions.limits + k, rate);
  return wanted;
}

/** For the state of `cell` in a cell of the size of `metric`. They are infinite if that state is not acceptable. */
function courantTerms(plan: Plan, cell: Cell, metric: Metric = cell.metric): Vector {
  const rates = signalSpeeds(plan, cell).map((speed, axis) => speed * metric.inverseLength(axis));
  const terms = { maxsum: [sum(rates)], summax: rates, minimum: [Math.max(...rates)] }[plan.parameters.typecourant];
  return terms.map((term) => (isAcceptable(plan, cell) && term < Infinity ? term : Infinity));
}

export class StateCheck {
  /** The maxima of the blocks' reductions over all ranks, and last the largest alarm that any rank has raised. */
  readonly maxima: Float64Array;
  /** Works out the reductions of some blocks, which keep them. */
  readonly measure: BlockKernel;
  /** `measure` reads no ghost cells. */
  readonly isLocal: boolean;
  private readonly mesh: Mesh;
  private readonly address: Address;
  private readonly reduce: Kernel<[blocks: BlockTable, target: Address]>;

  constructor(library: Library, context: KernelContext, mesh: Mesh) {
    const { layout, plan, heap } = context;
    const wanted = wantedMaxima(plan);
    this.mesh = mesh;
    this.maxima = new Float64Array(layout.contents.reductions + 1);
    this.address = heap.allocate(this.maxima.length);
    const inflows = plan.method.keepsPositive ? plan.boundaries.physical.filter(({ special }) => special) : [];
    this.isLocal =
      inflows.length === 0 &&
      [...wanted.keys()].every((place) => place === reductions.fastest) &&
      !plan.model.sources.some(({ waveSpeed }) => waveSpeed);
    const measure: BlockKernel = library.kernel('check the state', (blocks, register) =>
      eachBlock(blocks, (slot) => {
        const courant = (plan.parameters.typecourant === 'summax' ? layout.axes : [0]).map(() => maximum());
        const others = [...wanted].map(([place, of]) => ({ place, of, largest: maximum() }));
        sweep(layout, layout.interior, (site) => {
          const cell = context.cell(slot, register, site);
          for (const [k, term] of courantTerms(plan, cell).entries()) courant[k].include(term, site.active);
          for (const { of, largest } of others) largest.include(of(cell), site.active);
        });
        for (const { axis, side } of inflows) {
          const layer = side === 0 ? -1 : layout.cells[axis];
          when(hasBit(loadInt(slot, header.boundaries), faceBit(axis, side)), () =>
            sweep(layout, withRange(layout.interior, axis, layer, layer + 1), (site) => {
              const ghost = context.cell(slot, register, site);
              const terms = courantTerms(plan, ghost, ghost.next(axis, 1 - 2 * side).metric);
              for (const [k, term] of terms.entries()) courant[k].include(term < Infinity ? term : 0, site.active);
            }),
          );
        }
        store(slot + layout.reductions + reductions.courant, sum(courant.map(({ result }) => result)));
        for (const { place, largest } of others) store(slot + layout.reductions + place, largest.result);
      }),
    );
    this.measure = after(context.blockHooks?.beforeCheck, measure);
    this.reduce = library.kernel('reduce over blocks', (blocks, target) =>
      eachGroup(1, () => {
        const all = [reductions.courant, ...wanted.keys()].map((place) => ({ place, largest: maximum() }));
        eachItem(loadInt(blocks, 0), (number) => {
          const slot = loadInt(blocks, 1 + number);
          for (const { place, largest } of all) largest.include(load(slot + layout.reductions + place));
        });
        for (const { place, largest } of all) store(target + place, Math.max(largest.result, 0));
      }),
    );
  }

  /** Brings `maxima` up to date, measuring only `blocks` again. Returns whether every cell is acceptable. */
  run(register: Register, alarm = 0, blocks: BlockList = this.mesh.own): boolean {
    this.measure(blocks.table, register);
    return this.gather(alarm);
  }

  /** The same from the reductions that the blocks already have. */
  gather(alarm: number): boolean {
    const { mesh, maxima, address } = this;
    this.reduce(mesh.own.table, address);
    maxima.set(mesh.heap.read(address, maxima.length - 1));
    maxima[maxima.length - 1] = alarm;
    mesh.ranks.allMax(maxima, mesh.busyRanks);
    return maxima[reductions.courant] < Infinity;
  }
}
