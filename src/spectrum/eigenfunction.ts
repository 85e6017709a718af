import { Table } from '../kernel/table.ts';
import type { Complex, ComplexVector } from '../maths/complex.ts';
import { add, complex, divide, modulus, times } from '../maths/complex.ts';
import { countBelow } from '../maths/interpolation.ts';
import { findRoot } from '../maths/roots.ts';
import { ElementShapes, elementSize, unknownOf } from './elements.ts';
import type { WaveMedium } from './medium.ts';

export const perturbationNames = ['chi', 'rho', 'p', 'vr', 'vTheta', 'vz', 'br', 'bTheta', 'bz'] as const;
/** χ = r ξ_r, and the Eulerian perturbations. */
export type Perturbation = Readonly<Record<(typeof perturbationNames)[number], Complex>>;

const acrossAxis: readonly (keyof Perturbation)[] = ['vr', 'vTheta', 'br', 'bTheta'];

/** The share of its peak at which |χ| counts as having ended. */
const tail = 0.003;

/** A mode's dependence on r, scaled so that χ peaks at 1. */
export class Eigenfunction {
  /** r_i: where |χ| peaks. */
  readonly peak: number;
  /** 2π over the distance from the inner wall to where the mode ends. */
  readonly q: number;
  readonly end: number;
  private readonly medium: WaveMedium;
  private readonly grid: readonly number[];
  private readonly table: Table;
  private readonly vector: ComplexVector;
  private readonly shapes = new ElementShapes();
  private factor = complex(1);

  constructor(medium: WaveMedium, grid: readonly number[], vector: ComplexVector) {
    this.medium = medium;
    this.grid = grid;
    this.table = new Table(grid);
    this.vector = vector;
    const last = grid.length - 1;
    const atNode = (node: number): number =>
      node === 0 || node === last ? 0 : Math.hypot(vector.re[12 * node - 2], vector.im[12 * node - 2]);
    const top = grid.reduce((best, _, node) => (atNode(node) > atNode(best) ? node : best), 1);
    const size = (r: number): number => modulus(this.at(r).chi);
    const nudge = 1e-4 * (grid[top + 1] - grid[top]);
    this.peak = findRoot(
      (r) => size(r - nudge) - size(r + nudge),
      grid[top - 1] + 2 * nudge,
      grid[top + 1] - 2 * nudge,
      24,
    );
    const height = size(this.peak);
    const beyond = Math.max(
      top,
      grid.findLastIndex((_, node) => atNode(node) > tail * height),
    );
    this.end = findRoot((r) => tail * height - size(r), grid[beyond], grid[beyond + 1], 24);
    this.q = (2 * Math.PI) / (this.end - medium.inner);
    if (height > 0) this.factor = divide(1, this.at(this.peak).chi);
  }

  at(r: number): Perturbation {
    const [, first, second] = this.grid;
    if (r >= first || this.medium.inner > 0 || this.medium.at(first).curvature === 0) return this.inElement(r);
    // The elements divide by r. Beside the axis, each quantity is the regular r^n (a + b r²) through the next two points.
    const m = Math.abs(Math.round(this.medium.at(first).kTheta * first));
    const [near, far, reach] = [
      this.inElement(first),
      this.inElement(second),
      (r * r - first ** 2) / (second ** 2 - first ** 2),
    ];
    const regular = (name: keyof Perturbation): Complex => {
      const n = name === 'chi' ? Math.abs(m - 1) + 1 : acrossAxis.includes(name) ? Math.abs(m - 1) : m;
      return add(times((1 - reach) * (r / first) ** n, near[name]), times(reach * (r / second) ** n, far[name]));
    };
    return Object.fromEntries(perturbationNames.map((name) => [name, regular(name)])) as Perturbation;
  }

  private inElement(r: number): Perturbation {
    const { grid, shapes } = this;
    const element = Math.max(0, Math.min(countBelow(this.table, r) - 1, grid.length - 2));
    const here = this.medium.at(r);
    shapes.evaluate(grid, element, (r - grid[element]) / (grid[element + 1] - grid[element]), here);
    const expansion = (shape: Float64Array, part: 0 | 1): Complex =>
      times(this.factor, this.sumOver(element, shape, part));
    const [u, y, z, delta] = [shapes.u, shapes.y, shapes.z, shapes.delta].map((shape) => expansion(shape, 0));
    const { rho, gammaP, bTheta, bz, F, slopes, scale, curvature } = here;
    const carried = (compressed: number, slope: number): Complex => add(times(-compressed, delta), times(-slope, u));
    return {
      chi: times(scale, u),
      rho: carried(rho, slopes.rho),
      p: carried(gammaP, slopes.p),
      vr: times(complex(0, -1), expansion(shapes.u, 1)),
      vTheta: times(-1, expansion(shapes.y, 1)),
      vz: times(-1, expansion(shapes.z, 1)),
      br: times(complex(0, F), u),
      bTheta: add(times(F, y), carried(bTheta, slopes.bTheta - curvature * bTheta)),
      bz: add(times(F, z), carried(bz, slopes.bz)),
    };
  }

  /** `part` is 0 for the displacement, and 1 for the velocity. */
  private sumOver(element: number, shape: Float64Array, part: 0 | 1): Complex {
    const { grid, vector } = this;
    let re = 0;
    let im = 0;
    for (let slot = 0; slot < elementSize; slot++) {
      const unknown = shape[slot] === 0 ? -1 : unknownOf(element, slot, grid.length);
      if (unknown < 0) continue;
      re += shape[slot] * vector.re[2 * unknown + part];
      im += shape[slot] * vector.im[2 * unknown + part];
    }
    return { re, im };
  }
}
