'use kernel';
import { physicsModule } from '../../engine/module.ts';
import { continuedField } from '../../engine/state-field.ts';
import { dot, plusScaled, scaled, type Vector } from '../../maths/vector.ts';
import { logical } from '../../parameters/schema.ts';
import { type Cell, once, type Source } from '../../physics/cell.ts';
import { LineForce } from './line-force.ts';
import { cak_list } from './parameters.ts';

const about = "The force of a hot star's light on lines and electrons; see `&cak_list`.";
const switches = ['hd_cak_force', 'mhd_cak_force'];

const storedNames = ({ cak_vector_force }: { cak_vector_force: boolean }): string[] =>
  cak_vector_force ? ['gcak1', 'gcak2', 'gcak3'] : ['gcak1', 'fdfac'];

export const cakModule = physicsModule({
  name: 'line driving',
  namelists: {
    hd: { hd_list: { hd_cak_force: logical(false, about) }, cak_list },
    mhd: { mhd_list: { mhd_cak_force: logical(false, about) }, cak_list },
  },
  switches,
  conflicts: [['cak_1d_force', 'cak_vector_force']],
  after: ['gravity'],
  storedNames,

  check(rules, { parameters: p, domain }) {
    const isOn = rules.switched(...switches);
    rules.needs(isOn, p.cak_1d_force || p.cak_vector_force, 'cak_1d_force = T or cak_vector_force = T');
    rules.needs(isOn, p.cak_rstar > 0 && p.cak_twind > 0, 'the star: cak_rstar and cak_twind, or set_cak_force_norm');
    rules.needs(isOn, domain.system === 'spherical', 'a spherical geometry, with the star at its centre');
    rules.needs(
      isOn,
      rules.switched('has_equi_rho0', 'has_equi_pe0').length === 0,
      'a gas of which nothing is split off',
    );
    const radius = p.cak_rstar / p.unit_length;
    const inside = `xprobmin1 at or above the star's radius, which is ${radius} in units of unit_length`;
    rules.needs(isOn, domain.axes[0].min > 0.9 * radius, inside);
    rules.idle(p.cak_vector_force, 'cak_1d_force = T', 'cak_1d_opt');
    rules.idle(p.cak_1d_force, 'cak_vector_force = T', 'nthetaray', 'nphiray', 'fix_vector_force_1d');
    rules.idle(isOn.length > 0 && (p.cak_vector_force || p.cak_1d_opt < 2), 'cak_1d_opt = 2', 'gayley_q0');
  },

  build({ fluid, parameters: p, domain, geometry }) {
    const force = new LineForce(fluid, p);
    const names = storedNames(p);
    const field = continuedField({ name: 'line force', components: names.length }, domain);
    const values = once<Vector>((cell) => (p.cak_vector_force ? force.vector(cell) : force.radial(cell)));
    const accelerationOf = (cell: Cell, [radial, ...others]: Vector): Vector => [
      radial + force.continuum(cell),
      ...[0, 1].map((k) => (p.cak_vector_force && k + 1 < geometry.components ? others[k] : 0)),
    ];
    const source: Source = {
      name: 'line driving',
      timing: p.cak_split ? 'split' : 'stage',
      record: { field, values },
      apply(u, cell, tau) {
        const { rho, v } = fluid.in(cell);
        const m = scaled(rho, accelerationOf(cell, values(cell)));
        const driven = plusScaled(u, tau, fluid.gain({ m, kinetic: dot(v, m) }));
        if (!fluid.options.energy) return driven;
        // The starlight keeps the wind from cooling as it expands.
        const warm = (fluid.variables.unpack(driven).rho * p.gasConstant * p.cak_twind) / p.unit_temperature;
        return fluid.withPressure(driven, cell.background, Math.max(fluid.pressureOf(driven, cell.background), warm));
      },
      followsCourant: true,
      // From the last step's force, which is at hand.
      rate(cell) {
        const g = accelerationOf(
          cell,
          names.map((_, k) => cell.auxiliary(field, k)),
        );
        const rates = cell.metric.axes.map((axis) => Math.abs(g[axis]) * cell.metric.inverseLength(axis));
        return Math.sqrt(Math.max(...rates)) / (p.courantpar > 0 ? p.courantpar : 1);
      },
    };
    const stored = names.map((name, k) => [name, (cell: Cell) => cell.auxiliary(field, k)]);
    return { sources: [source], carriedFields: [field], storedVariables: Object.fromEntries(stored) };
  },
});
