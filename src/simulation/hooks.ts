'use kernel';
/** Between the engine's cells and the named values that a problem file's hooks take and give. */

import type { Domain } from '../amr/domain.ts';
import type { Ghost } from '../amr/walls.ts';
import { UntraceableError, Value } from '../kernel/graph.ts';
import { entryOr } from '../kernel/operators.ts';
import { isTracing } from '../kernel/trace.ts';
import { range, type Vector } from '../maths/vector.ts';
import { excerpt, InputError, located, type Notify, type Origin } from '../parameters/errors.ts';
import { didYouMean } from '../parameters/spelling.ts';
import { axesAcross } from '../physics/calculus.ts';
import type { Cell, Clock, Field, Metric, Steady } from '../physics/cell.ts';
import { unsplit } from '../physics/cell.ts';
import { divergenceOfB } from '../physics/divergence/sources.ts';
import type { Equations } from '../physics/equations.ts';
import { Fluid } from '../physics/fluid/equations.ts';
import type { CellView, EdgeView, FaceView, GhostView, Position } from './problem.ts';

type Entries = Readonly<Record<string, number | undefined>>;

export const components = (stem: string): string[] => range(3).map((k) => `${stem}${k + 1}`);
export const positionOf = ([x1, x2, x3]: Vector): Position => ({ x1, x2, x3 });

const noVectors = Object.fromEntries(['v', 'm', 'b'].flatMap(components).map((name) => [name, 0]));

export class Hooks {
  /** Some hook has looked at a neighbour. */
  usesNeighbours = false;
  /** How far hooks may look. */
  reach = 2;
  depth = 4;
  current: Field<Vector> = () => [0, 0, 0];
  private readonly equations: Equations;
  private readonly clock: Clock;
  private readonly domain: Domain;
  private readonly origin: Origin;
  private readonly notify: Notify;
  private readonly mentioned = new Set<string>();

  constructor(equations: Equations, clock: Clock, domain: Domain, origin: Origin, notify: Notify) {
    this.domain = domain;
    this.equations = equations;
    this.clock = clock;
    this.origin = origin;
    this.notify = notify;
  }

  view(cell: Cell, offset: Vector = [0, 0, 0]): CellView {
    const { equations } = this;
    const { metric, w, u, steady } = cell;
    const fluid = equations instanceof Fluid ? equations : undefined;
    const view: Record<string, unknown> = { ...noVectors, psi: 0, p: fluid?.in(cell).p, t: this.clock.time };
    for (const [k, name] of equations.conservedNames.entries()) view[name] = u[k];
    for (const [k, name] of equations.primitiveNames.entries()) view[name] = w[k];
    for (const axis of range(3)) {
      view[`x${axis + 1}`] = metric.centre(axis);
      view[`dx${axis + 1}`] = metric.width(axis);
    }
    const looking = <T>(value: T): T => {
      this.usesNeighbours = true;
      return value;
    };
    view.level = cell.level;
    view.background = { rho: steady.rho, p: steady.p, b1: steady.b[0], b2: steady.b[1], b3: steady.b[2] };
    view.neighbour = (...steps: number[]): CellView => {
      const total = offset.map((start, axis) => start + this.checkedSteps(steps[axis] ?? 0, start));
      return looking(
        this.view(
          steps.reduce((at, count, axis) => at.next(axis, count ?? 0), cell),
          total,
        ),
      );
    };
    view.faceField = (component: number, end: string): number => {
      const [axis, side] = [component - 1, end === 'max' ? 1 : 0] as const;
      const field = (at: Cell): number => fluid?.plasma(at.w).b[axis] ?? 0;
      const stored = metric.axes.includes(axis) ? cell.faceField(axis, side) : undefined;
      return stored ?? looking(0.5 * (field(cell) + field(cell.next(axis, 2 * side - 1))));
    };
    view.divB = (): number => looking(fluid ? divergenceOfB(fluid, cell) : 0);
    view.current = (): Vector => looking(this.current(cell));
    return view as unknown as CellView;
  }

  ghostView({ cell, layer, inside }: Ghost, u: Vector, side: string): GhostView {
    const ruled: Cell = Object.create(cell, {
      u: { value: u },
      w: { value: this.equations.toPrimitive(u, cell.steady) },
    });
    const inner = (depth = 1): CellView => {
      if (!Number.isInteger(depth) || depth < 1 || depth > this.depth)
        throw new InputError(
          `inside(${depth}): the layers are 1 to ${this.depth}, the cells across a block.`,
          this.origin,
        );
      return this.view(inside(depth));
    };
    return { ...this.view(ruled), side: side as GhostView['side'], layer, inside: inner };
  }

  /** The whole primitive state `w` on one side of the cell's lower face. */
  faceView(cell: Cell, axis: number, w: Vector, side: FaceView['side']): FaceView {
    const state = { w: { value: w }, u: { value: this.equations.toConserved(w) }, steady: { value: unsplit } };
    const view = this.view(Object.create(cell, state));
    return { ...view, ...this.placeOf(cell.metric, [axis]), axis: (axis + 1) as FaceView['axis'], side };
  }

  edgeView(cell: Cell, edge: number, e: number): EdgeView {
    return {
      ...this.placeOf(cell.metric, axesAcross(cell, edge)),
      axis: (edge + 1) as EdgeView['axis'],
      t: this.clock.time,
      e,
    };
  }

  /** What a hook returned under `names`, and `fallbacks` for what it left out. */
  read(hook: string, result: unknown, names: readonly string[], fallbacks?: Vector): Vector {
    const entries = this.checked(hook, result, names);
    return names.map((name, k) => entryOr(entries[name], fallbacks?.[k] ?? 0));
  }

  number(hook: string, result: unknown): number {
    if (typeof result === 'number' || typeof result === 'boolean' || result instanceof Value) return result as number;
    throw new InputError(`${hook} must return a number, not ${result === null ? 'null' : typeof result}.`, this.origin);
  }

  /** The conserved state after a hook's change: first of primitive variables, then of conserved ones. */
  changed(hook: string, result: unknown, u: Vector, steady: Steady): Vector {
    const { equations } = this;
    const { primitiveNames, conservedNames } = equations;
    const entries = this.checked(hook, result, [...primitiveNames, ...conservedNames]);
    const before = equations.toPrimitive(u, steady);
    // The auxiliary pressure follows the pressure, unless the hook gives both.
    const w = primitiveNames.map((name, k) =>
      entryOr(entries[name], name === 'paux' ? entryOr(entries.p, before[k]) : before[k]),
    );
    const touched = primitiveNames.some((name) => name in entries);
    const untouched = touched && w.map((value, k) => value === before[k]).reduce((a, b) => a && b);
    // Converting there and back would round the cells that the hook leaves alone.
    const converted = !touched || untouched ? u : equations.toConserved(w, steady);
    return conservedNames.map((name, k) =>
      name === primitiveNames[k] ? converted[k] : entryOr(entries[name], converted[k]),
    );
  }

  /** Refuses a name that is no variable, and says once that a variable of other runs has no place in this one. */
  checkName(hook: string, name: string, value: unknown, names: readonly string[]): void {
    const absent = /^([vmb][123]|trc\d+|(rho|[vm][123])d\d+|p|e|psi|[pe]aux)$/.test(name) && !this.isVariable(name);
    const sameForm = /^(v\d|p)$/.test(name) ? hook !== 'source' : !/^(m\d|e)$/.test(name) || hook !== 'initial';
    if (!absent || !sameForm || !names.includes('rho')) {
      const known = [...new Set(names)];
      throw new InputError(
        `${hook} returns ${excerpt(name)}, but can give only ${known.join(', ')}.${didYouMean(name, known)}`,
        this.origin,
      );
    }
    if (Object.is(value, 0) || this.mentioned.has(name)) return;
    this.mentioned.add(name);
    this.notify(located(`${hook} gives ${name}, which is ignored: this run has no such variable.`, this.origin));
  }

  checkObject(hook: string, result: unknown): asserts result is Entries {
    if (typeof result === 'object' && result !== null && !Array.isArray(result) && !(result instanceof Value)) return;
    const hint = result === undefined ? ' After =>, put the braces in brackets: ({ … }).' : '';
    throw new InputError(`${hook} must return an object of named numbers.${hint}`, this.origin);
  }

  /** A cell's centre, moved to its lower bound along some axes. */
  private placeOf(metric: Metric, lowered: readonly number[]): Position & Pick<EdgeView, 'liesOn'> {
    const position = range(3).map((axis) => (lowered.includes(axis) ? metric.bound(axis, 0) : metric.centre(axis)));
    const liesOn = (wall: string): boolean => {
      const [, end, number] = /^(min|max)([123])$/.exec(wall) ?? [];
      const axis = Number(number) - 1;
      if (!this.domain.axes[axis])
        throw new InputError(`liesOn takes a wall such as 'min1', not ${excerpt(String(wall))}.`, this.origin);
      return Math.abs(position[axis] - this.domain.axes[axis][end as 'min' | 'max']) < 0.01 * metric.width(axis);
    };
    return { ...positionOf(position), liesOn };
  }

  private isVariable(name: string): boolean {
    return this.equations.primitiveNames.includes(name) || this.equations.conservedNames.includes(name);
  }

  private checked(hook: string, result: unknown, names: readonly string[]): Entries {
    if (result === undefined) return {};
    this.checkObject(hook, result);
    for (const [name, value] of Object.entries(result)) {
      if (!names.includes(name)) this.checkName(hook, name, value, names);
      else if (value !== undefined) this.number(`${hook}, under ${name},`, entryOr(value, 0));
    }
    return result;
  }

  private checkedSteps(steps: number, start: number): number {
    if (isTracing() && typeof steps !== 'number') throw new UntraceableError('the neighbour differs from cell to cell');
    if (Number.isInteger(steps) && Math.abs(start + steps) <= this.reach) return steps;
    throw new InputError(
      `neighbour takes whole numbers up to ${this.reach} from the cell, not ${start + steps}. Raise nghostcells to look further.`,
      this.origin,
    );
  }
}
