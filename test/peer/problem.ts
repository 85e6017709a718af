import type { Problem } from 'alfven';

// The state from which MPI-AMRVAC 3.0 wrote the logs here: a blob on oblique waves, in coordinates scaled to the domain.
const { sin, cos, exp, PI } = Math;
const scaled = (x, min, max) => (max === undefined ? 0 : (x - min) / (max - min));

export const drawnProblem = (physics, geometry, isStaggered): Problem => ({
  physics,
  geometry,
  units: { length: 1e9, temperature: 1e6, numberdensity: 1e9 },
  initial({ x1, x2, x3 }, p) {
    const s = [
      scaled(x1, p.xprobmin1, p.xprobmax1),
      p.dimensions > 1 ? scaled(x2, p.xprobmin2, p.xprobmax2) : 0,
      p.dimensions > 2 ? scaled(x3, p.xprobmin3, p.xprobmax3) : 0,
    ];
    const blob = exp(
      -s.slice(0, p.dimensions).reduce((sum, at, k) => sum + (at - 0.2 - 0.11 * (k + 1)) ** 2, 0) / 0.02,
    );
    const phase = 2 * PI * (s[0] + s[1] + s[2]);
    const state = { rho: 1 + blob + 0.1 * sin(phase + 0.3) };
    if (p[`${physics}_energy`]) state.p = 1 + 0.7 * blob + 0.1 * cos(phase + 0.2);
    const components = /\.(5|75)D/.test(geometry) ? (geometry.includes('1.5') ? 2 : 3) : p.dimensions;
    for (let k = 1; k <= components; k++) {
      state[`v${k}`] = 0.05 * k + 0.25 * sin(phase + 1.1 * k);
      if (physics === 'mhd') state[`b${k}`] = p.dimensions === 1 && k === 1 ? 0 : 0.1 * k + 0.1 * cos(phase + 0.7 * k);
    }
    return state;
  },
  vectorPotential: isStaggered
    ? ({ x1, x2 }, p) => ({
        a3:
          0.02 *
          sin(2 * PI * scaled(x1, p.xprobmin1, p.xprobmax1) + 0.4) *
          cos(2 * PI * scaled(x2, p.xprobmin2, p.xprobmax2) + 0.9),
      })
    : undefined,
  gravity: ({ x1 }) => ({ g1: -0.3 * x1 }),
  backgroundField: ({ x1 }) => ({
    b1: 0.2 / (geometry.startsWith('Cart') ? 1 : geometry.startsWith('sph') ? x1 * x1 : x1),
  }),
});
