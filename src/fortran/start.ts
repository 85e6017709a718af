/** Runs `usr_init` and `usr_set_parameters`, and makes a problem of what they have set. */
import type { PhysicsModule } from '../engine/module.ts';
import { commonSchema } from '../engine/parameters/schema.ts';
import type { Settable } from '../engine/problem.ts';
import type { RunSetup } from '../engine/setup/assembly.ts';
import { dimensionsOf, geometryNamed } from '../engine/setup/geometry.ts';
import { draftPlan } from '../engine/setup/run-plan.ts';
import { continuedField } from '../engine/state-field.ts';
import { range } from '../maths/vector.ts';
import { frictionFactors } from '../modules/frictional-velocity/module.ts';
import { Faults, faultless, InputError, located } from '../parameters/errors.ts';
import type { Group, NamelistFile } from '../parameters/namelist.ts';
import { Settings } from '../parameters/settings.ts';
import type { Ranks } from '../ranks/ranks.ts';
import { fullSchema, type PhysicsName, physicsByName } from '../simulation/parameters/schema.ts';
import { type Inputs, layer, resolveSetup } from '../simulation/setup/setup.ts';
import { FortranHooks } from './block-hooks.ts';
import { writeGeometry, writeMesh, writePhysics, writeSaves } from './globals.ts';
import type { Fortran } from './library.ts';
import { localAdiabat } from './pressure.ts';
import { type HookName, hookNames } from './printed/hooks.ts';
import { tasks } from './protocol.ts';
import { checkRadiationUnits, takeAnisotropicHooks, unitsAssigned } from './radiation.ts';
import { counterparts, fieldsFor, Results, type SetUp } from './results.ts';
import { crossSectionOf, offerCoolingCurve, offerDataFiles, offerRanks, offerSolarModels } from './services.ts';
import { withNamedSaves } from './steering.ts';

const unsaid = (): undefined => undefined;

/** What `setup.pl -d` tells AMRVAC. */
export function dimensionsIn(files: readonly NamelistFile[]): number {
  const settings = new Settings(commonSchema);
  layer(settings, files, unsaid, new Faults());
  return dimensionsOf(geometryNamed(undefined, { file: '' }), settings);
}

/** Of each list, AMRVAC takes the first that is not 1, and works out the others. */
const precedence = [
  ['time', 'length'],
  ['density', 'numberdensity'],
  ['velocity', 'pressure', 'magneticfield', 'temperature'],
];

const isCommon = (key: string): boolean => Object.values(commonSchema).some((group) => key in group);

/** A set-up may read one of AMRVAC's groups too, or have a group of its own by the same name. */
function isUsual({ name, assignments }: Group): boolean {
  const keys = Object.keys(fullSchema[name] ?? {}).map((key) => key.toLowerCase());
  return keys.length > 0 && assignments.every(({ key }) => keys.includes(key.toLowerCase()));
}

const samplesInOtherUnits = (parameters: RunSetup['parameters']): boolean =>
  Reflect.get(parameters, 'physics_type_particles') === 'sample' &&
  parameters.w_convert_factor.some((factor) => factor !== 1);

function moduleOf(setUp: SetUp, notices: readonly string[]): PhysicsModule {
  const { extras, ...others } = setUp.fields;
  return {
    name: 'Fortran',
    namelists: {},
    switches: [],
    ...(others.adiabat && localAdiabat(others.adiabat)),
    build({ domain, notify, problemFile }) {
      for (const text of notices) notify(located(text, problemFile));
      return {
        fields: Object.values(others),
        carriedFields: extras && [continuedField(extras, domain)],
        transformsUnless: setUp.hooks.has('usr_transform_w') ? setUp.fortran.one('nw') : undefined,
        blockHooks: (...surroundings) => new FortranHooks(setUp, ...surroundings),
      };
    },
  };
}

class Start {
  private readonly fortran: Fortran;
  private readonly inputs: Inputs;
  private readonly overrides: Record<string, Settable[string]> = {};
  private physics: string | undefined;
  /** For the keys that AMRVAC turns into other units once it has read them. */
  private factors: Readonly<Record<string, number>> = {};
  private isInitialized = false;
  private units: Record<string, number> = {};
  /** As the files give it. */
  private given!: Settings;

  constructor(fortran: Fortran, inputs: Inputs) {
    const { namelists } = fortran.program;
    const files = inputs.files.map((file) => ({
      ...file,
      groups: file.groups.filter((group) => !namelists.has(group.name) || isUsual(group)),
    }));
    [this.fortran, this.inputs] = [
      fortran,
      { ...inputs, files, hookNames: counterparts, crossSection: crossSectionOf(fortran) },
    ];
  }

  run(): Inputs {
    const { fortran, overrides } = this;
    fortran.write('geometry_name', 'default');
    this.activate('');
    fortran.callAnswering(tasks.start, {
      activate: () => this.activate(fortran.text),
      initialize: () => this.initialize(),
    });
    if (this.isInitialized) this.takeLate('usr_init');
    this.initialize();
    const setup = this.resolved();
    fortran.write('phys_gamma', setup.parameters.gamma ?? 0);

    const [hooks, nw, nwflux] = [this.hooks(), fortran.one('nw'), fortran.one('nwflux')];
    const isAnisotropic = Reflect.get(setup.parameters, 'rhd_radiation_formalism') === 'afld';
    if (isAnisotropic) takeAnisotropicHooks(fortran, hooks);
    const weights = setup.parameters.w_refine_weight;
    if (nw > nwflux && weights.slice(nwflux).some((weight) => weight > 0)) {
      if (weights.slice(nwflux, nw).some((weight) => weight > 0))
        throw this.refusal('w_refine_weight for an extra variable is not built.');
      overrides.w_refine_weight = weights.with(nwflux, weights[nw]).with(nw, 0);
      overrides.logflag = setup.parameters.logflag.with(nwflux, setup.parameters.logflag[nw]);
    }
    const isIdle =
      !(this.physics === 'mhd' && /^(glm|ct)$/.test(setup.parameters.typedivbfix)) && hooks.delete('usr_set_wLR');
    const notices = isIdle ? ["usr_set_wLR is not called: as in AMRVAC, it needs typedivbfix = 'glm' or 'ct'."] : [];
    if (hooks.has('usr_set_pthermal')) notices.push(this.takePressure(hooks, setup));
    if (hooks.has('usr_setvisco')) notices.push('usr_setvisco is not called, as in AMRVAC. The viscosity is vc_mu.');
    if (hooks.has('usr_improve_initial_condition') && fortran.program.dimensions === 1)
      notices.push('usr_improve_initial_condition is called in 1D too, as in AMRVAC 3.2. Version 3.0 passes it over.');
    else if (
      hooks.has('usr_improve_initial_condition') &&
      setup.parameters.firstprocess &&
      setup.parameters.restart_from_file !== 'undefined'
    )
      notices.push(
        'usr_improve_initial_condition is not called on a restart, as in AMRVAC 3.0. Version 3.2 calls it after firstprocess.',
      );
    if (samplesInOtherUnits(setup.parameters))
      notices.push(
        'sampling particles record code units, as in AMRVAC 3.0. Version 3.2 multiplies by w_convert_factor.',
      );
    if (setup.parameters.internalboundary && !hooks.has('usr_internal_bc')) {
      overrides.internalboundary = false;
      notices.push('internalboundary has no effect: usr_init does not set usr_internal_bc.');
    }
    if (this.physics === 'rho' && setup.domain.system !== 'Cartesian' && !this.given.originOf('rho_v_cartesian'))
      overrides.rho_v_cartesian = true;
    if (setup.domain.crossSection && !hooks.has('usr_set_surface'))
      throw this.refusal(`${setup.geometry.name} needs usr_set_surface.`);
    const fields = fieldsFor(hooks, fortran, setup.parameters);
    if (
      fields.drag === undefined &&
      hooks.has('usr_dust_get_dt') &&
      Reflect.get(setup.parameters, 'dust_method') === 'usr' &&
      Reflect.get(setup.parameters, `${this.physics}_dust`)
    )
      throw this.refusal("dust_method = 'usr' needs usr_get_3d_dragforce.");
    if (!(weights[nw] > 0)) delete fields.error;
    const results = new Results(fortran, fields);
    const extras = fortran.read('cons_wnames').slice(nw - fortran.one('nwextra'), nw) as string[];
    const problem = {
      ...this.problem,
      ...results.problemHooks(hooks),
      storedVariables: Object.fromEntries(distinct(extras).map((name, k) => [name, results.extra(k)])),
      outputVariables: Object.fromEntries(this.outputNames(hooks, setup).map((name, k) => [name, results.output(k)])),
    };
    const extraModules = [...this.inputs.extraModules, moduleOf({ fortran, hooks, fields, results }, notices)];
    const ownNames = isAnisotropic ? { ...counterparts, opacity: 'usr_special_aniso_opacity' } : counterparts;
    return { ...this.inputs, problem, extraModules, hookNames: ownNames };
  }

  /** What follows `usr_init`, unless that has asked for it by `initialize_amrvac`. */
  private initialize(): void {
    const { fortran } = this;
    if (this.isInitialized) return;
    if (this.physics === undefined) throw this.refusal('usr_init must activate a physics, as with call hd_activate().');
    this.isInitialized = true;
    // AMRVAC reads the common groups only now.
    this.take((key) => !isCommon(key) || !this.given.originOf(key));
    const setup = this.resolved();
    fortran.writeAll(Object.fromEntries(Object.entries(setup.parameters).filter(([key]) => isCommon(key))));
    fortran.write('snapshotini', Number(/(\d{4})\.dat$/.exec(setup.parameters.restart_from_file)?.[1] ?? 0));
    this.factors = { ...this.factors, wall_time_max: 3600 };
    fortran.write('wall_time_max', 3600 * setup.parameters.wall_time_max);
    if (setup.parameters.restart_from_file === 'undefined' && setup.parameters.snapshotnext < 0)
      fortran.write('snapshotnext', 0);
    writeSaves(fortran, setup);
    writeMesh(fortran, setup);
    offerDataFiles(fortran, setup);
    if (!this.hooks().has('usr_set_parameters')) return;
    fortran.write('nghostcells', this.ghostsOf(setup));
    fortran.call(tasks.size_blocks);
    fortran.call(tasks.set_parameters);
    this.takeLate('usr_set_parameters');
    if (this.physics !== 'rhd') return;
    this.units = unitsAssigned(fortran);
    checkRadiationUnits(fortran, this.resolved().parameters);
  }

  /** Drops `usr_set_pthermal` where AMRVAC would not call it. Returns the notice. */
  private takePressure(hooks: Set<HookName>, { parameters: p }: RunSetup): string {
    const hasEnergy = this.fortran.one<boolean>('phys_energy');
    if (this.physics === 'rhd' && !hasEnergy) throw this.refusal('usr_set_pthermal is not built for rhd.');
    if (this.physics !== 'hd' || hasEnergy) {
      hooks.delete('usr_set_pthermal');
      return 'usr_set_pthermal is not called: as in AMRVAC, it needs hd_energy = F.';
    }
    if (p.typeboundspeed === 'cmaxmean')
      throw this.refusal("usr_set_pthermal is not built for typeboundspeed = 'cmaxmean'.");
    if (p.flatcd || p.flatsh) throw this.refusal('usr_set_pthermal is not built for flatcd and flatsh.');
    return 'snapshots do not hold the pressure of usr_set_pthermal. alfven plot and alfven export take hd_adiab ρ^γ for it.';
  }

  private takeLate(routine: string): void {
    const moved = this.take(() => true).filter((key) => /^(xprob|domain_nx|block_nx|nghostcells)/.test(key));
    if (moved.length > 0) throw this.refusal(`${routine} changes ${moved.join(', ')}. Give that in the .par file.`);
  }

  private refusal(message: string): InputError {
    return new InputError(message, { file: this.fortran.program.file });
  }

  private get problem(): object {
    const { physics, units, overrides } = this;
    return { physics, geometry: this.fortran.one<string>('geometry_name'), units, overrides };
  }

  private resolved(): RunSetup {
    return faultless((faults) => resolveSetup({ ...this.inputs, problem: this.problem }, unsaid, faults));
  }

  /** Makes overrides of what the set-up has assigned, and returns their keys. The units are settled at the activation. */
  private take(counts: (key: string) => boolean): string[] {
    const keys = new Set(this.given.entries.map(({ key }) => key));
    const isSpitzer = this.physics === 'mhd' && !this.given.originOf('tc_k_para') && !this.given.originOf('tc_k_perp');
    const keyOf = (name: string): string => {
      if (!isSpitzer || !name.startsWith('tc_fl%')) return name.replace('tc_fl%', '');
      if (name.endsWith('para')) return 'tc_k_spitzer';
      throw this.refusal("a change of Braginskii's factor in tc_fl%tc_k_perp is not built.");
    };
    const assigned = Object.entries(this.fortran.assigned()).map(([name, value]) => [keyOf(name), value] as const);
    if (assigned.some(([key]) => key === 'typeboundary'))
      throw this.refusal('a change of typeboundary is not built. Give the types in &boundlist.');
    const taken = assigned.filter(([key]) => keys.has(key) && !key.startsWith('unit_') && counts(key));
    for (const [key, value] of taken)
      Object.assign(
        this.overrides,
        withNamedSaves(key, key in this.factors ? Number(value) / this.factors[key] : value),
      );
    return taken.map(([key]) => key);
  }

  /** Without a `physics`, only the coordinate system has been named. */
  private activate(physics: string): void {
    const { fortran } = this;
    const { file, dimensions } = fortran.program;
    const geometry = geometryNamed(fortran.one<string>('geometry_name'), { file });
    if ((geometry.dimensions ?? dimensions) !== dimensions)
      throw this.refusal(
        `the geometry is ${geometry.name}, but &meshlist gives the domain ${dimensions} dimension${dimensions > 1 ? 's' : ''}.`,
      );
    const [before, isActive] = [fortran.one('ndir'), this.physics !== undefined];
    writeGeometry(fortran, geometry);
    if (isActive && (physics || fortran.one('ndir') !== before))
      throw this.refusal('usr_init must call set_coordinate_system first, and then activate one physics.');
    if (!physics) return;
    this.physics = physics;
    const { unit_list: declared = {} } = physicsByName[physics as PhysicsName].namelists;
    const isRead = (name: string): boolean =>
      `unit_${name}` in declared && (physics !== 'hd' || name !== 'magneticfield');
    const chosen = precedence.flatMap(
      (names) => names.filter(isRead).find((name) => fortran.one(`unit_${name}`) !== 1) ?? [],
    );
    this.units = Object.fromEntries(chosen.map((name) => [name, fortran.one(`unit_${name}`)]));
    let setup = this.resolved();
    this.given = setup.settings;
    // What was assigned so far is only a default for the files.
    if (this.take((key) => !this.given.originOf(key)).length > 0) setup = this.resolved();
    fortran.writeAll(setup.parameters);
    writePhysics(fortran, setup);
    this.factors = physics === 'mf' ? frictionFactors(setup.parameters) : {};
    for (const [key, factor] of Object.entries(this.factors)) fortran.write(key, fortran.one(key) * factor);
    offerSolarModels(fortran, setup.parameters);
    offerCoolingCurve(fortran, setup);
  }

  private hooks(): Set<HookName> {
    this.fortran.call(tasks.find_hooks);
    const areSet = this.fortran.read('alf_has_hook');
    return new Set(hookNames.filter((_, k) => areSet[k]));
  }

  /** Any fault is met again, and told, when the run itself is planned. */
  private ghostsOf(setup: RunSetup): number {
    const [faults, problem] = [new Faults(), { ...setup.problem, boundary: unsaid }];
    const plan = faults.attempt(() => draftPlan({ ...setup, problem }, unsaid, faults));
    return plan?.method.ghosts ?? setup.parameters.nghostcells;
  }

  private outputNames(hooks: ReadonlySet<HookName>, { parameters: { nwauxio } }: RunSetup): string[] {
    const { fortran } = this;
    if (nwauxio === 0 || !hooks.has('usr_aux_output')) return [];
    fortran.write('alf_text', '');
    if (hooks.has('usr_add_aux_names')) fortran.call(tasks.name_outputs);
    const names = fortran.text.match(/\S+/g) ?? [];
    return distinct(range(nwauxio).map((k) => names[k] ?? `aux${k + 1}`));
  }
}

/** As keys of an object, which keeps them apart and in order. */
const distinct = (names: readonly string[]): string[] =>
  names.map((name, k) => (names.indexOf(name) < k || /^\d*$/.test(name) ? `${name}_${k + 1}` : name));

/** `parameterFiles` are their paths, which the set-up may read itself. All ranks call this together. */
export function started(fortran: Fortran, inputs: Inputs, parameterFiles: readonly string[], ranks: Ranks): Inputs {
  offerRanks(fortran, ranks);
  for (const path of parameterFiles) {
    fortran.write('alf_text', path);
    fortran.call(tasks.add_par_file);
  }
  return new Start(fortran, inputs).run();
}
