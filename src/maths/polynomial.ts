/** Roots of polynomials, whose coefficients start with the highest power. */

import type { Complex } from './complex.ts';
import { add, complex, divide, modulus, squareRoot, subtract, times } from './complex.ts';

/** Laguerre's method. */
function rootFrom(start: Complex, coefficients: readonly Complex[]): Complex {
  const n = coefficients.length - 1;
  let x = start;
  for (let iteration = 1; iteration <= 80; iteration++) {
    let [value, slope, halfCurvature] = [complex(0), complex(0), complex(0)];
    let rounding = 0;
    for (const coefficient of coefficients) {
      halfCurvature = add(times(halfCurvature, x), slope);
      slope = add(times(slope, x), value);
      value = add(times(value, x), coefficient);
      rounding = rounding * modulus(x) + modulus(value);
    }
    if (modulus(value) <= Number.EPSILON * rounding) break;
    const g = divide(slope, value);
    const h = subtract(times(g, g), divide(times(2, halfCurvature), value));
    const root = squareRoot(times(n - 1, subtract(times(n, h), times(g, g))));
    const [first, second] = [add(g, root), subtract(g, root)];
    const larger = modulus(first) > modulus(second) ? first : second;
    const step = modulus(larger) > 0 ? divide(n, larger) : complex(1, 1);
    // A shortened step now and then breaks the method's rare cycles.
    x = subtract(x, times(iteration % 10 === 0 ? 0.37 : 1, step));
  }
  return x;
}

/** All roots, by deflation, each polished on the whole polynomial. */
export function polynomialRoots(coefficients: readonly number[]): Complex[] {
  const whole = coefficients.map((coefficient) => complex(coefficient));
  const roots: Complex[] = [];
  for (let rest = whole; rest.length > 1; ) {
    const root = rootFrom(complex(0), rest);
    let carried = complex(0);
    rest = rest.slice(0, -1).map((coefficient) => {
      carried = add(times(carried, root), coefficient);
      return carried;
    });
    roots.push(rootFrom(root, whole));
  }
  return roots;
}
