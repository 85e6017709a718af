import halfRefined from './mhd-field-loop-multigrid-2d.ts';

const potential = (x, y) => 1e-3 * Math.max(0.3 - Math.sqrt(x * x + y * y), 0);
const wrapped = (x, min, max) => x - (max - min) * Math.floor((x - min) / (max - min));
const isStaggered = ({ typedivbfix }) => typedivbfix === 'ct';

/** Centred differences of the potential, once the flow has carried it for a time `t`. */
function carriedField({ x1, x2, dx1, dx2 }, t, { xprobmin1, xprobmax1, xprobmin2, xprobmax2 }) {
  const at = (i, j) =>
    potential(wrapped(x1 + i * dx1 - 2 * t, xprobmin1, xprobmax1), wrapped(x2 + j * dx2 - t, xprobmin2, xprobmax2));
  return { b1: (at(0, 1) - at(0, -1)) / (2 * dx2), b2: (at(-1, 0) - at(1, 0)) / (2 * dx1) };
}

/** The mean of the initial field on the cell's faces. */
function faceField({ x1, x2, dx1, dx2 }) {
  const at = (i, j) => potential(x1 + 0.5 * i * dx1, x2 + 0.5 * j * dx2);
  const [rising, falling] = [at(1, 1) - at(-1, -1), at(-1, 1) - at(1, -1)];
  return { b1: (rising + falling) / (2 * dx2), b2: (falling - rising) / (2 * dx1) };
}

function fourthOrderDivergence({ neighbour, dx1, dx2 }) {
  const slope = (q) => (8 * (q(1) - q(-1)) - (q(2) - q(-2))) / 12;
  return slope((k) => neighbour(k, 0).b1) / dx1 + slope((k) => neighbour(0, k).b2) / dx2;
}

/** The advected loop of Gardiner & Stone (2005). */
export default {
  ...halfRefined,
  geometry: 'Cartesian_2.5D',
  initial: (point, parameters) => ({ rho: 1, p: 1, v1: 2, v2: 1, ...carriedField(point, 0, parameters) }),
  vectorPotential: ({ x1, x2 }) => ({ a3: potential(x1, x2) }),
  storedVariables: {
    'divb-2': (cell) => cell.divB(),
    'divb-4': (cell, parameters) => (isStaggered(parameters) ? cell.divB() : fourthOrderDivergence(cell)),
    B_err(cell, parameters) {
      const { b1, b2 } = isStaggered(parameters) ? faceField(cell) : carriedField(cell, cell.t, parameters);
      return Math.hypot(cell.b1 - b1, cell.b2 - b2);
    },
  },
};
