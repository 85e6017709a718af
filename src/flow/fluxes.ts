'use kernel';
import type { Vector } from '../maths/vector.ts';
import { cross, dot, mean, minus, norm, plus, plusScaled, range, scaled, sum } from '../maths/vector.ts';
/** What crosses a face of any direction, per area. */
import type { Clock } from '../physics/cell.ts';
import { stateOf } from '../physics/equations.ts';
import { withBackground, withoutBackground } from '../physics/fluid/background.ts';
import { upwinded } from '../physics/fluid/cleaning.ts';
import { viscousStress } from '../physics/fluid/stress.ts';
import type { Diffusivities } from '../physics/nitrogen/transport.ts';
import { fluxHllc } from '../schemes/hllc.ts';
import { fluxHlld } from '../schemes/hlld.ts';
import { fluxHll, fluxLaxFriedrichs } from '../schemes/riemann.ts';
import { signalsOfSides } from '../schemes/signal-speeds.ts';
import type { Gas } from './gas.ts';
import { inflowOf, ramp, temperatureOf } from './gas.ts';
import type { FlowValues } from './parameters.ts';

/** The normal and two tangents; in 3D by the formula of Duff et al. (2017), which needs no branch. */
function frameOf(normal: Vector, dimensions: number): Vector[] {
  const [x, y, z] = normal;
  if (dimensions === 2) return [normal, [-y, x, 0], [0, 0, 1]];
  const sign = z < 0 ? -1 : 1;
  const a = -1 / (sign + z);
  const tangent = [1 + sign * x * x * a, sign * x * y * a, -sign * x];
  return [normal, tangent, cross(normal, tangent)];
}

/** With less dissipation than this, pressures of neighbouring cells come apart. */
const leastMach = 0.3;

/** In slow flow a Riemann solver's pressure errs by ρc Δv. Rieper (2011) shrinks the jump of the normal velocity by the Mach number. */
function calmed(fluid: Gas['fluid'], sides: readonly Vector[], shock: number): Vector[] {
  const [left, right] = sides.map((w) => fluid.plasma(w));
  const machSquared =
    (left.rho * dot(left.v, left.v) + right.rho * dot(right.v, right.v)) / sum(sides.map((w) => fluid.stiffness(w, 0)));
  const share = Math.min(1, Math.sqrt(machSquared + leastMach ** 2) + shock);
  const shift = fluid.variables.pack({ m: [0.5 * (1 - share) * (right.v[0] - left.v[0])] });
  return [plus(sides[0], shift), minus(sides[1], shift)];
}

/** From 0 to 1, by a cell's jump: (p₂ − p₁)/(p₂ + p₁) of the extreme pressures around it. */
export const strongShock = (jump: number): number => ramp(jump, 0.45, 0.85);

/** Whether the default flux has to reckon with a bow shock. */
export function hasBowShock(gas: Gas, values: FlowValues): boolean {
  const inflow = inflowOf(gas, values);
  return (
    values.flux === 'auto' && values.gas !== 'mhd' && norm(gas.fluid.plasma(inflow).v) > gas.fluid.waveSpeed(inflow, 0)
  );
}

/**
 * How far a flux gives way to HLL. That spares it the carbuncle in strong shocks. In a steady gas it begins at transonic ones,
 * whose foot would otherwise run up a slip wall, and it damps the streaks behind a bow shock.
 * Those two leave out the faces between the layers of a boundary layer, whose `thickness` over their size is small. Along the layers,
 * HLL can double the heat flux at a blunt nose; `sparesLayers` leaves those faces out of the shock layer's share too.
 */
export function hllShare(
  gas: Gas,
  values: FlowValues,
  jump: number,
  p: number,
  thickness: number,
  sparesLayers: boolean,
): number {
  if (values.gas === 'mhd') return strongShock(jump);
  const weakShock = values.steady ? ramp(jump, 0.1, 0.5) : 0;
  const shockLayer = hasBowShock(gas, values) ? ramp(p / gas.fluid.plasma(inflowOf(gas, values)).p, 2, 5) : 0;
  const [across, along] = [ramp(thickness, 0.3, 1), sparesLayers ? ramp(1 / thickness, 0.3, 1) : 1];
  return Math.max(strongShock(jump), Math.max(weakShock, shockLayer * along) * across);
}

/** In units of the density, the fastest signal and the cells' spacing. Shear lowers the pitot pressure, and a normal stress raises it. */
const [noseViscosity, normalExcess] = [0.06, 3];

/**
 * A bow shock snaps to the lines of a mesh of triangles. Its kinks send a jet or an eddy to the nose, which even HLL leaves standing.
 * A slight viscosity in the slow gas spreads them, and keeps an even total enthalpy. This is its flux, over the signal speed.
 */
export function noseFriction({ fluid }: Gas, centres: readonly Vector[], normal: Vector): Vector {
  const [left, right] = centres.map((w) => {
    const { rho, v, p } = fluid.plasma(w);
    const enthalpy = (fluid.variables.unpack(fluid.toConserved(w)).e + p) / rho;
    return { rho, v, enthalpy, machSquared: (rho * dot(v, v)) / fluid.stiffness(w, 0) };
  });
  const slip = minus(left.v, right.v);
  const slowness = 1 - ramp(Math.min(left.machSquared, right.machSquared), 1, 4);
  return scaled(
    noseViscosity * slowness * 0.5 * (left.rho + right.rho),
    fluid.variables.pack({
      m: plusScaled(slip, normalExcess * dot(slip, normal), normal),
      e: left.enthalpy - right.enthalpy,
    }),
  );
}

export interface FaceSetting {
  readonly normal: Vector;
  /** The field that is split off. */
  readonly background: Vector;
  /** The share of HLL in the flux. */
  readonly damping: number;
}

/** The flux between two primitive states, and the fastest signal. */
export function inviscidFlux(
  { fluid }: Gas,
  { flux: scheme, steady: isSteady }: FlowValues,
  clock: Clock,
  dimensions: number,
  face: FaceSetting,
  wLeft: Vector,
  wRight: Vector,
): { flux: Vector; speed: number } {
  const [{ variables }, { magnetic }, frame] = [fluid, fluid.options, frameOf(face.normal, dimensions)];
  const into = (vector: Vector): Vector => frame.map((axis) => dot(axis, vector));
  const back = (vector: Vector): Vector =>
    range(3).map((k) =>
      dot(
        vector,
        frame.map((axis) => axis[k]),
      ),
    );
  const turned = (values: Vector, turn: (vector: Vector) => Vector): Vector => {
    const named = variables.unpack(values);
    return variables.pack({ ...named, m: turn(named.m), b: turn(named.b) });
  };
  const steady = { rho: 0, p: 0, b: into(face.background) };
  const given = [wLeft, wRight].map((w) => turned(w, into));
  // Sound in an unsteady flow needs the full dissipation.
  const eased = scheme === 'auto' && isSteady && !magnetic ? calmed(fluid, given, face.damping) : given;
  const cleaned = magnetic ? upwinded(fluid, given[0], given[1], 0, clock.fastestSignal) : eased;
  const [left, right] = cleaned.map((w) => stateOf(fluid, withBackground(fluid, w, steady)));
  const problem = { left, right, n: 0, signals: signalsOfSides(fluid, left, right, 0) };
  const sharp = (flux: Vector): Vector => plusScaled(flux, face.damping, minus(fluxHll(fluid, problem), flux));
  const solvers = {
    hll: () => fluxHll(fluid, problem),
    hllc: () => sharp(fluxHllc(fluid, problem)),
    hlld: () => sharp(fluxHlld(fluid, problem)),
    tvdlf: () => fluxLaxFriedrichs(fluid, problem, problem.signals.largest),
  };
  const solved = solvers[scheme === 'auto' ? (magnetic ? 'hll' : 'hllc') : scheme]();
  // The energy of the field that ψ moves goes with it (Derigs et al. 2018), or else the heat would have to pay for it.
  const flux = plus(solved, variables.pack({ e: fluid.plasma(left.w).psi * fluid.plasma(left.w).b[0] }));
  return {
    flux: turned(magnetic ? withoutBackground(fluid, flux, steady, 0) : flux, back),
    speed: magnetic ? Math.max(problem.signals.largest, clock.fastestSignal) : problem.signals.largest,
  };
}

/** ∂vᵢ/∂xⱼ from the gradients of all variables. `hoop` is v_y/y about an axis, and otherwise zero. */
export const velocitySlopes = ({ fluid }: Gas, gradients: readonly Vector[], hoop: number): Vector[] =>
  range(3).map((i) => (i < fluid.variables.m.length ? gradients[fluid.variables.m[i]] : [0, 0, hoop]));

export interface ViscousFace {
  readonly normal: Vector;
  /** From the left centre to the right one. */
  readonly span: Vector;
  /** The cells' mean gradients: of each variable, and then of the temperature. */
  readonly gradients: readonly Vector[];
  readonly coefficients: Diffusivities;
  /** 1/y about an axis, and otherwise zero. */
  readonly curvature: number;
  readonly isWall: boolean;
}

/** The gradients along the normal come from the two centres' own difference, which couples neighbours and suits thin cells. */
export function viscousFlux(
  gas: Gas,
  { normal, span, gradients, coefficients, curvature, isWall }: ViscousFace,
  wLeft: Vector,
  wRight: Vector,
): Vector {
  const { variables } = gas.fluid;
  const [left, right] = [wLeft, wRight].map((w) => [...w, temperatureOf(gas, w)]);
  const overGap = 1 / dot(span, normal);
  const slopes = gradients.map((gradient, k) =>
    plusScaled(gradient, (right[k] - left[k] - dot(gradient, span)) * overGap, normal),
  );
  // At a wall only the difference counts, since nothing varies along it.
  const alongNormal = slopes.map((slope, k) => (isWall ? (right[k] - left[k]) * overGap : dot(slope, normal)));
  const middle = isWall ? right : mean(left, right);
  const [{ v }, T] = [gas.fluid.plasma(middle), middle[wLeft.length]];
  const m = scaled(
    -1,
    viscousStress(coefficients.viscosity, velocitySlopes(gas, slopes, curvature * v[1])).map((row) => dot(row, normal)),
  );
  const carried = gas.diffusion(coefficients, middle, T, variables.unpack(alongNormal).tracers);
  return plus(carried, variables.pack({ m, e: dot(m, v) - coefficients.conductivity * alongNormal[wLeft.length] }));
}
