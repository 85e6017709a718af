/** How an equation system and a physics module declare themselves. CONTRIBUTING.md shows how to add either. */

import type { MeshField } from '../amr/field.ts';
import type { FieldShape } from '../amr/layout.ts';
import type { UserHook } from '../hooks/user-hook.ts';
import type { Vector } from '../maths/vector.ts';
import type { Notify } from '../parameters/errors.ts';
import type { AllValuesOf, Intersection, Schema } from '../parameters/schema.ts';
import type { Calculus, Clock, Field, Source } from '../physics/cell.ts';
import type { CoolingLoss } from '../physics/cooling/rate.ts';
import type { EquationSystem, Variable } from '../physics/equation-system.ts';
import type { Currents } from '../physics/fluid/derivatives.ts';
import type { Fluid, FluidExtension } from '../physics/fluid/equations.ts';
import type { Matter } from '../physics/matter.ts';
import type { Units } from '../physics/units/units.ts';
import type { BlockHooks } from './block-hooks.ts';
import type { Callback, Preparation } from './callback.ts';
import type { Hooks } from './hooks/hooks.ts';
import type { CoreParameters, CoreValues } from './parameters/schema.ts';
import type { RunClock, SharedTerms } from './setup/model.ts';
import type { Rules } from './setup/rules.ts';
import { isSwitched } from './setup/rules.ts';
import type { Setup } from './setup/setup.ts';
import type { HostBoundary } from './solution.ts';
import type { Operator, Runtime } from './stepping/operator.ts';
import type { StiffTerm } from './stepping/stiff-term.ts';

/** A choice of a problem's `physics`. */
export interface Physics<Own = unknown> {
  readonly namelists: Schema;
  create(setup: Setup<Own>, modules: readonly PhysicsModule[], clock: Clock): Matter;
  /** The values of keys that it lacks, for the modules that it shares. `NAME_eta` stands for `mhd_eta` by itself. */
  implied?(values: CoreValues & Own): Partial<CoreValues> & Readonly<Record<string, unknown>>;
  /** What its units assume, where it has no key for that. */
  fixedUnits?(values: CoreValues & Own): Partial<CoreValues>;
  /** For the header of a snapshot. */
  snapshotParameters(parameters: CoreParameters & Own): Record<string, number>;
}

/** Types the parameters by the namelists. */
export const physics = <Groups extends Schema>(
  definition: Physics<AllValuesOf<Groups>> & { readonly namelists: Groups },
): Physics & { readonly namelists: Groups } => definition;

type Renamed<Keys, Name extends string> = {
  readonly [Key in keyof Keys as Key extends `mhd_${infer Rest}` ? `${Name}_${Rest}` : Key]: Keys[Key];
};

/** Keys of `&mhd_list`, as another physics with a magnetic field calls them. */
export const keysFor = <const Name extends string, Keys extends object>(name: Name, keys: Keys): Renamed<Keys, Name> =>
  Object.fromEntries(
    Object.entries(keys).map(([key, declaration]) => [
      key.replace(/^mhd_/, `${name}_`),
      { ...declaration, about: declaration.about.replaceAll('mhd_', `${name}_`) },
    ]),
  ) as never;

/** A function of the problem file's that a module calls. It carries only the types. */
export interface HookDeclaration<Argument = never, Result = unknown> {
  readonly signature?: (argument: Argument) => Result;
}

export const hook = <Argument, Result>(): HookDeclaration<Argument, Result> => ({});

/** The groups and keys that a module adds, for each physics that it applies to. */
type Namelists = Readonly<Record<string, Schema>>;
type HookDeclarations = Readonly<Record<string, HookDeclaration>>;
export type ModuleValues<N> = string extends keyof N
  ? unknown
  : Intersection<{ [Name in keyof N]: AllValuesOf<N[Name]> }[keyof N]>;

/** What a module has to work with. */
export interface ModuleContext<N = Namelists, H = unknown> extends Setup<ModuleValues<N>> {
  readonly equations: EquationSystem;
  readonly fluid: keyof N extends 'hd' | 'mhd' | 'rhd' | 'twofl' | 'mf' ? Fluid : Fluid | undefined;
  readonly neutrals?: Matter['neutrals'];
  readonly derived?: Matter['derived'];
  readonly calculus: Calculus;
  readonly clock: RunClock;
  readonly hooks: Hooks;
  /** Those of its own hooks that the problem file has. */
  readonly own: { readonly [Name in keyof H]?: UserHook };
}

/** The same, once all modules have provided their terms. */
export interface BuildContext<N = Namelists, H = unknown> extends ModuleContext<N, H> {
  readonly terms: SharedTerms;
  readonly currents: Currents;
  /** What the problem file's `source` gives the conserved variables. */
  readonly ownRates: Field<Vector> | undefined;
  readonly notify: Notify;
}

/** The solution is made after the hooks, which fill its boundaries. */
export type BlockHooksMaker = (runtime: Omit<Runtime, 'solution'>, solution: () => Runtime['solution']) => BlockHooks;

/** What a module adds to a run. */
export interface ModuleParts {
  /** `false` stands for a source that is switched off. */
  readonly sources?: readonly (Source | false)[];
  readonly operators?: readonly Operator[];
  /** What an IMEX integrator treats implicitly. A module gives it only if `isImex(time_integrator)`. */
  readonly stiffTerm?: StiffTerm;
  /** Auxiliary fields beside those of its operators. The carried ones keep their values when the mesh adapts. */
  readonly fields?: readonly FieldShape[];
  readonly carriedFields?: readonly MeshField[];
  /** Further variables for snapshots and logs. If it has carried fields, these are their components. */
  readonly storedVariables?: Readonly<Record<string, Field>>;
  readonly blockHooks?: BlockHooksMaker;
  readonly boundary?: HostBoundary;
  /** Its block hooks make the state from a snapshot that has another number of variables than this. */
  readonly transformsUnless?: number;
  /** A cell's conserved variables, put in order after every stage. */
  readonly reconcile?: Field<Vector>;
  /** The level that a cell needs, beside what the problem file asks for. */
  readonly minLevel?: Field;
  readonly callback?: (runtime: Runtime) => Callback;
  readonly preparation?: (runtime: Runtime) => Preparation;
  /**
   * The kernels of its operators, callback or preparation can run on a GPU: within a sweep no cell reads what another
   * writes, and they work in `blockScratch`.
   */
  readonly hasDeviceForm?: boolean;
  /** What hooks get from a cell's `cooling`. */
  readonly radiativeLoss?: CoolingLoss;
  /** The ghost layers that it needs, where that is more than its sources and operators declare. */
  readonly ghosts?: number;
  readonly usesCurrents?: boolean;
  readonly prolongsPrimitives?: boolean;
  /** For the choice of the number of threads: the cells that would cost as much as its work beside the mesh. */
  readonly extraCells?: number;
}

export interface PhysicsModule<N extends Namelists = Namelists, H extends HookDeclarations = HookDeclarations> {
  readonly name: string;
  readonly namelists: N;
  /** Keys of which any switches it on. Without any it is always on. */
  readonly switches: readonly string[];
  readonly hooks?: H;
  /** The modules that must be on with it, and those that come before it if they are. */
  readonly needs?: readonly string[];
  readonly after?: readonly string[];
  /** Sets of keys, its own or others', of which only one may be on. */
  readonly conflicts?: readonly (readonly string[])[];
  /** For snapshots: the keys that change what the stored numbers mean, and those that change which there are. */
  readonly formKeys?: readonly string[];
  readonly variableKeys?: readonly string[];
  /** The names of its `storedVariables`. */
  storedNames?(values: ModuleValues<N>): readonly string[];
  /** Matches its variables. A problem file may give them in a run that lacks them. */
  readonly variableNames?: RegExp;
  /** Called for every run, also if the module is off or is for another physics. */
  check?(rules: Rules, setup: Setup<ModuleValues<N>>): void;
  /** Changes the equations of a fluid. This and the next two are called only if it is on. */
  extendFluid?(
    values: CoreParameters & Units & ModuleValues<N>,
    components: number,
  ): { readonly variables?: readonly Variable[]; readonly extensions: readonly FluidExtension[] };
  provide?(context: ModuleContext<N, H>): Partial<SharedTerms>;
  build(context: BuildContext<N, H>): ModuleParts;
}

/** Types a module's parameters by its namelists, and keeps the types of those and of its hooks for problem files. */
export function physicsModule<N extends Namelists, H extends HookDeclarations = Record<never, never>>(
  definition: PhysicsModule<N, H>,
): Omit<PhysicsModule, 'namelists' | 'hooks'> & Pick<PhysicsModule<N, H>, 'namelists' | 'hooks'> {
  return definition as never;
}

export const isOn = ({ switches }: PhysicsModule, values: object): boolean =>
  switches.length === 0 || switches.some((key) => isSwitched(values, key));

/** By name, except that each comes after those that it names. */
export function inOrder(modules: readonly PhysicsModule[]): PhysicsModule[] {
  const byName = modules.toSorted((a, b) => (a.name < b.name ? -1 : 1));
  const withEarlier = (module: PhysicsModule): PhysicsModule[] => [
    ...byName.filter(({ name }) => module.after?.includes(name)).flatMap(withEarlier),
    module,
  ];
  return [...new Set(byName.flatMap(withEarlier))];
}
