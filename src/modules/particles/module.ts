import { hook, physicsModule } from '../../engine/module.ts';
import type { ParticleStart } from '../../engine/problem.ts';
import { logical } from '../../parameters/schema.ts';
import { particleCoefficients, particles_list } from './parameters.ts';
import { TestParticles } from './particles.ts';

const switches = ['rho_particles', 'nonlinear_particles', 'hd_particles', 'mhd_particles', 'rhd_particles'];
const on = logical(false, 'Test particles; see `&particles_list`.');

export const particlesModule = physicsModule({
  name: 'particles',
  namelists: {
    rho: { rho_list: { rho_particles: on }, particles_list },
    nonlinear: { nonlinear_list: { nonlinear_particles: on }, particles_list },
    hd: { hd_list: { hd_particles: on }, particles_list },
    mhd: { mhd_list: { mhd_particles: on, ...particleCoefficients }, particles_list },
    rhd: { rhd_list: { rhd_particles: on }, particles_list },
  },
  switches,
  hooks: {
    /** Test particle `index`, counted from 1. `random` gives it the same numbers from 0 to 1 in every run. */
    particle: hook<{ readonly index: number; random(): number }, ParticleStart>(),
  },

  check(rules, { parameters: { physics_type_particles: kind }, problem: { physics } }) {
    const isOn = rules.switched(...switches).length > 0;
    const isCharged = isOn && (kind === 'Lorentz' || kind === 'gca');
    rules.needs(isCharged ? ['physics_type_particles'] : [], physics === 'mhd', "physics 'mhd' for charged particles");
    rules.needsHook('particle', isCharged, `physics_type_particles = '${kind}'`);
    rules.idleHook(!isOn, `${physics}_particles = T`, 'particle');
  },

  build: ({ currents, parameters, own }) => ({
    callback: (runtime) => new TestParticles(runtime, parameters, own.particle),
    ghosts: 2 * currents.reach,
    usesCurrents: true,
  }),
});
