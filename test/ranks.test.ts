import { execFileSync, spawnSync } from 'node:child_process';
import { chmodSync, readdirSync, statSync, truncateSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { describe, expect, test } from 'vitest';
import { alone } from '../dist/ranks/ranks.js';
import { totalsOverRanks } from '../dist/ranks/sums.js';
import { launchers, mpiEnvironment, onPath, under } from './support/mpi.ts';
import {
  alfven,
  backends,
  cellsOf,
  isLong,
  isThorough,
  mesh,
  newFolder,
  prepare,
  run,
  runIn,
  seeded,
} from './support/run.ts';
import { vortex, vortexValues } from './support/vortex.ts';

// Enough cells for five ranks to get their share.
const short = { ...vortexValues, domain_nx1: 80, domain_nx2: 48, refine_threshold: 0.15, it_max: 25 };

describe('snapshots are identical to the byte', () => {
  const ball = `{ physics: 'mhd', geometry: 'spherical_3D', initial: ({ x1, x2, x3 }) => ({ rho: x1 < 0.8 && x2 < 1 && x3 < 3 ? 3 : 1, p: 1, v3: x1 * Math.sin(x2), v1: 0.5 }),
    vectorPotential: ({ x1, x2 }) => ({ a3: 0.1 * x1 * Math.sin(x2) }) }`;
  const shell = {
    ...mesh([0.5, 1.5, 8, 4, 'cont'], [0, 0.5, 8, 4, 'pole'], [0, 1, 8, 4]),
    refine_max_level: 3,
    refine_threshold: 0.6,
    it_max: 8,
  };
  test.each([
    ['constrained transport on wasm', vortex, short, 'wasm', [2, 3, 5]],
    ['constrained transport on the default back end', vortex, short, 'auto'],
    ['a sphere with poles', ball, { ...shell, typedivbfix: 'ct' }, 'wasm'],
    // There the threads read each other's memory.
    ['a sphere with poles on the default back end', ball, { ...shell, typedivbfix: 'ct' }, 'auto'],
    [
      'the projection on the default back end',
      vortex,
      { ...short, typedivbfix: 'multigrid', refine_threshold: 0.02, refine_max_level: 2, it_max: 2 },
      'auto',
    ],
    [
      'GLM with split sweeps',
      vortex,
      { ...short, typedivbfix: 'glm', dimsplit: true, refine_criterion: 1, refine_threshold: 0.02 },
      'wasm',
    ],
    [
      'the projection',
      vortex,
      { ...short, typedivbfix: 'multigrid', refine_threshold: 0.02, refine_max_level: 2, it_max: 2 },
      'wasm',
    ],
  ])('on any number of threads: %s', async (_, problem, values, backend, counts = isLong ? [2, 3, 5] : [3]) => {
    const on = (threads) => run(problem, values, ['--backend', backend, '--threads', String(threads)]);
    const first = await on(1);
    expect(first.open().mesh.domain.levels).toBeGreaterThan(1);
    for (const threads of counts)
      expect((await on(threads)).bytes().equals(first.bytes()), `${threads} threads`).toBe(true);
  });

  // Each has over 2^18 numbers in a state, so that two ranks also take their blocks leg by leg.
  const blast = `{ physics: 'hd', initial: ({ x1, x2, x3 }) => ({ rho: 1 + x2, v1: x3, p: x1 * x1 + x2 * x2 + x3 * x3 < 0.3 ? 10 : 1 }) }`;
  const box = mesh([0, 1, 24, 6, ['symm', 'cont']], [0, 1, 24, 6, 'cont'], [-1, 1, 24, 6]);
  const wide = { ...short, ...mesh([0, 1, 160, 8], [0, 1, 96, 4, 'cont']), refine_threshold: 0.05, it_max: 6 };
  test.each([
    ['a refined box with walls', blast, { ...box, refine_max_level: 2, time_stepper: 'threestep', it_max: 4 }],
    ['constrained transport', vortex, wide],
    ['split sources and sweeps', vortex, { ...wide, typedivbfix: 'linde', source_split_divb: true, dimsplit: true }],
  ])('whether a stage goes leg by leg or in whole passes: %s', async (_, problem, values) => {
    // Repairs call for whole passes, and find nothing to repair here.
    const whole = await run(problem, {
      ...values,
      fix_small_values: true,
      small_values_method: 'replace',
      small_density: 1e-9,
    });
    expect(new Set(whole.open().mesh.tree.leaves.map((leaf) => leaf.level)).size).toBeGreaterThan(1);
    for (const threads of ['1', '2']) {
      const inLegs = await run(problem, values, ['--backend', 'wasm', '--threads', threads]);
      expect(inLegs.bytes().equals(whole.bytes()), `${threads} threads`).toBe(true);
    }
  });

  test.each(backends)(
    'on eleven %s threads, while a refined band crosses their stretches and blocks move between them',
    async (backend) => {
      const level = `({ x1, x2, t }) => (Math.abs(x1 + 0.3 * x2 - 400 * t) < 0.12 ? 3 : 1)`;
      const band = vortex.replace('initial', `minLevel: ${level}, maxLevel: ${level}, initial`);
      const values = { ...short, ...mesh([0, 1, 96, 4], [0, 1, 64, 4]), refine_max_level: 3, dtpar: 1e-4, it_max: 30 };
      const logged = { ...values, ditsave_log: 3, typefilelog: 'regression_test', save_physical_boundary: true };
      const on = (threads) => run(band, logged, ['--backend', backend, '--threads', threads]);
      const [one, many] = [await on('1'), await on('11')];
      expect(one.summary.cellSteps / 30).toBeGreaterThan(11 * 768);
      expect([many.bytes().equals(one.bytes()), many.read('data.log').equals(one.read('data.log'))]).toEqual([
        true,
        true,
      ]);
    },
  );

  test.each(backends)('while %s ranks fall idle and take up work again', async (backend) => {
    const level = `({ t }) => (Math.floor(t / 0.01) % 2 === 0 ? 1 : 5)`;
    const pulse = `{ physics: 'rho', initial: ({ x1 }) => ({ rho: 1 + x1 }), minLevel: ${level}, maxLevel: ${level} }`;
    const values = { ...mesh([0, 1, 512, 32]), refine_max_level: 5, dtpar: 1e-4, courantpar: 0.9, time_max: 0.035 };
    const on = (threads) => run(pulse, values, ['--backend', backend, '--threads', threads]);
    const shared = await on('3');
    expect(shared.summary.messages).toBeGreaterThan(0);
    expect(shared.bytes().equals((await on('1')).bytes())).toBe(true);
  });

  test('across a restart on another number of ranks', async () => {
    const whole = await run(vortex, { ...short, ditsave_dat: 10 });
    const bytes = whole.bytes();
    expect(
      (await runIn(whole.folder, ['-if', 'data0000.dat', '--backend', 'wasm', '--threads', '3'])).bytes().equals(bytes),
    ).toBe(true);
  });

  for (const [name, words] of launchers) {
    test(`on 1, 2, 3 and 5 ranks of ${name}`, async () => {
      const bytes = (await run(vortex, short, ['--threads', '1'])).bytes();
      for (const ranks of [1, 2, 3, 5]) {
        const result = await run(vortex, short, ['--threads', '1'], under(words, ranks));
        expect([result.summary.ranks, result.summary.messages > 0]).toEqual([ranks, ranks > 1]);
        expect(result.bytes().equals(bytes)).toBe(true);
      }
    });
  }

  const ip = (line) => spawnSync('ip', line.split(' ')).status === 0;
  test.runIf(process.env.ALFVEN_TEST_MPI)('across two network namespaces', async ({ onTestFinished }) => {
    const hosts = [0, 1].map((k) => `alfven${process.pid}n${k}`);
    onTestFinished(() => hosts.map((host) => ip(`netns delete ${host}`)));
    const wired =
      hosts.every((host) => ip(`netns add ${host}`)) &&
      ip(`link add wire netns ${hosts[0]} type veth peer name wire netns ${hosts[1]}`) &&
      hosts.every((host, k) =>
        [`address add 10.77.0.${k + 1}/24 dev wire`, 'link set wire up', 'link set lo up'].every((line) =>
          ip(`-n ${host} ${line}`),
        ),
      );
    expect(wired, 'this machine allows network namespaces').toBe(true);
    // Open MPI starts the second host's daemon through this stand-in for ssh.
    const agent = join(newFolder(), 'agent');
    writeFileSync(agent, `#!/bin/sh\nshift\nexec ip netns exec ${hosts[1]} sh -c "$*"\n`, { mode: 0o755 });
    const launcher =
      `ip netns exec ${hosts[0]} mpirun.openmpi --host 10.77.0.1,10.77.0.2 -np 2 --bind-to none --mca plm_rsh_agent ${agent}`.split(
        ' ',
      );
    const env = {
      ...mpiEnvironment,
      OMPI_MCA_btl: 'self,tcp',
      OMPI_MCA_oob_tcp_if_include: 'wire',
      OMPI_MCA_btl_tcp_if_include: 'wire',
      OMPI_MCA_rtc: '^hwloc',
    };
    const apart = await run(vortex, short, ['--backend', 'wasm'], { launcher, env });
    expect(apart.summary.ranks).toBe(2);
    expect(apart.bytes().equals((await run(vortex, short)).bytes())).toBe(true);
  });
});

test('a sum does not depend on the order of its terms, and loses none to rounding', () => {
  const random = seeded(5);
  const halves = Array.from({ length: 500 }, () => (random() - 0.5) * 10 ** (4 * random()));
  const total = (terms) => totalsOverRanks({ ranks: alone, busyRanks: 1 }, Float64Array.from(terms), 1)[0];
  const terms = [...halves, 2 ** -30, ...halves.map((term) => -term)];
  expect([terms, terms.toSorted(), terms.toReversed()].map(total)).toEqual(Array(3).fill(2 ** -30));
  expect([[], [0], [1, Infinity], [1, NaN], [Infinity, -Infinity], [5e-324]].map(total)).toEqual([
    0,
    0,
    Infinity,
    NaN,
    NaN,
    5e-324,
  ]);
});

test.runIf(isThorough)("a rank of a large job holds and sends little for the others' sake", () => {
  const script = fileURLToPath(new URL('../scripts/count-ranks.mjs', import.meta.url));
  const lines = execFileSync(process.execPath, ['--expose-gc', script, '64', '256', '4096'], { encoding: 'utf8' });
  const [few, more, most] = lines.trim().split('\n').map(JSON.parse);
  expect(most.blocks).toBeGreaterThan(1e6);
  expect(most.held / (most.blocks - most.own)).toBeLessThan(40);
  for (const job of [more, most])
    for (const key of ['messages', 'bytes'])
      expect(job[key] / few[key]).toBeLessThan(Math.log(job.ranks) / Math.log(few.ranks));
});

describe('a rank that fails ends the whole job', () => {
  const failing = (action) =>
    vortex.replace('{', `{ timeStep({ t, x2 }) { if (t > 0.002 && x2 > 0.9) ${action}; return 1; },`);
  const transports = [
    ...backends.map((backend) => [`${backend} threads`, ['--threads', '3', '--backend', backend], {}]),
    ...launchers.map(([name, words]) => [name, ['--backend', 'wasm'], under(words, 2)]),
  ];
  test.each(transports)('over %s', async (_, words, options) => {
    const endless = { ...vortexValues, domain_nx1: 80, domain_nx2: 48, refine_max_level: 1, it_max: 1e8 };
    const thrown = await alfven(prepare(failing("throw new Error('burnt')"), endless), words, options);
    expect(thrown.status).not.toBe(0);
    expect(thrown.stderr).toMatch(/burnt[\s\S]*problem\.ts:1/);
    expect((await alfven(prepare(failing('process.exit(7)'), endless), words, options)).status).not.toBe(0);
  });

  test('and so does a launcher without a library', async () => {
    const folder = prepare(vortex, short);
    const { status, stderr } = await alfven(folder, ['--mpi-library', 'libnone.so'], {
      env: { PMI_RANK: '0', PMI_SIZE: '4' },
    });
    expect([status, readdirSync(folder).length]).toEqual([2, 2]);
    expect(stderr).toContain('no usable MPI library');
  });
});

describe('the kernel cache', () => {
  const tiny = { ...short, refine_max_level: 1, it_max: 2 };

  test.runIf(isThorough || onPath('cc'))('survives many compiling at once, and a half-written entry', async () => {
    const options = { env: { ALFVEN_CACHE: join(newFolder(), 'cache') } };
    const runs = await Promise.all([1, 2, 3].map(() => run(vortex, tiny, [], options)));
    expect(statSync(options.env.ALFVEN_CACHE).mode & 0o77).toBe(0);
    for (const name of readdirSync(options.env.ALFVEN_CACHE)) truncateSync(join(options.env.ALFVEN_CACHE, name), 20);
    runs.push(await run(vortex, tiny, [], options));
    for (const result of runs)
      expect([result.summary.backend, result.bytes().equals(runs[0].bytes())]).toEqual(['native', true]);
  });

  test('does not hide a change to a problem file, or to a file that it imports', async () => {
    const text = (factor) =>
      `import { density } from './gas.ts';\nexport default { physics: 'rho', initial: () => ({ rho: ${factor} * density }) };`;
    const folder = prepare(text(1), { ...mesh([0, 1, 16, 8]), it_max: 1 });
    const densityAfter = async (name, contents) => {
      writeFileSync(join(folder, name), contents);
      return cellsOf((await runIn(folder)).open())[0].get('rho');
    };
    expect(await densityAfter('gas.ts', 'export const density = 2;')).toBe(2);
    expect(await densityAfter('gas.ts', 'export const density = 3;')).toBe(3);
    expect(await densityAfter('problem.ts', text(2))).toBe(6);
  });

  test('is not used where others can write to it', async () => {
    const shared = newFolder();
    chmodSync(shared, 0o777);
    expect((await run(vortex, tiny, [], { env: { ALFVEN_CACHE: shared } })).stderr).toContain('Kernels are not cached');
    expect(readdirSync(shared)).toEqual([]);
  });

  test.each(['false', 'no-such-compiler'])('gives way to wasm, with a notice, under CC=%s', async (CC) => {
    const { summary, stderr } = await run(vortex, tiny, ['--threads', '2'], { env: { CC } });
    expect(summary.backend).toBe('wasm');
    expect(stderr.match(/Running on the wasm back end/g)).toHaveLength(1);
  });
});

test('the kernel memory of an adaptive run stays flat over 50,000 steps', async () => {
  const problem = `{ physics: 'rho', initial: ({ x1 }) => ({ rho: 1 }), minLevel: ({ x1, t }) => (Math.abs(x1 - (t % 1)) < 0.02 ? 5 : 1), maxLevel: ({ x1, t }) => (Math.abs(x1 - (t % 1)) < 0.02 ? 5 : 1) }`;
  const after = async (it_max) =>
    (
      await run(problem, { ...mesh([0, 1, 1536, 32]), refine_max_level: 5, it_max }, [
        '--backend',
        'wasm',
        '--threads',
        isLong ? '2' : '1',
      ])
    ).summary;
  const [early, late] = [await after(10_000), await after(50_000)];
  expect(late.heapBytes).toBeLessThan(1.05 * early.heapBytes);
});
