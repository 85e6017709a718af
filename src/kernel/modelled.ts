/** Functions of ours that a hook may hand a cell's values to. They have no effects, and can be traced. */

/** `exact` if the compiled form gives the plain one's very bits. */
export type Fidelity = 'exact' | 'rounded';

const fidelities = new WeakMap<object, Fidelity>();

export function modelled<F extends object>(fidelity: Fidelity, fn: F): F {
  fidelities.set(fn, fidelity);
  return fn;
}

export const fidelityOf = (fn: object): Fidelity | undefined => fidelities.get(fn);
