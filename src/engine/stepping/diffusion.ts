'use kernel';

/** ∂u/∂t = ∇·(D∇u) for some of the variables, as a stiff term that multigrid solves. */

import type { Domain } from '../../amr/domain.ts';
import type { BlockTable, Register, Slot } from '../../amr/layout.ts';
import type { Face } from '../../amr/multigrid/faces.ts';
import { multigridFields, potentialField } from '../../amr/multigrid/grids.ts';
import { type CellProblem, Multigrid } from '../../amr/multigrid/multigrid.ts';
import { eachBlock, type Site, sweep } from '../../amr/sweeps.ts';
import { loadFixed } from '../../kernel/language.ts';
import { type Address, type Kernel, Uniform } from '../../kernel/library.ts';
import { range, type Vector } from '../../maths/vector.ts';
import type { Field } from '../../physics/cell.ts';
import type { BlockCell } from '../block-cell.ts';
import { after } from '../kernel-context.ts';
import type { Runtime } from './operator.ts';
import type { CompiledStiffTerm, StiffTerm } from './stiff-term.ts';

/** The value on a side of the domain, or the gradient along the axis there. With neither, the ghost cells are held. */
export interface SideCondition {
  readonly value?: number;
  readonly gradient?: number;
}

export interface Diffusion {
  readonly name: string;
  /** D is a variable's own `factor`, times the `coefficient` if there is one. */
  readonly variables: readonly { readonly place: number; readonly factor: number }[];
  readonly coefficient?: Field<number | Vector>;
  /** The `coefficient` gives one for each axis. */
  readonly isAnisotropic?: boolean;
  /** The relative error that a solve may leave. It is relative to no less than `floor` times the variable's mean. */
  readonly tolerance: number;
  readonly floor: number;
  /** On a side of the type `special`. All ranks call it. */
  special?(face: Face, time: number): SideCondition;
}

type Poser = Kernel<[blocks: BlockTable, register: Register, array: number]>;
type Posing = (cell: BlockCell, u: number, tau: number) => CellProblem;

export class DiffusionSolver implements CompiledStiffTerm {
  readonly tau: Uniform;
  private readonly runtime: Runtime;
  private readonly diffusion: Diffusion;
  private readonly multigrid: Multigrid;
  /** For each side, what its ghost cells add: a constant, a multiple of their width, and one of themselves. */
  private readonly terms: Address;
  private readonly pose: Poser;
  private readonly copy: Kernel<[blocks: BlockTable, array: number]>;
  private readonly add: Kernel<[blocks: BlockTable, array: number]>;

  constructor(runtime: Runtime, diffusion: Diffusion) {
    const { library, mesh } = runtime;
    const { layout, heap } = mesh;
    [this.runtime, this.diffusion, this.tau, this.terms] = [runtime, diffusion, new Uniform(heap), heap.allocate(18)];
    this.multigrid = new Multigrid(library, mesh, diffusion.coefficient !== undefined, diffusion.isAnisotropic);
    this.pose = this.poser((_, u) => ({ guess: u, source: u }));
    const setter = (name: string, value: (slot: Slot, site: Site, array: number) => number) =>
      library.kernel(name, (blocks: BlockTable, array: number) =>
        eachBlock(blocks, (slot) =>
          sweep(layout, layout.interior, (site) => site.store(slot + array, value(slot, site, array))),
        ),
      );
    this.copy = setter('take the solution', (slot, site) =>
      site.load(slot + layout.storageOf(potentialField).array(0)),
    );
    this.add = setter(
      'add the diffusion',
      (slot, site, array) => site.load(slot + array) + this.tau.value * this.multigrid.diffusion(slot, site),
    );
  }

  /** A kernel that poses capacity · u − τ∇·(D∇u) = source. `posing` gets a cell of the state, and its present u. */
  poser(posing: Posing): Poser {
    const { library, context } = this.runtime;
    const kernel: Poser = library.kernel('pose the diffusion', (blocks, register, array) =>
      eachBlock(blocks, (slot) =>
        this.multigrid.pose(
          slot,
          (site) => {
            const [cell, tau] = [context.cell(slot, register, site), this.tau.value];
            const problem = posing(cell, site.load(slot + register + array), tau);
            return { ...problem, source: problem.source * (-1 / tau), coefficient: this.diffusion.coefficient?.(cell) };
          },
          (ghost, { axis, side }) => {
            const [constant, slope, held] = range(3).map((k) => loadFixed(this.terms + 6 * axis + 3 * side + k));
            const width = loadFixed(slot + context.layout.widths + axis);
            return constant + slope * width + held * ghost.load(slot + register + array);
          },
        ),
      ),
    );
    // The coefficient may need what block hooks give before a state is checked.
    return after(this.diffusion.coefficient && context.blockHooks?.beforeCheck, kernel);
  }

  /** Leaves the new values of one variable in the `potentialField`. */
  find(state: Register, place: number, tau: number, pose: Poser = this.pose): void {
    const [{ mesh }, { name, tolerance, floor }] = [this.runtime, this.diffusion];
    const signs = this.signsFor(place);
    this.tau.value = tau;
    pose(mesh.own.table, state, mesh.layout.array(place));
    this.multigrid.solve({ name, lambda: 1 / tau, signs, tolerance, floor });
  }

  take(state: Register, place: number): void {
    const { own, layout } = this.runtime.mesh;
    this.copy(own.table, state + layout.array(place));
  }

  solve(state: Register, tau: number): void {
    for (const { place, factor } of this.diffusion.variables) {
      if (factor === 0) continue;
      this.find(state, place, tau * factor);
      this.take(state, place);
    }
  }

  addRates(from: Register, to: Register, tau: number): void {
    const { own, layout } = this.runtime.mesh;
    for (const { place, factor } of this.diffusion.variables) {
      const signs = this.signsFor(place);
      this.tau.value = tau * factor;
      this.pose(own.table, from, layout.array(place));
      this.multigrid.complete(signs);
      this.add(own.table, to + layout.array(place));
    }
  }

  /** Also sets the `terms`. */
  private signsFor(place: number): Vector {
    const { plan, clock, heap } = this.runtime.context;
    const signs = range(6).map(() => 1);
    for (const { axis, side, types } of plan.boundaries.physical) {
      const usual = types[place] === 'asymm' ? { value: 0 } : { gradient: 0 };
      const { value, gradient }: SideCondition =
        types[place] === 'special' ? (this.diffusion.special?.({ axis, side }, clock.time) ?? {}) : usual;
      const sign = value !== undefined ? -1 : gradient !== undefined ? 1 : 0;
      const terms = [2 * (value ?? 0), (2 * side - 1) * (gradient ?? 0), Number(sign === 0)];
      signs[2 * axis + side] = sign;
      heap.reals.set(terms, this.terms + 6 * axis + 3 * side);
    }
    return signs;
  }
}

export const diffusionTerm = (domain: Domain, diffusion: Diffusion): StiffTerm => ({
  name: diffusion.name,
  fields: multigridFields(domain, diffusion.coefficient !== undefined),
  compile: (runtime) => new DiffusionSolver(runtime, diffusion),
});
