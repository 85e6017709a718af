/** What the two solar atmospheres share. Lengths are in 10 Mm, and temperatures in MK. */
import { interpolated } from 'alfven';

export const solarUnits = { length: 1e9, temperature: 1e6, numberdensity: 1e9 };

const [points, margin] = [8000, 0.2];

/** A chromosphere, a jump at 2 Mm, and a corona that conducts a constant flux downwards. */
function temperatureAt(height, { unit_temperature, unit_length }) {
  const conducted = (3.5 * 2e5 * (height - 0.2) * unit_length) / (8e-7 * unit_temperature ** 3.5);
  return height > 0.2 ? (conducted + 0.16 ** 3.5) ** (2 / 7) : 0.008 + 0.746 * (Math.tanh((height - 0.227) / 0.02) + 1);
}

/** `ratio` gives the pressure of a point over that of the one below, from both temperatures and g times their distance. */
export function column(parameters, top, radius, ratio) {
  const step = (top + 2 * margin) / points;
  const surface = (-2.74e4 * parameters.unit_length) / parameters.unit_velocity ** 2;
  const gravity = (height) => surface * (radius / (radius + height)) ** 2;
  const heights = Array.from({ length: points }, (_, k) => (k + 0.5) * step - margin);
  const temperatures = heights.map((height) => temperatureAt(height, parameters));
  const pressures = [1.151e6 * 0.008];
  for (let k = 1; k < points; k++) {
    const falls = [k - 1, k].map((at) => gravity(heights[at]) * step);
    pressures.push(pressures[k - 1] * ratio(temperatures.slice(k - 1, k + 1), falls));
  }
  const densities = pressures.map((p, k) => (k === 0 ? 1.151e6 : p / temperatures[k]));
  const [rho, p] = [densities, pressures].map((values) => interpolated(heights, values));
  const at = (height) => ({ rho: rho(height), p: p(height) });
  return {
    gravity,
    at,
    /** The initial state runs from point to point along half a cosine. */
    initial(height) {
      const below = heights[Math.floor((height + margin) / step - 0.5)];
      return at(below + 0.5 * step * (1 - Math.cos((Math.PI * (height - below)) / step)));
    },
  };
}

/** A value in ghost layer `layer`, where each is the weighted sum of those before it. `inside(1)` is the last cell's. */
export function extrapolated(weights, layer, inside) {
  if (layer < 1) return inside(1 - layer);
  return weights.reduce((sum, weight, k) => sum + weight * extrapolated(weights, layer - 1 - k, inside), 0);
}

export const noSlope = [4 / 3, -1 / 3];

/** The set-ups take m/ρ for the velocity, also where the field carries momentum. */
export const mirroredFlow = ({ rho, m1, m2, m3 }, sign) => ({
  v1: (sign * m1) / rho,
  v2: (sign * m2) / rho,
  v3: (sign * m3) / rho,
});

/** The exponent of an isothermal atmosphere between the last cell and a ghost cell above it. */
export function fallAbove(gravity, height, width, layer) {
  const steps = Array.from(
    { length: layer },
    (_, k) => gravity(height - k * width) + gravity(height - (k + 1) * width),
  );
  return 0.5 * width * steps.reduce((a, b) => a + b);
}
