/** From a user's function to its syntax and the variables that it has captured. */
import type { Program } from 'acorn';
import type { Origin } from '../parameters/errors.ts';
import { inspection, type UserModule } from './inspection.ts';
import {
  type Callable,
  isFunction,
  literalCalls,
  optionalNames,
  parseModule,
  reassignedNames,
  walk,
  withheldKeys,
} from './syntax.ts';

/** A function or a built-in. */
export type AnyFunction = (...args: never[]) => unknown;

export interface Definition {
  readonly node: Callable;
  readonly file: string;
  /** Those of private fields take the object. */
  readonly readers: Readonly<Record<string, (object?: unknown) => unknown>>;
  readonly reassigned: ReadonlySet<string>;
}

function remembered<Key extends object, T>(make: (key: Key) => T): (key: Key) => T {
  const known = new WeakMap<Key, T>();
  return (key) => {
    if (!known.has(key)) known.set(key, make(key));
    return known.get(key) as T;
  };
}

const programOf = remembered(({ text }: UserModule) => parseModule(text));
const [reassignedIn, optionalIn, withheldIn] = [reassignedNames, optionalNames, withheldKeys].map(remembered);

const callsIn = remembered(literalCalls);

const wordsIn = remembered((program: Program) => {
  const words = new Set<unknown>();
  walk(program, (node) => words.add(node.type === 'Identifier' ? node.name : node.type === 'Literal' && node.value));
  return words;
});

const functionsIn = remembered((program: Program) => {
  const byBody = new Map<number, Callable>();
  walk(program, (node) => void (isFunction(node) && byBody.set(node.body.start, node)));
  return byBody;
});

/** An argument that any pattern can take apart, so that no default value is worked out. */
const anything: object = new Proxy(
  {},
  { get: (_, key) => (key === Symbol.iterator ? () => Array(64).fill(anything).values() : anything) },
);

/** Undefined for a function whose text is not the user's, and for one that is async, a generator or a class. */
export const definitionOf = remembered((fn: AnyFunction): Definition | undefined => {
  const text = Function.prototype.toString.call(fn);
  const isPlain = Object.getPrototypeOf(fn) === Function.prototype && !/^class\b/.test(text);
  if (!isPlain || !text.includes('$alfven.isAsked')) return undefined;
  inspection.isAsked = true;
  try {
    const [module, start, readers] = Reflect.apply(fn, undefined, Array(32).fill(anything));
    const program = programOf(module);
    const node = functionsIn(program).get(start) as Callable;
    return { node, file: module.file, readers, reassigned: reassignedIn(program) as Set<string> };
  } finally {
    inspection.isAsked = false;
  }
});

export function whereWritten(fn: AnyFunction): Origin | undefined {
  const definition = definitionOf(fn);
  if (definition) return { file: definition.file, line: definition.node.loc?.start.line };
  // An async function cannot be asked, but its text can be found.
  const [start] = Function.prototype.toString.call(fn).split(/(if\()?\$alfven/);
  const module = [...inspection.modules.values()].find(({ text }) => text.includes(start));
  return module && { file: module.file, line: module.text.split(start)[0].split('\n').length };
}

const programs = (): Program[] => [...inspection.modules.values()].map(programOf);

/** Whether the user's files provide for a property being absent. */
export const isOptional = (name: string): boolean => programs().some((program) => optionalIn(program).has(name));

/** Whether they give `undefined` under this key on purpose. */
export const isWithheld = (key: string): boolean =>
  programs().some((program) => withheldIn(program).has(key) || withheldIn(program).has(undefined));

/** Whether their code, and not just a comment, holds a word. */
export const isMentioned = (word: string): boolean => programs().some((program) => wordsIn(program).has(word));

/** See `literalCalls`. */
export const writtenCalls = (): [name: string, ...args: unknown[]][] => programs().flatMap(callsIn);

/** The innermost place in the user's files that an error passed through. */
export function originOf(error: Error): Origin | undefined {
  for (const frame of (error.stack ?? '').split('\n')) {
    for (const [url, { file }] of inspection.modules) {
      const line = frame.includes(`${url}:`) && /:(\d+):\d+\)?$/.exec(frame)?.[1];
      if (line) return { file, line: Number(line) };
    }
  }
  return undefined;
}
