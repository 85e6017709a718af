// Bodies in a stream, with default numerical settings.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { blockMesh, crowded } from './support/block-mesh.ts';
import { seededBody } from './support/bodies.ts';
import { attempt, flow, off, total } from './support/flow.ts';
import { parseLog } from './support/log.ts';
import { isLong, isThorough, newFolder, quick } from './support/run.ts';

const hasGmsh = Boolean(process.env.ALFVEN_CORPUS);
/** Rayleigh's, at Mach 6. */
const pitot = 46.815;

describe('a cold wall at Mach 6', () => {
  const heated = async (shape, isSphere) => {
    const [folder, isSolid] = [newFolder(), shape !== 'quadrilaterals'];
    const mesh = blockMesh(folder, {
      // Prisms stand on the wall in layers.
      cells: isSolid ? [30, 1, 48] : [30, 48],
      shape,
      names: ['symmetry', 'outlet', ...(isSolid ? ['symmetry', 'symmetry'] : []), 'wall', 'inlet'],
      at(s, second, third) {
        const [t, z] = isSolid ? [third, second] : [second, 0];
        const r = 1 + (isSphere ? 0.25 + 0.65 * s * s : 0.6 + 1.4 * s * s) * crowded(t, 4.5);
        return [-r * Math.cos((s * Math.PI) / 2), r * Math.sin((s * Math.PI) / 2), 0.05 * z];
      },
    });
    const { ending, wall } = await flow(
      `${mesh}, axisymmetric = ${isSphere ? 'T' : 'F'}, viscous = T, viscosity = 2d-4, sutherland_temperature = 0.5,
      wall_temperature = 2, inflow_density = 1, inflow_pressure = 1, inflow_velocity = 7.0993, 0`,
      { folder, words: quick },
    );
    expect(ending).toBe('converged');
    // Fay & Riddell (1958) without dissociation, with Newton's velocity gradient.
    const rhoMu = (T) => ((pitot / T) * 2e-4 * T ** 1.5 * 1.5) / (T + 0.5);
    const gradient = Math.sqrt((2 * (pitot - 1) * 8.2) / pitot);
    const q =
      (isSphere ? 0.763 : 0.57) * 0.72 ** -0.6 * rhoMu(8.2) ** 0.4 * rhoMu(2) ** 0.1 * gradient ** 0.5 * 3.5 * 6.2;
    return wall().map(({ heatFlux }) => heatFlux / q);
  };

  test.each(isThorough ? ['quadrilaterals', 'hexahedra', 'prisms'] : ['quadrilaterals'])(
    "a cylinder has Fay and Riddell's heat flux on %s",
    async (shape) => expect(off((await heated(shape, false))[0], 1)).toBeLessThan(0.05),
  );

  test("a sphere's heat flux peaks on the axis", async () => {
    const shares = await heated('quadrilaterals', true);
    expect(shares).toEqual(shares.toSorted((a, b) => b - a));
    expect(off(shares[0], 1)).toBeLessThan(0.08);
  });
});

// Without viscosity at the nose, the second mesh gets a jet along the axis and 14% too much, and the third does not converge.
const spheres = [
  ['0.04', 0.01],
  ['0.04673', 0.02],
  ['0.03953', 0.02],
];
test.runIf(hasGmsh).each(isThorough ? spheres : spheres.slice(0, 1))(
  "a sphere on Gmsh's triangles of size %s has the pitot pressure at its nose, and less all along",
  async (size, tolerance) => {
    const [folder, geo] = [newFolder(), readFileSync(`${process.env.ALFVEN_CORPUS}/faults/sphere/s.geo`, 'utf8')];
    writeFileSync(join(folder, 's.geo'), geo.replace('h=0.04', `h=${size}`));
    const { ending, wall } = await flow(
      `mesh = 's.geo', axisymmetric = T, inflow_density = 1.4, inflow_pressure = 1, inflow_velocity = 6, 0, it_max = 150`,
      { folder, words: quick },
    );
    const pressures = wall().map(({ p }) => p);
    expect(ending).toBe('converged');
    expect(off(pressures[0], pitot)).toBeLessThan(tolerance);
    for (const [k, p] of pressures.slice(1).entries()) expect(p).toBeLessThan(pressures[k] + 0.2 * tolerance * pitot);
  },
);

test.runIf(hasGmsh)("a transonic NACA 0012 converges to SU2's lift and drag, and its table goes round it", async () => {
  const { ending, cl, cd, boundaries, wall, base } = await flow('it_max = 200', { example: 'aerofoil' });
  expect(ending).toBe('converged');
  // SU2 8 on its own mesh, with the JST flux.
  expect(off(cl, 0.3285)).toBeLessThan(0.03);
  expect(off(cd, 0.02148)).toBeLessThan(0.05);
  const rows = wall();
  const turn = rows.findIndex(({ y }) => y < 0);
  expect([rows[0].x > 0.99, rows[turn].x < 0.01, rows.slice(turn).every(({ y }) => y < 0)]).toEqual([true, true, true]);
  const { force } = boundaries.find(({ name }) => name === 'wall');
  expect(total(rows, ({ cp, area, ny }) => -0.448 * cp * area * ny)).toBeCloseTo(force[1], 5);
  const history = parseLog(readFileSync(`${base}_history.csv`, 'utf8'));
  expect(history.rows.at(-1)[history.names.indexOf('wall_fy')]).toBeCloseTo(force[1], 7);
});

test.runIf(hasGmsh && isThorough)('a fine aerofoil converges on two threads, also from a cautious start', async () => {
  const list = `mesh = '${process.env.ALFVEN_CORPUS}/faults/aerofoil/naca.geo', inflow_density = 1.4, inflow_pressure = 1,
    outlet_pressure = 1, inflow_velocity = 0.8, 0.017452, it_max = 300`;
  const cautious = 'first_order_iterations = 100, relaxation = 0.5, cfl = 50, limiter_freeze = 0';
  for (const [more, isFrozen] of [
    ['', true],
    [cautious, false],
  ]) {
    const { ending, limiterFrozen, cl } = await flow(`${list}, ${more}`, { words: ['--threads', '2'] });
    expect([ending, limiterFrozen]).toEqual(['converged', isFrozen]);
    expect(off(cl, 0.3285)).toBeLessThan(0.03);
  }
});

test("a ramp's force and moment are those of its oblique shock", async () => {
  const { boundaries, cl, cd, cm } = await flow(
    `channel_x = 0, 0.5, 1, channel_floor = 0, 0, 0.12940952, channel_cells = 80, 40, channel_shape = 'quadrilaterals',
    inflow_density = 1, inflow_pressure = 1, inflow_velocity = 2.366431913, 0, reference_area = 0.5, reference_length = 2,
    moment_centre = 0.25, 0`,
    { words: quick },
  );
  const [fx, fy] = [0.12940952 * 1.141585, -0.5 * 1.141585];
  const [moment, scale] = [0.5 * fy - 0.0647 * fx, 2.8 * 0.5];
  const { inlet, outlet, wall } = Object.fromEntries(boundaries.map((load) => [load.name, load]));
  const found = [wall.force[0], wall.force[1], wall.moment[2], cd, cl, cm];
  for (const [k, exact] of [fx, fy, moment, fx / scale, fy / scale, -moment / (2 * scale)].entries())
    expect(off(found[k], exact)).toBeLessThan(0.01);
  expect([inlet.massFlow, outlet.massFlow]).toEqual([expect.closeTo(-2.36643, 4), expect.closeTo(2.36643, 4)]);
});

test.runIf(hasGmsh && isLong)('twenty seeded bodies from Mach 0.3 to 15 converge', { timeout: 600_000 }, async () => {
  for (let k = 0; k < 20; k++) {
    const [folder, { geo, list, mach }] = [newFolder(), seededBody(k)];
    writeFileSync(join(folder, 'body.geo'), geo);
    const { stdout } = await attempt(`mesh = 'body.geo', ${list}, it_max = 400`, { folder, words: quick });
    expect.soft(JSON.parse(stdout).ending, `Mach ${mach}`).toBe('converged');
  }
});
