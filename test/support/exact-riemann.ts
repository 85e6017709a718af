/** The exact solution of a gas's Riemann problem (Toro 2009, chapter 4), as a function of x/t. */
export function exactRiemann(left, right, gamma) {
  const sound = ({ rho, p }) => Math.sqrt((gamma * p) / rho);
  const mu = (gamma - 1) / (gamma + 1);
  const velocityChange = (p, side) =>
    p > side.p
      ? (p - side.p) * Math.sqrt(2 / ((gamma + 1) * side.rho * (p + mu * side.p)))
      : ((2 * sound(side)) / (gamma - 1)) * ((p / side.p) ** ((gamma - 1) / (2 * gamma)) - 1);
  let [low, high] = [0, 1e4];
  for (let k = 0; k < 100; k++) {
    const p = (low + high) / 2;
    if (velocityChange(p, left) + velocityChange(p, right) + right.v - left.v > 0) high = p;
    else low = p;
  }
  const [p, v] = [low, left.v - velocityChange(low, left)];
  return (speed) => {
    const [side, sense] = speed < v ? [left, -1] : [right, 1];
    const [c, ratio, ahead] = [sound(side), p / side.p, sense * (speed - side.v)];
    if (ratio > 1) {
      const shock = c * Math.sqrt(((gamma + 1) * ratio + gamma - 1) / (2 * gamma));
      return ahead > shock ? side.rho : (side.rho * (ratio + mu)) / (mu * ratio + 1);
    }
    const inFan = (2 / (gamma + 1) + (mu * ahead) / c) ** (2 / (gamma - 1));
    return side.rho * Math.min(1, Math.max(ratio ** (1 / gamma), inFan || 0));
  };
}
