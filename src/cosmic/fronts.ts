/** The shocks and the contact along a fan of rays, of which 1D has one. */

import type { Domain } from '../amr/domain.ts';
import { sum, type Vector } from '../maths/vector.ts';
import type { Ray } from './rays.ts';
import { massWithin, radiusHolding, remnantShocks, type Shock } from './shocks.ts';

const mostRays = 64;

type Front = ReturnType<typeof remnantShocks> & { readonly contact: number };

export class Fronts {
  readonly rays: number;
  /** For each ray. The contact is where this mass ends. */
  ejectaMasses: number[] = [];
  private fronts: Front[] = [];
  private readonly domain: Domain;
  private readonly gamma: number;
  /** The ejecta's edge in the initial state, or 0. */
  private readonly firstContact: number;
  private readonly power: number;

  constructor(domain: Domain, gamma: number, firstContact: number) {
    [this.domain, this.gamma, this.firstContact] = [domain, gamma, firstContact];
    this.rays = Math.min(domain.axes[1]?.cells ?? 1, mostRays);
    this.power = domain.system === 'spherical' ? 3 : 1;
  }

  weighEjecta(initial: readonly Ray[]): void {
    this.ejectaMasses = initial.map((ray) => massWithin(ray, this.firstContact, this.power));
  }

  find(rays: readonly Ray[]): void {
    this.fronts = rays.map((ray, k) => ({
      ...remnantShocks(ray, this.gamma),
      contact: this.firstContact > 0 ? radiusHolding(ray, this.ejectaMasses[k], this.power) : NaN,
    }));
  }

  get contacts(): Vector {
    return this.fronts.map(({ contact }) => contact);
  }

  /** The fastest forward shock, which sets the step. */
  get leader(): Shock | undefined {
    return this.fronts.flatMap(({ forward }) => forward ?? []).sort((a, b) => b.inflow - a.inflow)[0];
  }

  /** Of the forward shock on each ray; the mesh's edge where there is none. */
  get radii(): Vector {
    return this.fronts.map(({ forward }) => forward?.radius ?? this.domain.axes[0].max);
  }

  get meanRadii(): Record<'forwardShock' | 'contact' | 'reverseShock', number> {
    const mean = (of: (front: Front) => number | undefined): number =>
      sum(this.fronts.map((front) => of(front) ?? NaN)) / this.fronts.length;
    return {
      forwardShock: mean(({ forward }) => forward?.radius),
      contact: mean(({ contact }) => contact),
      reverseShock: mean(({ reverse }) => reverse?.radius),
    };
  }

  /** The mass that the forward shock sweeps per time on each ray. */
  get sweeping(): Vector {
    return this.fronts.map(({ forward }, ray) => {
      if (!forward) return 0;
      const area = this.power === 1 ? 1 : 2 * Math.PI * this.cone(ray, 0).size * forward.radius ** 2;
      return forward.densityAhead * forward.inflow * area;
    });
  }

  rayAt(theta: number): number {
    const polar = this.domain.axes[1];
    return polar ? Math.min(this.rays - 1, Math.floor((this.rays * (theta - polar.min)) / (polar.max - polar.min))) : 0;
  }

  /** The colatitude at a share of a ray's solid angle, and that solid angle over 2π. */
  cone(ray: number, share: number): { theta: number; size: number } {
    const { min, max } = this.domain.axes[1] ?? { min: 0, max: Math.PI };
    const [upper, lower] = [ray, ray + 1].map((edge) => Math.cos(min + ((max - min) * edge) / this.rays));
    return { theta: Math.acos(upper + share * (lower - upper)), size: upper - lower };
  }
}
