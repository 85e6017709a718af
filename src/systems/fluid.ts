/** The physics `hd` and `mhd`: one fluid, as the modules that are switched on have extended it. */

import type { PhysicsModule } from '../engine/module.ts';
import { isOn, physics } from '../engine/module.ts';
import type { CoreParameters } from '../engine/parameters/schema.ts';
import type { Setup } from '../engine/setup/setup.ts';
import type { Clock } from '../physics/cell.ts';
import { withCleaning } from '../physics/fluid/cleaning.ts';
import { divergenceControlOf } from '../physics/fluid/divergence-controls.ts';
import { Fluid, type FluidOptions } from '../physics/fluid/equations.ts';
import { hd_list, mhd_list } from '../physics/fluid/parameters.ts';
import type { Matter } from '../physics/matter.ts';
import { unit_list } from '../physics/units/parameters.ts';
import type { Units } from '../physics/units/units.ts';
import { type FluidSystemOptions, fluidSystem } from './fluid-system.ts';

/** With a `clock`, ψ cleans the field. */
export function fluidOf(
  values: CoreParameters & Units,
  modules: readonly PhysicsModule[],
  magnetic: boolean,
  components: number,
  clock?: Clock,
  more: Partial<FluidOptions> = {},
): Fluid {
  const changes = modules.flatMap((module) => (isOn(module, values) && module.extendFluid?.(values, components)) || []);
  const extensions = [...changes.flatMap((change) => change.extensions), ...(clock ? [withCleaning(clock)] : [])];
  const Extended = extensions.reduce<typeof Fluid>((Base, extend) => extend(Base), Fluid);
  // Radiation hydrodynamics has the same keys under its own name.
  const stem = magnetic ? 'mhd' : 'rhd_gamma' in values ? 'rhd' : 'hd';
  const own = (key: string) => Reflect.get(values, `${stem}_${key}`);
  return new Extended({
    components,
    magnetic,
    energy: own('energy'),
    gamma: own('gamma'),
    adiabat: own('adiab'),
    extras: changes
      .flatMap((change) => change.variables ?? [])
      .toSorted((a, b) => Number(a.isDerived ?? false) - Number(b.isDerived ?? false)),
    psi: clock !== undefined,
    tracers: own('n_tracer'),
    arithmeticMean: values.typeaverage === 'arithmetic',
    divergenceWave: magnetic && values.divbwave,
    ...more,
  });
}

export const systemOptionsOf = (p: CoreParameters): FluidSystemOptions => ({
  floors: {
    density: p.small_density,
    pressure: p.small_temperature > 0 ? p.small_density * p.small_temperature : p.small_pressure,
  },
  control: divergenceControlOf(p),
  estimate: p.typeboundspeed,
  flattensContact: p.flathllc,
});

function create(
  { parameters: p, geometry }: Setup,
  modules: readonly PhysicsModule[],
  clock: Clock,
  magnetic: boolean,
): Matter {
  const control = divergenceControlOf(p);
  const fluid = fluidOf(p, modules, magnetic, geometry.components, control.cleaning && clock);
  return { fluid, equations: fluidSystem(fluid, systemOptionsOf(p)) };
}

export const hd = physics({
  namelists: { hd_list, unit_list },
  create: (setup, modules, clock) => create(setup, modules, clock, false),
  snapshotParameters: ({ gamma }) => ({ gamma }),
});

export const mhd = physics({
  namelists: { mhd_list, unit_list },
  create: (setup, modules, clock) => create(setup, modules, clock, true),
  snapshotParameters: ({ gamma }) => ({ gamma }),
});
