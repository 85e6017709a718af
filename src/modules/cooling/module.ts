import { physicsModule } from '../../engine/module.ts';
import { isSwitched } from '../../engine/setup/rules.ts';
import type { Setup } from '../../engine/setup/setup.ts';
import type { ValuesOf } from '../../parameters/schema.ts';
import { logical } from '../../parameters/schema.ts';
import type { CoolingCurve } from '../../physics/cooling/curves.ts';
import { coolingCurves, curveFromTable } from '../../physics/cooling/curves.ts';
import { cooling } from './cooling.ts';
import { rc_list } from './parameters.ts';

const switches = ['hd_radiative_cooling', 'mhd_radiative_cooling', 'rhd_radiative_cooling'];
const on = logical(false, 'Radiative cooling; see `&rc_list`.');

export function curveOf({ parameters, settings, readText }: Setup<ValuesOf<typeof rc_list>>): CoolingCurve {
  if (parameters.cooling_table === '') return coolingCurves[parameters.coolcurve];
  const { file, text } = readText(parameters.cooling_table, settings.originOf('cooling_table')?.file ?? '');
  return curveFromTable(text, file);
}

export const coolingModule = physicsModule({
  name: 'cooling',
  namelists: {
    hd: { hd_list: { hd_radiative_cooling: on }, rc_list },
    mhd: { mhd_list: { mhd_radiative_cooling: on }, rc_list },
    rhd: { rhd_list: { rhd_radiative_cooling: on }, rc_list },
  },
  switches,
  // It takes no more than the heat that the other sources have left.
  after: ['dust', 'divergence'],

  check(rules, { parameters: p, problem: { physics }, domain }) {
    const given = rules.switched(...switches);
    rules.needs(given, isSwitched(p, `${physics}_energy`), `${physics}_energy = T`);
    rules.needs(
      given.length > 0 && p.coolmethod === 'explicit2' ? ['coolmethod'] : [],
      p.cfrac >= 0.02,
      "cfrac of at least 0.02 if it is 'explicit2'",
    );
    rules.needs(
      given.length > 0 ? rules.switched('rad_cut') : [],
      domain.system === 'Cartesian',
      'a Cartesian geometry',
    );
    rules.idle(given.length > 0 && !p.rad_cut, 'rad_cut = T', 'rad_cut_hgt', 'rad_cut_dey');
    rules.idle(p.cooling_table, 'cooling_table to be empty', 'coolcurve');
  },

  build(context) {
    const { fluid, terms, ownRates, parameters: p } = context;
    const alongside = p.rc_split === p.source_split_usr ? ownRates : undefined;
    const source = cooling(
      fluid,
      curveOf(context),
      p,
      terms.cutoffTemperature,
      terms.background?.isThermallyBalanced ?? false,
      alongside,
    );
    return { sources: [source], radiativeLoss: source.loss };
  },
});
