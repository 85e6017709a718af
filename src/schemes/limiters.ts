'use kernel';
/**
 * Slope limiters. With a = qᵢ − qᵢ₋₁ and b = qᵢ₊₁ − qᵢ, the upper face gets qᵢ + φ(a, b)/2
 * and the lower face qᵢ − φ(b, a)/2.
 */
export type Limiter = (a: number, b: number) => number;

const epsilon = 1e-12;

/** `x`, held between zero and the smaller of `a` and `b`; zero where those differ in sign. */
function bounded(x: number, a: number, b: number): number {
  return Math.min(Math.max(x, Math.min(Math.max(a, b), 0)), Math.max(Math.min(a, b), 0));
}

/** Roe (1986). It is the median of a, b and 0. */
export const minmod: Limiter = (a, b) => Math.max(Math.min(a, b), Math.min(Math.max(a, b), 0));

/** van Leer's (1977) monotonised central limiter: the central slope, held to β times the smaller one. */
export const limiterCentral =
  (beta: number): Limiter =>
  (a, b) =>
    beta * bounded((0.5 / beta) * (a + b), a, b);

/** Roe (1985). */
export const limiterSuperbee: Limiter = (a, b) => 2 * bounded(0.5 * (Math.abs(a) > Math.abs(b) ? a : b), a, b);

/** van Leer (1974). The last digits of its ε keep a round number in the data from cancelling it. */
export const limiterVanLeer: Limiter = (a, b) => 2 * (Math.max(a * b, 0) / (a + b + 1.000000000314159 * epsilon));

/** van Albada, van Leer & Roberts (1982). It does not vanish at extrema. */
export const limiterAlbada: Limiter = (a, b) =>
  (a * (b * b + epsilon) + b * (a * a + epsilon)) / (a * a + b * b + 2 * epsilon);

/** Koren (1993): third order where the data are monotone. */
export const limiterKoren: Limiter = (a, b) => 2 * bounded((a + 2 * b) * (1 / 6), a, b);

const awayFromZero = (b: number): number => b + (b < 0 ? -(2 ** -26) : 2 ** -26);

/** The third-order slope (2 + θ)/3 with θ = a/b, in units of b, limited unless the data are `smooth`. */
function thirdOrder(a: number, b: number, smooth: boolean, undershoot: number, ceiling: number): number {
  // All terms are halved, which spares two products.
  const theta = a / awayFromZero(b);
  const parabolic = 1 / 3 + theta * (1 / 6);
  const limited = Math.max(0, Math.min(parabolic, Math.max(-0.5 * undershoot * theta, Math.min(theta, 0.5 * ceiling))));
  return 2 * (b * (smooth ? parabolic : limited));
}

/** Čada & Torrilhon (2009). */
export const limiterCada: Limiter = (a, b) => thirdOrder(a, b, false, 0.5, 1.6);

/** The same, left unlimited where both differences lie within `radius`, as they do at a smooth extremum. */
export const limiterCada3 =
  (radius: number): Limiter =>
  (a, b) =>
    thirdOrder(a, b, a * a + b * b <= radius * radius, 0.5, 1.6);

/** Schmidtmann, Seibold & Torrilhon (2016). `bend` is the largest second derivative times the cell width squared. */
export const limiterSchmidtmann =
  (bend: number): Limiter =>
  (a, b) =>
    thirdOrder(a, b, 0.4 * (a * a + b * b) <= bend * bend, 1, 1.5);

/** Venkatakrishnan (1995): the central slope, scaled down smoothly as it nears the neighbours' range. */
export const limiterVenkatakrishnan =
  (width: number): Limiter =>
  (a, b) => {
    const threshold = (0.3 * width) ** 3;
    const step = 0.25 * Math.abs(a + b) + epsilon;
    const factor = (room: number): number =>
      (room * room + threshold + 2 * room * step) / (room * room + 2 * step * step + room * step + threshold);
    return 0.5 * (a + b) * Math.min(factor(Math.max(-a, b, 0)), factor(Math.max(a, -b, 0)));
  };
