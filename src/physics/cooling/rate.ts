'use kernel';
import type { CoolingCurve } from './curves.ts';

/** Λ in erg cm³/s, without a branch, so that a hook which calls it can be traced. */
export function coolingRate({ intercepts, slopes, breaks }: CoolingCurve, temperature: number): number {
  const logT = Math.log10(temperature);
  const bends = breaks.map((at, k) => (slopes[k + 1] - slopes[k]) * Math.max(logT - at, 0));
  return 10 ** bends.reduce((sum, bend) => sum + bend, intercepts[0] + slopes[0] * logT);
}
