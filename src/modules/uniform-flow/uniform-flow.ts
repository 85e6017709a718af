'use kernel';

/** One Cartesian velocity everywhere, as the cells of curvilinear coordinates meet it. */

import { embed } from '../../maths/coordinates.ts';
import type { Metric } from '../../maths/metric.ts';
import { dot, range, type Vector } from '../../maths/vector.ts';

/** Along each axis, at a cell's centre. */
export function centralVelocity(metric: Metric, velocity: Vector): Vector {
  const { system, axes } = metric;
  const centre = range(3).map((axis) => (axis < axes.length ? metric.centre(axis) : 0));
  const { basis } = embed(system, axes.length, centre);
  return axes.map((axis) => dot(basis[axis], velocity));
}

/** The exact mean over a cell's lower face, so that as much leaves a cell as enters it. */
export function normalVelocity(metric: Metric, axis: number, [vx, vy, vz]: Vector): number {
  const around = metric.system === 'polar' ? 1 : 2;
  const [phi, nextPhi] = [metric.bound(around, 0), metric.bound(around, 1)];
  if (axis === around) return vy * Math.cos(phi) - vx * Math.sin(phi);
  const outwards =
    (vx * (Math.sin(nextPhi) - Math.sin(phi)) + vy * (Math.cos(phi) - Math.cos(nextPhi))) / (nextPhi - phi);
  if (metric.system !== 'spherical') return axis === 0 ? outwards : vz;
  const [theta, nextTheta] = [metric.bound(1, 0), metric.bound(1, 1)];
  if (axis === 1) return outwards * Math.cos(theta) - vz * Math.sin(theta);
  // The means of sin θ and cos θ, with the weight sin θ.
  const [middle, width] = [0.5 * (theta + nextTheta), nextTheta - theta];
  const sine = (width - Math.cos(2 * middle) * Math.sin(width)) / (4 * Math.sin(middle) * Math.sin(0.5 * width));
  return outwards * sine + vz * Math.cos(middle) * Math.cos(0.5 * width);
}
