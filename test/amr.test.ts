import { describe, expect, test } from 'vitest';
import { GhostExchange } from '../dist/amr/ghost-exchange.js';
import { Layout } from '../dist/amr/layout.js';
import { Mesh } from '../dist/amr/mesh.js';
import { CellMetric } from '../dist/amr/metric.js';
import { flagsBy, plannedChanges } from '../dist/amr/nesting.js';
import { Regridder } from '../dist/amr/regrid.js';
import { sweep } from '../dist/amr/sweeps.js';
import { scalarField } from '../dist/engine/state-field.js';
import { interpret } from '../dist/kernel/language.js';
import { Library } from '../dist/kernel/library.js';
import { wasmBackend } from '../dist/kernel/wasm.js';
import { alone } from '../dist/ranks/ranks.js';
import { seeded } from './support/run.ts';

const axisOf = (min, max, more = {}) => ({
  ...{ min, max, cells: 8, blockCells: 4, periodic: false, stretch: 'none', ratio: 1, stretchedCells: 0 },
  ...more,
});

/** A mesh with two fields and no physics, which share one ghost exchange. */
async function meshOver(system, axes) {
  const backend = await wasmBackend();
  const library = new Library(backend);
  const shapes = [
    { name: 'pair', components: 2, registers: 2 },
    { name: 'single', components: 1 },
  ];
  const contents = { state: shapes[0], auxiliaryFields: [shapes[1]], ghosts: 2, reductions: 0 };
  const layout = new Layout({ system, axes, levels: 3 }, contents);
  const mesh = new Mesh(layout, backend, alone);
  const boundaries = ({ components }) =>
    layout.axes.flatMap((axis) => [0, 1].map((side) => ({ axis, side, types: Array(components).fill('cont') })));
  const ghostCells = new GhostExchange(
    library,
    mesh,
    shapes.map((shape) => scalarField(shape, boundaries(shape))),
  );
  await library.compile();
  mesh.populate();
  const register = layout.registerSize;
  const arrays = [register + layout.array(0), register + layout.array(1), layout.storageOf(shapes[1]).array(0)];
  const regridder = new Regridder(mesh, ghostCells);
  return {
    mesh,
    fill: () => ghostCells.fill(register, true),
    /** Each component of each cell in a box of every block. */
    each(box, visit) {
      for (const { slot } of mesh.own.blocks)
        interpret(mesh.heap, () =>
          sweep(layout, box, (site) => {
            for (const [k, array] of arrays.entries()) visit(slot + array + site.offset, k, new CellMetric(slot, site));
          }),
        );
    },
    adapt(flagOf) {
      ghostCells.fill(register, true);
      regridder.apply(plannedChanges(mesh.tree, flagsBy(mesh.tree, flagOf), []), register);
    },
  };
}

describe('prolongation and restriction', () => {
  const stretched = { stretch: 'uni', ratio: 1.2 };
  test.each([
    ['Cartesian', [axisOf(0, 1, { cells: 32 })]],
    ['Cartesian', [axisOf(0, 1, stretched), axisOf(0, 2)]],
    ['Cartesian', [axisOf(0, 1), axisOf(0, 2), axisOf(-1, 1)]],
    ['polar', [axisOf(0.5, 2), axisOf(0, 1)]],
    ['cylindrical', [axisOf(0, 2, stretched), axisOf(0, 1)]],
    ['spherical', [axisOf(1, 3, stretched), axisOf(0.2, 2), axisOf(0, 1)]],
  ])('conserve every field through drawn regrids: %s, case %#', async (system, axes) => {
    const { mesh, each, adapt } = await meshOver(system, axes);
    const random = seeded(3);
    each(mesh.layout.interior, (address) => (mesh.heap.reals[address] = 1 + random()));
    const totals = () => {
      const sums = [0, 0, 0];
      each(mesh.layout.interior, (address, k, metric) => (sums[k] += mesh.heap.reals[address] * metric.volume));
      return sums;
    };
    const [first, counts] = [totals(), [mesh.blocks.length]];
    for (const share of [0.6, 0.2, 0, 0.1, 0, 0]) {
      adapt(() => (random() < share ? 1 : -1));
      counts.push(mesh.blocks.length);
      for (const [k, total] of totals().entries()) expect(total / first[k]).toBeCloseTo(1, 12);
    }
    expect(Math.max(...counts)).toBeGreaterThan(counts[0]);
    expect(counts.at(-1)).toBe(counts[0]);
  });

  test('give ghost cells the exact values of linear fields, across levels and corners', async () => {
    const { mesh, each, adapt, fill } = await meshOver('Cartesian', [
      axisOf(0, 1, { cells: 16 }),
      axisOf(0, 1, { cells: 16 }),
    ]);
    adapt(({ index }) => Number(index[0] === 1 && index[1] === 2));
    const exact = (k, metric) => (k + 1) * metric.centre(0) - 2 * metric.centre(1);
    each(mesh.layout.withGhosts, (address) => (mesh.heap.reals[address] = NaN));
    each(mesh.layout.interior, (address, k, metric) => (mesh.heap.reals[address] = exact(k, metric)));
    fill();
    expect(mesh.blocks).toHaveLength(19);
    each(mesh.layout.withGhosts, (address, k, metric) => {
      const isInside = [0, 1].every((axis) => metric.centre(axis) > 0 && metric.centre(axis) < 1);
      if (isInside) expect(mesh.heap.reals[address]).toBeCloseTo(exact(k, metric), 13);
      else expect(mesh.heap.reals[address]).not.toBeNaN();
    });
  });
});
