'use kernel';
/** Ideal magnetohydrodynamics, in units where μ₀ = 1. Without a field, the trace leaves Euler's equations. */
import { dot, scaled, type Vector } from '../../maths/vector.ts';
import type { Equations, State, Wave } from '../equations.ts';
import { type FluidContents, FluidVariables, type Plasma } from './variables.ts';
import { gasWaves, plasmaWaves, type WaveOptions } from './waves.ts';

export interface FluidOptions extends FluidContents, WaveOptions {
  readonly gamma: number;
  /** Without an energy equation the gas is polytropic: p = adiabat · ρ^γ. */
  readonly adiabat: number;
}

export class Fluid implements Equations {
  readonly options: FluidOptions;
  readonly variables: FluidVariables;
  readonly conservedNames: readonly string[];
  readonly primitiveNames: readonly string[];

  constructor(options: FluidOptions) {
    this.options = options;
    this.variables = new FluidVariables(options);
    this.conservedNames = this.variables.conservedNames;
    this.primitiveNames = this.variables.primitiveNames;
  }

  plasma(w: Vector): Plasma {
    const { m: v, e: p, ...rest } = this.variables.unpack(w);
    const { energy, adiabat, gamma } = this.options;
    return { ...rest, v, p: energy ? p : adiabat * rest.rho ** gamma };
  }

  toPrimitive(u: Vector): Vector {
    const { rho, m, e, b, ...passive } = this.variables.unpack(u);
    const v = scaled(1 / rho, m);
    const p = (this.options.gamma - 1) * (e - 0.5 * (dot(m, v) + dot(b, b)));
    return this.variables.pack({ rho, m: v, e: p, b, ...passive });
  }

  toConserved(w: Vector): Vector {
    const { rho, v, p, b, ...passive } = this.plasma(w);
    const m = scaled(rho, v);
    const e = p * (1 / (this.options.gamma - 1)) + 0.5 * (dot(m, v) + dot(b, b));
    return this.variables.pack({ rho, m, e, b, ...passive });
  }

  totalPressure({ p, b }: Plasma): number {
    return p + 0.5 * dot(b, b);
  }

  flux({ w, u }: State, n: number): Vector {
    const plasma = this.plasma(w);
    const { v, b, tracers } = plasma;
    const { m, e } = this.variables.unpack(u);
    const pressure = this.totalPressure(plasma);
    return this.variables.pack({
      rho: m[n],
      m: m.map((_, k) => m[k] * v[n] - b[k] * b[n] + (k === n ? pressure : 0)),
      e: (e + pressure) * v[n] - b[n] * dot(v, b),
      b: b.map((_, k) => (k === n ? 0 : b[k] * v[n] - v[k] * b[n])),
      tracers: scaled(v[n], tracers),
    });
  }

  velocity(w: Vector, n: number): number {
    return this.plasma(w).v[n];
  }

  /** ρc², with c the fast magnetosonic speed along `n`, or the sound speed. It needs no division. */
  stiffness(w: Vector, n: number): number {
    const { p, b } = this.plasma(w);
    const acoustic = this.options.gamma * p;
    if (!this.options.magnetic) return acoustic;
    const both = acoustic + dot(b, b);
    return 0.5 * (both + Math.sqrt(Math.max(both * both - 4 * acoustic * (b[n] * b[n]), 0)));
  }

  waveSpeed(w: Vector, n: number): number {
    return Math.sqrt(this.stiffness(w, n) * (1 / this.plasma(w).rho));
  }

  waves(left: State, right: State, n: number): Wave[] {
    const decompose = this.options.magnetic ? plasmaWaves : gasWaves;
    return decompose(this.variables, this.options, this.plasma(left.w), this.plasma(right.w), n);
  }
}
