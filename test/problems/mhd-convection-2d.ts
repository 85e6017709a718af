/** Magnetoconvection in a polytrope (Hurlburt & Toomre 1988), at a Rayleigh number of 10⁵. */
const [gamma, top] = [1.66666667, 0.1];
const eta = Math.sqrt(
  (2 * (gamma / (gamma - 1) - 2) * ((gamma - 1) / gamma) * ((top + 0.5) / top ** 2) * 0.25 ** 2) / 1e5,
);

export default {
  physics: 'mhd',
  geometry: 'Cartesian',
  // AMRVAC's run of this set-up conducts no heat: it drops both conductivities where Braginskii's κ⊥ exceeds κ∥.
  overrides: { mhd_gamma: gamma, mhd_eta: eta, vc_mu: 4 * eta, mhd_thermal_conduction: false },
  initial({ x1, x2 }) {
    const [T, ripple] = [top + 1 - x2, 1e-4 * Math.sin((2 * Math.PI * x1) / 3) * Math.sin(2 * Math.PI * x2)];
    return { rho: T / top, p: (T * T) / top, v1: ripple, v2: ripple, b2: Math.sqrt(72 * 4) * eta };
  },
  gravity: () => ({ g2: -2 }),
  boundary(ghost) {
    const [{ rho, v1, v2, b1, b2 }, cell] = [ghost.inside(ghost.layer), ghost.inside()];
    const T = ghost.side === 'min2' ? cell.p / cell.rho + cell.x2 - ghost.x2 : top;
    return { rho, v1, v2: -v2, p: rho * T, b1: -b1, b2 };
  },
  minLevel: ({ x2 }, { refine_max_level }) => (x2 <= 0.05 ? refine_max_level : 1),
};
