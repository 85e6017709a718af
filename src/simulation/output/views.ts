/** Output with one dimension fewer: slices across an axis, and integrals along one. */

import { boundOf, cellsAcross, levelWidth } from '../../amr/domain.ts';
import type { TreeNode } from '../../amr/tree.ts';
import type { Moment } from '../../engine/callback.ts';
import type { Engine } from '../../engine/engine.ts';
import { blockBytes, encodeHead } from '../../formats/dat.ts';
import { countAt, type Dataset, Document, type Patch } from '../../formats/document.ts';
import { bytesOf } from '../../formats/files.ts';
import { fourDigits } from '../../formats/numbers.ts';
import type { ParallelWriter } from '../../formats/parallel-writer.ts';
import { csv } from '../../formats/text-datasets.ts';
import { imageData, unstructuredGrid } from '../../formats/vtk.ts';
import { productOf, range, type Vector } from '../../maths/vector.ts';
import { sumOnFirstRank } from '../../ranks/ranks.ts';
import { type Cut, Patches } from './patches.ts';
import { headerOf } from './snapshots.ts';

/** Fortran's D9.2 with a sign, as in `+0.97D+00`. */
function coordinateLabel(value: number): string {
  const [mantissa, exponent] = Math.abs(value).toExponential(1).split('e');
  const power = value === 0 ? 0 : Number(exponent) + 1;
  const signed = `${power < 0 ? '-' : '+'}${String(Math.abs(power)).padStart(2, '0')}`;
  return `${value < 0 ? '-' : '+'}0.${mantissa.replace('.', '')}D${signed}`;
}

/** A snapshot of one dimension fewer. */
function slicedSnapshot(
  engine: Engine,
  moment: Moment,
  dataset: Dataset,
  cut: Cut,
  nodes: readonly TreeNode[],
): Document {
  const whole = headerOf(engine, moment, [0, 0, 0]);
  const rest = <T>(values: readonly T[]): T[] => values.toSpliced(cut.axis, 1);
  const header = {
    ...whole,
    ...{ min: rest(whole.min), max: rest(whole.max), cells: rest(whole.cells), blockCells: rest(whole.blockCells) },
    ...{ periodic: rest(whole.periodic ?? []), geometry: 'Cartesian', staggered: false, names: dataset.names },
  };
  const size = blockBytes(header, { below: [0, 0], above: [0, 0] });
  const leaves = dataset.leaves.map(({ level, index }) => ({ level, index: rest(index) }));
  const flags = nodes.map((node) => !node.children);
  const { bytes } = encodeHead(header, flags, leaves, Array(leaves.length).fill(size));
  return new Document().add(bytes).series(range(leaves.length), size, (patch) => {
    const doubles = new Float64Array(size / 8);
    for (const k of dataset.names.keys())
      doubles.set(patch.values(k, 'centres'), header.min.length + k * countAt(dataset.shape, 'centres'));
    return bytesOf(doubles);
  });
}

export function writeSlice(engine: Engine, writer: ParallelWriter, moment: Moment, cut: Cut, number: number): void {
  const { plan, mesh } = engine;
  const { parameters, domain } = plan;
  const axis = domain.axes[cut.axis];
  const isCut = ({ level, index }: TreeNode): boolean => {
    const [first, end] = [index[cut.axis] * axis.blockCells, (index[cut.axis] + 1) * axis.blockCells];
    const below = first === 0 || boundOf(axis, level, first) <= cut.coordinate;
    return below && (end === cellsAcross(axis, level) || cut.coordinate < boundOf(axis, level, end));
  };
  const type = parameters.sliceascii || domain.axes.length === 1 ? 'csv' : parameters.slice_type;
  // A snapshot's roots follow the Morton curve; AMRVAC's other slices take them row by row.
  const byRows = (a: TreeNode, b: TreeNode): number =>
    a.index[2] - b.index[2] || a.index[1] - b.index[1] || a.index[0] - b.index[0];
  const nodes: TreeNode[] = [];
  mesh.tree.walk(
    (node) => isCut(node) && nodes.push(node),
    type === 'dat' ? mesh.tree.roots : mesh.tree.roots.toSorted(byRows),
  );
  const blocks = nodes.filter((node) => !node.children).map((node) => mesh.blockOf(node));
  const patches = new Patches(engine, parameters.nocartesian || type === 'dat');
  const dataset = patches.dataset(moment.time, blocks, cut);
  const document =
    type === 'csv'
      ? csv(dataset)
      : type === 'dat'
        ? slicedSnapshot(engine, moment, dataset, cut, nodes)
        : unstructuredGrid(dataset, range(blocks.length), type === 'vtuCC' ? 'centres' : 'corners', true);
  const name = `${parameters.base_filename}_d${cut.axis + 1}_x${coordinateLabel(cut.coordinate)}_n${fourDigits(number)}`;
  writer.writeDocument(`${name}.${type.slice(0, 3)}`, document, patches.own(blocks, cut));
}

/** The integrals along `along`, variable after variable, on the cells of `collapseLevel`. */
function collapsed(engine: Engine, patches: Patches, along: number, extent: Vector): Float64Array {
  const { plan, mesh } = engine;
  const { cells } = plan.layout;
  const { collapseLevel, length_convert_factor: unit } = plan.parameters;
  const [a, b] = range(3).filter((axis) => axis !== along);
  const [[width = 1], pixels] = [extent, productOf(extent)];
  const image = new Float64Array(patches.chosen.length * pixels);
  for (const [number, patch] of patches.own(mesh.own.blocks)) {
    const { level, index } = mesh.own.blocks[number].node;
    const bounds = range(cells[along] + 1).map((k) =>
      boundOf(plan.domain.axes[along], level, index[along] * cells[along] + k),
    );
    // A coarse cell covers several pixels, and a fine one a share of a pixel.
    const zoom = 2 ** (collapseLevel - level);
    const share = Math.min(zoom, 1) ** extent.length * (patches.angles[along] ? 1 : unit);
    const span = (axis: number, cell: number): Vector => {
      const first = Math.floor((index[axis] * cells[axis] + cell) * zoom);
      return axis < plan.layout.axes.length ? [first, first + Math.max(zoom, 1)] : [0, 1];
    };
    const columns = patches.chosen.map((_, variable) => patch.values(variable, 'centres'));
    for (const cell of range(productOf(cells))) {
      const at = [cell % cells[0], Math.floor(cell / cells[0]) % cells[1], Math.floor(cell / (cells[0] * cells[1]))];
      const [[i0, i1], [j0, j1]] = [span(a, at[a]), span(b, at[b])];
      const weight = share * (bounds[at[along] + 1] - bounds[at[along]]);
      for (const [variable, values] of columns.entries())
        for (let j = j0; j < j1; j++)
          for (let i = i0; i < i1; i++) image[variable * pixels + i + j * width] += weight * values[cell];
    }
  }
  sumOnFirstRank(mesh.ranks, image);
  return image;
}

export function writeCollapsed(
  engine: Engine,
  writer: ParallelWriter,
  moment: Moment,
  along: number,
  number: number,
): void {
  const { parameters, domain } = engine.plan;
  const { collapseLevel: level, length_convert_factor: unit } = parameters;
  const axes = domain.axes.toSpliced(along, 1);
  const extent = axes.map((axis) => cellsAcross(axis, level));
  const patches = new Patches(engine, true);
  const image = collapsed(engine, patches, along, extent);
  if (!writer.isFirst) return;

  const units = patches.angles.toSpliced(along, 1).map((isAngle) => (isAngle ? 1 : unit));
  const whole = patches.dataset(moment.time, []);
  const dataset = {
    ...whole,
    coordinates: whole.coordinates.toSpliced(along, 1),
    shape: extent,
    leaves: [{ level, index: [0, 0, 0] }],
  };
  const pixels = productOf(extent);
  const centre = (a: number, cell: number): number =>
    0.5 * units[a] * (boundOf(axes[a], level, cell) + boundOf(axes[a], level, cell + 1));
  const patch: Patch = {
    values: (variable) => image.subarray(variable * pixels, (variable + 1) * pixels),
    positions: () =>
      Float64Array.from({ length: 3 * pixels }, (_, k) => {
        const [pixel, a] = [Math.floor(k / 3), k % 3];
        return a < axes.length ? centre(a, a === 0 ? pixel % extent[0] : Math.floor(pixel / extent[0])) : 0;
      }),
  };
  const type = axes.length === 0 ? 'csv' : parameters.collapse_type;
  const lattice = {
    extent,
    origin: axes.map(({ min }, a) => units[a] * min),
    spacing: axes.map((axis, a) => units[a] * levelWidth(axis, level)),
  };
  const path = `${parameters.base_filename}_d${along + 1}_l${level}_n${fourDigits(number)}.${type}`;
  writer.solo.writeDocument(path, type === 'csv' ? csv(dataset) : imageData(dataset, lattice), [[0, patch]]);
}
