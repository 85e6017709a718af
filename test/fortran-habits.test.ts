/** What set-ups rely on without saying so, and the hooks that replace a law of the gas. */
import { describe, expect, test } from 'vitest';
import { amrvacFolder, compiler, onThreads, printedIn, runSetUp, setUpFile, withCompiler } from './support/fortran.ts';
import { alfven, cellsOf, mesh, quick } from './support/run.ts';

const folderOf = (values) => amrvacFolder(setUpFile('habits/mod_usr.t'), values);
const run = (values, words = quick) => runSetUp(folderOf(values), words);
const line = (cells = 16, type = 'cont') => mesh([1, 2, cells, 8, type]);

describe.skipIf(!compiler)('a Fortran set-up', { timeout: 300_000 }, () => {
  test('chooses its step and its mesh by what its hooks of the whole run have just set', async () => {
    const { open, stderr, summary } = await run({
      ...line(32),
      iprob: 1,
      it_max: 2,
      refine_max_level: 2,
      refine_criterion: 0,
      ditsave_custom: 1,
    });
    expect(summary.time).toBeCloseTo(1e-3 + 2e-3, 15);
    const fine = cellsOf(open()).filter(({ level }) => level === 2);
    expect([fine.length, fine.every(({ x }) => x[0] > 1.25 && x[0] < 1.5)]).toEqual([16, true]);
    // The density is x, and the loop over the blocks sets only dxlevel. Ghost cells are left out.
    const { slopes, blocks, shares, speed } = printedIn(stderr);
    expect(slopes).toEqual([expect.closeTo(1, 1), expect.closeTo(1, 1)]);
    expect(blocks).toEqual([3, 2, 1 + 3 + 4 + (3 + 4)]);
    expect([shares, speed]).toEqual([[0.75, 0.25, 2], [expect.closeTo(1 + Math.sqrt(5 / 9), 14)]]);
  });

  test('may take derivatives of the w of a split source', async () => {
    const { open } = await run({
      ...line(32),
      iprob: 2,
      it_max: 1,
      dtpar: 1e-3,
      source_split_usr: true,
      flux_scheme: 'source',
    });
    for (const { get } of cellsOf(open()).slice(1, -1)) expect(get('m1')).toBeCloseTo(1e-3, 14);
  });

  test('reads the stretching, the stage and the other ranks, and hears of ghost cells that it leaves unset', async () => {
    const stretched = { 'stretch_dim(1)': 'uni', 'qstretch_baselevel(1)': 1.21, time_stepper: 'threestep' };
    const { stderr } = await run({ ...line(16, 'special'), ...stretched, iprob: 3, it_max: 1 }, onThreads(2));
    const first = 0.21 / (1.21 ** 16 - 1);
    const { stretching, stages, ranks } = printedIn(stderr);
    expect(stretching).toEqual([1.21, 1.1, first, first / 2.1].map((value) => expect.closeTo(value, 13)));
    expect([stages, ranks]).toEqual([
      [3, 1 + 2 + 3],
      [2, 10, 11],
    ]);
    expect(stderr.match(/unset for iB = \d/g)).toEqual(['unset for iB = 2']);
  });

  test('holds an atmosphere in balance with its own pressure, to second order', async () => {
    const errors = [];
    for (const cells of [32, 64]) {
      const gas = { hd_energy: false, hd_gamma: 1, hd_gravity: true, flux_scheme: 'hll', limiter: 'koren' };
      const { open, stderr } = await run({ ...line(cells, 'special'), ...gas, iprob: 4, time_max: 0.1, it_max: 1000 });
      expect(printedIn(stderr).sound).toEqual([expect.closeTo(1, 14)]);
      errors.push(Math.max(...cellsOf(open()).map(({ get }) => Math.abs(get('m1')))));
    }
    expect(errors[0]).toBeLessThan(1e-3);
    expect(errors[0] / errors[1]).toBeGreaterThan(3.5);
  });

  test.each([false, true])('slows its dust by its own drag, with dust_source_split = %s', async (dust_source_split) => {
    const dust = { hd_dust: true, dust_n_species: 2, dust_method: 'usr', dust_backreaction: false, dust_source_split };
    const { open, summary } = await run({
      ...line(8, 'periodic'),
      ...dust,
      iprob: 5,
      it_max: 10,
      time_stepper: 'threestep',
    });
    expect(summary.time).toBeCloseTo(10 * 0.5 * 0.002, 15);
    const [cell] = cellsOf(open());
    for (const species of [1, 2]) expect(cell.get(`m1d${species}`)).toBeCloseTo(Math.exp(-0.02 * species), 4);
  });

  test('steers the run from any rank, and reads its parameters as AMRVAC holds them', async () => {
    const saves = { dtsave_dat: 0.5, ditsave_log: 7, tsave_custom: 0.75, wall_time_max: 2 };
    const gas = { hd_gamma: 2, hd_n_tracer: 1, flux_scheme: 'fd', courantpar: 0.4 };
    const { stderr, summary } = await run({ ...line(), ...saves, ...gas, iprob: 7, it_max: 2 }, onThreads(2));
    const { given, fastest, ...steps } = printedIn(stderr);
    expect([given, fastest]).toEqual([[0.5, 7, 0.75, 7200, 3], [expect.closeTo(Math.SQRT2, 14)]]);
    const first = 0.4 / 16 / Math.SQRT2;
    // The fourth step ends at the new dtsave, and the sixth at the new time_max.
    const expected = [first, first / 2, first / 2, 0.04 - 2 * first, first / 2, 0.01 - first / 2, 0];
    expect(Object.values(steps).flat()).toEqual(expected.map((step) => expect.closeTo(step, 14)));
    expect(summary).toMatchObject({ ending: 'time_max', it: 6, time: 0.05 });
  });

  test('damps by usr_internal_bc after each stage and each regrid', async () => {
    const values = { ...line(), iprob: 8, internalboundary: true, time_stepper: 'twostep', refine_max_level: 2 };
    const { open } = await run({ ...values, it_max: 1, 'itsave(1,2)': 0 });
    const [before, after] = ['data0000.dat', 'data0001.dat'].map((file) => cellsOf(open(file))[0].get('rho'));
    expect(after / before).toBe(1 / 8);
  });

  test('hears the name of its own hook that limits the step', async () => {
    const { stderr } = await alfven(folderOf({ ...line(), iprob: 9, it_max: 1 }), quick, withCompiler);
    expect(stderr).toContain('It is limited by usr_get_dt in cell');
  });

  test('is told that it cannot change the type of a boundary', async () => {
    const { status, stderr } = await alfven(folderOf({ ...line(), iprob: 6, it_max: 1 }), quick, withCompiler);
    expect([status, stderr]).toEqual([2, expect.stringContaining('a change of typeboundary is not built')]);
  });
});
