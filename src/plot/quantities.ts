/** The quantities that can be had from a snapshot alone, in the code's units: those that it stores, and those that follow. */

import type { TreeNode } from '../amr/tree.ts';
import type { StoredMesh } from '../formats/stored-mesh.ts';
import { scaleFactors } from '../maths/coordinates.ts';
import { productOf, range, type Vector } from '../maths/vector.ts';
import { backgroundOf } from '../physics/cell.ts';
import type { GasLaw } from '../physics/fluid/ionisation.ts';
import type { Matter } from '../physics/matter.ts';
import { type BlockValues, derivative } from './interpolation.ts';
import { overArrays } from './pointwise.ts';

/** One gas, or else matter that brings its own `derived` quantities. */
export interface Gas extends Matter {
  readonly law: GasLaw;
}

/** The doubles of one quantity that are kept in memory. */
const cacheLimit = 2 ** 20;

export function cached(of: BlockValues): BlockValues {
  const known = new Map<TreeNode, Float64Array>();
  return (leaf) => {
    let values = known.get(leaf);
    if (values) return values;
    values = of(leaf);
    // A view would keep in memory all that was read with it.
    if (values.buffer.byteLength > values.byteLength) values = values.slice();
    if (known.size * values.length > cacheLimit) known.clear();
    known.set(leaf, values);
    return values;
  };
}

const joined =
  (parts: readonly BlockValues[], of: (a: number, b: number, c: number) => number): BlockValues =>
  (leaf) => {
    const [a, b, c] = parts.map((part) => part(leaf));
    const values = new Float64Array(a.length);
    for (let k = 0; k < a.length; k++) values[k] = of(a[k], b ? b[k] : 0, c ? c[k] : 0);
    return values;
  };

const modulus = (parts: readonly BlockValues[]): BlockValues =>
  joined(parts, (a, b, c) => Math.sqrt(a * a + b * b + c * c));

/** A function of each cell's centre. */
export const atCentres =
  (mesh: StoredMesh, of: (centre: Vector) => number): BlockValues =>
  (leaf) => {
    const [xs, ys = [0], zs = [0]] = mesh.domain.axes.map((_, a) => {
      const faces = mesh.bounds(leaf, a);
      return faces.slice(1).map((face, k) => 0.5 * (faces[k] + face));
    });
    const [values, { length: dimensions }] = [new Float64Array(xs.length * ys.length * zs.length), mesh.domain.axes];
    let next = 0;
    for (const z of zs) for (const y of ys) for (const x of xs) values[next++] = of(dimensions === 1 ? [x] : [x, y, z]);
    return values;
  };

/** Curl and divergence in the run's coordinates. The mesh's lengths are `lengthFactor` times the code's. */
function fieldDerivatives(
  mesh: StoredMesh,
  lengthFactor: number,
  whole: readonly BlockValues[],
  evolved: readonly BlockValues[],
): Record<string, BlockValues> {
  const { system, axes } = mesh.domain;
  const cells = productOf(mesh.snapshot.blockCells);
  const weighted = (of: BlockValues, weight: (scales: Vector) => number): BlockValues =>
    system === 'Cartesian'
      ? of
      : cached(joined([of, atCentres(mesh, (centre) => weight(scaleFactors(system, centre)))], (a, b) => a * b));
  const slope = (of: BlockValues | undefined, weight: (scales: Vector) => number, axis: number): BlockValues => {
    if (!of || axis >= axes.length) return () => new Float64Array(cells);
    const product = weighted(of, weight);
    return (leaf) => derivative(mesh, product, leaf, axis);
  };
  const curl = range(3).map((k) => {
    const [a, b] = [(k + 1) % 3, (k + 2) % 3];
    const rises = [slope(whole[b], (h) => h[b], a), slope(whole[a], (h) => h[a], b)];
    return weighted(
      joined(rises, (first, second) => lengthFactor * (first - second)),
      (h) => 1 / (h[a] * h[b]),
    );
  });
  const section = (scales: Vector, axis: number): number => productOf(scales.with(axis, 1));
  const throughFaces =
    (axis: number): BlockValues =>
    (leaf) =>
      new Float64Array(cells).map((_, offset) => {
        const cell = mesh.cellOf(leaf, offset);
        const bounds = [0, 1].map((side) => mesh.coordinate(cell, axis, side));
        const [lower, upper] = bounds.map(
          (x, side) =>
            section(scaleFactors(system, mesh.centre(cell).with(axis, x)), axis) * mesh.faceField(cell, axis, side),
        );
        return (upper - lower) / (bounds[1] - bounds[0]);
      });
  // A background has no divergence, and its differences would only add their error.
  const terms = axes.map((_, axis) =>
    mesh.snapshot.staggered ? throughFaces(axis) : slope(evolved[axis], (h) => section(h, axis), axis),
  );
  return {
    // With a field in one plane, the signed component across it.
    current:
      mesh.snapshot.components === 2
        ? joined([curl[2]], (across) => (system === 'cylindrical' ? -across : across))
        : modulus(curl),
    divB: weighted(
      joined(terms, (a, b, c) => lengthFactor * (a + b + c)),
      (h) => 1 / productOf(h),
    ),
  };
}

/** All are of the whole state, with any background that the file holds. `usual` are the primitive ones, if they are known. */
export function quantitiesOf(
  mesh: StoredMesh,
  gas: Gas | undefined,
  lengthFactor: number,
): { usual: readonly string[]; all: Map<string, BlockValues> } {
  const { names, annex, blockCells, components } = mesh.snapshot;
  const { background: split = [], outputs = [] } = annex?.description ?? {};
  const stored = new Map(names.map((name, k): [string, BlockValues] => [name, (leaf) => mesh.interior(leaf, k)]));
  const annexed =
    (array: number): BlockValues =>
    (leaf) =>
      mesh.annexed(leaf, array);
  const all = new Map(stored);
  const finished = (usual: readonly string[]) => {
    for (const [k, name] of outputs.entries())
      all.set(all.has(name) ? `${name}_output` : name, annexed(split.length + k));
    return { usual, all };
  };
  if (!gas?.equations.conservedNames.every((name) => names.includes(name))) return finished(names);

  const { equations, fluid, derived, law } = gas;
  const { conservedNames, primitiveNames } = equations;
  const inputs = [
    ...conservedNames.map((name) => stored.get(name) as BlockValues),
    ...range(split.length).map(annexed),
  ];
  const primitives = (values: Vector): Vector => {
    const u = values.slice(0, conservedNames.length);
    if (split.length === 0) return equations.toPrimitive(u);
    const background = backgroundOf(split, (place) => values[u.length + place]);
    return equations.withBackground(equations.toPrimitive(u, background), background);
  };
  const computed = (pointwise: (values: Vector) => Vector, output: number): BlockValues => {
    let run: ReturnType<typeof overArrays> | undefined;
    return (leaf) => {
      run ??= overArrays(pointwise, inputs.length, output, productOf(blockCells));
      return run((place) => inputs[place](leaf));
    };
  };
  for (const [k, name] of split.length > 0 ? conservedNames.entries() : [])
    all.set(
      name,
      computed((values) => equations.toConserved(primitives(values)), k),
    );
  const own = primitiveNames.map((name, k) =>
    conservedNames.includes(name) && !equations.limitedForm ? (all.get(name) as BlockValues) : computed(primitives, k),
  );
  // In a relativistic gas the two forms of a density differ, though they have one name. The stored one is the laboratory's.
  for (const name of equations.limitedForm ? primitiveNames.filter((one) => stored.has(one)) : [])
    all.set(`${name}_lab`, stored.get(name) as BlockValues);
  for (const [k, name] of primitiveNames.entries())
    if (!names.includes(name) || equations.limitedForm) all.set(name, own[k]);
  for (const [k, name] of split.entries()) all.set(`${name}_background`, annexed(k));

  const named = (name: string): BlockValues => own[primitiveNames.indexOf(name)];
  const vector = (letter: string): BlockValues[] => range(components).map((k) => named(`${letter}${k + 1}`));
  for (const [name, of] of Object.entries(derived ?? {}))
    all.set(
      name,
      computed((values) => [of(primitives(values))], 0),
    );
  if (fluid && !derived) {
    const { options } = fluid;
    const [rho, speed, hasPressure] = [named('rho'), modulus(vector('v')), options.energy || options.adiabat > 0];
    const p = options.energy ? named('p') : computed((values) => [fluid.plasma(primitives(values)).p], 0);
    all.set('speed', speed);
    if (hasPressure) {
      if (!all.has('p')) all.set('p', p);
      all.set(
        'T',
        joined([p, rho], (p, rho) => law.temperature({ rho, p })),
      );
      all.set(
        'mach',
        joined([speed, p, rho], (v, p, rho) => v / Math.sqrt((options.gamma * p) / rho)),
      );
    }
  }
  if (fluid?.options.magnetic) {
    const strength = modulus(vector('b'));
    all.set('B', strength);
    const p = derived ? undefined : all.get('p');
    if (p)
      all.set(
        'beta',
        joined([p, strength], (p, b) => (2 * p) / (b * b)),
      );
    const evolved = range(components).map((k) => stored.get(`b${k + 1}`) as BlockValues);
    const whole = split.length > 0 ? vector('b').map(cached) : vector('b');
    for (const [name, of] of Object.entries(fieldDerivatives(mesh, lengthFactor, whole, evolved))) all.set(name, of);
  }
  return finished(primitiveNames);
}
