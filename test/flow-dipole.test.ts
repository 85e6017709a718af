// The split-off dipole, with cleaning.
import { expect, test } from 'vitest';
import { inviscidFlux } from '../dist/flow/fluxes.js';
import { dipoleField } from '../dist/flow/gas.js';
import { gasOf } from '../dist/flow/gases.js';
import { cross, dot, minus, plus, plusScaled, scaled } from '../dist/maths/vector.js';

const axes = [0, 1, 2].map((n) => [0, 1, 2].map((k) => Number(k === n)));
const step = 1e-5;
const slope = (of, from, along) =>
  scaled(0.5 / step, minus(of(plusScaled(from, step, along)), of(plusScaled(from, -step, along))));

test.each(['hll', 'hlld', 'tvdlf'])('beside a dipole, monopoles and ψ neither push nor heat under %s', (flux) => {
  const [gamma, speed, point] = [5 / 3, 3, [0.7, -0.5, 0.9]];
  const [values, clock] = [
    { gas: 'mhd', turbulence: 'none', gamma, gas_constant: 1, steady: true, flux },
    { time: 0, fastestSignal: speed },
  ];
  const gas = gasOf(values, 3, clock);
  const { variables } = gas.fluid;
  const dipole = (at) => dipoleField([1, 0.5, -4], at);
  // Smooth, and with ∇·B ≠ 0.
  const stateAt = (at) =>
    Array.from({ length: 9 }, (_, k) => 1.5 + Math.sin(k + dot(at, [1 + 0.3 * k, 2 - 0.4 * k, Math.cos(k)])));
  const part = (name) => (at) => [variables.unpack(stateAt(at))[name]].flat();
  const slopes = (of) => axes.map((axis) => slope(of, point, axis));
  const gradient = (of) => slopes(of).flat();
  const divergence = (of) => slopes(of).reduce((total, along, n) => total + along[n], 0);
  const curl = (of) =>
    slopes(of)
      .map((along, n) => cross(axes[n], along))
      .reduce(plus);
  const field = (at) => plus(part('b')(at), dipole(at));

  // The primitive equations of ideal MHD as Powell et al. (1999) write them, with Dedner's ψ.
  const w = stateAt(point);
  const { rho, m: v, e: p } = variables.unpack(w);
  const [expansion, monopoles] = [divergence(part('m')), divergence(part('b'))];
  const force = minus(cross(curl(part('b')), field(point)), gradient(part('e')));
  const induction = curl((at) => cross(part('m')(at), field(at)));
  const rates = variables.pack({
    rho: -dot(v, gradient(part('rho'))) - rho * expansion,
    m: minus(scaled(1 / rho, force), slope(part('m'), point, v)),
    e: -dot(v, gradient(part('e'))) - gamma * p * expansion,
    b: minus(plusScaled(induction, -monopoles, v), gradient(part('psi'))),
    psi: -speed * speed * monopoles,
  });
  expect(Math.abs(monopoles)).toBeGreaterThan(0.5);

  const fluxAlong = (normal) => (at) => {
    const face = { normal, background: dipole(at), damping: 0 };
    return inviscidFlux(gas, values, clock, 3, face, stateAt(at), stateAt(at)).flux;
  };
  const outflow = axes.map((axis) => slope(fluxAlong(axis), point, axis)).reduce(plus);
  const gain = slope((state) => gas.stored(state, w, dipole(point)), w, rates);
  expect(gain).toEqual(outflow.map((value) => expect.closeTo(-value, 4)));
});
