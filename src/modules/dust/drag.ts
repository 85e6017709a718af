'use kernel';

/** The drag between gas and dust. */

import { cgs } from '../../maths/constants.ts';
import type { Vector } from '../../maths/vector.ts';
import { dot, minus, plus, plusScaled, scaled } from '../../maths/vector.ts';
import type { ValuesOf } from '../../parameters/schema.ts';
import type { Cell, Source } from '../../physics/cell.ts';
import type { Fluid } from '../../physics/fluid/equations.ts';
import { gasLawOf } from '../../physics/fluid/ionisation.ts';
import type { Units } from '../../physics/units/units.ts';
import type { Dust, Grains } from './dust.ts';
import type { dust_list } from './parameters.ts';

export type DragOptions = ValuesOf<typeof dust_list> & Units;

/** One over the time in which the gas stops a grain of a species, whose drift along one axis is `drift`. */
export type DragLaw = (cell: Cell, species: number, grains: Grains, drift: number) => number;

/** In K: graphite grains in the interstellar radiation field, or in that of a star (Tielens 2005, Ch. 5). */
function grainTemperature(options: DragOptions, cell: Cell, species: number): number {
  if (options.dust_temperature_type === 'constant') return options.dust_temperature;
  const smallness = (1e-4 / (options.dust_size[species] * options.centimetres)) ** 0.06;
  if (options.dust_temperature_type === 'ism') return 15.8 * smallness;
  const distance = (cell.metric.centre(0) * options.centimetres) / (0.1 * cgs.parsec);
  return 61 * smallness * ((2.1e-4 * options.dust_stellar_luminosity) / distance ** 2) ** (1 / 5.8);
}

export function dragLaw(fluid: Fluid, options: DragOptions): DragLaw {
  const { dust_method: method, dust_size, dust_density } = options;
  if (method === 'linear') return (_cell, _species, { rho }) => options.dust_K_lineardrag / rho;
  // Kwok (1975), for each component by itself as in AMRVAC. The share of atoms that stick is from Decin et al. (2006).
  return (cell, species, _grains, drift) => {
    const { rho, p } = fluid.in(cell);
    const kelvin = (): number =>
      (options.unit_temperature * p) / (gasLawOf(options).gasConstant({ rho, p }) * rho) +
      grainTemperature(options, cell, species);
    const sticking = method === 'Kwok' ? 0.25 : 0.35 * Math.exp(-Math.sqrt(kelvin() / 500)) + 0.1;
    const speed = Math.sqrt((options.gas_vtherm_factor * p) / rho + drift * drift);
    return (1 - sticking) * rho * speed * (0.75 / (dust_density[species] * dust_size[species]));
  };
}

/** A `forceOn` each species takes the place of the law's, which then only limits the step. */
export function drag(
  fluid: Fluid,
  dust: Dust,
  law: DragLaw,
  options: DragOptions,
  forceOn?: (cell: Cell, species: number) => Vector,
): Source {
  function drags(cell: Cell): { grains: Grains; drift: Vector; rates: Vector }[] {
    const { v } = fluid.in(cell);
    return dust.of(cell.w).map((grains, species) => {
      const drift = minus(v, grains.along).slice(0, fluid.options.components);
      return { grains, drift, rates: drift.map((along) => (grains.rho > 0 ? law(cell, species, grains, along) : 0)) };
    });
  }

  return {
    name: 'the drag on the dust',
    timing: options.dust_source_split ? 'split' : 'stage',
    apply(u, cell, tau) {
      const forces = drags(cell).map(({ grains, drift, rates }, species) =>
        forceOn
          ? forceOn(cell, species).slice(0, drift.length)
          : drift.map((along, k) => grains.rho * rates[k] * along),
      );
      const m = scaled(
        options.dust_backreaction ? -1 : 0,
        forces.reduce<Vector>(plus, [0, 0, 0].slice(0, fluid.options.components)),
      );
      const onGas = fluid.gain({ m, kinetic: dot(m, fluid.in(cell).v) });
      return plusScaled(
        u,
        tau,
        dust.replaced(
          onGas,
          forces.map((along) => ({ rho: 0, along })),
        ),
      );
    },
    rate(cell) {
      const both = drags(cell).map(
        ({ grains, rates }) => Math.max(...rates) * (forceOn ? 1 : 1 + grains.rho / fluid.in(cell).rho),
      );
      return Math.max(...both) / options.dust_dtpar;
    },
  };
}
