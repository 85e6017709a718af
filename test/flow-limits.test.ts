// Hypersonic noses, and what a run says of the limits that it meets.
import { describe, expect, test } from 'vitest';
import { blockMesh, crowded } from './support/block-mesh.ts';
import { attempt, off, resultsAt } from './support/flow.ts';
import { newFolder, quick } from './support/run.ts';

async function converged(block, list) {
  const folder = newFolder();
  const { stdout, stderr } = await attempt(`${blockMesh(folder, block)}, ${list}, it_max = 200`, {
    folder,
    words: quick,
  });
  expect(stdout, stderr).toContain('"converged"');
  return { notices: stderr.match(/notice: .*/g) ?? [], nose: resultsAt(`${folder}/flow`).wall()[0] };
}

/** A sphere of radius 1, in an ellipse that reaches `gap` ahead of it. */
const sphere = (list, { cells, gap = 0.25, crowding = 0.01, shape = 'quadrilaterals' }) =>
  converged(
    {
      cells,
      shape,
      names: ['symmetry', 'outlet', 'body', 'inlet'],
      at(s, t) {
        const [x, y] = [gap, 0.9].map((reach) => 1 + reach * crowded(t, crowding));
        return [-x * Math.cos((s * Math.PI) / 2), y * Math.sin((s * Math.PI) / 2)];
      },
    },
    `axisymmetric = T, boundary_name = 'body', boundary_type = 'wall', ${list}`,
  );
const atMach = (mach) => `inflow_density = 1.4, inflow_pressure = 1, inflow_velocity = ${mach}, 0`;
const only = (pattern) => [expect.stringMatching(pattern)];

describe('a sphere', () => {
  test("has Rayleigh's pitot pressure at Mach 30", async () => {
    const { notices, nose } = await sphere(atMach(30), { cells: [24, 20] });
    expect(off(nose.p, 1159.3)).toBeLessThan(0.02);
    expect(notices).toEqual([]);
  });

  test.each(['air', 'nitrogen'])('stops a cold stream of %s', async (gas) => {
    const { notices, nose } = await sphere(
      `gas = '${gas}', inflow_density = 0.01, inflow_temperature = 220, inflow_velocity = 5000, 0`,
      { cells: [12, 16] },
    );
    // p + ρv²(1 − ε/2), where a dissociating shock has a density ratio ε of about 0.1.
    expect(off(nose.p, 640 + 0.95 * 0.01 * 5000 ** 2)).toBeLessThan(0.03);
    expect(notices).toEqual([]);
  });

  test('says how far off its pitot pressure is on a coarse mesh', async () => {
    const { notices, nose } = await sphere(atMach(6), { cells: [12, 2], gap: 0.5, shape: 'triangles' });
    expect(notices).toEqual(only(/pitot pressure/));
    expect(/([\d.]+)%/.exec(notices[0])[1] / 100).toBeCloseTo(off(nose.p, 46.815), 2);
  });

  test('says that its bow shock has run into the inlet', async () => {
    expect((await sphere(atMach(1.5), { cells: [12, 8] })).notices).toEqual(
      only(/shock has run into the boundary inlet/),
    );
  });

  const cooled = `inflow_density = 1, inflow_pressure = 1, inflow_velocity = 7.0993, 0, viscous = T, viscosity = 1.5d-4,
    sutherland_temperature = 0.44, wall_temperature = 1.2`;

  test("has Fay and Riddell's heat flux on a mesh that its shock crosses", async () => {
    const { notices, nose } = await sphere(cooled, { cells: [30, 50], crowding: 4.3 });
    const rhoMu = (T) => (46.815 * 1.5e-4 * T ** 0.5 * 1.44) / (T + 0.44);
    const gradient = Math.sqrt(2 * 8.2 * (1 - 1 / 46.815));
    const q = 0.763 * 0.72 ** -0.6 * rhoMu(8.2) ** 0.4 * rhoMu(1.2) ** 0.1 * gradient ** 0.5 * 3.5 * 7;
    expect(off(nose.heatFlux, q)).toBeLessThan(0.08);
    expect(notices).toEqual([]);
  });

  test('says that the cells on its wall are too thick, or the shock in triangles', async () => {
    const { notices } = await sphere(cooled, { cells: [12, 16], shape: 'triangles' });
    expect(notices).toEqual(expect.arrayContaining([...only(/first cell spans/), ...only(/bow shock in triangles/)]));
  });
});

test.each([
  ['a narrowing duct', 0.7, 'outlet_pressure = 1', only(/inlet passes [89]\d%/)],
  ['a duct with a free outlet', 1, '', only(/Give an outlet_pressure/)],
  ['a straight duct', 1, 'outlet_pressure = 1', []],
])('slower than sound, %s says what its openings could not hold', async (_, width, more, expected) => {
  const block = {
    cells: [20, 4],
    names: ['inlet', 'outlet', 'symmetry', 'wall'],
    at: (s, t) => [5 * s, t * (1 + s * (width - 1))],
  };
  expect((await converged(block, `${atMach(0.2)}, ${more}`)).notices).toEqual(expected);
});

test("a back pressure above the reservoir's is refused", async () => {
  const list = `channel_x = 0, 1, boundary_name = 'inlet', boundary_type = 'total_inlet', ${atMach(0)}`;
  expect(await attempt(`${list}, total_pressure = 1, outlet_pressure = 1.2`)).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(/outlet_pressure exceeds total_pressure/),
  });
});
