import type { Complex, ComplexVector } from './complex.ts';
import { addMultiple, complex, complexVector, innerProduct, modulus, normalise, times } from './complex.ts';

export interface RitzPair {
  readonly value: Complex;
  readonly vector: ComplexVector;
  /** |A x − θ x| / |θ|. */
  readonly residual: number;
}

function combination(vectors: readonly ComplexVector[], weights: ComplexVector): ComplexVector {
  const result = complexVector(vectors[0].re.length);
  for (const [k, vector] of vectors.entries()) addMultiple(result, complex(weights.re[k], weights.im[k]), vector);
  return result;
}

/** The dominant eigenvector of a small matrix, given by columns, from a very high power of it. */
function dominantVector(columns: readonly ComplexVector[]): ComplexVector {
  let power = columns;
  for (let squarings = 0; squarings < 16; squarings++) {
    const [factor, largest] = [power, Math.max(...power.map((column) => innerProduct(column, column).re))];
    power = power.map(({ re, im }) =>
      combination(factor, { re: re.map((x) => x / largest), im: im.map((x) => x / largest) }),
    );
  }
  normalise(power[0]);
  return power[0];
}

/** The eigenpair of largest modulus that `steps` of Arnoldi's method find. `start` is normalised in place. */
export function dominantPair(
  apply: (vector: ComplexVector) => ComplexVector,
  start: ComplexVector,
  steps: number,
): RitzPair {
  normalise(start);
  const [basis, columns] = [[start], [] as ComplexVector[]];
  let left = 0;
  for (let step = 0; step < steps; step++) {
    const [next, column] = [apply(basis[step]), complexVector(steps)];
    // Twice, since next to an eigenvalue nearly all of the vector cancels.
    for (let pass = 0; pass < 2; pass++) {
      for (const [k, known] of basis.entries()) {
        const part = innerProduct(known, next);
        addMultiple(next, times(-1, part), known);
        column.re[k] += part.re;
        column.im[k] += part.im;
      }
    }
    left = normalise(next);
    columns.push(column);
    if (step + 1 === steps) break;
    column.re[step + 1] = left;
    basis.push(next);
  }
  const weights = dominantVector(columns);
  const image = combination(columns, weights);
  const value = innerProduct(weights, image);
  addMultiple(image, times(-1, value), weights);
  const residual = Math.hypot(normalise(image), left * Math.hypot(weights.re[steps - 1], weights.im[steps - 1]));
  return { value, vector: combination(basis, weights), residual: residual / modulus(value) };
}
