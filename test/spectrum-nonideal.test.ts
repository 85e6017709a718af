import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { compiled } from '../dist/host/compiled.js';
import { systemEigenvalues } from '../dist/host/lapack.js';
import { solveSpectrum } from '../dist/index.js';
import { highest } from '../dist/maths/complex.js';
import { complexDenseSolver } from '../dist/maths/complex-eigenvalues.js';
import { polynomialRoots } from '../dist/maths/polynomial.js';
import { parseLog } from './support/log.ts';
import { isThorough, quick, runIn } from './support/run.ts';
import { command, example, near, nearest, off, spectrumIn } from './support/spectrum.ts';

const modeOf = async (options) => (await solveSpectrum({ gridpoints: 41, ...options })).mode;
const expectMode = async (options, re, im, tolerance) =>
  expect(off(await modeOf({ ...near(re, im), ...options }), re, im)).toBeLessThan(tolerance);
const box = { geometry: 'slab', r_min: 0, r_max: 1 };
const q = Math.PI;

test.each(isThorough ? ['wasm', 'auto', 'LAPACK'] : ['wasm'])(
  'the complex solver on %s gives the eigenvalues of a circulant',
  async (name) => {
    const solver = await compiled(
      name === 'wasm' ? name : 'auto',
      () => undefined,
      (library) =>
        (name === 'LAPACK' && systemEigenvalues(false, library.backend.heap)?.complexDense) ||
        complexDenseSolver(library),
    );
    for (const size of [3, 4, 17, 70]) {
      // S + iS², where S is the cyclic shift.
      const values = solver(size, ({ re, im }, stride) => {
        for (let row = 0; row < size; row++)
          [re[row * stride + ((row + 1) % size)], im[row * stride + ((row + 2) % size)]] = [1, 0.5];
      });
      for (let n = 0, angle = 0; n < size; angle = (2 * Math.PI * ++n) / size)
        expect(
          nearest(values, Math.cos(angle) - 0.5 * Math.sin(2 * angle), Math.sin(angle) + 0.5 * Math.cos(2 * angle)),
        ).toBeLessThan(1e-12);
    }
  },
);

describe('exact answers', () => {
  // (ω + iηK²)(ω + iνK²) = (k·v_A)². In a cylinder with m = 0 the wave is torsional, and J₁(κ) = 0 on a wall.
  test('Alfvén waves are damped by resistivity and viscosity, and drift with the flow', async () => {
    const [resistivity, viscosity, k] = [0.01, 0.06, 2];
    const wave = (K2, nu) => [
      0.3 * k + Math.sqrt((k * k) / 2 - ((resistivity - nu) * K2) ** 2 / 4),
      -((resistivity + nu) * K2) / 2,
    ];
    const tube = { m: 0, k, resistivity, profiles: () => ({ rho: 2, p: 1, bz: 1, vz: 0.3 }) };
    await expectMode({ ...box, ...tube, viscosity, no_slip: false }, ...wave(q * q + k * k, 0.03), 1e-7);
    // The conducting wall has J₀(κ) = 0.
    await expectMode({ ...tube, r_min: 0, r_max: 1 }, ...wave(2.404825558 ** 2 + k * k, 0), 1e-7);
  });

  // ω² + (4/3) iνK²ω = c²K² in a slab. With conduction, λ³ + χK²λ² + c²K²λ + χK⁴c²/γ = 0, where χ = (γ − 1)κ/ρ.
  test('sound in a gas is damped by viscosity, and by conduction up to the axis', async () => {
    const gas = { profiles: () => ({ rho: 1, p: 0.6 }) };
    for (const [m, k] of [
      [0, 0],
      [1, 2],
    ]) {
      const K2 = q * q + m * m + k * k;
      const damping = (2 / 3) * 0.02 * K2;
      await expectMode(
        { ...box, ...gas, m, k, viscosity: 0.02, no_slip: false },
        Math.sqrt(K2 - damping ** 2),
        -damping,
        1e-7,
      );
    }
    for (const [m, kappa] of [
      [0, 3.83170597],
      [-1, 1.84118378],
      [2, 3.05423693],
    ]) {
      const K2 = kappa ** 2 + 1;
      const rate = highest(polynomialRoots([1, 0.02 * K2, K2, 0.012 * K2 * K2]));
      await expectMode(
        { ...gas, r_min: 0, r_max: 1, m, k: 1, kappa_parallel: 0.03, isothermal_walls: false },
        rate.im,
        rate.re,
        1e-6,
      );
    }
  });

  // Field (1965), Eq. 15, in cgs units, on the piece of Rosner's curve where Λ = 10^−10.4 T⁻².
  test("Field's condensation mode", async () => {
    const [n, T, length, gamma] = [1e9, 4e5, 1e9, 5 / 3];
    const [p, rho] = [2.3 * n * 1.3806488e-16 * T, 1.4 * n * 1.672621777e-24];
    const [loss, K, c2] = [1.2 * n * n * 10 ** -10.4 * T ** -2, q / length, (gamma * p) / rho];
    const [byT, byRho] = [-2 * loss + 8e-7 * T ** 3.5 * K * K, loss].map((power) => ((gamma - 1) * power) / p);
    const roots = polynomialRoots([1, byT, c2 * K * K, (c2 * K * K * (byT - byRho)) / gamma]);
    const growth = Math.max(...roots.map(({ re }) => re)) * length * Math.sqrt(rho / p);
    const units = { unit_length: length, unit_temperature: T, unit_numberdensity: n };
    const gas = { ...box, ...units, m: 0, k: 0, isothermal_walls: false, profiles: () => ({ rho: 1, p: 1 }) };
    await expectMode({ ...gas, coolcurve: 'Rosner', heating_rho_power: 1, conduction: 'Spitzer' }, 0, growth, 1e-7);
  });

  // Without compression, ω = k v_A (√(1 + h²) ± h), where h = η_H K / 2√ρ.
  test('whistlers and ion-cyclotron waves, and nothing grows beside them', async () => {
    const [k, h] = [2, 0.15 * Math.hypot(q, 2)];
    const plasma = { ...box, m: 0, k, hall: 0.3, profiles: () => ({ rho: 1, p: 1e7, bz: 1 }) };
    const { all, verdict } = await solveSpectrum({ ...plasma, modes: 'all', solver: 'own', gridpoints: 15 });
    for (const sign of [-1, 1]) expect(nearest(all, k * (Math.hypot(1, h) + sign * h))).toBeLessThan(1e-5);
    expect(verdict).toBe('No growing mode.');
  });

  test("Orszag's (1971) mode of Poiseuille flow is found, and none below the critical Reynolds number", async () => {
    const channel = {
      geometry: 'slab',
      r_min: -1,
      r_max: 1,
      m: 0,
      k: 1,
      profiles: (x) => ({ rho: 1, p: 1e6, vz: 1 - x * x }),
    };
    // A guess on the real axis would lie on the flow's continuum.
    const guess = isThorough ? {} : near(0.238, 0.004);
    const mode = await modeOf({ ...channel, viscosity: 1e-4, gridpoints: 601, ...guess });
    expect(off(mode, 0.23752649, 0.00373967)).toBeLessThan(1e-6);
    expect((await modeOf({ ...channel, viscosity: 2e-4, gridpoints: 201, ...near(0.268, -0.002) })).im).toBeLessThan(
      -1e-3,
    );
  });

  test('Hagen-Poiseuille flow has the least damped mode of Schmid & Henningson (2001) for m = 1', () =>
    expectMode(
      {
        r_min: 0,
        r_max: 1,
        m: 1,
        k: 1,
        viscosity: 1 / 3000,
        gridpoints: 201,
        profiles: (r) => ({ rho: 1, p: 1e7, vz: 1 - r * r }),
      },
      0.911465568,
      -0.041275645,
      1e-6,
    ));

  test('slight dissipation leaves the mode of a disk, with its rotation and gravity', async () => {
    const disk = { m: 1, alpha1: 10, beta: 9.901, gridpoints: 101, clustering: 2 };
    const { re, im } = await modeOf(disk);
    await expectMode({ ...disk, resistivity: 1e-13, viscosity: 1e-13, no_slip: false }, re, im, 1e-6);
  });
});

const alpha = 4.73884;
const sheared = (p, shear = 0) => ({
  geometry: 'slab',
  r_min: -0.5,
  r_max: 0.5,
  m: 0.49,
  k: 0,
  resistivity: 1e-4,
  gridpoints: 101,
  profiles: (x) => ({ rho: 1, p, vTheta: shear * x, bTheta: Math.sin(alpha * x), bz: Math.cos(alpha * x) }),
});

describe('tearing', () => {
  test('grows as Chebyshev solutions say, at high and at low pressure', async () => {
    await expectMode(sheared(1e6), 0, 0.015486, 3e-5);
    await expectMode(sheared(0.075), 0, 0.01503908, 1e-5);
    await expectMode({ ...sheared(0.075, 0.15), m: 1.5 }, 0, 0.0206271, 1e-5);
  });

  // Furth, Killeen & Rosenbluth (1963): γ = (Γ(1/4) Δ′ / 2πΓ(3/4))^(4/5) η^(3/5) (kB′)^(2/5).
  test('is found without a guess where no whole spectrum resolves it, and follows η^(3/5)', async () => {
    const kappa = Math.sqrt(alpha ** 2 - 0.49 ** 2);
    const law =
      ((3.62561 * ((-2 * kappa) / Math.tan(kappa / 2))) / (2 * Math.PI * 1.225417)) ** 0.8 * (0.49 * alpha) ** 0.4;
    for (const resistivity of [1e-9, 1e-10]) {
      const search =
        resistivity === 1e-9 ? {} : { ...near(0, 5e-6), gridpoints: 201, clustering: 3, cluster_radius: 0 };
      expect(
        Math.abs((await modeOf({ ...sheared(1e3), resistivity, ...search })).im / (law * resistivity ** 0.6) - 1),
      ).toBeLessThan(0.005);
    }
  });

  test('says when the grid steps over the layer, and when the equilibrium diffuses faster', async () => {
    const notices = async (options) => (await solveSpectrum({ ...sheared(1), ...options })).notices.join();
    expect(await notices({ resistivity: 1e-9, clustering: 2, ...near(0, 2e-5) })).toMatch(
      /does not resolve the resistive layer at r = 0,/,
    );
    expect(await notices({ resistivity: 4e-3, ...near(0, 0.1) })).toMatch(
      /more slowly than resistivity .* rate 0\.09\b/,
    );
  });

  test.runIf(isThorough)('a resistive run that starts from the mode grows at its rate', async () => {
    const { read } = await runIn(example('tearing-instability'), ['run', '--threads', '1']);
    const { rows } = parseLog(read('tearing_analysis.log').toString());
    const growth = (column) => Math.log(rows.at(-1).at(column) / rows[0].at(column));
    expect(Math.abs(growth(-2) / growth(-1) - 1)).toBeLessThan(0.03);
  });
});

// Legolas 2.0.6 (Claes, De Jonghe & Keppens 2020) on its own regression cases, with 501 points or, for the sheet, 3001.
describe('Legolas', () => {
  test('tearing with flow, and without Ohmic heat', async () => {
    await expectMode({ ...sheared(0.075, 0.15), m: 1.5 }, 0, 0.02062153, 1e-3);
    await expectMode({ ...sheared(0.075), gamma: 1.000001 }, 0, 0.01551373, 1e-5);
  });

  test('the four modes of Taylor-Couette flow that lie nearest a guess, which its whole spectrum has too', async () => {
    const [A, B] = [7 / 3, -4 / 3];
    const profiles = (r) => ({
      rho: 1,
      p: 0.5 * ((A * r) ** 2 + 4 * A * B * Math.log(r) - (B / r) ** 2),
      vTheta: A * r + B / r,
    });
    const flow = { profiles, k: 1, viscosity: 1e-3, viscous_heating: false };
    const { modes } = await solveSpectrum({ ...flow, mode_count: 4, ...near(0.2, -0.2) });
    const { all } = await solveSpectrum({ ...flow, modes: 'all', gridpoints: 31 });
    const wanted = [
      [0.26543548, -0.21655326],
      [0.21294963, -0.31134762],
      [0.34389853, -0.13831874],
      [0.16851633, -0.42391596],
    ];
    for (const [n, omega] of wanted.entries()) expect(off(modes[n], ...omega)).toBeLessThan(1e-5);
    for (const omega of [...wanted, [0, 0.03457142]]) expect(nearest(all, ...omega)).toBeLessThan(1e-3);
  });

  test('the Harris sheet with the Hall term', () => {
    const profiles = (x) => ({ rho: 1, p: 1e6 + 0.5 / Math.cosh(x) ** 2, bTheta: Math.tanh(x), bz: 5 });
    const sheet = {
      geometry: 'slab',
      r_min: -15,
      r_max: 15,
      m: 0.155,
      k: 0.01,
      clustering: 2,
      cluster_radius: 0,
      gridpoints: 601,
    };
    return expectMode(
      { ...sheet, profiles, resistivity: 1e-4, hall: 1, electron_fraction: 0.5 },
      -0.00635027,
      0.01406037,
      1e-4,
    );
  });

  test('magnetothermal modes, beside a thermal continuum', async () => {
    const profiles = (r) => ({ rho: 0.5 / (1 + r * r) ** 2, p: 0.5 / (1 + r * r) ** 2, bTheta: r / (1 + r * r) });
    // These units give the cooling time of its own, which leave the electrons out of the pressure.
    const n = 100 / (4 * Math.PI * 1.3806488e-16 * 2.6e6);
    const units = { He_abundance: 0, unit_temperature: 2.6e6, unit_numberdensity: n, unit_length: 2e8 * Math.SQRT2 };
    const terms = { kappa_parallel: 1.98901013, coolcurve: 'Rosner', heating_rho_power: 1 };
    const pinch = { profiles, r_min: 0.025, r_max: 1, k: 1, gridpoints: 31, modes: 'all' };
    const { all, mode, continuumGrowth, notices } = await solveSpectrum({ ...pinch, ...units, ...terms });
    expect(off(mode, 0, 0.11184434)).toBeLessThan(1e-6);
    for (const omega of [
      [0.02020959, 0.04414917],
      [-0.02023646, 0.03219117],
      [0, 0.02798497],
    ])
      expect(nearest(all, ...omega)).toBeLessThan(1e-4);
    // The eigenvalues that stand for the continuum reach up to its edge.
    const inContinuum = all.filter(({ re, im }) => Math.abs(re) < 1e-9 && im < 0.02);
    expect(inContinuum[0].im / continuumGrowth).toBeCloseTo(1, 2);
    expect([mode.local, notices]).toEqual([null, [expect.stringMatching(/thermal continuum is unstable/)]]);
  });
});

describe('the command', () => {
  test.runIf(isThorough)('runs the examples', async () => {
    const folder = example('tearing-mode');
    const { summary } = await spectrumIn(folder, ['--threads', '1']);
    expect([summary.modes.length, off(summary.modes[0], 0, 0.01503908) < 1e-5]).toEqual([30, true]);
    expect(readFileSync(join(folder, 'spectrum_eigenfunctions.csv'), 'utf8')).toMatch(/\n30,/);
    const { models } = (await spectrumIn(folder, ['-i', 'spectrum.par', 'scaling.par', '--threads', '2'])).summary;
    expect(Math.log10(models[1].fastest.im / models[0].fastest.im)).toBeCloseTo(0.6, 2);
    const thermal = (await spectrumIn(example('thermal-instability'), quick)).summary;
    expect(thermal.fastest.im).toBeGreaterThan(thermal.continuumGrowth);
  });

  test.each([
    ["coolcurve = 'Rosner'", /coolcurve needs to know .* &unit_list/],
    ['resistivity = 1e-4, interfaces = 1.5', /interfaces are built for ideal MHD alone, and not with resistivity/],
    ['resistivity = 1e300', /too large/],
    ['mode_count = 3', /mode_count needs/],
  ])('refuses %s', async (list, cause) => {
    expect(await command(list)).toMatchObject({ status: 2, stderr: expect.stringMatching(cause) });
  });
});
