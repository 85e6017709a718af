'use kernel';

/** Optically thin radiative losses, n_e n_H Λ(T), of a fully ionised gas. */

import { iterate, seldom } from '../../kernel/iterate.ts';
import { Table } from '../../kernel/table.ts';
import { alongPiece, lastBelow } from '../../maths/interpolation.ts';
import { plus, plusScaled, range, type Vector } from '../../maths/vector.ts';
import type { ValuesOf } from '../../parameters/schema.ts';
import type { Cell, Field, Source } from '../../physics/cell.ts';
import type { CoolingCurve } from '../../physics/cooling/curves.ts';
import { logRate, lossFactor, spanOf } from '../../physics/cooling/curves.ts';
import type { CoolingLoss } from '../../physics/cooling/rate.ts';
import type { Fluid } from '../../physics/fluid/equations.ts';
import { gasLawOf } from '../../physics/fluid/ionisation.ts';
import type { Plasma } from '../../physics/fluid/variables.ts';
import type { Units } from '../../physics/units/units.ts';
import type { rc_list } from './parameters.ts';

type Options = ValuesOf<typeof rc_list> & Units & { readonly He_abundance: number };

/** A curve in code units, as the rate −dT/dt at which gas of unit density cools. */
class CoolingLaw {
  readonly coldest: number;
  readonly hottest: number;
  private readonly logStep: number;
  /** Above the table, the rate goes as this power of T. */
  private readonly hotSlope: number;
  private readonly temperatures: Table;
  private readonly rates: Table;
  /** The factor by which the root of the rate grows across each piece. */
  private readonly growths: Table;
  /** The time in which such gas cools from `hottest` to each temperature, negated: Y of Townsend (2009), Eq. 24. */
  private readonly times: Table;

  constructor(curve: CoolingCurve, gamma: number, options: Options) {
    const { ncool, unit_temperature: kelvin } = options;
    const [low, high] = spanOf(curve);
    const power = lossFactor(options, options.He_abundance);
    const temperatures = range(ncool).map((k) => 10 ** (low + ((high - low) * k) / (ncool - 1)) / kelvin);
    const rates = temperatures.map(
      (T) => ((gamma - 1) / options.gasConstant) * power * 10 ** logRate(curve, Math.log10(T * kelvin)),
    );
    const times = temperatures.map(() => 0);
    // Within a piece the root of the rate is taken as linear. Then the time and its inverse are both rational.
    for (let k = ncool - 2; k >= 0; k--)
      times[k] = times[k + 1] - (temperatures[k + 1] - temperatures[k]) / Math.sqrt(rates[k] * rates[k + 1]);
    this.growths = new Table(rates.map((rate, k) => Math.sqrt((rates[k + 1] ?? rate) / rate)));
    [this.coldest, this.hottest] = [temperatures[0], temperatures[ncool - 1]];
    this.hotSlope = curve.slopes[curve.slopes.length - 1];
    this.logStep = Math.log(this.hottest / this.coldest) / (ncool - 1);
    [this.temperatures, this.rates, this.times] = [new Table(temperatures), new Table(rates), new Table(times)];
  }

  rate(T: number): number {
    const tabulated = T > this.coldest ? alongPiece(this.temperatures, this.rates, this.pieceOf(T), T) : 0;
    return T >= this.hottest ? this.hotRate(T) : tabulated;
  }

  /** The temperature after `exposure`, which is the density times the time: their Eq. 26. */
  cooled(T: number, exposure: number): number {
    const { temperatures, times, coldest, hottest } = this;
    const across = (xs: Table, ys: Table, k: number, x: number, growth: number): number => {
      const share = (x - xs.at(k)) / (xs.at(k + 1) - xs.at(k));
      return ys.at(k) + ((ys.at(k + 1) - ys.at(k)) * share * growth) / (1 + (growth - 1) * share);
    };
    const start = this.pieceOf(T);
    const time = across(temperatures, times, start, T, this.growths.at(start)) - exposure;
    const piece = lastBelow(times, time, exposure < 0 ? times.length - 2 : start);
    const tabulated = piece < 0 ? coldest : across(times, temperatures, piece, time, 1 / this.growths.at(piece));
    // Above the table, T to this power changes at a steady pace.
    const power = 1 - this.hotSlope;
    const beyond = (hot: number): number =>
      hot * Math.max(1 - (power * exposure * this.hotRate(hot)) / hot, 0) ** (1 / power);
    return seldom(T >= hottest, T, beyond, T > coldest ? tabulated : T);
  }

  private hotRate(T: number): number {
    return this.rates.at(this.rates.length - 1) * (T / this.hottest) ** this.hotSlope;
  }

  private pieceOf(T: number): number {
    return Math.min(Math.floor(Math.log(T / this.coldest) / this.logStep), this.rates.length - 2);
  }
}

/** The fall of the temperature `T` during `exposure`. */
type Method = (law: CoolingLaw, T: number, exposure: number, cfrac: number) => number;

const methods: Record<Options['coolmethod'], Method> = {
  exact: (law, T, exposure) => T - law.cooled(T, exposure),
  explicit1: (law, T, exposure) => exposure * law.rate(T),
  /** In equal parts, so many that the first takes no more than `cfrac` of the heat. */
  explicit2(law, T, exposure, cfrac) {
    const most = Math.ceil(1 / cfrac) + 1;
    const parts = Math.min(Math.max(Math.round((exposure * law.rate(T)) / (cfrac * T)), 1) + 1, most);
    const {
      values: [cooled],
    } = iterate([T, 1], most, ([now, part]) => ({
      values: [now - (exposure / parts) * law.rate(now), part + 1],
      isConverged: !(part < parts),
    }));
    return T - cooled;
  },
  semiimplicit: (law, T, exposure) => 0.5 * exposure * (law.rate(T) + law.rate(T - exposure * law.rate(T))),
  /** Backward Euler, by bisection. The last step gives a small loss all its digits. */
  implicit(law, T, exposure) {
    const halved = (fall: number, k: number): number => {
      const trial = fall + T / 2 ** (k + 1);
      return trial < exposure * law.rate(T - trial) ? trial : fall;
    };
    const fall = range(24).reduce(halved, 0);
    return Math.min(exposure * law.rate(T - fall), fall + T / 2 ** 24);
  },
};

/** The share of its losses that a cell has: below `rad_cut_hgt` the gas is no longer thin. */
function exposed({ metric }: Cell, { rad_cut, rad_cut_hgt, rad_cut_dey }: Options): number {
  if (!rad_cut) return 1;
  return Math.exp(-((Math.min(metric.centre(metric.axes.length - 1) - rad_cut_hgt, 0) / rad_cut_dey) ** 2));
}

/**
 * `cutoff` is TRAC's temperature, below which the losses are weakened. With `balanced`, the background loses nothing.
 * `others` are the rates of the conserved variables from a source that acts along with the cooling.
 */
export function cooling(
  fluid: Fluid,
  curve: CoolingCurve,
  options: Options,
  cutoff: Field | undefined,
  balanced: boolean,
  others: Field<Vector> | undefined,
): Source & { readonly loss: CoolingLoss } {
  const { coolmethod, cfrac, gasConstant } = options;
  const law = new CoolingLaw(curve, fluid.options.gamma, options);
  const floor = options.tlow < Infinity ? options.tlow : law.coldest;
  const { temperature: temperatureOf, gasConstant: constantOf } = gasLawOf(options);
  const heatCapacity = (gas: Pick<Plasma, 'rho' | 'p'>): number => constantOf(gas) / (fluid.options.gamma - 1);
  /** The law's rates are for the ionised gas, which has more particles to cool. */
  const haste = (gas: Pick<Plasma, 'rho' | 'p'>): number => gas.rho * (gasConstant / constantOf(gas));
  const spareHeat = (gas: Pick<Plasma, 'rho' | 'p'>): number =>
    heatCapacity(gas) * gas.rho * (temperatureOf(gas) - floor);

  function loss(gas: Pick<Plasma, 'rho' | 'p'>, cell: Cell, tau: number, method = coolmethod): number {
    const T = temperatureOf(gas);
    const weakening = cutoff ? Math.min(T / cutoff(cell), 1) ** 2.5 : 1;
    return T > 0
      ? weakening *
          exposed(cell, options) *
          heatCapacity(gas) *
          gas.rho *
          methods[method](law, T, haste(gas) * tau, cfrac)
      : 0;
  }

  /** Exact cooling starts halfway through any heating (Strang 1968). Else a gas in balance would drift by O(τ). */
  function startOf(cell: Cell, tau: number): Pick<Plasma, 'rho' | 'p'> {
    const { rho, p } = fluid.in(cell);
    if (others === undefined || coolmethod !== 'exact') return { rho, p };
    const halfway = plusScaled(cell.u, 0.5 * tau, others(cell));
    const heated =
      fluid.pressureOf(halfway, cell.background) / (fluid.variables.unpack(halfway).rho + cell.background.rho);
    return { rho, p: Math.max(p, rho * heated) };
  }

  return {
    name: 'radiative cooling',
    loss: (gas, cell) => (spareHeat(gas) > 0 ? loss(gas, cell, 1, 'explicit1') : 0),
    timing: options.rc_split ? 'split' : 'stage',
    apply(u, cell, tau) {
      const { background } = cell;
      const spare = spareHeat({
        rho: fluid.variables.unpack(u).rho + background.rho,
        p: fluid.pressureOf(u, background),
      });
      const heating = balanced ? Math.min(loss(background, cell, tau), Math.max(spareHeat(background), 0)) : 0;
      const heat = heating - Math.min(loss(startOf(cell, tau), cell, tau), Math.max(spare, 0));
      return plus(u, fluid.gain({ heat: options.Tfix ? Math.max(heat, -spare) : heat }));
    },
    rate:
      coolmethod === 'explicit1'
        ? (cell) =>
            (haste(fluid.in(cell)) * law.rate(temperatureOf(fluid.in(cell)))) / (cfrac * temperatureOf(fluid.in(cell)))
        : undefined,
  };
}
