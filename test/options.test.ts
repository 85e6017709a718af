// The LM pusher, Hong's atmosphere, the auxiliary energy under Roe's solver, and magnetofriction on a refined mesh.
import { expect, test } from 'vitest';
import { lorentzFactor, pushers } from '../dist/modules/particles/motion.js';
import { modelAtmosphere } from '../dist/physics/atmosphere/atmosphere.js';
import { cellsOf, isThorough, largest, meanError, mesh, run, seeded } from './support/run.ts';

const k = 2 * Math.PI;

test("the LM pusher solves its implicit equation, so that the gain in energy is the electric field's work", () => {
  const random = seeded(5);
  const vector = () => {
    const size = 10 ** (4 * random() - 2);
    return [0, 1, 2].map(() => size * (random() - 0.5));
  };
  for (let draw = 0; draw < 1000; draw++) {
    const [u, e, b] = [vector(), vector(), vector()];
    const after = pushers.LM(u, { e, b }, 1);
    const [from, to] = [u, after].map((each) => lorentzFactor(each, 1));
    const work = 2 * e.reduce((sum, field, j) => sum + (field * (u[j] + after[j])) / (from + to), 0);
    expect(Math.abs(to - from - work)).toBeLessThan(1e-12 * (from + to));
    const v = u.map((value, j) => (value + after[j]) / (from + to));
    expect(after[0] - u[0]).toBeCloseTo(2 * (e[0] + v[1] * b[2] - v[2] * b[1]), 9);
  }
});

test("Hong's atmosphere has a temperature minimum, and a corona of 1 MK at 10 Mm that runs on smoothly", () => {
  const units = { gasConstant: 1, centimetres: 1e8, unit_temperature: 1 };
  const at = modelAtmosphere(
    { temperature: 'Hong2017', gravity: () => 0, heights: [0, 12], anchor: { height: 0, rho: 1 } },
    units,
  );
  const T = (height) => at(height).p / at(height).rho;
  expect(Math.min(...[0.3, 0.4, 0.5, 0.6].map(T))).toBeLessThan(5000);
  for (const height of [10, 10.2]) expect(T(height) / 1e6).toBeCloseTo(1, 1);
});

test.each(['tvdmu', 'tvd'])(
  'under %s the auxiliary energy carries a hot spot through a plasma of low β',
  async (flux_scheme) => {
    const { open } = await run(
      `{ physics: 'mhd', geometry: 'Cartesian_1.75D', initial: ({ x1 }) => {
      const p = 1e-4 * (1 + 0.5 * Math.sin(${k} * x1));
      return { rho: 1, v1: 1, p, b3: Math.sqrt(1 - 2 * p) };
    } }`,
      {
        ...mesh([0, 1, 128, 32]),
        flux_scheme,
        time_stepper: flux_scheme === 'tvd' ? 'onestep' : 'twostep',
        limiter: 'woodward',
        mhd_solve_eaux: true,
        time_max: 0.25,
      },
    );
    expect(meanError(open(), 'p', (x) => 1e-4 * (1 - 0.5 * Math.cos(k * x)))).toBeLessThan(4e-7);
  },
);

test('magnetofriction under constrained transport takes the force away, and leaves the pressure and ∇·B', async () => {
  const { open, read } = await run(
    `{ physics: 'mhd', geometry: 'Cartesian_2.5D', minLevel: ({ x1, x2 }) => (Math.hypot(x1 - 0.3, x2 - 0.3) < 0.1 ? 2 : 1),
      initial: () => ({ rho: 1, p: 1e-3, b3: 1 }), vectorPotential: ({ x1, x2 }) => ({ a3: 0.05 * Math.cos(${k} * x1) * Math.sin(${k} * x2) }) }`,
    {
      ...mesh([0, 1, 32, 8], [0, 1, 32, 8]),
      refine_max_level: 2,
      refine_criterion: 0,
      typedivbfix: 'ct',
      mhd_magnetofriction: true,
      mf_it_max: 1000,
      it_max: 0,
    },
  );
  const sines = read('data_mflog.csv')
    .toString()
    .trim()
    .split('\n')
    .slice(1)
    .map((line) => Number(line.split(',')[1]));
  expect(sines.at(-1)).toBeLessThan(0.1 * sines[0]);
  expect(new Set(cellsOf(open()).map(({ level }) => level)).size).toBe(2);
  expect(largest(open(), (cell) => cell.get('divB'))).toBeLessThan(1e-11);
  expect(largest(open(), (cell) => cell.get('p') - 1e-3)).toBeLessThan(1e-12);
});

test.runIf(isThorough)('magnetofriction of a field at the centres settles where levels meet', async () => {
  const side = [0, 1, 16, 8];
  const { open, read } = await run(
    `{ physics: 'mhd', geometry: 'Cartesian_3D', minLevel: ({ x1, x2, x3 }) => (Math.max(x1, x2, x3) < 0.5 ? 2 : 1),
      initial: ({ x2, x3 }) => ({ rho: 1, p: 1, b1: 0.5 * Math.cos(${k} * x3) * Math.sin(${k} * x2), b2: 0.5 * Math.sin(${k} * x3), b3: 1 }) }`,
    {
      ...{ ...mesh(side, side, side), refine_max_level: 2, refine_criterion: 0, it_max: 0 },
      ...{ mhd_magnetofriction: true, mf_cy: 0.3, mf_it_max: 1200 },
    },
  );
  expect(Number(read('data_mflog.csv').toString().trim().split('\n').at(-1).split(',')[1])).toBeLessThan(0.005);
  // Its helicity keeps a twist, which is 0.121 on one level and under constrained transport.
  expect(largest(open(), ({ get }) => Math.hypot(get('b1'), get('b2')))).toBeCloseTo(0.121, 2);
});
