'use kernel';

/** Takes a state through a super step of conduction. Only the pressure changes, and only it passes between blocks. */

import { keepFaceFluxes } from '../../amr/correction-kernels.ts';
import { FluxCorrection } from '../../amr/flux-correction.ts';
import { GhostExchange } from '../../amr/ghost-exchange.ts';
import type { BlockTable, FieldShape, Register, Slot } from '../../amr/layout.ts';
import { withRange } from '../../amr/layout.ts';
import type { Mesh } from '../../amr/mesh.ts';
import type { Site } from '../../amr/sweeps.ts';
import { copyDoubles, eachBlock, sweep, sweepAllLoosely, sweepArrays } from '../../amr/sweeps.ts';
import type { BlockCell } from '../../engine/block-cell.ts';
import type { KernelContext } from '../../engine/kernel-context.ts';
import { blockScratch } from '../../engine/kernel-context.ts';
import { scalarField } from '../../engine/state-field.ts';
import type { Action, CompiledOperator, Runtime } from '../../engine/stepping/operator.ts';
import { loadInt, prefetch, when } from '../../kernel/language.ts';
import type { Kernel } from '../../kernel/library.ts';
import { Uniform } from '../../kernel/library.ts';
import type { Scratch } from '../../kernel/scratch.ts';
import { range, sum, type Vector } from '../../maths/vector.ts';
import type { Background, Field } from '../../physics/cell.ts';
import { once } from '../../physics/cell.ts';
import type { Fluid } from '../../physics/fluid/equations.ts';
import type { Cycle } from '../../schemes/super-steps.ts';
import type { Conduction, Conductor } from './conduction.ts';

const scalars = ['rho', 'T', 'along', 'across'] as const;

/** Its registers are the start of the super step, and the results of the even and the odd cycles. */
const pressure: FieldShape = { name: 'conducted pressure', components: 1, registers: 3, conserved: 1 };
/** The change of the pressure in the first cycle. */
const firstRise: FieldShape = { name: 'first rise of the pressure', components: 1 };
export const conductionFields = [pressure, firstRise];

/** The arrays of a cycle, by their places in a block: Y₀, Yⱼ₋₁, Yⱼ₋₂ (which becomes Yⱼ), and the first rise. */
type Arrays = [start: number, last: number, next: number, rises: number];

export class ConductionSuperStep implements CompiledOperator {
  private readonly ghostCells: GhostExchange;
  private readonly fluxCorrection: FluxCorrection;
  private readonly cyclesOf: (action: Action) => Cycle[];
  private readonly context: KernelContext;
  private readonly mesh: Mesh;
  private readonly fluid: Fluid;
  private readonly conduction: Conduction;
  private readonly weights: Readonly<Record<keyof Cycle | 'keepsRise', Uniform>>;
  /** Scratch for a block's conductors, and for its fluxes along each axis. */
  private readonly medium: Scratch;
  private readonly fluxes: Scratch;
  private readonly cycle: Kernel<[blocks: BlockTable, input: Register, isFirst: number, ...arrays: Arrays]>;
  private readonly finish: Kernel<[blocks: BlockTable, input: Register, from: Register, output: Register]>;

  constructor(
    { library, context, mesh }: Runtime,
    fluid: Fluid,
    conduction: Conduction,
    cyclesOf: (action: Action) => Cycle[],
  ) {
    const { layout, heap, plan } = context;
    this.cyclesOf = cyclesOf;
    const uniform = (): Uniform => new Uniform(heap);
    [this.context, this.mesh, this.fluid, this.conduction] = [context, mesh, fluid, conduction];
    this.weights = { mu: uniform(), nu: uniform(), step: uniform(), first: uniform(), keepsRise: uniform() };
    this.medium = blockScratch(heap, layout, scalars.length + 3);
    this.fluxes = blockScratch(heap, layout, 3);
    // What a problem file puts beyond a boundary stays as it is for the length of a super step.
    const boundaries = plan.boundaries.physical
      .filter(({ special }) => !special)
      .map(({ axis, side, types }) => ({ axis, side, types: [types[fluid.variables.e ?? 0]] }));
    this.ghostCells = new GhostExchange(library, mesh, [scalarField(pressure, boundaries, plan.parameters.ghost_copy)]);
    this.fluxCorrection = new FluxCorrection(library, mesh, [pressure]);
    this.cycle = library.kernel('conduct', (table, input, isFirst, start, last, next, rises) =>
      eachBlock(table, (slot, number) => {
        const arrays: Arrays = [start, last, next, rises];
        const ahead = this.placesRead(input, isFirst, arrays).map((place) => loadInt(table, 2 + number) + place);
        when(isFirst > 0, () => this.begin(slot, input, [start, last, next]));
        this.conduct(slot, input, arrays, ahead);
      }),
    );
    this.finish = library.kernel('finish conduction', (table, input, from, output) =>
      eachBlock(table, (slot) => this.finishBlock(slot, input, from, output)),
    );
  }

  apply(action: Action): void {
    const [{ mesh, weights }, { input, output, tau }] = [this, action];
    const [storage, cycles] = [mesh.layout.storageOf(pressure), this.cyclesOf(action)];
    const [start, rises] = conductionFields.map((field) => mesh.layout.storageOf(field).array(0));
    const turns = [1, 2].map((register) => register * storage.registerSize);
    for (const [k, { mu, nu, step, first }] of cycles.entries()) {
      const [from, to] = [turns[k % 2], turns[(k + 1) % 2]];
      [weights.mu.value, weights.nu.value, weights.step.value] = [mu, nu, step * tau];
      // L(Y₀) is taken from the first cycle's result, which has had its fluxes corrected.
      [weights.first.value, weights.keepsRise.value] = [first / cycles[0].step, Number(k > 1)];
      const [last, next] = [start + from, start + to];
      // A lone cycle has no later use for the other arrays, and spares the memory traffic.
      const arrays: Arrays = cycles.length === 1 ? [next, next, next, next] : [start, last, next, rises];
      this.cycle(mesh.own.table, input, Number(k === 0), ...arrays);
      this.fluxCorrection.apply(to, step * tau, 7);
      this.ghostCells.fill(to, true);
    }
    this.finish(mesh.own.table, input, turns[cycles.length % 2], output);
  }

  /** Only the first cycle reads the whole state. */
  private placesRead(input: Register, isFirst: number, arrays: Arrays): Vector {
    const [{ layout, variables }, { rho = 0, b }] = [this.context, this.fluid.variables];
    const ofState = range(variables).map(
      (k) => layout.array(rho) + (b.includes(k) ? 1 : isFirst) * (layout.array(k) - layout.array(rho)),
    );
    return [...ofState.map((place) => input + place), ...arrays];
  }

  private begin(slot: Slot, input: Register, arrays: Vector): void {
    const { context, fluid } = this;
    sweepArrays(context.layout, (site) => {
      const { u, background } = context.cell(slot, input, site);
      const p = fluid.pressureOf(u, background) - background.p;
      for (const array of arrays) site.store(slot + array, p);
    });
  }

  private finishBlock(slot: Slot, input: Register, from: number, output: Register): void {
    const { context, fluid } = this;
    const { layout } = context;
    const conducted = slot + layout.storageOf(pressure).array(0) + from;
    const unchanged = [fluid.variables.rho, ...fluid.variables.m, ...fluid.variables.b];
    const write = (isInPlace: boolean): void =>
      sweepArrays(layout, (site) => {
        const { u, background } = context.cell(slot, input, site);
        for (const [k, value] of fluid.withPressure(u, background, site.load(conducted) + background.p).entries())
          if (!unchanged.includes(k)) site.store(slot + output + layout.array(k), value);
          else if (!isInPlace) site.store(slot + output + layout.array(k), u[k]);
      });
    when(output === input, () => write(true));
    when(output !== input, () => {
      write(false);
      // The marks of `redo`, and the fields on faces.
      const [first, end] = [layout.state + context.variables * layout.arraySize, layout.state + layout.registerSize];
      if (end > first) copyDoubles(slot + input + first, slot + output + first, end - first);
    });
  }

  /**
   * Tabulates the conductors of the gas that `gasIn` gives, and adds `sign` times their fluxes to the scratch.
   * Meanwhile the arrays `ahead` are brought into the cache.
   */
  private addFluxes(
    slot: Slot,
    input: Register,
    gasIn: (cell: BlockCell) => Background,
    sign: 1 | -1,
    ahead: Vector = [],
  ): void {
    const { context, conduction } = this;
    const { layout, plan } = context;
    const { cutoffTemperature } = plan.model.terms;
    const box = layout.grown(layout.interior, conduction.reach);
    sweepAllLoosely(layout, box, (site) => {
      const cell = context.cell(slot, input, site);
      const conductor = conduction.conductorOf(gasIn(cell), cutoffTemperature?.(cell) ?? 0);
      site.storeAll(this.medium.address, [
        ...scalars.map((name) => conductor[name]),
        ...conductor.b.slice(0, layout.axes.length),
      ]);
    });
    const medium: Field<Conductor> = once((cell) => {
      const [rho, T, along, across, ...b] = (cell as BlockCell).site.loadAll(
        this.medium.address,
        scalars.length + layout.axes.length,
      );
      return { rho, T, along, across, b };
    });
    for (const axis of layout.axes) {
      const [faces, array] = [
        withRange(layout.interior, axis, 0, layout.cells[axis] + 1),
        this.fluxes.address + axis * layout.arraySize,
      ];
      (layout.uniform && sign > 0 ? sweepAllLoosely : sweep)(layout, faces, (site) => {
        for (const place of ahead.filter((_, k) => k % layout.axes.length === axis)) prefetch(place + site.offset);
        const flux = (this.fluid.options.gamma - 1) * conduction.flux(context.cell(slot, input, site), axis, medium);
        site.store(array, sign > 0 ? flux : site.load(array) - flux);
      });
    }
  }

  private conduct(slot: Slot, input: Register, arrays: Arrays, ahead: Vector): void {
    const { layout, plan } = this.context;
    const { mu, nu, step, first, keepsRise } = this.weights;
    const [start, last, next, rises] = arrays.map((array) => slot + array);
    this.addFluxes(
      slot,
      input,
      (cell) => ({ ...this.fluid.in(cell), p: cell.site.load(last) + cell.background.p }),
      1,
      ahead,
    );
    if (plan.model.terms.background?.isThermallyBalanced)
      this.addFluxes(slot, input, (cell) => ({ ...cell.background, b: this.fluid.in(cell).b }), -1);
    const fluxAt = (face: Site, axis: number): number => face.load(this.fluxes.address + axis * layout.arraySize);
    for (const axis of layout.domain.levels > 1 ? layout.axes : [])
      keepFaceFluxes(layout, pressure, slot, axis, (face) => [fluxAt(face, axis)]);
    sweep(layout, layout.interior, (site) => {
      const { metric } = this.context.cell(slot, input, site);
      const outflow = sum(
        layout.axes.map((axis) => metric.netOutflow(axis, fluxAt(site, axis), fluxAt(site.shifted(axis, 1), axis))),
      );
      // Differences from the start keep a uniform state exactly as it is.
      const [y0, y1, y2] = [start, last, next].map((array) => site.load(array));
      const rise = keepsRise.value > 0 ? site.load(rises) : y1 - y0;
      site.store(rises, rise);
      site.store(next, y0 + (mu.value * (y1 - y0) + nu.value * (y2 - y0) + first.value * rise - step.value * outflow));
    });
  }
}
