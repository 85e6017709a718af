/** Where and how each test particle starts. */

import { readerOf } from '../../engine/hooks/results.ts';
import { components } from '../../engine/hooks/views.ts';
import type { Plan } from '../../engine/setup/plan.ts';
import { strictPrototype } from '../../hooks/mistakes.ts';
import type { UserHook } from '../../hooks/user-hook.ts';
import { uniformAt } from '../../maths/random.ts';

const names = [...components('x'), ...components('v'), 'charge', 'mass', 'follow'];
export const seedColumn = { position: 0, v: 3, charge: 6, mass: 7, follow: 8 } as const;

const seedPrototype = strictPrototype('the particle');

/**
 * Gives a particle's values, in an array that the next call writes over. `hook` is the problem file's `particle`;
 * without it, particles are strewn evenly over the coordinates.
 */
export function seeder({ domain, code }: Plan, hook: UserHook | undefined): (index: number) => number[] {
  const defaults = [0, domain.system === 'spherical' ? Math.PI / 2 : 0, 0, 0, 0, 0, 1, 1, 0];
  const [given, values, read] = [new Float64Array(names.length), [...defaults], readerOf({ names })];
  const take = (result: unknown): void => read(result, given, 0, 1);
  return (index) => {
    let draws = 0;
    const random = (): number => uniformAt(index, draws++);
    given.set(defaults);
    if (hook) hook.run([{ __proto__: seedPrototype, index, random }, code.parameters], take);
    else
      for (let a = 0; a < 3; a++) {
        const axis = domain.axes[a];
        given[a] = axis ? axis.min + random() * (axis.max - axis.min) : 0;
      }
    for (let k = 0; k < values.length; k++) values[k] = given[k];
    return values;
  };
}
