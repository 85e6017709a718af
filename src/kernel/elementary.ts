'use kernel';
/** exp and log from arithmetic alone, so that they fill whole vectors on both back ends. */
import { exponentOf, floor, max, min, twoTo } from './primitives.ts';

// ln 2 in two parts, the first with trailing zeros so that its multiples are exact (Cody & Waite 1980).
const ln2High = 0.6931471803691238;
const ln2Low = 1.9082149292705877e-10;

function polynomial(coefficients: readonly number[], x: number): number {
  return coefficients.reduceRight((sum, coefficient) => sum * x + coefficient);
}

const factorial = (n: number): number => (n === 0 ? 1 : n * factorial(n - 1));
const expSeries = Array.from({ length: 14 }, (_, n) => 1 / factorial(n));
const atanhSeries = Array.from({ length: 10 }, (_, n) => 1 / (2 * n + 3));

const isNumber = (x: number): boolean => x <= Infinity;

export function exp(x: number): number {
  const bounded = min(max(x, -750), 710);
  const n = floor(bounded / ln2High + 0.5);
  const r = bounded - n * ln2High - n * ln2Low;
  // Two factors reach the subnormal numbers and infinity, which one cannot.
  const half = floor(0.5 * n);
  return isNumber(x) ? polynomial(expSeries, r) * twoTo(half) * twoTo(n - half) : x;
}

export function log(x: number): number {
  const shift = x < 1 ? 64 : -64;
  const scaled = x * twoTo(shift);
  const n = exponentOf(scaled * 1.4140625);
  const m = scaled * twoTo(-n);
  // ln m = 2 atanh s, with |s| < 0.172.
  const s = (m - 1) / (m + 1);
  const series = 2 * s + 2 * s * (s * s) * polynomial(atanhSeries, s * s);
  const finite = (n - shift) * ln2High + (series + (n - shift) * ln2Low);
  return x > 0 ? (x < Infinity ? finite : x) : x === 0 ? -Infinity : NaN;
}
