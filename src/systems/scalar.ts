/** The physics `rho` and `nonlinear`. */

import { physics } from '../engine/module.ts';
import { isSwitched } from '../engine/setup/rules.ts';
import type { EquationSystem } from '../physics/equation-system.ts';
import type { ConservationLaw } from '../physics/equations.ts';
import { advection, burgers, cubic } from '../physics/scalar/equations.ts';
import { nonlinear_list, rho_list } from '../physics/scalar/parameters.ts';
import { signalsOfSides } from '../schemes/signal-speeds.ts';

/** A scalar has no floor, no background and no geometric terms. */
export const scalarSystem = (law: ConservationLaw): EquationSystem => ({
  ...law,
  variables: [{ name: 'rho', primitive: 'rho' }],
  floors: { density: 0, pressure: 0 },
  estimateSignals: (left, right, n) => signalsOfSides(law, left, right, n),
  solvers: {},
  isAdmissible: () => true,
  faultOf: () => undefined,
  withGeometricSource: (u) => u,
  withBackground: (w) => w,
  perturbationFlux: (flux) => flux,
});

export const rho = physics({
  namelists: { rho_list },
  create: ({ parameters: p }) => ({
    equations: scalarSystem(advection(isSwitched(p, 'rho_v_cartesian') ? [0, 0, 0] : p.rho_v)),
  }),
  snapshotParameters: ({ rho_v, dimensions }) =>
    Object.fromEntries(rho_v.slice(0, dimensions).map((v, axis) => [`v${axis + 1}`, v])),
});

export const nonlinear = physics({
  namelists: { nonlinear_list },
  create: ({ parameters }) => ({ equations: scalarSystem(parameters.nonlinear_flux_type === 1 ? burgers : cubic) }),
  snapshotParameters: () => ({}),
});
