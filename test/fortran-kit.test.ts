import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { amrvacFolder, compiler, onThreads, printedIn, runSetUp, setUpFile, uniformGas } from './support/fortran.ts';
import { cellsOf, mesh, parText, quick, withoutAnnex } from './support/run.ts';

const bytesOf = (...arrays) => Buffer.concat(arrays.map(({ buffer }) => Buffer.from(buffer)));
const near = (values, digits) => values.map((value) => expect.closeTo(value, digits));
const checked = [...quick, '--check-bounds'];

function rowsOf(text) {
  const [names, ...rows] = `${text}`
    .trim()
    .split('\n')
    .map((line) => line.split(/, */));
  return rows.map((row) => Object.fromEntries(names.map((name, k) => [name, Number(row[k])])));
}

describe.skipIf(!compiler)('a Fortran set-up', { timeout: 300_000 }, () => {
  const solar = setUpFile('solar/mod_usr.t');

  test('has the field below a source surface', async () => {
    const colatitudes = Float64Array.from({ length: 90 }, (_, k) => ((k + 0.5) * Math.PI) / 90);
    const map = Float64Array.from({ length: 90 * 8 }, (_, k) => Math.cos(colatitudes[Math.floor(k / 8)]));
    const values = { ...mesh([1, 2.5, 4, 4, 'cont'], [0.1, 0.4, 4, 4, 'cont'], [0, 0.2, 4, 4, 'cont']), it_max: 0 };
    const dipole = bytesOf(Int32Array.of(8, 90), colatitudes, new Float64Array(8), map);
    const run = await runSetUp(amrvacFolder(solar, '', { 'corona.par': parText(values), dipole }), [
      '-i',
      'corona.par',
      ...checked,
    ]);
    for (const {
      x: [r, theta],
      get,
    } of cellsOf(run.open())) {
      const [inner, outer] = [r ** -3, 2.5 ** -3].map((term) => term / (2 + 2.5 ** -3));
      const exact = [(2 * inner + outer) * Math.cos(theta), (inner - outer) * Math.sin(theta), 0];
      expect(['b1', 'b2', 'b3'].map(get)).toEqual(near(exact, 3));
    }
  });

  test.each([1, 3])('traces lines through all blocks, and reads tables, on %i threads', async (threads) => {
    const table = `# vtk DataFile Version 2.0\nrho\nASCII\nDATASET STRUCTURED_POINTS\nDIMENSIONS 2 1 1\nSPACING 2 1 1\nORIGIN -1 0 0\nPOINT_DATA 2\nSCALARS rho double 1\nLOOKUP_TABLE default\n2 4\n`;
    const values = { ...mesh(...Array(3).fill([-1, 1, 8, 4, 'cont'])), it_max: 0, usr_filename: 'rho.vtk' };
    const text = `${parText(values)}&bd_list boundary_data_file_name = 'rho.vtk' /\n`;
    const files = { 'rho.vtk': table, 'more.par': "&boundlist typeboundary_min3 = 'bc_data', 7*'cont' /\n" };
    const words = ['-i', 'amrvac.par', 'more.par', ...onThreads(threads), '--check-bounds'];
    const { ring, circle, down } = printedIn((await runSetUp(amrvacFolder(solar, text, files), words)).stderr);
    // The middle of a ring of radius 8 has the field I / 16.
    expect(ring[0] / ((5 * Math.SQRT2) / 16)).toBeCloseTo(1, 2);
    const angle = (398 * 0.01) / 0.5;
    expect(circle).toEqual([399, ...near([3.99, 0, 0], 4), ...near([0.5 * Math.cos(angle), 0.5 * Math.sin(angle)], 3)]);
    expect(down).toEqual([151, ...near([3.3, 3.375, 3.5], 12)]);
  });

  const particles = setUpFile('particles/mod_usr.t');
  const moving = {
    ...mesh([-1, 1, 32, 8, 'cont'], [-1, 1, 32, 8, 'cont']),
    ...{ mhd_particles: true, num_particles: 3, nusrpayload: 2, dtsave_particles: 0.25, relativistic: false },
    ...{ physics_type_particles: 'Lorentz', const_dt_particles: 0.002, flux_scheme: 'hlld', time_max: 0.5 },
  };
  const gyrated = (b, t) => [-0.1 + (0.2 / b) * Math.sin(2 * b * t), (0.2 / b) * (Math.cos(2 * b * t) - 1)];

  test.each([
    [1, 1],
    [2, 3],
    [3, 1],
  ])('gyrates particles in the field %i, on %i threads', async (b, threads) => {
    const run = await runSetUp(amrvacFolder(particles, { ...moving, iprob: b }), [
      ...onThreads(threads),
      '--check-bounds',
    ]);
    const [{ x1, x2, pl01, usrpl01, usrpl02, ipe }, ...others] = rowsOf(run.read('data_ensemble_000002.csv'));
    expect([x1, x2, pl01, usrpl01, usrpl02, ipe]).toEqual(near([...gyrated(b, 0.5), 1, 2 * (2 + x1), 3 * b, 0], 4));
    expect(others).toEqual([]);
    expect(rowsOf(run.read('data_particle_000001.csv'))).toHaveLength(3);
    expect(run.stderr).toContain('outside the domain');
    // As MPI-AMRVAC 3.0 prints them.
    expect(printedIn(run.stderr).drawn).toEqual(
      near(
        [
          0.23612008060381839, -0.24325816851354828, 0.15801843343003558, 0.10981818349782445, -0.44406663493579485,
          1.9469835105388125,
        ],
        14,
      ),
    );
  });

  test('takes the usr_update_payload of version 3.2', async () => {
    const source = particles
      .replace('igrid, w, wold, xgrid, x,', 'igrid, x,')
      .replace('w(ixG^T,1:nw), wold(ixG^T,1:nw), xgrid(ixG^T,1:ndim), ', '')
      .replace('xgrid, x, payload(1)', 'ps(igrid)%x, x, payload(1)');
    const run = await runSetUp(amrvacFolder(source, moving), checked);
    const [{ x1, usrpl01, usrpl02 }] = rowsOf(run.read('data_ensemble_000002.csv'));
    expect([usrpl01, usrpl02]).toEqual(near([2 * (2 + x1), 3], 4));
  });

  test('moves its sampling points', async () => {
    const values = { ...moving, physics_type_particles: 'sample', w_convert_factor: [7] };
    const run = await runSetUp(amrvacFolder(particles, values), checked);
    expect(run.stderr).toContain('sampling particles record code units');
    const [{ x1, rho, b3 }] = rowsOf(run.read('data_ensemble_000002.csv'));
    expect([x1, rho, b3]).toEqual(near([0.15, 2.15, 1], 9));
  });

  test("takes over the particles beside one of AMRVAC's snapshots", async () => {
    const folder = amrvacFolder(particles, { ...moving, write_snapshot: false, it_max: 0 });
    const snapshot = (await runSetUp(folder, checked)).bytes();
    writeFileSync(join(folder, 'old0000.dat'), withoutAnnex(snapshot));
    const record = [Int32Array.of(1, 1), Float64Array.of(12, 3, 0, 0, -0.1, 0, 0, 0.4, 0, 0, 1, 0, 0)];
    writeFileSync(join(folder, 'old_particles0000.dat'), bytesOf(Int32Array.of(1, 0, 3), ...record));
    writeFileSync(join(folder, 'amrvac.par'), parText(moving));
    const [{ x1, x2 }] = rowsOf(
      (await runSetUp(folder, [...checked, '-if', 'old0000.dat'])).read('data_ensemble_000002.csv'),
    );
    expect([x1, x2]).toEqual(near(gyrated(2, 0.5), 4));
  });

  test('takes what a hook leaves unset of a potential or of gravity for zero', async () => {
    const source = uniformGas({
      start: 'usr_init_vector_potential => potential; usr_gravity => downward',
      each: 'call b_from_vector_potential(block%ixGs^L, ixI^L, ixO^L, block%ws, x); call mhd_face_to_center(ixO^L, block)',
      more: `subroutine potential(ixI^L, ixC^L, xC, A, idir)
    integer, intent(in) :: ixI^L, ixC^L, idir
    double precision, intent(in) :: xC(ixI^S,1:ndim)
    double precision, intent(out) :: A(ixI^S)
    if (idir == 2) A(ixC^S) = xC(ixC^S,1)
  end subroutine
  subroutine downward(ixI^L, ixO^L, wCT, x, g)
    integer, intent(in) :: ixI^L, ixO^L
    double precision, intent(in) :: wCT(ixI^S,1:nw), x(ixI^S,1:ndim)
    double precision, intent(out) :: g(ixI^S,ndim)
    g(ixO^S,3) = -one
  end subroutine`,
    }).replace(/(?<=\b|mod_)hd/g, 'mhd');
    const values = { ...mesh(...Array(3).fill([0, 1, 8, 4])), typedivbfix: 'ct', mhd_gravity: true, time_max: 0.1 };
    const run = await runSetUp(amrvacFolder(source, values), checked);
    for (const { get } of cellsOf(run.open()))
      expect(['b1', 'b2', 'b3', 'm1', 'm2', 'm3'].map(get)).toEqual(near([0, 0, 1, 0, 0, -0.1], 10));
  });

  test('has the steady flow through a widening tube', async () => {
    const values = {
      ...mesh([0, 1, 32, 8, ['special', 'cont']]),
      refine_max_level: 2,
      refine_threshold: 0.02,
      time_max: 3,
    };
    const run = await runSetUp(
      amrvacFolder(setUpFile('tube/mod_usr.t'), { ...values, time_stepper: 'threestep' }),
      checked,
    );
    const cells = cellsOf(run.open());
    // The last cell has no slope.
    for (const { x, get } of cells.slice(0, -2)) {
      const [rho, v] = [get('rho'), get('m1') / get('rho')];
      const p = (2 / 3) * (get('e') - 0.5 * rho * v * v);
      const kept = [0.5 * rho * v * (1 + x[0] ** 2), (0.5 * v * v + (2.5 * p) / rho) / 3.5, p / rho ** (5 / 3) / 0.6];
      expect(kept).toEqual(near([1, 1, 1], 2));
      expect(get('age')).toBeCloseTo(3, 10);
    }
    expect(printedIn(run.stderr).refined).toEqual([cells.length / 8 - 4]);
    expect(run.stderr).toContain('usr_setvisco is not called');
  });

  test.each([false, true])(
    'heats cold, fast gas once under keep_positive, with source_split_usr = %s',
    async (split) => {
      const more = `subroutine heat(qdt, ixI^L, ixO^L, iw^LIM, qtC, wCT, qt, w, x)
      integer, intent(in) :: ixI^L, ixO^L, iw^LIM
      double precision, intent(in) :: qdt, qtC, qt, wCT(ixI^S,1:nw), x(ixI^S,1:ndim)
      double precision, intent(inout) :: w(ixI^S,1:nw)
      w(ixO^S,e_) = w(ixO^S,e_) + qdt * 1.5d-3 * wCT(ixO^S,rho_)
      w(ixO^S,nw) = w(ixO^S,nw) + qdt
    end subroutine`;
      const source = uniformGas({
        start: "usr_source => heat; nw = var_set_extravar('age', 'age')",
        each: 'w(ixO^S,p_) = 1.d-6; w(ixO^S,mom(1)) = 10 * (x(ixO^S,1) + 1)',
        more,
      });
      const values = { ...mesh([0, 1, 128, 16, 'cont']), keep_positive: true, source_split_usr: split, time_max: 0.01 };
      const run = await runSetUp(amrvacFolder(source, { ...values, time_stepper: 'threestep' }));
      // In a uniform expansion by the factor a, d(T a^⅔)/dt is the heating times a^⅔.
      const exact = (1e-6 + 6e-5 * (1.1 ** (5 / 3) - 1)) / 1.1 ** (2 / 3);
      for (const { get } of cellsOf(run.open()).slice(48, 112)) {
        const T = ((2 / 3) * (get('e') - (0.5 * get('m1') ** 2) / get('rho'))) / get('rho');
        expect([T / exact, get('age')]).toEqual([expect.closeTo(1, 1), expect.closeTo(0.01, 12)]);
      }
    },
  );
});
