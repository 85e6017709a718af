/** Which namelists a run reads. */
import type { AllValuesOf, Schema } from '../../parameters/schema.ts';
import { hd_list, mhd_list } from '../../physics/fluid/parameters.ts';
import { grav_list } from '../../physics/gravity/parameters.ts';
import { kdv_list, nonlinear_list, rho_list } from '../../physics/scalar/parameters.ts';
import { emissionlist, filelist, savelist, stoplist } from './files.ts';
import { boundlist, meshlist } from './mesh.ts';
import { methodlist, paramlist } from './method.ts';

const common = { filelist, savelist, stoplist, methodlist, boundlist, meshlist, paramlist, emissionlist };

const byPhysics = {
  rho: { rho_list },
  nonlinear: { nonlinear_list, kdv_list },
  hd: { hd_list, grav_list },
  mhd: { mhd_list, grav_list },
};

export type PhysicsName = keyof typeof byPhysics;
export const physicsNames = Object.keys(byPhysics) as PhysicsName[];

export const schemaOf = (physics: PhysicsName): Schema => ({ ...common, ...byPhysics[physics] });

/** The namelists of every physics together. */
export const fullSchema: Schema = Object.assign({}, common, ...Object.values(byPhysics));

/** Every parameter by its name. Those of another physics are absent from a run. */
export type Values = AllValuesOf<typeof common & typeof byPhysics.rho & typeof byPhysics.nonlinear> &
  AllValuesOf<typeof byPhysics.hd & typeof byPhysics.mhd>;
