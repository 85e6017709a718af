/** The figures by which the paper's large cases are judged. */
import { average, cellsIn, crossing, total } from './flow.ts';

/** Means over short stretches of x, from upstream on, of the cells within `radius` of the x axis. */
function alongAxis(mesh, radius, from, step, count) {
  const cells = cellsIn(mesh).filter(({ y, z }) => Math.hypot(y, z) < radius);
  return Array.from({ length: count }, (_, k) => cells.filter(({ x }) => Math.floor((x - from) / step) === k))
    .filter((bin) => bin.length > 0)
    .map((bin) =>
      Object.fromEntries(
        Object.keys(bin[0]).map((key) => [
          key,
          total(bin, (cell) => cell[key] * cell.size) / total(bin, ({ size }) => size),
        ]),
      ),
    );
}

export function bluntBody({ mesh, wall }) {
  const line = cellsIn(mesh)
    .filter(({ x, y }) => y > 0 && y < -0.02 * x)
    .sort((a, b) => a.x - b.x);
  const stagnationPressure = Math.max(...wall().map(({ p }) => p));
  return {
    stagnationPressure,
    standoffOverR:
      -crossing(
        line,
        ({ x }) => x,
        ({ p }) => p,
        0.45 * stagnationPressure,
      ) /
        0.02 -
      1,
  };
}

export function nose({ mesh, wall }) {
  // Near the nose the pressure falls as the square of the cosine.
  const pitotPressure = average(
    wall().filter(({ x }) => x < 0.02),
    ({ x, p }) => p / (1 - x) ** 2,
  );
  const cells = cellsIn(mesh);
  const shockAt = (rows, place, level) => crossing(rows, place, ({ p }) => p, level);
  const base = cells.filter(({ x }) => x > 0.95).map((cell) => ({ ...cell, r: Math.hypot(cell.y, cell.z) }));
  const rings = Array.from({ length: 20 }, (_, k) => base.filter(({ r }) => Math.floor((2 - r) / 0.04) === k))
    .filter((ring) => ring.length > 0)
    .map((ring) => ({ r: average(ring, ({ r }) => r), p: average(ring, ({ p }) => p) }));
  return {
    pitotPressure,
    stagnationTemperature: average(
      cells.filter(({ x, y, z }) => x > -0.04 && Math.hypot(y, z) < 0.12),
      ({ T }) => T,
    ),
    standoffOverR: -shockAt(alongAxis(mesh, 0.12, -0.5, 0.025, 20), ({ x }) => x, 0.45 * pitotPressure),
    shockRadiusAtBase: shockAt(rings, ({ r }) => r, 0.5 * Math.max(...rings.map(({ p }) => p))),
  };
}

export function doubleCone({ wall }) {
  const rows = wall().filter(({ x }) => x > 0.03);
  const between = (from, to) =>
    average(
      rows.filter(({ x }) => x > from && x < to),
      ({ p }) => p,
    );
  const peak = rows.reduce((a, b) => (b.p > a.p ? b : a));
  return {
    'wallPressureAtX0.045': between(0.04, 0.05),
    pressureRiseX: crossing(
      rows,
      ({ x }) => x,
      ({ p }) => p,
      1.2 * between(0.03, 0.04),
    ),
    plateauPressure: between(0.08, 0.09),
    peakPressure: peak.p,
    peakX: peak.x,
    'wallPressureAtX0.145': between(0.14, 0.15),
  };
}

/** The magnetopause is where the field's pressure overtakes that of the shocked wind. */
export function magnetosphere({ mesh }) {
  const line = alongAxis(mesh, 2.5, 30, -1, 25);
  const densest = Math.max(...line.filter(({ x }) => x > 9).map(({ rho }) => rho));
  return {
    magnetopauseX: crossing(
      line,
      ({ x }) => x,
      ({ B, p, rho, v1 }) => (0.5 * B * B) / (p + rho * v1 * v1),
      1,
    ),
    bowShockX: crossing(
      line,
      ({ x }) => x,
      ({ rho }) => rho,
      0.5 * (1.2602 + densest),
    ),
    shockCompression: densest / 1.2602,
  };
}
