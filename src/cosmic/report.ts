/** The tables and figures of cosmic-ray spectra. */

import { cgs } from '../maths/constants.ts';
import type { Vector } from '../maths/vector.ts';
import { range, sum } from '../maths/vector.ts';
import { teraElectronVolt } from '../physics/cosmic/estimates.ts';
import type { Radiator } from '../physics/cosmic/radiation.ts';
import { inverseCompton, luminosityOf, pionDecay, synchrotron } from '../physics/cosmic/radiation.ts';
import { numberLabel } from '../plot/figure.ts';
import type { Curve } from '../plot/lines.ts';
import { linePlot } from '../plot/lines.ts';
import type { CosmicValues } from './parameters.ts';
import type { Bins, Estimate, Tally } from './tally.ts';
import { binCentres, jackknife, zones } from './tally.ts';

export type Spectra = Readonly<Record<string, readonly Estimate[]>>;

export const estimateLabel = ({ value, error }: Estimate): string =>
  Number.isFinite(value)
    ? `${numberLabel(value)}${Number.isFinite(error) ? ` ± ${numberLabel(error, 1)}` : ''}`
    : 'unknown';

export const withErrors = (parts: readonly Vector[]): Estimate[] =>
  parts[0].map((_, bin) =>
    jackknife(
      parts.map((part) => [part[bin]]),
      ([total]) => total,
    ),
  );

export const spectraOf = (tally: Tally, hasOverall = true): Spectra => ({
  ...(hasOverall && { overall: withErrors(tally.parts()) }),
  ...Object.fromEntries(zones.map((zone) => [zone, withErrors(tally.parts(zone))])),
});

/** dN/d ln p. `unit` is the injection momentum in the units of the first column. */
export const spectrumRows = (bins: Bins, spectra: Spectra, first: string, unit: number): Record<string, number>[] =>
  binCentres(bins).map((u, bin) => {
    const columns = Object.entries(spectra).flatMap(([name, spectrum]) => [
      [name, spectrum[bin].value],
      [`${name}Error`, spectrum[bin].error],
    ]);
    return { [first]: unit * Math.exp(u), ...Object.fromEntries(columns) };
  });

/** p² dN/dp, which is flat for q = 2. Bins that are mostly noise are left out. */
export function spectraFigure(bins: Bins, spectra: Spectra, abscissa: string, unit: number, title: string): string {
  const curves = Object.entries(spectra).map(([name, spectrum]) => {
    const shown = binCentres(bins).flatMap((u, bin) =>
      u > -1 && spectrum[bin].error < 0.9 * spectrum[bin].value ? [{ p: Math.exp(u), ...spectrum[bin] }] : [],
    );
    return {
      name,
      x: shown.map(({ p }) => unit * p),
      y: shown.map(({ p, value }) => p * value),
      errors: shown.map(({ p, error }) => p * error),
    };
  });
  const drawn = curves.some(({ x }) => x.length > 0) ? curves : [{ name: '', x: [unit], y: [1] }];
  return linePlot([{ name: 'p² dN/dp', curves: drawn }], abscissa, { log: true, logAbscissa: true, title });
}

const radiatorsOf = (values: CosmicValues): Record<string, Radiator> =>
  values.species === 'proton'
    ? { pionDecay: pionDecay(values.target_density) }
    : {
        synchrotron: synchrotron(1e-6 * values.field),
        inverseCompton: inverseCompton(values.photon_temperature, values.photon_density * cgs.electronVolt),
      };

/**
 * For each process, the photon energy in eV below which particles under the injection energy would add over a quarter,
 * if they went on as dN/dp ∝ p⁻². No run follows those.
 */
export function emissionReach(values: CosmicValues): Record<string, number> {
  const injection = values.injection_energy * teraElectronVolt;
  const powerLaw = (side: number): [number, number][] =>
    range(140)
      .map((k) => Math.exp(side * 0.05 * (k + 0.5)))
      .map((p) => [injection * p, 1 / p]);
  const photons = range(8 * 22).map((k) => 10 ** (k / 8 - 6));
  const reaches = Object.entries(radiatorsOf(values)).map(([name, radiator]) => {
    const light = (side: number, photon: number): number =>
      luminosityOf(radiator, powerLaw(side), photon * cgs.electronVolt);
    const lacking = photons.findLast((photon) => light(-1, photon) > 0.25 * light(1, photon)) ?? 0;
    // The fit for pions holds for protons above 0.1 TeV, whose photons have a tenth of that.
    return [name, Math.max(lacking, name === 'pionDecay' ? 1e10 : 0)];
  });
  return Object.fromEntries(reaches);
}

/** νLν in erg/s from 1 μeV to 10 PeV, for particles that hold `cosmic_ray_energy` between them. */
export function emissionRows(values: CosmicValues, bins: Bins, spectrum: Vector): Record<string, number>[] {
  // Sixths of a bin keep its edges out of the photons' spectrum.
  const shares = binCentres(bins).flatMap((u, bin) =>
    spectrum[bin] > 0
      ? range(6).map(
          (k) =>
            [
              values.injection_energy * teraElectronVolt * Math.exp(u + ((k - 2.5) / 6) * bins.width),
              spectrum[bin],
            ] as const,
        )
      : [],
  );
  const scale = values.cosmic_ray_energy / sum(shares.map(([energy, count]) => energy * count));
  const radiators = radiatorsOf(values);
  const [from, to] = [values.species === 'proton' ? 9 : -6, 16];
  return range(8 * (to - from) + 1).map((k) => {
    const photonEv = 10 ** (from + k / 8);
    const luminosities = Object.entries(radiators).map(([name, radiator]) => [
      name,
      scale * luminosityOf(radiator, shares, photonEv * cgs.electronVolt),
    ]);
    return { photonEv, ...Object.fromEntries(luminosities) };
  });
}

export function emissionFigure(
  rows: readonly Record<string, number>[],
  reach: Record<string, number>,
  title: string,
): string {
  const reached = Object.keys(reach).map((name) => ({
    name,
    own: rows.filter(({ photonEv }) => photonEv > reach[name]),
  }));
  const peak = Math.max(...reached.flatMap(({ name, own }) => own.map((row) => row[name])), 1e-300);
  const curves = reached.map(({ name, own }) => ({
    name,
    x: own.map(({ photonEv }) => photonEv),
    y: own.map((row) => row[name]),
  }));
  return linePlot([{ name: 'νLν [erg/s]', curves }], 'photon energy [eV]', {
    log: true,
    logAbscissa: true,
    range: [1e-5 * peak, 3 * peak],
    title,
  });
}

export function historyPanels(rows: readonly Record<string, number>[]): string {
  const curve = (name: string, key: string, dashed = false): Curve => ({
    name,
    dashed,
    x: rows.map(({ time }) => time),
    y: rows.map((row) => row[key]),
  });
  const panels = [
    {
      name: 'radius',
      curves: [
        curve('forward shock', 'forwardShock'),
        curve('contact', 'contact', true),
        curve('reverse shock', 'reverseShock'),
      ],
    },
    { name: 'energy [TeV]', curves: [curve('E_max', 'maxEnergyTeV'), curve('Eq. 7', 'estimateTeV', true)] },
    { name: 'first tenth: mean [TeV]', curves: [curve('first tenth', 'earlyEnergyTeV')] },
  ];
  return linePlot(
    panels.filter(({ curves }) => curves.some(({ y }) => y.some(Number.isFinite))),
    'time',
    { title: 'Shocks and cosmic rays' },
  );
}
