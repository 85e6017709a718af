import { type CellView, cgs, coolingCurves, coolingRate, type Problem } from 'alfven';

// Lengths are in pc, times in years, and densities in units of the medium's: one neutral particle per cm³.
const { parsec, year, hydrogenMass, boltzmann, solarMass } = cgs;
const [unitDensity, unitSpeed] = [(14 / 11) * hydrogenMass, parsec / year];
const kelvin = ((14 / 23) * hydrogenMass * unitSpeed ** 2) / boltzmann;

// 10⁵¹ erg in 3 M☉ of ejecta whose density falls as r⁻².
const mass = (3 * solarMass) / (unitDensity * parsec ** 3);
const edgeSpeed = Math.sqrt((6 * 1e51) / (3 * solarMass)) / unitSpeed;

/** The energy lost per volume and time. Gas below 10⁴ K is taken to be kept there. */
function loss({ rho, p }: CellView): number {
  const temperature = (kelvin * p) / rho;
  const rate = temperature > 1e4 ? coolingRate(coolingCurves.Rosner, temperature) : 0;
  return (rho * rho * rate * year) / (unitDensity * unitSpeed ** 2);
}

/** About 300 cells across the remnant, whose size is estimated from free expansion or from Sedov's law. */
function aimedLevel({ x1, t }: CellView): number {
  const size = Math.min(1.2 * edgeSpeed * t, 0.36 * t ** 0.4);
  return Math.max(1, Math.ceil(Math.log2(75 / Math.max(size, x1))));
}

export default {
  physics: 'hd',
  geometry: 'spherical',
  initial({ x1 }, { time_init }) {
    const edge = edgeSpeed * time_init;
    if (x1 > edge) return { rho: 1, p: 100 / kelvin };
    const rho = mass / (4 * Math.PI * edge * x1 * x1);
    return { rho, v1: x1 / time_init, p: 1e-6 * rho * edgeSpeed ** 2 };
  },
  source: (cell) => ({ e: -loss(cell) }),
  timeStep: (cell) => (0.3 * cell.p) / loss(cell),
  minLevel: aimedLevel,
  maxLevel: aimedLevel,
  analysis: (run) => ({ radius: run.maximum(({ x1, rho }) => (rho > 2 ? x1 : 0)) }),
} satisfies Problem;
