'use kernel';

/** A gas that carries a grey radiation field, whose energy density in the gas's frame is E. */

import { range, type Vector } from '../../maths/vector.ts';
import type { ValuesOf } from '../../parameters/schema.ts';
import type { Background } from '../cell.ts';
import type { Variable } from '../equation-system.ts';
import type { State } from '../equations.ts';
import type { FluidExtension } from '../fluid/equations.ts';
import type { Plasma } from '../fluid/variables.ts';
import type { Units } from '../units/units.ts';
import type { rhd_list } from './parameters.ts';

/** The diffusion coefficient, or one for each axis. */
export const coefficientNames = (p: ValuesOf<typeof rhd_list> & { readonly dimensions: number }): string[] =>
  p.rhd_radiation_formalism === 'afld' ? range(p.dimensions).map((axis) => `D${axis + 1}`) : ['D'];

/** E, and the diffusion coefficients of the latest stage. */
export const radiationVariables = (coefficients: readonly string[]): Variable[] => [
  { name: 'r_e', primitive: 'r_e' },
  ...coefficients.map((name) => ({ name, primitive: name, isDerived: true, followsFirstBoundary: true })),
];

/** In code units: the a of E = aT⁴, with the value that AMRVAC has. */
export const radiationConstant = ({ unit_temperature, ergPerCc }: Units): number =>
  (7.5657e-15 * unit_temperature ** 4) / ergPerCc;

/** In cm²/g. */
export const opacityUnit = ({ ergPerCc, centimetres, unit_time }: Units): number =>
  centimetres / (ergPerCc * unit_time ** 2);

/** ρc² for sound in a gas whose radiation has the pressure `radiative`. */
export const jointStiffness = (gamma: number, p: number, radiative: number): number =>
  Math.max(gamma, 4 / 3) * (p + radiative);

/** With `isJoint`, the radiation's pressure counts in the speed of the signals at a face. */
export const withRadiation =
  (values: ValuesOf<typeof rhd_list> & Units, isJoint: boolean): FluidExtension =>
  (Base) =>
    class extends Base {
      private readonly place = this.conservedNames.indexOf('r_e');

      override plasma(w: Vector, background?: Background): Plasma {
        const gas = super.plasma(w, background);
        if (values.rhd_energy || values.rhd_pressure === 'adiabatic') return gas;
        if (values.rhd_pressure === 'Tcond') return { ...gas, p: (values.rhd_gamma - 1) * w[this.place] };
        return {
          ...gas,
          p: values.gasConstant * gas.rho * Math.sqrt(Math.sqrt(w[this.place] / radiationConstant(values))),
        };
      }

      override flux(state: State, n: number): Vector {
        const carried = values.rhd_radiation_advection ? state.w[this.place] * this.velocity(state.w, n) : 0;
        return super.flux(state, n).with(this.place, carried);
      }

      override stiffness(w: Vector, n: number): number {
        return isJoint ? jointStiffness(values.rhd_gamma, this.plasma(w).p, w[this.place] / 3) : super.stiffness(w, n);
      }
    };
