/** `alfven accelerate`: particles at the tanh shock of the paper's section 5.1. */

import type { Library } from '../kernel/library.ts';
import type { Vector } from '../maths/vector.ts';
import { plus, range } from '../maths/vector.ts';
import { givenOr } from '../parameters/schema.ts';
import type { CosmicValues } from './parameters.ts';
import { Swarm } from './swarm.ts';
import type { Bins } from './tally.ts';
import { groupCount, Tally } from './tally.ts';
import { tanhWalk } from './walk.ts';

export const prescribedBins: Bins = { lowest: -4, width: 0.25, count: 96 };
export const prescribedFit = [1, 4];

export function prescribedSteps(values: CosmicValues): { kappa: number; dt: number; end: number } {
  const kappa = givenOr(values.kappa, 0.28);
  // From eight diffusion lengths downstream one particle in 3000 would return. Under Bohm diffusion any might.
  const end =
    values.diffusion === 'bohm' || (values.loss_rate > 0 && !values.steady)
      ? Infinity
      : (8 * kappa * values.compression) / Math.min(1, values.kappa_drop) + 6 * values.shock_width;
  return { kappa, dt: givenOr(values.dt, 0.36 * values.shock_width), end };
}

export interface PrescribedShare {
  readonly weights: Float64Array;
  /** For each group: how many left with u > 1, and the sum of their u − 1. */
  readonly tails: readonly Vector[];
  readonly particleSteps: number;
}

/** Particles go in batches that stay in the cache, and are counted every so many steps. */
const [batchSize, stepsPerCount] = [4096, 16];

export function prescribedSwarm(library: Library, values: CosmicValues): Swarm {
  const { kappa, dt, end } = prescribedSteps(values);
  return new Swarm(library, tanhWalk(values, kappa, dt, end));
}

/**
 * Follows one of `shares` equal parts of the particles. The flow is steady, so that steady injection
 * gives the sum over time of one pulse, and every particle counts at every age.
 */
export function accelerateShare(swarm: Swarm, values: CosmicValues, share: number, shares: number): PrescribedShare {
  const { particles, seed, steady, duration } = values;
  const { dt, end } = prescribedSteps(values);
  const [zone, lastStep] = [givenOr(values.shock_zone, 0.25), steady ? Infinity : Math.ceil(duration / dt)];
  const [tally, tails] = [new Tally(prescribedBins), range(groupCount).map(() => [0, 0])];
  swarm.reserve(batchSize);
  for (let first = share * batchSize; first < particles; first += shares * batchSize) {
    for (let number = first; number < Math.min(particles, first + batchSize); number++) swarm.inject(seed, number, 0);
    const [x, root, ancestor] = [swarm.column('x'), swarm.column('root'), swarm.column('ancestor')];
    for (let step = 0; swarm.count > 0; ) {
      const steps = Math.min(stepsPerCount, lastStep - step);
      for (let k = 0; k < steps; k++) swarm.advance(step++);
      for (let k = swarm.count - 1; k >= 0; k--) {
        const hasLeft = !(x[k] < end);
        const stay = steps + (hasLeft && !steady ? lastStep - step : 0);
        const place = x[k] < -zone ? 0 : x[k] < zone ? 1 : 2;
        // In the steady state the downstream spectrum is that of the particles as they leave.
        if (!steady || place < 2) tally.add(ancestor[k], place, root[k], (stay * dt) / particles);
        else if (hasLeft) tally.add(ancestor[k], place, root[k], values.compression / particles);
        const gain = hasLeft ? 2 * Math.log(root[k]) : 0;
        if (gain > 1) tails[ancestor[k] % groupCount] = [...plus(tails[ancestor[k] % groupCount], [1, gain - 1])];
        if (hasLeft || step === lastStep) swarm.remove(k);
      }
    }
  }
  return { weights: tally.weights, tails, particleSteps: swarm.work };
}
