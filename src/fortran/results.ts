'use kernel';

/** Where the hooks leave their results, and the problem's hooks that read them there. */

import type { FieldShape } from '../amr/layout.ts';
import { type Tabulated, tabulatedHook } from '../engine/hooks/tabulated.ts';
import type { Subject } from '../engine/hooks/views.ts';
import type { CoreParameters } from '../engine/parameters/schema.ts';
import type { Position } from '../engine/problem.ts';
import type { Model } from '../engine/setup/model.ts';
import { loadFixed } from '../kernel/language.ts';
import { range, type Vector } from '../maths/vector.ts';
import { lawsOf } from '../modules/radiation/medium.ts';
import type { Fortran } from './library.ts';
import { blockNumbers } from './printed/hook-calls.ts';
import type { HookName } from './printed/hooks.ts';
import { tasks } from './protocol.ts';
import { radiationBoundary } from './radiation.ts';

/** What each of a problem's hooks is called in a set-up. */
export const counterparts = {
  initial: 'usr_init_one_grid',
  boundary: 'usr_special_bc',
  internalBoundary: 'usr_internal_bc',
  process: 'usr_process_grid',
  source: 'usr_source',
  timeStep: 'usr_get_dt',
  gravity: 'usr_gravity',
  resistivity: 'usr_special_resistivity',
  ambipolarMask: 'usr_mask_ambipolar',
  stoppingTime: 'usr_dust_get_dt',
  dragForce: 'usr_get_3d_dragforce',
  opacity: 'usr_special_opacity',
  absorptionOpacity: 'usr_special_opacity_qdot',
  fluxLimiter: 'usr_special_fluxlimiter',
  diffusionCoefficient: 'usr_special_diffcoef',
  radiationBoundary: 'usr_special_mg_bc',
  backgroundField: 'usr_set_B0',
  backgroundCurrent: 'usr_set_J0',
  equilibrium: 'usr_set_equi_vars',
  vectorPotential: 'usr_init_vector_potential',
  faceState: 'usr_set_wLR',
  electricField: 'usr_set_electric_field',
  minLevel: 'usr_refine_grid',
  maxLevel: 'usr_refine_grid',
  errorVariable: 'usr_var_for_errest',
  refineThreshold: 'usr_refine_threshold',
  log: 'usr_print_log',
  analysis: 'usr_write_analysis',
  convert: 'usr_special_convert',
  particle: 'usr_create_particles',
} as const satisfies Record<string, HookName>;

export const radiationFields = ['opacity', 'absorption', 'limiter', 'diffusivity'] as const;

/**
 * The fields that blocks keep, by the Fortran variable that has each one's place. `numbers` holds a few for the whole
 * block. `gain` is the rate at which `usr_source` has changed the state, which `keep_positive` has to know.
 */
export type Fields = Partial<
  Record<
    | 'extras'
    | 'earlier'
    | 'gain'
    | 'gravity'
    | 'eta'
    | 'mask'
    | 'adiabat'
    | 'drag'
    | (typeof radiationFields)[number]
    | 'error'
    | 'threshold'
    | 'numbers',
    FieldShape
  >
>;

const mostStages = 6;

export function fieldsFor(hooks: ReadonlySet<HookName>, fortran: Fortran, p: CoreParameters): Fields {
  const [variables, extras, components] = ['nwflux', 'nwextra', 'ndir'].map((name) => fortran.one(name));
  const is = (key: string): unknown => Reflect.get(p, key);
  const laws = is('fld_opacity_law') ? lawsOf(p as never) : [];
  const counts = {
    extras,
    earlier: hooks.has('usr_source') ? extras * (mostStages + 1) : 0,
    gain: hooks.has('usr_source') && p.keep_positive ? variables : 0,
    gravity:
      hooks.has('usr_gravity') && (is('hd_gravity') || is('mhd_gravity') || is('rhd_gravity')) ? p.dimensions : 0,
    eta: Number(hooks.has('usr_special_resistivity') && Number(is('mhd_eta')) < 0),
    mask: Number(hooks.has('usr_mask_ambipolar') && Boolean(is('mhd_ambipolar'))),
    adiabat: hooks.has('usr_set_pthermal') ? p.dimensions + 1 : 0,
    drag:
      hooks.has('usr_get_3d_dragforce') && is('dust_method') === 'usr' && (is('hd_dust') || is('rhd_dust'))
        ? 1 + components * Number(is('dust_n_species'))
        : 0,
    opacity: hooks.has('usr_special_opacity') && laws.includes('special') ? laws.length : 0,
    absorption: Number(hooks.has('usr_special_opacity_qdot') && Boolean(is('rhd_energy_interact'))),
    limiter: hooks.has('usr_special_fluxlimiter') && is('fld_fluxlimiter') === 'special' ? 2 : 0,
    diffusivity: Number(hooks.has('usr_special_diffcoef') && Boolean(is('rhd_radiation_diffusion'))),
    error: Number(hooks.has('usr_var_for_errest') && p.refine_criterion > 0),
    threshold: Number(hooks.has('usr_refine_threshold')),
    numbers: Number(hooks.has('usr_get_dt') || hooks.has('usr_refine_grid')),
  };
  const kept = Object.entries(counts).filter(([, count]) => count > 0);
  return Object.fromEntries(kept.map(([key, count]) => [key, { name: `the set-up's ${key}`, components: count }]));
}

/** Known once a rank has its memory. Each address is that of the first of some scratch arrays. */
export interface Scratch {
  readonly model: Model;
  /** For the centres and the lower faces across each axis, the equilibrium and the field; then the current. */
  readonly background: number;
  readonly outputs: number;
  /** For each axis, the primitive states left and right of each cell's lower face; NaN where they are to stay. */
  readonly sides: number;
}

export class Results {
  scratch!: Scratch;
  private readonly fortran: Fortran;
  private readonly fields: Fields;

  constructor(fortran: Fortran, fields: Fields) {
    [this.fortran, this.fields] = [fortran, fields];
  }

  extra(k: number): (cell: never) => number {
    return tabulatedHook(({ cell }) => [cell.auxiliary(this.fields.extras as FieldShape, k)]) as never;
  }

  output(k: number): (cell: never) => number {
    return tabulatedHook((subject) => this.loaded(subject, this.scratch.outputs, k, 1)) as never;
  }

  /** The counterparts of those hooks that the set-up has. */
  problemHooks(hooks: ReadonlySet<HookName>): Record<string, unknown> {
    const { fields, fortran } = this;
    // These change the state themselves, between the kernels.
    const idle = (): unknown => tabulatedHook((_, __, defaults) => defaults);
    const ofField = (field: FieldShape | undefined): unknown =>
      tabulatedHook(({ cell }, _, defaults) =>
        defaults.map((usual, k) => (field && k < field.components ? cell.auxiliary(field, k) : usual)),
      );
    const ofBlock = (place: number): unknown =>
      tabulatedHook(({ cell: { slot, site } }) => [
        loadFixed(slot + site.layout.storageOf(fields.numbers as FieldShape).array(0) + place),
      ]);
    const background =
      (first: number, count: number): Tabulated =>
      (subject) =>
        this.loaded(subject, this.scratch.background, 7 * ((subject.face?.axis ?? -1) + 1) + first, count);
    const answer = (task: number, names: string, number = 0): object => {
      fortran.call(task, number);
      return Object.fromEntries(names.split(' ').map((name, k) => [name, fortran.arguments[k]]));
    };
    const atPoint =
      (task: number, names: string) =>
      ({ x1, x2, x3 }: Position): object => {
        fortran.arguments.set([x1, x2, x3]);
        return answer(task, names);
      };
    const all: Partial<Record<keyof typeof counterparts, unknown>> = {
      timeStep: ofBlock(blockNumbers.timeStep),
      minLevel: ofBlock(blockNumbers.leastLevel),
      maxLevel: ofBlock(blockNumbers.mostLevel),
      source: ofField(fields.gain),
      gravity: ofField(fields.gravity),
      resistivity: ofField(fields.eta),
      // The field has the shortest time of all species, and then the force of each on the gas.
      stoppingTime: ofField(fields.drag),
      dragForce: tabulatedHook(({ cell, extras: [species] }) => {
        const count = fortran.one('ndir');
        const force = (k: number): number => -cell.auxiliary(fields.drag as FieldShape, 1 + (species - 1) * count + k);
        return range(3).map((k) => (k < count ? force(k) : 0));
      }),
      ambipolarMask: ofField(fields.mask),
      opacity: tabulatedHook(({ cell, extras: [axis] }) => [cell.auxiliary(fields.opacity as FieldShape, axis - 1)]),
      absorptionOpacity: ofField(fields.absorption),
      fluxLimiter: ofField(fields.limiter),
      diffusionCoefficient: ofField(fields.diffusivity),
      radiationBoundary: ({ side }: { side: string }) => radiationBoundary(fortran, side),
      errorVariable: ofField(fields.error),
      refineThreshold: ofField(fields.threshold),
      backgroundField: tabulatedHook(background(4, 3), atPoint(tasks.field_at, 'b1 b2 b3')),
      backgroundCurrent: tabulatedHook((subject) =>
        this.loaded(subject, this.scratch.background, 7 * (subject.cell.metric.axes.length + 1), 3),
      ),
      // Those that are split off come in the order of the background's names.
      equilibrium: tabulatedHook((subject, form, defaults) => {
        const [given, { model }] = [background(0, 4)(subject, form, defaults), this.scratch];
        const gases = model.neutrals ? ['rho_c', 'p_c', 'rho_n', 'p_n'] : ['rho', 'p'];
        return gases.map((name) => given[model.terms.background?.names.indexOf(name) ?? -1] ?? 0);
      }),
      vectorPotential: atPoint(tasks.potential_at, 'a1 a2 a3'),
      faceState: tabulatedHook((subject, _, w) => this.faceState(subject, w)),
      electricField: tabulatedHook(({ extras }) => extras),
      particle: ({ index }: { index: number }) => answer(tasks.particle, 'x1 x2 x3 v1 v2 v3 charge mass follow', index),
    };
    const own = Object.entries(counterparts).filter(([, name]) => hooks.has(name));
    return Object.fromEntries(own.map(([key]) => [key, all[key as keyof typeof all] ?? idle()]));
  }

  private loaded({ cell: { site } }: Subject, arrays: number, first: number, count: number): Vector {
    return site.loadAll(arrays + first * site.layout.arraySize, count);
  }

  private faceState(subject: Subject, w: Vector): Vector {
    const { model, sides } = this.scratch;
    const { axis = 0, side = 0 } = subject.face ?? {};
    const given = this.loaded(subject, sides, (2 * axis + side) * w.length, w.length);
    const whole = model.equations.withBackground(given, model.backgroundIn(subject.cell, axis));
    return whole.map((value, k) => (value <= Infinity ? value : w[k]));
  }
}

export interface SetUp {
  readonly fortran: Fortran;
  readonly hooks: ReadonlySet<HookName>;
  readonly fields: Fields;
  readonly results: Results;
}
