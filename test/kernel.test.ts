import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { importProblem, problemUrl } from '../dist/host/problem-loader.js';
import { load, store, vectorLanes } from '../dist/kernel/language.js';
import { Library } from '../dist/kernel/library.js';
import { nativeBackend } from '../dist/kernel/native/backend.js';
import { KernelCache } from '../dist/kernel/native/cache.js';
import { findCompiler } from '../dist/kernel/native/compiler.js';
import { wasmBackend } from '../dist/kernel/wasm.js';
import { newFolder } from './support/run.ts';

const hasCompiler = await findCompiler(new KernelCache(() => {})).then(Boolean, () => false);
const backends = { wasm: () => wasmBackend(), ...(hasCompiler && { native: () => nativeBackend(2 ** 22, () => {}) }) };

const unary = 'abs floor ceil round trunc sign exp sin cos tan atan sinh cosh tanh asinh cbrt expm1'.split(' ');
const expressions = [
  ...['+', '-', '*', '/', '%', '<', '<=', '>', '>=', '===', '!=='].map((operator) => `a ${operator} b`),
  ...unary.map((name) => `Math.${name}(a)`),
  ...['sqrt', 'log', 'log2', 'log10', 'log1p'].map((name) => `Math.${name}(Math.abs(a))`),
  ...['asin', 'acos', 'atanh'].map((name) => `Math.${name}(a / 11)`),
  ...['min', 'max', 'hypot', 'atan2'].map((name) => `Math.${name}(a, b)`),
  ...[
    '-a',
    'a ** 3',
    'a ** -2',
    'Math.abs(a) ** 1.5',
    'Math.abs(a) ** 0.3',
    '2 ** a',
    'Math.abs(a) ** b',
    'Math.acosh(1 + a * a)',
  ],
  ...['a > 0 ? b : a', 'a > 0 && b > 0', 'a > 0 || b > 0', '!(a > b)', '(a > b ? { q: [a, 1] } : { q: [2, b] }).q[1]'],
];

async function rewritten(source) {
  const file = join(newFolder(), 'module.ts');
  writeFileSync(file, source);
  return importProblem(await problemUrl(file));
}

describe.each(Object.keys(backends))('the %s back end', (name) => {
  test('agrees with plain JavaScript on every operation, in vectors and on single numbers', async () => {
    const source = `[${expressions.map((text) => `(a, b) => ${text}`)}]`;
    const [traced, plain] = [await rewritten(`export default ${source}`), new Function(`return ${source}`)()];
    const backend = await backends[name]();
    const library = new Library(backend);
    const { heap, lanes } = backend;
    const [a, b, result] = [0, 1, 2].map(() => heap.allocate(lanes));
    const kernels = traced.map((operation) =>
      [vectorLanes, () => 1].map((width) =>
        library.kernel('operation', () => store(result, operation(load(a, width()), load(b, width())), width())),
      ),
    );
    await library.compile();
    const number = fc.oneof(fc.integer({ min: 1, max: 3 }), fc.double({ min: 1e-3, max: 10, noNaN: true }));
    const signed = fc.tuple(number, fc.constantFrom(1, -1)).map(([size, sign]) => size * sign);
    const vector = fc.array(signed, { minLength: lanes, maxLength: lanes });
    const agrees = fc.property(vector, vector, (xs, ys) => {
      heap.reals.set(xs, a);
      heap.reals.set(ys, b);
      for (const [k, pair] of kernels.entries()) {
        for (const [kind, kernel] of pair.entries()) {
          kernel();
          for (let lane = 0; lane < (kind === 0 ? lanes : 1); lane++) {
            const wanted = Number(plain[k](xs[lane], ys[lane]));
            expect(Math.abs(heap.reals[result + lane] - wanted), expressions[k]).toBeLessThanOrEqual(
              1e-14 * Math.abs(wanted),
            );
          }
        }
      }
    });
    fc.assert(agrees, { seed: 1, numRuns: 60 });
  });
});
