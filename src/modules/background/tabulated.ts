'use kernel';

/** The background as blocks keep it: at the centres and on the faces of their cells. */

import type { FieldShape } from '../../amr/layout.ts';
import type { Hooks } from '../../engine/hooks/hooks.ts';
import { components, positionOf } from '../../engine/hooks/views.ts';
import type { CoreParameters } from '../../engine/parameters/schema.ts';
import type { SplitBackground, Tabulation } from '../../engine/setup/model.ts';
import { isSwitched } from '../../engine/setup/rules.ts';
import type { UserHook } from '../../hooks/user-hook.ts';
import type { Vector } from '../../maths/vector.ts';
import { plus, range } from '../../maths/vector.ts';
import type { ValuesOf } from '../../parameters/schema.ts';
import { centreOf } from '../../physics/calculus.ts';
import { type Background, backgroundOf, type Cell, type Field } from '../../physics/cell.ts';
import { multipoles } from './background.ts';
import type { backgroundKeys } from './parameters.ts';
import { gasSwitches } from './switches.ts';

type Options = CoreParameters & ValuesOf<typeof backgroundKeys>;
type OwnHooks = Partial<Record<'backgroundField' | 'backgroundCurrent' | 'equilibrium', UserHook>>;

const currentField: FieldShape = { name: 'background current', components: 3 };

export class TabulatedBackground implements SplitBackground {
  readonly names: readonly string[];
  readonly field: FieldShape;
  readonly tabulations: readonly Tabulation[];
  readonly isThermallyBalanced: boolean;
  readonly magneticField: SplitBackground['magneticField'];
  private readonly multipoles: (position: Vector) => Vector;
  /** What `equilibrium` may give. */
  private readonly gasNames: readonly string[];
  private readonly hooks: Hooks;
  private readonly own: OwnHooks;

  constructor(p: Options, vectorComponents: number, hooks: Hooks, own: OwnHooks) {
    const { backgroundField, backgroundCurrent } = own;
    [this.hooks, this.own, this.isThermallyBalanced] = [hooks, own, p.mhd_equi_thermal];
    const gases = Object.entries(gasSwitches).filter(([, key]) => key in p);
    this.gasNames = gases.map(([name]) => name);
    this.names = [
      ...gases.filter(([, key]) => isSwitched(p, key)).map(([name]) => name),
      ...components('b').slice(0, p.B0field ? vectorComponents : 0),
    ];
    // The centres come first, then the lower faces across each axis.
    const places = range(p.dimensions + 1).map((k) => (k === 0 ? undefined : k - 1));
    this.field = { name: 'background', components: places.length * this.names.length };
    this.multipoles = p.Bdip || p.Bquad || p.Boct ? multipoles(p.Bdip, p.Bquad, p.Boct) : () => [0, 0, 0];
    const asked = (position: Vector): Vector =>
      backgroundField ? hooks.anywhere(backgroundField, positionOf(position), { names: components('b') }) : [0, 0, 0];
    this.magneticField = p.B0field
      ? (position, given = asked(position)) => plus(this.multipoles(position), given)
      : undefined;
    const current: Field<Vector> = (cell) =>
      backgroundCurrent
        ? hooks.read(backgroundCurrent, hooks.views.ofPosition(cell), components('j'))
        : cell.calculus.curl(cell, (at) => at.background.b);
    this.tabulations = [
      { field: this.field, reach: 0, valuesIn: (cell) => places.flatMap((axis) => this.evaluated(cell, axis)) },
      ...(p.B0field ? [{ field: currentField, reach: 1, valuesIn: current }] : []),
    ];
  }

  at(cell: Pick<Cell, 'auxiliary'>, axis = -1): Background {
    return backgroundOf(this.names, (place) => cell.auxiliary(this.field, (axis + 1) * this.names.length + place));
  }

  current(cell: Cell): Vector {
    return range(3).map((k) => (this.magneticField ? cell.auxiliary(currentField, k) : 0));
  }

  /** In the order of `names`, at a cell's centre or on its lower face across `axis`. */
  private evaluated(cell: Cell, axis: number | undefined): Vector {
    const [{ hooks, names }, { metric }, { equilibrium, backgroundField }] = [this, cell, this.own];
    const position = axis === undefined ? centreOf(metric) : centreOf(metric).with(axis, metric.bound(axis, 0));
    const subject = hooks.views.ofPosition(cell, axis);
    const splitsGas = names.some((name) => this.gasNames.includes(name));
    const gas = equilibrium && splitsGas ? hooks.read(equilibrium, subject, this.gasNames) : [];
    const given =
      backgroundField && this.magneticField ? hooks.read(backgroundField, subject, components('b')) : [0, 0, 0];
    const [b1, b2, b3] = this.magneticField ? plus(this.multipoles(position), given) : given;
    const values: Record<string, number> = { b1, b2, b3 };
    return names.map((name) => values[name] ?? gas[this.gasNames.indexOf(name)] ?? 0);
  }
}
