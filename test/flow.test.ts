import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { writeMesh } from '../dist/index.js';
import { exactRiemann } from './support/exact-riemann.ts';
import { attempt, average, cellsIn, flow, total } from './support/flow.ts';
import { isThorough, newFolder } from './support/run.ts';

const wasm = ['--backend', 'wasm', '--threads', '1'];
const box = (along, across, types) =>
  `channel_x = 0, 1, channel_cells = ${along}, ${across}, boundary_name = 'inlet', 'outlet', 'wall', 'symmetry', boundary_type = ${types}`;

/** A cube of tetrahedra, with one boundary. */
function cube(folder, n) {
  const node = (i, j, k) => (i * (n + 1) + j) * (n + 1) + k;
  const places = (size) =>
    Array.from({ length: size ** 3 }, (_, k) => [Math.floor(k / size ** 2), Math.floor(k / size) % size, k % size]);
  const paths = [
    [0, 1],
    [0, 2],
    [1, 0],
    [1, 2],
    [2, 0],
    [2, 1],
  ];
  const cells = places(n).flatMap((at) =>
    paths.map((axes) =>
      [0, 1, 2, 3].map((steps) =>
        at.map((index, axis) => index + Number(steps === 3 || axes.slice(0, steps).includes(axis))),
      ),
    ),
  );
  const isOutside = (face) => [0, 1, 2].some((axis) => [0, n].some((side) => face.every((at) => at[axis] === side)));
  const faces = cells.flatMap((cell) => cell.map((_, k) => cell.toSpliced(k, 1)).filter(isOutside));
  const numbered = (lists) => Int32Array.from(lists.flat().map((at) => node(...at)));
  writeMesh(join(folder, 'cube.msh'), {
    dimensions: 3,
    nodes: Float64Array.from(places(n + 1).flat(), (index) => index / n),
    cells: numbered(cells),
    boundaries: [{ name: 'slip', faces: numbered(faces) }],
  });
  return "mesh = 'cube.msh'";
}

test.each(['triangles', 'quadrilaterals'])('a smooth bump is carried over %s at second order', async (shape) => {
  const bump = (x, y) => 1 + 0.1 * Math.exp(-60 * ((x - 0.4) ** 2 + (y - 0.4) ** 2));
  const errorAt = async (n) => {
    const list = `${box(n, n, "4*'outlet'")}, channel_shape = '${shape}', initial = 'problem', steady = F, time_max = 0.2, limiter_smoothing = 10`;
    const cells = cellsIn(
      (await flow(list, { problem: `{ rho: (${bump})(x1, x2), v1: 1, v2: 0.5, p: 1 }`, words: wasm })).mesh,
    );
    return average(cells, ({ x, y, rho }) => Math.abs(rho - bump(x - 0.2, y - 0.1)));
  };
  expect(Math.log2((await errorAt(24)) / (await errorAt(48)))).toBeGreaterThan(1.85);
});

test("Sod's tube on a moving mesh is closer to the exact solution than on a fixed one, and loses no mass", async () => {
  const exact = exactRiemann({ rho: 1, v: 0, p: 1 }, { rho: 0.125, v: 0, p: 0.1 }, 1.4);
  const list = `${box(100, 3, "4*'slip'")}, channel_top = 0.03, channel_shape = 'quadrilaterals', initial = 'problem', steady = F, time_max = 0.2`;
  const errorWith = async (fitting) => {
    const { mesh, mass } = await flow(list, {
      fitting,
      problem: 'x1 < 0.5 ? { rho: 1, p: 1 } : { rho: 0.125, p: 0.1 }',
      words: wasm,
    });
    expect(mass / (0.03 * 0.5625)).toBeCloseTo(1, 13);
    return total(cellsIn(mesh), ({ x, rho, size }) => size * Math.abs(rho - exact((x - 0.5) / 0.2))) / 0.03;
  };
  const fixed = await errorWith('');
  expect(fixed).toBeLessThan(0.007);
  expect(
    await errorWith(
      "springs = 'linear', process_rate = 1, max_moves = 9999, sliding = 'wall', 'symmetry', keep_spacing = T",
    ),
  ).toBeLessThan(fixed);
});

// A contact at rest draws the mesh without disturbing pressure or velocity, unless the swept volumes are wrong.
test.each(['plane', 'axisymmetric', 'tetrahedra'])(
  'a uniform pressure and velocity stay so on a moving mesh: %s',
  async (kind) => {
    const folder = newFolder();
    const v1 = kind === 'tetrahedra' ? 0 : 0.3;
    const where =
      kind === 'tetrahedra'
        ? cube(folder, 6)
        : `${box(14, 14, "2*'outlet', 2*'slip'")}, axisymmetric = ${kind === 'plane' ? 'F' : 'T'}`;
    const fitting = `springs = '${kind === 'tetrahedra' ? 'ortho_semi_torsional' : 'linear'}', process_rate = 1, omega = 0.1`;
    const problem = `{ rho: 1 + Math.exp(-30 * ((x1 - 0.5) ** 2 + (x2 - 0.4) ** 2)), v1: ${v1}, p: 1 }`;
    const list = `${where}, initial = 'problem', steady = F, time_max = 0.1`;
    const [still, moved] = [
      await flow(list, { folder, problem, words: wasm }),
      await flow(list, { folder, fitting, problem, words: wasm.with(3, '2') }),
    ];
    expect(moved.smallestCell).toBeLessThan(0.95 * still.smallestCell);
    for (const cell of cellsIn(moved.mesh)) expect(Math.hypot(cell.p - 1, cell.v1 - v1, cell.v2)).toBeLessThan(1e-12);
    if (v1 === 0) expect(moved.mass / still.mass).toBeCloseTo(1, 13);
  },
);

// Shear in the plane decays as sin(πy) exp(−π²νt), and in a pipe as J₀(jr) exp(−j²νt).
test.each([
  ['F', Math.PI, (y) => Math.sin(Math.PI * y)],
  [
    'T',
    2.404826,
    (y) =>
      [1, -1 / 4, 1 / 64, -1 / 2304, 1 / 147456, -1 / 14745600].reduce(
        (sum, c, k) => sum + c * (2.404826 * y) ** (2 * k),
        0,
      ),
  ],
])(
  'viscosity slows a shear flow at the exact rate, with axisymmetric = %s',
  async (axisymmetric, wavenumber, shape) => {
    const types = `2*'outlet', '${axisymmetric === 'T' ? 'symmetry' : 'no_slip'}', 'no_slip'`;
    const list = `${box(2, 32, types)}, channel_shape = 'quadrilaterals', axisymmetric = ${axisymmetric}, viscous = T, viscosity = 0.02, wall_temperature = 1, initial = 'problem', steady = F, time_max = 3`;
    const { mesh } = await flow(list, { problem: `{ rho: 1, p: 1, v1: 1e-3 * (${shape})(x2) }`, words: wasm });
    const decay = Math.exp(-0.06 * wavenumber ** 2);
    for (const { y, v1 } of cellsIn(mesh)) expect(Math.abs(1e3 * v1 - decay * shape(y))).toBeLessThan(0.004);
  },
);

test.runIf(isThorough)('the wedge reaches the exact states behind its shock and its fan', async () => {
  const { probes, ending, residualOrders, moves } = await flow('', { example: 'wedge', fitting: 'max_moves = 60' });
  expect({ ending, moves }).toEqual({ ending: 'converged', moves: 60 });
  expect(residualOrders).toBeGreaterThanOrEqual(6);
  for (const [k, exact] of [
    { rho: 1.701083, p: 2.141585, mach: 1.465876 },
    { rho: 0.994304, p: 1.009826, mach: 1.965111 },
  ].entries())
    for (const [name, value] of Object.entries(exact))
      expect(Math.abs(probes[k][name] / value - 1)).toBeLessThan(0.005);
});

test('a flow that is stopped and resumed ends as one that was not, and a checkpoint keeps to its mesh', async () => {
  const options = { example: 'wedge', fitting: 'start_iteration = 5', words: wasm };
  const whole = await flow('channel_cells = 30, 10, it_max = 40', options);
  const { folder } = await flow('channel_cells = 30, 10, it_max = 17', options);
  const resume = { ...options, folder, words: [...wasm, '-resume'] };
  const resumed = await flow('channel_cells = 30, 10, it_max = 40', resume);
  expect(resumed.mesh).toEqual(whole.mesh);
  const residuals = ({ base }) => readFileSync(`${base}_history.csv`, 'utf8').replace(/,[^,]*$/gm, '');
  expect(residuals(resumed)).toBe(residuals(whole));
  expect(await attempt('channel_cells = 30, 11', resume)).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(/another mesh/),
  });
});

test.each([
  ['probe(:,3) = 0.9, 0', '', /probe 3.*outside/],
  ['inflow_temperature = 1', '', /exactly two/],
  ["boundary_name = 'wal', boundary_type = 'slip'", '', /Did you mean wall/],
  ['viscous = T', '', /needs a viscosity/],
  ["mesh = 'none.msh'", '', /none\.msh: cannot be read/],

  ['', "monitor = 'rh0'", /Did you mean rho/],
  ['', 'min_per = 0.9', /min_per/],
])('%s%s is refused by name', async (list, fitting, message) => {
  expect(await attempt(list, { example: 'wedge', fitting })).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(message),
  });
});

test('a mesh of more nodes than a call can take arguments is saved', async () => {
  expect(
    (await flow('channel_cells = 400, 150, it_max = 0', { example: 'wedge', fitting: "springs = 'none'" })).cells,
  ).toBe(120_300);
});

test("a mesh that has the result's name is left as it is", async () => {
  const { folder, base } = await flow('channel_cells = 12, 4, it_max = 0', { example: 'wedge', words: wasm });
  const before = readFileSync(`${base}.msh`);
  const { stderr } = await attempt("mesh = 'wedge.msh', it_max = 3", { example: 'wedge', words: wasm, folder });
  expect(stderr).toContain('wedge_result.msh');
  expect(readFileSync(`${base}.msh`).equals(before)).toBe(true);
});
