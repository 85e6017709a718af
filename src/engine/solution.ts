/** The evolved state on one rank's blocks: its registers, its ghost cells and its boundaries. */

import type { MeshField, PhysicalBoundary } from '../amr/field.ts';
import { FluxCorrection } from '../amr/flux-correction.ts';
import { GhostExchange } from '../amr/ghost-exchange.ts';
import type { Register } from '../amr/layout.ts';
import type { Mesh } from '../amr/mesh.ts';
import type { Library } from '../kernel/library.ts';
import { range } from '../maths/vector.ts';
import { hookKernel } from './edits.ts';
import type { BlockKernel, KernelContext } from './kernel-context.ts';
import { RepairTally } from './numerics/repair-tally.ts';
import type { Plan } from './setup/plan.ts';
import { needsCorners } from './setup/plan.ts';
import { stateField } from './state-field.ts';

/** What sets a block's ghost cells beyond one side, after its usual types and the user's hooks. */
export type HostBoundary = (context: KernelContext, boundary: PhysicalBoundary) => PhysicalBoundary['afterwards'];

export class Solution {
  /** The first holds the present state. A step ends by exchanging it with the one that holds the result. */
  readonly registers: Register[];
  readonly field: MeshField;
  readonly ghostCells: GhostExchange;
  readonly fluxCorrection: FluxCorrection;
  readonly tally = new RepairTally();
  readonly internalBoundary: BlockKernel | undefined;
  private readonly plan: Plan;
  private readonly mesh: Mesh;
  private mayLook: boolean | undefined;

  constructor(library: Library, context: KernelContext, mesh: Mesh, hostBoundaries: readonly HostBoundary[]) {
    const { plan, layout, blockHooks } = context;
    const boundaries = plan.boundaries.physical.map((boundary): PhysicalBoundary => {
      const steps = hostBoundaries.flatMap((of) => of(context, boundary) ?? []);
      // Under `bc_icarus` the hook comes after the data.
      const place = boundary.types.includes('special') ? 0 : steps.length;
      if (blockHooks && boundary.special)
        steps.splice(place, 0, (slot, register) => blockHooks.boundary(slot, register, boundary));
      const afterwards: PhysicalBoundary['afterwards'] = (slot, register) => {
        for (const step of steps) step(slot, register);
      };
      return steps.length > 0 ? { ...boundary, afterwards } : boundary;
    });
    const field = { ...stateField(plan), boundaries };
    [this.plan, this.mesh, this.field] = [plan, mesh, field];
    this.registers = range(field.registers ?? 1).map((register) => register * layout.registerSize);
    this.ghostCells = new GhostExchange(library, mesh, [field]);
    this.fluxCorrection = new FluxCorrection(library, mesh, [field]);
    this.internalBoundary = plan.parameters.internalboundary
      ? hookKernel(library, context, 'internalBoundary')
      : undefined;
  }

  get state(): Register {
    return this.registers[0];
  }

  /** Whether every stage needs the ghost cells at the blocks' edges and corners. Known once all kernels are traced. */
  get needsCorners(): boolean {
    return needsCorners(this.plan) || this.hooksMayLook;
  }

  /** Applies any internal boundary to a state whose interior has changed, and fills its ghost cells. */
  applyBoundaries(register: Register, diagonals: boolean): void {
    if (this.internalBoundary) {
      if (this.hooksMayLook) this.ghostCells.fill(register, true);
      this.internalBoundary(this.mesh.own.table, register);
    }
    this.ghostCells.fill(register, diagonals);
  }

  /** A hook that is called on the host can read neighbours that its trace has not. */
  private get hooksMayLook(): boolean {
    const { hooks } = this.plan.model;
    this.mayLook ??= hooks.views.usesNeighbours || hooks.mayUseNeighbours;
    return this.mayLook;
  }
}
