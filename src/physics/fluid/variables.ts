import { range, type Vector } from '../../maths/vector.ts';

/** Primitive variables by name. Vectors have three components; those that a run lacks are zero. */
export interface Plasma {
  readonly rho: number;
  readonly v: Vector;
  readonly p: number;
  readonly b: Vector;
  readonly extras: Vector;
  readonly psi: number;
  readonly tracers: Vector;
}

/** Conserved variables, or their fluxes, by name. */
export interface Densities {
  readonly rho: number;
  readonly m: Vector;
  readonly e: number;
  readonly b: Vector;
  readonly extras: Vector;
  readonly psi: number;
  readonly tracers: Vector;
}

export interface FluidContents {
  /** The conserved and primitive names of the variables that modules add. */
  readonly extras?: readonly (readonly [string, string])[];
  /** Components of the velocity and the field. */
  readonly components: number;
  readonly energy: boolean;
  readonly magnetic: boolean;
  /** The cleaning potential ψ of GLM. */
  readonly psi: boolean;
  readonly tracers: number;
}

/** Where each quantity sits among a fluid's variables: ρ, m, e, B, extras, ψ, tracers. An absent one has no index. */
export class FluidVariables {
  readonly conservedNames: string[] = [];
  readonly primitiveNames: string[] = [];
  readonly rho: number;
  readonly m: readonly number[];
  readonly e: number | undefined;
  readonly b: readonly number[];
  readonly extras: readonly number[];
  readonly psi: number | undefined;
  readonly tracers: readonly number[];

  constructor({ components, energy, magnetic, extras = [], psi, tracers }: FluidContents) {
    this.rho = this.add('rho');
    this.m = range(components).map((k) => this.add(`m${k + 1}`, `v${k + 1}`));
    this.e = energy ? this.add('e', 'p') : undefined;
    this.b = range(magnetic ? components : 0).map((k) => this.add(`b${k + 1}`));
    this.extras = extras.map((names) => this.add(...names));
    this.psi = psi ? this.add('psi') : undefined;
    this.tracers = range(tracers).map((k) => this.add(`trc${k + 1}`));
  }

  unpack(values: Vector): Densities {
    const at = (index: number | undefined): number => (index === undefined ? 0 : values[index]);
    const vector = (indices: readonly number[]): Vector => range(3).map((k) => at(indices[k]));
    return {
      rho: at(this.rho),
      m: vector(this.m),
      e: at(this.e),
      b: vector(this.b),
      extras: this.extras.map(at),
      psi: at(this.psi),
      tracers: this.tracers.map(at),
    };
  }

  /** What is left out is zero. */
  pack({ rho = 0, m = [], e = 0, b = [], extras = [], psi = 0, tracers = [] }: Partial<Densities>): Vector {
    const some = (indices: readonly number[], values: Vector): number[] => indices.map((_, k) => values[k] ?? 0);
    const ifPresent = (index: number | undefined, value: number): number[] => (index === undefined ? [] : [value]);
    return [
      rho,
      ...some(this.m, m),
      ...ifPresent(this.e, e),
      ...some(this.b, b),
      ...some(this.extras, extras),
      ...ifPresent(this.psi, psi),
      ...some(this.tracers, tracers),
    ];
  }

  private add(conserved: string, primitive: string = conserved): number {
    this.primitiveNames.push(primitive);
    return this.conservedNames.push(conserved) - 1;
  }
}
