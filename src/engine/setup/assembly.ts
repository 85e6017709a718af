'use kernel';

/** Puts a run's model together from its equation system, its modules and its problem file. */

import type { Vector } from '../../maths/vector.ts';
import { plus, plusScaled, range } from '../../maths/vector.ts';
import type { Notify } from '../../parameters/errors.ts';
import type { FaceValues } from '../../physics/calculus.ts';
import { calculusWith } from '../../physics/calculus.ts';
import type { Calculus, Cell, Field, Source } from '../../physics/cell.ts';
import { noBackground } from '../../physics/cell.ts';
import type { EquationSystem } from '../../physics/equation-system.ts';
import { currentsOf } from '../../physics/fluid/derivatives.ts';
import type { RowContext } from '../../schemes/reconstructions.ts';
import { reconstructions } from '../../schemes/reconstructions.ts';
import { Hooks } from '../hooks/hooks.ts';
import { Views } from '../hooks/views.ts';
import type { ModuleParts, Physics, PhysicsModule } from '../module.ts';
import { isOn } from '../module.ts';
import type { Model, RunClock, SharedTerms } from './model.ts';
import type { Rules } from './rules.ts';
import { hookName } from './rules.ts';
import type { Setup } from './setup.ts';

/** A set-up, with its equation system and every module that it could switch on. */
export interface RunSetup extends Setup {
  readonly physics: Physics;
  readonly modules: readonly PhysicsModule[];
}

export function checkModules(rules: Rules, setup: RunSetup): void {
  const {
    modules,
    parameters,
    problem: { physics },
  } = setup;
  const switchOf = ({ switches }: PhysicsModule): string =>
    switches.find((key) => key.startsWith(`${physics}_`)) ?? switches[0];
  for (const module of modules) {
    for (const keys of module.conflicts ?? []) rules.rivals(rules.switched(...keys));
    for (const name of module.needs ?? []) {
      const needed = modules.find((other) => other.name === name);
      const what = needed ? `${switchOf(needed)} = T` : `the module ${name}, which is not built`;
      rules.needs(rules.switched(...module.switches), needed && isOn(needed, parameters), what);
    }
    // A group that several modules read is idle only if all are off, and the last of them says so.
    const isOwn = (group: string): boolean => {
      const readers = modules.filter(({ namelists }) => namelists[physics]?.[group]);
      const isShared = (other: PhysicsModule): boolean =>
        other.namelists[physics][group] === module.namelists[physics][group];
      const sharers = readers.filter(isShared);
      return group !== `${physics}_list` && sharers.at(-1) === module && !sharers.some((one) => isOn(one, parameters));
    };
    const ownGroups = Object.entries(module.namelists[physics] ?? {}).filter(([group]) => isOwn(group));
    rules.idle(
      !isOn(module, parameters),
      `${switchOf(module)} = T`,
      ...ownGroups.flatMap(([, keys]) => Object.keys(keys)),
    );
    module.check?.(rules, setup);
  }
}

export function calculusOf({ parameters, domain }: Setup, rowContext: Model['rowContext']): Calculus {
  const limiters = parameters.gradient_limiter.slice(0, domain.levels);
  const limited: FaceValues = (q, cell, axis) => {
    const onLevel = (level: number) => reconstructions[limiters[level - 1]].faces(q, rowContext(cell, axis));
    return range(limiters.length - 1).reduce(
      (faces, k) => (limiters[k + 1] !== limiters[k] && cell.level >= k + 2 ? onLevel(k + 2) : faces),
      onLevel(1),
    );
  };
  return calculusWith({
    limitedGradient: parameters.typegrad === 'limited' ? limited : undefined,
    limitedDivergence: parameters.typediv === 'limited' ? limited : undefined,
    limitedReach: Math.max(...limiters.map((name) => reconstructions[name].reach)),
    fourthOrderDivergence: parameters.mhd_divb_4thorder,
    curl: parameters.typecurl,
    uncentred: parameters.stretch_uncentered && domain.axes.some((axis) => axis.stretch !== 'none'),
  });
}

function sharedTerms(provided: readonly Partial<SharedTerms>[]): SharedTerms {
  const acceleration: SharedTerms['acceleration'] = (cell, v) =>
    provided.reduce<Vector>((total, terms) => plus(total, terms.acceleration?.(cell, v) ?? [0, 0, 0]), [0, 0, 0]);
  return Object.assign({ resistivity: () => 0, hallCoefficient: 0 }, ...provided, { acceleration });
}

/** The rates that the problem file's source gives the conserved variables. */
function ownRatesOf(equations: EquationSystem, hooks: Hooks): Field<Vector> | undefined {
  const { source } = hooks.code.hooks;
  const defaults = equations.variables.map(({ defaultsTo }) => (defaultsTo ? NaN : 0));
  return (
    source &&
    ((cell) => {
      const given = hooks.read(source, hooks.views.ofCell(cell), equations.conservedNames, defaults);
      return equations.completedRates?.(given, cell.w) ?? given;
    })
  );
}

function ownSources({ parameters }: Setup, hooks: Hooks, rates: Field<Vector> | undefined): Source[] {
  const { timeStep } = hooks.code.hooks;
  if (!rates && !timeStep) return [];
  return [
    {
      name: hookName(hooks, 'timeStep'),
      timing: rates && parameters.source_split_usr ? 'split' : 'stage',
      apply: (u, cell, tau) => (rates ? plusScaled(u, tau, rates(cell)) : u),
      rate: timeStep && ((cell) => 1 / Math.max(hooks.number(timeStep, hooks.views.ofCell(cell)), 0)),
    },
  ];
}

/** `parts` are those of the modules that are on. */
export function assemble(setup: RunSetup, clock: RunClock, notify: Notify): { model: Model; parts: ModuleParts[] } {
  const { parameters, code, domain } = setup;
  const modules = setup.modules.filter((module) => isOn(module, parameters));
  const matter = setup.physics.create(setup, modules, clock);
  const { equations, fluid } = matter;
  const hooks = new Hooks(code, equations, new Views(matter, clock, domain), notify);
  const rowContext = (cell: Cell, axis: number): RowContext => ({
    width: cell.metric.levelWidth(axis),
    widths: (k) => cell.next(axis, k).metric.stencilWidth(axis),
    beta: parameters.mcbeta,
    curvature: clock.curvature(axis),
  });
  const calculus = calculusOf(setup, rowContext);
  const context = { ...setup, ...matter, fluid, calculus, clock, hooks, own: code.hooks };
  const terms = sharedTerms(modules.map((module) => module.provide?.(context) ?? {}));
  const currents = currentsOf(fluid, parameters.mhd_4th_order, (cell) => terms.background?.current(cell) ?? [0, 0, 0]);
  const ownRates = ownRatesOf(equations, hooks);
  const parts = modules.map((module) => module.build({ ...context, terms, currents, ownRates, notify }));
  hooks.views.current = currents.whole;
  hooks.views.cooling = parts.find(({ radiativeLoss }) => radiativeLoss)?.radiativeLoss;

  const sources = parts.flatMap((part) => part.sources ?? []).filter((source) => source !== false);
  const operators = parts.flatMap((part) => part.operators ?? []);
  const stiffTerms = parts.flatMap(({ stiffTerm }) => stiffTerm ?? []);
  if (stiffTerms.length > 1)
    throw setup.settings.error(
      `an IMEX method takes one implicit term, not both ${stiffTerms.map(({ name }) => name).join(' and ')}.`,
      'time_integrator',
    );
  const own = ownSources(setup, hooks, ownRates);
  const reaching = [...sources, ...operators].filter(({ reach }) => reach);
  const areAllOnce = reaching.every((one) => 'timing' in one && one.timing === 'step');
  const model: Model = {
    ...matter,
    calculus,
    terms,
    currents,
    hooks,
    clock,
    rowContext,
    backgroundIn: (cell, axis) => terms.background?.at(cell, axis) ?? noBackground,
    sources: [...sources, ...own],
    stiffTerm: stiffTerms[0],
    limits: [...sources, ...operators.flatMap(({ limit }) => limit ?? []), ...own],
    reconcilers: parts.flatMap(({ reconcile }) => reconcile ?? []),
    storedVariables: Object.assign({}, ...parts.map(({ storedVariables }) => storedVariables)),
    minLevels: parts.flatMap(({ minLevel }) => minLevel ?? []),
    prolongsPrimitives: parameters.prolongprimitive || parts.some((part) => part.prolongsPrimitives),
    ghosts: Math.max(
      ...Object.values(calculus.reach),
      ...reaching.map(({ reach = 0 }) => reach),
      ...parts.map(({ ghosts = 0 }) => ghosts),
    ),
    readsCorners: reaching.length === 0 ? 'never' : areAllOnce ? 'once a step' : 'in every stage',
  };
  return { model, parts };
}
