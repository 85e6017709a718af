import type { Problem } from 'alfven';

const field = 5 / Math.sqrt(4 * Math.PI);

/** The rotor of Balsara & Spicer (1999): a dense, spinning disc winds up the field and is braked by it. */
export default {
  physics: 'mhd',
  initial({ x1, x2 }, { xprobmin1, xprobmax1, xprobmin2, xprobmax2 }) {
    const [x, y] = [x1 - 0.5 * (xprobmin1 + xprobmax1), x2 - 0.5 * (xprobmin2 + xprobmax2)];
    const r = Math.sqrt(x * x + y * y);
    const taper = Math.min(Math.max((0.115 - r) / 0.015, 0), 1);
    const spin = (2 * taper) / Math.max(r, 0.1);
    return { rho: 1 + 9 * taper, p: 1, v1: -spin * y, v2: spin * x, b1: field };
  },
  vectorPotential: ({ x2 }) => ({ a3: field * x2 }),
} satisfies Problem;
