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
import type { Kernel } from '../../kernel/library.ts';
import { Uniform } from '../../kernel/library.ts';
import type { Scratch } from '../../kernel/scratch.ts';
import { range, sum } from '../../maths/vector.ts';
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
  private readonly begin: Kernel<[blocks: BlockTable, input: Register]>;
  private readonly cycle: Kernel<[blocks: BlockTable, input: Register, from: Register, to: Register]>;
  private readonly finish: Kernel<[blocks: BlockTable, input: Register, from: Register, output: Register]>;

  constructor(
    { library, context, mesh }: Runtime,
    fluid: Fluid,
    conduction: Conduction,
    cyclesOf: (action: Action) => Cycle[],
  ) {
    const { layout, heap, plan } = context;
    const storage = layout.storageOf(pressure);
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
    const everywhere = (table: BlockTable, visit: (slot: Slot, site: Site) => void): void =>
      eachBlock(table, (slot) => sweepArrays(layout, (site) => visit(slot, site)));
    this.begin = library.kernel('begin conduction', (table, input) =>
      everywhere(table, (slot, site) => {
        const { u, background } = context.cell(slot, input, site);
        const p = fluid.pressureOf(u, background) - background.p;
        for (const register of range(3)) site.store(slot + register * storage.registerSize + storage.array(0), p);
      }),
    );
    this.cycle = library.kernel('conduct', (table, input, from, to) =>
      eachBlock(table, (slot) => this.conduct(slot, input, from, to)),
    );
    this.finish = library.kernel('finish conduction', (table, input, from, output) => {
      everywhere(table, (slot, site) => {
        const { u, background } = context.cell(slot, input, site);
        context.write(
          slot,
          output,
          site,
          fluid.withPressure(u, background, site.load(slot + storage.array(0) + from) + background.p),
        );
      });
      // The marks of `redo`, and the fields on faces.
      const [first, end] = [layout.state + context.variables * layout.arraySize, layout.state + layout.registerSize];
      if (end > first)
        eachBlock(table, (slot) => copyDoubles(slot + input + first, slot + output + first, end - first));
    });
  }

  apply(action: Action): void {
    const [{ mesh, weights }, { input, output, tau }] = [this, action];
    const turns = [1, 2].map((register) => register * mesh.layout.storageOf(pressure).registerSize);
    const cycles = this.cyclesOf(action);
    this.begin(mesh.own.table, input);
    for (const [k, { mu, nu, step, first }] of cycles.entries()) {
      const [from, to] = [turns[k % 2], turns[(k + 1) % 2]];
      [weights.mu.value, weights.nu.value, weights.step.value] = [mu, nu, step * tau];
      // L(Y₀) is taken from the first cycle's result, which has had its fluxes corrected.
      [weights.first.value, weights.keepsRise.value] = [first / cycles[0].step, Number(k > 1)];
      this.cycle(mesh.own.table, input, from, to);
      this.fluxCorrection.apply(to, step * tau, 7);
      this.ghostCells.fill(to, true);
    }
    this.finish(mesh.own.table, input, turns[cycles.length % 2], output);
  }

  /** Tabulates the conductors of the gas that `gasIn` gives, and adds `sign` times their fluxes to the scratch. */
  private addFluxes(slot: Slot, input: Register, gasIn: (cell: BlockCell) => Background, sign: 1 | -1): void {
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
        const flux = (this.fluid.options.gamma - 1) * conduction.flux(context.cell(slot, input, site), axis, medium);
        site.store(array, sign > 0 ? flux : site.load(array) - flux);
      });
    }
  }

  private conduct(slot: Slot, input: Register, from: number, to: number): void {
    const { layout, plan } = this.context;
    const { mu, nu, step, first, keepsRise } = this.weights;
    const [start, rises] = conductionFields.map((field) => slot + layout.storageOf(field).array(0));
    const [last, next] = [start + from, start + to];
    this.addFluxes(slot, input, (cell) => ({ ...this.fluid.in(cell), p: cell.site.load(last) + cell.background.p }), 1);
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
