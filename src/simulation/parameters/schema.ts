/** Which namelists a run reads. */

import type { AllValuesOf, Schema } from '../../parameters/schema.ts';
import { sts_list, tc_list } from '../../physics/conduction/parameters.ts';
import { rc_list } from '../../physics/cooling/parameters.ts';
import { dust_list } from '../../physics/dust/parameters.ts';
import { hd_list, mhd_list } from '../../physics/fluid/parameters.ts';
import { grav_list } from '../../physics/gravity/parameters.ts';
import { mf_list } from '../../physics/magnetofriction/parameters.ts';
import { particles_list } from '../../physics/particles/parameters.ts';
import { kdv_list, nonlinear_list, rho_list } from '../../physics/scalar/parameters.ts';
import { unit_list } from '../../physics/units/parameters.ts';
import { vc_list } from '../../physics/viscosity/parameters.ts';
import { emissionlist, filelist, savelist, stoplist } from './files.ts';
import { boundlist, meshlist } from './mesh.ts';
import { methodlist, paramlist } from './method.ts';

const common = { filelist, savelist, stoplist, methodlist, boundlist, meshlist, paramlist, emissionlist };

const modules = { unit_list, grav_list, tc_list, sts_list, rc_list, vc_list, particles_list };
const byPhysics = {
  rho: { rho_list, particles_list },
  nonlinear: { nonlinear_list, kdv_list, particles_list },
  hd: { hd_list, ...modules, dust_list },
  mhd: { mhd_list, ...modules, mf_list },
};

export type PhysicsName = keyof typeof byPhysics;
export const physicsNames = Object.keys(byPhysics) as PhysicsName[];

export const schemaOf = (physics: PhysicsName): Schema => ({ ...common, ...byPhysics[physics] });

/** The namelists of every physics together. */
export const fullSchema: Schema = Object.assign({}, common, ...Object.values(byPhysics));

/** Every parameter by its name. Those of another physics are absent from a run. */
export type Values = AllValuesOf<typeof common & typeof byPhysics.rho & typeof byPhysics.nonlinear> &
  AllValuesOf<typeof byPhysics.hd & typeof byPhysics.mhd>;
