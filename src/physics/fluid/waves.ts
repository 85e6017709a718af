'use kernel';
/** The characteristic decompositions behind Roe's solver. The waves come in the order that `typeentropy` counts. */
import { dot, mean, minus, plusScaled, scaled, type Vector, withComponent } from '../../maths/vector.ts';
import type { Wave } from '../equations.ts';
import type { Densities, FluidVariables, Plasma } from './variables.ts';

export interface WaveOptions {
  readonly gamma: number;
  readonly energy: boolean;
  /** Average a gas's states arithmetically instead of with Roe's weights. */
  readonly arithmeticMean?: boolean;
  /** Carry a jump of the normal field with the flow (Powell 1994). */
  readonly divergenceWave?: boolean;
}

interface Mode {
  /** The speed in any state; the decomposition uses that of the mean state. */
  readonly speedIn: (state: Plasma) => number;
  readonly strength: number;
  readonly shape: Partial<Densities>;
}

const unit = (axis: number): Vector => withComponent([0, 0, 0], axis, 1);
const tiny = 1e-12;

/** Adds the tracers, which ride on every change of density and carry the rest of their jump with the flow. */
function assemble(
  variables: FluidVariables,
  modes: Mode[],
  states: readonly [Plasma, Plasma, Plasma],
  n: number,
): Wave[] {
  const [left, middle, right] = states;
  const fractions = mean(scaled(1 / left.rho, left.tracers), scaled(1 / right.rho, right.tracers));
  const tracerModes = fractions.map((fraction, k) => ({
    speedIn: ({ v }: Plasma) => v[n],
    strength: right.tracers[k] - left.tracers[k] - fraction * (right.rho - left.rho),
    shape: { rho: 0, tracers: fractions.map((_, other) => (other === k ? 1 : 0)) },
  }));
  return [...modes, ...tracerModes].map(({ speedIn, strength, shape }) => ({
    speed: speedIn(middle),
    speedLeft: speedIn(left),
    speedRight: speedIn(right),
    strength,
    shape: variables.pack({ tracers: scaled(shape.rho ?? 0, fractions), ...shape }),
  }));
}

/** Roe (1981): two sound waves, the entropy wave and the shear waves. */
export function gasWaves(
  variables: FluidVariables,
  options: WaveOptions,
  left: Plasma,
  right: Plasma,
  n: number,
): Wave[] {
  const { gamma, energy, arithmeticMean } = options;
  const [rootLeft, rootRight] = [Math.sqrt(left.rho), Math.sqrt(right.rho)];
  const weight = arithmeticMean ? 0.5 : rootRight / (rootLeft + rootRight);
  const average = (of: (state: Plasma) => number): number => of(left) + weight * (of(right) - of(left));
  const rho = arithmeticMean ? average((state) => state.rho) : rootLeft * rootRight;
  const dv = minus(right.v, left.v);
  const v = plusScaled(left.v, weight, dv);
  const enthalpy = average((state) => ((gamma / (gamma - 1)) * state.p) / state.rho + 0.5 * dot(state.v, state.v));
  const c2 = energy ? (gamma - 1) * (enthalpy - 0.5 * dot(v, v)) : average((state) => (gamma * state.p) / state.rho);
  const c = Math.sqrt(c2);
  const drho = right.rho - left.rho;
  const acoustic = energy ? (right.p - left.p) / c2 : drho;

  const withFlow = (state: Plasma): number => state.v[n];
  const sound = [1, -1].map((sense) => ({
    speedIn: (state: Plasma) => state.v[n] + sense * Math.sqrt((gamma * state.p) / state.rho),
    strength: 0.5 * (acoustic + (sense * rho * dv[n]) / c),
    shape: { rho: 1, m: plusScaled(v, sense * c, unit(n)), e: enthalpy + sense * c * v[n] },
  }));
  const entropy = energy
    ? [{ speedIn: withFlow, strength: drho - acoustic, shape: { rho: 1, m: v, e: 0.5 * dot(v, v) } }]
    : [];
  const shear = variables.m
    .map((_, t) => ({ speedIn: withFlow, strength: rho * dv[t], shape: { m: unit(t), e: v[t] } }))
    .filter((_, t) => t !== n);
  return assemble(
    variables,
    [...sound, ...entropy, ...shear],
    [left, { ...left, rho, v, p: (rho * c2) / gamma }, right],
    n,
  );
}

function magnetosonicSquares(
  { rho, p, b }: Plasma,
  gamma: number,
  n: number,
): { sound: number; fast: number; slow: number } {
  const sound = (gamma * p) / rho;
  const both = sound + dot(b, b) / rho;
  const split = Math.sqrt(Math.max(both * both - (4 * sound * b[n] * b[n]) / rho, 0));
  return { sound, fast: 0.5 * (both + split), slow: Math.max(0.5 * (both - split), 0) };
}

/** The eigenvectors of Roe & Balsara (1996), at the arithmetic mean of the two states. */
export function plasmaWaves(
  variables: FluidVariables,
  options: WaveOptions,
  left: Plasma,
  right: Plasma,
  n: number,
): Wave[] {
  const { gamma, energy, divergenceWave } = options;
  const meanField = mean(left.b, right.b);
  const bn = Math.abs(meanField[n]) < tiny ? tiny : meanField[n];
  const [rho, p] = mean([left.rho, left.p], [right.rho, right.p]);
  const middle = { ...left, rho, p, v: mean(left.v, right.v), b: withComponent(meanField, n, bn) };
  const { v } = middle;
  const squares = magnetosonicSquares(middle, gamma, n);
  const [a, rootRho, sign] = [Math.sqrt(squares.sound), Math.sqrt(rho), bn < 0 ? -1 : 1];

  const gap = squares.fast - squares.slow;
  const fastShare = gap > 0 ? Math.min(Math.max((squares.sound - squares.slow) / gap, 0), 1) : 1;
  const amplitude = { fast: Math.sqrt(fastShare), slow: Math.sqrt(1 - fastShare) };
  const tangential = withComponent(meanField, n, 0);
  const strength = Math.sqrt(dot(tangential, tangential));
  const beta =
    strength > tiny
      ? scaled(1 / strength, tangential)
      : withComponent([Math.SQRT1_2, Math.SQRT1_2, Math.SQRT1_2], n, 0);
  const [t, u] = [(n + 1) % 3, (n + 2) % 3];
  const across = plusScaled(scaled(beta[u], unit(t)), -beta[t], unit(u));

  const [drho, dv, db] = [right.rho - left.rho, minus(right.v, left.v), minus(right.b, left.b)];
  const dp = energy ? right.p - left.p : squares.sound * drho;
  const work = 0.5 * dot(v, v) + (squares.sound * (2 - gamma)) / (gamma - 1);

  const alfven = [1, -1].map((sense) => ({
    speedIn: (state: Plasma) => state.v[n] + (sense * Math.abs(state.b[n])) / Math.sqrt(state.rho),
    strength: 0.5 * (sense * rho * dot(across, dv) - sign * rootRho * dot(across, db)),
    shape: { m: scaled(sense, across), b: scaled(-sign / rootRho, across), e: sense * dot(across, v) },
  }));
  const magnetosonic = (family: 'fast' | 'slow', sense: number): Mode => {
    const partner = family === 'fast' ? 'slow' : 'fast';
    const [own, other] = [amplitude[family], (family === 'fast' ? 1 : -1) * amplitude[partner]];
    const c = sense * Math.sqrt(squares[family]);
    const sideways = -sense * sign * other * Math.sqrt(squares[partner]);
    const compression =
      own * (dp + c * rho * dv[n]) + other * a * rootRho * dot(beta, db) + sideways * rho * dot(beta, dv);
    return {
      speedIn: (state) => state.v[n] + sense * Math.sqrt(magnetosonicSquares(state, gamma, n)[family]),
      strength: compression / (2 * squares.sound),
      shape: {
        rho: own,
        m: plusScaled(scaled(own, plusScaled(v, c, unit(n))), sideways, beta),
        b: scaled((other * a) / rootRho, beta),
        e: own * (work + squares[family] + c * v[n]) + sideways * dot(beta, v),
      },
    };
  };
  const withFlow = (state: Plasma): number => state.v[n];
  const modes = [
    ...alfven,
    ...(['fast', 'slow'] as const).flatMap((family) => [magnetosonic(family, 1), magnetosonic(family, -1)]),
    { speedIn: withFlow, strength: divergenceWave ? db[n] : 0, shape: { b: unit(n), e: bn } },
    {
      speedIn: withFlow,
      strength: energy ? drho - dp / squares.sound : 0,
      shape: { rho: 1, m: v, e: 0.5 * dot(v, v) },
    },
  ];
  return assemble(variables, modes, [left, middle, right], n);
}
