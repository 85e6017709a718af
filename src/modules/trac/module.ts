import { isUniform } from '../../amr/domain.ts';
import { physicsModule } from '../../engine/module.ts';
import type { Operator } from '../../engine/stepping/operator.ts';
import { integer, logical, real } from '../../parameters/schema.ts';
import { Cutoffs, cutoffField } from './cutoffs.ts';

const switches = ['hd_trac', 'mhd_trac', 'rhd_trac'];
const on = logical(false, 'Broaden the transition region (TRAC).');
const methodInGas = integer(1, 'The TRAC method.', { min: 0, max: 2 });

export const tracModule = physicsModule({
  name: 'trac',
  namelists: {
    hd: { hd_list: { hd_trac: on, hd_trac_type: methodInGas } },
    rhd: { rhd_list: { rhd_trac: on, rhd_trac_type: methodInGas } },
    mhd: {
      mhd_list: {
        mhd_trac: on,
        mhd_trac_type: integer(1, 'The TRAC method.', { min: 0, max: 6 }),
        mhd_trac_mask: real(0, 'The height up to which types 5 and 6 follow field lines.'),
        mhd_trac_finegrid: integer(
          4,
          'Finest cells between the lines of types 3 and 5; lines per finest block for 4 and 6.',
          { min: 1 },
        ),
      },
    },
  },
  switches,
  needs: ['conduction'],

  check(rules, { parameters: p, domain, problem: { physics } }) {
    const tracesLines = p.mhd_trac && p.mhd_trac_type > 2 && p.dimensions > 1;
    rules.needs(
      tracesLines ? ['mhd_trac_type'] : [],
      isUniform(domain),
      'a Cartesian geometry without stretch_dim, if it is above 2',
    );
    rules.needs(
      tracesLines && p.mhd_trac_type > 4 ? ['mhd_trac_type'] : [],
      p.mhd_trac_mask > domain.axes[p.dimensions - 1].min,
      'mhd_trac_mask to be a height above the bottom of the domain',
    );
    rules.idle(rules.switched(...switches).length === 0, `${physics}_trac = T`, `${physics}_trac_type`);
    rules.idle(!(p.mhd_trac && p.mhd_trac_type > 2), 'mhd_trac_type above 2', 'mhd_trac_finegrid');
    rules.idle(!(p.mhd_trac && p.mhd_trac_type > 4), 'mhd_trac_type 5 or 6', 'mhd_trac_mask');
  },

  provide: () => ({ cutoffTemperature: (cell) => cell.auxiliary(cutoffField) }),

  build({ fluid, parameters: p }) {
    const asked = p.hd_trac_type ?? p.rhd_trac_type ?? p.mhd_trac_type;
    // In 1D there is only one field line.
    const options = {
      type: p.dimensions === 1 && asked > 2 ? 1 : asked,
      fineness: p.mhd_trac_finegrid,
      top: p.mhd_trac_mask,
    };
    const compile: Operator['compile'] = (runtime) => new Cutoffs(runtime, fluid, options);
    return {
      operators: [{ name: 'TRAC', shares: { start: 1 }, access: 'reads', fields: [cutoffField], compile }],
      hasDeviceForm: true,
    };
  },
});
