import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { gpuBackend } from '../dist/kernel/gpu/backend.js';
import { listDevices } from '../dist/kernel/gpu/opencl.js';
import { iterate } from '../dist/kernel/iterate.js';
import {
  eachGroup,
  eachItem,
  laneNumber,
  load,
  loop,
  maximum,
  store,
  total,
  vectorLanes,
  when,
} from '../dist/kernel/language.js';
import { Library } from '../dist/kernel/library.js';
import { math } from '../dist/kernel/math.js';
import { nativeBackend } from '../dist/kernel/native/backend.js';
import * as op from '../dist/kernel/operators.js';
import { scrambled } from '../dist/kernel/primitives.js';
import { callHost, inBatches } from '../dist/kernel/records.js';
import { rewrite } from '../dist/kernel/rewrite.js';
import { wasmBackend } from '../dist/kernel/wasm.js';
import { Gmres } from '../dist/maths/gmres.js';
import { hasOpenCl } from './support/opencl.ts';
import { backends, cellsOf, mesh, run, seeded } from './support/run.ts';

const backendOf = (name) => (name === 'wasm' ? wasmBackend() : nativeBackend(2 ** 22, () => {}));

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

/** The default export of a module, with its operators rewritten as the build does it. */
function rewritten(expression) {
  const code = rewrite(`export default ${expression}`, './').replace(/import .*?;/g, '');
  return new Function('$op', '$math', code.replace('export default', 'return'))(op, math);
}

test.runIf(hasOpenCl)(
  'an OpenCL device agrees with plain JavaScript on every operation, and on sums over a group',
  async () => {
    const source = `[${expressions.map((text) => `(a, b) => ${text}`)}]`;
    const traced = [...rewritten(source), scrambled, rewritten('(a) => (a > 0 ? NaN : -Infinity)')];
    const plain = [...new Function(`return ${source}`)(), scrambled, (a) => (a > 0 ? NaN : -Infinity)];
    const [device] = listDevices();
    const backend = gpuBackend(await wasmBackend(), device, device.memory);
    const [library, { heap }, count, random] = [new Library(backend), backend, 700, seeded(2)];
    const [inputs, results, folds] = [2 * count, traced.length * count, 2].map((size) => heap.allocate(size));
    const kernel = library.kernel('operations', () =>
      eachGroup(1, () => {
        const all = [total(), maximum()];
        eachItem(count, (k) => {
          const [a, b] = [0, count].map((first) => load(op.add(inputs + first, k)));
          for (const [n, of] of traced.entries()) store(op.add(results + n * count, k), of(a, b));
          for (const fold of all) fold.include(a);
        });
        for (const [n, { result }] of all.entries()) store(folds + n, result);
      }),
    );
    await library.compile();
    const given = Array.from({ length: 2 * count }, () => 20 * random() - 10);
    heap.write(inputs, given);
    kernel();
    const firsts = given.slice(0, count);
    expect([...heap.read(folds, 2)]).toEqual([
      expect.closeTo(
        firsts.reduce((a, b) => a + b),
        10,
      ),
      Math.max(...firsts),
    ]);
    for (const [n, of] of plain.entries()) {
      const wrong = heap.read(results + n * count, count).filter((value, k) => {
        const exact = Number(of(given[k], given[count + k]));
        return !Object.is(value, exact) && !(Math.abs(value - exact) <= 1e-14 * Math.abs(exact));
      });
      expect(wrong, expressions[n]).toHaveLength(0);
    }
    expect(heap.device.traffic.launches).toBe(1);
    backend.close();
  },
);

describe.each(backends)('the %s back end', (name) => {
  test('solves by GMRES again after a product that was not a number', async () => {
    const backend = await backendOf(name);
    const [{ heap }, rightSide] = [backend, backend.heap.allocate(8)];
    const scaling = (factors) => (from, to) =>
      heap.reals.set(
        factors.map((factor, k) => factor * heap.reals[from + k]),
        to,
      );
    const matrix = { size: 1, factorise() {}, multiply: scaling([1, 2, 4]), precondition: scaling([1, 1, 1]) };
    const library = new Library(backend);
    const gmres = new Gmres(library, matrix, { rows: 3, columns: 3 }, 5);
    await library.compile();
    heap.reals.set([1, 1, 1], rightSide);
    expect(gmres.solve(rightSide, 1e-12, false, scaling([1, NaN, 1]))).toBeNaN();
    gmres.solve(rightSide, 1e-12);
    expect([...heap.reals.subarray(gmres.solution, gmres.solution + 3)]).toEqual(
      [1, 0.5, 0.25].map((x) => expect.closeTo(x, 10)),
    );
  });

  test('iterates each lane until it has converged, and no further than the bound', async () => {
    const root = rewritten(`(iterate, square, most) => iterate([1, 0], most, ([x, steps]) =>
      ({ values: [0.5 * (x + square / x), steps + 1], isConverged: Math.abs(x * x - square) < 1e-9 * square }))`);
    const backend = await backendOf(name);
    const [library, { heap, lanes }] = [new Library(backend), backend];
    const [squares, ...results] = [0, 1, 2, 3].map(() => heap.allocate(lanes));
    const kernel = library.kernel('roots', () => {
      const { values, isConverged } = root(iterate, load(squares, lanes), 12);
      for (const [k, value] of [...values, isConverged].entries()) store(results[k], value, lanes);
    });
    await library.compile();
    for (const given of [
      [1, 9],
      [400, 2],
      [1e12, 4],
    ]) {
      for (let lane = 0; lane < lanes; lane++) heap.reals[squares + lane] = given[lane % 2];
      kernel();
      for (const [lane, square] of given.entries()) {
        const [[x, steps, isConverged], plain] = [
          results.map((at) => heap.reals[at + lane]),
          root(iterate, square, 12),
        ];
        expect([steps, isConverged]).toEqual([plain.values[1], Number(square < 1e12)]);
        if (isConverged) expect(x).toBeCloseTo(Math.sqrt(square), 12);
        else expect(steps).toBe(12);
      }
    }
  });

  test('agrees with plain JavaScript on every operation, in vectors and on single numbers', async () => {
    const source = `[${expressions.map((text) => `(a, b) => ${text}`)}]`;
    const [traced, plain] = [rewritten(source), new Function(`return ${source}`)()];
    const backend = await backendOf(name);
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

  test('gives hooks what JavaScript gives at zero, NaN, infinity and the ends of the range', async () => {
    const edges = '[0, -0, NaN, Infinity, -Infinity, 1, -1, 2, -2.5, 0.5, 8, 1000, 1e-310, 1e308, -0.3, 1 / 3]';
    const exact = [
      'a * 0',
      '0 / a',
      'a + 0',
      '1 / (a * b)',
      '1 / Math.min(a, b)',
      '1 / Math.max(a, b)',
      '1 / Math.round(a)',
      'a * 10 - 3 * b',
    ];
    const all = [
      ...expressions,
      ...exact,
      'a ** b',
      'a ** 0.5',
      'a ** -1.5',
      '10 ** a',
      'Math.log2(a)',
      'Math.log10(a)',
      'a || b',
      'a | 0',
    ];
    const problem = `const edges = ${edges}; const on = (f) => ({ x1 }) => f(edges[Math.floor(x1) % 16], edges[Math.floor(x1 / 16)]);
      export default { physics: 'rho', initial: () => ({ rho: 1 }), storedVariables: { ${all.map((text, k) => `f${k}: on((a, b) => ${text})`)} } };`;
    const cells = cellsOf((await run(problem, { ...mesh([0, 256, 256, 16]), it_max: 0 }, ['--backend', name])).open());
    const values = new Function(`return ${edges}`)();
    for (const [k, text] of all.entries()) {
      const plain = new Function('a', 'b', `return ${text}`);
      for (const [place, cell] of cells.entries()) {
        const [a, b] = [values[place % 16], values[place >> 4]];
        const [found, wanted] = [cell.get(`f${k}`), Number(plain(a, b))];
        const isExact =
          !Number.isFinite(wanted) ||
          exact.includes(text) ||
          ([2, 8, 1000, 0.5].includes(Math.abs(a)) &&
            /\*\*|log/.test(text) &&
            Number.isInteger(wanted) &&
            wanted < 1e9);
        if (isExact) expect(found + 0, `${text} at ${a}, ${b}`).toBe(wanted + 0);
        else
          expect(Math.abs(found - wanted), `${text} at ${a}, ${b}`).toBeLessThanOrEqual(
            2e-13 * Math.abs(wanted) + 1e-308,
          );
      }
    }
  });

  test('runs loops, branches, reductions and calls to the host for any count', async () => {
    const library = new Library(await backendOf(name));
    const { heap, lanes } = library.backend;
    const [values, results, doubled] = [40, 4, 40].map((size) => heap.allocate(size));
    const kernel = library.kernel('sums', (count) => {
      const [largest, sum] = [maximum(), total()];
      loop(0, count, lanes, (k) => {
        const isActive = op.lt(op.add(k, laneNumber(lanes)), count);
        for (const reduction of [largest, sum]) reduction.include(load(op.add(values, k), lanes), isActive);
      });
      for (const [k, { result }] of [largest, sum].entries()) store(results + k, result);
      when(op.gt(count, 20), () => store(results + 2, count));
    });
    let calls = 0;
    const double = ({ address, count }) => {
      calls++;
      for (let k = 0; k < count; k++) heap.reals[address + count + k] = 2 * heap.reals[address + k];
    };
    const asking = library.kernel('asking', () =>
      inBatches(40, (pass) =>
        loop(0, 40, lanes, (k) =>
          pass([k], k, () =>
            store(op.add(doubled, k), callHost([load(op.add(values, k), lanes)], 1, lanes, double)(1), lanes),
          ),
        ),
      ),
    );
    await library.compile();
    const numbers = Array.from({ length: 40 }, (_, k) => ((k * 17) % 23) - 30);
    heap.reals.set(numbers, values);
    for (let count = 0; count <= 33; count++) {
      kernel(count);
      const some = numbers.slice(0, count);
      expect([...heap.reals.subarray(results, results + 3)]).toEqual([
        Math.max(...some),
        some.reduce((a, b) => a + b, 0),
        count > 20 ? count : 0,
      ]);
    }
    asking();
    expect([calls, ...heap.reals.subarray(doubled, doubled + 40)]).toEqual([1, ...numbers.map((x) => 2 * x)]);
  });
});
