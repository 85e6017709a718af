import { join } from 'node:path';
import { expect, test } from 'vitest';
import { openSnapshot } from '../dist/index.js';
import { amrvacFolder, compiler, printedIn, runSetUp, setUpFile } from './support/fortran.ts';
import { alfven, cellsOf, largest, meanError, mesh, orderOf, prepare, quick, run, runIn } from './support/run.ts';

const { PI, sin, exp } = Math;
// Light has the speed 1000, and a is 1. A κ of 1 is `kappaUnit` cm²/g.
const velocity = 2.99792458e7;
const kelvin = (0.5 * 1.672621777e-24 * velocity ** 2) / 1.3806488e-16;
const density = (7.5657e-15 * kelvin ** 4) / velocity ** 2;
const kappaUnit = 1 / density;
const gas = {
  rhd_gamma: 5 / 3,
  He_abundance: 0,
  unit_velocity: velocity,
  unit_density: density,
  time_integrator: 'IMEX_222',
};
const still = { ...gas, flux_scheme: 'source', rhd_radiation_force: false };
const alone = { ...still, rhd_energy_interact: false };
/** For ρ = 1. */
const withCoefficient = (D) => ({ fld_kappa0: (1000 / (3 * D)) * kappaUnit });

test('a pulse diffuses at second order across two levels, and the same on three threads', async () => {
  const problem = `{ physics: 'rhd', minLevel: ({ x1, x2 }) => (Math.max(x1, x2) < 0.25 ? 2 : 1),
    initial: ({ x1, x2 }) => ({ rho: 1, p: 1, r_e: 1 + Math.exp(-25 * (x1 * x1 + x2 * x2)) }) }`;
  const values = (cells) => ({
    ...mesh([0, 1, cells, cells / 4, 'symm'], [0, 1, cells, cells / 4, 'symm']),
    ...{ ...alone, ...withCoefficient(0.01), refine_max_level: 2, refine_criterion: 0, dtpar: 4 / cells, time_max: 1 },
  });
  const results = [await run(problem, values(24)), await run(problem, values(48))];
  const errors = results.map(({ open }) =>
    largest(open(), ({ x: [x, y], get }) => get('r_e') - 1 - 0.5 * exp(-12.5 * (x * x + y * y))),
  );
  expect(errors[0] / errors[1]).toBeGreaterThan(3.5);
  expect(
    (await run(problem, values(48), ['--backend', 'wasm', '--threads', '3'])).bytes().equals(results[1].bytes()),
  ).toBe(true);
});

test('in cgs the radiation is aT⁴, and its diffusion coefficient c / 3κρ', async () => {
  const { folder } = await run(`{ physics: 'rhd', initial: () => ({ rho: 1, p: 1, r_e: 1 }) }`, {
    ...{ ...mesh([0, 1, 4, 4]), ...still, unit_length: 10, fld_kappa0: 0.4, dtpar: 1e-3, it_max: 1 },
  });
  const snapshot = openSnapshot(join(folder, 'data0000.dat'), { units: 'cgs' });
  const [energy, coefficient] = ['r_e', 'D'].map((name) => snapshot.sample(name, [[5]])[0]);
  expect(energy / (7.5657e-15 * kelvin ** 4)).toBeCloseTo(1, 4);
  expect(coefficient / (2.99792458e10 / (3 * 0.4 * density))).toBeCloseTo(1, 4);
});

test('heat diffuses through opaque gas in long steps, if the exchange is implicit; if not, the run says so', async () => {
  // With T = 0.1, the gas holds 375 times as much heat as the radiation for each kelvin.
  const problem = (size) =>
    `{ physics: 'rhd', initial({ x1 }) { const T = 0.1 * (1 + ${size} * Math.sin(2 * Math.PI * x1)); return { rho: 1, p: T, r_e: T ** 4 }; } }`;
  const values = { ...mesh([0, 1, 256, 64]), ...still, ...withCoefficient(1), time_max: 376 / (4 * PI ** 2) };
  const error = async (steps) => {
    const { open } = await run(problem(1e-4), { ...values, fld_Eint_implicit: true, dtpar: values.time_max / steps });
    return meanError(open(), 'T', (x) => 0.1 + 1e-5 * exp(-1) * sin(2 * PI * x)) / 1e-5;
  };
  expect(await error(4)).toBeLessThan(1e-3);
  expect((await run(problem(0.1), { ...values, dtpar: 1 })).stderr).toContain('fld_Eint_implicit = T');
});

test.each([{}, { fld_Eint_implicit: true }, { time_integrator: 'IMEX_Midpoint' }])(
  'hot gas radiates at its exact rate, and the energy stays: %j',
  async (more) => {
    // The gas is so dense that it keeps its temperature, and E′ = cκρ(aT⁴ − E).
    const problem = `{ physics: 'rhd', initial: () => ({ rho: 1e9, p: 1e9, r_e: 0 }) }`;
    const error = async (steps) => {
      const values = {
        ...still,
        time_integrator: 'IMEX_Euler',
        fld_kappa0: 1e-12 * kappaUnit,
        dtpar: 1 / steps,
        time_max: 1,
        ...more,
      };
      const [{ get }] = cellsOf((await run(problem, { ...mesh([0, 1, 4, 4]), ...values })).open());
      expect(get('e') + get('r_e')).toBeCloseTo(1.5e9, 5);
      return Math.abs(get('r_e') - (1 - exp(-1)));
    };
    expect(await orderOf(error, 32)).toBeGreaterThan(0.9);
  },
);

test('in thin gas a front does not outrun light', async () => {
  const problem = `{ physics: 'rhd', initial: ({ x1 }) => ({ rho: 1, p: 1, r_e: x1 < 0.2 ? 1 : 1e-12 }), boundary: () => ({ r_e: 1 }) }`;
  const values = { ...alone, time_integrator: 'IMEX_Euler', fld_kappa0: 0.01 * kappaUnit, dtpar: 2e-7, time_max: 4e-4 };
  const { open } = await run(problem, { ...mesh([0, 1, 256, 64, ['special', 'cont']]), ...values });
  const front = cellsOf(open()).find(({ get }) => get('r_e') < 0.5).x[0];
  expect(front).toBeCloseTo(0.6, 1);
});

test('a given flux and a given value make a straight line', async () => {
  const problem = `{ physics: 'rhd', initial: () => ({ rho: 1, p: 1, r_e: 5 }), boundary: () => ({}),
    radiationBoundary: ({ side }) => (side === 'min1' ? { gradient: -3 } : { value: 2 }) }`;
  const values = {
    ...alone,
    ...withCoefficient(1e3),
    time_integrator: 'IMEX_Euler',
    fld_fluxlimiter: 'Diffusion',
    dtpar: 1,
    it_max: 5,
  };
  const { open } = await run(problem, { ...mesh([0, 1, 32, 8, 'special']), ...values });
  expect(meanError(open(), 'r_e', (x) => 5 - 3 * x)).toBeLessThan(1e-7);
});

test("a table in OPAL's layout is interpolated, and a damaged one is refused", async () => {
  // log κ = log T − 7 + log R / 2, with a gap and a short row.
  const table =
    'TABLE # 1  X=0.7\r\n\r\n   log R\r\nlogT -4.0 -2.0 0.0 2.0\r\n\r\n6.0 9.999 -2.0 -1.0 0.0\r\n6.5 -2.5 -1.5 -0.5 0.5\r\n7.5 -1.5 -0.5 0.5\r\n';
  const problem = `{ physics: 'rhd', initial: () => ({ rho: 100, p: 100, r_e: 1 }) }`;
  const values = {
    ...mesh([0, 1, 4, 4]),
    ...alone,
    time_integrator: 'IMEX_Euler',
    fld_opacity_law: 'opal',
    fld_opal_table: 'mine',
    it_max: 1,
  };
  const [{ get }] = cellsOf((await runIn(prepare(problem, values, { mine: table }))).open());
  const kappa = (kelvin / 1e7) * Math.sqrt((100 * density) / (kelvin / 1e6) ** 3);
  expect(get('D') / ((10 / 3 / kappa) * kappaUnit)).toBeCloseTo(1, 10);
  expect((await alfven(prepare(problem, values, { mine: table.replace('6.5', '5.5') }), quick)).stderr).toMatch(
    /mine:7.*log T above/,
  );
});

test('radiation may be fainter than small_pressure, but not negative', async () => {
  const problem = (E) => `{ physics: 'rhd', initial: () => ({ rho: 1, p: 1, r_e: ${E} }) }`;
  const values = { ...mesh([0, 1, 4, 4]), ...alone, small_pressure: 1e-12, it_max: 1 };
  expect(cellsOf((await run(problem(1e-15), values)).open())[0].get('r_e') / 1e-15).toBeCloseTo(1, 9);
  expect((await alfven(prepare(problem(-1), values), quick)).stderr).toContain("The radiation's energy is negative");
});

const wave = (physics) =>
  `{ physics: '${physics}', geometry: 'Cartesian_1.5D', units: { length: 1e9, temperature: 1e6, numberdensity: 1e9 },
    initial: ({ x1 }) => ({ rho: 1, v1: 0.1, p: 1 + 0.9 * Math.sin(2 * Math.PI * x1), rhod1: 0.5, ${physics === 'rhd' ? 'r_e: 1e-30' : ''} }) }`;

test.each([
  [['thermal_conduction'], {}],
  [['thermal_conduction', 'trac', 'radiative_cooling'], {}],
  [['rotating_frame'], { omega_frame: 2 }],
  [['dust'], { dust_n_species: 1, dust_method: 'linear', dust_K_lineardrag: 3 }],
])('in the dark, the gas of rhd is that of hd with %j', async (switches, more) => {
  const cellsUnder = async (physics, own) => {
    const on = Object.fromEntries(switches.map((key) => [`${physics}_${key}`, true]));
    const values = { ...mesh([0, 1, 32, 16]), flux_scheme: 'hll', dtpar: 0.005, it_max: 20, ...on, ...more, ...own };
    return cellsOf((await run(wave(physics), values)).open());
  };
  const dark = { rhd_energy_interact: false, rhd_radiation_diffusion: false };
  const [ours, plain] = [await cellsUnder('rhd', dark), await cellsUnder('hd', {})];
  for (const name of ['rho', 'm1', 'm2', 'e'])
    expect(Math.max(...ours.map(({ get }, k) => Math.abs(get(name) - plain[k].get(name)))), name).toBeLessThan(1e-12);
});

test('dust is dragged, and particles are carried, while the radiation diffuses', async () => {
  const problem = `{ physics: 'rhd', initial: () => ({ rho: 1, v1: 1, p: 1, r_e: 1, rhod1: 1 }), particle: () => ({ x1: 0.2 }) }`;
  const { open, read } = await run(problem, {
    ...{ ...mesh([0, 1, 8, 8]), ...gas, time_integrator: 'IMEX_Midpoint', dtpar: 0.005, time_max: 0.5 },
    ...{ rhd_dust: true, dust_n_species: 1, dust_method: 'linear', dust_K_lineardrag: 1 },
    ...{ rhd_particles: true, num_particles: 1, dtsave_particles: 0.5 },
  });
  expect(open().mesh.snapshot.names).toEqual(['rho', 'm1', 'e', 'r_e', 'rhod1', 'm1d1', 'D']);
  expect(cellsOf(open())[0].get('m1d1')).toBeCloseTo(0.5 * (1 - exp(-1)), 4);
  const [names, row] = read('data_ensemble000001.csv')
    .toString()
    .split('\n')
    .map((line) => line.split(/, */));
  expect(Number(row[names.indexOf('x1')])).toBeCloseTo(0.45 + 0.25 * (1 - exp(-1)), 4);
});

test('the step can follow light, and the pressure the radiation', async () => {
  const { summary, open } = await run(`{ physics: 'rhd', initial: () => ({ rho: 1, r_e: 3 }) }`, {
    ...{ ...mesh([0, 1, 8, 8]), ...gas, rhd_energy: false, rhd_pressure: 'Tcond', dt_c: true, it_max: 1 },
  });
  expect(summary.time).toBeCloseTo(1 / 8000, 12);
  expect(cellsOf(open())[0].get('p')).toBeCloseTo(2, 12);
});

test.each([
  [{ fld_fluxlimiter: 'special' }, 'fluxLimiter: ({ R }) => ({ lambda: 1 / 6 + 0 * R })', 0.5],
  [{}, 'diffusionCoefficient: ({ D }) => Math.min(D, 0.0025)', 0.25],
])('a hook changes the rate of diffusion: %j, %s', async (more, hook, share) => {
  const problem = `{ physics: 'rhd', initial: ({ x1 }) => ({ rho: 1, p: 1, r_e: 1 + 0.5 * Math.sin(2 * Math.PI * x1) }), ${hook} }`;
  const values = { ...mesh([0, 1, 128, 32]), ...alone, ...withCoefficient(0.01), dtpar: 0.1, time_max: 2, ...more };
  const exact = (x) => 1 + 0.5 * exp(-0.08 * PI ** 2 * share) * sin(2 * PI * x);
  expect(meanError((await run(problem, values)).open(), 'r_e', exact)).toBeLessThan(5e-5);
});

test('the gas emits by its own opacity, if it has one', async () => {
  const problem = `{ physics: 'rhd', initial: () => ({ rho: 1e9, p: 1e9, r_e: 0 }), absorptionOpacity: () => ${2e-12 * kappaUnit} }`;
  const values = { ...mesh([0, 1, 4, 4]), ...still, fld_Eint_implicit: true, dtpar: 0.02, time_max: 1 };
  expect(cellsOf((await run(problem, values)).open())[0].get('r_e')).toBeCloseTo(1 - exp(-2), 4);
});

test('the filters take means over a cross of cells, also across blocks', async () => {
  // A mean of n cells along x₁ and n along x₂ leaves of a wave along x₁ the share that `left` gives.
  const left = (arm) => (2 * arm + sin(((2 * arm + 1) * PI) / 16) / sin(PI / 16)) / (4 * arm + 1);
  const problem = `{ physics: 'rhd', initial: () => ({ rho: 1, p: 1, r_e: 1 }),
    fluxLimiter: ({ x1 }) => ({ lambda: (1 + 0.5 * Math.sin(2 * Math.PI * x1)) / 3 }) }`;
  const { open } = await run(problem, {
    ...{ ...mesh([0, 1, 16, 8], [0, 1, 16, 8]), ...alone, ...withCoefficient(1), time_integrator: 'IMEX_Euler' },
    ...{ fld_fluxlimiter: 'special', flux_lim_filter: true, diff_coef_filter: true, size_D_filter: 2, it_max: 1 },
  });
  expect(meanError(open(), 'D', (x) => 1 + 0.5 * left(1) * left(2) * sin(2 * PI * x))).toBeLessThan(1e-9);
});

test.skipIf(!compiler)(
  "a set-up's hooks and routines of radiation give the formulas' values",
  { timeout: 300_000 },
  async () => {
    const values = {
      ...{ ...mesh([0, 1, 8, 8, 'special'], [0, 1, 8, 8, 'special']), ...still, time_integrator: 'IMEX_Euler' },
      ...{ fld_opacity_law: 'special', fld_fluxlimiter: 'special', dtpar: 1e-9, it_max: 1 },
    };
    const { stderr, open } = await runSetUp(amrvacFolder(setUpFile('radiation/mod_usr.t'), values), [
      ...quick,
      '--check-bounds',
    ]);
    // κρ = 10, λ = 0.2, R = 2, and ∇E = (3, 4).
    const f = 0.2 + 0.4 ** 2;
    const tensor = [0.36, 0.48, 0.48, 0.64].map((nn, k) => 0.5 * ((k % 3 ? 0 : 1 - f) + (3 * f - 1) * nn));
    const near = (numbers) => numbers.map((number) => expect.closeTo(number, 6));
    expect(printedIn(stderr)).toEqual({ light: near([5, 0.2, 2, -60, -80]), tensor: near(tensor) });
    // The gas absorbs nothing.
    expect(['D', 'e'].map(cellsOf(open())[27].get)).toEqual(near([21, 1]));
  },
);

test.each([4, 400])(
  'with an opacity for each axis, a pulse spreads %i times as fast along one, on any ranks',
  async (ratio) => {
    const kappa = withCoefficient(0.01).fld_kappa0;
    const problem = `{ physics: 'rhd', minLevel: ({ x1, x2 }) => (Math.max(x1, x2) < 0.25 ? 2 : 1), opacity: () => ${kappa / ratio},
    initial: ({ x1, x2 }) => ({ rho: 1, p: 1, r_e: 2 + Math.cos(Math.PI * x1) * Math.cos(2 * Math.PI * x2) }) }`;
    const time = 10 / (ratio + 4);
    const values = {
      ...{ ...mesh([0, 1, 64, 16, 'symm'], [0, 1, 64, 16, 'symm']), refine_max_level: 2, refine_criterion: 0 },
      ...{ ...alone, rhd_radiation_formalism: 'afld', fld_kappa0: kappa, fld_opacity_law: ['special', 'const'] },
      ...{ fld_fluxlimiter: 'Diffusion', dtpar: time / 16, time_max: time },
    };
    const { open, bytes } = await run(problem, values);
    const exact = (x, y) => 2 + exp(-0.1 * PI ** 2) * Math.cos(PI * x) * Math.cos(2 * PI * y);
    expect(meanError(open(), 'r_e', exact)).toBeLessThan(2e-4);
    expect(['D1', 'D2'].map(cellsOf(open())[0].get)).toEqual([0.01 * ratio, 0.01].map((D) => expect.closeTo(D, 8)));
    expect((await run(problem, values, ['--backend', 'wasm', '--threads', '3'])).bytes().equals(bytes())).toBe(true);
  },
);

test('with one opacity for all axes, afld is fld', async () => {
  const problem = `{ physics: 'rhd', absorptionOpacity: () => ${kappaUnit},
    initial: ({ x1, x2 }) => ({ rho: 1, p: 1, r_e: 1 + 9 * Math.exp(-50 * (x1 * x1 + 2 * x2 * x2)) }) }`;
  const values = {
    ...mesh([-1, 1, 32, 16], [-1, 1, 32, 16]),
    ...gas,
    fld_kappa0: 10 * kappaUnit,
    dtpar: 1e-4,
    it_max: 5,
  };
  const [one, each] = [await run(problem, values), await run(problem, { ...values, rhd_radiation_formalism: 'afld' })];
  const cells = cellsOf(one.open());
  for (const [k, { get }] of cellsOf(each.open()).entries())
    for (const name of ['v1', 'v2', 'T', 'r_e']) expect(get(name)).toBeCloseTo(cells[k].get(name), 9);
});

test.skipIf(!compiler)('a set-up gives an opacity for each axis', { timeout: 300_000 }, async () => {
  const source = `module mod_usr
    use mod_rhd
    use mod_afld
  contains
    subroutine usr_init()
      usr_init_one_grid => uniform
      usr_special_aniso_opacity => opacity
      call set_coordinate_system('Cartesian_2D')
      call rhd_activate()
    end subroutine
    subroutine uniform(ixI^L, ixO^L, w, x)
      integer, intent(in) :: ixI^L, ixO^L
      double precision, intent(in) :: x(ixI^S,1:ndim)
      double precision, intent(inout) :: w(ixI^S,1:nw)
      w(ixO^S,rho_) = one; w(ixO^S,e_) = one; w(ixO^S,r_e) = one
    end subroutine
    subroutine opacity(ixI^L, ixO^L, w, x, kappa, idir)
      integer, intent(in) :: ixI^L, ixO^L, idir
      double precision, intent(in) :: w(ixI^S,1:nw), x(ixI^S,1:ndim)
      double precision, intent(out) :: kappa(ixO^S)
      kappa = idir * c_norm
    end subroutine
  end module`;
  const { open } = await runSetUp(
    amrvacFolder(source, {
      ...{ ...mesh([0, 1, 8, 8], [0, 1, 8, 8]), ...alone, unit_velocity: undefined, time_integrator: 'IMEX_Euler' },
      ...{ rhd_radiation_formalism: 'afld', fld_opacity_law: ['special', 'special'], dtpar: 1e-3, it_max: 1 },
    }),
  );
  expect(['D1', 'D2'].map(cellsOf(open())[0].get)).toEqual([1 / 3, 1 / 6].map((D) => expect.closeTo(D, 9)));
});
