'use kernel';

/** The kinds of matter. */

import type { Vector } from '../maths/vector.ts';
import { dot, norm, plus, plusScaled, range, scaled, sum } from '../maths/vector.ts';
import { givenOr } from '../parameters/schema.ts';
import type { Air } from '../physics/air/air.ts';
import { AirFluid, airSources, compositionOf } from '../physics/air/air.ts';
import {
  coldAir,
  gasConstants,
  speciesNames,
  vibrationalEnergies,
  vibrationalTemperatureOf,
} from '../physics/air/species.ts';
import { airDiffusivities, airFluxes } from '../physics/air/transport.ts';
import type { Clock } from '../physics/cell.ts';
import { withCleaning } from '../physics/fluid/cleaning.ts';
import { Fluid } from '../physics/fluid/equations.ts';
import { Mixture } from '../physics/fluid/mixture.ts';
import { eddyDiffusivity, eddySources, eddyViscosity } from '../physics/fluid/spalart-allmaras.ts';
import type { Nitrogen } from '../physics/nitrogen/nitrogen.ts';
import {
  moleculeConstant,
  NitrogenFluid,
  nitrogenSources,
  vibrationalEnergy,
  vibrationalTemperature,
} from '../physics/nitrogen/nitrogen.ts';
import { nitrogenDiffusivities, speciesFluxes } from '../physics/nitrogen/transport.ts';
import type { Gas } from './gas.ts';
import { temperatureOf } from './gas.ts';
import type { FlowValues } from './parameters.ts';

/**
 * Second order lets a mass fraction undershoot ahead of a front, and so the vibrational energy of a cold stream, in J/kg.
 * If they were held at zero, their balances could never close.
 */
const deepest = { share: -0.02, ev: -1e5 };
/** Rates and the vibrational temperature see no less than this. */
const least = { share: -1e-3, ev: 1e-3 };
const vibrationScale = 1e6;

function perfectGas(fluid: Fluid, values: FlowValues): Gas {
  const { gamma, gas_constant, prandtl, sutherland_temperature: S } = values;
  const [nothing, same] = [fluid.variables.pack({}), (tracers: Vector): Vector => tracers];
  return {
    fluid,
    gasConstant: () => gas_constant,
    freshTracers: () => [],
    tracerScales: same,
    boundedTracers: same,
    wallTracers: same,
    diffusivities(_, T) {
      const T0 = givenOr(values.inflow_temperature, values.inflow_pressure / (values.inflow_density * gas_constant));
      const viscosity = values.viscosity * (S === Infinity ? 1 : ((T / T0) ** 1.5 * (T0 + S)) / (T + S));
      return {
        viscosity,
        conductivity: (viscosity * gamma * gas_constant) / ((gamma - 1) * prandtl),
        vibrational: 0,
        diffusion: 0,
      };
    },
    diffusion: () => nothing,
    source: () => ({ gain: nothing, rate: 0 }),
    stored: (w) => fluid.toConserved(w),
    extras: () => ({}),
  };
}

function turbulentGas(components: number, values: FlowValues): Gas {
  const fluid = new Mixture(components, 1, values.gamma);
  const laminar = perfectGas(fluid, values);
  const { variables } = fluid;
  const [tracer] = variables.tracers;
  const heatCapacity = (values.gamma * values.gas_constant) / (values.gamma - 1);
  const kinematic = (w: Vector): number =>
    laminar.diffusivities(w, temperatureOf(laminar, w)).viscosity / fluid.plasma(w).rho;
  const { inflow_density, inflow_pressure, inflow_temperature, gas_constant } = values;
  const nuInflow = values.viscosity / givenOr(inflow_density, inflow_pressure / (gas_constant * inflow_temperature));
  return {
    ...laminar,
    freshTracers: () => [values.inflow_turbulence * nuInflow],
    tracerScales: ([nuTilde]) => [Math.abs(nuTilde) + 100 * nuInflow],
    wallTracers: () => [0],
    diffusivities(w, T) {
      const [own, { rho }] = [laminar.diffusivities(w, T), fluid.plasma(w)];
      const eddy = rho * eddyViscosity(w[tracer], own.viscosity / rho);
      return {
        viscosity: own.viscosity + eddy,
        conductivity: own.conductivity + (heatCapacity * eddy) / values.turbulent_prandtl,
        vibrational: 0,
        diffusion: rho * eddyDiffusivity(w[tracer], own.viscosity / rho),
      };
    },
    diffusion: ({ diffusion }, _w, _T, slopes) => variables.pack({ tracers: scaled(-diffusion, slopes) }),
    source(w, { gradients, wallDistance }) {
      const slope = (i: number, j: number): number => (i < components ? gradients[variables.m[i]][j] : 0);
      const { gain, rate } = eddySources({
        nuTilde: w[tracer],
        nu: kinematic(w),
        vorticity: norm(range(3).map((k) => slope((k + 1) % 3, k) - slope(k, (k + 1) % 3))),
        slopeSquared: dot(gradients[tracer], gradients[tracer]),
        wallDistance,
      });
      return { gain: variables.pack({ tracers: [fluid.plasma(w).rho * gain] }), rate };
    },
    extras: (w) => ({ nu_tilde: w[tracer], eddy_ratio: eddyViscosity(w[tracer], kinematic(w)) / kinematic(w) }),
  };
}

function airGas(components: number, values: FlowValues): Gas {
  const fluid = new AirFluid(components);
  const withVibrations = (Y: Vector, Tv: number): Vector => [...Y.slice(1), dot(Y, vibrationalEnergies(Tv))];
  const seen = (w: Vector): Air => {
    const { rho, p, Y, ev } = fluid.gasOf(w);
    return { rho, p, Y: Y.map((share) => Math.max(share, least.share)), ev: Math.max(ev, least.ev) };
  };
  const TvOf = (w: Vector): number => vibrationalTemperatureOf(seen(w).Y, seen(w).ev);
  return {
    fluid,
    gasConstant: (w) => dot(fluid.gasOf(w).Y, gasConstants),
    freshTracers: ({ Tv }) => withVibrations(coldAir, Tv),
    tracerScales: (tracers) => [0.2, 0.2, 0.3, 0.2, tracers[4] + vibrationScale],
    boundedTracers(tracers) {
      const shares = tracers.slice(0, 4).map((share) => Math.max(share, deepest.share));
      return [...scaled(0.999 / Math.max(sum(shares), 0.999), shares), Math.max(tracers[4], deepest.ev)];
    },
    wallTracers: (tracers, T) => (T < Infinity ? withVibrations(compositionOf(tracers), T) : tracers),
    diffusivities: (w, T) => airDiffusivities(T, fluid.gasOf(w).Y),
    diffusion: (coefficients, w, T, slopes) => fluid.variables.pack(airFluxes(coefficients, T, TvOf(w), slopes)),
    source(w) {
      if (!values.reacting) return { gain: fluid.variables.pack({}), rate: 0 };
      const { masses, vibration, rate } = airSources(seen(w));
      return { gain: fluid.variables.pack({ tracers: [...masses.slice(1), vibration] }), rate };
    },
    stored: (w) => fluid.toConserved(w),
    extras: (w) => ({
      ...Object.fromEntries(speciesNames.map((name, s) => [`Y_${name}`, Math.max(fluid.gasOf(w).Y[s], 0)])),
      Tv: TvOf(w),
    }),
  };
}

function nitrogenGas(components: number, values: FlowValues): Gas {
  const fluid = new NitrogenFluid(components);
  const seen = (w: Vector): Nitrogen => {
    const { rho, p, Y, ev } = fluid.gasOf(w);
    return { rho, p, Y: Math.max(Y, least.share), ev: Math.max(ev, least.ev) };
  };
  return {
    fluid,
    gasConstant: (w) => moleculeConstant * (1 + fluid.gasOf(w).Y),
    freshTracers: ({ Y, Tv }) => [Y, vibrationalEnergy(Tv)],
    tracerScales: ([, ev]) => [0.3, ev + vibrationScale],
    boundedTracers: ([Y, ev]) => [Math.min(Math.max(Y, deepest.share), 0.999), Math.max(ev, deepest.ev)],
    wallTracers: ([Y, ev], T) => [Y, T < Infinity ? vibrationalEnergy(T) : ev],
    diffusivities: (w, T) => nitrogenDiffusivities(T, fluid.gasOf(w).Y),
    diffusion: (coefficients, w, T, slopes) =>
      fluid.variables.pack(speciesFluxes(coefficients, T, fluid.gasOf(w).ev, slopes)),
    source(w) {
      const { atoms, vibration, rate } = values.reacting
        ? nitrogenSources(seen(w))
        : { atoms: 0, vibration: 0, rate: 0 };
      return { gain: fluid.variables.pack({ tracers: [atoms, vibration] }), rate };
    },
    stored: (w) => fluid.toConserved(w),
    extras: (w) => ({ Y: Math.max(fluid.gasOf(w).Y, 0), Tv: vibrationalTemperature(seen(w).ev) }),
  };
}

/** ψ decays while its waves cross this many cells. A steady flow is better without, since its ∇·B is then zero. */
const cleaningReach = 10;

export function gasOf(values: FlowValues, dimensions: number, clock: Clock): Gas {
  const plain = { gamma: values.gamma, adiabat: 0, energy: true, tracers: 0 };
  if (values.gas === 'nitrogen') return nitrogenGas(dimensions, values);
  if (values.gas === 'air') return airGas(dimensions, values);
  if (values.turbulence !== 'none') return turbulentGas(dimensions, values);
  if (values.gas === 'perfect')
    return perfectGas(new Fluid({ ...plain, components: dimensions, magnetic: false, psi: false }), values);
  const fluid = new (withCleaning(clock)(Fluid))({ ...plain, components: 3, magnetic: true, psi: true });
  return {
    ...perfectGas(fluid, values),
    source: (w, { size }) => ({
      gain: fluid.variables.pack({
        psi: (values.steady ? 0 : -clock.fastestSignal * fluid.plasma(w).psi) / (cleaningReach * size),
      }),
      rate: 0,
    }),
    // ∇·B is −(∂ψ/∂t)/c², so this is Powell's source: monopoles on the way to a steady state neither push nor heat.
    stored(w, start, background) {
      const { v, b, psi } = fluid.plasma(start);
      const perMonopole = fluid.variables.pack({ m: plus(b, background), e: dot(v, b) - psi, b: v });
      return plusScaled(fluid.toConserved(w), -fluid.plasma(w).psi / clock.fastestSignal ** 2, perMonopole);
    },
    extras(w, background) {
      const b = plus(fluid.plasma(w).b, background);
      return { b1: b[0], b2: b[1], b3: b[2], B: norm(b) };
    },
  };
}
