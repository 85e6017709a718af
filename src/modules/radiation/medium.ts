'use kernel';

/** From the parameters and the hooks to what the radiation meets. */

import { hook, type ModuleContext } from '../../engine/module.ts';
import type { CellView } from '../../engine/problem.ts';
import type { Cell } from '../../physics/cell.ts';
import type { fld_list, rhd_list } from '../../physics/radiation/parameters.ts';
import { opacityUnit } from '../../physics/radiation/radiating-gas.ts';
import type { Medium } from './fld.ts';
import { opacityLaws, tabulatedOpacity } from './opacities.ts';

/** Under `afld`, the hook is asked for each `axis`, counted from 1. */
type Passage = CellView & { readonly axis: number };

export const mediumHooks = {
  /** In cm²/g. */
  opacity: hook<Passage, number>(),
  /** The same for absorption and emission alone, such as a Planck mean. */
  absorptionOpacity: hook<CellView, number>(),
  /** λ. It may give another R too, for the Eddington factor λ + λ²R². */
  fluxLimiter: hook<Passage & { readonly R: number }, { readonly lambda: number; readonly R?: number }>(),
  /** What takes the place of the cell's `D`, in code units. */
  diffusionCoefficient: hook<Passage & { readonly D: number }, number>(),
};

type Context = ModuleContext<{ rhd: { rhd_list: typeof rhd_list; fld_list: typeof fld_list } }, typeof mediumHooks>;

/** One law, or one for each axis. */
export const lawsOf = (p: Context['parameters']): readonly string[] =>
  p.fld_opacity_law.slice(0, p.rhd_radiation_formalism === 'afld' ? p.dimensions : 1);

export function opacityOf({ fluid, parameters: p, settings, readText, hooks, own }: Context): Medium['opacity'] {
  const laws = lawsOf(p).map((name) => {
    if (name !== 'opal') return opacityLaws(p.fld_kappa0, p.He_abundance, p)[name];
    const origin = settings.originOf('fld_opal_table') ?? settings.originOf('fld_opacity_law');
    const { text, file } = readText(p.fld_opal_table, origin?.file ?? '');
    return tabulatedOpacity(text, file, p);
  });
  return (cell, axis) => {
    const [{ rho, p: pressure }, law] = [fluid.in(cell), laws[axis]];
    const given =
      !law && own.opacity
        ? hooks.number(own.opacity, hooks.views.ofCell(cell, { axis: axis + 1 }))
        : law(rho, pressure / rho);
    return given * (1 / opacityUnit(p));
  };
}

export function mediumOf({ parameters: p, hooks, own }: Context, opacity: Medium['opacity']): Medium {
  const { absorptionOpacity, fluxLimiter, diffusionCoefficient } = own;
  const view = (cell: Cell, axis: number, more: Record<string, number>) =>
    hooks.views.ofCell(cell, { axis: axis + 1, ...more });
  return {
    isAnisotropic: p.rhd_radiation_formalism === 'afld',
    opacity,
    absorptionOpacity:
      absorptionOpacity && ((cell) => hooks.number(absorptionOpacity, hooks.views.ofCell(cell)) * (1 / opacityUnit(p))),
    limiter:
      fluxLimiter && ((cell, axis, R) => hooks.read(fluxLimiter, view(cell, axis, { R }), ['lambda', 'R'], [NaN, R])),
    coefficient(cell, axis, usual) {
      const D = p.fld_diff_testcase ? 1 : usual;
      return diffusionCoefficient ? hooks.number(diffusionCoefficient, view(cell, axis, { D })) : D;
    },
  };
}
