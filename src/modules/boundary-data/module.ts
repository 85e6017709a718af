import type { PhysicalBoundary } from '../../amr/field.ts';
import { columns, sides } from '../../amr/layout.ts';
import { physicsModule } from '../../engine/module.ts';
import { boundaryKey } from '../../engine/setup/geometry.ts';
import type { Setup } from '../../engine/setup/setup.ts';
import type { HostBoundary } from '../../engine/solution.ts';
import type { Vector } from '../../maths/vector.ts';
import { InputError } from '../../parameters/errors.ts';
import { logical, notBuilt, text, type ValuesOf } from '../../parameters/schema.ts';
import { BoundaryTable } from './table.ts';

const bd_list = {
  boundary_data_file_name: text('', "The VTK file with the values on boundaries of the type 'bc_data'."),
  interp_phy_first_row: logical(true, 'The values hold on the boundary itself, and not in the ghost cells.'),
  interp_phy_first_row_same: notBuilt(logical(true, 'All ghost layers get the same value.')),
  bc_phy_first_row: notBuilt(logical(false, 'The first cells inside get the values too.')),
  boundary_data_primitive: logical(false, 'The values are of primitive variables.'),
};

const keysWithData = ({ parameters, domain }: Setup): string[] =>
  domain.axes
    .flatMap((_, axis) => sides.map((side) => boundaryKey(axis, side)))
    .filter((key) => parameters[key].some((type) => type === 'bc_data' || type === 'bc_icarus'));

export function boundaryTableOf({ parameters, settings, readText }: Setup<ValuesOf<typeof bd_list>>): BoundaryTable {
  return new BoundaryTable(
    readText(parameters.boundary_data_file_name, settings.originOf('boundary_data_file_name')?.file ?? '', true),
  );
}

/** The table's columns go to the variables of each side in turn. */
const fromTable =
  (table: BoundaryTable, p: ValuesOf<typeof bd_list>): HostBoundary =>
  ({ plan, layout, heap, clock }, boundary) => {
    const [{ axis, side }, { equations }, file] = [boundary, plan.model, p.boundary_data_file_name];
    const all = plan.boundaries.physical;
    // Tracers and the like have no type of their own, and are continued.
    const variablesWithData = ({ types }: PhysicalBoundary): number[] =>
      types.flatMap((type, k) => (type === 'bc_data' && !equations.variables[k].followsFirstBoundary ? [k] : []));
    const needed = all.flatMap(variablesWithData).length;
    if (table.columns.length > 1 && table.columns.length < needed)
      throw new InputError(`has ${table.columns.length} SCALARS, but ${needed} boundary types are 'bc_data'.`, {
        file,
      });
    const [variables, firstColumn] = [
      variablesWithData(boundary),
      all.slice(0, all.indexOf(boundary)).flatMap(variablesWithData).length,
    ];
    if (variables.length === 0) return undefined;
    const along = layout.axes.filter((other) => other !== axis);
    const [[a, b], { lo, hi }] = [along, layout.withGhosts];
    const [last, outwards] = [side * (layout.cells[axis] - 1), (2 * side - 1) * layout.strides[axis]];
    const stateAt = (address: number): Vector => {
      const u = equations.variables.map((_, k) => heap.reals[address + layout.array(k)]);
      return p.boundary_data_primitive ? equations.toPrimitive(u) : u;
    };
    return (slot, register) => {
      const { reals } = heap;
      for (let j = lo[b] ?? 0; j < (hi[b] ?? 1); j++) {
        for (let i = lo[a]; i < hi[a]; i++) {
          const place = along.map((other, k) => reals[slot + layout.column(other, columns.centre) + (k === 0 ? i : j)]);
          place.push(clock.now.value);
          const cell = last * layout.strides[axis] + i * layout.strides[a] + j * (layout.strides[b] ?? 0);
          const inside = p.interp_phy_first_row && stateAt(slot + register + cell);
          const values = variables.map((k, n) => {
            const value = table.at(firstColumn + n, place);
            return inside ? 2 * value - inside[k] : value;
          });
          for (let layer = 1; layer <= layout.contents.ghosts; layer++) {
            const ghost = slot + register + cell + layer * outwards;
            const state = stateAt(ghost).map((value, k) => values[variables.indexOf(k)] ?? value);
            for (const [k, value] of (p.boundary_data_primitive ? equations.toConserved(state) : state).entries())
              reals[ghost + layout.array(k)] = value;
          }
        }
      }
    };
  };

export const boundaryDataModule = physicsModule({
  name: 'boundary data',
  namelists: { rho: { bd_list }, nonlinear: { bd_list }, hd: { bd_list }, mhd: { bd_list } },
  switches: ['boundary_data_file_name'],
  conflicts: ['B0field', 'has_equi_rho0', 'has_equi_pe0'].map((key) => ['boundary_data_primitive', key]),

  check(rules, setup) {
    const [keys, p] = [keysWithData(setup), setup.parameters];
    const needs = (holds: unknown, what: string): void =>
      rules.refuse(keys.length > 0 && !holds, `${keys[0]} = 'bc_data' needs ${what}.`, ...keys);
    needs(p.boundary_data_file_name, 'boundary_data_file_name in &bd_list');
    needs(p.dimensions > 1, 'two or three dimensions');
    needs(Reflect.get(p, 'typedivbfix') !== 'ct', "a typedivbfix other than 'ct'");
    rules.idle(keys.length === 0, "the boundary type 'bc_data'", 'boundary_data_file_name');
  },

  build(context) {
    if (keysWithData(context).length === 0) return {};
    return { boundary: fromTable(boundaryTableOf(context), context.parameters) };
  },
});
