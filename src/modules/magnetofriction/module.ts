import { physicsModule } from '../../engine/module.ts';
import { logical } from '../../parameters/schema.ts';
import { mf_list } from './parameters.ts';
import { Relaxation } from './relaxation.ts';

export const magnetofrictionModule = physicsModule({
  name: 'magnetofriction',
  namelists: {
    mhd: {
      mhd_list: {
        mhd_magnetofriction: logical(false, 'Relax the field before the run; see `&mf_list`.'),
      },
      mf_list,
    },
  },
  switches: ['mhd_magnetofriction'],
  needs: ['divergence'],

  build: ({ fluid, currents, parameters }) => ({
    preparation: (runtime) => new Relaxation(runtime, fluid, parameters),
    ghosts: 2 * currents.reach,
    usesCurrents: true,
    hasDeviceForm: true,
  }),
});
