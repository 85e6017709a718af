/** A test particle, and the lists of numbers in which particles are kept and sent. */

import { strideFor } from '../../kernel/heap.ts';
import type { Vector } from '../../maths/vector.ts';

export interface Particle {
  readonly index: number;
  /** In the run's coordinates. */
  readonly position: Vector;
  /** γv in Cartesian components; for a guiding centre γv∥, the magnetic moment over the mass, and 0. */
  readonly u: Vector;
  /** The charge over the mass. */
  readonly ratio: number;
  /** 1 if it has a table of its own. */
  readonly follow: number;
  readonly time: number;
  readonly dt: number;
  readonly steps: number;
  /** Only a Fortran set-up's hooks and tables need it, and it is not saved. */
  readonly mass: number;
}

export const column = { index: 0, position: 1, follow: 8, time: 9 } as const;
export const [savedWidth, width] = [12, 13];

export const packed = ({ index, position, u, ratio, follow, time, dt, steps, mass }: Particle): Vector => [
  index,
  position[0],
  position[1],
  position[2],
  u[0],
  u[1],
  u[2],
  ratio,
  follow,
  time,
  dt,
  steps,
  mass,
];

export function unpacked([index, x1, x2, x3, u1, u2, u3, ratio, follow, time, dt, steps, mass]: Vector): Particle {
  return { index, position: [x1, x2, x3], u: [u1, u2, u3], ratio, follow, time, dt, steps, mass };
}

/** Particles column by column, so that a bunch of them is copied in whole stretches. */
export class ParticleList {
  count = 0;
  /** The length of a column, with room to spare. */
  stride = 4;
  values = new Float64Array(this.stride * width);
  /** The middle of the block that most of them are in, if there is such a block. */
  readonly home: Vector | undefined;

  constructor(home?: Vector) {
    this.home = home;
  }

  /** The first `length` numbers of each particle, one particle after another. */
  rows(length: number = width): Float64Array {
    const { count, stride, values } = this;
    const rows = new Float64Array(count * length);
    for (let k = 0; k < count; k++) for (let n = 0; n < length; n++) rows[k * length + n] = values[n * stride + k];
    return rows;
  }

  /** Adds the particle that starts at `first`, with its numbers `step` apart. */
  add(from: ArrayLike<number>, first = 0, step = 1): void {
    if (this.count === this.stride) this.grow();
    const { count, stride, values } = this;
    for (let n = 0; n < width; n++) values[n * stride + count] = from[first + n * step];
    this.count++;
  }

  addRows(rows: Float64Array): void {
    for (let first = 0; first < rows.length; first += width) this.add(rows, first);
  }

  /** The last particle takes its place. */
  remove(k: number): void {
    const { stride, values } = this;
    const last = --this.count;
    for (let n = 0; n < width; n++) values[n * stride + k] = values[n * stride + last];
  }

  private grow(): void {
    const stride = strideFor(2 * this.stride);
    const values = new Float64Array(stride * width);
    copyColumns(this.values, 0, this.stride, values, 0, stride, this.count);
    [this.values, this.stride] = [values, stride];
  }
}

/** Copies `count` particles. Each side is an array, the place of the first in it, and the length of its columns. */
export function copyColumns(
  from: Float64Array,
  first: number,
  step: number,
  to: Float64Array,
  start: number,
  stride: number,
  count: number,
): void {
  for (let n = 0, source = first, target = start; n < width; n++, source += step, target += stride)
    if (count > 32) to.set(from.subarray(source, source + count), target);
    else for (let k = 0; k < count; k++) to[target + k] = from[source + k];
}
