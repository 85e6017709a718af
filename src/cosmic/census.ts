/** Counts the particles of all ranks, and writes what they show. */

import type { ImageAxis } from '../formats/fits.ts';
import { csvOf } from '../formats/markup.ts';
import type { Vector } from '../maths/vector.ts';
import { dot, plus, range, sum } from '../maths/vector.ts';
import { givenOr } from '../parameters/schema.ts';
import type { MapStyle } from '../plot/map.ts';
import { imageMap } from '../plot/map.ts';
import type { Ranks } from '../ranks/ranks.ts';
import { exactSums } from '../ranks/sums.ts';
import type { CosmicValues } from './parameters.ts';
import type { Spectra } from './report.ts';
import { estimateLabel, spectraFigure, spectraOf, spectrumRows, withErrors } from './report.ts';
import type { Swarm } from './swarm.ts';
import type { Bins, Estimate } from './tally.ts';
import { binCentres, cutoffOf, cutoffShapeOf, jackknife, slopeOf, Tally } from './tally.ts';

export const remnantBins: Bins = { lowest: -4.1, width: 0.2, count: 80 };
/** From 1.35 to 3.7 times the injection energy. */
const fitRange = [0.3, 1.3];
const mapRadii = 120;

/** How pictures become PNG, which only a host can do. */
export interface Painter {
  png(svg: string): Uint8Array;
  readonly encode: MapStyle['encode'];
}

export interface Census {
  readonly all: Tally;
  /** The first tenth that was injected, and their offspring. */
  readonly early: Tally;
  /** Weights by radius and energy. */
  readonly map: Float64Array;
  readonly reach: number;
}

/** Only the first rank gets the whole count. `shockAt` is the forward shock's radius for a colatitude. */
export function censusOf(
  swarm: Swarm,
  ranks: Ranks,
  values: CosmicValues,
  shockAt: (theta: number) => number,
  from: number,
  reach: number,
): Census {
  const [all, early] = [new Tally(remnantBins), new Tally(remnantBins)];
  const [x, theta, root, weight, ancestor] = (['x', 'theta', 'root', 'weight', 'ancestor'] as const).map((name) =>
    swarm.column(name),
  );
  const behind = givenOr(values.shock_zone, 0.01);
  const size = all.weights.length;
  const sums = exactSums(ranks, 2 * size + mapRadii * remnantBins.count, (add) => {
    for (let k = 0; k < swarm.count; k++) {
      const shock = shockAt(theta[k]);
      const zone = x[k] > shock ? 0 : x[k] > shock - behind * (shock - from) ? 1 : 2;
      const place = all.placeOf(ancestor[k], zone, root[k]);
      if (place === undefined) continue;
      add(place, weight[k]);
      if (ancestor[k] < 0.1 * values.particles) add(size + place, weight[k]);
      const column = Math.floor((mapRadii * (x[k] - from)) / (reach - from));
      if (column >= 0 && column < mapRadii) add(2 * size + (place % remnantBins.count) * mapRadii + column, weight[k]);
    }
  });
  all.weights.set(sums.subarray(0, size));
  early.weights.set(sums.subarray(size, 2 * size));
  return { all, early, map: sums.subarray(2 * size), reach };
}

export function findingsOf(
  { all, early }: Census,
  { injection_energy, reference_slope }: CosmicValues,
): Record<string, Estimate> {
  const [overall, atShock] = [all.parts(), all.parts('shock')];
  const slope = (spectrum: Vector): number => slopeOf(remnantBins, spectrum, fitRange);

  const energies = binCentres(remnantBins).map((u) => injection_energy * Math.exp(u));
  return {
    slope: jackknife(overall, slope),
    slopeAtShock: jackknife(atShock, slope),
    maxEnergyTeV: jackknife(overall, (spectrum) => injection_energy * cutoffOf(remnantBins, spectrum, reference_slope)),

    earlyEnergyTeV: jackknife(early.parts(), (spectrum) => dot(spectrum, energies) / sum(spectrum)),
  };
}

export function cutoffShapesOf({ all }: Census): Record<string, Estimate> {
  const shape = (spectrum: Vector): number => cutoffShapeOf(remnantBins, spectrum, fitRange[0]);
  return { cutoffShape: jackknife(all.parts(), shape), cutoffShapeAtShock: jackknife(all.parts('shock'), shape) };
}

const spectraIn = ({ all, early }: Census): Spectra => ({ ...spectraOf(all), early: withErrors(early.parts()) });

export const censusTable = (census: Census, values: CosmicValues): string =>
  csvOf(spectrumRows(remnantBins, spectraIn(census), 'energyTeV', values.injection_energy));

/** The endings and contents of the files at the end of a run. `invalid` takes the place of the titles. */
export function* censusFiles(
  census: Census,
  values: CosmicValues,
  name: string,
  from: number,
  painter: Painter,
  invalid: string | undefined,
): Generator<[string, string | Uint8Array]> {
  const { slope, maxEnergyTeV } = findingsOf(census, values);
  const overall = census.all.parts().reduce(plus);
  const filled = range(remnantBins.count).filter((bin) => overall[bin] > 0);
  yield ['.csv', censusTable(census, values)];
  if (filled.length === 0) return;
  const title = invalid ?? `${name}: q = ${estimateLabel(slope)}, E_max = ${estimateLabel(maxEnergyTeV)} TeV`;
  yield [
    '.png',
    painter.png(spectraFigure(remnantBins, spectraIn(census), 'energy [TeV]', values.injection_energy, title)),
  ];
  const [low, high, { lowest, width }] = [filled[0], filled[filled.length - 1] + 1, remnantBins];
  const axes = [
    { name: 'radius', unit: '-', count: mapRadii, start: from, step: (census.reach - from) / mapRadii },
    {
      name: 'log₁₀ energy',
      unit: 'TeV',
      count: high - low,
      start: Math.log10(values.injection_energy) + (lowest + low * width) * Math.LOG10E,
      step: width * Math.LOG10E,
    },
  ];
  const cells = census.map.slice(low * mapRadii, high * mapRadii);
  const middle = (axis: ImageAxis, k: number): number => axis.start + (k + 0.5) * axis.step;
  yield [
    '_map.csv',
    csvOf(
      Array.from(cells, (weight, k) => ({
        radius: middle(axes[0], k % mapRadii),
        energyTeV: 10 ** middle(axes[1], Math.floor(k / mapRadii)),
        weight,
      })),
    ),
  ];
  if (cells.some((weight) => weight > 0))
    yield [
      '_map.png',
      painter.png(
        imageMap(
          { name: 'particles', unit: '', axes, values: cells },
          { log: true, title: 'Where the particles are', encode: painter.encode },
        ),
      ),
    ];
}
