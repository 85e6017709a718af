/** The shocks and the contact of a remnant, along one ray. */

import type { Ray } from './rays.ts';

export interface Shock {
  readonly radius: number;
  /** The jump in speed over its steepest slope, doubled: about the cells that it covers. */
  readonly width: number;
  /** The width of the cell where it is steepest. */
  readonly cell: number;
  /** Through the gas ahead, and through the grid. */
  readonly inflow: number;
  readonly speed: number;
  readonly densityAhead: number;
  readonly jump: number;
  readonly isForward: boolean;
}

export const compressionOf = ({ inflow, jump }: Shock): number => inflow / (inflow - jump);

/** Stretches in which the speed falls outwards within a few cells, by more than the sound speed ahead. */
function shocksOn({ r, v, rho, p, width }: Ray, gamma: number): Shock[] {
  const drop = (face: number): number => v[face] - v[face + 1];
  const shocks: Shock[] = [];
  let least = 0;
  for (let face = 0; face < r.length - 1; face++) least = Math.max(least, 1e-3 * drop(face));
  for (let face = 0; face < r.length - 1; face++) {
    const steepest = drop(face);
    if (!(steepest > least) || drop(face - 1) >= steepest || drop(face + 1) > steepest) continue;
    let [inner, outer] = [face, face + 1];
    while (face - inner < 6 && drop(inner - 1) > 0.01 * steepest) inner--;
    while (outer - face < 7 && drop(outer) > 0.01 * steepest) outer++;
    const [jump, isForward] = [v[inner] - v[outer], p[inner] > p[outer]];
    const ahead = isForward ? outer : inner;
    if (jump * jump < (gamma * p[ahead]) / rho[ahead]) continue;
    let moment = 0;
    for (let k = inner; k < outer; k++) moment += drop(k) * (r[k] + 0.5 * width[k]);
    // The Rankine-Hugoniot relations give the inflow from the jump.
    const half = 0.25 * (gamma + 1) * jump;
    const inflow = half + Math.sqrt(half * half + (gamma * p[ahead]) / rho[ahead]);
    shocks.push({
      radius: moment / jump,
      width: (2 * jump * width[face]) / steepest,
      cell: width[face],
      inflow,
      speed: v[ahead] + (isForward ? inflow : -inflow),
      densityAhead: rho[ahead],
      jump,
      isForward,
    });
  }
  const strongest = Math.max(...shocks.map(({ jump }) => jump));
  return shocks.filter(({ jump }) => jump > 0.02 * strongest);
}

export function remnantShocks(ray: Ray, gamma: number): { forward?: Shock; reverse?: Shock } {
  const shocks = shocksOn(ray, gamma);
  const forward = shocks.findLast(({ isForward }) => isForward);
  const inward = shocks.filter(({ isForward, radius }) => !isForward && radius < (forward?.radius ?? Infinity));
  return { forward, reverse: inward.sort((a, b) => b.jump - a.jump)[0] };
}

/** `power` is 3 on a sphere and 1 in a slab. Masses are per unit of solid angle or area. */
const shellMass = ({ r, width, rho }: Ray, cell: number, power: number, upTo = Infinity): number => {
  const inner = r[cell] - 0.5 * width[cell];
  const outer = Math.max(inner, Math.min(upTo, inner + width[cell]));
  return rho[cell] * (outer - inner) * (power === 1 ? 1 : (outer * outer + outer * inner + inner * inner) / 3);
};

export const massWithin = (ray: Ray, radius: number, power: number): number =>
  ray.r.reduce((mass, _, cell) => mass + shellMass(ray, cell, power, radius), 0);

export function radiusHolding(ray: Ray, mass: number, power: number): number {
  let [cell, left] = [0, mass];
  for (; cell < ray.r.length - 1 && left > shellMass(ray, cell, power); cell++) left -= shellMass(ray, cell, power);
  return ray.r[cell] + ray.width[cell] * (Math.min(1, left / shellMass(ray, cell, power)) - 0.5);
}

/** Kinetic and thermal, within a radius on a sphere, per unit of solid angle. */
export const energyWithin = (ray: Ray, radius: number, gamma: number): number =>
  ray.r.reduce(
    (energy, _, cell) =>
      energy + shellMass(ray, cell, 3, radius) * (0.5 * ray.v[cell] ** 2 + ray.p[cell] / ((gamma - 1) * ray.rho[cell])),
    0,
  );
