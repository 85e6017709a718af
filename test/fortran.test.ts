import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { linearForceFreeField, titovDemoulin } from '../dist/index.js';
import {
  amrvacFolder,
  compiler,
  onThreads,
  printedIn,
  runSetUp,
  setUpFile,
  uniformGas,
  withCompiler,
} from './support/fortran.ts';
import { launchers, under } from './support/mpi.ts';
import { alfven, cellsOf, mesh, parText, prepare, quick, runIn, withoutAnnex } from './support/run.ts';

const slow = { timeout: 300_000 };
const line = { ...mesh([0, 1, 16, 8]), it_max: 2 };

async function refusal(source, values = line, words = quick, options = withCompiler) {
  const folder = amrvacFolder(source, values);
  return { folder, ...(await alfven(folder, words, options)) };
}

describe('before any compiler is needed', slow, () => {
  test('all that is lacking is named at once, with its line', async () => {
    const source = uniformGas({
      top: 'use mod_oneblock',
      start: 'usr_flag_grid => uniform',
      each: 'if (it > 0) call mg_fas_fmg(w)',
    });
    const { status, stderr } = await refusal(source);
    expect(status).toBe(2);
    for (const text of [':3: the module mod_oneblock', ':9: the hook usr_flag_grid', ':16: the routine mg_fas_fmg'])
      expect(stderr).toContain(`mod_usr.t${text} is not built`);
  });

  test('a missing compiler is named, with a way to get it', async () => {
    const { status, stderr } = await refusal(uniformGas(), line, quick, { env: { FC: 'no-such-fortran' } });
    expect([status, stderr]).toEqual([
      2,
      expect.stringMatching(/no-such-fortran, which was not found.*apt install gfortran/),
    ]);
  });

  test('the keys of 3.2 are read, or refused by name', async () => {
    const check = (text) => alfven(prepare('{}', `&mhd_list\n${text}\n/\n`), ['check', '--parameters-only']);
    expect((await check('mhd_divb_nth = 2, mhd_partial_ionization = .false.')).status).toBe(0);
    expect((await check('mhd_divb_nth = 3')).stderr).toContain('of MPI-AMRVAC 3.2, is not built');
  });
});

function expectSameCells(ours, twin) {
  const [cells, others] = [ours, twin].map((run) => cellsOf(run.open()));
  expect(cells.map(({ level }) => level)).toEqual(others.map(({ level }) => level));
  expect(ours.summary.time).toBeCloseTo(twin.summary.time, 14);
  for (const name of twin.open().mesh.snapshot.names)
    expect(Math.max(...cells.map((cell, k) => Math.abs(cell.get(name) - others[k].get(name)))), name).toBeLessThan(
      1e-11,
    );
}

describe.skipIf(!compiler)('a Fortran set-up', slow, () => {
  const hydroFiles = { 'mod_heating.t': setUpFile('hydro/mod_heating.t'), 'amrvac.h': '#define STRONG\n' };
  const hydroText = (dimensions, weight, more) => {
    const across = Array(dimensions - 1).fill([0, 1, dimensions > 2 ? 8 : 32, 8, 'cont']);
    const values = {
      ...mesh([0, 1, 32, 8, ['special', 'cont']], ...across),
      hd_gravity: true,
      hd_n_tracer: 1,
      internalboundary: true,
    };
    const weights = { [`w_refine_weight(${dimensions + weight})`]: 1, refine_max_level: 2 };
    const output = { 'itsave(1,2)': 12, it_max: 12, nwauxio: 1, autoconvert: true, convert_type: 'vtuCC' };
    return `${parText({ ...values, ...weights, ...output, ...more })}&usr_list gradient = 0.5 /\n`;
  };
  const hydroFolder = (dimensions, more) =>
    amrvacFolder(setUpFile('hydro/mod_usr.t'), hydroText(dimensions, 5, more), hydroFiles);

  test.each([
    [1, { time_stepper: 'twostep', iprob: 2 }],
    [2, { time_stepper: 'threestep', dimsplit: true, iprob: 2 }],
    [3, { time_stepper: 'onestep' }],
  ])('gives the cells of its TypeScript twin in %iD', async (dimensions, more) => {
    const ours = await runSetUp(hydroFolder(dimensions, more), [...quick, '--check-bounds']);
    const twin = await runIn(prepare(setUpFile('hydro/problem.ts'), hydroText(dimensions, 4, more)), quick, {
      mayFallBack: true,
    });
    expect(ours.stderr).not.toContain('notice');
    expect(new Set(cellsOf(ours.open()).map(({ level }) => level)).size).toBe(2);
    expectSameCells(ours, twin);
    const [sound, twinSound] = [ours, twin].map((run) => /Name="cs2"[^>]*>\s*(\S+)/.exec(run.read('data0000.vtu'))[1]);
    expect(Number(sound)).toBeCloseTo(Number(twinSound), 5);
  });

  test('gives the cells of its twin with a split field on faces', async () => {
    const values = {
      ...mesh([0, 1, 16, 8], [0, 1, 16, 8, 'cont']),
      ...{ typedivbfix: 'ct', B0field: true, has_equi_rho0: true, has_equi_pe0: true, mhd_eta: -1 },
      ...{ flux_scheme: 'hll', time_stepper: 'threestep', it_max: 5 },
    };
    const ours = await runSetUp(amrvacFolder(setUpFile('field/mod_usr.t'), values), [...quick, '--check-bounds']);
    expectSameCells(ours, await runIn(prepare(setUpFile('field/problem.ts'), values), quick, { mayFallBack: true }));
  });

  test('gives the same bits on any ranks, and across a restart', async () => {
    const bytesOf = async (...given) => withoutAnnex((await runSetUp(...given)).bytes());
    const folder = hydroFolder(2, { it_max: 6, autoconvert: false });
    const expected = await bytesOf(hydroFolder(2));
    expect((await bytesOf(hydroFolder(2), onThreads(3))).equals(expected)).toBe(true);
    for (const [, words] of launchers.slice(0, 1))
      expect((await bytesOf(hydroFolder(2), quick, under(words, 2))).equals(expected)).toBe(true);
    await runSetUp(folder);
    writeFileSync(join(folder, 'amrvac.par'), hydroText(2, 5));
    const tail = (bytes) => bytes.subarray(-20_000);
    expect(tail(await bytesOf(folder, [...quick, '-resume'])).equals(tail(expected))).toBe(true);
  });

  const wholeMesh = {
    ...mesh([0, 1, 64, 8, 'cont'], [0, 2, 64, 8]),
    refine_max_level: 2,
    refine_criterion: 0,
    it_max: 3,
    dtpar: 1e-3,
    typefilelog: 'special',
  };

  test.each([1, 3])('reaches the whole mesh, and talks to the other ranks, on %i threads', async (threads) => {
    const particles = { hd_particles: true, num_particles: 1, dtsave_particles: 1e-3 };
    const folder = amrvacFolder(setUpFile('whole-mesh/mod_usr.t'), { ...wholeMesh, ...particles });
    const run = await runSetUp(folder, onThreads(threads));
    const { log, totals } = printedIn(run.stderr);
    expect(run.stderr.match(/once = 1/g)).toHaveLength(1);
    expect(log).toEqual([3, 4, 0 + 1 + 2, 2, 2 + 3, 1 - 1 / 128, 1 / 128]);
    expect(totals).toEqual([10, 32 + 4 * 32]);
    expect(run.log().at(-1)[3]).toBe(5);
    for (const cell of cellsOf(run.open())) expect(cell.get('birthplace')).toBeCloseTo(cell.x[0], 13);
    const written = Array.from({ length: threads }, (_, rank) =>
      `${run.read(`rank${rank}.txt`)}`.trim().split(/ +/).map(Number),
    );
    expect(written).toEqual(written.map((_, rank) => [rank, written[0][1]]));
    expect(`${run.read(readdirSync(folder).find((name) => name.endsWith('.csv')))}`).toMatch(/0\.3125|3\.125/);
  });

  test('restarts with its extra variables, converts, and transforms other variables', async () => {
    const folder = amrvacFolder(setUpFile('whole-mesh/mod_usr.t'), wholeMesh);
    const again = (more, ...words) => {
      writeFileSync(join(folder, 'amrvac.par'), parText({ ...wholeMesh, base_filename: 'again', ...more }));
      return runSetUp(folder, [...quick, '-if', 'data0000.dat', ...words]);
    };
    await runSetUp(folder);
    expect(printedIn((await again({ it_max: 4 })).stderr).log.slice(4)).toEqual([6, 1 - 1 / 128, 1 / 128]);
    expect(printedIn((await again({ convert_type: 'user' }, '-convert')).stderr).totals).toEqual([10, 160]);
    expect(printedIn((await again({ it_max: 4, hd_n_tracer: 1 })).stderr).log.slice(4)).toEqual([
      51,
      1 - 1 / 128,
      1 / 128,
    ]);
  });

  test("has AMRVAC's routines", async () => {
    const magnetogram = Buffer.concat(
      [Int32Array.of(2, 1), Float64Array.of(1, 1, 2, 2, 8, -4)].map(({ buffer }) => Buffer.from(buffer)),
    );
    const values = { ...mesh(...Array(3).fill([0, 1, 4, 4, 'cont'])), it_max: 0, mhd_radiative_cooling: true };
    const folder = amrvacFolder(setUpFile('routines/mod_usr.t'), values, { magnetogram });
    const { cooling, atmosphere, rope, arcade, ...errors } = printedIn(
      (await runSetUp(folder, [...quick, '--check-bounds'])).stderr,
    );
    expect(Object.keys(errors)).toHaveLength(11);
    for (const [name, [error]] of Object.entries(errors)) expect(error, name).toBeLessThan(1e-13);
    expect(cooling[1] / cooling[0]).toBeCloseTo(1, 3);
    expect((4 * cooling[2]) / cooling[0]).toBeCloseTo(1, 3);
    expect(atmosphere).toEqual([expect.closeTo(2, 9), expect.closeTo(-0.2, 4)]);
    const [x, y, z] = rope;
    const expected = [
      titovDemoulin({ depth: 1, halfDistance: 1, majorRadius: 2, minorRadius: 0.6, charge: 3, lineCurrent: -1 }).field([
        x,
        y,
        z,
      ]),
      linearForceFreeField({ x1: [0, 1], x2: [0.5], pixelArea: 1, field: [2, -1] }, 0.3)([x, y, z + 0.5]),
    ];
    expect([...rope.slice(3), ...arcade]).toEqual(expected.flat().map((b) => expect.closeTo(b, 12)));
  });

  test('may set what a source adds to, and not only add', async () => {
    const more = `subroutine pin(qdt, ixI^L, ixO^L, iw^LIM, qtC, wCT, qt, w, x)
      integer, intent(in) :: ixI^L, ixO^L, iw^LIM
      double precision, intent(in) :: qdt, qtC, qt, wCT(ixI^S,1:nw), x(ixI^S,1:ndim)
      double precision, intent(inout) :: w(ixI^S,1:nw)
      w(ixO^S,rho_) = 7.d0
    end subroutine`;
    const source = uniformGas({ start: 'usr_source => pin', each: 'w(ixO^S,mom(1)) = x(ixO^S,1)', more });
    for (const source_split_usr of [false, true]) {
      const run = await runSetUp(amrvacFolder(source, { ...line, source_split_usr }));
      expect(new Set(cellsOf(run.open()).map((cell) => cell.get('rho')))).toEqual(new Set([7]));
    }
  });

  test('has its internal boundary applied at the time that each stage reaches', async () => {
    const more = `subroutine body(level, qt, ixI^L, ixO^L, w, x)
      integer, intent(in) :: level, ixI^L, ixO^L
      double precision, intent(in) :: qt, x(ixI^S,1:ndim)
      double precision, intent(inout) :: w(ixI^S,1:nw)
      print *, 'applied', nint(1000 * qt)
    end subroutine`;
    const values = { ...line, internalboundary: true, time_stepper: 'threestep', dtpar: 0.01 };
    const { stderr } = await runSetUp(amrvacFolder(uniformGas({ start: 'usr_internal_bc => body', more }), values));
    expect(new Set(stderr.match(/(?<=applied +)\d+/g))).toEqual(new Set(['0', '5', '10', '15', '20']));
  });

  test('runs with internalboundary but no hook for it, as in AMRVAC, and says so', async () => {
    const { stderr } = await runSetUp(amrvacFolder(uniformGas(), { ...line, internalboundary: true }));
    expect(stderr).toContain('internalboundary has no effect');
  });

  test("leaves one of AMRVAC's groups in force when it reads that too", async () => {
    const source = uniformGas({
      start: 'call own()',
      more: 'subroutine own()\nreal :: hd_gamma\nnamelist /hd_list/ hd_gamma\nend subroutine',
    });
    const { open } = await runSetUp(amrvacFolder(source, { ...line, hd_gamma: 1.25 }));
    expect(cellsOf(open())[0].get('e')).toBeCloseTo(4, 12);
  });

  test('gives usr_special_bc the range from which it may find its block', async () => {
    const source = uniformGas({
      start: 'usr_special_bc => by_block',
      each: 'w(ixO^S,mom(1)) = 5.d0',
      more: `subroutine by_block(qt, ixI^L, ixO^L, iB, w, x)
        integer, intent(in) :: ixI^L, ixO^L, iB
        double precision, intent(in) :: qt, x(ixI^S,1:ndim)
        double precision, intent(inout) :: w(ixI^S,1:nw)
        call uniform(ixI^L, ixO^L, w, x)
        w(ixO^S,tracer(1)) = 1 + floor(2 * x(ixOmin1,ixOmin2,2))
      end subroutine`,
    });
    const values = {
      ...mesh([0, 1, 8, 8, ['special', 'cont']], [0, 1, 16, 8]),
      hd_n_tracer: 1,
      flux_scheme: 'hllc',
      time_max: 1,
    };
    const { open, stderr } = await runSetUp(amrvacFolder(source, values));
    for (const { x, get } of cellsOf(open())) expect(get('trc1')).toBeCloseTo(x[1] < 0.5 ? 1 : 2, 6);
    expect(stderr).toContain('depends on its range');
  });

  test('takes rho_v for a Cartesian velocity in polar coordinates', async () => {
    const source = `module mod_usr
      use mod_rho
    contains
      subroutine usr_init()
        usr_init_one_grid => slope
        call set_coordinate_system('polar')
        call rho_activate()
      end subroutine
      subroutine slope(ixI^L, ixO^L, w, x)
        integer, intent(in) :: ixI^L, ixO^L
        double precision, intent(in) :: x(ixI^S,1:ndim)
        double precision, intent(inout) :: w(ixI^S,1:nw)
        w(ixO^S,rho_) = x(ixO^S,1) * sin(x(ixO^S,2))
      end subroutine
    end module`;
    const values = { ...mesh([1, 2, 16, 8, 'cont'], [0, 1, 64, 8]), rho_v: [1, 2], limiter: 'koren', time_max: 0.01 };
    const ring = cellsOf((await runSetUp(amrvacFolder(source, values))).open()).filter(
      ({ x }) => Math.abs(x[0] - 1.5) < 0.2,
    );
    for (const { x, get } of ring) expect(get('rho')).toBeCloseTo(x[0] * Math.sin(x[1]) - 0.02, 2);
  });

  test.each(['vtu', 'vtuCC'])('adds its background field to a converted file of the type %s', async (convert_type) => {
    const values = { ...mesh([0, 1, 16, 8], [0, 1, 16, 8, 'cont']), typedivbfix: 'ct', B0field: true, it_max: 0 };
    const all = {
      ...values,
      has_equi_rho0: true,
      has_equi_pe0: true,
      'itsave(1,2)': 0,
      autoconvert: true,
      convert_type,
    };
    const { read } = await runSetUp(amrvacFolder(setUpFile('field/mod_usr.t'), all), [...quick, '--check-bounds']);
    const field = /Name="b3"[^>]*>([^<]*)/.exec(read('data0000.vtu'))[1].trim().split(/\s+/).map(Number);
    // Of the first block, the fifth row of centres or of corners.
    const [place, y] = convert_type === 'vtu' ? [4 * 9 + 3, 4 / 16] : [4 * 8 + 3, 4.5 / 16];
    expect(field[place]).toBeCloseTo(Math.cos(y) * (1 + 0.1 * (2 - y)), 3);
  });

  test('takes the files that local.make names', async () => {
    const files = {
      'local.make': 'amrvac: helper.o\n',
      'helper.t': 'subroutine helper(a)\ndouble precision :: a\na = ^ND + 4\nend\n',
    };
    const run = await runSetUp(
      amrvacFolder(uniformGas({ each: 'call helper(w(ixOmin^D,rho_))' }), { ...line, it_max: 0 }, files),
    );
    expect(cellsOf(run.open())[0].get('rho')).toBe(5);
  });

  test.each([
    [{ each: 'w(ixO^S,rho_) = typo' }, 2, /mod_usr.t:16: 'typo' is not declared/],
    [{ start: 'usr_source => uniform' }, 2, /mod_usr.t:9: Interface mismatch/],
    [{ start: 'hd_gamma = -1' }, 2, /mod_usr.t: hd_gamma/],
    [{ each: 'hd_gamma = 2' }, 1, /changes hd_gamma during the run/],
    [{ each: "call mpistop('no such iprob')" }, 1, /stopped the run: no such iprob/],
    [{ each: "open(7, file='absent', status='old')" }, 1, /line 16 of file mod_usr.t.*Cannot open file 'absent'/s],
    [{ each: 'w(ixImax1+it+1,1) = 0' }, 1, /line 16 of file mod_usr.t.*above upper bound/s],
  ])('ends clearly on %j', async (parts, expected, message) => {
    const { status, stderr } = await refusal(uniformGas(parts), line, [...quick, '--check-bounds']);
    expect([status, stderr]).toEqual([expected, expect.stringMatching(message)]);
  });

  test('ends all ranks at a stop in one, and leaves whole files', async () => {
    const more = `subroutine halt(iit, qt)
      integer, intent(in) :: iit
      double precision, intent(in) :: qt
      if (iit == 2 .and. mype == 1) stop 'enough'
      call MPI_BARRIER(icomm, ierrmpi)
    end subroutine`;
    const source = uniformGas({ start: 'usr_process_global => halt', more });
    const { status, stderr, folder } = await refusal(source, { ...line, it_max: 5, ditsave_dat: 1 }, onThreads(3));
    expect([status, stderr]).toEqual([1, expect.stringContaining('STOP enough')]);
    expect(readFileSync(join(folder, 'data0000.dat')).includes('alfven annex')).toBe(true);
  });
});
