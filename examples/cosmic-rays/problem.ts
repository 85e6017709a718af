import { cgs, type Problem } from 'alfven';

// Lengths are in pc, times in years, and densities in that of the interstellar medium.
const { parsec, year, solarMass, kilometre } = cgs;
const [unitDensity, unitSpeed] = [2.34e-24, parsec / year];
const unitMass = unitDensity * parsec ** 3;

// 10⁵¹ erg in 3.5 M☉: a uniform core, and an envelope whose density falls as r⁻⁹ (Schure et al. 2010, Eq. 29).
const [core, edge, n] = [0.025, 0.1, 9];
/** ∫ ρ r^(power − 1) dr for a core of density 1. */
const moment = (power: number): number =>
  core ** power * (1 / power + (1 - (core / edge) ** (n - power)) / (n - power));
const coreDensity = (3.5 * solarMass) / unitMass / (4 * Math.PI * moment(3));
const age = Math.sqrt((2 * Math.PI * coreDensity * moment(5) * unitMass * unitSpeed ** 2) / 1e51);
/** ρ r² in a wind of 1.71 × 10⁻⁵ M☉ a year at 10 km/s. */
const wind = (1.71e-5 * solarMass) / unitMass / ((4 * Math.PI * 10 * kilometre) / unitSpeed);
const coldness = ((10 * kilometre) / unitSpeed) ** 2;

export default {
  physics: 'hd',
  geometry: 'spherical',
  units: { length: parsec, velocity: unitSpeed, density: unitDensity },
  namelists: { usr_list: { medium: 'ism' } },
  overrides: { time_init: age },
  initial({ x1 }, { medium }) {
    if (medium !== 'ism' && medium !== 'wind') throw new Error(`medium is 'ism' or 'wind', not '${medium}'`);
    const rho = x1 < edge ? coreDensity * Math.min(1, (core / x1) ** n) : medium === 'wind' ? wind / x1 ** 2 : 1;
    return { rho, v1: x1 < edge ? x1 / age : 0, p: rho * coldness };
  },
  // Expansion would cool the ejecta until their heat is lost in the error of their kinetic energy. They stay at Mach 80.
  process: ({ rho, v1, p }) => ({ p: Math.max(p, 1e-4 * rho * v1 * v1) }),
  // The ejecta start on the finest level, and any shock stays there.
  minLevel(cell, { refine_max_level }) {
    const isSteep = cell.neighbour(-1).v1 - cell.neighbour(1).v1 > 1e-4;
    return isSteep || (cell.t < 2 * age && cell.x1 < edge) ? refine_max_level : 1;
  },
} satisfies Problem<{ medium: string }>;
