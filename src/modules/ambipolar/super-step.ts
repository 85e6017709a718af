'use kernel';

/** Takes the field and the energy through a super step of ambipolar diffusion, in three spare copies of the state. */

import { keepFaceFluxes } from '../../amr/correction-kernels.ts';
import { GhostExchange } from '../../amr/ghost-exchange.ts';
import type { BlockTable, Register, Slot } from '../../amr/layout.ts';
import { withRange } from '../../amr/layout.ts';
import { copyDoubles, eachBlock, type Site, sweep } from '../../amr/sweeps.ts';
import type { BlockCell } from '../../engine/block-cell.ts';
import { type BlockKernel, blockScratch } from '../../engine/kernel-context.ts';
import { storeEmfs } from '../../engine/numerics/constrained-transport.ts';
import { facesFromEmfs } from '../../engine/numerics/face-fields.ts';
import type { Action, CompiledOperator, Runtime } from '../../engine/stepping/operator.ts';
import { type Kernel, Uniform } from '../../kernel/library.ts';
import type { Scratch } from '../../kernel/scratch.ts';
import { mean, plus, range, scaled, sum, type Vector } from '../../maths/vector.ts';
import { axesAcross } from '../../physics/calculus.ts';
import type { Cell, Field } from '../../physics/cell.ts';
import type { Cycle } from '../../schemes/super-steps.ts';
import type { AmbipolarDiffusion } from './drift.ts';

/** The result of the first cycle, and those of the later ones in turn. */
export const workRegisters = 3;

/** The mean over a cell's corners along `axes`, each of which is the mean of the cells around it. */
function smoothed(cell: Cell, [axis, ...others]: readonly number[], field: Field<Vector>): Vector {
  if (axis === undefined) return field(cell);
  const [below, own, above] = [-1, 0, 1].map((k) => smoothed(cell.next(axis, k), others, field));
  return scaled(0.25, plus(plus(below, above), scaled(2, own)));
}

export class AmbipolarSuperStep implements CompiledOperator {
  private readonly runtime: Runtime;
  private readonly diffusion: AmbipolarDiffusion;
  private readonly cyclesOf: (action: Action) => Cycle[];
  private readonly ghostCells: GhostExchange;
  /** The registers of Y₀, Y₁, Yⱼ₋₁ and Yⱼ₋₂; and the weights of the last three, as differences from Y₀. */
  private readonly states: readonly Uniform[];
  private readonly weights: readonly Uniform[];
  private readonly tau: Uniform;
  /** Scratch for a block's drifts, and for its fluxes along each axis. */
  private readonly drifts: Scratch;
  private readonly fluxes: readonly Scratch[];
  private readonly copy: Kernel<[blocks: BlockTable, from: Register, to: Register]>;
  private readonly cells: BlockKernel;
  private readonly faces: BlockKernel | undefined;

  constructor(runtime: Runtime, diffusion: AmbipolarDiffusion, cyclesOf: (action: Action) => Cycle[]) {
    const { library, context, mesh, solution } = runtime;
    const { layout, heap, plan, variables } = context;
    const { induction } = plan.model.equations;
    [this.runtime, this.diffusion, this.cyclesOf] = [runtime, diffusion, cyclesOf];
    this.states = range(4).map(() => new Uniform(heap, 'int'));
    this.weights = range(3).map(() => new Uniform(heap));
    this.tau = new Uniform(heap);
    this.drifts = blockScratch(heap, layout, 3);
    this.fluxes = layout.axes.map(() => blockScratch(heap, layout, variables));
    // What a problem file puts beyond a boundary stays as it is for the length of a super step.
    const boundaries = solution.field.boundaries.filter(({ special }) => !special);
    this.ghostCells = new GhostExchange(library, mesh, [{ ...solution.field, boundaries }]);
    this.copy = library.kernel('copy the state', (table, from, to) =>
      eachBlock(table, (slot) =>
        copyDoubles(slot + from + layout.state, slot + to + layout.state, layout.registerSize),
      ),
    );
    this.cells = library.kernel('ambipolar diffusion', (table, to) =>
      eachBlock(table, (slot) => this.diffuse(slot, to)),
    );
    this.faces = induction?.isStaggered
      ? facesFromEmfs(library, context, induction, (site, array) => this.combined(site, array), this.tau)
      : undefined;
  }

  apply(action: Action): void {
    const [{ mesh, solution }, { input, output, tau }] = [this.runtime, action];
    const [{ table }, { fluxCorrection }] = [mesh.own, solution];
    const [work, cycles] = [solution.registers.slice(-workRegisters), this.cyclesOf(action)];
    for (const register of work.slice(0, cycles.length)) this.copy(table, input, register);
    let [last, older] = [input, input];
    for (const [k, { mu, nu, step, first }] of cycles.entries()) {
      const to = work[k === 0 ? 0 : 2 - (k % 2)];
      for (const [j, register] of [input, work[0], last, older].entries()) this.states[j].value = register;
      // L(Y₀) is taken from the first cycle's result, which has had its fluxes corrected.
      for (const [j, weight] of [first / cycles[0].step, mu, nu].entries()) this.weights[j].value = weight;
      this.tau.value = step * tau;
      this.cells(table, to);
      fluxCorrection.shareEdges();
      fluxCorrection.apply(to, step * tau, 7);
      this.faces?.(table, to);
      if (k < cycles.length - 1) this.ghostCells.fill(to, true);
      [last, older] = [to, last];
    }
    this.copy(table, last, output);
  }

  /** Differences from the start keep what does not diffuse exactly as it is. */
  private combined(site: Site, array: number): number {
    const [start, ...later] = this.states.map((register) => site.load(array + register.value));
    return start + sum(later.map((value, j) => this.weights[j].value * (value - start)));
  }

  private diffuse(slot: Slot, to: Register): void {
    const [{ context }, { diffusion }] = [this.runtime, this];
    const { layout, variables } = context;
    const cellAt = (site: Site): BlockCell => context.cell(slot, this.states[2].value, site);
    const drift: Field<Vector> = (cell) => (cell as BlockCell).site.loadAll(this.drifts.address, 3);
    const fluxAt = (face: Site, axis: number): Vector => face.loadAll(this.fluxes[axis].address, variables);
    sweep(layout, layout.grown(layout.interior, 1), (site) =>
      site.storeAll(this.drifts.address, diffusion.drift(cellAt(site))),
    );
    for (const axis of layout.axes) {
      const central: Field<Vector> = (at) => diffusion.flux(at, axis, drift(at));
      sweep(layout, withRange(layout.interior, axis, 0, layout.cells[axis] + 1), (site) => {
        const cell = cellAt(site);
        const flux = smoothed(cell, axesAcross(cell, axis), (at) => mean(central(at.next(axis, -1)), central(at)));
        site.storeAll(this.fluxes[axis].address, flux);
      });
      if (layout.domain.levels > 1)
        keepFaceFluxes(layout, layout.contents.state, slot, axis, (face) => fluxAt(face, axis));
    }
    storeEmfs(layout, slot, (site, edge) => diffusion.emf(cellAt(site), edge, drift));
    sweep(layout, layout.interior, (site) => {
      const cell = cellAt(site);
      const u = diffusion.gain(cell, drift(cell)).map((gain, k) => {
        const outflows = layout.axes.map((axis) =>
          cell.metric.netOutflow(axis, fluxAt(site, axis)[k], fluxAt(site.shifted(axis, 1), axis)[k]),
        );
        return this.combined(site, slot + layout.array(k)) + this.tau.value * (gain - sum(outflows));
      });
      context.write(slot, to, site, u);
    });
  }
}
