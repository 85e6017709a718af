/** The unshocked gas on both sides of the shells, in cgs units. Equation numbers are those of Jiménez et al. (2019). */

/** Coasting ejecta. A layer is labelled by w, its speed over that of the edge. */
export interface Ejecta {
  readonly mass: number;
  readonly edgeSpeed: number;
  /** The layer w lies at coreRadius + w · edgeSpeed · (t + headStart). */
  readonly coreRadius: number;
  readonly headStart: number;
  massWithin(w: number): number;
  massPerLabel(w: number): number;
  energyWithin(w: number): number;
  readonly momentum: number;
}

/** Appendix A: the density falls as v^−n. */
export function powerLawEjecta(energy: number, mass: number, n: number): Ejecta {
  const edgeSpeed = Math.sqrt((2 * energy * (5 - n)) / (mass * (3 - n))); // Eq. 47
  return {
    mass,
    edgeSpeed,
    coreRadius: 0,
    headStart: 0,
    massWithin: (w) => mass * w ** (3 - n), // Eq. 48
    massPerLabel: (w) => (3 - n) * mass * w ** (2 - n),
    energyWithin: (w) => energy * w ** (5 - n), // Eq. 46
    momentum: ((3 - n) / (4 - n)) * mass * edgeSpeed, // Eq. 52
  };
}

/** Appendix C: at t = 0 the density falls as r⁻³ between two radii (Eq. 65); from then on each layer coasts. */
export function shellEjecta(mass: number, edgeSpeed: number, coreRadius: number, outerRadius: number): Ejecta {
  const depth = outerRadius / coreRadius - 1;
  const scale = mass / Math.log1p(depth);
  return {
    mass,
    edgeSpeed,
    coreRadius,
    headStart: (outerRadius - coreRadius) / edgeSpeed,
    massWithin: (w) => scale * Math.log1p(w * depth),
    massPerLabel: (w) => (scale * depth) / (1 + w * depth),
    energyWithin: (w) => 0.5 * scale * edgeSpeed ** 2 * (0.5 * w * w - w / depth + Math.log1p(w * depth) / depth ** 2),
    momentum: scale * edgeSpeed * (1 - Math.log1p(depth) / depth),
  };
}

export const radiusOfLayer = ({ coreRadius, edgeSpeed, headStart }: Ejecta, w: number, time: number): number =>
  coreRadius + w * edgeSpeed * (time + headStart);

export interface Medium {
  density(radius: number): number;
  massWithin(radius: number): number;
}

export const ballVolume = (radius: number): number => (4 / 3) * Math.PI * radius * radius * radius;

export const uniformMedium = (density: number): Medium => ({
  density: () => density,
  massWithin: (radius) => density * ballVolume(radius),
});

/** A steady wind, whose own speed is negligible beside the shock's. */
export const windMedium = (massLossRate: number, speed: number): Medium => ({
  density: (radius) => massLossRate / (4 * Math.PI * speed * radius * radius),
  massWithin: (radius) => (massLossRate * radius) / speed,
});
