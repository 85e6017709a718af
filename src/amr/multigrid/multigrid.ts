'use kernel';

/**
 * Solves ∇·(D∇φ) − λcφ = f on a refined Cartesian mesh, on all ranks together. V-cycles precondition flexible conjugate
 * gradients (Notay 2000), which keep them convergent where D jumps.
 */

import { type Address, type Kernel, type Library, Uniform } from '../../kernel/library.ts';
import { productOf, range, type Vector } from '../../maths/vector.ts';
import { RunError } from '../../parameters/errors.ts';
import { Integrals } from '../integrals.ts';
import type { BlockTable, Slot } from '../layout.ts';
import type { Mesh } from '../mesh.ts';
import { eachBlock, type Site, sweep } from '../sweeps.ts';
import { alongBoundaries, beyond, type Face } from './faces.ts';
import { type Hierarchy, hierarchyOf } from './grids.ts';
import { Helmholtz } from './kernels.ts';
import { VCycle } from './v-cycle.ts';

/** Raised by all ranks together. */
export class NotConvergedError extends RunError {}

export interface EllipticProblem {
  /** What a message calls it. */
  readonly name: string;
  readonly lambda: number;
  /**
   * For the lower and the upper side of each axis in turn. A ghost cell is the last cell times this, plus what was posed
   * for it: −1 fixes φ on the face, 1 its gradient, and 0 the ghost cell itself.
   */
  readonly signs: Vector;
  /** No cell's residual may exceed `tolerance` times the sum of its own |f| and `floor` times the mean of |f|. */
  readonly tolerance: number;
  readonly floor?: number;
}

export interface CellProblem {
  readonly guess: number;
  readonly source: number;
  /** D and c, for a solver whose coefficients vary. An anisotropic one takes a D for each axis. */
  readonly coefficient?: number | Vector;
  readonly capacity?: number;
}

const mostCycles = 200;
/** A residual of this share of the terms that it is the sum of cannot be told from rounding. */
const rounding = 16 * Number.EPSILON;

export class Multigrid {
  private readonly mesh: Mesh;
  private readonly hierarchy: Hierarchy;
  private readonly operator: Helmholtz;
  private readonly cycle: VCycle;
  private readonly signs: Address;
  private readonly uniforms: Readonly<Record<'lambda' | 'tolerance' | 'shift' | 'alpha' | 'beta', Uniform>>;
  /** For an array less the shift: its integral, that of its modulus, and the operator's largest stiffness over capacity. */
  private readonly sizes: Integrals;
  /** Stores the residual. Gives the integral of its modulus, and the most by which it exceeds a cell's own allowance. */
  private readonly residuals: Integrals;
  /** With the correction z, the residual r and the last direction p: z·r, z·Az and p·Az. */
  private readonly products: Integrals;
  private readonly advance: Kernel<[blocks: BlockTable]>;
  private readonly addGiven: Kernel<[blocks: BlockTable]>;
  private readonly centre: Kernel<[blocks: BlockTable]>;

  /** The mesh must have the `multigridFields`. */
  constructor(library: Library, mesh: Mesh, isVariable = false, isAnisotropic = false) {
    const { layout, heap } = mesh;
    const hierarchy = hierarchyOf(layout, isVariable, isAnisotropic);
    const { potential, source, direction, grids } = hierarchy;
    const { residual, correction } = grids[0];
    const [lambda, tolerance, shift, alpha, beta] = range(5).map(() => new Uniform(heap));
    const operator = new Helmholtz(layout, grids[0], lambda);
    [this.mesh, this.hierarchy, this.operator, this.signs] = [mesh, hierarchy, operator, heap.allocate(6)];
    this.uniforms = { lambda, tolerance, shift, alpha, beta };
    this.cycle = new VCycle(library, mesh, grids, lambda, this.signs);
    this.sizes = new Integrals(library, mesh, 2, 1, (slot, site, array) => {
      const value = site.load(slot + array) - shift.value;
      return [value, Math.abs(value), operator.stiffness(slot, site) / operator.capacity(slot, site)];
    });
    this.residuals = new Integrals(library, mesh, 1, 1, (slot, site) => {
      const f = site.load(slot + source) - shift.value;
      const left = f - operator.applied(slot, potential, site);
      const allowed = tolerance.value * Math.abs(f) + rounding * operator.magnitude(slot, potential, site);
      site.store(slot + residual, left);
      return [Math.abs(left), Math.abs(left) - allowed];
    });
    this.products = new Integrals(library, mesh, 3, 0, (slot, site) => {
      const [z, r, p] = [correction, residual, direction].map((array) => site.load(slot + array));
      const image = operator.applied(slot, correction, site);
      return [z * r, z * image, p * image];
    });
    // The ghost cells are linear in the cells, and so go along with them.
    const withGhosts = (name: string, visit: (slot: Slot, site: Site) => void): Kernel<[blocks: BlockTable]> =>
      library.kernel(name, (blocks) =>
        eachBlock(blocks, (slot) => sweep(layout, layout.grown(layout.interior, 1), (site) => visit(slot, site))),
      );
    this.advance = withGhosts('conjugate step', (slot, site) => {
      const p = site.load(slot + correction) + (beta.value === 0 ? 0 : beta.value * site.load(slot + direction));
      site.store(slot + direction, p);
      site.store(slot + potential, site.load(slot + potential) + alpha.value * p);
    });
    this.centre = withGhosts('subtract the mean', (slot, site) =>
      site.store(slot + potential, site.load(slot + potential) - shift.value),
    );
    this.addGiven = library.kernel('boundary values', (blocks) =>
      eachBlock(blocks, (slot) =>
        alongBoundaries(layout, slot, (site, face) => {
          const ghost = beyond(site, face);
          ghost.store(slot + potential, ghost.load(slot + potential) + ghost.load(slot + source));
        }),
      ),
    );
  }

  /** For a kernel: sets a block's problem. `given` is what a ghost cell beyond a physical boundary adds. */
  pose(slot: Slot, at: (site: Site) => CellProblem, given: (ghost: Site, face: Face) => number = () => 0): void {
    const { layout } = this.mesh;
    const { potential, source, grids } = this.hierarchy;
    sweep(layout, layout.interior, (site) => {
      const problem = at(site);
      site.store(slot + potential, problem.guess);
      site.store(slot + source, problem.source);
      const { coefficients, posed = [] } = grids[0];
      if (!coefficients) return;
      const byAxis = [problem.coefficient ?? 1].flat();
      for (const [axis, array] of posed.entries()) site.store(slot + array, byAxis[axis]);
      site.store(slot + coefficients.centres, Math.max(...byAxis));
      site.store(slot + coefficients.capacities, problem.capacity ?? 1);
    });
    alongBoundaries(layout, slot, (site, face) =>
      beyond(site, face).store(slot + source, given(beyond(site, face), face)),
    );
  }

  /** ∇·(D∇φ), for a kernel that runs after `complete` or `solve`. */
  diffusion(slot: Slot, site: Site): number {
    return this.operator.diffusion(slot, this.hierarchy.potential, site);
  }

  /** Gives the posed problem its ghost cells, and its coefficients on the faces. */
  complete(signs: Vector): void {
    this.mesh.heap.reals.set(signs, this.signs);
    this.cycle.faces.findCoefficients();
    this.cycle.faces.fillGhosts(this.hierarchy.potential);
    this.addGiven(this.mesh.onBoundary.table);
  }

  /**
   * Improves the posed guess, and returns the cycles that it took. Where nothing fixes the potential's level, it and the
   * source lose their means. Numbers that are not finite are left to the check of the state.
   */
  solve({ name, lambda, signs, tolerance, floor = 1 }: EllipticProblem): number {
    const { mesh, uniforms, hierarchy } = this;
    const { axes } = mesh.layout.domain;
    const volume = productOf(axes.map(({ min, max }) => max - min));
    const floats = lambda === 0 && axes.every(({ periodic }, a) => periodic || signs[2 * a] + signs[2 * a + 1] === 2);
    [uniforms.lambda.value, uniforms.tolerance.value, uniforms.shift.value] = [lambda, tolerance, 0];
    this.complete(signs);
    const [total, modulus, stiffness] = this.sizes.measure(hierarchy.source);
    if (floats) uniforms.shift.value = total / volume;
    const size = floats ? this.sizes.measure(hierarchy.source)[1] : modulus;
    let [left, excess] = this.residuals.measure();
    const allowed = (tolerance * floor * size + 16 * rounding * (floats ? modulus : size > 0 ? 0 : left)) / volume;
    let [cycles, curvature] = [0, 0];
    for (; excess > allowed && left < Infinity; cycles++) {
      if (cycles === 0) this.cycle.prepare(signs, stiffness);
      if (cycles === mostCycles)
        throw new NotConvergedError(
          `Multigrid has not converged for ${name}: after ${cycles} cycles, a residual is still ${excess.toPrecision(2)} too large.`,
        );
      this.cycle.run(floats);
      const [zr, zAz, pAz] = this.products.measure();
      const beta = cycles === 0 ? 0 : -pAz / curvature;
      curvature = cycles === 0 ? zAz : zAz + beta * pAz;
      [uniforms.alpha.value, uniforms.beta.value] = [zr / curvature, beta];
      this.advance(mesh.own.table);
      [left, excess] = this.residuals.measure();
    }
    if (floats && cycles > 0) {
      uniforms.shift.value = 0;
      uniforms.shift.value = this.sizes.measure(hierarchy.potential)[0] / volume;
      this.centre(mesh.own.table);
    }
    return cycles;
  }
}
