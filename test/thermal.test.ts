// Hyperbolic conduction, partial ionisation, and the cut of the radiative losses.
import { expect, test } from 'vitest';
import { expectSameOnRanksAndResumed } from './support/physics.ts';
import { cellsOf, mesh, run } from './support/run.ts';

const k = 2 * Math.PI;
const near = (found, wanted, share) =>
  expect(Math.abs(found / wanted - 1), `${found} for ${wanted}`).toBeLessThan(share);
const corona = { unit_length: 1e9, unit_temperature: 1e6, unit_numberdensity: 1e11 };
const smooth = { time_stepper: 'threestep', flux_scheme: 'hll', limiter: 'mp5' };
const conducts = { ...smooth, ...corona, mhd_hyperbolic_thermal_conduction: true };
const ripple = `{ physics: 'mhd', geometry: 'Cartesian_1.5D', initial: ({ x1 }) => ({ rho: 1 - 1e-3 * Math.sin(${k} * x1), p: 1, b1: 3, b2: 4 }) }`;

test.each([{}, { mhd_internal_e: true, flux_scheme: 'hlld', mhd_htc_sat: true }])(
  'a ripple of temperature decays along a slanted field, at constant pressure: %o',
  async (values) => {
    const { open } = await run(ripple, { ...mesh([0, 1, 64, 32]), ...conducts, ...values, time_max: 20 });
    const { unit_density, unit_velocity } = open().settings;
    const kappa = (8e-7 * 1e6 ** 3.5) / (1e9 * unit_density * unit_velocity ** 3);
    const left = 2e3 * open().mean(`(T - 1) * sin(${k} * x)`);
    near(-Math.log(left) / 20, (0.36 * kappa * k * k) / 2.5, 0.02);
  },
);

test('that is the same on any ranks and after a restart', async () => {
  await expectSameOnRanksAndResumed(ripple, { ...mesh([0, 1, 128, 16]), ...conducts });
});

test('the gas constant is that of atoms when cold, of ions when hot, and of half-ionised hydrogen at 13400 K', async () => {
  const constants = [1.1 / 2.3, (1.5 + 0.1 * (1 + 0.666 * 1.666)) / 2.3, 1];
  const pressures = [0.3, 1.343, 100].map((T, j) => constants[j] * T);
  const { open } = await run(
    `{ physics: 'hd', initial: ({ x1 }) => ({ rho: 1, p: [${pressures}][Math.floor(x1)] }) }`,
    {
      ...mesh([0, 3, 12, 12]),
      unit_temperature: 1e4,
      hd_partial_ionization: true,
      it_max: 0,
    },
  );
  for (const name of ['T', 'Te'])
    for (const [j, T] of [0.3, 1.343, 100].entries()) near(open().sample(name, [[j + 0.5]])[0], T, 3e-3);
});

test('the losses follow the true temperature, and die away below rad_cut_hgt', async () => {
  const lossesOf = async (p, values) => {
    const { open } = await run(`{ physics: 'hd', initial: () => ({ rho: 1, p: ${p} }) }`, {
      ...mesh([0, 1, 16, 16]),
      ...corona,
      unit_temperature: 1e4,
      flux_scheme: 'source',
      time_stepper: 'onestep',
      hd_radiative_cooling: true,
      coolcurve: 'DM',
      dtpar: 1e-9,
      it_max: 1,
      ...values,
    });
    return { T: open('data0000.dat').mean('T'), cells: cellsOf(open()).map((cell) => [cell.x[0], p - cell.get('p')]) };
  };
  const cut = await lossesOf(1.2, { hd_partial_ionization: true, rad_cut: true, rad_cut_dey: 0.3, dtsave_dat: 1 });
  const plain = await lossesOf(cut.T, { dtsave_dat: 1 });
  expect(cut.T).toBeGreaterThan(1.4);
  for (const [x, loss] of cut.cells)
    near(loss, plain.cells[0][1] * Math.exp(-((Math.min(x - 0.5, 0) / 0.3) ** 2)), 2e-3);
});

test('where the field is too weak to guide it, heat crosses it as in a gas, and the run says so', async () => {
  const across = async (b2) => {
    const problem = `{ physics: 'mhd', geometry: 'Cartesian_1.5D', initial: ({ x1 }) => ({ rho: 1, p: 1 + 1e-3 * Math.sin(${k} * x1), b2: ${b2} }) }`;
    const values = { ...corona, flux_scheme: 'source', mhd_thermal_conduction: true, dtpar: 0.1, time_max: 5 };
    return await run(problem, { ...mesh([0, 1, 64, 32]), ...values });
  };
  const { open, stderr } = await across(1e-9);
  const { unit_density, unit_velocity } = open().settings;
  const kappa = (8e-7 * 1e6 ** 3.5) / (1e9 * unit_density * unit_velocity ** 3);
  near(-Math.log(2e3 * open().mean(`(T - 1) * sin(${k} * x)`)) / 5, (kappa * k * k) / 1.5, 0.01);
  expect(stderr).toContain('AMRVAC 3.0 conducts no heat there');
  expect((await across(1)).stderr).not.toContain('notice');
});
