import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { readSnapshot } from '../dist/formats/dat.js';
import { InputError } from '../dist/index.js';
import { alfven, isThorough, mesh, parText, quick, run, runIn, withoutAnnex } from './support/run.ts';
import { vortex, vortexValues } from './support/vortex.ts';

const cellCentred = { ...vortexValues, typedivbfix: 'linde', it_max: 20, ditsave_dat: 15 };

/** A 2D snapshot without the header fields that came after `version`. */
function downgraded(bytes, version) {
  const [tree, blocks, leaves] = [4, 8, 28].map((at) => bytes.readInt32LE(at));
  const copy = Buffer.from(bytes);
  const dropped = 28 + (version === 3 ? 12 : 0);
  for (const [k, value] of [version, tree - dropped, blocks - dropped].entries()) copy.writeInt32LE(value, 4 * k);
  for (let at = blocks - 8 * leaves; at < blocks; at += 8)
    copy.writeBigInt64LE(copy.readBigInt64LE(at) - BigInt(dropped), at);
  return Buffer.concat([copy.subarray(0, 96), copy.subarray(124, tree + 28 - dropped), copy.subarray(tree)]);
}

describe('snapshots', () => {
  test.each([3, 4])('of version %i restart to the same state', async (version) => {
    const whole = await run(vortex, cellCentred);
    const expected = whole.open().sampleGrid('e', [96, 64]);
    writeFileSync(join(whole.folder, 'old0000.dat'), downgraded(withoutAnnex(whole.read('data0000.dat')), version));
    const again = await runIn(whole.folder, ['-if', 'old0000.dat', ...quick]);
    expect(again.summary).toMatchObject({ file: 'data0001.dat', steps: 5 });
    expect(again.open().sampleGrid('e', [96, 64])).toEqual(expected);
  });

  test('that are cut, foreign or of another set-up are refused with the cause', async () => {
    const { folder, bytes } = await run(vortex, cellCentred);
    const refusal = async (content, values = {}) => {
      writeFileSync(join(folder, 'x.dat'), content);
      writeFileSync(join(folder, 'x.par'), parText({ it_max: 30, ...values }));
      const { status, stderr } = await alfven(folder, ['-i', 'amrvac.par', 'x.par', '-if', 'x.dat', ...quick]);
      expect(status).toBe(2);
      return stderr;
    };
    expect(await refusal(bytes().subarray(0, 50))).toMatch(/x\.dat: is cut short.*header/);
    expect(await refusal(withoutAnnex(bytes()).subarray(0, -1))).toMatch(/cut short.*blocks/);
    expect(await refusal('&filelist /')).toContain('is not a snapshot');
    const bare = withoutAnnex(bytes());
    expect(await refusal(bare.fill(255, bare.length - 8))).toContain('holds NaN');
    expect(await refusal(bytes(), { block_nx1: 4 })).toContain('block_nx1 = 8, not 4');
    expect(await refusal(bytes(), { typedivbfix: 'ct' })).toContain('face fields');
    expect(await refusal(bytes(), { refine_max_level: 1 })).toContain('refine_max_level = 1');
  });

  test('with any damage to the header or tree are read or refused, and never crash the reader', async () => {
    const bytes = (await run(vortex, cellCentred)).bytes();
    const survives = fc.property(fc.nat(bytes.readInt32LE(8)), fc.nat(255), (at, value) => {
      const damaged = Buffer.from(bytes).fill(value, at, at + 1);
      try {
        readSnapshot(
          { size: damaged.length, read: (offset, length) => damaged.subarray(offset, offset + length) },
          'a.dat',
        );
        return true;
      } catch (error) {
        return error instanceof InputError;
      }
    });
    fc.assert(survives, { seed: 3, numRuns: 500 });
  });
});

describe('converted files hold a linear field exactly', () => {
  const plane = (x, y, z) => 1 + x + 2 * y + 3 * z;
  const problem = `const state = ({ x1, x2, x3 }) => ({ rho: (${plane})(x1, x2, x3), v1: 2, p: 3 });
    export default { physics: 'hd', initial: state, boundary: state, minLevel: ({ x1 }) => (x1 < 0.2 ? 2 : 1), outputVariables: { 'a<b': ({ p }) => 2 * p } }`;
  const axis = [0, 1, 8, 4, 'special'];
  const cube = {
    ...mesh(axis, axis, axis),
    refine_max_level: 2,
    refine_criterion: 0,
    it_max: 0,
    saveprim: true,
    nwauxio: 1,
  };
  const rowsOf = (text, width) =>
    text
      .toString()
      .split('\n')
      .map((line) =>
        line
          .trim()
          .split(/[\s,]+/)
          .map(Number),
      )
      .filter((row) => row.length === width && !row.some(Number.isNaN));
  async function converted(values, name) {
    const { folder, read } = await run(problem, cube);
    writeFileSync(join(folder, 'c.par'), parText(values));
    await runIn(folder, [
      '-i',
      'amrvac.par',
      'c.par',
      '-if',
      'data0000.dat',
      '-convert',
      '--backend',
      'wasm',
      '--threads',
      '2',
    ]);
    return read(name);
  }

  test.each([
    [{ convert_type: 'tecplot' }, 'data0000.plt', 36 * 125],
    [{ convert_type: 'onegrid' }, 'data0000.blk', 36 * 64],
    [{ convert_type: 'onegrid', level_io_max: 1 }, 'data0000.blk', 512],
    [{ convert_type: 'oneblock', level_io: 2 }, 'data0000.blk', 4096],
  ])('%o', async (values, name, count) => {
    const rows = rowsOf(await converted(values, name), 9);
    expect(rows).toHaveLength(count);
    for (const [x, y, z, ...state] of rows)
      expect(state).toEqual([plane(x, y, z), 2, 0, 0, 3, 6].map((value) => expect.closeTo(value, 8)));
  });

  test('with chosen variables, in other units', async () => {
    const values = {
      convert_type: 'onegrid',
      w_write: [true, false, false, false, false, false],
      w_convert_factor: [10],
      length_convert_factor: 2,
    };
    for (const [x, y, z, rho] of rowsOf(await converted(values, 'data0000.blk'), 4))
      expect(rho).toBeCloseTo(10 * plane(x / 2, y / 2, z / 2), 7);
  });

  test('with chosen levels, clipped, and with names that stay text', async () => {
    const text = (
      await converted({ convert_type: 'vtuCC', writelevel: [false, true], 'writespshift(2,2)': 0.5 }, 'data0000.vtu')
    ).toString();
    expect(text).toContain(`NumberOfCells="${16 * 64}"`);
    expect(text).toContain('Name="a&#60;b"');
  });

  test('in slices and collapsed views', async () => {
    const views = { nslices: 1, slicedir: [1], slicecoord: [0.5625], collapse: [false, true], collapse_type: 'csv' };
    const { read } = await run(problem, { ...cube, ...views, sliceascii: true }, [
      '--backend',
      'wasm',
      '--threads',
      '3',
    ]);
    const [slice, collapsed] = [
      rowsOf(read('data_d1_x+0.56D+00_n0000.csv'), 9),
      rowsOf(read('data_d2_l1_n0000.csv'), 8),
    ];
    expect([slice.length, collapsed.length]).toEqual([64, 64]);
    for (const [x, y, z, rho] of slice) expect(rho).toBeCloseTo(plane(x, y, z), 8);
    for (const [x, z, rho] of collapsed) expect(rho).toBeCloseTo(plane(x, 0.5, z), 8);
    const flat = (await run(problem, { ...cube, ...views, slice_type: 'dat' })).open('data_d1_x+0.56D+00_n0000.dat');
    expect(flat.sample('rho', [[0.0625, 0.9375]])).toEqual([plane(0.5625, 0.0625, 0.9375)]);
  });
});

test('a uniform flow in polar coordinates is converted to Cartesian components', async () => {
  const problem = `{ physics: 'hd', geometry: 'polar', initial: ({ x2 }) => ({ rho: 1, p: 1, v1: Math.cos(x2), v2: -Math.sin(x2) }) }`;
  const { read } = await run(problem, {
    ...mesh([1, 2, 4, 4, 'cont'], [0, 1, 8, 4]),
    it_max: 0,
    autoconvert: true,
    convert_type: 'onegrid',
  });
  const rows = read('data0000.blk')
    .toString()
    .trim()
    .split('\n')
    .slice(2)
    .map((line) => line.trim().split(/\s+/).map(Number));
  expect(rows.filter(([x]) => x < 0)).toHaveLength(16);
  for (const [, , , m1, m2] of rows) expect([m1, m2]).toEqual([expect.closeTo(1, 9), expect.closeTo(0, 9)]);
});

test.runIf(isThorough)('several snapshots make an animated PNG, and a log a figure', async () => {
  const { folder, read } = await run(vortex, cellCentred);
  expect(
    (
      await alfven(folder, [
        'plot',
        'data0000.dat',
        'data0001.dat',
        '-v',
        'beta',
        '--log',
        '--field-lines',
        '-o',
        'a.png',
      ])
    ).status,
  ).toBe(0);
  expect(
    read('a.png')
      .toString('latin1')
      .match(/acTL|fcTL|fdAT/g),
  ).toEqual(['acTL', 'fcTL', 'fcTL', 'fdAT']);
  expect((await alfven(folder, ['plot', 'data.log', '-o', 'b.svg'])).status).toBe(0);
  expect((await alfven(folder, ['plot', 'data0000.dat', '-v', 'betta'])).stderr).toContain('Did you mean beta');
});

test.each([2, 3])(
  'a %iD snapshot that is converted piece by piece gives the file that its run wrote',
  async (dimensions) => {
    const problem = `{ physics: 'mhd', initial: ({ x1, x2, x3 }) => ({ rho: 2 + Math.sin(5 * x1 + 3 * x2 + x3), p: 1 + x1 * x2, b1: 0.3, v2: x1 }),
    minLevel: ({ x1, x2, x3 }) => (Math.hypot(x1 - 0.1, x2 - 0.4, x3) < 0.15 ? 3 : 1), outputVariables: { j: (cell) => cell.current()[2] } }`;
    const grid = mesh(
      ...[
        [0, 1, 24, 6, 'cont'],
        [0, 1, 24, 6],
        [0, 1, 12, 6, 'cont'],
      ].slice(0, dimensions),
    );
    const values = {
      ...grid,
      refine_max_level: 3,
      refine_criterion: 0,
      it_max: 2,
      typedivbfix: 'ct',
      nwauxio: 1,
      autoconvert: true,
      convert_type: 'vtuB',
    };
    const { folder, summary, read } = await run(problem, values);
    const whole = read('data0000.vtu');
    for (const threads of ['1', '3']) {
      await runIn(folder, ['-if', summary.file, '-convert', ...quick.with(3, threads)]);
      expect(read('data0000.vtu').equals(whole)).toBe(true);
    }
  },
);
