import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { cellsOf, largest, meanError, mesh, orderOf, parText, prepare, quick, run, runIn } from './support/run.ts';

const blast = (extra = '') => `{ physics: 'mhd',
  initial: ({ x1, x2, x3 }) => ({ rho: Math.hypot(x1 - 0.7, x2 - 0.2, x3 / 2) < 0.2 ? 3 : 1, v1: 2, v2: 1, p: Math.hypot(x1 - 0.7, x2 - 0.2, x3 / 2) < 0.2 ? 4 : 1, b1: 0.5, b2: 0.3, trc1: x1 }),
  vectorPotential: ({ x1, x2, x3 }) => ({ a1: 0.2 * x3, a2: 0.05 * Math.sin(2 * Math.PI * (x1 + x3)), a3: 0.5 * x2 - 0.3 * x1 + 0.05 * Math.cos(2 * Math.PI * (x1 + x2 + x3)) }), ${extra} }`;
const square = {
  ...mesh([0, 1, 24, 8], [0, 1, 24, 6]),
  refine_max_level: 3,
  refine_threshold: 0.3,
  derefine_ratio: 0.5,
  it_max: 40,
  mhd_n_tracer: 1,
  'itsave(1,2)': 0,
};
const total = (fields, name) => cellsOf(fields).reduce((sum, cell) => sum + cell.get(name) * cell.volume, 0);
const levelsOf = (fields) => fields.mesh.tree.leaves.map(({ level, index }) => `${level}:${index}`).join();

describe('across refinement and regridding', () => {
  test.each([
    {},
    { time_stepper: 'fivestep', flux_scheme: 'hlld', limiter: 'mp5' },
    { dimsplit: true, typedimsplit: 'xy', ghost_copy: true },
    { refine_criterion: 1, refine_threshold: 0.02, ditregrid: 3 },
    { refine_criterion: 2, logflag: [true], nbufferx1: 2 },
    { flux_scheme: ['tvdlf', 'hllcd', 'fd'], limiter: ['minmod', 'ppm', 'weno5'], time_stepper: 'threestep' },
    { stretch_dim: ['symm', 'none'], qstretch_baselevel: 1.05, nstretchedblocks_baselevel: 2 },
  ])('all totals keep to round-off with %o', async (values) => {
    const result = await run(blast(), { ...square, typedivbfix: 'none', ...values });
    const [before, after] = [result.open('data0000.dat'), result.open()];
    expect(levelsOf(after)).not.toBe(levelsOf(before));
    expect(new Set(cellsOf(after).map((cell) => cell.level)).size).toBeGreaterThan(1);
    for (const name of ['rho', 'm1', 'm2', 'e', 'b1', 'b2', 'trc1'])
      expect(total(after, name) / total(before, name)).toBeCloseTo(1, 12);
  });

  const cube = {
    ...mesh([0, 1, 16, 4], [0, 1, 16, 4], [0, 1, 16, 4]),
    it_max: 25,
    refine_threshold: 0.45,
    derefine_ratio: 0.6,
  };
  test.each([
    ['2D', { type_ct: 'uct_contact' }],
    ['2D', { type_ct: 'uct_hll', prolongprimitive: true, coarsenprimitive: true }],
    [
      '2D with walls',
      { typeboundary_min2: 'cont', typeboundary_max2: ['symm', 'symm', 'asymm', 'symm', 'asymm', 'symm'] },
    ],
    ['3D', cube],
  ])('constrained transport keeps ∇·B at round-off in %s', async (_, values) => {
    const result = await run(blast(), { ...square, typedivbfix: 'ct', flux_scheme: 'hll', ...values });
    expect(levelsOf(result.open())).not.toBe(levelsOf(result.open('data0000.dat')));
    expect(largest(result.open(), (cell) => cell.get('divB'))).toBeLessThan(1e-11);
  });

  test('the projection removes ∇·B', async () => {
    const problem = `{ physics: 'mhd', initial: ({ x1, x2 }) => ({ rho: 1, p: 1, b1: 0.1 * Math.sin(2 * Math.PI * (x1 + x2)) }), minLevel: ({ x1 }) => (x1 < 0.3 ? 2 : 1) }`;
    const values = {
      ...mesh([0, 1, 64, 16], [0, 1, 64, 16]),
      refine_max_level: 2,
      it_max: 1,
      dtpar: 1e-9,
      typedivbfix: 'multigrid',
    };
    const fields = (await run(problem, values)).open();
    expect(meanError(fields, 'b2', (x, y) => -0.05 * Math.sin(2 * Math.PI * (x + y)))).toBeLessThan(5e-4);
    expect(largest(fields, (cell) => cell.get('p') - 1)).toBeLessThan(1e-7);
  });
});

describe('curvilinear coordinates', () => {
  const pole = ['pole', 'pole'];
  test.each([
    ['polar_2D', mesh([0, 1, 16, 8, ['pole', 'cont']], [0, 1, 16, 4])],
    ['cylindrical_3D', mesh([0, 1, 8, 4, ['pole', 'cont']], [0, 1, 8, 4], [0, 1, 8, 4])],
    ['spherical_3D', mesh([0.5, 1, 8, 4, 'cont'], [0, 0.5, 8, 4, pole], [0, 1, 8, 4])],
    [
      'spherical_2.5D',
      { ...mesh([0.5, 1, 16, 8, 'cont'], [0, 0.5, 16, 8, pole]), stretch_dim: ['uni'], stretch_uncentered: false },
    ],
  ])('gas at rest stays at rest through a pole in %s', async (geometry, grid) => {
    const problem = `{ physics: 'hd', geometry: '${geometry}', initial: () => ({ rho: 1, p: 1 }), minLevel: ({ x2, x3 }) => (x2 + x3 < 1 ? 2 : 1) }`;
    const fields = (await run(problem, { ...grid, refine_max_level: 2, it_max: 30, flux_scheme: 'hllc' })).open();
    expect(new Set(cellsOf(fields).map((cell) => cell.level)).size).toBe(2);
    expect(largest(fields, (cell) => cell.get('speed'))).toBeLessThan(1e-13);
  });

  test('a pole with stretched φ draws a notice, and leaves a symmetric expansion as it is without', async () => {
    const problem = `{ physics: 'hd', geometry: 'polar_2D', initial: ({ x1 }) => ({ rho: 1, p: 1 + Math.exp(-9 * x1 * x1) }) }`;
    const values = { ...mesh([0, 1, 16, 8, ['pole', 'cont']], [0, 1, 16, 4]), dtpar: 1e-3, it_max: 50 };
    const stretching = { 'stretch_dim(2)': 'symm', 'nstretchedblocks_baselevel(2)': 4, 'qstretch_baselevel(2)': 1.1 };
    const [even, stretched] = [await run(problem, values), await run(problem, { ...values, ...stretching })];
    expect(stretched.stderr).toContain('do not face each other');
    const cells = cellsOf(even.open());
    for (const [k, { get }] of cellsOf(stretched.open()).entries()) expect(get('p')).toBeCloseTo(cells[k].get('p'), 12);
  });

  const [around, height] = [
    [0, 1, 16, 4],
    [-1, 1, 8, 4, 'special'],
  ];
  test.each([
    ['polar_3D', [around, height], '[r * cos(x2), r * sin(x2), x3]'],
    ['cylindrical_3D', [height, around], '[r * cos(x3), r * sin(x3), x2]'],
    [
      'spherical_3D',
      [[0.1, 0.4, 8, 4, 'special'], around],
      '[r * sin(x2) * cos(x3), r * sin(x2) * sin(x3), r * cos(x2)]',
    ],
  ])(
    'a Cartesian velocity keeps a constant, and carries a slope at second order, in %s',
    async (geometry, axes, place) => {
      const errorOf = async (slope, fineness) => {
        const problem = `const { sin, cos } = Math;
        function state({ x1: r, x2, x3 }, t) {
          const [x, y, z] = ${place};
          return { rho: 1 + ${slope} * (x + 2 * y + 3 * z - 0.8 * t) };
        }
        export default { physics: 'rho', geometry: '${geometry}', initial: (point) => state(point, 0),
          boundary: (ghost) => state(ghost, ghost.t), storedVariables: { error: (cell) => cell.rho - state(cell, cell.t).rho } };`;
        const grid = mesh(...[[1, 2, 8, 4, 'special'], ...axes].map((axis) => axis.with(2, fineness * axis[2])));
        const values = { rho_v: [0.5, -0.3, 0.3], rho_v_cartesian: true, limiter: 'weno5', time_stepper: 'threestep' };
        return meanError(
          (await run(problem, { ...grid, ...values, flux_scheme: 'hll', time_max: 0.3 })).open(),
          'error',
          () => 0,
        );
      };
      expect(await errorOf(0, 1)).toBeLessThan(1e-14);
      expect(await orderOf((fineness) => errorOf(1, fineness), 1)).toBeGreaterThan(1.8);
    },
  );

  test('constrained transport keeps a mirror plane', async () => {
    const problem = `{ physics: 'mhd', initial: ({ x1, x2 }) => ({ rho: 1, p: 1 + Math.exp(-9 * (x1 * x1 + x2 * x2)) }),
      vectorPotential: ({ x1, x2 }) => ({ a3: 0.3 * Math.sin(Math.PI * x2) * (2 + Math.sin(Math.PI * x1)) }) }`;
    const values = {
      ...mesh([-1, 1, 32, 8], [-1, 1, 32, 8]),
      typedivbfix: 'ct',
      flux_scheme: 'hlld',
      limiter: 'cada3',
      it_max: 10,
    };
    const fields = (await run(problem, values)).open();
    expect(largest(fields, ({ x: [x1, x2], get }) => get('e') - fields.sample('e', [[x1, -x2]])[0])).toBeLessThan(
      1e-12,
    );
  });

  test('under constrained transport a toroidal field is carried by a radial flow', async () => {
    // For v = r, a weak B_φ = r sin θ falls off as exp(−3t).
    const exact =
      'const state = ({ x1, x2, t = 0 }) => ({ rho: Math.exp(-3 * t), p: Math.exp(-5 * t), v1: x1, v2: 0, b3: 1e-6 * x1 * Math.sin(x2) * Math.exp(-3 * t) });';
    const problem = `${exact} export default { physics: 'mhd', geometry: 'spherical_2.5D', initial: state, boundary: state, source: ({ rho, x1, m1 }) => ({ m1: rho * x1, e: m1 * x1 }) };`;
    const errorAt = async (cells) => {
      const grid = mesh([1, 2, cells, 8, 'special'], [0, 0.5, cells, 8, 'pole']);
      const result = await run(problem, {
        ...grid,
        time_max: 0.2,
        typedivbfix: 'ct',
        time_stepper: 'threestep',
        flux_scheme: 'hll',
        limiter: 'koren',
      });
      return meanError(result.open(), 'b3', (r, theta) => 1e-6 * r * Math.sin(theta) * Math.exp(-0.6));
    };
    expect(await orderOf(errorAt, 16)).toBeGreaterThan(1.8);
  });

  test.each(['central', 'Gaussbased', 'Stokesbased'])(
    "typecurl = '%s' finds the current of a known field",
    async (typecurl) => {
      const problem = `{ physics: 'mhd', geometry: 'spherical_2.5D', initial: ({ x1, x2 }) => ({ rho: 1, p: 1, b3: x1 ** 2 * Math.sin(x2) }),
      storedVariables: { miss: (cell) => Math.hypot(cell.current()[0] - 2 * cell.x1 * Math.cos(cell.x2), cell.current()[1] + 3 * cell.x1 * Math.sin(cell.x2)) },
      boundary: ({ x1, x2 }) => ({ b3: x1 ** 2 * Math.sin(x2) }) }`;
      const errorAt = async (cells) =>
        meanError(
          (
            await run(problem, {
              ...mesh([1, 2, cells, 8, 'special'], [0.1, 0.4, cells, 8, 'special']),
              it_max: 0,
              typecurl,
            })
          ).open(),
          'miss',
          () => 0,
        );
      expect(await orderOf(errorAt, 16)).toBeGreaterThan(1.9);
    },
  );

  test.each(['Bdip', 'Bquad', 'Boct'])(
    'the background of %s is free of current, and holds gas at rest',
    async (key) => {
      const problem = `{ physics: 'mhd', geometry: 'spherical_2D', initial: () => ({ rho: 1, p: 1 }) }`;
      const speedAt = async (cells) => {
        const grid = mesh([1, 2, cells, 8, 'cont'], [0, 0.5, cells, 8, 'pole']);
        const result = await run(problem, {
          ...grid,
          it_max: 1,
          dtpar: 1e-6,
          B0field: true,
          B0field_forcefree: false,
          [key]: 1,
        });
        return meanError(result.open(), 'speed', () => 0);
      };
      expect(await orderOf(speedAt, 32)).toBeGreaterThan(1.9);
    },
  );
});

describe('what decides the mesh', () => {
  const step = (extra = '') =>
    `{ physics: 'hd', initial: ({ x1 }) => ({ rho: x1 < 0.25 ? 2 : 1, v1: 1, p: x1 < 0.75 ? 1 : 2 }), ${extra} }`;
  const line = { ...mesh([0, 1, 128, 8, 'cont']), refine_max_level: 3, it_max: 0 };
  const finestNear = async (problem, values) => {
    const { mesh } = (await run(problem, { ...line, ...values })).open();
    return [0.249, 0.5, 0.749].map((x) => mesh.cellAt([x]).leaf.level);
  };

  test.each([
    ['the density by default', '', {}, [3, 1, 1]],
    ['weights', '', { w_refine_weight: [0.5, 0, 0.5] }, [3, 1, 3]],
    ['each level its own threshold', '', { refine_threshold: [0.1, 2] }, [2, 1, 1]],
    ['no estimator', 'minLevel: ({ x1 }) => (Math.abs(x1 - 0.5) < 0.01 ? 3 : 1)', { refine_criterion: 0 }, [1, 3, 1]],
    ['maxLevel', 'maxLevel: () => 2', {}, [2, 1, 1]],
    [
      'refineThreshold',
      'refineThreshold: ({ x1, threshold }) => (x1 < 0.5 ? 2 : threshold)',
      { w_refine_weight: [0.5, 0, 0.5] },
      [1, 1, 3],
    ],
    ['errorVariable', 'errorVariable: ({ p }) => p', { w_refine_weight: [0, 0, 0, 1] }, [1, 1, 3]],
    ['the wave filter', '', { amr_wavefilter: 100 }, [1, 1, 1]],
  ])('%s', async (_, hooks, values, levels) => {
    expect(await finestNear(step(hooks), values)).toEqual(levels);
  });

  test.each([{ tfixgrid: 0 }, { itfixgrid: 0 }, { ditregrid: 1000 }])('%o freezes it', async (values) => {
    const moves = async (extra) => {
      const result = await run(step(), { ...line, it_max: 200, 'itsave(1,2)': 0, ...extra });
      return levelsOf(result.open()) !== levelsOf(result.open('data0000.dat'));
    };
    expect([await moves({}), await moves(values)]).toEqual([true, false]);
  });

  test('primitive resampling keeps the pressure of a shear layer', async () => {
    const problem = `{ physics: 'hd', geometry: 'Cartesian_1.5D', initial: ({ x1 }) => ({ rho: 1, v2: Math.sin(20 * x1), p: 1 }),
      minLevel: ({ t, x1 }) => (t > 0 === x1 < 0.5 ? 2 : 1), maxLevel: ({ t, x1 }) => (t > 0 === x1 < 0.5 ? 2 : 1) }`;
    const values = { ...line, refine_max_level: 2, it_max: 1, flux_scheme: 'nul' };
    const miss = async (extra) =>
      largest((await run(problem, { ...values, ...extra })).open(), (cell) => cell.get('p') - 1);
    expect(await miss({ prolongprimitive: true })).toBeGreaterThan(1e-5);
    expect(await miss({ coarsenprimitive: true })).toBeGreaterThan(1e-5);
    expect(await miss({ prolongprimitive: true, coarsenprimitive: true })).toBeLessThan(1e-14);
  });

  test('a restart can reset the time, rebuild the mesh and alter the state', async () => {
    const folder = prepare(step(), { ...line, refine_max_level: 1, it_max: 3, save_physical_boundary: true });
    const first = await runIn(folder);
    const restart = async (values, problem = step()) => {
      writeFileSync(join(folder, 'more.par'), parText({ base_filename: 'again', refine_max_level: 3, ...values }));
      writeFileSync(join(folder, 'problem.ts'), `export default ${problem}`);
      return runIn(folder, [...quick, '-i', 'amrvac.par', 'more.par', '-if', 'data0000.dat']);
    };
    // Its first snapshot must not take the number of the one that it has read.
    expect((await restart({ reset_it: true, it_max: 0, 'itsave(1,2)': 0 })).summary).toMatchObject({
      it: 0,
      time: first.summary.time,
      file: 'again0001.dat',
    });
    expect((await restart({ reset_time: true, time_init: 2, it_init: 3 })).summary).toMatchObject({
      time: 2,
      file: 'again0000.dat',
    });
    const rebuilt = (await restart({ reset_grid: true })).open();
    expect(rebuilt.mesh.domain.levels).toBe(3);
    expect(total(rebuilt, 'rho')).toBeCloseTo(total(first.open(), 'rho'), 13);
    const heated = (await restart({ firstprocess: true }, "{ physics: 'hd', initial: () => ({ p: 7 }) }")).open();
    expect(largest(heated, (cell) => cell.get('p') - 7)).toBeLessThan(1e-13);
    expect(total(heated, 'rho')).toBe(total(first.open(), 'rho'));
  });
});
