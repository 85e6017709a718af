'use kernel';
import { physicsModule } from '../../engine/module.ts';
import { array, real } from '../../parameters/schema.ts';
import { finestInverseLength } from '../../physics/calculus.ts';
import type { Cell } from '../../physics/cell.ts';
import type { Units } from '../../physics/units/units.ts';
import { frictionalVelocity, velocityUpdate } from './velocity.ts';

const mf_list = {
  mf_nu: real(1e-15, 'The friction ν in v = J × B/(νB²), in s/cm² or s/m².', { above: 0 }),
  mf_vmax: real(3e6, 'The speed that v stays below, in cm/s or m/s.', { above: 0 }),
  mf_decay_scale: array(real(0, 'If positive, the length over which v dies away towards a side.', { min: 0 }), 'sides'),
};

/** What turns the two keys into code units. */
export const frictionFactors = ({
  unit_length,
  unit_time,
  unit_velocity,
}: Units): Record<'mf_nu' | 'mf_vmax', number> => ({
  mf_nu: unit_length ** 2 / unit_time,
  mf_vmax: 1 / unit_velocity,
});

/** It is on in every run of the physics `mf`. */
export const frictionalVelocityModule = physicsModule({
  name: 'frictional velocity',
  namelists: { mf: { mf_list } },
  switches: ['mf_nu'],

  check(rules, { problem, parameters, geometry }) {
    if (problem.physics !== 'mf') return;
    rules.refuse(
      rules.fluxSchemes.some(({ resolves }) => resolves !== undefined),
      "physics 'mf' has no waves to resolve. Use flux_scheme = 'hll', 'tvdlf', 'cd4' or 'fd'.",
      'flux_scheme',
    );
    const sides = 2 * geometry.dimensions;
    const isBeyond = parameters.mf_decay_scale.slice(sides).some((scale) => scale > 0);
    rules.refuse(isBeyond, `mf_decay_scale has only ${sides} sides.`, 'mf_decay_scale');
  },

  build({ fluid, currents, parameters: p, domain }) {
    const factors = frictionFactors(p);
    const friction = {
      nu: p.mf_nu * factors.mf_nu,
      fastest: p.mf_vmax * factors.mf_vmax,
      decayScales: p.mf_decay_scale,
    };
    // Across the field, which leaves two directions at most, it is a diffusion with the coefficient 1/ν.
    const rate = (cell: Cell): number =>
      (Math.min(p.dimensions, 2) * finestInverseLength(cell) ** 2) / (2 * friction.nu);
    const update = velocityUpdate(fluid, currents, frictionalVelocity(friction, domain));
    return {
      operators: [{ ...update, limit: { name: 'the friction, mf_nu', rate } }],
      usesCurrents: true,
      hasDeviceForm: true,
    };
  },
});
