import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { cgs, coolingCurves, coolingRate, curveFromTable, evolveRemnant } from '../dist/index.js';
import { integrate } from '../dist/maths/ode.js';
import { rateAtMetallicity } from '../dist/physics/cooling/curves.js';
import { criticalDensity } from '../dist/remnant/model.js';
import { leadingShock } from '../dist/remnant/truelove-mckee.js';
import { alfven, isThorough, newFolder, quick, runIn } from './support/run.ts';

const expectNear = (value, wanted, tolerance, what = '') =>
  expect(Math.abs(value - wanted), `${what}: ${value} for ${wanted}`).toBeLessThanOrEqual(tolerance * Math.abs(wanted));
const metallicities = { M1: [1, 1], M2: [0.1, 0.1], M3: [1, 0.1], M4: [0.01, 0.01], M5: [1, 0.01] };
const model = (name, ambient_density, more = {}) =>
  evolveRemnant({
    ambient_density,
    ejecta_metallicity: metallicities[name][0],
    ambient_metallicity: metallicities[name][1],
    ...more,
  });

describe('the integrator', () => {
  const oscillator = (_, [x, v]) => [v, -x];

  test('follows an oscillator to its tolerance, also between steps, and finds its zeros', () => {
    const steps = [...integrate(oscillator, 0, [1, 0], 60, 1e-11)];
    for (const step of steps)
      expect(Math.abs(step.at((step.from + step.to) / 2)[0] - Math.cos((step.from + step.to) / 2))).toBeLessThan(1e-9);
    const zeros = steps.flatMap((step) => step.crossing((_, [x]) => x) ?? []);
    expect(zeros).toEqual(zeros.map((_, k) => expect.closeTo((2 * k + 1.5) * Math.PI, 8)));
    expect(zeros).toHaveLength(9);
  });

  test('is of eighth order', () => {
    const [coarse, fine] = [1e-6, 1e-11].map((tolerance) => [...integrate(oscillator, 0, [1, 0], 200, tolerance)]);
    const error = (steps) => Math.hypot(steps.at(-1).end[0] - Math.cos(200), steps.at(-1).end[1] + Math.sin(200));
    expect(Math.log(error(coarse) / error(fine)) / Math.log(fine.length / coarse.length)).toBeGreaterThan(7.7);
  });
});

test('energy is conserved to 1e-5 at any density, metallicity and index', () => {
  const between = (min, max) => fc.double({ min, max, noNaN: true });
  const conserves = fc.property(
    between(-2, 7),
    between(0, 2.5),
    between(0, 2),
    between(0, 2),
    between(0.001, 0.1),
    (exponent, ejecta_index, ejecta_metallicity, ambient_metallicity, beta) => {
      const history = evolveRemnant({
        ambient_density: 10 ** exponent,
        ejecta_index,
        ejecta_metallicity,
        ambient_metallicity,
        beta,
      });
      for (const time of [1, 10, 100, 1e3, 1e4, 1e5, Infinity]) {
        const { thermalErg, kineticErg, radiatedErg } = history.at(time);
        expectNear(thermalErg + kineticErg + radiatedErg, 1e51, 1e-5);
      }
    },
  );
  fc.assert(conserves, { seed: 8, numRuns: 300 });
});

test('without cooling the remnant reaches the similarity solutions of a thin shell', () => {
  const { final } = evolveRemnant({ coolcurve: 'none', time_max: 1e6 });
  const sedov = ((1e51 * (1e6 * cgs.year) ** 2) / (0.18 * Math.PI * (14 / 11) * cgs.hydrogenMass)) ** 0.2;
  expectNear(final.leadingRadiusPc * cgs.parsec, sedov, 1e-3);
  expectNear(final.thermalErg, 2e51 / 3, 1e-3);
  const wind = evolveRemnant({ coolcurve: 'none', medium: 'wind', wind_mass_loss: 1e-3, time_max: 1e9 }).final;
  expectNear((wind.leadingSpeedKmS * 1e5 * 1e9 * cgs.year) / (wind.leadingRadiusPc * cgs.parsec), 2 / 3, 1e-3);
});

describe("the paper's claims", () => {
  test('at one particle per cm³', () => {
    const { at, events, ejectaMomentumGCmS } = model('M1', 1, { time_max: 1e6 });
    expect(Math.abs(at(1e4).kineticErg / 1e51 - 0.33)).toBeLessThan(0.01);
    expect(Math.abs(at(1e4).thermalErg / 1e51 - 0.66)).toBeLessThan(0.01);
    expect(
      Math.abs(Math.log(at(3.9e4).leadingRadiusPc / at(6e3).leadingRadiusPc) / Math.log(6.5) - 0.3975),
    ).toBeLessThan(0.0125);
    expect(Math.abs(events.centre.sweptMassSolar / 3 - 38)).toBeLessThan(1);
    expectNear(events.shellFormation.timeYr, 5e4, 0.3);
    for (const [name, temperature] of Object.entries({ M1: 4.3e5, M4: 1.2e5 }))
      expect(Math.abs(Math.log(model(name, 1).events.shellFormation.leadingTemperatureK / temperature))).toBeLessThan(
        Math.log(1.5),
      );
    expectNear(ejectaMomentumGCmS, 3e42, 0.01);
    expect([at(3e5), at(5e5)].map(({ shockedMomentumGCmS }) => shockedMomentumGCmS > 8.8e43)).toEqual([false, true]);
  });

  test('in dense gas', () => {
    const names = Object.keys(metallicities);
    const [solar, poor] = ['M1', 'M4'].map((name) => model(name, 1e5).events.shellFormation.leadingTemperatureK);
    expect(Math.abs(solar / poor - 1.2)).toBeLessThan(0.2);
    for (const name of names) expectNear(model(name, 1e4).events.centre.timeYr, 254, 0.1);
    const arriving = (density) => names.filter((name) => !model(name, density).events.retreat);
    expect([arriving(5e5), arriving(3.5e6).filter((name) => name !== 'M4')]).toEqual([['M2', 'M4'], []]);
    const densest = model('M1', 1e7);
    expect(Math.max(...Array.from({ length: 200 }, (_, k) => densest.at(k / 20).thermalErg))).toBeLessThan(0.45e51);
    expect(Math.abs(densest.final.shockedMomentumGCmS / densest.ejectaMomentumGCmS - 1.5)).toBeLessThan(0.5);
    expect([densest.collapsedEarly, model('M1', 1e5, { beta: 0.001 }).collapsedEarly]).toEqual([false, true]);
  });
});

describe.runIf(process.env.ALFVEN_CORPUS)('the reference values', () => {
  const reference = () =>
    JSON.parse(readFileSync(join(process.env.ALFVEN_CORPUS, 'remnants', 'reference.json'), 'utf8')).thinShell;

  test.each(['adiabatic', 'radiative'])('%s', (kind) => {
    for (const { name, inputs, relTol, samples, ...wanted } of reference()[kind]) {
      const { energyErg: energy, ejectaMassSolar: mass, ejectaMetallicity = 1, ambientMetallicity = 1 } = inputs;
      const { at, start, events } = evolveRemnant({
        ...{
          energy,
          ejecta_mass: mass,
          ambient_density: inputs.n0,
          ejecta_index: inputs.ejectaIndex,
          beta: inputs.beta,
          time_max: 1e6,
        },
        ...{
          ejecta_metallicity: ejectaMetallicity,
          ambient_metallicity: ambientMetallicity,
          coolcurve: kind === 'adiabatic' ? 'none' : 'Rosner',
        },
      });
      const found = {
        ejectaSpeedKmS: start.leadingSpeedKmS / 1.1 / (1 - inputs.beta) ** (1 / (5 - inputs.ejectaIndex)),
        startTimeYr: start.timeYr,
        startLeadingRadiusPc: start.leadingRadiusPc,
        centreTimeYr: events.centre?.timeYr,
        sweptMassRatioAtCentre: events.centre?.sweptMassSolar / mass,
        shellFormationYr: events.shellFormation?.timeYr,
        temperatureJustBeforeShellFormationK: events.shellFormation?.leadingTemperatureK,
        shockedEjectaFractionAtShellFormation: events.shellFormation?.shockedEjectaMassSolar / mass,
      };
      for (const [key, value] of Object.entries(wanted)) expectNear(found[key], value, relTol, `${name} ${key}`);
      for (const sample of samples) {
        const now = at(sample.timeYr);
        const ours = (key) => now[key] ?? now[key.replace('Fraction', 'Erg')] / energy;
        for (const [key, value] of Object.entries(sample))
          expectNear(ours(key), value, relTol, `${name} ${key} at ${sample.timeYr}`);
      }
    }
  });

  test('critical densities, merging and Appendix C', () => {
    const { criticalDensity: critical, merging, appendixC } = reference();
    for (const name of Object.keys(metallicities))
      expectNear(criticalDensity(model(name, 1).values), critical[name], critical.relTol, name);
    expectNear(model('M1', 1e7).events.merging.timeYr, merging.mergeTimeYr, merging.relTol);
    const history = evolveRemnant({ ejecta_profile: 'shell', ejecta_mass: 2.5, ambient_density: 1e7, time_max: 20 });
    const peak = Array.from({ length: 500 }, (_, k) => history.at(k / 100)).reduce((a, b) =>
      b.thermalErg > a.thermalErg ? b : a,
    );
    const found = {
      energyErg: history.energyErg,
      momentumGCmS: history.ejectaMomentumGCmS,
      startSpeedFraction: history.start.leadingSpeedKmS / 1.1 / 14000,
      shellFormationYr: history.events.shellFormation.timeYr,
      peakThermalErg: peak.thermalErg,
      peakThermalTimeYr: peak.timeYr,
    };
    for (const [key, value] of Object.entries(found)) expectNear(value, appendixC[key], appendixC.relTol, key);
    for (const sample of appendixC.samples)
      for (const [key, value] of Object.entries(sample))
        expectNear(history.at(sample.timeYr)[key], value, appendixC.relTol, key);
  });
});

test("Truelove and McKee's leading shock is that of their table for uniform ejecta", () => {
  for (const t of [0.1, 0.4]) expectNear(leadingShock(0)(t), 2.01 * t * (1 + 1.72 * t ** 1.5) ** (-2 / 3), 0.005);
  for (const t of [0.6, 3]) expectNear(leadingShock(0)(t), (1.42 * t - 0.254) ** 0.4, 0.005);
});

describe('cooling tables', () => {
  test.each([
    '1e4,1e-24\n1e5,1e-22\n1e7,1e-23\n',
    '# my curve\n"T (K)";"Lambda"\n10000;1,0e-24;\n1e5; 1e-22 ! peak\n\n1e7;1e-23',
    '2019 fit to the data\nlogT logL\n4 -24\n5  -22\n7 -23',
  ])('read the same as %j', (text) => {
    const curve = curveFromTable(text, 'table');
    for (const [temperature, rate] of [
      [1e3, 1e-30],
      [1e6, 10 ** -22.5],
      [1e9, 1e-22],
    ]) {
      expectNear(rateAtMetallicity(curve, 1)(temperature), rate, 1e-12);
      expectNear(coolingRate(curve, temperature), rate, 1e-12);
    }
  });

  test.each(['NaN 1e-24', 'n/a,-24', 'about 1e4 1e-24', '1e4 NaN', '1e4x 1e-24'])(
    'a spoilt first row, %s, is not taken for a heading',
    (row) => expect(() => curveFromTable(`${row}\n1e5 1e-22\n1e7 1e-23`, 'table')).toThrow(/table:1: expected/),
  );

  test('the built-in curves are continuous at the published breaks', () => {
    expect(coolingCurves.Rosner.breaks).toEqual(
      [3.89063, 4.30195, 4.575, 4.9, 5.4, 5.77, 6.315, 7.60457].map((at) => expect.closeTo(at, 4)),
    );
  });
});

describe('the command', () => {
  async function remnant(body, files = {}, words = []) {
    const folder = newFolder();
    for (const [name, text] of Object.entries({ 'remnant.par': `&remnant_list\n${body}\n/`, ...files }))
      writeFileSync(join(folder, name), text);
    return { folder, ...(await alfven(folder, ['remnant', '--json', ...words])) };
  }

  test.each([
    ['ejecta_index = 3', /remnant\.par:2: ejecta_index must be less than 3/],
    ['ambient_density = 0', /must be greater than 0/],
    ['energy = -1d51', /must be greater than 0/],
    ['time_max = 1', /later than the start/],
    ["cooling_table = 't.csv'", /t\.csv:3: the table is not ordered/],
  ])('refuses %s', async (body, message) => {
    expect(await remnant(body, { 't.csv': 'T,L\n1e5,1e-22\n1e4,1e-23' })).toMatchObject({
      status: 2,
      stderr: expect.stringMatching(message),
    });
  });

  test('writes the history, and warns of an early collapse', async () => {
    const { folder, stdout, stderr } = await remnant('ambient_density = 1d5 beta = 0.001 time_max = 100');
    expect(JSON.parse(stdout)).toMatchObject({ shellFormationYr: null, final: { timeYr: 100 } });
    expect(stderr).toContain('use a larger beta');
    expect(readFileSync(join(folder, 'remnant.csv'), 'utf8')).toMatch(/^timeYr,leadingRadiusPc,/);
  });

  test('sweeps lists, alike on any number of threads', async () => {
    const sweep = async (threads) =>
      JSON.parse((await remnant('energy = 1d50, 1d51 ambient_density = 1, 10, 100', {}, ['--threads', threads])).stdout)
        .models;
    const models = await sweep('1');
    expect(await sweep('4')).toEqual(models);
    expect(models[4]).toMatchObject({
      energy: 1e51,
      ambient_density: 10,
      final: evolveRemnant({ ambient_density: 10 }).final,
    });
  });

  test.each(['remnant', 'dense', 'densities', 'metallicities'])("draws the paper's %s.par", async (name) => {
    const folder = newFolder();
    await alfven(folder, ['init', 'remnant-paper', '.']);
    expect(await alfven(folder, ['remnant', '-i', `${name}.par`])).toMatchObject({
      status: 0,
      stderr: expect.stringContaining(`${name}.png`),
    });
  });

  test.runIf(isThorough)('agrees with the grid code within 10% from the ejecta stage to shell formation', async () => {
    const folder = newFolder();
    await alfven(folder, ['init', 'remnant-on-grid', '.']);
    const rows = (await runIn(folder, quick)).log('grid_analysis.log');
    const { at } = evolveRemnant();
    expect(rows).toHaveLength(19);
    for (const [, time, radius] of rows) expectNear(at(time).leadingRadiusPc, radius, 0.1, `at ${time} yr`);
    expect((await alfven(folder, ['remnant'])).status).toBe(0);
  });
});

test('one impossible model of a sweep is named, and the others are followed', async () => {
  const folder = newFolder();
  const modelsOf = async (masses) => {
    writeFileSync(
      join(folder, 'remnant.par'),
      `&remnant_list ejecta_mass = ${masses}, ambient_density = 0.1, time_max = 100 /`,
    );
    const { stdout, stderr } = await alfven(folder, ['remnant', '--json']);
    return { stderr, ...JSON.parse(stdout) };
  };
  const [{ models, stderr }, alone] = [await modelsOf('14, 1.4'), await modelsOf('1.4')];
  expect(stderr).toMatch(/ejecta_mass = 14 is left out: time_max/);
  expect(models).toMatchObject([{ refused: expect.stringContaining('time_max') }, { final: alone.final }]);
});
