import ring from '../../examples/mhd-ring-thermal-conduction-2d/problem.ts';

const turned = (a, b, angle) => [a * Math.cos(angle) - b * Math.sin(angle), a * Math.sin(angle) + b * Math.cos(angle)];
const tilt = Math.PI / 4;

/** The ring, turned about two axes. */
export default {
  ...ring,
  initial(point, parameters) {
    const [x1, y] = turned(point.x1, point.x2, tilt);
    const [x2, x3] = turned(y, point.x3, tilt);
    const state = ring.initial({ ...point, x1, x2, x3 }, parameters);
    const [across, b3] = turned(state.b2, 0, -tilt);
    const [b1, b2] = turned(state.b1, across, -tilt);
    return { ...state, b1, b2, b3 };
  },
};
