/** Test particles: each belongs to the rank whose block it is in. */

import type { Register } from '../../amr/layout.ts';
import type { Block } from '../../amr/links.ts';
import { wrapped } from '../../amr/periodic.ts';
import type { Callback, Moment } from '../../engine/callback.ts';
import { blockAt } from '../../engine/probe.ts';
import type { Runtime } from '../../engine/stepping/operator.ts';
import { amrvacParticles } from '../../formats/amrvac-particles.ts';
import type { ParallelWriter } from '../../formats/parallel-writer.ts';
import type { Rows } from '../../formats/rows.ts';
import type { UserHook } from '../../hooks/user-hook.ts';
import type { Vector } from '../../maths/vector.ts';
import { range } from '../../maths/vector.ts';
import { InputError, RunError } from '../../parameters/errors.ts';
import { gatherOnFirstRank } from '../../ranks/ranks.ts';
import { Bunch, bunchStride, rowColumn, status, statusColumn } from './bunch.ts';
import { inSpace, ParticleFields } from './fields.ts';
import { type BunchKernels, bunchKernels } from './kernels.ts';
import { Mover } from './mover.ts';
import type { ParticleOptions } from './parameters.ts';
import { column, packed, savedWidth, unpacked, width } from './particle.ts';
import { type Fate, Population, type Visit } from './population.ts';
import { seedColumn, seeder } from './seeds.ts';
import { amrvacForm, ownForm, ParticleTables } from './tables.ts';

export class TestParticles implements Callback {
  readonly tables = {
    particles: {
      width: savedWidth,
      key: column.index,
      timeOf: ({ values }: Rows): number => values[column.time],
      imported: (bytes: Uint8Array): Rows | undefined => this.imported(bytes),
    },
  };
  private readonly runtime: Runtime;
  private readonly options: ParticleOptions;
  private readonly startOf: (index: number) => Vector;
  private readonly needsMass: boolean;
  private readonly fields: ParticleFields;
  private readonly mover: Mover;
  private readonly bunch: Bunch;
  private readonly kernels: BunchKernels;
  private readonly population: Population;
  private csv!: ParticleTables;

  /** `seed` is the problem file's `particle`. */
  constructor(runtime: Runtime, options: ParticleOptions, seed: UserHook | undefined) {
    [this.runtime, this.options] = [runtime, options];
    this.startOf = seeder(runtime.context.plan, seed);
    this.fields = new ParticleFields(runtime, options);
    this.needsMass = !this.fields.hooks || /Lorentz|gca/.test(options.physics_type_particles);
    this.mover = new Mover(runtime.context.plan, options, this.fields);
    this.bunch = new Bunch(runtime.mesh.heap, this.mover.rowLength);
    this.kernels = bunchKernels(runtime.library, this.bunch, this.mover, this.fields);
    this.population = new Population(runtime.mesh, this.bunch);
  }

  start(
    writer: ParallelWriter,
    { time }: Moment,
    snapshot: string | undefined,
    saved: Record<string, Rows> | undefined,
  ): void {
    const {
      mesh,
      solution: { state },
    } = this.runtime;
    const { options, fields, mover } = this;
    const form = fields.hooks
      ? amrvacForm(mover.payloadNames, options, mesh.layout.domain.system)
      : ownForm(mover.payloadNames);
    this.csv = new ParticleTables(writer, options.base_filename, form);
    this.csv.rewind(saved ? time : -Infinity);
    if (saved) {
      const { values } = saved.particles;
      for (let first = 0; first < values.length; first += savedWidth) {
        const particle = unpacked([...values.subarray(first, first + savedWidth)]);
        const block = blockAt(mesh, particle.position);
        if (block?.owner !== mesh.ranks.rank) continue;
        const mass =
          fields.hooks && particle.index <= options.num_particles ? this.startOf(particle.index)[seedColumn.mass] : 1;
        this.population.add({ ...particle, time, mass }, block);
      }
      return;
    }
    if (snapshot !== undefined) this.runtime.notify(`${snapshot} has no particles beside it. They start now.`);
    fields.prepare([state, state], [time, time]);
    for (let index = 1; index <= options.num_particles; index++) this.create(index, time);
    this.travel([state, state], (_, count) => {
      this.kernels.launch(count);
      return () => 'arrived';
    });
    const number = Math.round(time / this.options.dtsave_particles);
    if (this.options.dtsave_particles < Infinity) this.write(number, [state, state]);
  }

  follow(earlier: Register, time: number, dt: number): void {
    const { dtsave_particles: interval, tmax_particles } = this.options;
    const [registers, end] = [[earlier, this.runtime.solution.state], Math.min(time + dt, tmax_particles)];
    this.fields.prepare(registers, [time, time + dt]);
    // An output time that round-off puts just beyond the end of a step belongs to that step.
    const passed = (t: number): number => Math.floor(t / interval + 1e-9);
    for (let number = passed(time) + 1; number <= passed(end); number++) {
      this.advance(Math.min(number * interval, end), registers);
      this.write(number, registers);
    }
    if (end > time) this.advance(end, registers);
  }

  save(): Record<string, Rows> {
    if (!this.options.write_snapshot) return {};
    return { particles: { notes: [], width: savedWidth, values: this.population.rows(savedWidth) } };
  }

  private imported(bytes: Uint8Array): Rows | undefined {
    const isGuided = this.options.physics_type_particles === 'gca';
    const rows = amrvacParticles(bytes)?.flatMap(({ charge, mass, u: own, ...rest }) => {
      const u = isGuided ? [own[0], own[1] / mass, 0] : inSpace(this.fields.toSpace(rest.position).basis, own);
      return packed({
        ...rest,
        u,
        mass,
        ratio: mass > 0 ? charge / mass : 0,
        follow: Number(rest.follow),
        steps: 0,
      }).slice(0, savedWidth);
    });
    return rows && { notes: [], width: savedWidth, values: Float64Array.from(rows) };
  }

  /** Adds it, unless it starts on another rank or is left out. */
  private create(index: number, time: number): void {
    const { mesh, context, notify } = this.runtime;
    const { domain, problemFile } = context.plan;
    const { hooks } = this.fields;
    const start = this.startOf(index);
    const block = blockAt(mesh, start);
    if (hooks && !block) {
      notify('Some particles start outside the domain. They are left out, as in AMRVAC.');
      return;
    }
    const isMine = block?.owner === mesh.ranks.rank;
    const values = isMine && hooks?.admitted ? hooks.admitted(block.slot, start) : start;
    if (!values) return;
    const given = [values[0], values[1], values[2]];
    const position = domain.axes.every(({ min, max }, a) => given[a] >= min && given[a] < max)
      ? given
      : wrapped(domain, given);
    const u = [values[seedColumn.v], values[seedColumn.v + 1], values[seedColumn.v + 2]];
    const mass = values[seedColumn.mass];
    const isPlaced = values === start ? block : blockAt(mesh, position);
    if (!values.every(Number.isFinite) || (this.needsMass && !(mass > 0)) || !isPlaced)
      throw new InputError(
        `particle ${index} needs finite values, a positive mass and a place in the domain, not x = (${position.join(', ')}).`,
        problemFile,
      );
    if (!(Math.sqrt(u[0] * u[0] + u[1] * u[1] + u[2] * u[2]) < this.mover.c))
      throw new InputError(`particle ${index} is not slower than light, ${this.mover.c}.`, problemFile);
    const ratio = mass > 0 ? values[seedColumn.charge] / mass : 0;
    const follow = Number(values[seedColumn.follow] > 0);
    if (isMine) this.population.add({ index, position, u, ratio, mass, follow, time, dt: 0, steps: 0 }, block);
  }

  private travel(registers: Vector, visit: Visit): void {
    this.population.travel((block) => this.fields.enter(block, registers), visit);
  }

  private advance(until: number, registers: Vector): void {
    const lost: Vector[] = [];
    const fates: Fate[] = [];
    this.travel(registers, (block, count) => {
      while (this.setMoving(block, count, until, fates)) this.kernels.move(count, until);
      fates.length = count;
      const gone = fates.includes('lost') ? range(count).filter((k) => fates[k] === 'lost') : [];
      lost.push(...this.rowsOf(block, count, gone));
      return (k) => fates[k];
    });
    const isAnyLost = Float64Array.of(lost.length);
    this.runtime.mesh.ranks.allMax(isAnyLost);
    if (isAnyLost[0] > 0) this.csv.destroyed(this.gathered(lost));
  }

  /** Marks the bunch's particles that have further to go in a block, and returns whether there are any. */
  private setMoving(block: Block, count: number, until: number, fates: Fate[]): boolean {
    const { reals } = this.runtime.mesh.heap;
    let isAnyMoving = false;
    for (let k = 0; k < count; k++) {
      const first = this.bunch.address + k;
      if (reals[first + statusColumn * bunchStride] === status.stuck) this.failAt(k);
      const here = this.population.blockOf(reals, first + column.position * bunchStride, bunchStride, block);
      fates[k] =
        here === undefined ? 'lost' : reals[first + column.time * bunchStride] < until ? 'going on' : 'arrived';
      if (fates[k] !== 'going on' || here !== block) continue;
      reals[first + statusColumn * bunchStride] = status.moving;
      isAnyMoving = true;
    }
    return isAnyMoving;
  }

  private failAt(k: number): never {
    const { index, time, position } = unpacked(this.columnsOf(k, 0, width));
    const hint = this.options.physics_type_particles === 'gca' ? ' A guiding centre needs a field, and E < cB.' : '';
    throw new RunError(`Particle ${index} cannot be moved at t = ${time}, x = (${position.join(', ')}).${hint}`);
  }

  private columnsOf(k: number, first: number, count: number): number[] {
    const { reals } = this.runtime.mesh.heap;
    return range(count).map((n) => reals[this.bunch.address + (first + n) * bunchStride + k]);
  }

  /** The table's rows for the `chosen` of the bunch's particles. */
  private rowsOf({ slot }: Block, count: number, chosen: readonly number[]): Vector[] {
    const { hooks } = this.fields;
    if (chosen.length > 0) this.kernels.makeRows(count);
    return chosen.map((k) => {
      const row = this.columnsOf(k, rowColumn, this.mover.rowLength);
      if (!hooks) return row;
      const { ratio, mass, time } = unpacked(this.columnsOf(k, 0, width));
      const own = hooks.payloads?.(slot, [...row.slice(2, 8), ratio * mass, mass, time]);
      return row.toSpliced(-2, 0, ...(own ?? Array(this.options.nusrpayload).fill(0)));
    });
  }

  private write(number: number, registers: Vector): void {
    const { write_ensemble, write_individual, downsample_particles } = this.options;
    const [ensemble, followed]: Vector[][] = [[], []];
    this.travel(registers, (block, count) => {
      const rowsWith = (holds: (value: number) => boolean, tested: number): Vector[] => {
        const [values, chosen] = [
          this.runtime.mesh.heap.read(this.bunch.address + tested * bunchStride, count),
          [] as number[],
        ];
        for (let k = 0; k < count; k++) if (holds(values[k])) chosen.push(k);
        return this.rowsOf(block, count, chosen);
      };
      if (write_ensemble) ensemble.push(...rowsWith((index) => index % downsample_particles === 0, column.index));
      if (write_individual) followed.push(...rowsWith((follow) => follow > 0, column.follow));
      return undefined;
    });
    if (write_ensemble) this.csv.ensemble(number, this.gathered(ensemble));
    for (const row of this.gathered(followed)) this.csv.individual(row);
  }

  /** On the first rank, all ranks' rows, in the order of the particles. */
  private gathered(rows: readonly Vector[]): Vector[] {
    const length = this.mover.rowLength + (this.fields.hooks ? this.options.nusrpayload : 0);
    const all = gatherOnFirstRank(this.runtime.mesh.ranks, Float64Array.from(rows.flat()));
    return range(all.length / length)
      .map((k) => [...all.subarray(k * length, (k + 1) * length)])
      .sort((a, b) => a[length - 1] - b[length - 1]);
  }
}
