/** The thin-shell equations of Jiménez, Tenorio-Tagle & Silich (2019), in cgs units, with the errata of docs/remnants.md. */
import { cgs } from '../maths/constants.ts';
import { findRoot } from '../maths/roots.ts';
import type { Vector } from '../maths/vector.ts';
import { InputError } from '../parameters/errors.ts';
import { ballVolume, type Ejecta, type Medium, radiusOfLayer } from './matter.ts';

export const gamma = 5 / 3;
/** The pressure just behind the reverse shock over the mean. */
const phi = 0.3;
/** R_LS/R_RS at the start. */
const leadingFactor = 1.1;
/** The mean mass of a particle, in neutral and in ionised gas with one helium atom to ten of hydrogen. */
export const neutralMass = (14 / 11) * cgs.hydrogenMass;
const ionisedMass = (14 / 23) * cgs.hydrogenMass;

export interface Remnant {
  readonly ejecta: Ejecta;
  readonly medium: Medium;
  /** Λ(T) of each gas; undefined without cooling. */
  readonly cooling?: { ejecta(temperature: number): number; ambient(temperature: number): number };
}

export interface Regime {
  /** The swept-up gas has collapsed into a cold shell. */
  readonly snowplough: boolean;
  /** The reverse shock is on its way, has reached the centre, or has fallen back on the leading one. */
  readonly reverse: 'running' | 'arrived' | 'merged';
}

/** The remnant at one moment. */
export interface Shells {
  readonly time: number;
  readonly leadingRadius: number;
  readonly reverseRadius: number;
  /** U, V, and W in the frame of the ejecta. */
  readonly gasSpeed: number;
  readonly leadingSpeed: number;
  readonly reverseSpeed: number;
  /** The speed of the ejecta that are entering the reverse shock. */
  readonly ejectaSpeed: number;
  readonly sweptMass: number;
  readonly shockedMass: number;
  readonly thermalEnergy: number;
  readonly freeEnergy: number;
  readonly radiated: Vector;
  /** Of the swept-up gas, and of the shocked ejecta. */
  readonly luminosities: Vector;
  /** The derivative of the state by x. */
  readonly slope: Vector;
}

export const shockTemperature = (speed: number): number => ((3 / 16) * ionisedMass * speed * speed) / cgs.boltzmann;

/** n²ΛΩ for a mass of gas at a pressure, behind a shock of some speed: Eqs. 16 to 21. */
function luminosity(
  rate: ((temperature: number) => number) | undefined,
  mass: number,
  pressure: number,
  speed: number,
): number {
  if (rate === undefined) return 0;
  const temperature = shockTemperature(speed);
  const density = (ionisedMass * pressure) / (cgs.boltzmann * temperature);
  return (density / neutralMass) * rate(temperature) * (mass / neutralMass);
}

/**
 * The state is ln R_LS, ln U, ln w of the reverse shock, ln E_th, and the two shells' radiated energies over the
 * explosion's. It is a function of x = ln(t + headStart).
 */
export function shellsAt(
  { ejecta, medium, cooling }: Remnant,
  { snowplough, reverse }: Regime,
  x: number,
  state: Vector,
): Shells {
  const [age, R, U] = [Math.exp(x), Math.exp(state[0]), Math.exp(state[1])];
  const [time, explosion, merged] = [age - ejecta.headStart, ejecta.energyWithin(1), reverse === 'merged'];
  const w = reverse === 'arrived' ? 0 : Math.exp(state[2]);
  const thermalEnergy = merged ? 0 : Math.exp(state[3]);
  const reverseRadius = merged ? R : w > 0 ? radiusOfLayer(ejecta, w, time) : 0;
  const pressure = merged ? 0 : ((gamma - 1) * thermalEnergy) / (ballVolume(R) - ballVolume(reverseRadius)); // Eq. 26
  const [area, v] = [4 * Math.PI * R * R, w * ejecta.edgeSpeed];

  const V = snowplough || merged ? U : 0.5 * (gamma + 1) * U; // Eq. 4
  const [sweptMass, sweeping] = [medium.massWithin(R), area * medium.density(R) * V]; // Eq. 1
  const massPerRadius = w > 0 ? ejecta.massPerLabel(w) / (ejecta.edgeSpeed * age) : 0;
  const ejectaDensity = massPerRadius / (4 * Math.PI * reverseRadius * reverseRadius);
  const W = merged ? Math.max(v - U, 0) : w > 0 ? Math.sqrt((0.5 * (gamma + 1) * phi * pressure) / ejectaDensity) : 0; // Eq. 9
  const [shockedMass, shocking] = [ejecta.mass - ejecta.massWithin(w), massPerRadius * W]; // Eqs. 13 and 24

  const acceleration = merged
    ? (W * shocking - U * sweeping) / (sweptMass + shockedMass)
    : (area * pressure - U * sweeping) / sweptMass; // Eq. 2
  const outer = snowplough || merged ? 0.5 * U * U * sweeping : luminosity(cooling?.ambient, sweptMass, pressure, V);
  const inner = merged
    ? 0.5 * W * W * shocking
    : w > 0
      ? luminosity(cooling?.ejecta, shockedMass, phi * pressure, W)
      : 0;
  const kineticGain = (sweptMass + shockedMass) * U * acceleration + 0.5 * U * U * (sweeping + shocking); // Eqs. 22 and 23
  const heating = 0.5 * v * v * shocking - kineticGain - outer - inner; // Eqs. 15 and 25

  return {
    time,
    leadingRadius: R,
    reverseRadius,
    gasSpeed: U,
    leadingSpeed: V,
    reverseSpeed: W,
    ejectaSpeed: v,
    sweptMass,
    shockedMass,
    thermalEnergy,
    freeEnergy: ejecta.energyWithin(w),
    radiated: [state[4] * explosion, state[5] * explosion],
    luminosities: [outer, inner],
    slope: [
      (age * V) / R,
      (age * acceleration) / U,
      w > 0 ? -W / v : 0, // Eq. 8
      merged ? 0 : (age * heating) / thermalEnergy,
      (age * outer) / explosion,
      (age * inner) / explosion,
    ],
  };
}

/** Eqs. 5 and 6: when the gas that is shocked now will have cooled. */
export function cooledAt({ medium, cooling }: Remnant, { time, leadingSpeed, leadingRadius }: Shells): number {
  const temperature = shockTemperature(leadingSpeed);
  const particles = medium.density(leadingRadius) / neutralMass;
  return time + (cgs.boltzmann * temperature) / ((gamma + 1) * particles * (cooling?.ambient(temperature) ?? 0));
}

/** Sect. 2.3: the moment at which the shocked gas holds the share `beta` of the energy, or else t = 0 for shell ejecta. */
export function startOf({ ejecta, medium }: Remnant, beta: number): { x: number; state: Vector } {
  const explosion = ejecta.energyWithin(1);
  const gasSpeed = (w: number): number => (2 / (gamma + 1)) * leadingFactor * w * ejecta.edgeSpeed; // Eq. 34
  const thermal = (w: number, R: number): number =>
    (9 / 8) *
    medium.density(R) *
    (leadingFactor * w * ejecta.edgeSpeed) ** 2 *
    (1 - leadingFactor ** -3) *
    ballVolume(R); // Eq. 38
  const surplus = (w: number, R: number): number => {
    const kinetic = 0.5 * (medium.massWithin(R) + ejecta.mass - ejecta.massWithin(w)) * gasSpeed(w) ** 2; // Eqs. 36 and 37
    return thermal(w, R) + kinetic + ejecta.energyWithin(w) - explosion; // Eq. 35
  };
  const atBirth = (w: number): number => leadingFactor * radiusOfLayer(ejecta, w, 0);
  const startsAtBirth = ejecta.headStart > 0;
  const w = findRoot(
    (label) => (startsAtBirth ? surplus(label, atBirth(label)) : ejecta.energyWithin(label) - (1 - beta) * explosion),
    0,
    1,
  );
  const R = startsAtBirth ? atBirth(w) : Math.exp(findRoot((logR) => surplus(w, Math.exp(logR)), -50, 150, 64));
  if (!(Math.abs(surplus(w, R)) < 1e-9 * explosion))
    throw new InputError('no start conserves the energy for these values.');
  const age = startsAtBirth ? ejecta.headStart : R / (leadingFactor * w * ejecta.edgeSpeed); // Eq. 39
  return { x: Math.log(age), state: [Math.log(R), Math.log(gasSpeed(w)), Math.log(w), Math.log(thermal(w, R)), 0, 0] };
}
