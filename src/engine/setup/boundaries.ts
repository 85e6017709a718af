'use kernel';
import type { BoundaryType, GhostPlace, PhysicalBoundary } from '../../amr/field.ts';
import { sides } from '../../amr/layout.ts';
import type { UserHook } from '../../hooks/user-hook.ts';
import type { Side } from '../../maths/metric.ts';
import type { Vector } from '../../maths/vector.ts';
import { InputError, located, type Notify } from '../../parameters/errors.ts';
import { BlockCell } from '../block-cell.ts';
import { components } from '../hooks/views.ts';
import { azimuthOf, boundaryKey } from './geometry.ts';
import type { Model } from './model.ts';
/** From `&boundlist` and the `boundary` hook to physical boundaries and poles. */
import { hookText } from './rules.ts';
import type { Setup } from './setup.ts';

export interface Boundaries {
  readonly physical: readonly PhysicalBoundary[];
  readonly poleSigns: Vector;
}

/** The type of each variable on one side, with `pole` spelt out. */
function typesOn(
  { settings, parameters, domain }: Setup,
  model: Model,
  axis: number,
  side: Side,
  isExact = false,
): string[] {
  const key = boundaryKey(axis, side);
  const { variables } = model.equations;
  const given = (k: number): boolean => settings.originOf(key, k) !== undefined;
  const onPole = domain.pole?.axis === axis && domain.pole.sides[side];
  // AMRVAC's 'pole' leaves out the radial component.
  const turning =
    domain.system === 'spherical' ? [1, 2] : [azimuthOf(domain.system) ?? 0, ...(isExact || !given(0) ? [0] : [])];
  return variables.map(({ axis: component, followsFirstBoundary }, k) => {
    const type = onPole && !given(0) ? 'pole' : parameters[key][followsFirstBoundary ? 0 : k];
    return type === 'pole' ? (component !== undefined && turning.includes(component) ? 'asymm' : 'symm') : type;
  });
}

function checkTypes(setup: Setup, model: Model, axis: number, types: readonly string[][], notify: Notify): void {
  const { settings, problem, domain } = setup;
  const names = model.equations.conservedNames;
  const keys = sides.map((side) => boundaryKey(axis, side));
  for (const side of sides) {
    const [key, partner] = [keys[side], keys[1 - side]];
    const stray = types[side].findIndex((type) => type !== 'periodic');
    if (types.flat().includes('periodic') && stray >= 0) {
      const cause = types[side].includes('periodic')
        ? `${key} is 'periodic' for some variables, but not for ${names[stray]}`
        : `${partner} is 'periodic', but its partner ${key} is not`;
      const origin = settings.originOf(key, stray) ?? settings.originOf(key) ?? settings.originOf(partner);
      throw new InputError(`${cause}. Write ${key} = ${names.length}*'periodic'.`, origin);
    }
    if (types[side].includes('special') && !problem.boundary)
      throw settings.error(
        `${key} = 'special' needs ${setup.code.foreign.hookNames ? hookText(setup, 'boundary') : 'a boundary function in the problem file'}.`,
        key,
      );
    const hasLateHook = problem.boundary && setup.code.foreign.hookNames && !types[side].includes('special');
    if (types[side].includes('bc_icarus') && !hasLateHook)
      throw settings.error(
        `${key} = 'bc_icarus' needs a mod_usr.t with usr_special_bc, and no 'special' beside it.`,
        key,
      );
    if (domain.pole?.axis === axis && domain.pole.sides[side] && !types[side].every((type) => type.endsWith('symm')))
      throw settings.error(`${key} lies on a pole, and must be ${names.length}*'pole', or 'symm' and 'asymm'.`, key);
    const exact = typesOn(setup, model, axis, side, true);
    if (`${exact}` !== `${types[side]}`)
      notify(
        located(
          `${key} = 'pole' keeps the sign of radial components, as in AMRVAC, so that cells beside the axis are only of first order. For the exact reflection, write ${key} = ${exact.map((type) => `'${type}'`).join(', ')}.`,
          settings.originOf(key),
        ),
      );
    const surplus = settings.originOf(key, names.length);
    if (surplus && new Set(setup.parameters[key].filter((_, k) => settings.originOf(key, k))).size > 1)
      notify(
        located(
          `${key} has more types than the run has variables (${names.join(', ')}); the rest are ignored.`,
          surplus,
        ),
      );
  }
}

function specialBoundary(
  { code, parameters }: Setup,
  model: Model,
  axis: number,
  side: Side,
): Partial<PhysicalBoundary> {
  const { hooks } = model;
  const [hook, { boundaryField }] = [code.hooks.boundary as UserHook, code.hooks];
  const { induction } = model.equations;
  const isCleaned = induction && parameters.dimensions > 1 && !induction.isStaggered;
  const cellOf = ({ slot, register, site, layer }: GhostPlace) => ({
    cell: new BlockCell({ meaning: model, slot, register }, site),
    layer,
  });
  return {
    special(place, u) {
      const ghost = cellOf(place);
      return hooks.changed(hook, hooks.views.ofGhost(ghost, u, axis, side), u, ghost.cell.background);
    },
    specialFace(place, u, across, end, field) {
      const [ghost, component] = [cellOf(place), induction?.components[across] ?? 0];
      const face = hooks.views.ofGhost(ghost, u, axis, side, { axis: across, side: end, field });
      if (boundaryField) return hooks.read(boundaryField, face, components('b'), [field, field, field])[across];
      return across === axis
        ? field
        : hooks.changed(hook, face, u.with(component, field), ghost.cell.background)[component];
    },
    solenoidalFrom:
      isCleaned && parameters.boundary_divbfix[2 * axis + side]
        ? parameters.boundary_divbfix_skip[2 * axis + side]
        : undefined,
  };
}

/** A pole joins cells whose numbers are half of the count apart. Their angles are half a turn apart only without stretching. */
function checkStretchedPole({ domain: { pole, axes }, settings }: Setup, { equations }: Model, notify: Notify): void {
  if (!pole || axes[pole.around].stretch === 'none') return;
  if (equations.induction?.isStaggered)
    throw settings.error("a pole with stretched φ needs a typedivbfix other than 'ct'.", 'stretch_dim');
  notify(
    located(
      'with stretched φ, the cells that a pole joins do not face each other, as in AMRVAC. Unless the state is symmetric about the axis, those beside it are only of first order.',
      settings.originOf('stretch_dim', pole.around),
    ),
  );
}

export function boundariesOf(setup: Setup, model: Model, notify: Notify): Boundaries {
  const { domain, settings } = setup;
  const physical: PhysicalBoundary[] = [];
  let poleSigns: Vector = [];
  checkStretchedPole(setup, model, notify);
  for (const [axis, { periodic }] of domain.axes.entries()) {
    const types = sides.map((side) => typesOn(setup, model, axis, side));
    checkTypes(setup, model, axis, types, notify);
    for (const side of periodic ? [] : sides) {
      if (domain.pole?.axis === axis && domain.pole.sides[side]) {
        const signs = types[side].map((type) => (type === 'asymm' ? -1 : 1));
        const keys = sides.map((end) => boundaryKey(axis, end));
        if (poleSigns.length > 0 && `${poleSigns}` !== `${signs}`)
          throw settings.error(`${keys.join(' and ')} both lie on poles, and must be the same.`, ...keys);
        poleSigns = signs;
        continue;
      }
      const own = types[side].map((type) => (type === 'bc_icarus' ? 'bc_data' : type)) as BoundaryType[];
      const special = own.includes('special')
        ? specialBoundary(setup, model, axis, side)
        : types[side].includes('bc_icarus') && {
            ...specialBoundary(setup, model, axis, side),
            solenoidalFrom: undefined,
          };
      const outflowing = model.equations.variables.findIndex(
        (variable) => variable.stopsInflow && variable.axis === axis,
      );
      physical.push({ axis, side, types: own, outflowing, ...special });
    }
  }
  return { physical, poleSigns };
}
