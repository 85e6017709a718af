import { type Problem, seededState, solveSpectrum } from 'alfven';

// Model A of Blokland et al. (2005). The mode hugs the inner wall, so a narrow ring holds all of it.
const k = 200;
const solved = await solveSpectrum({ epsilon: 0.1, alpha1: 0, beta: 1000, k, r_min: 1, r_max: 1.2 });
const [seeded, steady] = [seededState(solved, 1e-6), seededState(solved, 0)];

export default {
  physics: 'mhd',
  // The axes are r, z and θ.
  geometry: 'cylindrical_2.5D',
  initial({ x1, x2 }) {
    const { rho, p, vr, vz, vTheta, br, bz, bTheta } = seeded(x1, k * x2);
    return { rho, p, v1: vr, v2: vz, v3: vTheta, b1: br, b2: bz, b3: bTheta };
  },
  gravity: ({ x1 }) => ({ g1: -1 / x1 ** 2 }),
  /** A rigid, conducting wall: the departure from the equilibrium is mirrored. */
  boundary(ghost) {
    const cell = ghost.inside(ghost.layer);
    const [here, there] = [steady(ghost.x1, 0), steady(cell.x1, 0)];
    return {
      rho: here.rho + cell.rho - there.rho,
      p: here.p + cell.p - there.p,
      v1: -cell.v1,
      v2: cell.v2,
      v3: here.vTheta - (cell.v3 - there.vTheta),
      b1: -cell.b1,
      b2: here.bz + cell.b2 - there.bz,
      b3: -cell.b3,
    };
  },
  analysis: (run) => ({
    radialField: Math.sqrt(run.integral(({ b1 }) => b1 ** 2)),
    predictedGrowth: Math.exp((solved.mode?.im ?? 0) * run.t),
  }),
} satisfies Problem;
