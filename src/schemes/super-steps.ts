/** Super time stepping: s cheap cycles take a diffusion equation through about s² explicit steps, to second order. */

import { range } from '../maths/vector.ts';

/** Yⱼ = mu Yⱼ₋₁ + nu Yⱼ₋₂ + (1 − mu − nu) Y₀ + dt (step · L(Yⱼ₋₁) + first · L(Y₀)). */
export interface Cycle {
  readonly mu: number;
  readonly nu: number;
  readonly step: number;
  readonly first: number;
}

export interface SuperStep {
  /** The explicit steps that so many cycles can span. */
  span(count: number): number;
  cycles(count: number): Cycle[];
}

/** RKL2: Meyer, Balsara & Aslam (2014), Eqs. 16 and 17. */
const legendre: SuperStep = {
  span: (s) => (s * s + s - 2) / 4,
  cycles(s) {
    const b = (j: number): number => (j < 2 ? 1 / 3 : (j * j + j - 2) / (2 * j * (j + 1)));
    const w1 = 4 / (s * s + s - 2);
    return range(s).map((k) => {
      const j = k + 1;
      if (j === 1) return { mu: 1, nu: 0, step: b(1) * w1, first: 0 };
      const mu = ((2 * j - 1) / j) * (b(j) / b(j - 1));
      return { mu, nu: ((1 - j) / j) * (b(j) / b(j - 2)), step: mu * w1, first: (b(j - 1) - 1) * mu * w1 };
    });
  },
};

/** RKC2: Sommeijer, Shampine & Verwer (1997), Sect. 2. */
const chebyshev: SuperStep = {
  span: (s) => 0.325 * (s * s - 1),
  cycles(s) {
    const w0 = 1 + 2 / (13 * s * s);
    // The polynomials and their first two derivatives at w0.
    const [T, dT, ddT] = [
      [1, w0],
      [0, 1],
      [0, 0],
    ];
    for (let j = 2; j <= s; j++) {
      T[j] = 2 * w0 * T[j - 1] - T[j - 2];
      dT[j] = 2 * (w0 * dT[j - 1] + T[j - 1]) - dT[j - 2];
      ddT[j] = 2 * w0 * ddT[j - 1] + 4 * dT[j - 1] - ddT[j - 2];
    }
    const b = (j: number): number => ddT[Math.max(j, 2)] / dT[Math.max(j, 2)] ** 2;
    const w1 = dT[s] / ddT[s];
    return range(s).map((k) => {
      const j = k + 1;
      if (j === 1) return { mu: 1, nu: 0, step: b(1) * w1, first: 0 };
      const step = (2 * b(j) * w1) / b(j - 1);
      return { mu: (step * w0) / w1, nu: -b(j) / b(j - 2), step, first: (b(j - 1) * T[j - 1] - 1) * step };
    });
  },
};

/** By `sts_method`. */
export const superSteps: Readonly<Record<number, SuperStep>> = { 1: legendre, 2: chebyshev };

/** The cycles for a step that is `ratio` explicit steps long. An odd number of them damps the shortest waves best. */
export function cyclesFor(method: SuperStep, ratio: number): Cycle[] {
  if (!(ratio > 1)) return [{ mu: 1, nu: 0, step: 1, first: 0 }];
  let count = 3;
  while (method.span(count) < ratio) count += 2;
  return method.cycles(count);
}
