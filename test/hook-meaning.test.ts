import { describe, expect, test } from 'vitest';
import { simulate } from '../dist/index.js';
import { randomHook, surroundings } from './support/random-hooks.ts';
import { alfven, backends, cellsOf, isThorough, meanError, mesh, prepare, run, runIn } from './support/run.ts';

const gas = (hooks, before = '') =>
  `${before}\nexport default { physics: 'hd', initial: () => ({ rho: 1, p: 1 }),\n${hooks} };`;
const steps = { ...mesh([0, 1, 16, 8]), it_max: 100, dtpar: 0.01 };
const meanDensity = (result) => result.log().at(-1)[3];

describe.each(backends)('on %s', (backend) => {
  const words = ['--backend', backend, '--threads', '1'];

  test('drawn hooks give what plain calls give', async () => {
    const [files, each] = [Number(process.env.ALFVEN_TEST_DRAWS ?? (isThorough ? 8 : 1)), 30];
    let uncompiled = 0;
    for (let file = 0; file < files; file++) {
      const texts = Array.from({ length: each }, (_, k) =>
        randomHook(1 + k + each * (2 * file + backends.indexOf(backend))),
      );
      const problem = `${surroundings}
        export default { physics: 'hd', processGlobal: (run) => run.it === 0 && change(),
          initial: ({ x1 }) => ({ rho: 2 ** (Math.floor(x1 * 28) % 4 - 1), v1: Math.floor(x1 * 18) / 2 - 3, p: 1 }),
          storedVariables: { ${texts.map((text, k) => `\nf${k}: ${text}`)} } };`;
      const result = await run(problem, { ...mesh([-1 / 32, 39 / 32, 20, 10]), it_max: 0 }, words, {
        mayFallBack: true,
      });
      expect(result.stderr).not.toContain('compiled form');
      uncompiled += result.stderr.match(/cell by cell/g)?.length ?? 0;
      const plain = new Function(`${surroundings.replace('export ', '')} change(); return [${texts}];`)();
      for (const cell of cellsOf(result.open())) {
        const view = { x1: cell.x[0], rho: cell.get('rho'), v1: cell.get('v1'), level: 1 };
        for (const [k, hook] of plain.entries())
          expect(cell.get(`f${k}`) + 0, `${texts[k]} at ${view.x1}`).toBe(hook(view) + 0);
      }
    }
    // Falling back is always right, so the test means something only if most hooks are compiled.
    expect(uncompiled).toBeLessThan(0.35 * files * each);
  });

  const clouds = 'const clouds = [{ x: 0.2, r: 0.1 }, { x: 0.7, r: 0.1 }];';
  test.each([
    [1.375, 'source: ({ x1 }) => ({ rho: clouds.some((c) => Math.abs(x1 - c.x) < c.r) ? 1 : 0 })', clouds],
    [3.5, 'source: ({ x1 }) => ({ rho: [1, 2, 3, 4][[0.25, 0.5, 0.75, 2].findIndex((x) => x > x1)] })'],
    [1, 'source: (c) => ({ rho: c.rho != c.neighbour(1).rho ? 1 : 0 })'],
    [1.5, 'source({ x1 }) { switch (true) { case x1 < 0.5: return { rho: 1 }; default: return { rho: 0 }; } }'],
    [3, 'source: ({ x1 }) => ({ rho: 1, ...(x1 < 0.5 ? { rho: 3 } : {}) })'],
    [9, 'source: ({ level }) => ({ rho: Math.floor(2 ** (level + 2)) })'],
    [
      1.59,
      'processGlobal(run) { heater.update(run.t); }, source: () => ({ rho: heater.q })',
      'class Heater { q = 0; update(t) { this.q = t > 0.405 ? 1 : 0; } } const heater = new Heater();',
    ],
    [
      2,
      'derive: () => ({ s: { h: 0 } }), processGlobal(run, { s }) { s.h = 1; }, source: (_, { s }) => ({ rho: s.h })',
    ],
    [2, 'source: ({ rho }) => ({ rho: rho > 0 ? 1 : fail() })', "const fail = () => { throw new Error('no'); };"],
    [2, 'source(c) { return { rho: this.initial(c).rho }; }'],
    [2, 'source: ({ dt }) => ({ rho: 0.01 / dt })'],
    [
      1.5,
      'processGlobal(run) { map.fill(run.it % 2); }, source: ({ x1 }) => ({ rho: map[Math.floor(4 * x1)] })',
      'const map = new Float32Array(4);',
    ],
    [
      1.75,
      'processGlobal() { rows = [[0, 0], [1, 2]]; }, source: ({ x1 }) => ({ rho: rows[Math.floor(2 * x1)][Math.floor(4 * x1) % 2] })',
      'let rows = [[0, 0], [0, 0]];',
    ],
    [2, 'source() { if (config.debug) console.log(1); return { rho: 1 }; }', 'const config = { debug: false };'],
  ])('the mean density ends at %f, compiled, with %s', async (density, hooks, before = '') => {
    expect(meanDensity(await run(gas(hooks, before), steps, words))).toBeCloseTo(density, 8);
  });

  test.each([
    [1.5, 'source: ({ x1 }) => ({ rho: +x1.toFixed(0) })', '', /problem.ts:3: source is not compiled.*toFixed/],
    [
      1.25,
      'source: ({ x1 }) => ({ rho: g(x1) > 2 ? 1 : 0 })',
      'const g = (y) => (y > 1 ? 0 : 1 + g(2 * y));',
      /problem.ts:1: source is not compiled.*recursion/,
    ],
    [
      1.5,
      'processGlobal(run) { if (run.it === 50) bombs.push(1); }, source: () => ({ rho: bombs.reduce((a, b) => a + b, 0) })',
      'const bombs = [];',
      /problem.ts:3: source reads something that has changed/,
    ],
    [
      2,
      'process() { q = 1; }, source: () => ({ rho: q })',
      'let q = 0;',
      /problem.ts:3: process is not compiled, because of a change to `q`/,
    ],
    [
      2,
      'source: () => ({ rho: sly.q })',
      'const sly = new Proxy({}, { get: () => Number(new Error().stack.includes("source")) });',
      /source gives 1 where its compiled form gives 0/,
    ],
  ])('it ends at %f, with one notice, with %s', async (density, hooks, before, notice) => {
    const result = await run(gas(hooks, before), steps, words, { mayFallBack: true });
    expect(result.stderr.match(/notice.*/g)).toEqual([expect.stringMatching(notice)]);
    expect(meanDensity(result)).toBeCloseTo(density, 8);
  });

  test('every kind of hook gives the same, compiled or not', async () => {
    const problem = (wrap) => `const hook = ${wrap};
      export default { physics: 'mhd', geometry: 'Cartesian_2.5D',
        initial: ({ x1, x2 }) => ({ rho: 1 + Math.exp(-40 * ((x1 - 0.5) ** 2 + (x2 - 0.3) ** 2)), p: 1, v2: x1 / 4, b2: 0.2 }),
        backgroundField: hook(({ x1 }) => ({ b3: 0.1 + x1 / 8 })),
        gravity: hook(({ x2 }) => ({ g2: -x2 })),
        source: hook((c) => ({ e: c.neighbour(1, 1).p - c.p + c.current()[2] ** 2 + c.background.b3 })),
        resistivity: hook(({ rho }) => 1e-3 * rho),
        timeStep: hook(({ rho }) => 4e-3 / rho),
        boundary: hook((g) => ({ rho: g.inside(g.layer).rho, v2: g.side === 'min2' ? 0.1 : g.inside().v2 })),
        boundaryField: hook((f) => ({ b1: f.inside().faceField(1, 'min') / 2 })),
        faceState: hook((f) => (f.liesOn('max2') ? { v1: 0 } : undefined)),
        electricField: hook((e) => (e.liesOn('min2') ? 0 : e.e)),
        internalBoundary: hook(({ x1, x2 }) => x1 > 0.9 && x2 > 0.9 && { rho: 1.5 }),
        process: hook(({ v3, dt }) => ({ v3: v3 + dt })),
        maxLevel: hook(({ x2 }) => (x2 < 0.5 ? 2 : 1)),
        refineThreshold: hook(({ threshold }) => threshold / 4),
        storedVariables: { q: hook((c) => c.divB() + c.rho) } };`;
    const values = {
      ...mesh([0, 1, 20, 10], [0, 1, 24, 6, 'special']),
      ...{
        it_max: 6,
        refine_max_level: 2,
        typedivbfix: 'ct',
        B0field: true,
        mhd_eta: -1,
        mhd_gravity: true,
        internalboundary: true,
      },
    };
    const compiled = await run(problem('(f) => f'), values, words);
    const called = await run(problem('(f) => (c) => (Date.now(), f(c))'), values, words.with(3, '2'), {
      mayFallBack: true,
    });
    expect(called.summary.blocks).toBe(compiled.summary.blocks);
    expect(called.summary.blocks).toBeGreaterThan(8);
    for (const name of ['rho', 'm1', 'm3', 'e', 'b1', 'q'])
      expect(meanError(called.open(), name, (...x) => compiled.open().sample(name, [x])[0])).toBeLessThan(1e-13);
  });

  test.each([
    ['source: async () => ({ e: 1 })', /:3: source returns a promise/],
    ['process: (c) => { c.rho = 5; }', /:3: process assigns to rho of the cell/],
    ['process: (c) => { Date.now(); if (c.x1 > 0.9) c.rho = 5; }', /:3: process assigns to rho of the cell/],
    ['timeStep: () => NaN', /:3: timeStep gives NaN/],
    ['source: ({ x1, t }) => ({ e: Math.sqrt(0.5 - t * x1) })', /:3: source gives NaN for e at x = \(0.984375\)/],
    ['source: (c) => { e: 1 }', /:3: source never returns anything.*brackets/],
    ['process: (c) => { rho: 1 }', /:3: process never returns anything.*brackets/],
    ['initial: ({ x }) => ({ rho: x < 0.5 ? 2 : 1, p: 1 })', /:3: initial reads x, .* Did you mean x1/],
    ['initial: () => ({ rho: 1, p: 1, v1: [][0] })', /:3: initial gives undefined for v1/],
    ['source: ({ t }, p) => ({ e: t > 1e9 ?\n p.gama : 0 })', /:4: source reads gama, .* Did you mean gamma/],
    ['derive: ({ hd_gama }) => ({ a: hd_gama })', /:3: derive reads hd_gama, .* Did you mean hd_gamma/],
    ['source: (c) => ({ e: c.temperature })', /:3: source reads temperature, .* p \/ \(gasConstant \* rho\)/],
    ['source: ({ x1, t }) => ({ e: [1, 2][Math.floor(4 * t)] })', /:3: source gives undefined for e/],
    ['minLevel({ x1 }) { if (x1 < 0.5) return 2; }', /:3: minLevel gives undefined.*ends in a return/],
    ['processGlobal(run) { return run.time; }', /:3: processGlobal reads time, .* Did you mean t/],
    ['processGlobal(run) { run.dt = 1; }', /:3: processGlobal assigns to dt of the run/],
    ['source: (c) => ({ e: c.neighbour > 0 ? 1 : 0 })', /:3: source uses neighbour as a number/],
    ['async processGlobal() {}', /:3: processGlobal returns a promise/],
    ['processGlobal(run) { run.integral((c) => { c.rho; }); }', /:3: processGlobal gives undefined for a cell/],
    ['source: (c) => ({ e: c.cooling() })', /:3: source calls cooling\(\), which needs/],
  ])('%s is an error that names it', async (hook, message) => {
    const { status, stderr } = await alfven(prepare(gas(hook), { ...steps, refine_max_level: 2 }), words);
    expect(stderr).toMatch(message);
    expect(stderr).not.toMatch(/\$|\n\s+at /);
    expect(status).toBe(2);
  });

  test("the user's own error stops the run where it is thrown, and shows its line", async () => {
    const hook = "source({ t }) {\nif (t > 0.5) throw new RangeError('too late'); return {}; }";
    const { status, stderr } = await alfven(prepare(gas(hook), steps), words);
    expect([status, stderr]).toEqual([1, expect.stringMatching(/RangeError: too late\n.*problem.ts:4/)]);
  });
});

test('what a file provides for is no mistake', async () => {
  const hooks = `initial: ({ x1, t = 0 }, { B0field, extra }) => ({ rho: 1 + t + (extra ?? 0), p: 1, v1: B0field ? 1 : undefined }),
    source: (c) => ({ rho: 1 + (c.trc1 ?? 0) })`;
  expect(meanDensity(await run(gas(hooks), steps))).toBeCloseTo(2, 8);
});

test('a problem file is read as it is, and its state may live in another', async () => {
  const folder = prepare(
    gas(
      "processGlobal: raise, source: () => ({ rho: level * Number(text) + 'Burgers’ law'.codePointAt(7) - 0x2019 })",
      `import fs from 'node:fs'; import { level, raise } from './heat.ts'; const text = fs.readFileSync(import.meta.dirname + '/rate.txt', 'utf8');`,
    ),
    steps,
    { 'heat.ts': 'export let level = 0; export function raise() { level = 1; }', 'rate.txt': '3' },
  );
  expect(meanDensity(await runIn(folder))).toBeCloseTo(4, 8);
});

test.each([
  ['explicit1', 'cell.cooling(1, 0.6)', 1e-12],
  ['exact', 'cell.cooling(1, 0.6)', 1e-5],
  ['exact', '(1.2e18 * coolingRate(coolingCurves.SPEX_DM, 6e5) * p.unit_time) / p.unit_pressure', 3e-5],
])('under %s cooling, heating by %s holds a gas still', async (coolmethod, heating, drift) => {
  const problem = `import { coolingCurves, coolingRate } from 'alfven';
    export default { physics: 'hd', units: { length: 1e9, temperature: 1e6, numberdensity: 1e9 },
      initial: () => ({ rho: 1, p: 0.6 }), source: (cell, p) => ({ e: ${heating} }) };`;
  const values = {
    ...mesh([0, 1, 256, 16]),
    time_max: 7,
    hd_radiative_cooling: true,
    coolcurve: 'SPEX_DM',
    coolmethod,
  };
  expect(meanError((await run(problem, values)).open(), 'e', () => 0.9)).toBeLessThan(drift);
});

test('simulate refuses an option that it does not know', async () => {
  await expect(simulate({ parameterFiles: ['a.par'], thread: 2 })).rejects.toThrow(
    /no option thread. Did you mean threads/,
  );
  await expect(simulate({ parameterFiles: ['a.par'], backend: 'cuda' })).rejects.toThrow(
    /one of auto, native, wasm, gpu/,
  );
});

test('a side that does not exist is an error', async () => {
  const problem =
    "{ physics: 'hd', initial: () => ({ rho: 1, p: 1 }), boundary: ({ side }) => side === 'xmin' && { rho: 5 } }";
  const { status, stderr } = await alfven(prepare(problem, { ...mesh([0, 1, 16, 16, 'special']), it_max: 1 }), [
    'check',
  ]);
  expect([status, stderr]).toEqual([2, expect.stringMatching(/:1: boundary compares side with 'xmin'/)]);
});
