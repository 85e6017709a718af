/** Closed forms of Schure et al. (2010), in cgs units, for relativistic particles of unit charge. */

import { cgs } from '../../maths/constants.ts';

/** λs of Eq. 6. */
export const synchrotronLambda = cgs.thomson / (6 * Math.PI * cgs.electronMass * cgs.light);
export const electronRestEnergy = cgs.electronMass * cgs.light ** 2;
export const teraElectronVolt = 1e12 * cgs.electronVolt;

export const bohmKappa = (energy: number, field: number): number => (energy * cgs.light) / (3 * cgs.charge * field);

/** −d ln E/dt of an electron. Light scatters in the Thomson limit, like a field of the same energy density. */
export const electronLossRate = (energy: number, field: number, radiationDensity = 0): number =>
  (synchrotronLambda * (field ** 2 + 8 * Math.PI * radiationDensity) * energy) / electronRestEnergy;

/** d ln E/dt at a parallel shock: Eq. 7, with r − 1 where the paper prints 3. */
export const accelerationRate = (compression: number, speed: number, kappa: number): number =>
  ((compression - 1) * speed ** 2) / (3 * compression * (compression + 1) * kappa);

/** The steady slope behind a tanh profile of width L with constant κ (Drury, Axford & Summers 1982). */
export const tanhSlope = (compression: number, width: number, kappa: number): number =>
  (compression + 2 + (1.5 * width) / kappa) / (compression - 1);
