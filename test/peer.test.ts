// Drawn set-ups on which alfven and MPI-AMRVAC 3.0 have differed, with the logs that AMRVAC wrote for them.
import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { expect, test } from 'vitest';
import { parseLog } from './support/log.ts';
import { isThorough, mesh, run } from './support/run.ts';

const draws = JSON.parse(readFileSync(new URL('peer/logs.json', import.meta.url), 'utf8'));
const source = JSON.stringify(fileURLToPath(new URL('peer/problem.ts', import.meta.url)));

/** The largest difference from a log, in units of 10⁻⁵ of a value plus 10⁻⁸. */
async function distance({ physics, geometry }, par, log) {
  const problem = `import { drawnProblem } from ${source};
    export default drawnProblem('${physics}', '${geometry}', ${par.includes("'ct'")});`;
  const [ours, theirs] = [(await run(problem, par)).log('o.log').flat(), parseLog(log).rows.flat()];
  expect(ours).toHaveLength(theirs.length);
  return Math.max(...ours.map((value, k) => Math.abs(value - theirs[k]) / (1e-8 + 1e-5 * Math.abs(theirs[k]))));
}

test.each(draws.filter(({ differsBy }) => !differsBy))('$name agrees', async (draw) => {
  expect(await distance(draw, draw.par, draw.log)).toBeLessThan(1);
});

test.runIf(isThorough).each(draws.filter(({ differsBy }) => differsBy))(
  '$name differs by $differsBy, as the docs list, and by nothing else',
  async (draw) => {
    expect(await distance(draw, draw.par, draw.log)).toBeGreaterThan(1);
    expect(await distance(draw, draw.controlPar, draw.controlLog)).toBeLessThan(1);
  },
);

const walls = ['symm', 'asymm', 'symm'];
test.each(['weno5nm', 'wenoz5nm'])('%s loses no mass through the walls of a stretched mesh', async (limiter) => {
  const { log } = await run(
    "{ physics: 'hd', initial: ({ x1 }) => (x1 < 0.5 ? { rho: 2, p: 2 } : { rho: 1, p: 1 }) }",
    {
      ...mesh([0, 1, 32, 16, [walls, walls]]),
      stretch_dim: ['uni'],
      qstretch_baselevel: [1.03],
      'itsave(1,1)': 0,
      time_max: 1,
      time_stepper: 'threestep',
      flux_scheme: 'hllc',
      limiter,
    },
  );
  expect(log().at(-1)[3]).toBe(log()[0][3]);
});

test("AMRVAC's pole draws a notice, whose types make a uniform expansion ten times as exact", async () => {
  const problem = `{ physics: 'hd', geometry: 'polar_2D', initial: ({ x1 }) => ({ rho: 1, p: 1, v1: 0.5 * x1 }) }`;
  const errorWith = async (types) => {
    const values = {
      ...mesh([0, 1, 64, 8, [types, 'cont']], [0, 1, 8, 4]),
      time_max: 0.2,
      flux_scheme: 'hll',
      limiter: 'koren',
    };
    const { open, stderr } = await run(problem, values);
    const densities = open().sample(
      'rho',
      [0.005, 0.02, 0.035].map((r) => [r, 1]),
    );
    return { stderr, error: Math.max(...densities.map((rho) => Math.abs(rho * 1.1 ** 2 - 1))) };
  };
  const habit = await errorWith('pole');
  const exact = await errorWith(
    /first order.*typeboundary_min1 = (.*)\./.exec(habit.stderr)[1].replaceAll("'", '').split(', '),
  );
  expect(exact.error).toBeLessThan(0.1 * habit.error);
  expect(exact.stderr).not.toContain('notice');
});
