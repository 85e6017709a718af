/** Cosmic rays that move with a run. One of their steps spans as many of the flow's as fit into it. */

import { levelWidth } from '../amr/domain.ts';
import type { Callback, Moment } from '../engine/callback.ts';
import type { Runtime } from '../engine/stepping/operator.ts';
import { encode } from '../formats/files.ts';
import type { ParallelWriter } from '../formats/parallel-writer.ts';
import type { Rows } from '../formats/rows.ts';
import { Uniform } from '../kernel/library.ts';
import { uniformAt } from '../maths/random.ts';
import { range, sum } from '../maths/vector.ts';
import type { Notify } from '../parameters/errors.ts';
import { givenOr } from '../parameters/schema.ts';
import { accelerationRate } from '../physics/cosmic/estimates.ts';
import { alone, gatherOneEach, startsOf } from '../ranks/ranks.ts';
import type { Census, Painter } from './census.ts';
import { censusOf, censusTable, findingsOf } from './census.ts';
import { dealOut, freshState, notesOf, progressIn, rowsOf, totalWeight } from './checkpoint.ts';
import { flowReader } from './flow-reader.ts';
import { FlowTable, recordLength } from './flow-table.ts';
import type { WalkRules } from './flow-walk.ts';
import { flowWalk, sharpWalk } from './flow-walk.ts';
import { Fronts } from './fronts.ts';
import { outcomeOf } from './outcome.ts';
import type { CosmicValues } from './parameters.ts';
import { stepWarning } from './parameters.ts';
import { gatherRays, type Ray } from './rays.ts';
import { SharpFront } from './sharp-front.ts';
import { ShockHistory } from './shock-history.ts';
import { compressionOf } from './shocks.ts';
import {
  chosenEnergy,
  followedSpecies,
  isSharp,
  referenceField,
  type Species,
  sharpStride,
  speciesOf,
} from './species.ts';
import { Swarm } from './swarm.ts';
import { groupCount } from './tally.ts';
import { sharpVerdictOf, typicalShock, type Verdict, verdictOf } from './verdict.ts';
import { swarmColumns, swarmWidth } from './walk.ts';
import { Wedges } from './wedges.ts';

const [stepsPerTidying, stepsPerBalancing, historyRows] = [32, 32, 50];

export class CosmicRays implements Callback {
  readonly tables: Callback['tables'];
  private readonly runtime: Runtime;
  /** With the injection energy that holds. */
  private values: CosmicValues;
  private readonly rules: Omit<WalkRules, 'kappa' | 'isBohm' | 'lossRates'> & { readonly rescaling: Uniform };
  /** Protons first. Electrons beside them are followed only if they reach well above the injection energy. */
  private species: Species[];
  private swarms: Swarm[];
  private readonly sharp: SharpFront | undefined;
  private readonly shocks = new ShockHistory();
  private readonly readFlow: () => Float64Array;
  private readonly painter: Painter;
  private readonly notify: Notify;
  private readonly fronts: Fronts;
  private readonly wedges: Wedges;
  /** This rank's share of the flow's records at the particles' time, and the rays through all of them. */
  private records: Float64Array = new Float64Array();
  private rays: Ray[] = [];
  private state = { ...freshState };
  private history: Record<string, number>[] = [];
  private writer!: ParallelWriter;

  constructor(runtime: Runtime, painter: Painter) {
    const {
      library,
      notify,
      context: { plan },
    } = runtime;
    const [{ domain }, { heap }] = [plan, library.backend];
    this.runtime = runtime;
    this.painter = painter;
    this.tables = {
      cosmic: { width: swarmWidth, key: swarmColumns.key, timeOf: ({ notes }) => notes[0] },
      cosmicflow: { width: recordLength(domain) },
    };
    this.notify = notify;
    this.values = { ...plan.settings.values<CosmicValues>(), injection_energy: chosenEnergy(plan) };
    this.species = speciesOf(plan, this.values.injection_energy);
    this.fronts = new Fronts(domain, plan.parameters.gamma, this.values.contact_radius);
    const { rays } = this.fronts;
    this.rules = {
      values: this.values,
      domain,
      tables: range(2).map(() => new FlowTable(heap, domain)),
      rays,
      dt: new Uniform(heap),
      contacts: heap.allocate(rays),
      rescaling: new Uniform(heap),
    };
    this.readFlow = flowReader(runtime, referenceField(plan));
    this.wedges = new Wedges(domain, runtime.mesh.ranks);
    this.sharp = isSharp(plan) ? new SharpFront(heap, domain.axes[0]) : undefined;
    this.swarms = this.species.map((species) => {
      const rules = { ...this.rules, ...species };
      return new Swarm(library, this.sharp ? sharpWalk(rules, this.sharp) : flowWalk(rules), domain.axes.length > 1);
    });
  }

  /** A restart keeps the injection energy that its particles have. Files that do not state it had 1 TeV, unless one was given. */
  private settleEnergy(saved: Record<string, Rows> | undefined): void {
    const { plan } = this.runtime.context;
    const [given, chosen] = [plan.settings.values<CosmicValues>().injection_energy, this.values.injection_energy];
    const energy = saved ? (saved.cosmicflow.notes[0] ?? givenOr(given, 1)) : chosen;
    if (givenOr(given, energy) !== energy)
      throw plan.settings.error(
        `the saved cosmic rays have injection_energy = ${energy}, which cannot change.`,
        'injection_energy',
      );
    this.rules.rescaling.value = energy / chosen;
    this.values = { ...this.values, injection_energy: energy };
    this.species = speciesOf(plan, energy);
    const count = saved ? (saved.cosmicflow.notes[1] ?? 1) : followedSpecies(plan, this.species);
    if (count > this.swarms.length)
      throw plan.settings.error("the saved cosmic rays have species = 'both', which cannot change.", 'species');
    this.swarms = this.swarms.slice(0, count);
  }

  start(
    writer: ParallelWriter,
    { time }: Moment,
    snapshot: string | undefined,
    saved: Record<string, Rows> | undefined,
  ): void {
    this.settleEnergy(saved);
    const { values, rules, swarms } = this;
    const { rank, size } = writer.ranks;
    this.writer = writer;
    // Memory that is never touched costs nothing, and growing later would leave the old columns behind.
    for (const swarm of swarms) swarm.reserve(Math.ceil(((values.splitting ? 3 : 1) * values.particles) / size));
    if (saved === undefined) {
      if (snapshot !== undefined)
        this.notify(
          `${snapshot} has no cosmic rays beside it. They start now, and contact_radius is that of this state.`,
        );
      const begin = Math.max(time, values.injection_start);
      this.state = {
        ...freshState,
        time,
        begin,
        rate: values.particles / (this.runtime.context.plan.parameters.time_max - begin),
      };
      this.wedges.balance(swarms);
      this.load(rules.tables[0], this.readFlow());
      this.fronts.weighEjecta(this.rays);
      return;
    }
    const { notes, values: rows } = saved.cosmic;
    const { state, ejectaMasses, history } = progressIn(notes, rules.rays);
    [this.state, this.fronts.ejectaMasses, this.history] = [state, ejectaMasses, history];
    dealOut(rows, swarms, writer.ranks);
    this.shocks.restore(saved.cosmicflow.notes.length > 0 ? saved.cosmicflow.notes.slice(2) : [totalWeight(rows)]);
    const { width, values: flow } = saved.cosmicflow;
    const startOf = (one: number): number => width * Math.floor((one * flow.length) / (width * size));
    this.wedges.balance(swarms);
    this.load(rules.tables[0], flow.slice(startOf(rank), startOf(rank + 1)));
    this.findFronts();
  }

  follow(_earlier: number, time: number, dt: number): void {
    const { state, rules, swarms, values, sharp, wedges } = this;
    const [now, { time_max, dtmin }] = [time + dt, this.runtime.context.plan.parameters];
    const hasEnded = time_max - now <= dtmin;
    if (now + 0.5 * dt < Math.max(state.time + state.dt, state.begin) && !hasEnded) return;
    const before = this.fronts.leader;
    this.load(rules.tables[1], this.readFlow());
    this.findFronts();
    const span = now - Math.max(state.time, Math.min(state.begin, now));
    const longest = givenOr(values.dt, sharp && state.dt > 0 ? state.dt : Infinity);
    const steps = Math.max(1, Math.round(span / longest));
    rules.dt.value = span / steps;
    sharp?.pass(before, this.fronts.leader, span, steps);
    for (let k = 0; k < steps; k++) {
      sharp?.enter(k);
      for (const swarm of swarms) {
        wedges.migrate(swarm);
        swarm.advance(state.step);
      }
      if (++state.step % stepsPerTidying === 0) for (const swarm of swarms) swarm.tidy(state.step, values.splitting);
    }
    if (wedges.areMany && state.step % stepsPerBalancing < steps) {
      wedges.balance(swarms);
      wedges.fill(rules.tables[0], this.records);
    } else rules.tables[0].hold(rules.tables[1].records, rules.tables[1].rows);
    state.time = now;
    this.inject(span);
    this.assess(span, rules.dt.value);
    if (hasEnded || (now - state.begin) * state.rate >= ((this.history.length + 1) * values.particles) / historyRows)
      this.record();
  }

  save(pathOf: (kind: string) => string): Record<string, Rows> {
    const { writer, rules, values } = this;
    const notes = notesOf({
      state: { ...this.state, work: this.work },
      ejectaMasses: this.fronts.ejectaMasses,
      history: this.history,
    });
    for (const [k, swarm] of this.swarms.entries()) {
      const census = this.census(swarm);
      writer.writeText(pathOf(k === 0 ? 'cosmic' : 'cosmic_electrons').replace(/dat$/, 'csv'), () =>
        censusTable(census, values),
      );
    }
    return {
      cosmic: { notes, width: swarmWidth, values: rowsOf(this.swarms) },
      cosmicflow: {
        notes: [values.injection_energy, this.swarms.length, ...this.shocks.saved],
        width: recordLength(rules.domain),
        values: this.records,
      },
    };
  }

  finish(): object {
    const { writer, values, state, sharp } = this;
    const { leader } = this.fronts;
    const { plan } = this.runtime.context;
    const [censuses, particleSteps] = [this.swarms.map((swarm) => this.census(swarm)), this.work];
    const blocksHeld = gatherOneEach(writer.ranks, this.rules.tables[0].records.length / recordLength(plan.domain));
    if (!writer.isFirst) return {};
    const verdict = sharp ? sharpVerdictOf(state.advection) : this.verdict();
    const warnings = [
      state.injected === 0 && 'No cosmic rays were injected: no forward shock was found after injection_start.',
      state.injected > 0 &&
        !leader &&
        'The forward shock has faded or left the mesh, and accelerates no more cosmic rays.',
      verdict.fault ?? (!sharp && stepWarning(state.advection, state.diffusion)),
      sharp &&
        leader &&
        leader.width > 0.02 * (leader.radius - plan.domain.axes[0].min) &&
        'The mesh smears the shock over more than 2% of its radius, and misses the flow behind it. Raise refine_max_level.',
    ];
    for (const warning of warnings) if (warning) this.notify(warning);
    const { files, findings } = outcomeOf(
      plan,
      {
        values,
        species: this.species,
        censuses,
        history: this.history,
        epochs: this.shocks.epochs,
        begin: state.begin,
        ejectaMasses: this.fronts.ejectaMasses,
        rays: this.rays,
        invalid: verdict.label,
      },
      this.painter,
      this.notify,
    );
    for (const [ending, content] of files)
      writer.solo.write(`${plan.parameters.base_filename}_cosmic${ending}`, [
        { offset: 0, bytes: typeof content === 'string' ? encode(content) : content },
      ]);
    return {
      ...findings,
      particleSteps,
      flowBlocksPerRank: Math.max(...blocksHeld),
      injected: state.injected,
      injectionEnergyTeV: values.injection_energy,
      spectrumIsValid: verdict.fault === undefined && state.injected > 0,
      slopeExcess: verdict.excess,
    };
  }

  private verdict(): Verdict {
    const { rules, history, state, values, fronts } = this;
    const shock = typicalShock(history, fronts.leader, rules.domain);
    return verdictOf(shock, this.leastKappa, state.advection, values, rules.domain.levels);
  }

  /** Behind the shock, of any species that is followed. */
  private get leastKappa(): number {
    return Math.min(...this.swarms.map((_, k) => this.species[k].kappaBehind));
  }

  private get work(): number {
    return this.state.work + sum(gatherOneEach(this.writer.ranks, sum(this.swarms.map(({ work }) => work))));
  }

  /** Takes on a new flow, of which `records` are this rank's share. */
  private load(table: FlowTable, records: Float64Array): void {
    const { rules, wedges, writer } = this;
    this.records = records;
    wedges.fill(table, records);
    this.rays = wedges.areMany
      ? gatherRays(rules.domain, rules.rays, records, writer.ranks)
      : gatherRays(rules.domain, rules.rays, table.records, alone);
  }

  private findFronts(): void {
    const { rules, values, runtime, fronts } = this;
    fronts.find(this.rays);
    const walls = fronts.contacts.map((radius) =>
      radius > 0 && values.contact !== 'open' ? radius : rules.domain.axes[0].min,
    );
    runtime.mesh.heap.reals.set(walls, rules.contacts);
  }

  /** Particles come at a steady rate, and their weights add up to the mass that the shock sweeps (Eqs. 22 and 23). */
  private inject(span: number): void {
    const { state, values, writer, fronts } = this;
    const { sweeping: flows, radii, leader } = fronts;
    const [edges, due] = [startsOf(flows), Math.round((state.time - state.begin) * state.rate)];
    const total = edges[flows.length];
    state.owed += total * span;
    if (leader) this.shocks.add(leader, total, span);
    if (due <= state.injected || total === 0) return;
    for (let number = state.injected; number < due; number++) {
      if (Math.floor(number / groupCount) % writer.ranks.size !== writer.ranks.rank) continue;
      const place = total * uniformAt(values.seed, number);
      const ray = edges.findLastIndex((edge) => edge <= place);
      for (const [k, swarm] of this.swarms.entries())
        swarm.inject(
          values.seed + 0.5 * k,
          number,
          radii[ray],
          fronts.cone(ray, (place - edges[ray]) / flows[ray]).theta,
          state.owed / (due - state.injected),
        );
    }
    [state.injected, state.owed] = [due, 0];
  }

  private assess(span: number, dt: number): void {
    const [{ state, values }, { leader }] = [this, this.fronts];
    const [{ domain }, { kappa, kappaBehind, isBohm, shockLossRate }] = [this.rules, this.species[0]];
    if (!leader) {
      state.dt = givenOr(values.dt, 0);
      return;
    }
    // The span in which a shock is first found is not divided into steps.
    const wasDivided = state.dt > 0;
    const cell = this.sharp ? leader.cell : levelWidth(domain.axes[0], domain.levels);
    const crossingTime = (values.step_cells * cell) / leader.inflow;
    const diffusionTime = this.leastKappa / leader.inflow ** 2;
    state.dt = givenOr(values.dt, this.sharp ? Math.min(crossingTime, sharpStride * diffusionTime) : crossingTime);
    const compression = compressionOf(leader);
    const gain = accelerationRate(compression, leader.inflow, kappa, kappaBehind) * span;
    const gained = isBohm ? state.estimate + gain : state.estimate * Math.exp(gain);
    state.estimate = gained / (1 + shockLossRate(compression) * gained * span);
    if (dt < 0.5 * state.dt || (this.sharp && !wasDivided)) return;
    state.advection = Math.max(state.advection, this.sharp ? dt / diffusionTime : (leader.inflow * dt) / leader.width);
    state.diffusion = Math.min(state.diffusion, Math.sqrt(2 * this.leastKappa * dt) / leader.width);
  }

  private census(swarm: Swarm): Census {
    const [[radial], { radii }] = [this.rules.domain.axes, this.fronts];
    const shockAt = (theta: number): number => radii[this.fronts.rayAt(theta)];
    const reach = Math.min(radial.max, radial.min + 1.2 * (Math.max(...radii) - radial.min));
    return censusOf(swarm, this.writer.ranks, this.values, shockAt, radial.min, reach);
  }

  private record(): void {
    const [{ state, values }, { leader, meanRadii }] = [this, this.fronts];
    const { maxEnergyTeV, earlyEnergyTeV, slope } = findingsOf(this.census(this.swarms[0]), values);
    this.shocks.close(state.time);
    this.history.push({
      time: state.time,
      ...meanRadii,
      shockSpeed: leader?.speed ?? NaN,
      diffusionOverWidth: Math.sqrt(2 * this.species[0].kappa * state.dt) / (leader?.width ?? NaN),
      maxEnergyTeV: maxEnergyTeV.value,
      estimateTeV: state.estimate * values.injection_energy,
      earlyEnergyTeV: earlyEnergyTeV.value,
      slope: slope.value,
    });
  }
}
