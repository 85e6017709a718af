import { physicsModule } from '../../engine/module.ts';
import { plus } from '../../maths/vector.ts';
import { logical, real } from '../../parameters/schema.ts';
import { centrifugalAcceleration, coriolisAcceleration, inertialForces } from './rotating-frame.ts';

const switches = ['hd_rotating_frame', 'mhd_rotating_frame', 'rhd_rotating_frame'];
const on = logical(false, 'Add the Coriolis and centrifugal forces; see `&rotating_frame_list`.');
const rotating_frame_list = {
  omega_frame: real(0, 'The angular velocity of the frame about the z axis, in radians per unit of time.'),
};

export const rotatingFrameModule = physicsModule({
  name: 'rotating frame',
  namelists: {
    hd: { hd_list: { hd_rotating_frame: on }, rotating_frame_list },
    mhd: { mhd_list: { mhd_rotating_frame: on }, rotating_frame_list },
    rhd: { rhd_list: { rhd_rotating_frame: on }, rotating_frame_list },
  },
  switches,

  check(rules, { settings }) {
    rules.needs(rules.switched(...switches), settings.originOf('omega_frame'), 'omega_frame in &rotating_frame_list');
  },

  provide: ({ parameters: { omega_frame } }) => ({
    acceleration: ({ metric }, v) =>
      plus(centrifugalAcceleration(metric, omega_frame), coriolisAcceleration(metric, omega_frame, v)),
  }),

  build: ({ fluid, parameters }) => ({ sources: [inertialForces(fluid, parameters.omega_frame)] }),
});
