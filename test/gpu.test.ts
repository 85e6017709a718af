import { spawnSync } from 'node:child_process';
import { cpSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { placeOf, usableDevices } from '../dist/host/gpu.js';
import { launchers, under } from './support/mpi.ts';
import { hasOclgrind, hasOpenCl, oclgrindFindings, onGpu, underOclgrind } from './support/opencl.ts';
import { alfven, cellsOf, isStepping, mesh, newFolder, prepare, quick, run, runIn, start } from './support/run.ts';

const blast = (geometry) => `{
  physics: 'mhd', geometry: '${geometry}',
  initial: ({ x1, x2, x3 }) => ({
    rho: 1 + 0.1 * Math.sin(3 * x1 + x2), v1: 0.3, v2: 0.1, v3: 0.2,
    p: (x1 - 0.55) ** 2 + (x2 + 0.4) ** 2 + (x3 ? x3 - 0.5 : 0) ** 2 < 0.08 ? 10 : 1,
  }),
  vectorPotential: ({ x1, x2 }) => ({ a3: 0.6 * x2 - 0.5 * x1 + 0.05 * Math.sin(3 * x1) }),
}`;
const refined = {
  time_stepper: 'twostep',
  flux_scheme: 'hll',
  limiter: 'minmod',
  typedivbfix: 'ct',
  refine_max_level: 2,
  'w_refine_weight(5)': 1,
  refine_threshold: 0.3,
  it_max: 12,
};
const plane = { ...refined, ...mesh([-1, 1, 48, 8, 'cont'], [-1, 1, 32, 8]), refine_max_level: 3 };
const line = { ...mesh([0, 1, 64, 16]), it_max: 10 };
const gas = (hooks, before = '') => `${before}
export default { physics: 'hd', geometry: 'Cartesian_1D',
  initial: ({ x1 }) => ({ rho: 1 + 0.2 * Math.sin(2 * Math.PI * x1), v1: 1, p: 1 }), ${hooks} };`;

/** The largest difference in any cell, as a share of that variable's largest value. */
function distance(one, other) {
  const [cells, others] = [one, other].map((outcome) => cellsOf(outcome.open()));
  expect(cells.map(({ x }) => x)).toEqual(others.map(({ x }) => x));
  const gaps = one.open().mesh.snapshot.names.map((name) => {
    const most = (of) => cells.reduce((largest, cell, k) => Math.max(largest, Math.abs(of(cell, k))), 0);
    return most((cell, k) => cell.get(name) - others[k].get(name)) / (1e-3 + most((cell) => cell.get(name)));
  });
  return Math.max(...gaps);
}

async function expectSameAsOnCpu(problem, values, options) {
  const [cpu, gpu] = [
    await run(problem, values, quick, { mayFallBack: true }),
    await run(problem, values, onGpu, options),
  ];
  expect(gpu.summary).toMatchObject({ backend: 'gpu', it: cpu.summary.it, repairedCells: cpu.summary.repairedCells });
  expect(distance(cpu, gpu)).toBeLessThan(1e-9);
  return gpu;
}

const crossing = 'to the host and back in every step';

describe('choosing a device', () => {
  const card = { name: 'A card', isGpu: true, hasDoubles: true, memory: 8e10 };
  const [cpu, single] = [
    { ...card, name: 'A CPU', isGpu: false },
    { ...card, name: 'A small card', hasDoubles: false },
  ];

  test('takes the largest kind of GPU, and a CPU only where there is none', () => {
    const twin = { ...card, memory: 7.9e10 };
    expect(usableDevices([cpu, single, { ...card, name: 'Graphics', memory: 2e9 }, card, twin])).toEqual([card, twin]);
    expect(usableDevices([cpu])).toEqual([cpu]);
  });

  test('names a GPU without double precision', () => {
    expect(() => usableDevices([cpu, single])).toThrow('needs double precision, which A small card does not have');
  });

  test('deals out the devices of each machine to its own ranks', () => {
    const hosts = ['a', 'b', 'a', 'b', 'a'];
    expect(hosts.map((_, rank) => Object.values(placeOf(hosts, rank, 2)))).toEqual([
      [0, 2],
      [0, 1],
      [1, 1],
      [1, 1],
      [0, 2],
    ]);
  });

  test.runIf(process.platform === 'linux')('says what is missing where there is no driver', async () => {
    const env = { OCL_ICD_VENDORS: newFolder(), OCL_ICD_FILENAMES: '' };
    const { status, stderr } = await alfven(prepare(gas(''), line), onGpu, { env });
    expect([status, stderr]).toEqual([2, expect.stringMatching(/--backend gpu .*driver of your GPU's vendor/)]);
  });

  test('refuses all modules without a device form at once', async () => {
    const values = { ...mesh([0, 1, 16, 8], [0, 1, 16, 8]), it_max: 1, mhd_particles: true, typedivbfix: 'multigrid' };
    const { status, stderr } = await alfven(prepare(blast('Cartesian_2.5D').replace(/vectorP.*/, ''), values), onGpu);
    expect(status).toBe(2);
    for (const name of ['particles', 'projection']) expect(stderr).toContain(`"${name}" cannot run on a GPU yet`);
  });
});

describe.runIf(hasOpenCl)('on an OpenCL device', () => {
  test('a refined run with constrained transport is that of the CPU, and the same bytes on any ranks', async () => {
    const one = await expectSameAsOnCpu(blast('Cartesian_2.5D'), plane);
    expect(one.stderr).not.toContain(crossing);
    const three = await run(blast('Cartesian_2.5D'), plane, [...onGpu, '--threads', '3']);
    expect(three.summary.messages).toBeGreaterThan(0);
    expect(three.bytes().equals(one.bytes())).toBe(true);
    for (const [, words] of launchers.slice(0, 1)) {
      const two = await run(blast('Cartesian_2.5D'), plane, onGpu, under(words, 2));
      expect([two.summary.ranks, two.bytes().equals(one.bytes())]).toEqual([2, true]);
    }
  });

  test('a snapshot restarts to the bit there, and to rounding on the CPU and back', async () => {
    const values = { ...plane, ditsave_dat: 4, 'itsave(1,2)': 0 };
    const whole = await run(blast('Cartesian_2.5D'), values, onGpu);
    const from = (earlier, file, words) => {
      const folder = newFolder();
      cpSync(earlier.folder, folder, { recursive: true });
      return runIn(folder, [...words, '-if', file]);
    };
    expect(distance(whole, await from(whole, 'data0001.dat', onGpu))).toBe(0);
    const onCpu = await from(whole, 'data0001.dat', quick);
    expect(distance(whole, await from(onCpu, 'data0002.dat', onGpu))).toBeLessThan(1e-9);
  });

  test('SIGUSR1 still stops a run and saves it', async () => {
    const job = start(prepare(gas(''), { ...line, it_max: 1e9, wall_time_max: 0.01 }), onGpu);
    await isStepping(job);
    job.child.kill('SIGUSR1');
    expect((await job.ended).stderr).toContain('Stopped by a signal');
  });

  test('a step takes under 40 launches and 4 kB, however many blocks there are', async () => {
    const perStep = async (cells) => {
      const axis = [-1, 1, cells, 8];
      const values = { ...refined, ...mesh(axis, axis, axis), flux_scheme: 'hlld', refine_max_level: 1 };
      const [few, more] = [
        await run(blast('Cartesian_3D'), { ...values, it_max: 2 }, onGpu),
        await run(blast('Cartesian_3D'), { ...values, it_max: 4 }, onGpu),
      ].map(({ summary }) => summary.device);
      return [(more.launches - few.launches) / 2, (more.bytes - few.bytes) / 2];
    };
    const [launches, bytes] = await perStep(16);
    expect([launches > 0 && launches < 40, bytes > 0 && bytes < 4000]).toEqual([true, true]);
    expect(await perStep(32)).toEqual([launches, bytes]);
  });

  const parting = `{ physics: 'hd', geometry: 'Cartesian_2D',
    initial: ({ x1, x2 }) => ({ rho: 1, v1: x1 < 0.5 ? -9 : 9, v2: 0.3, p: 0.4 + 0.1 * Math.sin(6 * x2) }) }`;
  const vacuum = {
    ...mesh([0, 1, 32, 8, 'cont'], [0, 1, 8, 4, 'cont']),
    it_max: 20,
    flux_scheme: 'hllc',
    limiter: 'woodward',
  };
  const floors = { small_pressure: 0.01, small_density: 0.05, fix_small_values: true };
  test.each([
    ['replace', { ...floors, small_values_method: 'replace' }],
    ['average', { ...floors, small_values_method: 'average' }],
  ])('%s mends the same cells', async (_, values) => {
    const { summary } = await expectSameAsOnCpu(parting, { ...vacuum, ...values });
    expect(summary.repairedCells).toBeGreaterThan(0);
  });

  test('keep_positive saves a run in the same way', async () => {
    const values = { ...vacuum, limiter: 'weno5' };
    expect((await alfven(prepare(parting, values), quick)).status).toBe(1);
    await expectSameAsOnCpu(parting, { ...values, keep_positive: true });
  });

  test('a compiled hook follows the numbers that a global hook changes, and the state stays', async () => {
    const hooks = `source: ({ x1, rho }) => ({ e: rho * heat * shape[Math.floor(4 * x1)] }),
      processGlobal: ({ it }) => { heat = it; shape[it % 4] += 1; }`;
    const { stderr } = await expectSameAsOnCpu(gas(hooks, 'let heat = 0; const shape = [1, 2, 3, 4];'), line);
    expect(stderr).not.toContain(crossing);
  });

  test('a hook that is not compiled runs on the host, with a notice', async () => {
    const hooks = 'source: ({ rho }) => ({ e: Number(rho.toFixed(2)) })';
    expect((await expectSameAsOnCpu(gas(hooks), line, { mayFallBack: true })).stderr).toContain(crossing);
  });

  test("a hook's own error is told, and a cell that only the function can answer ends the run", async () => {
    const failure = async (hooks) => alfven(prepare(gas(hooks, 'const rates = [1, 2];'), line), onGpu);
    const thrown = await failure(
      `source({ x1, t }) { if (t > 0.02 && x1 > 0.9) throw new Error('too late'); return { e: 1 }; }`,
    );
    expect([thrown.status > 0, thrown.stderr]).toEqual([true, expect.stringContaining('too late')]);
    const beyond = await failure('source: ({ x1 }) => ({ e: 1e-9 * ((x1 * 1e10) | 0) })');
    expect([beyond.status, beyond.stderr]).toEqual([
      1,
      expect.stringContaining('source has cells that its compiled form'),
    ]);
  });

  test('check lists the devices and the memory, and a mesh that is too large is refused', async () => {
    const { stdout } = await alfven(prepare(blast('Cartesian_2.5D'), plane), ['check', ...onGpu, '--json']);
    const { gpu, memory } = JSON.parse(stdout);
    expect(gpu.devices.some(({ isUsed, memoryBytes }) => isUsed && memoryBytes > 0)).toBe(true);
    expect(gpu.bytesPerCell).toBeGreaterThan(memory.bytesPerCell);
    if (!hasOclgrind) return;
    const env = { ...underOclgrind.env, OCLGRIND_GLOBAL_MEM_SIZE: '4000000' };
    const { status, stderr } = await alfven(prepare(gas(''), { ...line, domain_nx1: 2 ** 14 }), onGpu, { env });
    expect([status, stderr]).toEqual([2, expect.stringContaining('The mesh cannot fit on Oclgrind Simulator')]);
  });
});

describe.runIf(hasOclgrind)('Oclgrind', () => {
  const small = { ...refined, it_max: 1, refine_threshold: 0.25 };
  test.each([
    [
      'Cartesian_2.5D',
      { ...mesh([-1, 1, 16, 4, 'cont'], [-1, 1, 12, 4]), it_max: 2, mhd_thermal_conduction: true, tc_k_para: 1e-3 },
    ],
    ['Cartesian_3D', { ...mesh([-1, 1, 12, 4, 'cont'], [-1, 0, 4, 4, 'symm'], [0, 1, 4, 4]) }],
  ])('finds no race and no stray access in a refined %s run', async (geometry, values) => {
    const { stderr, open } = await expectSameAsOnCpu(blast(geometry), { ...small, ...values }, underOclgrind);
    expect(new Set(open().mesh.tree.leaves.map(({ level }) => level)).size).toBe(2);
    expect(stderr).not.toMatch(oclgrindFindings);
  });

  test('finds the race of a sweep that reads what it writes', () => {
    const [kernel, gpu] = ['kernel', 'kernel/gpu'].map((folder) => new URL(`../dist/${folder}`, import.meta.url));
    const script = `
      const { eachGroup, eachItem, load, store } = await import('${kernel}/language.js');
      const { sum } = await import('${kernel}/values.js');
      const host = await (await import('${kernel}/wasm.js')).wasmBackend();
      const [device] = (await import('${gpu}/opencl.js')).listDevices();
      const backend = (await import('${gpu}/backend.js')).gpuBackend(host, device, device.memory);
      const library = new (await import('${kernel}/library.js')).Library(backend);
      const row = backend.heap.allocate(9);
      const shift = library.kernel('shift', () => eachGroup(1, () => eachItem(8, (i) => store(sum(i, row), load(sum(i, row + 1))))));
      await library.compile();
      shift();
      backend.heap.read(row, 1);`;
    const options = { env: { ...process.env, ...underOclgrind.env }, encoding: 'utf8' };
    expect(spawnSync(process.execPath, ['--input-type=module', '-e', script], options).stderr).toMatch(/data race/);
  });
});
