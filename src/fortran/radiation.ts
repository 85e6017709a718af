/** The variables, units and boundaries of a set-up of `rhd`. */

import type { CoreParameters } from '../engine/parameters/schema.ts';
import type { SideCondition } from '../engine/stepping/diffusion.ts';
import { sum } from '../maths/vector.ts';
import { filterArms } from '../modules/radiation/fld.ts';
import { InputError } from '../parameters/errors.ts';
import type { Fortran } from './library.ts';
import type { HookName } from './printed/hooks.ts';
import { multigridSides } from './printed/radiation.ts';
import { tasks } from './protocol.ts';

export function writeRadiation(fortran: Fortran, p: CoreParameters): void {
  fortran.writeAll({
    alf_filter_arms: sum(filterArms(p as never)),
    fld_mu: (1 + 4 * p.He_abundance) / (2 + 3 * p.He_abundance),
    unit_opacity: 1 / (p.unit_density * p.unit_length),
    unit_radflux: p.unit_velocity * p.unit_pressure,
  });
}

/** AMRVAC's radiation reads the units as it goes, so a set-up may change them in `usr_set_parameters`. */
export const unitsAssigned = (fortran: Fortran): Record<string, number> =>
  Object.fromEntries(['length', 'density', 'velocity'].map((name) => [name, fortran.one(`unit_${name}`)]));

export function checkRadiationUnits(fortran: Fortran, p: CoreParameters): void {
  const { unit_length, unit_density, unit_velocity, unit_pressure, unit_temperature } = p;
  const unit_opacity = 1 / (unit_density * unit_length);
  const units = { unit_length, unit_density, unit_velocity, unit_pressure, unit_temperature, unit_opacity };
  for (const [name, value] of Object.entries(units))
    if (Math.abs(fortran.one(name) / value - 1) > 1e-5)
      throw fortran.error(
        `after usr_set_parameters, ${name} is ${fortran.one(name)}, but the other units make it ${value}.`,
      );
}

/** Under `afld`, the hook with an axis takes the place of `usr_special_opacity`. */
export function takeAnisotropicHooks(fortran: Fortran, hooks: Set<HookName>): void {
  const isotropic = ['usr_special_fluxlimiter', 'usr_special_diffcoef', 'i_diff_mg'];
  const routines = ['opacity', 'fluxlimiter', 'radflux', 'eddington', 'radpress'].map((name) => `fld_get_${name}`);
  const lacking = [...isotropic, ...routines].filter((name) => fortran.mentions(name));
  if (lacking.length > 0)
    throw new InputError(`${lacking.join(', ')}: not built for a set-up under rhd_radiation_formalism = 'afld'.`, {
      file: fortran.program.file,
    });
  hooks.delete('usr_special_opacity');
  if (hooks.has('usr_special_aniso_opacity')) hooks.add('usr_special_opacity');
}

/** `side` is such as `min1`. */
export function radiationBoundary(fortran: Fortran, side: string): SideCondition {
  fortran.call(tasks.radiation_boundary, 2 * Number(side[3]) - Number(side.startsWith('min')));
  const [type, given] = fortran.arguments;
  if (type === multigridSides.dirichlet) return { value: given };
  if (type === multigridSides.neumann) return { gradient: given };
  throw fortran.error('usr_special_mg_bc can set mg_bc_dirichlet or mg_bc_neumann. mg_bc_continuous is not built.');
}
