'use kernel';
/** The equations and source terms that a set-up asks for. */
import type { Meaning } from '../../amr/cells.ts';
import { plus, plusScaled, range, type Vector } from '../../maths/vector.ts';
import type { Notify } from '../../parameters/errors.ts';
import { backgroundSource, multipoles, type Profile } from '../../physics/background/background.ts';
import { calculus, type FaceValues } from '../../physics/calculus.ts';
import type { Calculus, Cell, Clock, Source } from '../../physics/cell.ts';
import { GlmFluid } from '../../physics/divergence/glm.ts';
import { glmSources, janhunen, linde, powell } from '../../physics/divergence/sources.ts';
import type { Equations } from '../../physics/equations.ts';
import { Fluid } from '../../physics/fluid/equations.ts';
import { gravity } from '../../physics/gravity/gravity.ts';
import { advection, burgers, cubic } from '../../physics/scalar/equations.ts';
import { kortewegDeVries } from '../../physics/scalar/kdv.ts';
import type { Floors } from '../../schemes/face-states.ts';
import { type RowContext, reconstructions } from '../../schemes/reconstructions.ts';
import { components, Hooks, positionOf } from '../hooks.ts';
import type { Values } from '../parameters/schema.ts';
import type { Setup } from './setup.ts';

/** The clock, with the bounds on second derivatives that the `schmid` limiters read. */
export interface RunClock extends Clock {
  curvature(axis: number): number;
}

export interface Model extends Meaning {
  readonly fluid: Fluid | undefined;
  /** `typedivbfix`, or `none` where there is nothing to control. */
  readonly divergenceControl: Values['typedivbfix'];
  readonly background: Profile | undefined;
  readonly sources: readonly Source[];
  readonly floors: Floors;
  readonly hooks: Hooks;
  readonly clock: RunClock;
  rowContext(cell: Cell, axis: number): RowContext;
}

function equationsOf({ problem, parameters, geometry }: Setup, control: string, clock: Clock): Equations {
  if (problem.physics === 'rho') return advection(parameters.rho_v);
  if (problem.physics === 'nonlinear') return parameters.nonlinear_flux_type === 1 ? burgers : cubic;
  const magnetic = problem.physics === 'mhd';
  const options = {
    components: geometry.components,
    magnetic,
    energy: magnetic ? parameters.mhd_energy : parameters.hd_energy,
    gamma: magnetic ? parameters.mhd_gamma : parameters.hd_gamma,
    adiabat: magnetic ? parameters.mhd_adiab : parameters.hd_adiab,
    tracers: magnetic ? parameters.mhd_n_tracer : parameters.hd_n_tracer,
    arithmeticMean: parameters.typeaverage === 'arithmetic',
    divergenceWave: magnetic && parameters.divbwave,
  };
  return control.endsWith('glm') ? new GlmFluid(options, clock) : new Fluid({ ...options, psi: false });
}

function calculusOf({ parameters, domain }: Setup, rowContext: Model['rowContext']): Calculus {
  const limiters = parameters.gradient_limiter.slice(0, domain.levels);
  const limited: FaceValues = (q, cell, axis) => {
    const onLevel = (level: number) => reconstructions[limiters[level - 1]].faces(q, rowContext(cell, axis));
    return range(limiters.length - 1).reduce(
      (faces, k) => (limiters[k + 1] !== limiters[k] && cell.level >= k + 2 ? onLevel(k + 2) : faces),
      onLevel(1),
    );
  };
  return calculus({
    limitedGradient: parameters.typegrad === 'limited' ? limited : undefined,
    limitedDivergence: parameters.typediv === 'limited' ? limited : undefined,
    fourthOrderDivergence: parameters.mhd_divb_4thorder,
    curl: parameters.typecurl,
    uncentred: parameters.stretch_uncentered && domain.axes.some((axis) => axis.stretch !== 'none'),
  });
}

function divergenceSources({ parameters }: Setup, fluid: Fluid, control: string, clock: Clock): Source[] {
  const terms = {
    linde: () => linde(fluid, parameters.divbdiff, parameters.typedivbdiff === 'all'),
    powel: () => powell(fluid),
    janhunen: () => janhunen(fluid),
    glm: () => glmSources(fluid, clock, parameters.mhd_glm_alpha, parameters.mhd_glm_extended),
  };
  return Object.entries(terms)
    .filter(([name]) => control.includes(name))
    .map(([name, term]) => ({ name, timing: parameters.source_split_divb ? 'split' : 'step', apply: term() }));
}

function backgroundOf({ problem, parameters }: Setup, hooks: Hooks): Profile | undefined {
  if (!parameters.B0field) return undefined;
  const { Bdip, Bquad, Boct } = parameters;
  const builtIn = Bdip === 0 && Bquad === 0 && Boct === 0 ? () => [0, 0, 0] : multipoles(Bdip, Bquad, Boct);
  return (position) =>
    plus(
      builtIn(position),
      hooks.read('backgroundField', problem.backgroundField?.(positionOf(position), parameters), components('b')),
    );
}

function ownSources({ problem, parameters }: Setup, equations: Equations, hooks: Hooks): Source[] {
  const { source, timeStep } = problem;
  if (!source && !timeStep) return [];
  const rates = (cell: Cell): Vector =>
    hooks.read('source', source?.(hooks.view(cell), parameters), equations.conservedNames);
  return [
    {
      name: "the problem file's timeStep",
      timing: source && parameters.source_split_usr ? 'split' : 'stage',
      apply: (u, cell, tau) => (source ? plusScaled(u, tau, rates(cell)) : u),
      rate: timeStep && ((cell) => 1 / Math.max(hooks.number('timeStep', timeStep(hooks.view(cell), parameters)), 0)),
    },
  ];
}

export function buildModel(setup: Setup, clock: RunClock, notify: Notify): Model {
  const { problem, parameters, geometry } = setup;
  const divergenceControl = problem.physics === 'mhd' && geometry.dimensions > 1 ? parameters.typedivbfix : 'none';
  const equations = equationsOf(setup, divergenceControl, clock);
  const fluid = equations instanceof Fluid ? equations : undefined;
  const hooks = new Hooks(equations, clock, setup.problemFile, notify);
  const background = backgroundOf(setup, hooks);
  const rowContext = (cell: Cell, axis: number): RowContext => ({
    width: cell.metric.levelWidth(axis),
    widths: (k) => cell.next(axis, k).metric.width(axis),
    beta: parameters.mcbeta,
    curvature: clock.curvature(axis),
  });

  const sources: Source[] = [];
  if (fluid && background) {
    const { backgroundCurrent } = problem;
    const current: Profile | undefined =
      backgroundCurrent &&
      ((position) =>
        hooks.read('backgroundCurrent', backgroundCurrent(positionOf(position), parameters), components('j')));
    sources.push(backgroundSource(fluid, background, current, parameters.B0field_forcefree));
  }
  if (fluid) sources.push(...divergenceSources(setup, fluid, divergenceControl, clock));
  if (fluid && (parameters.hd_gravity || parameters.mhd_gravity)) {
    const acceleration = (cell: Cell): Vector =>
      hooks.read('gravity', problem.gravity?.(hooks.view(cell), parameters), components('g'));
    sources.push(gravity(fluid, acceleration, parameters.grav_split));
  }
  if (parameters.kdv_source_term)
    sources.push(
      kortewegDeVries(parameters.kdv_delta, parameters.kdv_order, parameters.kdv_split, parameters.dtdiffpar),
    );
  sources.push(...ownSources(setup, equations, hooks));

  const { small_density: density, small_pressure, small_temperature } = parameters;
  return {
    equations,
    fluid,
    b: fluid?.variables.b ?? [],
    e: fluid?.variables.e,
    calculus: calculusOf(setup, rowContext),
    divergenceControl,
    background,
    sources,
    floors: { density, pressure: small_temperature > 0 ? density * small_temperature : small_pressure },
    hooks,
    clock,
    rowContext,
  };
}
