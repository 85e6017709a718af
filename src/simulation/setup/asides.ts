'use kernel';

/** What blocks keep beside their states: room for conduction, TRAC's cutoff, and the steady part that is split off. */

import type { Vector } from '../../maths/vector.ts';
import { plus, range } from '../../maths/vector.ts';
import type { Profile } from '../../physics/background/background.ts';
import { centreOf, multipoles } from '../../physics/background/background.ts';
import type { Cell, Steady } from '../../physics/cell.ts';
import type { Hooks } from '../hooks.ts';
import { components, positionOf } from '../hooks.ts';
import { isOn } from './fluid.ts';
import type { Setup } from './setup.ts';

/** Where one tabulation of the steady part lies. */
interface Places {
  readonly rho: number | undefined;
  readonly p: number | undefined;
  readonly b: readonly number[];
}

export class Asides {
  count = 0;
  /** Conduction's pressures and rates. */
  readonly work: readonly number[];
  readonly cutoff: number | undefined;
  /** B₀ anywhere. */
  readonly field: Profile | undefined;
  private readonly setup: Setup;
  private readonly hooks: Hooks;
  /** At the centres, then on the lower faces across each axis. */
  private readonly steady: readonly Places[];
  private readonly current: readonly number[];

  constructor(setup: Setup, hooks: Hooks) {
    const { parameters, geometry, problem } = setup;
    const { B0field, Bdip, Bquad, Boct } = parameters;
    const take = (count: number): number[] => range(count).map(() => this.count++);
    const one = (wanted: boolean): number | undefined => take(Number(wanted ?? false))[0];
    this.setup = setup;
    this.hooks = hooks;
    this.work = take(isOn(parameters, 'thermal_conduction') ? 4 : 0);
    this.cutoff = one(isOn(parameters, 'trac'));
    this.steady = range(geometry.dimensions + 1).map(() => ({
      rho: one(parameters.has_equi_rho0),
      p: one(parameters.has_equi_pe0),
      b: take(B0field ? geometry.components : 0),
    }));
    this.current = take(B0field ? 3 : 0);
    const builtIn = Bdip === 0 && Bquad === 0 && Boct === 0 ? () => [0, 0, 0] : multipoles(Bdip, Bquad, Boct);
    const own: Profile = (position) =>
      hooks.read('backgroundField', problem.backgroundField?.(positionOf(position), parameters), components('b'));
    this.field = B0field ? (position) => plus(builtIn(position), own(position)) : undefined;
  }

  get isSplit(): boolean {
    const [{ rho, p, b }] = this.steady;
    return rho !== undefined || p !== undefined || b.length > 0;
  }

  /** At a cell's centre or, with an axis, on its lower face. */
  steadyIn(cell: Pick<Cell, 'aside'>, axis = -1): Steady {
    const { rho, p, b } = this.steady[axis + 1];
    const at = (array: number | undefined): number => (array === undefined ? 0 : cell.aside(array));
    return { rho: at(rho), p: at(p), b: range(3).map((k) => at(b[k])) };
  }

  steadyCurrent(cell: Cell): Vector {
    return this.current.length > 0 ? this.current.map((array) => cell.aside(array)) : [0, 0, 0];
  }

  /** The values that a new block is to keep for a cell, by their arrays. */
  steadyEntries({ metric }: Cell): [number, number][] {
    const { problem, parameters } = this.setup;
    return this.steady.flatMap(({ rho, p, b }, k) => {
      const position = k === 0 ? centreOf(metric) : centreOf(metric).with(k - 1, metric.bound(k - 1, 0));
      const given =
        rho === undefined && p === undefined ? undefined : problem.equilibrium?.(positionOf(position), parameters);
      const values = [...this.hooks.read('equilibrium', given, ['rho', 'p']), ...(this.field?.(position) ?? [])];
      return [rho, p, ...b].flatMap((array, place): [number, number][] =>
        array === undefined ? [] : [[array, values[place]]],
      );
    });
  }

  /** Likewise for J₀, once the neighbours have their field. */
  currentEntries(cell: Cell): [number, number][] {
    const { problem, parameters } = this.setup;
    if (this.current.length === 0) return [];
    const current = problem.backgroundCurrent
      ? this.hooks.read(
          'backgroundCurrent',
          problem.backgroundCurrent(positionOf(centreOf(cell.metric)), parameters),
          components('j'),
        )
      : cell.calculus.curl(cell, (at) => at.steady.b);
    return this.current.map((array, k) => [array, current[k]]);
  }
}
