/** Outside readers and AMRVAC's own files. They need what CI installs, and the conformance corpus. */
import { execFileSync } from 'node:child_process';
import { copyFileSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { checkParameters } from '../dist/cli/check.js';
import { InputError, readMesh } from '../dist/index.js';
import { parseReal } from '../dist/parameters/text.js';
import { channels } from '../dist/physics/emission/channels.js';
import { cellsIn, flow, total } from './support/flow.ts';
import { parseLog } from './support/log.ts';
import { mesh, newFolder, quick, run, runIn, withoutAnnex } from './support/run.ts';

const { ALFVEN_TEST_PYTHON: python, ALFVEN_CORPUS: corpus } = process.env;
const path = (relative) => fileURLToPath(new URL(relative, import.meta.url));

describe.runIf(python)('outside readers find the cells and the mass', () => {
  const problem = `const state = ({ x1, x2, x3 }) => ({ rho: 1 + x1 + x2 + x3, p: 1 });
    export default { physics: 'hd', initial: state, boundary: state, minLevel: ({ x1 }) => (x1 < 0.2 ? 2 : 1) }`;
  const slice = { nslices: 1, slicedir: [3], slicecoord: [0.53125], refine_max_level: 1, domain_nx3: 16 };
  test.each([
    ['yt', 2, {}, 'data0000.dat'],
    ['yt', 3, {}, 'data0000.dat'],
    ['vtk meshio', 1, { convert_type: 'vtuCC' }, 'data0000.vtu'],
    ['vtk meshio', 2, { convert_type: 'vtu' }, 'data0000.vtu'],
    ['vtk meshio', 2, { convert_type: 'vtuBCCmpi' }, 'data0000.vtu'],
    ['vtk meshio', 3, { convert_type: 'vtuB' }, 'data0000.vtu'],
    ['vtk', 3, { convert_type: 'pvtuBCCmpi' }, 'data0000.pvtu'],
    ['vtk', 2, { convert_type: 'pvtumpi' }, 'data0000.pvtu'],
    ['vtk', 3, { convert_type: 'vti', refine_max_level: 1 }, 'data0000.vti'],
    ['vtk', 3, { ...slice, slice_type: 'vtu' }, 'data_d3_x+0.53D+00_n0000.vtu', { cells: 64, mass: 2.53125 }],
    ['vtk', 3, { collapse: [true], collapseLevel: 2 }, 'data_d1_l2_n0000.vti', { cells: 256 }],
  ])('%s in %iD with %o', async (readers, dimensions, values, file, expected = {}) => {
    const grid = mesh(...Array(dimensions).fill([0, 1, 8, 4, 'special']));
    const settings = { ...grid, refine_max_level: 2, refine_criterion: 0, it_max: 0, autoconvert: true, ...values };
    const { folder, summary } = await run(problem, settings, ['--backend', 'wasm', '--threads', '2']);
    const { cells = summary.cells, mass = 1 + dimensions / 2 } = expected;
    for (const reader of readers.split(' ')) {
      const found = JSON.parse(
        execFileSync(python, [path('readers/totals.py'), reader, join(folder, file)], { stdio: 'pipe' }),
      );
      expect(found).toEqual({ cells, mass: expect.closeTo(mass, 6) });
    }
  });
});

test.runIf(python).each(['EIfits', 'EIvtiCCmpi', 'EIvtuCCmpi'])(
  'astropy and VTK find the light of a cube in %s',
  async (convert_type) => {
    const problem = `{ physics: 'hd', units: { length: 7.25e8, temperature: 1e6, numberdensity: 1e9 },
    initial: ({ x1, x2 }) => (Math.abs(x1 - 0.25) < 0.25 && Math.abs(x2 + 0.5) < 0.25 ? { rho: 1, p: 1 } : { rho: 1e-9, p: 1e-9 }) }`;
    const { folder } = await run(problem, {
      ...mesh(...Array(3).fill([-1, 1, 8, 4])),
      it_max: 0,
      autoconvert: true,
      convert_type,
      wavelength: 171,
    });
    const file = join(folder, `data_EI0000.${convert_type === 'EIfits' ? 'fits' : convert_type.slice(2, 5)}`);
    const { total, x, y } = JSON.parse(execFileSync(python, [path('readers/image.py'), file], { stdio: 'pipe' }));
    const expected = (1e18 * 10 ** channels[171].responses[40] * 1.45e9 * 25) / 0.36;
    expect([total / expected, x, y]).toEqual([1, 2.5, -5].map((value) => expect.closeTo(value, 3)));
  },
);

describe.runIf(corpus)("AMRVAC's own files", () => {
  const sample = (name) => join(corpus, 'conformance', 'snapshots', name);
  async function replay(problem, pars, snapshot, words = []) {
    const folder = newFolder();
    if (snapshot) copyFileSync(sample(snapshot), join(folder, snapshot));
    return runIn(folder, ['-i', ...pars.map(sample), '--problem', path(problem), ...words, ...quick]);
  }
  function expectClose(ours, theirs, tolerance) {
    expect(ours.length).toBe(theirs.length);
    expect(theirs.length).toBeGreaterThan(0);
    expect(ours.filter((value, k) => !(Math.abs(value - theirs[k]) <= tolerance * Math.abs(theirs[k]) + 1e-8))).toEqual(
      [],
    );
  }
  /** Those of all lines that start with one. */
  const numbersIn = (text) =>
    text
      .toString()
      .split('\n')
      .map((line) =>
        line
          .replace(/\|.*/, '')
          .trim()
          .split(/[\s,]+/)
          .map(parseReal),
      )
      .filter(([first]) => first !== undefined)
      .flat();
  const vortex = '../examples/mhd-orszag-tang-2d/problem.ts';
  const blast = 'problems/hd-blast-wave-cartesian-2d.ts';

  test('a restart from its snapshot gives its log', async () => {
    const { read } = await replay(vortex, ['mhd_2d.par', 'restart.par'], 'mhd_2d0000.dat');
    expectClose(numbersIn(read('mhd_2d_restart.log')), numbersIn(readFileSync(sample('mhd_2d_restart.log'))), 1e-7);
  });

  test.each([
    ['../examples/hd-riemann-1d/problem.ts', 'hd_1d.par', 'hd_1d0001.dat'],
    [vortex, 'mhd_ct_2d.par', 'mhd_ct_2d0000.dat'],
  ])('our snapshot has the size, tree and cells of its own: %s', async (problem, par, name) => {
    const [ours, theirs] = [withoutAnnex((await replay(problem, [par])).read(name)), readFileSync(sample(name))];
    const [tree, blocks, variables, , dimensions] = [4, 8, 12, 16, 20].map((at) => theirs.readInt32LE(at));
    expect([ours.length, ours.subarray(tree - 12, blocks)]).toEqual([
      theirs.length,
      theirs.subarray(tree - 12, blocks),
    ]);
    const firstCells = (bytes) =>
      Array.from({ length: 8 * variables }, (_, k) => bytes.readDoubleLE(blocks + 8 * (dimensions + k)));
    expectClose(firstCells(ours), firstCells(theirs), 1e-7);
  });

  test.each([
    [blast, 'hd_2d', 'tecplot', '0000.plt'],
    [blast, 'hd_2d', 'tecplotCC', '0000.plt'],
    [blast, 'hd_2d', 'vtu', '0000.vtu'],
    [blast, 'hd_2d', 'vtuCC', '0000.vtu'],
    ['../examples/hd-riemann-1d/problem.ts', 'hd_1d', 'onegrid', '0001.blk'],
  ])('converting gives its numbers in its order: %s %s %s', async (problem, base, type, ending) => {
    const snapshot = `${base}${ending.slice(0, 4)}.dat`;
    const { read } = await replay(problem, [`${base}.par`, `convert_${type}.par`], snapshot, [
      '-if',
      snapshot,
      '-convert',
    ]);
    const name = `${base}_${type}_${ending}`;
    // It writes a piece for each block; we write one.
    const arrays = (text) =>
      ['Name="rho"', 'Name="[vm]2"', 'Name="[pe]"', 'NumberOfComponents="3"'].flatMap((tag) =>
        [...text.toString().matchAll(new RegExp(`${tag}[^>]*>([^<]*)`, 'g'))].flatMap(([, body]) => numbersIn(body)),
      );
    const numbers = ending.endsWith('vtu') ? arrays : numbersIn;
    expectClose(numbers(read(name)), numbers(readFileSync(sample(name))), 1e-5);
  });

  test('a slice has its numbers', async () => {
    const { read } = await replay('../examples/hd-blast-wave-cartesian-3d/problem.ts', ['hd_3d.par']);
    for (const name of ['hd_3d_d3_x+0.97D+00_n0000.csv', 'hd_3d_d2_l2_n0000.csv']) {
      // Its collapsed views list each pixel's upper corner, and ours the centre.
      const values = (text) => parseLog(text.toString()).rows.flatMap((row) => row.slice(name.includes('_l2') ? 2 : 0));
      expectClose(values(read(name)), values(readFileSync(sample(name))), 1e-5);
    }
  });
});

test.runIf(python).each(['vtk', 'meshio'])("%s finds the cells and the mass of a flow's result", async (reader) => {
  const { base, cells, mass } = await flow('channel_cells = 18, 6, it_max = 30', { example: 'wedge', words: quick });
  const found = JSON.parse(execFileSync(python, [path('readers/totals.py'), reader, `${base}.vtu`], { stdio: 'pipe' }));
  expect(found).toEqual({ cells, mass: expect.closeTo(mass, 9) });
  execFileSync('gmsh', ['-0', `${base}.msh`, '-bin', '-o', `${base}-again.msh`]);
  expect(total(cellsIn(readMesh(`${base}-again.msh`)), ({ size }) => size)).toBeCloseTo(2.7088286, 6);
});

// With 3n + 2 cells, meshio's offsets in base64 meet those of later arrays.
describe.runIf(python)('meshio gives each field its own values', () => {
  const fieldsIn = (file) => JSON.parse(execFileSync(python, [path('readers/fields.py'), file], { stdio: 'pipe' }));

  test('on a grid', async () => {
    const state = { rho: 1, v1: 2, v2: 3, p: 4, b1: 5, b2: 6 };
    const { folder } = await run(`{ physics: 'mhd', initial: () => (${JSON.stringify(state)}) }`, {
      ...mesh([0, 1, 8, 4], [0, 1, 4, 4]),
      ...{ it_max: 0, autoconvert: true, saveprim: true, convert_type: 'vtuBCCmpi' },
    });
    expect(fieldsIn(join(folder, 'data0000.vtu'))).toEqual(
      Object.fromEntries(Object.entries(state).map(([name, value]) => [name, expect.closeTo(value, 12)])),
    );
  });

  test('in a flow', async () => {
    const { base } = await flow(
      'channel_x = 0, 1, channel_cells = 5, 2, inflow_density = 2, inflow_pressure = 7, inflow_velocity = 5, 0, it_max = 0',
      { words: quick },
    );
    expect(fieldsIn(`${base}.vtu`)).toMatchObject({ rho: 2, v1: 5, v2: 0, p: 7, T: 3.5 });
  });
});

test.runIf(corpus)(
  "real parameter files are accepted if their physics is the manual's, and none causes a crash",
  () => {
    const folder = join(corpus, 'conformance', 'par-corpus');
    const terminal = vi.spyOn(process.stderr, 'write').mockReturnValue(true);
    onTestFinished(() => terminal.mockRestore());
    const accepted = JSON.parse(readFileSync(join(folder, 'index.json'), 'utf8')).filter(
      ({ path, withinManualPhysics, keysUnknownToPeer, damaged }) => {
        const mustPass = withinManualPhysics && keysUnknownToPeer.length === 0 && !damaged;
        try {
          checkParameters([join(folder, path)], false);
        } catch (error) {
          if (mustPass || !(error instanceof InputError)) throw error;
        }
        return mustPass;
      },
    );
    expect(accepted).toHaveLength(191);
  },
);
