/** What JavaScript lets pass, but is never meant in a hook. */
import type { AnyNode } from 'acorn';
import { excerpt } from '../parameters/errors.ts';
import { didYouMean } from '../parameters/spelling.ts';
import { isOptional } from './definitions.ts';

/** The message goes on from the hook's name, which whoever called the hook adds. */
export class Mistake extends Error {}

/** Names that people bring along, and where to find their meaning. */
const hints: Readonly<Record<string, string>> = {
  x: 'x1',
  y: 'x2',
  z: 'x3',
  r: 'x1',
  dx: 'dx1',
  dy: 'dx2',
  dz: 'dx3',
  vx: 'v1',
  vy: 'v2',
  vz: 'v3',
  bx: 'b1',
  by: 'b2',
  bz: 'b3',
  time: 't',
  density: 'rho',
  pressure: 'p',
  energy: 'e',
  neighbor: 'neighbour',
};

/** Printing, awaiting and copying an object ask it for these. */
const protocols = /^(then|toJSON|inspect|href|nodeType)$/;

/** Throws unless the user's files expect that `name` may be missing from `what`, which has the names `known`. */
export function checkAbsent(name: string | symbol, what: string, known: readonly string[]): undefined {
  if (typeof name === 'symbol' || protocols.test(name) || isOptional(name)) return undefined;
  const usual = Object.hasOwn(hints, name.toLowerCase()) && hints[name.toLowerCase()];
  const isTemperature = /^(T|[tT]emp(erature)?|Te)$/.test(name) && known.includes('p');
  const guess = usual && known.includes(usual) ? ` Did you mean ${usual}?` : didYouMean(name, known);
  const hint = isTemperature
    ? ' The temperature is p / (gasConstant * rho), with gasConstant from the parameters.'
    : guess || (known.length < 50 ? ` It has ${known.join(', ')}.` : '');
  throw new Mistake(`reads ${excerpt(name)}, which is not in ${what}.${hint}`);
}

/** Throws where the name of a wall is compared with a text that was meant as one, and is none. */
export function checkSide(test: AnyNode, literal: AnyNode, value: unknown): void {
  const name = test.type === 'MemberExpression' ? test.property : test;
  if (name.type !== 'Identifier' || name.name !== 'side' || literal.type !== 'Literal') return;
  const isWall = (text: unknown): boolean => typeof text === 'string' && /^(min|max)[123]$/.test(text);
  const other = String(literal.value);
  if (isWall(value) && !isWall(other) && /min|max|left|right|top|bottom|lower|upper|inner|outer/i.test(other))
    throw new Mistake(
      `compares side with '${excerpt(other)}', which it never is. The sides are 'min1', 'max1', 'min2' and so on.`,
    );
}

export function refuseAssignment(name: string | symbol, what: string): never {
  const shown = excerpt(String(name));
  throw new Mistake(
    `assigns to ${shown} of ${what}, which changes nothing. Return { ${shown}: … }, or use a variable.`,
  );
}

/** A prototype for objects that hooks get. It stops the reading of a name that they lack, unless it `mayLack` it. */
export function strictPrototype(what: string, mayLack: (name: string) => boolean = () => false): object {
  return new Proxy(
    {},
    {
      get: (target, name, object) =>
        name in target || (typeof name === 'string' && mayLack(name))
          ? Reflect.get(target, name, object)
          : checkAbsent(name, what, Object.keys(object)),
      set: (_, name) => refuseAssignment(name, what),
    },
  );
}
