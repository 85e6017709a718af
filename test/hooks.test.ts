import { describe, expect, test } from 'vitest';
import { alfven, cellsOf, largest, meanError, mesh, parText, prepare, quick, run } from './support/run.ts';

const line = { ...mesh([0, 1, 32, 8]), time_max: 0.5 };
const gas = (hooks, initial = '{ rho: 1, p: 1 }') => `{ physics: 'hd', initial: () => (${initial}), ${hooks} }`;

test.each([false, true])('gravity accelerates a gas uniformly; split: %s', async (grav_split) => {
  const fields = (
    await run(gas('gravity: () => ({ g1: -2 })'), { ...line, hd_gravity: true, grav_split, typesourcesplit: 'ssfss' })
  ).open();
  expect(largest(fields, (cell) => Math.abs(cell.get('v1') + 1) + Math.abs(cell.get('p') - 1))).toBeLessThan(1e-12);
});

test('state that a global hook changes reaches the other hooks', async () => {
  const problem = `let rate = 0; export default ${gas('processGlobal(run) { rate = run.integral(({ rho }) => 3 * rho); }, source: () => ({ e: rate })')}`;
  expect(meanError((await run(problem, line)).open(), 'e', () => 3)).toBeLessThan(1e-12);
});

test('a source can read its neighbours: diffusion damps a sine at its rate', async () => {
  const problem = `{ physics: 'rho', initial: ({ x1, x2 }) => ({ rho: Math.sin(2 * Math.PI * (x1 + x2)) }), timeStep: ({ dx1 }) => 10 * dx1 ** 2,
    source: ({ rho, dx1, neighbour }) => ({ rho: (0.01 * (neighbour(1, 1).rho - 2 * rho + neighbour(-1, -1).rho)) / dx1 ** 2 }) }`;
  const fields = (await run(problem, { ...mesh([0, 1, 64, 8], [0, 1, 64, 8]), time_max: 0.5, rho_v: [0, 0] })).open();
  expect(
    meanError(fields, 'rho', (x, y) => Math.exp(-0.08 * Math.PI ** 2) * Math.sin(2 * Math.PI * (x + y))),
  ).toBeLessThan(1e-3);
});

test('an internal boundary and the process hook hold what they set', async () => {
  const hooks =
    'internalBoundary: ({ x1 }) => (x1 < 0.25 ? { rho: 2, v1: 0 } : undefined), process: ({ x1 }) => (x1 > 0.75 ? { p: 3 } : {})';
  const cells = cellsOf((await run(gas(hooks), { ...line, internalboundary: true })).open());
  for (const cell of cells.filter(({ x }) => x[0] < 0.25)) expect([cell.get('rho'), cell.get('m1')]).toEqual([2, 0]);
  for (const cell of cells.filter(({ x }) => x[0] > 0.75)) expect(cell.get('p')).toBeCloseTo(3, 13);
});

test('a boundary feeds in a wave that depends on time', async () => {
  const problem = `{ physics: 'rho', initial: ({ x1 }) => ({ rho: Math.sin(x1) }), boundary: ({ x1, t }) => ({ rho: Math.sin(x1 - t) }) }`;
  const result = await run(problem, {
    ...mesh([0, 1, 32, 8, 'special']),
    time_max: 2,
    time_stepper: 'threestep',
    limiter: 'mp5',
  });
  expect(meanError(result.open(), 'rho', (x) => Math.sin(x - 2))).toBeLessThan(1e-5);
});

test('noinflow lets gas leave, and none enter', async () => {
  const massAfter = async (type) =>
    (await run(gas('', '{ rho: 1, p: 1, v1: 0.5 }'), { ...mesh([0, 1, 64, 8, type]), time_max: 0.4 })).log().at(-1)[3];
  expect(await massAfter('cont')).toBe(1);
  expect(await massAfter('noinflow')).toBeLessThan(0.92);
});

test.each([0, 1])('boundary_divbfix clears ∇·B beyond the %i layers that it skips', async (skipped) => {
  const problem = `{ physics: 'mhd', initial: ({ x2 }) => ({ rho: 1, p: 1, b2: Math.sin(2 * Math.PI * x2) }), boundary: () => ({}),
    storedVariables: { beyond: (cell) => (cell.x1 < cell.dx1 ? cell.neighbour(-${skipped}).divB() : 0) } }`;
  const values = { ...mesh([0, 1, 16, 8, 'special'], [0, 1, 16, 8]), it_max: 0, boundary_divbfix_skip: [skipped] };
  expect(largest((await run(problem, values)).open(), (cell) => cell.get('beyond'))).toBeLessThan(1e-13);
  expect(
    largest((await run(problem, { ...values, boundary_divbfix: [false] })).open(), (cell) => cell.get('beyond')),
  ).toBeGreaterThan(1);
});

test.each([
  [undefined, (rate) => 1 - rate],
  [true, (rate) => 1 - rate + rate ** 2],
])(
  "with divb_each_stage = %s, a step of Linde's diffusion damps a mode as it should",
  async (divb_each_stage, gain) => {
    const problem = `{ physics: 'mhd', initial: ({ x1 }) => ({ rho: 1, p: 1, b1: 0.1 * Math.sin(2 * Math.PI * x1) }) }`;
    const values = { ...mesh([0, 1, 8, 8], [0, 1, 8, 8]), it_max: 1, dtpar: 1e-9, time_stepper: 'twostep' };
    const later = { typedivbfix: 'linde', divbdiff: 0.8, mhd_rotating_frame: true, omega_frame: 1, divb_each_stage };
    const { open, stderr } = await run(problem, { ...values, ...later });
    const amplitude = 0.1 * gain(0.4 * Math.sin(Math.PI / 4) ** 2);
    expect(largest(open(), ({ x, get }) => get('b1') - amplitude * Math.sin(2 * Math.PI * x[0]))).toBeLessThan(1e-8);
    expect(stderr.includes('set divb_each_stage = T')).toBe(!divb_each_stage);
  },
);

test('own namelists, overrides, a special log and an analysis', async () => {
  const problem = `{ physics: 'hd', namelists: { usr_list: { heat: 1, shape: [1, 2] } }, overrides: ({ heat }) => ({ hd_gamma: heat }),
    initial: ({ x1 }, { shape, gamma }) => ({ rho: shape[0] + shape[1] * x1, p: gamma }),
    log: (run) => ({ mass: run.integral(({ rho }) => rho) }), analysis: (run) => ({ low: run.minimum(({ p }) => p), high: run.maximum(({ x1 }) => x1) }) }`;
  const result = await run(
    problem,
    `${parText({ ...line, it_max: 0, typefilelog: 'special' })}&usr_list heat = 3 shape(1) = 4 /`,
    ['--threads', '2'],
  );
  expect(result.log()).toEqual([[0, 0, 5]]);
  expect(result.log('data_analysis.log')).toEqual([[0, 0, 3, 0.984375]]);
});

describe('the time step', () => {
  const firstStep = async (values) => {
    const problem = `{ physics: 'hd', initial: ({ x1 }) => (x1 < 0.25 ? { rho: 1, p: 0.6, v1: 2 } : { rho: 1, p: 0.6, v2: 4 }) }`;
    return (await run(problem, { ...mesh([0, 1, 8, 8], [0, 1, 8, 8]), it_max: 1, courantpar: 0.4, ...values })).summary
      .time;
  };
  test.each([
    [{ typecourant: 'maxsum' }, 0.05 / 6],
    [{ typecourant: 'summax' }, 0.05 / 8],
    [{ typecourant: 'minimum' }, 0.05 / 5],
    [{ slowsteps: 2 }, (0.75 * 0.05) / 6],
    [{ time_max: 1e-3 }, 1e-3],
    [{ time_max: 1e-3, final_dt_reduction: false }, 0.05 / 6],
    [{ dtsave_log: 2e-3 }, 2e-3],
  ])('with %o is %f', async (values, dt) => {
    expect(await firstStep(values)).toBeCloseTo(dt, 14);
  });

  test('below dtmin names the cell and the process', async () => {
    const { status, stderr } = await alfven(prepare(gas('timeStep: ({ x1 }) => (x1 > 0.98 ? 1e-12 : 1)'), line), quick);
    expect(status).toBe(1);
    expect(stderr).toMatch(/below dtmin.*limited by the problem file's timeStep in cell \(32\) of level 1/);
  });
});

test('outputs come at the listed times and steps, and at their intervals', async () => {
  const values = {
    ...line,
    dtpar: 0.013,
    tsave_log: [0.1, 0.02],
    'itsave(1,1)': 1,
    dtsave_dat: 0.2,
    tsavestart_dat: 0.3,
    snapshotnext: 7,
  };
  const result = await run(gas(''), values);
  expect(result.log().map(([, time]) => time)).toEqual([0.013, 0.02, 0.1, 0.5]);
  expect(result.open('data0007.dat').time).toBeGreaterThanOrEqual(0.3);
  expect(result.summary.file).toBe('data0008.dat');
});
