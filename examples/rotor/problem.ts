import type { FlowInitial } from 'alfven';

// The second rotor of Tóth (2000): a dense, spinning disk with a taper, in a uniform field.
const initial: FlowInitial = ({ x1, x2 }) => {
  const r = Math.hypot(x1, x2);
  const taper = Math.min(Math.max((0.115 - r) / 0.015, 0), 1);
  const spin = taper / Math.max(r, 0.1);
  return { rho: 1 + 9 * taper, v1: -spin * x2, v2: spin * x1, p: 0.5, b1: 2.5 / Math.sqrt(4 * Math.PI) };
};

export default { initial };
