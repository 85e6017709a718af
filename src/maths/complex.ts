export interface Complex {
  readonly re: number;
  readonly im: number;
}

type Operand = Complex | number;

export const complex = (re: number, im = 0): Complex => ({ re, im });

export function add(...terms: Operand[]): Complex {
  let re = 0;
  let im = 0;
  for (let k = 0; k < terms.length; k++) {
    const z = terms[k];
    re += typeof z === 'number' ? z : z.re;
    im += typeof z === 'number' ? 0 : z.im;
  }
  return { re, im };
}

export function times(...factors: Operand[]): Complex {
  let re = 1;
  let im = 0;
  for (let k = 0; k < factors.length; k++) {
    const z = factors[k];
    const real = typeof z === 'number' ? re * z : re * z.re - im * z.im;
    im = typeof z === 'number' ? im * z : re * z.im + im * z.re;
    re = real;
  }
  return { re, im };
}

export const subtract = (a: Operand, b: Operand): Complex => add(a, times(-1, b));
export const modulus = ({ re, im }: Complex): number => Math.hypot(re, im);
export const separation = (a: Complex, b: Complex): number => Math.hypot(a.re - b.re, a.im - b.im);
export const divide = (a: Operand, b: Complex): Complex => times(a, complex(b.re, -b.im), 1 / (b.re ** 2 + b.im ** 2));

export function squareRoot(z: Complex): Complex {
  const [size, angle] = [Math.sqrt(modulus(z)), Math.atan2(z.im, z.re) / 2];
  return complex(size * Math.cos(angle), size * Math.sin(angle));
}

/** The one with the largest imaginary part. */
export const highest = (values: readonly Complex[]): Complex => values.reduce((a, b) => (b.im > a.im ? b : a));

export interface ComplexVector {
  readonly re: Float64Array;
  readonly im: Float64Array;
}

export const complexVector = (size: number): ComplexVector => ({
  re: new Float64Array(size),
  im: new Float64Array(size),
});

/** Σ a* b. */
export function innerProduct(a: ComplexVector, b: ComplexVector): Complex {
  let [re, im] = [0, 0];
  for (let k = 0; k < a.re.length; k++) {
    re += a.re[k] * b.re[k] + a.im[k] * b.im[k];
    im += a.re[k] * b.im[k] - a.im[k] * b.re[k];
  }
  return { re, im };
}

export function addMultiple(to: ComplexVector, { re, im }: Complex, of: ComplexVector): void {
  for (let k = 0; k < to.re.length; k++) {
    to.re[k] += re * of.re[k] - im * of.im[k];
    to.im[k] += re * of.im[k] + im * of.re[k];
  }
}

/** Scales a vector to length 1, and returns the length that it had. */
export function normalise(vector: ComplexVector): number {
  const length = Math.sqrt(innerProduct(vector, vector).re);
  const factor = length > 0 ? 1 / length : 0;
  for (let k = 0; k < vector.re.length; k++) {
    vector.re[k] *= factor;
    vector.im[k] *= factor;
  }
  return length;
}
