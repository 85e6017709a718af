'use kernel';

/** A column of gas at rest under gravity, for the initial state and the boundaries of solar set-ups. */

import { modelled } from '../../kernel/modelled.ts';
import { cgs } from '../../maths/constants.ts';
import { interpolated } from '../../maths/interpolation.ts';
import { range } from '../../maths/vector.ts';
import { excerpt, InputError } from '../../parameters/errors.ts';
import type { Units } from '../units/units.ts';
import { temperatureProfiles } from './profiles.ts';

export interface AtmosphereOptions {
  /** A published profile, or the temperature as a function of height. All numbers are in code units. */
  readonly temperature: keyof typeof temperatureProfiles | ((height: number) => number);
  /** Negative where it pulls downwards. */
  gravity(height: number): number;
  /** The heights to cover, ghost cells included. */
  readonly heights: readonly [number, number];
  /** The density at one height. */
  readonly anchor: { readonly height: number; readonly rho: number };
}

function publishedTemperature(name: string, units: Units): (height: number) => number {
  const names = Object.keys(temperatureProfiles) as (keyof typeof temperatureProfiles)[];
  const known = names.find((candidate) => candidate.toLowerCase() === name.toLowerCase());
  if (known === undefined)
    throw new InputError(`there is no model atmosphere ${excerpt(name)}. The choices are ${names.join(', ')}.`);
  const { heights, temperatures, heatFlux } = temperatureProfiles[known];
  const [tabulated, top] = [interpolated(heights, temperatures), heights[heights.length - 1]];
  // A constant flux κ T^2.5 dT/dh carries the profile on.
  const above = (km: number): number =>
    (tabulated(top) ** 3.5 + (3.5 * heatFlux * (km - top) * cgs.kilometre) / 8e-7) ** (2 / 7);
  return (height) => {
    const km = (height * units.centimetres) / cgs.kilometre;
    return (km > top ? above(km) : tabulated(km)) / units.unit_temperature;
  };
}

const points = 20_000;

/** The density and pressure at any height. Hooks that call the result can be traced. */
export function modelAtmosphere(
  options: AtmosphereOptions,
  units: Units,
): (height: number) => { rho: number; p: number } {
  const {
    temperature,
    gravity,
    heights: [low, high],
    anchor,
  } = options;
  const T = typeof temperature === 'string' ? publishedTemperature(temperature, units) : temperature;
  const heights = range(points + 1).map((k) => low + ((high - low) * k) / points);
  const squares = heights.map((height) => units.gasConstant * T(height));
  const cold = squares.findIndex((square) => !(square > 0));
  if (cold >= 0)
    throw new InputError(`the model atmosphere has no positive temperature at the height ${heights[cold]}.`);
  const logs = [0];
  for (let k = 0; k < points; k++) {
    const middle = 0.5 * (heights[k] + heights[k + 1]);
    logs.push(logs[k] + ((heights[k + 1] - heights[k]) * gravity(middle)) / (units.gasConstant * T(middle)));
  }
  const [logPressure, soundSquared] = [interpolated(heights, logs), interpolated(heights, squares)];
  const [anchorPressure, anchorLog] = [anchor.rho * soundSquared(anchor.height), logPressure(anchor.height)];
  return modelled('rounded', (height) => {
    const p = anchorPressure * Math.exp(logPressure(height) - anchorLog);
    return { rho: p / soundSquared(height), p };
  });
}
