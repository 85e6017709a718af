'use kernel';

/** The physics `twofl`: a plasma of charges and a neutral gas, each a fluid of its own (Popescu Braileanu & Keppens 2022). */

import { keysFor, physics } from '../engine/module.ts';
import { dot, minus, norm, type Vector } from '../maths/vector.ts';
import { integer, logical, notBuilt, real } from '../parameters/schema.ts';
import { type Background, type Cell, noBackground } from '../physics/cell.ts';
import type { EquationSystem, PointState } from '../physics/equation-system.ts';
import type { Fluid } from '../physics/fluid/equations.ts';
import { dumpFullVars, fieldKeys } from '../physics/fluid/parameters.ts';
import { gasConstants } from '../physics/fluid/species.ts';
import type { Matter, Neutrals } from '../physics/matter.ts';
import { composition, unit_list } from '../physics/units/parameters.ts';
import { fluidOf, systemOptionsOf } from './fluid.ts';
import { fluidSystem } from './fluid-system.ts';

const off = (about: string) => notBuilt(logical(false, about));

const twofl_list = {
  twofl_eq_energy: integer(
    2,
    'The energies: 0 for none, 1 for the heat, 2 for the total, 3 for the heat and the kinetic energy.',
    { min: 0, max: 4 },
  ),
  twofl_gamma: real(5 / 3, 'The ratio of specific heats, γ, of both fluids.', { above: 0 }),
  twofl_adiab: real(1, 'p/ρ^γ, where the energies are not evolved.', { min: 0 }),
  twofl_cbounds_species: logical(true, 'Give each fluid its own signal speeds, instead of the faster for both.'),
  ...keysFor('twofl', fieldKeys),
  SI_unit: composition.SI_unit,
  twofl_dump_full_vars: dumpFullVars,
  twofl_thermal_conduction_c: off('Conduction in the charges.'),
  twofl_thermal_conduction_n: off('Conduction in the neutrals.'),
  use_twofl_tc_c: notBuilt(integer(1, 'The kind of that conduction.')),
  twofl_radiative_cooling_c: off('Cooling of the charges.'),
  twofl_radiative_cooling_n: off('Cooling of the neutrals.'),
  twofl_equi_thermal_c: off("The charges' equilibrium neither conducts nor radiates."),
  twofl_equi_thermal_n: off("The neutrals' equilibrium neither conducts nor radiates."),
  twofl_viscosity: off('Viscosity.'),
  twofl_hyperdiffusivity: off('Artificial diffusion.'),
  twofl_dump_hyperdiffusivity_coef: off('Write its coefficients.'),
  twofl_dump_coll_terms: off('Write the rates of collision.'),
  twofl_trac: off('A broadened transition region.'),
  twofl_trac_type: notBuilt(integer(1, 'Its method.')),
  twofl_trac_mask: notBuilt(real(0, 'Its height.')),
};

const ofNeutrals = (background = noBackground): Background => background.neutrals ?? noBackground;

/** The neutrals' variables start at number `first`. */
function neutralsOf(fluid: Fluid, first: number): Neutrals {
  const cellOf = (whole: Cell): Cell =>
    Object.create(whole, {
      w: { get: () => whole.w.slice(first) },
      u: { get: () => whole.u.slice(first) },
      background: { get: () => ofNeutrals(whole.background) },
      next: { value: (axis: number, steps: number) => cellOf(whole.next(axis, steps)) },
    });
  return {
    fluid,
    cellOf,
    padded: (change) => [...Array(first).fill(0), ...change],
    lifted(build) {
      const { apply, rate, ...rest } = build(fluid, Object.getPrototypeOf);
      return {
        ...rest,
        apply: (u, cell, tau) => [...u.slice(0, first), ...apply(u.slice(first), cellOf(cell), tau)],
        rate: rate && ((cell) => rate(cellOf(cell))),
      };
    },
  };
}

/** `charges` has all the variables, and leaves those of the `gas` alone. */
function joined(charges: EquationSystem, gas: EquationSystem, neutrals: Neutrals, isSeparate: boolean): EquationSystem {
  const first = charges.variables.length - gas.variables.length;
  const own = (values: Vector): Vector => values.slice(first);
  const both = (ofCharges: Vector, ofGas: Vector): Vector => [...ofCharges.slice(0, first), ...ofGas];
  const stateOf = ({ w, u, background }: PointState): PointState => ({
    w: own(w),
    u: own(u),
    background: ofNeutrals(background),
  });
  const repaired = (system: EquationSystem, state: PointState): Vector =>
    system.isAdmissible(state) ? state.w : (system.repaired?.(state) ?? state.w);
  return {
    ...charges,
    toPrimitive: (u, background) =>
      both(charges.toPrimitive(u, background), gas.toPrimitive(own(u), ofNeutrals(background))),
    toConserved: (w, background) =>
      both(charges.toConserved(w, background), gas.toConserved(own(w), ofNeutrals(background))),
    flux: ({ w, u }, n) => both(charges.flux({ w, u }, n), gas.flux({ w: own(w), u: own(u) }, n)),
    drifts(w, n) {
      const [v, [backward, forward]] = [gas.velocity(own(w), n), gas.waveSpeeds(own(w), n)];
      return [v - backward, v + forward];
    },
    separate: isSeparate ? { first, equations: gas } : undefined,
    isAdmissible: (state) => charges.isAdmissible(state) && gas.isAdmissible(stateOf(state)),
    faultOf: (state) =>
      charges.faultOf(state)?.replace('The', "The charges'") ??
      gas.faultOf(stateOf(state))?.replace('The', "The neutrals'"),
    repaired: (state) => both(repaired(charges, state), repaired(gas, stateOf(state))),
    withGeometricSource: (u, cell, tau) =>
      both(charges.withGeometricSource(u, cell, tau), gas.withGeometricSource(own(u), neutrals.cellOf(cell), tau)),
    withBackground: (w, background) =>
      both(charges.withBackground(w, background), gas.withBackground(own(w), ofNeutrals(background))),
    perturbationFlux: (flux, background, n, sides) =>
      both(
        charges.perturbationFlux(flux, background, n, sides),
        gas.perturbationFlux(own(flux), ofNeutrals(background), n, () => sides().map(own)),
      ),
    heat: undefined,
  };
}

function derivedOf(charges: Fluid, gas: Fluid): Matter['derived'] {
  const neutral = (w: Vector) => gas.plasma(w.slice(-gas.conservedNames.length));
  const temperatures = {
    T_c: (w: Vector) => charges.plasma(w).p / (gasConstants.charges * charges.plasma(w).rho),
    T_n: (w: Vector) => neutral(w).p / (gasConstants.neutrals * neutral(w).rho),
  };
  return {
    rho: (w) => charges.plasma(w).rho + neutral(w).rho,
    drift: (w) => norm(minus(charges.plasma(w).v, neutral(w).v)),
    ...(gas.options.energy && temperatures),
    beta: (w) => (2 * (charges.plasma(w).p + neutral(w).p)) / dot(charges.plasma(w).b, charges.plasma(w).b),
  };
}

export const twofl = physics({
  namelists: { twofl_list, unit_list },
  implied: ({ twofl_eq_energy: form }) => ({
    mhd_energy: form > 0,
    mhd_internal_e: form === 1,
    mhd_hydrodynamic_e: form === 3,
    mhd_n_tracer: 0,
    // Its own key of this name is about collisions.
    mhd_equi_thermal: false,
  }),
  // The units are those of neutral hydrogen.
  fixedUnits: () => ({ He_abundance: 0, H_ion_fr: 0, He_ion_fr: 0, He_ion_fr2: 0, eq_state_units: true }),
  create({ parameters: p, geometry: { components } }, modules, clock) {
    const options = systemOptionsOf(p);
    const gas = fluidOf(p, p.twofl_eq_energy === 1 ? modules : [], true, components, undefined, {
      suffix: '_n',
      magnetic: false,
    });
    const more = { suffix: '_c', extras: gas.variables.all };
    const fluid = fluidOf(p, modules, true, components, options.control.cleaning && clock, more);
    const neutrals = neutralsOf(gas, fluid.variables.extras[0]);
    const systems = [fluidSystem(fluid, options), fluidSystem(gas, { ...options, control: {} })] as const;
    return {
      fluid,
      neutrals,
      equations: joined(...systems, neutrals, p.twofl_cbounds_species),
      derived: derivedOf(fluid, gas),
    };
  },
  snapshotParameters: ({ gamma }) => ({ gamma }),
});
