/** From the geometry's name and `&meshlist` to a domain, or to the reason why there is none. */

import { type Axis, boundOf, cellsAcross, type Domain, type Pole } from '../../amr/domain.ts';
import type { CoordinateSystem } from '../../maths/metric.ts';
import { range } from '../../maths/vector.ts';
import { excerpt, InputError, type Origin } from '../../parameters/errors.ts';
import { alongAxes } from '../../parameters/schema.ts';
import type { Settings } from '../../parameters/settings.ts';
import { didYouMean } from '../../parameters/spelling.ts';
import type { CoreValues } from '../parameters/schema.ts';

export interface Geometry {
  /** As a snapshot records it. */
  readonly name: string;
  readonly system: CoordinateSystem;
  /** Undefined where the name leaves them to the `.par` files. */
  readonly dimensions?: number;
  readonly components?: number;
}

const systems: CoordinateSystem[] = ['Cartesian', 'cylindrical', 'polar', 'spherical'];

const geometries: Geometry[] = systems.flatMap((system) => {
  const sized = [1, 1.5, 1.75, 2, 2.5, 3].map((size) => ({
    name: `${system}_${size}D`,
    system,
    dimensions: Math.floor(size),
    components: size === 1.75 ? 3 : Math.ceil(size),
  }));
  return [{ name: system, system }, ...sized];
});

/** A line with a cross-section, which only a Fortran set-up can give. */
export const tube: Geometry = { name: 'Cartesian_1D_expansion', system: 'Cartesian', dimensions: 1, components: 1 };

export function geometryNamed(name: string | undefined, origin: Origin): Geometry {
  if (name === undefined || name === 'default') return { name: 'default', system: 'Cartesian' };
  const known = [...geometries, tube].find((geometry) => geometry.name.toLowerCase() === name.toLowerCase());
  if (known) return known;
  const guess = didYouMean(
    name,
    geometries.map((geometry) => geometry.name),
  );
  const rule = 'Cartesian, cylindrical, polar or spherical, with or without an ending such as _2D or _2.5D';
  throw new InputError(`'${excerpt(name)}' is not a geometry.${guess} It is ${rule}.`, origin);
}

export function dimensionsOf(geometry: Geometry, settings: Settings): number {
  const given = settings.entries.filter(({ declaration, origins }) => declaration.dimension && origins.length > 0);
  const sized = given.filter(({ key }) => /^(xprob|domain_nx)/.test(key));
  const dimensions = geometry.dimensions ?? Math.max(1, ...sized.map(({ declaration }) => declaration.dimension ?? 1));
  const beyond = given.find(({ declaration }) => (declaration.dimension ?? 1) > dimensions);
  if (beyond === undefined) return dimensions;
  const reason = geometry.dimensions
    ? `the problem file's geometry is ${geometry.name}`
    : `&meshlist gives the domain ${dimensions} dimension${dimensions > 1 ? 's' : ''}`;
  throw settings.error(`${beyond.key} is set, but ${reason}.`, beyond.key);
}

/** The axis of φ, if the run resolves it or not. */
export const azimuthOf = (system: CoordinateSystem): number | undefined =>
  ({ Cartesian: undefined, polar: 1, cylindrical: 2, spherical: 2 })[system];

export const isAngle = (system: CoordinateSystem, axis: number): boolean =>
  axis === azimuthOf(system) || (system === 'spherical' && axis === 1);

export const boundaryKey = (axis: number, side: number) =>
  `typeboundary_${side === 0 ? 'min' : 'max'}${axis + 1}` as 'typeboundary_min1';

export function stretchingOf(settings: Settings, values: CoreValues, axis: number, min: number, max: number) {
  const [cells, blockCells] = [alongAxes(values, 'domain_nx')[axis], alongAxes(values, 'block_nx')[axis]];
  const stretch = values.stretch_dim[axis];
  const [given, blocks] = [values.qstretch_baselevel[axis], values.nstretchedblocks_baselevel[axis]];
  const refuse = (needs: string, key: string): never => {
    throw settings.error(`stretch_dim(${axis + 1}) = '${stretch}' needs ${needs}.`, key, 'stretch_dim');
  };
  if (stretch === 'none') return { stretch, ratio: 1, stretchedCells: 0 };
  if (given === Infinity && (stretch === 'symm' || min <= 0))
    refuse(
      `qstretch_baselevel(${axis + 1})${stretch === 'uni' ? ', or a domain that starts above 0' : ''}`,
      'stretch_dim',
    );
  if (stretch === 'symm' && (blocks === 0 || blocks % 2 === 1 || blocks > cells / blockCells)) {
    const key = 'nstretchedblocks_baselevel';
    refuse(`${key}(${axis + 1}) to be even, and from 2 to the ${cells / blockCells} blocks of level 1`, key);
  }
  const ratio = given === Infinity ? (max / min) ** (1 / cells) : given;
  return { stretch, ratio, stretchedCells: (blocks / 2) * blockCells };
}

function axisOf(settings: Settings, values: CoreValues, system: CoordinateSystem, axis: number): Axis {
  const key = (stem: string): string => `${stem}${axis + 1}`;
  const [min, max] = (['xprobmin', 'xprobmax'] as const).map((stem) => {
    const value = alongAxes(values, stem)[axis];
    if (value === Infinity)
      throw settings.error(`&meshlist needs ${key(stem)}.`, key('xprobmin'), key('xprobmax'), key('domain_nx'));
    return value * (isAngle(system, axis) ? 2 * Math.PI : 1);
  });
  if (!(max > min))
    throw settings.error(
      `${key('xprobmax')} must be greater than ${key('xprobmin')}.`,
      key('xprobmax'),
      key('xprobmin'),
    );
  const [cells, blockCells] = [alongAxes(values, 'domain_nx')[axis], alongAxes(values, 'block_nx')[axis]];
  if (blockCells % 2 === 1)
    throw settings.error(`${key('block_nx')} = ${blockCells} must be even. Try ${blockCells + 1}.`, key('block_nx'));
  if (cells % blockCells !== 0) {
    const fitting = Math.max(1, Math.round(cells / blockCells)) * blockCells;
    throw settings.error(
      `${key('block_nx')} = ${blockCells} does not divide ${key('domain_nx')} = ${cells}. Try ${key('domain_nx')} = ${fitting}.`,
      key('domain_nx'),
      key('block_nx'),
    );
  }
  const periodic = values[boundaryKey(axis, 0)][0] === 'periodic';
  const mirrors = [0, 1].map((side) => ['symm', 'pole'].includes(values[boundaryKey(axis, side)][0]));
  return { min, max, cells, blockCells, periodic, mirrors, ...stretchingOf(settings, values, axis, min, max) };
}

function checkVolumes(settings: Settings, { system, axes, levels }: Domain): void {
  if (system !== 'Cartesian' && axes[0].min < 0)
    throw settings.error(`xprobmin1 is a radius in ${system} coordinates, and cannot be negative.`, 'xprobmin1');
  if (system === 'spherical' && axes.length > 1 && (axes[1].min < 0 || axes[1].max > Math.PI + 1e-12)) {
    const key = axes[1].min < 0 ? 'xprobmin2' : 'xprobmax2';
    throw settings.error(`${key} takes θ beyond a pole, where cells have no volume. θ is in turns: 0 to 0.5.`, key);
  }
  for (const [a, axis] of axes.entries()) {
    const count = cellsAcross(axis, levels);
    if (count / axis.blockCells >= 2 ** 30)
      throw settings.error(`the finest level would be over 2³⁰ blocks wide along axis ${a + 1}.`, 'refine_max_level');
    const hasWidth = (cell: number): boolean => boundOf(axis, levels, cell + 1) > boundOf(axis, levels, cell);
    if ([0, count / 2, count - 1].every(hasWidth)) continue;
    throw settings.error(
      `some cells would have no width along axis ${a + 1}. Stretch less, use fewer levels or widen the domain.`,
      ...(axis.stretch === 'none' ? [] : ['qstretch_baselevel']),
      `xprobmax${a + 1}`,
    );
  }
}

/** Where φ runs all around a side that has shrunk to the axis, blocks half a turn apart are neighbours. */
function poleOf(
  settings: Settings,
  values: CoreValues,
  system: CoordinateSystem,
  axes: readonly Axis[],
): Pole | undefined {
  const [axis, around] = [system === 'spherical' ? 1 : 0, azimuthOf(system) ?? 3];
  const onAxis = (a: number, side: number): boolean =>
    system !== 'Cartesian' &&
    a === axis &&
    (side === 0 ? axes[a].min === 0 : system === 'spherical' && Math.abs(axes[a].max - Math.PI) < 1e-12);
  const angle = axes[around];
  const fullTurn = angle?.periodic && Math.abs(angle.max - angle.min - 2 * Math.PI) < 1e-9;
  for (const [a, side] of range(axes.length).flatMap((a) => [0, 1].map((side) => [a, side]))) {
    const key = boundaryKey(a, side);
    if (!values[key].includes('pole')) continue;
    if (!onAxis(a, side)) {
      const bound = `xprob${side === 0 ? 'min' : 'max'}${a + 1}`;
      throw settings.error(`${key} = 'pole', but ${bound} does not lie on the axis of curvilinear coordinates.`, key);
    }
    if (angle && !fullTurn) {
      const needs = `xprobmin${around + 1} to xprobmax${around + 1} must be one turn, with 'periodic' on both sides`;
      throw settings.error(`${key} = 'pole' needs the full angle: ${needs}.`, key);
    }
  }
  if (!fullTurn || !(onAxis(axis, 0) || onAxis(axis, 1))) return undefined;
  if ((angle.cells / angle.blockCells) % 2 === 1) {
    const [cells, block] = [`domain_nx${around + 1}`, `block_nx${around + 1}`];
    throw settings.error(`a pole needs an even number of blocks around it: see ${cells} and ${block}.`, cells, block);
  }
  return { axis, around, sides: [onAxis(axis, 0), onAxis(axis, 1)] };
}

export function domainOf(settings: Settings, values: CoreValues, system: CoordinateSystem, dimensions: number): Domain {
  const axes = range(dimensions).map((axis) => axisOf(settings, values, system, axis));
  const domain = { system, axes, levels: values.refine_max_level };
  checkVolumes(settings, domain);
  return { ...domain, pole: poleOf(settings, values, system, axes) };
}
