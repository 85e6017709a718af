/** Gives one namelist assignment its meaning, or says what is wrong with it. */
import { excerpt, InputError, located, type Notify, type Origin } from './errors.ts';
import type { Assignment, Item } from './namelist.ts';
import { type Declaration, type Element, extentsOf } from './schema.ts';
import { didYouMean } from './spelling.ts';
import { parseReal } from './text.ts';

function checkedNumber(
  key: string,
  value: number,
  { type, min, max, above, below }: Declaration,
  origin: Origin,
): number {
  const refuse = (rule: string): never => {
    throw new InputError(`${key} must be ${rule}, not ${value}.`, origin);
  };
  if (!Number.isFinite(value)) refuse('a finite number');
  if (type === 'integer' && !(Number.isInteger(value) && Math.abs(value) < 2 ** 31))
    refuse('a whole number below 2147483648');
  if (min !== undefined && value < min) refuse(`at least ${min}`);
  if (max !== undefined && value > max) refuse(`at most ${max}`);
  if (above !== undefined && value <= above) refuse(`greater than ${above}`);
  if (below !== undefined && value >= below) refuse(`less than ${below}`);
  return value;
}

function checkedChoice(
  key: string,
  word: string,
  { choices = [], aliases = {}, notBuilt }: Declaration,
  origin: Origin,
): string {
  const known = [...choices, ...(Array.isArray(notBuilt) ? notBuilt : [])];
  const match = [...known, ...Object.keys(aliases)].find((name) =>
    // A choice that ends in a colon is followed by the name of a file.
    name.endsWith(':') ? word.toLowerCase().startsWith(name) : name.toLowerCase() === word.toLowerCase(),
  );
  if (match !== undefined) return aliases[match] ?? match;
  const listed = ` The choices are ${choices.join(', ')}.`;
  throw new InputError(`'${excerpt(word)}' is not a choice for ${key}.${didYouMean(word, known)}${listed}`, origin);
}

/** A value that a program, not a file, gives to a parameter. */
export function checkedElement(key: string, value: unknown, declaration: Declaration, origin: Origin): Element {
  if (typeof value !== typeof declaration.fallback) {
    throw new InputError(`${key} needs a ${typeof declaration.fallback}, not ${excerpt(String(value))}.`, origin);
  }
  if (typeof value === 'number') return checkedNumber(key, value, declaration, origin);
  return declaration.type === 'choice' ? checkedChoice(key, String(value), declaration, origin) : (value as Element);
}

function elementOf(key: string, word: string, { quoted, origin }: Item, declaration: Declaration): Element {
  const { type } = declaration;
  if (type === 'text') return word;
  if (type === 'choice') return checkedChoice(key, word, declaration, origin);
  const refuse = (wanted: string, fix = ''): never => {
    const shown = quoted ? `'${excerpt(word)}'` : excerpt(word);
    throw new InputError(`${key} needs ${wanted}, not ${shown}.${fix}`, origin);
  };
  if (type === 'logical') {
    // Fortran looks at the first letter alone.
    const truth = /^\.?(?:(t)|f)[\w.]*$/i.exec(word);
    if (truth === null || quoted) return refuse('T or F', truth ? ' Remove the quotes.' : '');
    return truth[1] !== undefined;
  }
  const wanted = type === 'real' ? 'a number' : 'a whole number';
  const value = parseReal(word);
  if (value === undefined || quoted) return refuse(wanted, value === undefined ? '' : ' Remove the quotes.');
  if (type === 'integer' && !/^[+-]?\d+$/.test(word))
    return refuse(wanted, Number.isInteger(value) ? ` Write ${value}.` : '');
  return checkedNumber(key, value, declaration, origin);
}

/** The flat indices that the values go to, in order. After a single element, values run on through the array. */
function placesOf({ key, subscripts, origin }: Assignment, declaration: Declaration): number[] {
  const extents = extentsOf(declaration);
  const length = extents.reduce((a, b) => a * b, 1);
  const from = (first: number): number[] => Array.from({ length: length - first }, (_, k) => first + k);
  if (subscripts === undefined) return from(0);

  const written = `${key}(${excerpt(subscripts)})`;
  const parts = subscripts.split(',');
  if (parts.length !== extents.length) {
    const wanted = ['is a single value and takes no subscript', 'takes one subscript', 'takes two subscripts'][
      extents.length
    ];
    throw new InputError(`${written}: ${key} ${wanted}.`, origin);
  }
  let places = [0];
  let stride = 1;
  for (const [rank, part] of parts.entries()) {
    const bounds = part.split(':').map((bound) => bound.trim());
    const [first, last, step] = [
      bounds[0] || 1,
      bounds.length === 1 ? bounds[0] : bounds[1] || extents[rank],
      bounds[2] || 1,
    ].map(Number);
    const inRange = (index: number): boolean => Number.isInteger(index) && index >= 1 && index <= extents[rank];
    if (bounds.length > 3 || !inRange(first) || !inRange(last) || !Number.isInteger(step) || step === 0) {
      throw new InputError(
        `${written}: this subscript must be a whole number from 1 to ${extents[rank]}, or a range such as 1:2.`,
        origin,
      );
    }
    const count = Math.max(0, Math.floor((last - first) / step) + 1);
    const earlier = places;
    places = Array.from({ length: count }, (_, k) =>
      earlier.map((place) => place + (first - 1 + k * step) * stride),
    ).flat();
    stride *= extents[rank];
  }
  return subscripts.includes(':') ? places : from(places[0]);
}

/** `0,8` is two values to Fortran. That is an error where two do not fit, and draws a notice where one may be meant. */
function checkDecimalComma(
  { key, items }: Assignment,
  declaration: Declaration,
  overflows: boolean,
  notify: Notify,
): void {
  if (declaration.type !== 'real' && !(declaration.type === 'integer' && overflows)) return;
  for (const [k, { text: fraction = '', joined, repeat, origin }] of items.entries()) {
    const whole = items[k - 1]?.text ?? '';
    if (!joined || repeat > 1 || !/^[+-]?\d+$/.test(whole) || !/^\d+([ed][+-]?\d+)?$/i.test(fraction)) continue;
    const aloneAsPair = !items[k - 1].joined && !items[k + 1]?.joined;
    const unlikely = /^0\d|[ed]/i.test(fraction) || (aloneAsPair && declaration.shape[0] !== 'dimensions');
    if (overflows) {
      const fix = declaration.type === 'integer' ? 'a whole number without a comma' : `${whole}.${fraction}`;
      throw new InputError(`${key} = ${whole},${fraction} has a decimal comma. Write ${fix}.`, origin);
    }
    if (unlikely)
      notify(
        located(
          `${key} = ${whole},${fraction} is read as two values. For one, write ${whole}.${fraction}; a blank after the comma ends this notice.`,
          origin,
        ),
      );
  }
}

/** The elements that an assignment sets, by flat index. */
export function assignedElements(
  key: string,
  assignment: Assignment,
  declaration: Declaration,
  notify: Notify,
): Map<number, Element> {
  const { items, origin } = assignment;
  const places = placesOf(assignment, declaration);
  const count = items.reduce((sum, item) => sum + item.repeat, 0);
  checkDecimalComma(assignment, declaration, count > places.length, notify);

  const elements = new Map<number, Element>();
  let next = 0;
  for (const item of items) {
    if (
      item.origin.line !== origin.line &&
      item.text !== undefined &&
      !item.quoted &&
      /^[a-z]\w{5,}/i.test(item.text) &&
      next > 0
    ) {
      if (declaration.type !== 'choice' || next >= places.length) {
        throw new InputError(`expected = after ${excerpt(item.text)}. A comment starts with !.`, item.origin);
      }
    }
    if (next + item.repeat > places.length) {
      const room = places.length === 1 ? 'one value' : `at most ${places.length} values`;
      throw new InputError(
        `${key} takes ${room}, but ${count} are given. Remove the rest; a comment starts with !.`,
        item.origin,
      );
    }
    if (item.text !== undefined) {
      const element = elementOf(key, item.text, item, declaration);
      if (declaration.type === 'logical' && !/^\.?(t|true|f|false)\.?$/i.test(item.text))
        notify(
          located(
            `${key} = ${excerpt(item.text)} is read as ${element ? 'T' : 'F'}, by its first letter.`,
            item.origin,
          ),
        );
      for (const place of places.slice(next, next + item.repeat)) elements.set(place, element);
    }
    next += item.repeat;
  }
  return elements;
}
