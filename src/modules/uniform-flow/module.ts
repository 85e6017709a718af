'use kernel';
import { physicsModule } from '../../engine/module.ts';
import { range, sum } from '../../maths/vector.ts';
import { logical } from '../../parameters/schema.ts';
import type { Source } from '../../physics/cell.ts';
import { rho_list } from '../../physics/scalar/parameters.ts';
import { centralVelocity, normalVelocity } from './uniform-flow.ts';

const rho_v_cartesian = logical(
  false,
  "In curvilinear coordinates: `rho_v` has Cartesian components, and not those along the mesh's axes. A `mod_usr.t` sets it.",
);

const upwindSchemes = ['hll', 'hllc', 'tvdlf', 'tvdmu'];

/** The equations themselves know no position, so they leave the whole flux to this module. */
export const uniformFlowModule = physicsModule({
  name: 'uniform flow',
  namelists: { rho: { rho_list: { ...rho_list, rho_v_cartesian } } },
  switches: ['rho_v_cartesian'],
  conflicts: [['rho_v_cartesian', 'rho_particles']],

  check(rules, { parameters: p, domain: { system, levels } }) {
    const given = rules.switched('rho_v_cartesian');
    rules.needs(
      given,
      system !== 'Cartesian' && p.dimensions >= (system === 'polar' ? 2 : 3),
      'a mesh that resolves φ: polar in 2D or 3D, or cylindrical or spherical in 3D',
    );
    rules.needs(
      given,
      p.flux_scheme.slice(0, levels).every((name) => upwindSchemes.includes(name)),
      `a flux_scheme among ${upwindSchemes.join(', ')}`,
    );
  },

  build({ parameters: p }) {
    const velocity = range(3).map((axis) => (axis < p.dimensions ? p.rho_v[axis] : 0));
    const flow: Source = {
      name: 'the flow',
      timing: 'stage',
      apply: (u) => u,
      flux(cell, axis, meeting) {
        const speed = normalVelocity(cell.metric, axis, velocity);
        // Hancock's predictor has no Riemann problem.
        if (!meeting) return [0.5 * speed * (cell.next(axis, -1).w[0] + cell.w[0])];
        const [[left], [right]] = meeting().sides;
        return [speed * (speed > 0 ? left : right)];
      },
      followsCourant: true,
      rate({ metric }) {
        const rates = centralVelocity(metric, velocity).map((v, axis) => Math.abs(v) * metric.inverseLength(axis));
        return (p.typecourant === 'minimum' ? Math.max(...rates) : sum(rates)) / p.courantpar;
      },
    };
    return { sources: [flow] };
  },
});
