/** The answers to those requests that need no mesh. */

import type { CrossSection } from '../amr/domain.ts';
import { isOn } from '../engine/module.ts';
import type { RunSetup } from '../engine/setup/assembly.ts';
import { interpolated } from '../maths/interpolation.ts';
import { cubicSpline } from '../maths/spline.ts';
import { range, type Vector } from '../maths/vector.ts';
import { boundaryTableOf } from '../modules/boundary-data/module.ts';
import { BoundaryTable } from '../modules/boundary-data/table.ts';
import { coolingModule, curveOf } from '../modules/cooling/module.ts';
import { modelAtmosphere } from '../physics/atmosphere/atmosphere.ts';
import { logRate, lossFactor } from '../physics/cooling/curves.ts';
import { fluxRope } from '../physics/magnetic-fields/biot-savart.ts';
import { linearForceFreeField } from '../physics/magnetic-fields/force-free.ts';
import { sourceSurfaceField, usualDegree } from '../physics/magnetic-fields/source-surface.ts';
import { titovDemoulin } from '../physics/magnetic-fields/titov-demoulin.ts';
import { idealGas, syngeGas } from '../physics/relativistic/gas.ts';
import type { Units } from '../physics/units/units.ts';
import { gatherOneEach, type Ranks } from '../ranks/ranks.ts';
import type { Fortran } from './library.ts';
import { otherFields, ropeParts } from './printed/solar.ts';
import { tasks } from './protocol.ts';

export function offerRanks(fortran: Fortran, ranks: Ranks): void {
  const given = fortran.arguments;
  let gathered: Float64Array;
  fortran.writeAll({ mype: ranks.rank, npe: ranks.size });
  fortran.answers.gather = () => {
    const mine = fortran.reals(given[0], given[1]).slice();
    gathered = ranks.allGather(mine, gatherOneEach(ranks, mine.length));
    given[0] = gathered.length;
  };
  fortran.answers.gathered = () => fortran.reals(given[0], gathered.length).set(gathered);
  fortran.answers.enthalpy = () => {
    const [rho, p, gamma, isSynge] = given;
    given[0] = rho + p + (isSynge ? syngeGas : idealGas)(gamma).heat(rho, p);
  };
  fortran.answers.interpolate = () => {
    const [xs, ys, places, values] = [0, 1, 2, 3].map((k) => fortran.reals(given[k], given[k < 2 ? 4 : 5]));
    const at = (given[6] > 0 ? cubicSpline : interpolated)(xs, ys);
    values.set(places.map((x) => at(Math.min(Math.max(x, xs[0]), xs[xs.length - 1]))));
  };
}

function fieldOf(fortran: Fortran, which: number, numbers: Float64Array): (position: Vector) => Vector {
  if (which > 0) {
    const [depth, majorRadius, minorRadius, charge, halfDistance, lineCurrent, inductance, fieldShare] = numbers;
    const rope = titovDemoulin({
      depth,
      majorRadius,
      minorRadius,
      charge,
      halfDistance,
      lineCurrent,
      inductance,
      fieldShare,
    });
    return rope[Object.values(ropeParts)[which - 1]];
  }
  if (which === otherFields.ropePotential) {
    const [address, count, radius, flux, sign] = numbers;
    const points = fortran.reals(address, 3 * count);
    const axis = range(count).map((k) => range(3).map((a) => points[k + a * count]));
    return fluxRope({ axis, radius, flux, helicity: sign > 0 ? 1 : -1 }).potential;
  }
  const [columns, rows, pixelArea, alpha, lift] = numbers.subarray(3);
  const [x1, x2, field] = [columns, rows, columns * rows].map((count, k) => fortran.reals(numbers[k], count));
  const above = linearForceFreeField({ x1, x2, field, pixelArea }, alpha);
  return ([x, y, z]) => above([x, y, z + lift]);
}

export function offerSolarModels(fortran: Fortran, units: Units): void {
  let corona = (_: Vector): Vector => {
    throw fortran.error('pfss needs a magnetogram, from harm_coef.');
  };
  fortran.answers.harmonics = () => {
    const [colatitudes, field, rows, columns, asked, radius, faintest] = fortran.arguments;
    const map = { colatitudes: fortran.reals(colatitudes, rows), field: fortran.reals(field, rows * columns) };
    const degree = asked > 0 ? asked : usualDegree(map);
    corona = sourceSurfaceField(map, { radius, degree, faintest });
    fortran.arguments[0] = degree;
  };
  // The three coordinates of all points become the three components of their fields.
  fortran.answers.field = () => {
    const [which, address, count] = fortran.arguments;
    const at = which === otherFields.sourceSurface ? corona : fieldOf(fortran, which, fortran.arguments.subarray(3));
    const points = fortran.reals(address, 3 * count);
    for (let k = 0; k < count; k++) {
      const field = at([0, 1, 2].map((axis) => points[k + axis * count]));
      for (const [axis, b] of field.entries()) points[k + axis * count] = b;
    }
  };
  fortran.answers.atmosphere = () => {
    const [count, height, rho] = fortran.arguments.subarray(4, 7);
    const [heights, gravities, densities, pressures] = [0, 1, 2, 3].map((k) =>
      fortran.reals(fortran.arguments[k], count),
    );
    const at = modelAtmosphere(
      {
        temperature: fortran.text as never,
        gravity: interpolated(heights, gravities),
        heights: [heights[0], heights[count - 1]],
        anchor: { height, rho },
      },
      units,
    );
    for (const [k, h] of heights.entries()) ({ rho: densities[k], p: pressures[k] } = at(h));
  };
}

export function offerDataFiles(fortran: Fortran, setup: RunSetup): void {
  const [given, { dimensions }] = [fortran.arguments, fortran.program];
  const valueIn = (table: BoundaryTable): number => table.at(given[0] - 1, [...given.subarray(1, 1 + dimensions)]);
  const { usr_filename } = setup.parameters;
  if (fortran.mentions('mod_init_datafromfile') && usr_filename) {
    const table = new BoundaryTable(
      setup.readText(usr_filename, setup.settings.originOf('usr_filename')?.file ?? '', true),
    );
    fortran.answers.initial_data = () => {
      if (given[0] < 1 || given[0] > table.columns.length)
        throw fortran.error(`${usr_filename} has no SCALARS number ${given[0]}.`);
      given[0] = valueIn(table);
    };
  }
  const numbers = fortran.read('bc_data_ix');
  if (!fortran.mentions('mod_bc_data') || !numbers.includes(1)) return;
  const table = boundaryTableOf(setup as never);
  fortran.write('bc_data_time_varying', table.counts[dimensions - 1] > 1);
  fortran.write('lt_3d(1)%n_points', table.counts);
  fortran.answers.boundary_data = () => {
    if (given[0] < 1 || !numbers.includes(given[0]))
      throw fortran.error("bc_data_get is asked for a boundary whose type is not 'bc_data'.");
    given[0] = valueIn(table);
  };
}

export function offerCoolingCurve(fortran: Fortran, setup: RunSetup): void {
  if (!fortran.mentions('findL') || !isOn(coolingModule, setup.parameters)) return;
  const [curve, p] = [curveOf(setup as never), setup.parameters];
  const power = lossFactor(p, Reflect.get(p, 'He_abundance'));
  fortran.answers.cooling_curve = () => {
    fortran.arguments[0] = power * 10 ** logRate(curve, Math.log10(fortran.arguments[0] * p.unit_temperature));
  };
}

export const crossSectionOf =
  (fortran: Fortran): CrossSection =>
  (x, length) => {
    fortran.arguments.set([x, 0, 0, length], 3);
    fortran.call(tasks.cross_section);
    const [area, slope, volume] = fortran.arguments;
    if (!(area > 0 && volume > 0))
      throw fortran.error(
        `usr_set_surface gives the area ${area} and the volume ${volume} at x = ${x}. Both must be positive.`,
      );
    return [area, slope, volume];
  };
