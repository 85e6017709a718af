import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { describe, expect, test } from 'vitest';
import { compiled } from '../dist/host/compiled.js';
import { cgs } from '../dist/index.js';
import { load, store, vectorLanes } from '../dist/kernel/language.js';
import {
  accelerationRate,
  bohmKappa,
  electronLossRate,
  synchrotronLambda,
  teraElectronVolt as TeV,
  tanhSlope,
} from '../dist/physics/cosmic/estimates.js';
import { carried, scatteredAcross } from '../dist/physics/cosmic/sharp-shock.js';
import { deviate, draw } from '../dist/physics/cosmic/transport.js';
import { stillSwarm } from '../scripts/still-swarm.mjs';
import { alfven, isLong, isThorough, newFolder, outputsIn, prepare, runIn, seeded } from './support/run.ts';

const example = (name) => fileURLToPath(new URL(`../examples/cosmic-rays/${name}.par`, import.meta.url));
const mean = (values) => values.reduce((sum, value) => sum + value, 0) / values.length;
const within = (value, expected, margin) =>
  expect(Math.abs(value - expected), `${value} for ${expected}`).toBeLessThan(margin);

async function accelerate(list, words = []) {
  const folder = newFolder();
  writeFileSync(join(folder, 'accelerate.par'), `&cosmic_ray_list ${list} /`);
  const { status, stdout, stderr } = await alfven(folder, ['accelerate', '--json', ...words]);
  return { status, stderr, ...(status === 0 && JSON.parse(stdout)) };
}

function remnant(text, files = [], words = ['--threads', '1'], folder = newFolder()) {
  writeFileSync(join(folder, 'own.par'), text);
  return runIn(folder, ['-i', example('amrvac'), ...files.map(example), 'own.par', ...words]);
}

test.each(['wasm', 'auto'])('random numbers on %s are those of the plain function', async (backend) => {
  const { heap, at, lanes, kernel } = await compiled(
    backend,
    () => undefined,
    (library) => {
      const { heap, lanes } = library.backend;
      const at = heap.allocate(lanes);
      return {
        heap,
        at,
        lanes,
        kernel: library.kernel('draw', () => store(at, draw(load(at, vectorLanes()), 7), vectorLanes())),
      };
    },
  );
  const keys = Array.from({ length: lanes }, (_, k) => draw(1, k));
  heap.reals.set(keys, at);
  kernel();
  expect([...heap.reals.subarray(at, at + lanes)]).toEqual(keys.map((key) => draw(key, 7)));
});

test('deviates have the moments of a normal one, and do not follow from each other', () => {
  const values = Array.from({ length: 200_000 }, (_, k) => deviate(1.25, k));
  for (const [power, moment, margin] of [
    [1, 0, 0.01],
    [2, 1, 0.012],
    [3, 0, 0.03],
    [4, 3, 0.08],
  ])
    within(mean(values.map((value) => value ** power)), moment, margin);
  within(mean(values.slice(1).map((value, k) => value * values[k])), 0, 0.01);
});

test.runIf(isThorough)('short steps reach the exact slope of a wide tanh shock, on any number of threads', async () => {
  const list = 'shock_width = 0.1, dt = 0.01, scheme = "predictor_corrector", particles = 30000';
  const [one, three] = [await accelerate(list, ['--threads', '1']), await accelerate(list, ['--threads', '3'])];
  within(one.slope, tanhSlope(4, 0.1, 0.28), 3 * one.slopeError);
  expect(one.slopeError).toBeLessThan(0.02);
  expect(three.slope).toBeCloseTo(one.slope, 12);
  expect(three.particleSteps).toBe(one.particleSteps);
});

test('settings that cannot work are refused by name, and a long step draws a warning', async () => {
  for (const [list, named] of [
    ['diffusion = "bohm"', /steady = F/],
    ['field = 3', /field belongs to alfven run/],
    ['dt = 1d-12', /Raise dt/],
  ])
    expect(await accelerate(list)).toMatchObject({ status: 2, stderr: expect.stringMatching(named) });
  expect((await accelerate('dt = 0.4, particles = 1000')).stderr).toMatch(/Shorten the step/);
});

test.each(['euler', 'predictor_corrector'])(
  'free diffusion in (R, θ) by %s is that of three dimensions',
  async (scheme) => {
    const { swarm, dt, kappa } = await stillSwarm('wasm', { scheme, dimensions: 2, isBohm: false });
    const [radius, theta, steps] = [10, 0.4, 400];
    for (let number = 0; number < 20_000; number++) swarm.inject(1, number, radius, theta);
    for (let step = 0; step < steps; step++) swarm.advance(step);
    const [rs, thetas, spread] = [[...swarm.column('x')], swarm.column('theta'), 2 * kappa * dt * steps];
    const heights = rs.map((r, k) => r * Math.cos(thetas[k]) - radius * Math.cos(theta));
    within(mean(heights) / Math.sqrt(spread), 0, 0.025);
    within(mean(heights.map((z) => z * z)) / spread, 1, 0.035);
    // The drift that the paper misprints would make this 1.5.
    within(
      (mean(rs.map((r, k) => (r * Math.sin(thetas[k])) ** 2)) - (radius * Math.sin(theta)) ** 2) / (2 * spread),
      1,
      0.04,
    );
  },
);

test.each([1, 0.3])('particles leave a sharp plane shock with q = 2, where κ falls to %s', (kappa) => {
  // The gas comes in at speed 1. With q = 2 the gain in ln p has an exponential distribution of mean 1.
  const [dt, random] = [0.25 * kappa, seeded(3)];
  const [ahead, behind] = [1, kappa].map((own) => Math.sqrt(2 * own * dt));
  const gains = Array.from({ length: 6000 }, () => {
    let [distance, gain] = [0, 0];
    while (distance > -28 * kappa) {
      const xi = Math.sqrt(-2 * Math.log(random())) * Math.cos(2 * Math.PI * random());
      const drifted = carried(distance, distance > 0 ? -1 : -0.25, 0.25, dt);
      const crossing = scatteredAcross(drifted, ahead, behind, xi, [random(), random()]);
      [distance, gain] = [crossing.distance, gain + (0.75 * crossing.dwelling * dt) / 3];
    }
    return gain;
  });
  within(mean(gains), 1, 0.06);
  within(mean(gains.map((gain) => gain * gain)) / mean(gains) ** 2, 2, 0.1);
});

test.runIf(isThorough)(
  'helium reaches twice the energy of protons, and a restart keeps the chosen injection energy',
  async () => {
    const small = (list, stop = '') =>
      `&meshlist refine_max_level = 6 / &stoplist time_max = 400 ${stop} / &cosmic_ray_list particles = 1000, ${list} /`;
    const [protons, helium] = [
      await remnant(small('injection_energy = 2')),
      await remnant(small('injection_energy = 4, charge = 2')),
    ];
    within(helium.summary.earlyEnergyTeV / protons.summary.earlyEnergyTeV, 2, 1e-6);
    const chosen = (list, stop, folder) => {
      writeFileSync(
        join(folder, 'amrvac.par'),
        `&remnant_list ejecta_index = 9, coolcurve = 'none', time_max = 300 / ${stop} &cosmic_ray_list particles = 300, ${list} /`,
      );
      return alfven(folder, ['-resume', '--json', '--threads', '1']);
    };
    const folder = newFolder();
    const first = JSON.parse((await chosen('field = 100', '&stoplist time_max = 150 /', folder)).stdout);
    expect(await chosen('field = 100, injection_energy = 0.0123', '', folder)).toMatchObject({
      status: 2,
      stderr: expect.stringContaining('cannot change'),
    });
    expect(JSON.parse((await chosen('field = 100', '', folder)).stdout)).toMatchObject({
      time: 300,
      injectionEnergyTeV: first.injectionEnergyTeV,
    });
  },
);

test.runIf(isThorough)('a remnant gives the same particles on one and three ranks, and across a restart', async () => {
  const coarse = (end) =>
    `&meshlist refine_max_level = 6 /\n&savelist dtsave_dat = 100 /\n&stoplist time_max = 300, it_max = ${end} /\n&cosmic_ray_list particles = 2000, species = 'both' /`;
  const words = (threads) => ['--backend', 'wasm', '--threads', threads];
  const [one, three] = await Promise.all(['1', '3'].map((threads) => remnant(coarse(1e6), [], words(threads))));
  const cut = await remnant(coarse(Math.round(0.7 * one.summary.it)), [], words('1'));
  const resumed = await remnant(coarse(1e6), [], [...words('2'), '-resume'], cut.folder);
  expect(one.summary.injected).toBe(2000);
  for (const { summary } of [three, resumed]) {
    expect(summary.particleSteps).toBe(one.summary.particleSteps);
    expect(summary.slope).toBeCloseTo(one.summary.slope, 10);
    expect(summary.electrons.earlyEnergyTeV).toBeCloseTo(one.summary.electrons.earlyEnergyTeV, 10);
    expect(summary.radioIndex).toBeCloseTo(one.summary.radioIndex, 10);
    expect(summary.earlyEnergyTeV).toBeCloseTo(one.summary.earlyEnergyTeV, 10);
  }
});

describe('a blast in 2D, with more particles on one side', () => {
  const problem = `{ physics: 'hd', geometry: 'spherical_2D',
    initial: ({ x1, x2 }) => ({ rho: x1 < 0.2 ? 3 : 1 + 0.8 * Math.cos(x2), p: x1 < 0.2 ? 10 : 1e-3 }) }`;
  const blast = (steps) => `&filelist typefilelog = 'regression_test' /
    &stoplist time_max = 0.05, it_max = ${steps} /
    &methodlist flux_scheme = 20*'hll', limiter = 20*'minmod' /
    &boundlist typeboundary_min1 = 4*'cont', typeboundary_max1 = 4*'cont',
      typeboundary_min2 = 'symm', 'symm', 'asymm', 'symm', typeboundary_max2 = 'symm', 'symm', 'asymm', 'symm' /
    &meshlist xprobmin1 = 0.1, xprobmax1 = 0.5, domain_nx1 = 16, block_nx1 = 8,
      xprobmin2 = 0, xprobmax2 = 0.5, domain_nx2 = 192, block_nx2 = 8, refine_max_level = 2 /
    &paramlist courantpar = 0.5 /
    &cosmic_ray_list particles = 2000, kappa = 0.05, dt = 2d-4, injection_start = 0.005, contact_radius = 0.2,
      scheme = 'predictor_corrector' /`;
  const on = (threads, ...more) => ['--backend', 'wasm', '--threads', `${threads}`, ...more];

  test('gives the bytes of one rank on three, each of which holds a part of the flow', async () => {
    const one = await runIn(prepare(problem, blast(1e6)), on(1));
    const three = await runIn(prepare(problem, blast(1e6)), on(3));
    expect(one.summary.injected).toBe(2000);
    expect(outputsIn(three.folder)).toEqual(outputsIn(one.folder));
    expect(three.summary.flowBlocksPerRank).toBeLessThan(0.6 * one.summary.flowBlocksPerRank);
  });

  test.runIf(isThorough)('gives them across a restart from two ranks to seven', async () => {
    const one = await runIn(prepare(problem, blast(1e6)), on(1));
    const { folder } = await runIn(prepare(problem, blast(Math.round(0.6 * one.summary.it))), on(2));
    writeFileSync(join(folder, 'amrvac.par'), blast(1e6));
    const seven = await runIn(folder, on(7, '-resume'));
    for (const kind of ['cosmic', 'cosmicflow']) {
      const tableOf = ({ read, summary }) => read(summary.file.replace(/(?=\d{4}\.dat)/, `_${kind}`));
      expect(tableOf(seven).equals(tableOf(one)), kind).toBe(true);
    }
    expect(seven.summary.flowBlocksPerRank).toBeLessThan(0.35 * one.summary.flowBlocksPerRank);
  });
});

const corpus = process.env.ALFVEN_CORPUS;
const reference = corpus && JSON.parse(readFileSync(join(corpus, 'remnants/reference.json'), 'utf8')).cosmicRays;

describe.runIf(corpus)('the reference values', () => {
  test('closed forms', () => {
    const { formulas } = reference;
    const [rate, loss] = [accelerationRate(4, 6e8, bohmKappa(TeV, 1e-5)), electronLossRate(TeV, 1e-5)];
    within(synchrotronLambda / formulas.synchrotronLambdaCgs, 1, formulas.relTol);
    within(bohmKappa(TeV, 1e-5) / formulas.bohmKappaCm2S_1TeV_10uG, 1, formulas.relTol);
    within(Math.sqrt(rate / loss) / formulas.eq13TeV_6000kms_10uG, 1, formulas.relTol);
    within(1 / (100 * loss * cgs.year) / formulas.eq14Yr_100TeV_10uG, 1, formulas.relTol);
  });

  // The cases with short steps take a minute each.
  test.each(
    reference?.tanhSteady.cases.filter(({ dt, compression }) => isLong || (dt > 0.01 && compression === 4)) ?? [],
  )('steady slopes at r = $compression, L = $width, dt = $dt, drop $kappaDrop', async (c) => {
    const list = `compression = ${c.compression}, shock_width = ${c.width}, kappa = ${c.kappa}, kappa_drop = ${c.kappaDrop}, dt = ${c.dt}`;
    within((await accelerate(list)).slope, c.eulerSlope, c.absTol);
    within((await accelerate(`${list}, scheme = 'predictor_corrector'`)).slope, c.predictorCorrectorSlope, c.absTol);
  });

  test.each(reference?.tanhFiniteTime.cases ?? [])('slopes at the age $time', async (c) => {
    const { slope, slopeAtShock } = await accelerate(`steady = F, duration = ${c.time}`);
    within(slope, c.slopeOverall, reference.tanhFiniteTime.absTol);
    within(slopeAtShock, c.slopeAtShock, reference.tanhFiniteTime.absTol);
  });

  test.each([
    ['smeared', 9, 2.115, 0.135],
    ['sharp', 7, 2.03, 0.09],
  ])('the default remnant with a %s shock', async (name, levels, slope, margin) => {
    const { summary } = await remnant(
      `&meshlist refine_max_level = ${levels} / &cosmic_ray_list particles = 50000 /`,
      name === 'smeared' ? [name] : [],
    );
    const [hydro, spectrum] = [reference.remnantHydro.cases[1], reference.remnantSpectra.cases[1]];
    within(summary.forwardShock / hydro.forwardShockPc, 1, reference.remnantHydro.forwardRelTol);
    within(summary.maxEnergyTeV / spectrum.maxEnergyTeV, 1, reference.remnantSpectra.maxEnergyRelTol);
    within(summary.slope, slope, margin);
  });

  test.runIf(isLong)('the remnants of Table 1, on ten levels', { timeout: 3_600_000 }, async () => {
    const { remnantHydro: hydro, remnantSpectra: spectra } = reference;
    const filesOf = ({ medium, gamma }) => [
      'smeared',
      ...(medium === 'CSM' ? ['wind'] : []),
      ...(gamma < 1.5 ? ['soft'] : []),
    ];
    const found = {};
    for (const c of spectra.cases) {
      const list = `field = ${c.fieldMicroGauss}, species = '${c.species}', particles = 150000`;
      const { summary, read } = await remnant(
        `&meshlist refine_max_level = 10 /\n&cosmic_ray_list ${list} /`,
        filesOf(c),
      );
      found[`${c.medium} ${c.species} ${c.fieldMicroGauss}${c.gamma < 1.5 ? ' soft' : ''}`] = summary;
      console.log(
        `${filesOf(c)} ${list}: q = ${summary.slope}, at the shock ${summary.slopeAtShock}, E_max = ${summary.maxEnergyTeV}, α = ${summary.cutoffShape}`,
      );
      const history = read('snr_cosmic_history.csv')
        .toString()
        .trim()
        .split('\n')
        .slice(1)
        .map((line) => line.split(',').map(Number));
      for (const h of hydro.cases.filter(({ medium, gamma }) => medium === c.medium && gamma === c.gamma)) {
        const [before, after] = [
          history.findLast(([time]) => time < h.timeYr - 1),
          history.find(([time]) => time >= h.timeYr - 1),
        ];
        const at = (k) => before[k] + ((after[k] - before[k]) * (h.timeYr - before[0])) / (after[0] - before[0]);
        within(at(1) / h.forwardShockPc, 1, hydro.forwardRelTol);
        within(at(2) / h.contactPc, 1, hydro.innerRelTol);
        within(at(3) / h.reverseShockPc, 1, hydro.innerRelTol);
      }
      expect.soft(summary.slope - c.slopeOverall, list).toBeGreaterThan(-spectra.slopeMarginBelow);
      expect.soft(summary.slope - c.slopeOverall, list).toBeLessThan(spectra.slopeMarginAbove);
      expect.soft(Math.abs(summary.maxEnergyTeV / c.maxEnergyTeV - 1), list).toBeLessThan(spectra.maxEnergyRelTol);
    }
    const ratio = (a, b) => found[a].maxEnergyTeV / found[b].maxEnergyTeV;
    within(ratio('CSM proton 10', 'ISM proton 10'), 3.25, 1.25);
    within(ratio('ISM proton 20', 'ISM proton 10'), 2.1, 0.4);
    within(ratio('CSM electron 20', 'CSM electron 10'), 0.7, 0.15);
    within(found['CSM proton 10'].slopeAtShock, 2.05, 0.1);
    within(found['ISM proton 10'].cutoffShape, 1, 0.4);
    // Long steps blur a sharp cut-off.
    const { summary: finely } = await remnant(
      "&cosmic_ray_list species = 'electron', shock = 'grid', step_cells = 0.6, particles = 300000 /",
    );
    within(finely.cutoffShape, 2, 0.4);
    for (const medium of ['ISM', 'CSM'])
      expect(found[`${medium} electron 10`].cutoffShape).toBeGreaterThan(found[`${medium} proton 10`].cutoffShape);
    expect(found['CSM proton 10'].maxEnergyTeV).toBeGreaterThan(found['CSM proton 10'].estimateTeV);
    expect(found['ISM proton 10'].maxEnergyTeV).toBeLessThan(found['ISM proton 10'].estimateTeV);
  });
});

test('the example of a tanh shock gives its exact slope, and 0.03 more for its step', async () => {
  const folder = newFolder();
  await alfven(folder, ['init', 'tanh-shock', '.']);
  const { slope, slopeError, exactSlope } = JSON.parse((await alfven(folder, ['accelerate', '--json'])).stdout);
  within(slope, exactSlope + 0.03, 0.01 + 3 * slopeError);
});

test.runIf(isThorough)(
  'a shock that is too wide for its particles makes the spectrum invalid, and the advice mends it',
  async () => {
    const strong = (more) =>
      `&meshlist refine_max_level = 6 /\n&stoplist time_max = 400 /\n&cosmic_ray_list particles = 5000, shock = 'grid', field = 50 ${more} /`;
    const wide = await remnant(strong(''));
    expect(wide.summary.spectrumIsValid).toBe(false);
    expect(wide.summary.slope).toBeGreaterThan(2.8);
    const [, advice] = /spectrum is invalid.*refine_max_level = \d+, or (injection_energy = [\d.]+)\./.exec(
      wide.stderr,
    );
    const { summary } = await remnant(strong(`, ${advice}, diffusion = 'bohm'`));
    expect(summary.spectrumIsValid).toBe(true);
    expect(summary.slopeExcess).toBeCloseTo(0.1, 1);
    const { summary: sharp } = await remnant(strong(", shock = 'auto'"));
    expect(sharp.spectrumIsValid).toBe(true);
    within(sharp.slope, 2, 3 * sharp.slopeError);
  },
);

describe.runIf(isThorough)('each variant of the remnant', () => {
  test.each(['wind', 'soft', 'reverse', 'constant', 'smeared'])(
    '%s runs to its end, with a slope between 1.3 and 3',
    async (name) => {
      const { summary } = await remnant('&meshlist refine_max_level = 7 /\n&cosmic_ray_list particles = 4000 /', [
        name,
      ]);
      expect(summary.ending).toBe('time_max');
      within(summary.slope, 2.15, 0.85);
    },
  );
});
