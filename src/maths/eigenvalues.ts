/** All eigenvalues of a real matrix: Householder's reduction to Hessenberg form, then the QR steps of Francis. */

import { Region, strideFor } from '../kernel/heap.ts';
import type { Library } from '../kernel/library.ts';
import { RunError } from '../parameters/errors.ts';
import type { Complex } from './complex.ts';
import { complex } from './complex.ts';
import type { Dense } from './qr-kernels.ts';
import { chaseBulge, margin, reflect } from './qr-kernels.ts';

/** `fill` writes a balanced square matrix over the solver's zeros, in rows that lie `stride` apart. */
export type EigenvalueSolver = (size: number, fill: (matrix: Float64Array, stride: number) => void) => Complex[];

function ofTwoByTwo(a: number, b: number, c: number, d: number): Complex[] {
  const half = (a - d) / 2;
  const discriminant = half * half + b * c;
  const root = Math.sqrt(Math.abs(discriminant));
  if (discriminant < 0) return [complex(d + half, root), complex(d + half, -root)];
  const far = half + (half < 0 ? -root : root);
  return [complex(d + far), complex(far === 0 ? d : d - (b * c) / far)];
}

export function denseSolver(library: Library): EigenvalueSolver {
  const { heap } = library.backend;
  const memory = new Region(heap);
  const reflectAll = library.kernel('reflect', (start, stride, scratch, size, from, firstColumn) =>
    reflect({ start, stride, scratch }, size, from, firstColumn),
  );
  const chase = library.kernel('chaseBulge', (start, stride, scratch, low, high) =>
    chaseBulge({ start, stride, scratch }, low, high),
  );

  function reduce({ start, stride, scratch }: Dense, size: number): void {
    const h = heap.reals;
    for (let column = 0; column < size - 2; column++) {
      const from = column + 1;
      let squares = 0;
      h[scratch + column] = 0;
      for (let row = from; row < size; row++) {
        h[scratch + row] = h[start + row * stride + column];
        squares += h[scratch + row] ** 2;
      }
      const length = (h[scratch + from] < 0 ? -1 : 1) * Math.sqrt(squares);
      if (squares > 1e-290) {
        h[scratch + from] += length;
        h[scratch + 2 * stride] = 1 / (length * h[scratch + from]);
        reflectAll(start, stride, scratch, size, from, from - (from % 8));
      }
      for (let row = from; row < size; row++) h[start + row * stride + column] = row === from ? -length : 0;
    }
  }

  function iterate({ start, stride, scratch }: Dense, size: number): Complex[] {
    const h = heap.reals;
    const at = (row: number, column: number): number => h[start + row * stride + column];
    const isCoupled = (row: number): boolean =>
      !(
        Math.abs(at(row, row - 1)) <=
        Number.EPSILON *
          (Math.abs(at(row, row)) + Math.abs(at(row - 1, row - 1)) + (row > 1 ? Math.abs(at(row - 1, row - 2)) : 0))
      );
    const values: Complex[] = [];
    for (let high = size - 1, steps = 0; high >= 0; ) {
      let low = high;
      while (low > 0 && isCoupled(low)) low--;
      h[start + low * stride + low - 1] = 0;
      const [a, b, c, d] = [at(high - 1, high - 1), at(high - 1, high), at(high, high - 1), at(high, high)];
      if (low >= high - 1) {
        values.push(...(low === high ? [complex(d)] : ofTwoByTwo(a, b, c, d)));
        [high, steps] = [low - 1, 0];
        continue;
      }
      if (++steps > 500) throw new RunError('The QR iteration does not converge.');
      // Every tenth shift is an arbitrary one, which breaks symmetries that stall the usual one.
      const kick = Math.abs(c) + Math.abs(at(high - 1, high - 2));
      const shifts =
        steps % 10 === 0
          ? [complex(d + 0.75 * kick, 0.66 * kick), complex(d + 0.75 * kick, -0.66 * kick)]
          : ofTwoByTwo(a, b, c, d);
      const [first, below] = [at(low, low), at(low + 1, low)];
      const bulge = [
        (first - shifts[0].re) * (first - shifts[1].re) - shifts[0].im * shifts[1].im + at(low, low + 1) * below,
        below * (first - shifts[0].re + at(low + 1, low + 1) - shifts[1].re),
        below * at(low + 2, low + 1),
      ];
      for (const [k, value] of bulge.entries()) h[start + (low + k) * stride + low - 1] = value;
      chase(start, stride, scratch, low, high);
      h[start + low * stride + low - 1] = 0;
    }
    return values;
  }

  return (size, fill) => {
    const stride = strideFor(size + margin + 8);
    const doubles = (size + margin + 4) * stride + margin * margin;
    const start = memory.ensure(doubles) + stride;
    const dense = { start, stride, scratch: start + (size + margin) * stride };
    heap.reals.fill(0, memory.address, memory.address + doubles);
    fill(heap.reals.subarray(start, start + size * stride), stride);
    reduce(dense, size);
    return iterate(dense, size);
  };
}
