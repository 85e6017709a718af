import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { coolingCurves, coolingRate, modelAtmosphere } from '../dist/index.js';
import { unitsOf } from '../dist/physics/units/units.js';
import { alfven, cellsOf, isThorough, largest, meanError, mesh, prepare, quick, run, runIn } from './support/run.ts';

const { sin, cos, exp, sqrt, PI } = Math;
const k = 2 * PI;
const smooth = { time_stepper: 'threestep', flux_scheme: 'hll', limiter: 'cada3' };
const frozen = { time_stepper: 'onestep', flux_scheme: 'source' };
const logged = { typefilelog: 'regression_test', 'itsave(1,1)': 0 };
const solar = { unit_length: 1e9, unit_temperature: 1e6, unit_numberdensity: 1e9 };
const line = mesh([0, 1, 64, 16]);
const mhd = (geometry, rest) => `{ physics: 'mhd', geometry: '${geometry}', ${rest} }`;
const refinedHalf = 'minLevel: ({ x1 }) => (x1 < 0.4 ? 2 : 1)';

describe('conduction', () => {
  test.each([1, 2])("a front follows Zel'dovich's similarity solution, with sts_method %i", async (sts_method) => {
    const front = '(x, t) => Math.max(0.05 - (x * x) / (3.6 * t ** (4 / 9)), 0) ** 0.4 / t ** (2 / 9)';
    const exact = new Function(`return ${front}`)();
    const { open } = await run(`{ physics: 'hd', initial: ({ x1 }) => ({ rho: 1, p: 1e-4 + (${front})(x1, 0.01) }) }`, {
      ...mesh([0, 1, 256, 32, 'symm']),
      ...frozen,
      hd_thermal_conduction: true,
      tc_k_para: 1.5,
      sts_method,
      dtpar: 0.005,
      time_max: 0.99,
    });
    expect(meanError(open(), 'p', (x) => exact(x, 1))).toBeLessThan(1e-3);
  });

  test.each(['MC', 'no'])(
    'an oblique wave decays at κ∥k∥² + κ⊥k⊥², and no heat is lost between levels: %s',
    async (tc_slope_limiter) => {
      const { open } = await run(
        mhd(
          'Cartesian_2D',
          `initial: ({ x1 }) => ({ rho: 2, p: 2 + 0.2 * Math.sin(${k} * x1), b1: 0.6, b2: 0.8 }), ${refinedHalf}`,
        ),
        {
          ...mesh([0, 1, 32, 8], [0, 0.25, 8, 4]),
          ...frozen,
          'itsave(1,2)': 0,
          refine_max_level: 2,
          refine_criterion: 0,
          mhd_thermal_conduction: true,
          tc_k_para: 0.3,
          tc_k_perp: 0.03,
          tc_slope_limiter,
          typedivbfix: 'none',
          dtpar: 0.02,
          time_max: 0.4,
        },
      );
      const rate = ((2 / 3) * (0.3 * 0.36 + 0.03 * 0.64) * k * k) / 2;
      expect(meanError(open(), 'p', (x) => 2 + 0.2 * exp(-0.4 * rate) * sin(k * x))).toBeLessThan(4e-4);
      const heat = (name) => cellsOf(open(name)).reduce((sum, cell) => sum + cell.volume * cell.get('p'), 0);
      expect(heat()).toBeCloseTo(heat('data0000.dat'), 13);
    },
  );

  test.runIf(isThorough)('a hot patch fills its ring of field lines, and nothing gets colder than it was', async () => {
    const ring = new URL('../examples/mhd-ring-thermal-conduction-2d/problem.ts', import.meta.url).pathname;
    const { open } = await run(`export { default } from '${ring}'; // export default`, {
      ...mesh([-1, 1, 128, 32, 'cont'], [-1, 1, 128, 32, 'cont']),
      ...frozen,
      mhd_thermal_conduction: true,
      tc_k_para: 0.01,
      Busr: 1e-5,
      typedivbfix: 'none',
      dtpar: 2,
      time_max: 400,
    });
    const cells = cellsOf(open());
    const mean = (inner, outer) => {
      const band = cells.filter(({ x }) => Math.hypot(...x) > inner && Math.hypot(...x) < outer);
      return band.reduce((sum, cell) => sum + cell.get('p') - 10, 0) / band.length;
    };
    expect(mean(0.57, 0.63) * 6).toBeGreaterThan(0.85);
    expect(mean(0.57, 0.63) * 6).toBeLessThan(1.02);
    expect(mean(0.85, 2)).toBeLessThan(1e-4);
    expect(Math.min(...cells.map((cell) => cell.get('p')))).toBeGreaterThan(10 - 1e-6);
  });

  test('without a field to hinder it, heat is conducted as in a gas', async () => {
    const start = `initial: ({ x1 }) => ({ rho: 1, p: 1 + 0.01 * Math.sin(${k} * x1) })`;
    const { open } = await run(mhd('Cartesian_1D', start), {
      ...line,
      ...frozen,
      ...solar,
      mhd_thermal_conduction: true,
      dtpar: 0.002,
      time_max: 0.1,
    });
    // Spitzer's κ over the heat capacity of 2.3 × 10⁹ particles per cm³, in 10 Mm and the 85.87 s that sound takes for it.
    const diffusivity = ((8e-7 * 1e15) / (1.5 * 2.3e9 * 1.380649e-16)) * (85.87 / 1e18);
    expect(meanError(open(), 'p', (x) => 1 + 0.01 * exp(-0.1 * diffusivity * k * k) * sin(k * x))).toBeLessThan(3e-5);
  });
});

describe('cooling', () => {
  const gas = "{ physics: 'hd', initial: () => ({ rho: 2, p: 1 }) }";
  const values = {
    ...mesh([0, 1, 8, 8]),
    ...solar,
    ...frozen,
    hd_radiative_cooling: true,
    rc_split: true,
    time_max: 0.2,
  };
  // Between 10^5.4 and 10^5.77 K, Rosner's Λ = 10^−10.4 / T², so that T³ falls at a steady rate.
  const cubeLoss = (3 * 1.2 * 2e9 * 10 ** -10.4 * 85.87) / (1.5 * 2.3 * 1.380649e-16 * 1e18);

  test.each([
    ['exact', 0.2],
    ['explicit1', 1e-4],
    ['explicit2', 1e-4],
    ['semiimplicit', 0.005],
    ['implicit', 1e-4],
  ])('%s gives the cooling time of a power law', async (coolmethod, dtpar) => {
    const { open } = await run(gas, { ...values, coolcurve: 'Rosner', coolmethod, dtpar });
    expect(meanError(open(), 'T', () => (0.125 - 0.2 * cubeLoss) ** (1 / 3))).toBeLessThan(5e-5);
  });

  test('a gas that is heated at the rate of its curve stays as it is, under exact cooling too', async () => {
    const heated = `import { coolingCurves, coolingRate } from 'alfven';
      export default { physics: 'hd', initial: () => ({ rho: 1, p: 0.6 }), source: (_, { heat }) => ({ e: heat }),
        derive: (u) => ({ heat: (1.2 * coolingRate(coolingCurves.SPEX_DM, 6e5) * u.unit_numberdensity ** 2 * u.unit_time) / u.unit_pressure }) };`;
    const steady = {
      ...mesh([0, 1, 256, 16]),
      ...solar,
      hd_radiative_cooling: true,
      coolcurve: 'SPEX_DM',
      time_max: 7,
    };
    expect(meanError((await run(heated, { ...steady, coolmethod: 'exact' })).open(), 'e', () => 0.9)).toBeLessThan(
      2e-5,
    );
  });

  test("a user's table does the same, in SI units too, and the gas stops at tlow", async () => {
    const folder = prepare(gas, {
      ...values,
      SI_unit: true,
      unit_length: 1e7,
      unit_numberdensity: 1e15,
      cooling_table: 'my.csv',
      dtpar: 0.2,
    });
    writeFileSync(join(folder, 'my.csv'), 'log T; log Lambda\r\n4;-18,4\r\n7;-24,4\r\n');
    expect(meanError((await runIn(folder)).open(), 'T', () => (0.125 - 0.2 * cubeLoss) ** (1 / 3))).toBeLessThan(5e-5);
    const { open } = await run(gas, { ...values, tlow: 0.3, dtpar: 5, time_max: 10 });
    expect(meanError(open(), 'T', () => 0.3)).toBeLessThan(1e-12);
  });

  test('every curve is finite, and those for solar gas agree within a factor of six at a million kelvin', () => {
    for (const [name, curve] of Object.entries(coolingCurves)) {
      for (let logT = 1; logT < 10; logT += 0.01) expect(coolingRate(curve, 10 ** logT), name).toBeLessThan(1e-15);
      if (!/MLcosmol|MLwc/.test(name))
        expect(Math.abs(Math.log10(coolingRate(curve, 1e6) / 1.5e-22)), name).toBeLessThan(0.78);
    }
  });
});

describe('viscosity', () => {
  test.each([{}, { viscInDiv: true }, { vc_split: true }])('shear decays at μk²/ρ, into heat: %o', async (form) => {
    const { open, log } = await run(
      `{ physics: 'hd', geometry: 'Cartesian_1.5D', initial: ({ x1 }) => ({ rho: 2, p: 1, v2: 0.01 * Math.sin(${k} * x1) }) }`,
      {
        ...line,
        ...smooth,
        ...logged,
        flux_scheme: 'hllc',
        hd_viscosity: true,
        vc_mu: 0.02,
        time_max: 2,
        ...form,
      },
    );
    expect(meanError(open(), 'v2', (x) => 0.01 * exp(-0.02 * k * k) * sin(k * x))).toBeLessThan(2e-5);
    expect(log()[1][4]).toBeCloseTo(log()[0][4], 8);
  });

  test.each([
    ['polar_1.5D', 'v2', (r) => r + 1 / r, 'x1 + 1 / x1'],
    ['spherical_2.5D', 'v3', (r, theta) => (r + r ** -2) * sin(theta), '(x1 + x1 ** -2) * Math.sin(x2)'],
  ])("Couette's flow feels no force in %s", async (geometry, name, exact, flow) => {
    const state = `({ x1, x2 }) => ({ rho: 1, p: 1, ${name}: 1e-5 * (${flow}) })`;
    const axes = [
      [1, 2, 32, 16, 'special'],
      [0.1, 0.4, 32, 16, 'special'],
    ].slice(0, geometry.includes('2.5') ? 2 : 1);
    const { open } = await run(`{ physics: 'hd', geometry: '${geometry}', initial: ${state}, boundary: ${state} }`, {
      ...mesh(...axes),
      ...smooth,
      flux_scheme: 'hllc',
      hd_viscosity: true,
      vc_mu: 0.1,
      time_max: 1,
    });
    expect(meanError(open(), name, (...x) => 1e-5 * exact(...x))).toBeLessThan(1e-8);
  });
});

describe('resistivity', () => {
  const helix = `b1: -Math.SQRT1_2 * Math.cos(${k} * (x1 + x2)), b2: Math.SQRT1_2 * Math.cos(${k} * (x1 + x2)), b3: Math.sin(${k} * (x1 + x2))`;
  const plane = mesh([0, 1, 64, 32], [0, 1, 64, 32]);
  const square = 2 * k * k;
  // The time step of hyper-resistivity shrinks as the fourth power of the cells' width.
  const coarse = mesh([0, 1, 44, 22], [0, 1, 44, 22]);
  test.each([
    [{ mhd_eta: 0.02 }, 0.02 * square, 2e-3],
    [{ mhd_eta: -1, typedivbfix: 'ct', flux_scheme: 'hlld' }, 0.02 * square, 2e-3],
    [{ mhd_eta: 0.02, mhd_4th_order: true, mhd_internal_e: true, flux_scheme: 'hlld' }, 0.02 * square, 2e-4],
    [{ mhd_eta: 0.02, mhd_hydrodynamic_e: true, flux_scheme: 'hllc' }, 0.02 * square, 2e-3],
    [{ mhd_eta: 0.02, mhd_solve_eaux: true, typedivbfix: 'glm' }, 0.02 * square, 2e-3],
    [{ mhd_eta_hyper: 1e-4 }, 1e-4 * square ** 2, 2e-3],
    [{ mhd_eta_hyper: 1e-4, typedivbfix: 'ct' }, 1e-4 * square ** 2, 2e-3],
  ])('a force-free helix decays, and its energy turns into heat: %o', async (values, rate, tolerance) => {
    const { open } = await run(
      mhd('Cartesian_2.5D', `initial: ({ x1, x2 }) => ({ rho: 1, p: 0.5, ${helix} }), resistivity: () => 0.02`),
      {
        ...(values.mhd_eta_hyper ? coarse : plane),
        ...smooth,
        time_max: 0.2,
        dtdiffpar: 0.4,
        ...values,
      },
    );
    const left = exp(-0.2 * rate);
    expect(meanError(open(), 'b3', (x, y) => left * sin(k * (x + y)))).toBeLessThan(tolerance);
    expect(meanError(open(), 'p', () => 0.5 + (1 - left * left) / 3)).toBeLessThan(tolerance);
  });
});

/** A circularly polarised wave along x, whose flow is `flow` times its field. */
async function polarisedError(values, speed, flow, amplitude = 0.01) {
  const across = (name, size) => `${name}2: ${size} * Math.cos(${k} * x1), ${name}3: ${size} * Math.sin(${k} * x1)`;
  const start = `initial: ({ x1 }, { B0field }) => ({ rho: 1, p: 0.1, b1: B0field ? 0 : 1, ${across('b', amplitude)}, ${across('v', flow * amplitude)} })`;
  const plane = values.typedivbfix ? mesh([0, 1, 64, 16], [0, 1, 8, 8]) : line;
  const { open } = await run(
    mhd(values.typedivbfix ? 'Cartesian_2.5D' : 'Cartesian_1.75D', `${start}, backgroundField: () => ({ b1: 1 })`),
    {
      ...plane,
      ...smooth,
      limiter: 'mp5',
      time_max: 0.7,
      ...values,
    },
  );
  return meanError(open(), 'b2', (x) => amplitude * cos(k * (x - 0.7 * speed))) / amplitude;
}

test.each([
  [{}, 0.01],
  [{ mhd_4th_order: true, B0field: true }, 5e-4],
  [{ typedivbfix: 'ct', flux_scheme: 'hlld' }, 0.02],
])('the Hall term gives the whistler its dispersion: %o', async (values, tolerance) => {
  const speed = -0.05 * k - sqrt(1 + (0.05 * k) ** 2);
  expect(await polarisedError({ mhd_Hall: true, mhd_etah: 0.1, ...values }, speed, -1 / speed)).toBeLessThan(tolerance);
});

test.each([
  { mhd_semirelativistic: true },
  { mhd_semirelativistic: true, B0field: true },
  { mhd_semirelativistic: true, mhd_hydrodynamic_e: true },
  { mhd_boris_simplification: true },
])('a low speed of light slows the Alfvén wave: %o', async (values) => {
  const speed = 1 / sqrt(1 + 1 / 0.8 ** 2);
  expect(await polarisedError({ mhd_reduced_c: 0.8, ...values }, speed, -speed)).toBeLessThan(5e-3);
});

test('a sound wave in dusty gas follows the linear equations', async () => {
  const start = `({ x1 }) => ({ rho: 1, v1: 1e-4 * Math.sin(${k} * x1), rhod1: 0.5, rhod2: 0.25 })`;
  // The amplitudes of sin kx in the velocities, and of cos kx in the density.
  let [rho, v, first, second] = [0, 1, 0, 0];
  for (let step = 0; step < 1e6; step++) {
    rho -= 1e-6 * k * v;
    [v, first, second] = [
      v + 1e-6 * (k * rho - 2 * v + first + second),
      first + 2e-6 * (v - first),
      second + 4e-6 * (v - second),
    ];
  }
  for (const law of [
    { dust_method: 'linear', dust_K_lineardrag: 1 },
    { dust_method: 'usr', dust_source_split: true, typesourcesplit: 'ssfss' },
  ]) {
    const { open } = await run(`{ physics: 'hd', initial: ${start}, stoppingTime: ({ species }) => 0.5 / species }`, {
      ...line,
      ...smooth,
      hd_energy: false,
      hd_gamma: 1,
      hd_dust: true,
      dust_n_species: 2,
      time_max: 1,
      ...law,
    });
    for (const [name, size] of [
      ['v1', v],
      ['v1d1', first],
      ['v1d2', second],
    ])
      expect(
        meanError(open(), name, (x) => 1e-4 * size * sin(k * x)),
        name,
      ).toBeLessThan(1e-7);
  }
});

describe('atmospheres', () => {
  const atmosphere = `import { modelAtmosphere } from 'alfven';
    export default { physics: 'mhd', geometry: 'Cartesian_2D', gravity: () => ({ g1: -0.2 }), minLevel: ({ x1 }) => (x1 < 0.2 ? 2 : 1),
      derive: (units) => ({ column: modelAtmosphere({ temperature: 'VAL-C', gravity: () => -0.2, heights: [0, 1.3], anchor: { height: 1, rho: 1 } }, units) }),
      equilibrium: ({ x1 }, { column }) => column(x1), backgroundField: () => ({ b1: 1, b2: 2 }), initial: () => ({}) };`;

  test.each(['hll', 'hlld', 'tvdlf'])(
    'a split-off atmosphere stays at rest under %s, though it conducts and radiates',
    async (flux_scheme) => {
      const { open } = await run(atmosphere, {
        ...mesh([0.1, 1.1, 32, 8, 'symm'], [0, 1, 8, 8]),
        ...solar,
        flux_scheme,
        refine_max_level: 2,
        refine_criterion: 0,
        it_max: 40,
        mhd_gravity: true,
        B0field: true,
        has_equi_rho0: true,
        has_equi_pe0: true,
        mhd_equi_thermal: true,
        mhd_thermal_conduction: true,
        mhd_radiative_cooling: true,
      });
      expect(largest(open(), (cell) => cell.get('m1'))).toBeLessThan(1e-9);
      for (const name of ['rho', 'p', 'b1', 'b2'])
        expect(largest(open(), (cell) => cell.get(name) - cell.get(`${name}_background`))).toBeLessThan(1e-9);
    },
  );

  test('a pulse in it is that of the run that splits nothing off', async () => {
    const problem = mhd(
      'Cartesian_1D',
      `gravity: () => ({ g1: -1 }), equilibrium: ({ x1 }) => ({ rho: Math.exp(-x1), p: Math.exp(-x1) }),
      initial: ({ x1 }, { has_equi_rho0: split }) => ({ rho: split ? 0 : Math.exp(-x1), p: (split ? 0 : Math.exp(-x1)) + 0.05 * Math.exp(-20 * x1 * x1) })`,
    );
    const values = { ...mesh([-3, 3, 512, 64, 'cont']), ...smooth, mhd_gravity: true, time_max: 0.5 };
    const [whole, split] = await Promise.all(
      [false, true].map((on) => run(problem, { ...values, has_equi_rho0: on, has_equi_pe0: on })),
    );
    const points = [-0.7, -0.3, 0.3, 0.7].map((x) => [x]);
    for (const [n, m] of whole.open().sample('m1', points).entries())
      expect(split.open().sample('m1', points)[n]).toBeCloseTo(m, 4);
  });

  test('an isothermal column has its scale height, and VAL-C its temperature minimum', () => {
    const given = {
      unit_time: 1,
      unit_density: 1,
      unit_velocity: 1,
      unit_pressure: 1,
      unit_magneticfield: 1,
      ...solar,
    };
    const units = unitsOf({
      ...given,
      He_abundance: 0.1,
      H_ion_fr: 1,
      He_ion_fr: 1,
      He_ion_fr2: 1,
      eq_state_units: true,
    });
    const column = (temperature) =>
      modelAtmosphere({ temperature, gravity: () => -3, heights: [0, 1], anchor: { height: 0.5, rho: 2 } }, units);
    expect(column(() => 1.5)(1).rho).toBeCloseTo(2 / Math.E, 10);
    expect((1e6 * column('val-c')(0.0515).p) / column('VAL-C')(0.0515).rho).toBeCloseTo(4170, 0);
  });
});

describe('TRAC', () => {
  const loop = readFileSync(new URL('../examples/hd-coronal-loop-1d/problem.ts', import.meta.url), 'utf8');
  const values = { ...smooth, limiter: 'vanleer', time_max: 1, coolcurve: 'Klimchuk', tlow: 0.02 };
  const walls = ['symm', 'asymm', 'symm'];
  const switches = (physics, trac) =>
    Object.fromEntries(
      Object.entries({ gravity: true, thermal_conduction: true, radiative_cooling: true, ...trac }).map(
        ([key, value]) => [`${physics}_${key}`, value],
      ),
    );
  const evaporated = async (running, point) => (await running).open().sample('rho', [point])[0] - 0.3;

  test('a coarse loop evaporates as much gas as a resolved one, and without TRAC much less', async () => {
    const inLoop = (trac, levels = 1) =>
      evaporated(
        run(loop, {
          ...values,
          ...mesh([0, 3, 256, 16, [walls, walls]]),
          refine_max_level: levels,
          refine_threshold: 0.05,
          ...switches('hd', trac),
        }),
        [1.5],
      );
    const [resolved, plain, ...broadened] = await Promise.all([
      inLoop({}, 5),
      inLoop({}),
      ...[1, 2].map((trac_type) => inLoop({ trac: true, trac_type })),
    ]);
    expect(plain / resolved).toBeLessThan(0.75);
    for (const mass of broadened) expect(Math.abs(mass / resolved - 1)).toBeLessThan(0.15);
  });

  test.each(isThorough ? [2, 3, 4, 5, 6] : [2])(
    'type %i does so along a vertical field in 2D, on any number of threads',
    async (trac_type) => {
      const upright = loop
        .replace("'hd'", "'mhd'")
        .replaceAll('x1', 'x2')
        .replace('g1', 'g2')
        .replace('column(x2)', '({ ...column(x2), b2: 1 })');
      const sides = ['symm', 'symm', 'asymm', 'symm', 'symm', 'symm'];
      const set = {
        ...values,
        ...mesh([0, 0.25, 4, 4], [0, 3, 256, 16, [sides, sides]]),
        ...switches('mhd', { trac: true, trac_type }),
        mhd_trac_mask: trac_type > 4 ? 1 : 0,
        tc_perpendicular: false,
      };
      const early = (threads) => run(upright, { ...set, it_max: 100 }, ['--backend', 'wasm', '--threads', threads]);
      expect((await early('1')).bytes().equals((await early('2')).bytes())).toBe(true);
      // The resolved 1D run above gives 0.1125.
      expect(Math.abs((await evaporated(run(upright, set), [0.1, 1.5])) / 0.1125 - 1)).toBeLessThan(0.2);
    },
  );
});

test('magnetofriction relaxes a sheared field until its pressure is uniform, and keeps its fluxes', async () => {
  const { open, read } = await run(
    mhd('Cartesian_2.5D', `initial: ({ x1 }) => ({ rho: 1, p: 1, b2: 0.5 * Math.sin(${k} * x1), b3: 1 })`),
    {
      ...mesh([0, 1, 64, 16], [0, 0.125, 8, 8]),
      mhd_magnetofriction: true,
      mf_it_max: 4000,
      it_max: 0,
    },
  );
  const cells = cellsOf(open());
  const strengths = cells.map((cell) => cell.get('B'));
  expect(Math.max(...strengths) - Math.min(...strengths)).toBeLessThan(2e-3);
  expect(cells.reduce((flux, cell) => flux + cell.get('b3'), 0) / cells.length).toBeCloseTo(1, 12);
  // The pitch of each field line is frozen in.
  expect(Math.max(...cells.map((cell) => cell.get('b2') / cell.get('b3')))).toBeCloseTo(0.5, 2);
  expect(Number(read('data_mflog.csv').toString().trim().split('\n').at(-1).split(',')[1])).toBeLessThan(1e-6);
});

test.each([
  [{ mhd_internal_e: true, mhd_solve_eaux: true }, /mhd_internal_e and mhd_solve_eaux do not go together/],
  [{ mhd_semirelativistic: true, flux_scheme: 'hlld' }, /mhd_semirelativistic needs a flux_scheme/],
  [{ mhd_eta: -1 }, /needs a function named resistivity/],
  [{ mhd_Hall: true }, /positive mhd_etah/],
  [{ unit_velocity: 1e5, unit_temperature: 1e6 }, /unit_temperature and unit_velocity/],
  [{ mhd_radiative_cooling: true, cooling_table: 'none.csv' }, /none.csv: cannot be read/],
  [{ clean_initial_divb: true }, /clean_initial_divb = T is not built/],
])('refuses %o', async (values, message) => {
  const { status, stderr } = await alfven(
    prepare(mhd('Cartesian_1D', 'initial: () => ({ rho: 1, p: 1 })'), { ...line, it_max: 1, ...values }),
    quick,
  );
  expect([status, stderr]).toEqual([2, expect.stringMatching(message)]);
});

test('a resistivity of −0 sets no limit to the step', async () => {
  const problem = "{ physics: 'mhd', initial: () => ({ rho: 1, p: 1, b1: 1 }), resistivity: ({ x1 }) => 0 * x1 }";
  const values = { ...mesh([-2, -1, 8, 8], [0, 1, 8, 8]), mhd_eta: -1, time_max: 0.1 };
  expect((await runIn(prepare(problem, values))).summary.time).toBeCloseTo(0.1, 12);
}, 60_000);
