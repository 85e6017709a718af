'use kernel';

/** The routines that a set-up calls, compiled from the run's own physics. Only those that its text names are traced. */

import { centredField } from '../amr/field.ts';
import type { Register, Slot } from '../amr/layout.ts';
import { Site } from '../amr/sweeps.ts';
import type { BlockCell } from '../engine/block-cell.ts';
import { type KernelContext, scratchArrays } from '../engine/kernel-context.ts';
import { curlOnFace } from '../engine/numerics/face-fields.ts';
import { signalSpeeds } from '../engine/numerics/state-check.ts';
import { calculusOf } from '../engine/setup/assembly.ts';
import { laneNumber, loop, vectorLanes } from '../kernel/language.ts';
import type { Kernel, Library } from '../kernel/library.ts';
import { dot, range, sum, type Vector } from '../maths/vector.ts';
import { FluxLimitedDiffusion } from '../modules/radiation/fld.ts';
import { axesAcross, fourthOrderCurl, highOrderDivergence } from '../physics/calculus.ts';
import type { Background, Cell, Source } from '../physics/cell.ts';
import type { Fluid } from '../physics/fluid/equations.ts';
import { faceStates } from '../schemes/face-states.ts';
import type { Fortran } from './library.ts';
import { pointWords } from './printed/points.ts';
import { type RoutineName, routines } from './protocol.ts';

/** The words of a set-up that call for a routine, and what it gives for a cell of the state in scratch. */
type Routine = readonly [words: string, of: (cell: BlockCell) => Vector];

const averages = 'get_volume_average get_volume_average_func';
const divergences = 'get_divb get_normalized_divb';
const ofPhysics = (...stems: string[]): string =>
  stems
    .flatMap((stem) => ['phys', 'hd', 'rhd', 'mhd', 'twofl', 'mf', 'srhd'].map((physics) => `${physics}_${stem}`))
    .join(' ');

function geometry({ layout, plan: { model, geometry } }: KernelContext): Partial<Record<RoutineName, Routine>> {
  const { axes } = layout;
  const backgrounds = (cell: BlockCell) => [
    cell.background,
    ...axes.map((axis) => model.backgroundIn(cell.next(axis, 1), axis)),
  ];
  const split = (model.terms.background?.names ?? []).filter((name) => !name.startsWith('b'));
  const partOf = (whole: Background, name: string): number =>
    ((name.endsWith('_n') && whole.neutrals) || whole)[name.startsWith('rho') ? 'rho' : 'p'];
  return {
    centres: ['usr_init', ({ metric }) => axes.map((axis) => metric.centre(axis))],
    widths: ['%dx', ({ metric }) => axes.map((axis) => metric.width(axis))],
    lengths: ['%ds', ({ metric }) => axes.map((axis) => metric.scale(axis) * metric.width(axis))],
    edge_lengths: [
      '%dsc',
      (cell) =>
        range(3).map((edge) =>
          axesAcross(cell, edge)
            .reduce((at, axis) => at.next(axis, 1), cell)
            .metric.edgeLength(edge),
        ),
    ],
    volume: [`%dvolume ${averages}`, ({ metric }) => [metric.volume]],
    face_areas: [
      '%surfacec',
      ({ metric }) => ([1, 0] as const).flatMap((side) => axes.map((axis) => metric.area(axis, side))),
    ],
    centre_areas: ['%surface', ({ metric }) => axes.map((axis) => metric.centreArea(axis))],
    lower_bounds: [
      'b_from_vector_potential usr_set_b0 usr_set_j0 usr_set_equi_vars',
      ({ metric }) => ([0, 1] as const).flatMap((side) => axes.map((axis) => metric.bound(axis, side))),
    ],
    background_field: [
      `%b0 ${pointWords}`,
      (cell) => backgrounds(cell).flatMap(({ b }) => b.slice(0, geometry.components)),
    ],
    background_current: ['%j0', model.currents.background],
    equilibrium: [
      '%equi_vars usr_mask_ambipolar multiplyambicoef',
      (cell) => backgrounds(cell).flatMap((place) => split.map((name) => partOf(place, name))),
    ],
  };
}

/** `work` is the first array of the routines' input. The vector potential lies in the three before it. */
function derivatives(context: KernelContext, work: number): Partial<Record<RoutineName, Routine>> {
  const { plan, layout } = context;
  const { axes } = layout;
  const by = (method: 'central' | 'limited') =>
    calculusOf(
      { ...plan, parameters: { ...plan.parameters, typegrad: method, typediv: method, mhd_divb_4thorder: false } },
      plan.model.rowContext,
    );
  const [central, limited] = [by('central'), by('limited')];
  const vector = (cell: Cell): Vector => (cell as BlockCell).site.loadAll(work, 3);
  const scalar = (cell: Cell): number => vector(cell)[0];
  const { fluid } = plan.model;
  const field = (cell: Cell): Vector => (fluid as Fluid).variables.unpack(cell.u).b;
  const onFaces = (cell: Cell, axis: number) => [cell.faceField(axis, 0) ?? 0, cell.faceField(axis, 1) ?? 0] as const;
  const divB = (cell: Cell): number =>
    layout.isStaggered
      ? sum(axes.map((axis) => cell.metric.netOutflow(axis, ...onFaces(cell, axis))))
      : (plan.parameters.typediv === 'limited' ? limited : central).divergence(cell, field);
  const potentialCurl = (cell: BlockCell, axis: number): number =>
    curlOnFace(cell.slot, cell.site, axis, 1, (site, edge) => {
      const { metric } = context.cell(cell.slot, 0, site);
      return site.load(work - (edge + 1) * layout.arraySize) * metric.edgeLength(edge);
    });
  const ofAll: Partial<Record<RoutineName, Routine>> = {
    gradient: ['gradient', (cell) => axes.map((axis) => central.gradient(cell, scalar, axis))],
    limited_gradient: ['gradients gradientl', (cell) => axes.map((axis) => limited.gradient(cell, scalar, axis))],
    divergence: ['divvector', (cell) => [central.divergence(cell, vector)]],
    limited_divergence: ['divvectors', (cell) => [limited.divergence(cell, vector)]],
    curl: ['curlvector rbsl', (cell) => central.curl(cell, vector)],
  };
  const ofUniformCells: typeof ofAll = {
    divergence_4: ['divvector get_divb', (cell) => [highOrderDivergence(cell, vector, 4)]],
    divergence_6: ['divvector get_divb', (cell) => [highOrderDivergence(cell, vector, 6)]],
    curl_4: ['curlvector', (cell) => fourthOrderCurl(cell, vector)],
  };
  const ofField: typeof ofAll = {
    div_b: [divergences, (cell) => [divB(cell)]],
    relative_div_b: [
      'get_normalized_divb',
      (cell) => {
        const [{ metric }, { b }] = [cell, (fluid as Fluid).in(cell)];
        const surface = sum(axes.map((axis) => metric.area(axis, 0) + metric.area(axis, 1)));
        return [dot(b, b) > 0 ? (Math.abs(divB(cell)) * metric.volume) / (Math.sqrt(dot(b, b)) * surface) : 0];
      },
    ],
    current: [
      'get_current usr_special_resistivity',
      (cell) => central.curl(cell, field).map((j, k) => j + plan.model.currents.background(cell)[k]),
    ],
  };
  const ofFaces: typeof ofAll = {
    face_to_centre: [
      ofPhysics('face_to_center'),
      (cell) => axes.map((axis) => centredField(cell.metric, axis, ...onFaces(cell, axis))),
    ],
    curl_on_faces: [
      'b_from_vector_potential',
      (cell) => [0, 1].flatMap((side) => axes.map((axis) => potentialCurl(cell.next(axis, side), axis))),
    ],
  };
  return {
    ...ofAll,
    ...(layout.uniform && ofUniformCells),
    ...(fluid?.options.magnetic && ofField),
    ...(layout.isStaggered && ofFaces),
  };
}

function thermodynamics(
  { plan, variables, layout }: KernelContext,
  work: number,
): Partial<Record<RoutineName, Routine>> {
  const { model } = plan;
  const { equations, fluid, neutrals, derived } = model;
  // AMRVAC's primitive variables are those that are reconstructed.
  const { forth, back } = equations.limitedForm ?? { forth: (w: Vector) => w, back: (w: Vector) => w };
  const { cooling } = model.hooks.views;
  const gas = (cell: Cell, of = fluid as Fluid): Vector => {
    const { rho, p, v, b } = of.in(cell);
    return [rho, p, (of.options.gamma * p) / rho, 0.5 * rho * dot(v, v), dot(b, b), ...v];
  };
  const source = model.sources.find((one) => 'loss' in one);
  // After the state that sets the rate come the state that loses the heat, and the time.
  const meanLoss = (cell: BlockCell): Vector => {
    const given = cell.site.loadAll(work + variables * layout.arraySize, variables + 1);
    const [u, tau, energy] = [given.slice(0, variables), given[variables], fluid?.variables.e ?? 0];
    return [(u[energy] - (source as Source).apply(u, cell, tau)[energy]) / tau];
  };
  const asked = ofPhysics('get_pthermal', 'get_csound2', 'get_rho', 'get_v', 'get_v_idim', 'kin_en', 'mag_en_all');
  return {
    to_conserved: [
      `${ofPhysics('to_conserved')} srhd_activate`,
      ({ u, background }) => equations.toConserved(back(u), background),
    ],
    to_primitive: [`${ofPhysics('to_primitive')} usr_set_wlr ${pointWords}`, ({ w }) => forth(w)],
    signal_speeds: ['phys_get_cmax', (cell) => signalSpeeds(plan, cell)],
    stored_variables: ['usr_init', (cell) => Object.values(model.storedVariables).map((of) => of(cell))],
    ...(neutrals && {
      neutral_gas: [
        'get_rhon_tot twofl_get_pthermal_n twofl_get_v_n_idim',
        (cell) => gas(neutrals.cellOf(cell), neutrals.fluid),
      ],
    }),
    ...(derived?.lfac && {
      relativistic_gas: [
        'srhd_activate',
        ({ w }) => [w[equations.primitiveNames.indexOf('p')], derived.csound(w) ** 2, derived.gamma_eff(w)],
      ],
    }),
    ...(source && { exact_cooling: ['getvar_cooling_exact', meanLoss] }),
    ...(fluid && { gas: [`${asked} usr_get_3d_dragforce`, gas] }),
    ...(fluid && cooling && { cooling_rate: ['getvar_cooling', (cell) => [cooling(fluid.in(cell), cell)]] }),
  };
}

/** The input of `light` is the state, the opacity, and any λ and R of the set-up's own. */
function radiation(
  { plan: { model, parameters }, variables, layout }: KernelContext,
  work: number,
): Partial<Record<RoutineName, Routine>> {
  const { fluid, terms } = model;
  const { opacity } = terms;
  if (!fluid || !opacity) return {};
  const given = (cell: Cell): Vector => (cell as BlockCell).site.loadAll(work + variables * layout.arraySize, 3);
  const medium = { opacity: (cell: Cell) => given(cell)[0], limiter: (cell: Cell) => given(cell).slice(1) };
  const askers = 'fld_get_fluxlimiter fld_get_radflux fld_get_eddington fld_get_radpress usr_special_diffcoef';
  return {
    opacity_of_law: [`fld_get_opacity ${askers}`, (cell) => [opacity(cell, 0)]],
    light: [
      askers,
      (cell) => {
        const fld = new FluxLimitedDiffusion(fluid, parameters as never, medium);
        const { lambda, R } = fld.light(cell, 0);
        return [lambda, R, fld.coefficient(cell, 0), ...fld.flux(cell), ...fld.eddingtonTensor(cell)];
      },
    ],
  };
}

type BoxKernel = Kernel<
  [slot: Slot, register: Register, i0: number, i1: number, j0: number, j1: number, k0: number, k1: number]
>;

export class Routines {
  /** The first arrays of the input, which has the shape of a state, and of the results. */
  readonly work: number;
  readonly result: number;
  private readonly context: KernelContext;
  private readonly library: Library;
  private readonly fortran: Fortran;
  private readonly kernels: (BoxKernel | undefined)[];
  /** For each level and axis. */
  private reconstructions: (readonly BoxKernel[])[] = [];

  constructor(library: Library, context: KernelContext, fortran: Fortran) {
    const { heap, layout, variables } = context;
    [this.context, this.library, this.fortran] = [context, library, fortran];
    this.work = scratchArrays(heap, layout, 2 * variables + 8) + 3 * layout.arraySize;
    this.result = scratchArrays(heap, layout, Math.max(4 * variables, 12));
    const all = {
      ...geometry(context),
      ...derivatives(context, this.work),
      ...thermodynamics(context, this.work),
      ...radiation(context, this.work),
    };
    this.kernels = (Object.keys(routines) as RoutineName[]).map((name) => {
      const routine = all[name];
      return routine && fortran.mentions(...routine[0].split(' ')) ? this.traced(name, routine[1]) : undefined;
    });
    fortran.write('alf_has_routine', this.kernels.map(Boolean));
  }

  /** Adds the routine that gives the states on both sides of each cell's upper face, primitive and then conserved. */
  traceFaceStates(): void {
    const { layout, plan } = this.context;
    const { equations, rowContext, backgroundIn } = plan.model;
    for (const { options, levels } of plan.method.schemes) {
      const kernels = layout.axes.map((axis) =>
        this.traced('reconstruction', (cell) => {
          const states = (at: BlockCell) => faceStates(options, (k) => at.next(axis, k).w, axis, rowContext(at, axis));
          const above = cell.next(axis, 1);
          const sides = [states(cell)[1], states(above)[0]];
          return [...sides, ...sides.map((w) => equations.toConserved(w, backgroundIn(above, axis)))].flat();
        }),
      );
      for (const level of levels) this.reconstructions[level] = kernels;
    }
  }

  /** Meets the request `apply`. */
  apply(levelOf: (slot: Slot) => number): void {
    const given = this.fortran.arguments;
    const [number, slot] = [given[0], given[9]];
    const isOfState = number === routines.reconstruction;
    const kernel = isOfState ? this.reconstructions[levelOf(slot)][given[8] - 1] : this.kernels[number - 1];
    if (!kernel) {
      const name = Object.keys(routines)[number - 1].replaceAll('_', ' ');
      throw this.fortran.error(`the set-up asks for the ${name}, which this run's physics or mesh does not have.`);
    }
    const register = isOfState ? given[7] : this.work - slot - this.context.layout.array(0);
    kernel(slot, register, given[1], given[2], given[3], given[4], given[5], given[6]);
  }

  private traced(name: string, of: Routine[1]): BoxKernel {
    const { context } = this;
    return this.library.kernel(name, (slot, register, i0, i1, j0, j1, k0, k1) => {
      const [lanes, dimensions] = [vectorLanes(), context.layout.axes.length];
      loop(dimensions > 2 ? k0 : 0, dimensions > 2 ? k1 : 1, 1, (k) =>
        loop(dimensions > 1 ? j0 : 0, dimensions > 1 ? j1 : 1, 1, (j) =>
          loop(i0, i1, lanes, (i) => {
            const site = new Site(context.layout, [i, j, k], lanes, i + laneNumber(lanes) < i1);
            site.storeAll(this.result, of(context.cell(slot, register, site)));
          }),
        ),
      );
    });
  }
}
