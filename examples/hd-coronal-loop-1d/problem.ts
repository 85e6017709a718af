import { modelAtmosphere, type Problem } from 'alfven';

/** In 10 Mm: the top of the loop, and of the chromosphere. */
const [apex, surface] = [3, 0.6];

const gravity = (s: number): number => -0.202 * Math.cos((0.5 * Math.PI * s) / apex);
const temperature = (s: number): number =>
  s < surface ? 0.02 : 0.02 + Math.sin((0.5 * Math.PI * (s - surface)) / (apex - surface)) ** (2 / 7);

/** One leg of a coronal loop is heated, and fills with gas that evaporates from its foot. */
export default {
  physics: 'hd',
  units: { length: 1e9, temperature: 1e6, numberdensity: 1e9 },
  derive: (units) => ({
    column: modelAtmosphere({ temperature, gravity, heights: [0, apex], anchor: { height: apex, rho: 0.3 } }, units),
  }),
  initial: ({ x1 }, { column }) => column(x1),
  gravity: ({ x1 }) => ({ g1: gravity(x1) }),
  source: ({ x1 }) => ({ e: x1 > surface ? 1 : 0 }),
} satisfies Problem<{ column(s: number): { rho: number; p: number } }>;
