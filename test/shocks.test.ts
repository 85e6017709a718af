import { describe, expect, test } from 'vitest';
import { exactRiemann } from './support/exact-riemann.ts';
import { alfven, cellsOf, largest, meanError, mesh, prepare, quick, run } from './support/run.ts';

const state = ({ rho, v, p }) => JSON.stringify({ rho, v1: v, p });
const tube = (left, right, physics = 'hd') =>
  `{ physics: '${physics}', initial: ({ x1 }) => (x1 < 0 ? ${state(left)} : ${state(right)}) }`;
const grid = (cells) => ({ ...mesh([-0.5, 0.5, cells, 16, 'cont']), hd_gamma: 1.4, mhd_gamma: 1.4 });

describe("Sod's tube with a sonic point agrees with the exact solution", () => {
  const [left, right] = [
    { rho: 1, v: 0.75, p: 1 },
    { rho: 0.125, v: 0, p: 0.1 },
  ];
  const exact = exactRiemann(left, right, 1.4);
  const solve = async (values, physics) =>
    (
      await run(
        tube(left, right, physics),
        { ...grid(256), time_max: 0.2, time_stepper: 'threestep', limiter: 'vanleer', ...values },
        quick,
      )
    ).open();

  test.each([
    ...['Einfeldt', 'cmaxmean', 'cmaxleftright'].flatMap((typeboundspeed) =>
      ['tvdlf', 'hll', 'hllc'].map((flux_scheme) => ({ flux_scheme, typeboundspeed })),
    ),
    { flux_scheme: 'tvdlf', tvdlfeps: 0.9 },
    { flux_scheme: 'hllc', flathllc: true },
    { flux_scheme: 'hllcd', nxdiffusehllc: 2 },
    { flux_scheme: 'tvdmu', typeaverage: 'arithmetic', typeentropy: 'powell' },
    { flux_scheme: 'cd4' },
    { flux_scheme: 'hllc', limiter: 'ppm', flatcd: true, flatsh: true },
    ...['roe', 'yee', 'harten', 'sweby'].map((typetvd) => ({
      flux_scheme: 'tvd',
      time_stepper: 'onestep',
      typetvd,
      typeentropy: 'harten',
    })),
    ...['summax', 'minimum'].map((typecourant) => ({ typecourant, slowsteps: 10 })),
    {
      domain_nx1: 64,
      refine_max_level: 4,
      flux_scheme: ['tvdlf', 'hll', 'hllc', 'hllc'],
      limiter: ['minmod', 'koren', 'mp5', 'vanleer'],
    },
  ])('%o', async (values) => {
    expect(meanError(await solve(values), 'rho', (x) => exact(x / 0.2))).toBeLessThan(5e-3);
  });

  test('hlld without a field', async () => {
    expect(meanError(await solve({ flux_scheme: 'hlld' }, 'mhd'), 'rho', (x) => exact(x / 0.2))).toBeLessThan(5e-3);
  });
});

test.each(['nul', 'powell', 'harten', 'ratio', 'yee'])(
  "typeentropy = '%s' on a standing expansion shock",
  async (typeentropy) => {
    // A Mach 2 shock at rest, with its sides exchanged.
    const fast = { rho: 1, v: 2 * Math.sqrt(1.4), p: 1 };
    const slow = { rho: 8 / 3, v: (3 / 8) * fast.v, p: 4.5 };
    const values = { ...grid(128), time_max: 0.1, flux_scheme: 'tvdmu', typeentropy, entropycoef: 0.3 };
    const fields = (await run(tube(slow, fast), values)).open();
    const exact = exactRiemann(slow, fast, 1.4);
    if (typeentropy === 'nul') expect(meanError(fields, 'rho', (x) => (x < 0 ? slow.rho : 1))).toBeLessThan(1e-9);
    else expect(meanError(fields, 'rho', (x) => exact(x / 0.1))).toBeLessThan(0.015);
  },
);

describe("Sedov's blast reaches its radius", () => {
  // R = (E t² / α ρ)^(1/(ν + 2)), with α for γ = 1.4 from Kamm & Timmes (2007).
  const mirror = ['symm', 'asymm', 'symm'];
  test.each([
    ['spherical', 3, 0.851072, (4 / 3) * Math.PI],
    ['cylindrical', 2, 0.984074, Math.PI],
  ])('in %s coordinates', async (geometry, power, alpha, unitBall) => {
    const problem = `{ physics: 'hd', geometry: '${geometry}', initial: ({ x1 }) => ({ rho: 1, p: x1 < 1 / 64 ? 0.4 * 64 ** ${power} / ${unitBall} : 1e-6 }) }`;
    const values = {
      ...mesh([0, 1, 128, 16, [mirror, 'cont']]),
      refine_max_level: 4,
      w_refine_weight: [0.5, 0, 0.5],
      hd_gamma: 1.4,
    };
    const result = await run(problem, {
      ...values,
      time_max: 0.4,
      flux_scheme: 'hll',
      limiter: 'vanleer',
      courantpar: 0.3,
    });
    const peak = cellsOf(result.open()).reduce((a, b) => (b.get('rho') > a.get('rho') ? b : a));
    expect(peak.x[0] / (0.16 / alpha) ** (1 / (power + 2))).toBeCloseTo(1, 2);
    expect(peak.get('rho')).toBeGreaterThan(5.3);
  });
});

describe('streams that tear a vacuum open', () => {
  const problem = tube({ rho: 1, v: -6, p: 0.01 }, { rho: 1, v: 6, p: 0.01 });
  const values = {
    ...grid(128),
    ...mesh([-0.5, 0.5, 128, 16]),
    ...{ time_max: 0.03, time_stepper: 'threestep', flux_scheme: 'tvdmu', limiter: 'superbee', courantpar: 0.4 },
    ...{ typefilelog: 'regression_test', 'itsave(1,1)': 0, refine_max_level: 2 },
  };
  const floors = { fix_small_values: true, small_density: 1e-6, small_pressure: 1e-6 };

  test('end the run with the cell, its values and the last good state', async () => {
    const folder = prepare(problem, values);
    const { status, stderr } = await alfven(folder, quick);
    expect(status).toBe(1);
    expect(stderr).toMatch(
      /at t = .*stage \d of step \d+, in cell \(\d+\) of level \d, at x = .*rho = .*p = .*Try .*is in data0000\.dat/,
    );
    expect((await alfven(folder, ['check', '-if', 'data0000.dat'])).status).toBe(0);
  });

  test.each(['replace', 'average', 'redo'])(
    "are survived with '%s', which counts its repairs",
    async (small_values_method) => {
      const result = await run(problem, {
        ...values,
        ...(small_values_method === 'redo' ? { fix_small_values: true } : floors),
        small_values_method,
      });
      expect(result.summary.repairedCells).toBeGreaterThan(0);
      expect(result.stderr).toContain(`too little density or pressure: ${result.summary.repairedCells}.`);
      expect(Math.min(...cellsOf(result.open()).map((cell) => cell.get('p')))).toBeGreaterThan(0);
      const total = (name) => cellsOf(result.open()).reduce((sum, cell) => sum + cell.get(name) * cell.volume, 0);
      const drift = Math.abs(total('rho') - 1) + Math.abs(total('e') / 18.025 - 1);
      if (small_values_method === 'redo') expect(drift).toBeLessThan(1e-13);
      else expect(drift).toBeGreaterThan(1e-9);
    },
  );
});

test("'replace' without floors makes a negative pressure zero, and says so", async () => {
  const drained = `{ physics: 'hd', initial: () => ({ rho: 1, v1: 1, p: 0.01 }), source: () => ({ e: -1 }) }`;
  const values = { ...mesh([0, 1, 8, 8]), it_max: 2, fix_small_values: true, small_values_method: 'replace' };
  const { open, stderr } = await run(drained, values);
  expect(stderr).toContain('a negative pressure becomes zero');
  expect(largest(open(), (cell) => cell.get('p'))).toBeLessThan(1e-14);
  expect(largest(open(), (cell) => cell.get('v1') - 1)).toBeLessThan(1e-14);
});

describe('the limits on small values', () => {
  const thin = `{ physics: 'hd', initial: () => ({ rho: 0.5, v1: 1, p: 0.25 }) }`;
  const values = { ...mesh([0, 1, 8, 8]), it_max: 2 };
  test.each([
    [{ small_density: 1 }, 1],
    [{ small_pressure: 1 }, 1],
    [{ small_density: 0.1, small_temperature: 3 }, 1],
    [{ small_pressure: 1, check_small_values: false }, 0],
    [{ small_pressure: 1, small_values_method: 'ignore' }, 0],
  ])('%o gives status %i', async (limits, status) => {
    expect((await alfven(prepare(thin, { ...values, ...limits }), quick)).status).toBe(status);
  });

  test.each([true, false])('replace stops a thin cell only if small_values_fix_iw allows: %s', async (allows) => {
    const repair = { small_density: 1, small_pressure: 2, fix_small_values: true, small_values_method: 'replace' };
    const fields = (await run(thin, { ...values, ...repair, small_values_fix_iw: [true, allows, true] })).open();
    for (const [name, value] of Object.entries({ rho: 1, v1: allows ? 0 : 1, p: 2 }))
      expect(largest(fields, (cell) => cell.get(name) - value)).toBeLessThan(1e-14);
  });
});
