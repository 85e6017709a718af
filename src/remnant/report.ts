/** A remnant's history as a table and as figures. */
import { cgs } from '../maths/constants.ts';
import { range } from '../maths/vector.ts';
import { type Curve, linePlot, type Panel } from '../plot/lines.ts';
import type { RemnantHistory, RemnantSample } from './model.ts';
import { neutralMass } from './shells.ts';
import { leadingShock, uniformReverseShock } from './truelove-mckee.ts';

/** Fifty to a decade of time, and both sides of each event. */
export function samplesOf(history: RemnantHistory): RemnantSample[] {
  const { start, final, events } = history;
  const first = start.timeYr > 1e-9 * final.timeYr ? start.timeYr : 1e-3 * Math.min(final.timeYr, 10);
  const count = Math.ceil(50 * Math.log10(final.timeYr / first)) + 1;
  const spaced = range(count).map((k) => first * (final.timeYr / first) ** (k / count));
  const around = Object.values(events).flatMap(({ timeYr }) => [timeYr * (1 - 1e-7), timeYr * (1 + 1e-7)]);
  const times = [...spaced, ...around].filter((time) => time > start.timeYr * (1 + 1e-9) && time < final.timeYr);
  return [start, ...times.sort((a, b) => a - b).map(history.at), final];
}

/** Each name ends in its unit. */

const curveOf = (name: string, samples: readonly RemnantSample[], key: keyof RemnantSample): Curve => ({
  name,
  x: samples.map((sample) => sample.timeYr),
  y: samples.map((sample) => sample[key]),
});

function comparisons({ values }: RemnantHistory, times: readonly number[]): Curve[] {
  if (values.medium !== 'uniform' || values.ejecta_profile !== 'power_law') return [];
  const mass = values.ejecta_mass * cgs.solarMass;
  const length = Math.cbrt(mass / (values.ambient_density * neutralMass)); // Eq. 40
  const duration = length * Math.sqrt(mass / values.energy); // Eq. 41
  const scaled = (name: string, radiusAt: (time: number) => number): Curve => ({
    name,
    dashed: true,
    x: times,
    y: times.map((time) => (length * radiusAt((time * cgs.year) / duration)) / cgs.parsec),
  });
  const leading = scaled('Truelove & McKee', leadingShock(values.ejecta_index));
  return values.ejecta_index === 0 ? [leading, scaled('their reverse shock', uniformReverseShock)] : [leading];
}

/** A quantity that falls to nothing would stretch a logarithmic axis over all its decades. */
function panel(name: string, curves: readonly Curve[], decades = 5): Panel {
  const floor = Math.max(...curves.map(({ y }) => Math.max(...y))) * 10 ** -decades;
  return {
    name,
    curves: curves.map((curve) => ({ ...curve, y: curve.y.map((value) => (value > floor ? value : NaN)) })),
  };
}

const figure = (panels: readonly Panel[], title: string): string =>
  linePlot(
    panels.filter(({ curves }) => curves.some(({ y }) => y.some(Number.isFinite))),
    't (yr)',
    { log: true, logAbscissa: true, title },
  );

/** Radii, speeds, energies, luminosities and momentum. `others` are further radii to show. */
export function historyFigure(
  history: RemnantHistory,
  samples: readonly RemnantSample[],
  others: readonly Curve[],
): string {
  const curves = (keys: Readonly<Record<string, keyof RemnantSample>>): Curve[] =>
    Object.entries(keys).map(([name, key]) => curveOf(name, samples, key));
  const radii = curves({ 'leading shock': 'leadingRadiusPc', 'reverse shock': 'reverseRadiusPc' });
  const ejected = {
    name: 'of the explosion',
    dashed: true,
    x: radii[0].x,
    y: samples.map(() => history.ejectaMomentumGCmS),
  };
  return figure(
    [
      panel('radius (pc)', [...radii, ...comparisons(history, radii[0].x), ...others]),
      panel(
        'speed (km/s)',
        curves({ 'leading shock': 'leadingSpeedKmS', 'reverse, in the ejecta': 'reverseSpeedKmS' }),
      ),
      panel('energy (erg)', curves({ thermal: 'thermalErg', kinetic: 'kineticErg', radiated: 'radiatedErg' }), 2),
      panel(
        'luminosity (erg/s)',
        curves({ 'swept-up gas': 'ambientLuminosityErgS', 'shocked ejecta': 'ejectaLuminosityErgS' }),
        7,
      ),
      panel('momentum (g cm/s)', [...curves({ 'of the shocked gas': 'shockedMomentumGCmS' }), ejected]),
    ],
    'Thin-shell supernova remnant',
  );
}

/** Several models side by side, each under its name. */
export function sweepFigure(models: readonly (readonly [string, RemnantHistory])[], varied: string): string {
  const sampled = models.map(([name, history]) => [name, samplesOf(history)] as const);
  const across = (name: string, key: keyof RemnantSample, decades?: number): Panel =>
    panel(
      name,
      sampled.map(([model, samples]) => curveOf(model, samples, key)),
      decades,
    );
  return figure(
    [
      across('leading shock (pc)', 'leadingRadiusPc'),
      across('reverse shock (pc)', 'reverseRadiusPc'),
      across('shocked ejecta (M☉)', 'shockedEjectaMassSolar'),
      across('thermal energy (erg)', 'thermalErg', 2),
      across('momentum (g cm/s)', 'shockedMomentumGCmS'),
    ],
    `Thin-shell remnants by ${varied}`,
  );
}
