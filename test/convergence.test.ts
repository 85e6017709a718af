import { describe, expect, test } from 'vitest';
import { meanError, mesh, orderOf, run } from './support/run.ts';

const turn = 2 * Math.PI;
const sine = `{ physics: 'rho', initial: ({ x1 }) => ({ rho: 2 + Math.sin(${turn} * x1) }) }`;

async function advectionError(cells, values) {
  const result = await run(sine, {
    ...mesh([0, 1, cells, 8]),
    time_max: 1,
    dtpar: 1 / 2048,
    time_stepper: 'fivestep',
    ...values,
  });
  return meanError(result.open(), 'rho', (x) => 2 + Math.sin(turn * x));
}

describe('advecting a sine', () => {
  const fifth = ['mp5', 'weno5', 'wenoz5', 'wenozp5', 'weno5nm', 'wenoz5nm', 'wenozp5nm', 'weno5cu6', 'teno5ad'];
  const orders = {
    ...Object.fromEntries(fifth.map((name) => [name, 4.8])),
    weno7: 5.5,
    mpweno7: 5.5,
    weno3: 1.8,
    wenoyc3: 2.5,
  };
  test.each(Object.entries({ ...orders, ppm: 1.9, venk: 1.8, mcbeta: 1.6, schmid1: 2.8 }))(
    '%s has order %f',
    async (limiter, order) => {
      expect(await orderOf((cells) => advectionError(cells, { limiter }), 32)).toBeGreaterThan(order);
    },
  );

  test.each([
    [{ limiter: 'schmid2', schmid_rad1: 40 }, 2.8],
    [{ flux_scheme: 'cd' }, 1.95],
    [{ flux_scheme: 'cd4', tvdlfeps: 0 }, 3.9],
    [{ flux_scheme: 'fd', limiter: 'weno5' }, 4.8],
    [{ limiter: 'woodward', loglimit: true }, 1.6],
  ])('%o has order %f', async (values, order) => {
    expect(await orderOf((cells) => advectionError(cells, values), 32)).toBeGreaterThan(order);
  });

  test('mcbeta runs from minmod to woodward', async () => {
    for (const [mcbeta, limiter] of [
      [1, 'minmod'],
      [2, 'woodward'],
    ])
      expect(await advectionError(32, { limiter: 'mcbeta', mcbeta })).toBeCloseTo(
        await advectionError(32, { limiter }),
        12,
      );
  });
});

describe('the order in time, for ρ′ = t − ρ²/2 + (1 + t²/2)²/2', () => {
  const problem = `{ physics: 'rho', initial: () => ({ rho: 1 }), source: ({ rho, t }) => ({ rho: t - rho ** 2 / 2 + (1 + t * t / 2) ** 2 / 2 }) }`;
  const errorWith = (values) => async (steps) => {
    const result = await run(problem, {
      ...mesh([0, 1, 4, 4]),
      time_max: 1,
      dtpar: 1 / steps,
      flux_scheme: 'hll',
      ...values,
    });
    return meanError(result.open(), 'rho', () => 1.5);
  };
  test.each([
    [{ time_integrator: 'Forward_Euler' }, 1],
    [{ time_integrator: 'Predictor_Corrector' }, 2],
    [{ time_integrator: 'ssprk2', flux_scheme: 'source' }, 2],
    [{ time_integrator: 'RK2_alfa', rk2_alfa: 0.75 }, 2],
    [{ time_integrator: 'ssprk3' }, 3],
    [{ time_integrator: 'ssprk3', ssprk_order: 2 }, 2],
    ...[1, 2, 3, 4].map((rk3_switch) => [{ time_integrator: 'RK3_BT', rk3_switch }, 3]),
    [{ time_integrator: 'ssprk4' }, 3],
    [{ time_integrator: 'ssprk4', ssprk_order: 2 }, 2],
    [{ time_integrator: 'rk4' }, 4],
    [{ time_integrator: 'ssprk5' }, 4],
    ...Object.entries({ sf: 1, sfs: 1, ssf: 2, ssfss: 2 }).map(([typesourcesplit, order]) => [
      { source_split_usr: true, typesourcesplit },
      order,
    ]),
  ])('%o is %i', async (values, order) => {
    expect(Math.abs((await orderOf(errorWith(values), 16)) - order)).toBeLessThan(0.25);
  });

  test("flux_scheme = 'nul' leaves the state alone", async () => {
    expect(await errorWith({ flux_scheme: 'nul' })(4)).toBe(0.5);
  });
});

describe('smooth waves converge at second order', () => {
  const method = { time_stepper: 'threestep', limiter: 'vanleer' };

  test.each([
    ['hd', { hd_gamma: 1.4, flux_scheme: 'hllc' }, 1.4],
    ['hd', { hd_energy: false, hd_gamma: 1, hd_adiab: 2, flux_scheme: 'tvdmu' }, 2],
    ['hd', { hd_energy: false, hd_gamma: 1.5, flux_scheme: 'hllc' }, 1.5],
    ['mhd', { mhd_energy: false, mhd_gamma: 1, mhd_adiab: 3, flux_scheme: 'hlld' }, 3],
  ])('sound in %s with %o', async (physics, values, squared) => {
    const c = Math.sqrt(squared);
    const problem = `{ physics: '${physics}', initial({ x1 }) { const s = 1e-6 * Math.sin(${turn} * x1); return { rho: 1 + s, v1: ${c} * s, p: 1 + ${squared} * s }; } }`;
    const errorAt = async (cells) => {
      const result = await run(problem, { ...mesh([0, 1, cells, 16]), ...method, ...values, time_max: 0.3 });
      return meanError(result.open(), 'rho', (x) => 1 + 1e-6 * Math.sin(turn * (x - 0.3 * c)));
    };
    expect(await orderOf(errorAt, 64)).toBeGreaterThan(1.8);
  });

  /** A circularly polarised Alfvén wave along the diagonal, on a flow that also leaves the plane. */
  const alfven = (split) => `const r = Math.SQRT1_2;
    export default { physics: 'mhd', geometry: 'Cartesian_2.5D',
    initial({ x1, x2 }) {
      const [s, c] = [0.1 * Math.sin(${turn} * (x1 + x2)), 0.1 * Math.cos(${turn} * (x1 + x2))];
      return { rho: 1, p: 0.1, v1: 0.5 + r * s, v2: -r * s, v3: 1 - c, b1: ${split ? 0 : 'r'} - r * s, b2: ${split ? 0 : 'r'} + r * s, b3: c };
    },
    vectorPotential: ({ x1, x2 }) => ({ a3: ${split ? 0 : 'r'} * (x2 - x1) + (0.1 * r * Math.cos(${turn} * (x1 + x2))) / ${turn} }),
    ${split ? 'backgroundField: () => ({ b1: r, b2: r })' : ''} };`;
  test.each([
    ...['uct_contact', 'uct_hll', 'average'].map((type_ct) => ({ typedivbfix: 'ct', type_ct })),
    ...['lindeglm', 'lindejanhunen', 'lindepowel', 'multigrid'].map((typedivbfix) => ({ typedivbfix })),
    { typedivbfix: 'ct', B0field: true },
    { typedivbfix: 'linde', B0field: true, B0field_forcefree: false },
    { typedivbfix: 'linde', typedivbdiff: 'ind', source_split_divb: true },
    { typedivbfix: 'powel', typediv: 'limited', gradient_limiter: 'woodward' },
    { typedivbfix: 'glm', typegrad: 'limited', mhd_divb_4thorder: true },
    { typedivbfix: 'glm', mhd_glm_extended: false, mhd_glm_alpha: -0.5 },
    { flux_scheme: 'tvdmu', divbwave: false },
    { flux_scheme: 'tvd', time_stepper: 'onestep', typedimsplit: 'xyyx' },
  ])('an Alfvén wave with %o', async (values) => {
    const errorAt = async (cells) => {
      const grid = mesh([0, 1, cells, 16], [0, 1, cells, 16]);
      const fields = (
        await run(alfven(values.B0field), { ...grid, ...method, flux_scheme: 'hlld', time_max: 0.25, ...values })
      ).open();
      const exact = (x, y) => Math.SQRT1_2 + 0.1 * Math.SQRT1_2 * Math.sin(turn * (x + y - 0.25 * (Math.SQRT2 + 0.5)));
      return meanError(fields, 'b2', exact);
    };
    expect(await orderOf(errorAt, 32)).toBeGreaterThan(1.75);
  });
});

describe('the nonlinear equations', () => {
  test.each([
    { kdv_order: 1 },
    { kdv_order: 2 },
    { kdv_order: 1, kdv_split: true, typesourcesplit: 'ssfss', dtdiffpar: 0.1 },
  ])('a KdV soliton keeps its shape and speed with %o', async (values) => {
    const soliton = (x, t) => 1.5 / Math.cosh((Math.sqrt(0.5) * (x - 0.5 * t)) / 0.1) ** 2;
    const problem = `{ physics: 'nonlinear', initial: ({ x1 }) => ({ rho: (${soliton})(x1, 0) }) }`;
    const errorAt = async (cells) => {
      const method = {
        time_stepper: 'threestep',
        limiter: 'weno5',
        kdv_source_term: true,
        kdv_delta: 0.05,
        time_max: 0.5,
      };
      const result = await run(problem, { ...mesh([-1, 1.5, cells, 16]), ...method, ...values });
      return meanError(result.open(), 'rho', (x) => soliton(x, 0.5));
    };
    expect(await orderOf(errorAt, 80)).toBeGreaterThan(1.8);
  });

  test.each([
    [1, 1.5],
    [2, 7],
  ])('with flux type %i a shock from 2 to 1 moves at %f', async (nonlinear_flux_type, speed) => {
    const problem = `{ physics: 'nonlinear', initial: ({ x1 }) => ({ rho: x1 < 0 ? 2 : 1 }) }`;
    const result = await run(problem, { ...mesh([-1, 1, 256, 16, 'cont']), nonlinear_flux_type, time_max: 0.1 });
    expect(meanError(result.open(), 'rho', (x) => (x < 0.1 * speed ? 2 : 1))).toBeLessThan(4e-3);
  });
});
