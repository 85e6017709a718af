/** Removes ∇·B by projection (Brackbill & Barnes 1980): B loses ∇φ, where ∇²φ = ∇·B. The gas pressure stays. */
import { Multigrid } from '../../amr/multigrid.ts';
import type { Engine } from '../engine.ts';

export class Projection {
  private readonly engine: Engine;
  private readonly solver: Multigrid;

  constructor(engine: Engine) {
    const { boundaries, model } = engine.plan;
    // Where the normal field vanishes on a wall, so must the normal gradient of φ; elsewhere φ itself does.
    const closed = boundaries.walls.filter(({ axis, rules }) => rules[model.b[axis]] === 'asymm');
    this.engine = engine;
    this.solver = new Multigrid(engine.mesh, (axis, side) =>
      closed.some((wall) => wall.axis === axis && wall.side === side),
    );
  }

  /** The state in `register` needs its ghost cells, and afterwards lacks them. */
  apply(register: number): void {
    const { mesh, plan } = this.engine;
    const { layout } = mesh;
    const { reals } = mesh.heap;
    const { b, e } = plan.model;
    const fields = layout.axes.map((axis) => register + layout.array(b[axis]));
    const fourth = plan.parameters.mhd_divb_4thorder;
    this.solver.solve(
      (slot, offset) => {
        let divergence = 0;
        for (let axis = 0; axis < fields.length; axis++) {
          const [at, stride] = [slot + fields[axis] + offset, layout.strides[axis]];
          const near = reals[at + stride] - reals[at - stride];
          const slope = fourth ? (8 * near - (reals[at + 2 * stride] - reals[at - 2 * stride])) / 12 : 0.5 * near;
          divergence += slope * reals[slot + layout.inverseWidths + axis];
        }
        return divergence;
      },
      (slot, offset, axis, gradient) => {
        const at = slot + fields[axis] + offset;
        if (e !== undefined)
          reals[slot + register + layout.array(e) + offset] += gradient * (0.5 * gradient - reals[at]);
        reals[at] -= gradient;
      },
    );
  }
}
