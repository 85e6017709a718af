import type { Problem } from 'alfven';

/** In cm. The sizes follow n(a) ∝ a^−3.5, and are split into bins of equal mass. */
const [smallest, largest] = [1e-7, 5e-5];

function grainSize(bin: number, bins: number): number {
  const [low, high] = [bin, bin + 1].map(
    (k) => (smallest ** 0.5 + ((largest ** 0.5 - smallest ** 0.5) * k) / bins) ** 2,
  );
  return ((5 / 3) * (high ** -1.5 - low ** -1.5)) / (high ** -2.5 - low ** -2.5);
}

const each = <T>(count: number, of: (k: number) => T): T[] => Array.from({ length: count }, (_, k) => of(k));

/** A shock of Mach 2 runs into a slanted cloud of dense, dusty gas. */
export default {
  physics: 'hd',
  geometry: 'Cartesian_2D',
  units: { length: 3.08567758e15, numberdensity: 1e3, velocity: 1e6 },
  overrides: ({ dust_n_species: bins, unit_length, unit_density }) => ({
    hd_gamma: 1.4,
    dust_size: each(bins, (bin) => grainSize(bin, bins) / unit_length),
    dust_density: each(bins, () => 3.3 / unit_density),
  }),
  initial({ x1, x2 }, { dust_n_species: bins }) {
    if (x1 <= 0.4) return { rho: (1.4 * 8) / 3, v1: 1.25, p: 4.5 };
    // The edge lies on cell centres, and this value of π decides their side.
    if (x1 <= 0.5 + x2 / Math.tan(Number('3.14159265') / 4)) return { rho: 1.4, p: 1 };
    return { rho: 4.2, p: 1, ...Object.fromEntries(each(bins, (bin) => [`rhod${bin + 1}`, 0.042 / bins])) };
  },
} satisfies Problem;
