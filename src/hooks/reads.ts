/** What a hook reads of its argument, where its text alone shows that. */
import type { AnyNode } from 'acorn';
import { childrenOf } from '../kernel/syntax.ts';
import { type AnyFunction, type Definition, definitionOf } from './definitions.ts';
import { type Callable, isFunction, isVariable, type NodeOf, namesIn, walk, writtenKey } from './syntax.ts';

/** An undefined name stands for anything else that is done with the argument. */
type Reads = (string | undefined)[];

function isAssigned(node: AnyNode, parent: AnyNode): boolean {
  if (parent.type === 'UnaryExpression') return parent.operator === 'delete';
  const isLeft = 'left' in parent && parent.left === node && !/^(Binary|Logical)/.test(parent.type);
  return isLeft || /^(UpdateExpression|ArrayPattern|RestElement|ObjectPattern)$/.test(parent.type);
}

const keysOf = ({ properties }: NodeOf<'ObjectPattern'>): Reads =>
  properties.map((entry) => (entry.type === 'Property' ? writtenKey(entry) : undefined));

/** The function that a name stands for throughout the run, if it lives outside `definition`. */
function helperNamed(name: string, { node, readers, reassigned }: Definition): Definition | undefined {
  let isShadowed = false;
  walk(node, (inner) => {
    const declared = inner.type === 'VariableDeclarator' || inner.type === 'FunctionDeclaration' ? [inner.id] : [];
    const patterns = [...declared, ...(isFunction(inner) ? inner.params : [])];
    isShadowed ||= patterns.some((pattern) => pattern && namesIn(pattern).includes(name));
  });
  const helper = isShadowed || reassigned.has(name) || name in globalThis ? undefined : readers[name]?.();
  return typeof helper === 'function' ? definitionOf(helper as AnyFunction) : undefined;
}

function readsAt(definition: Definition, position: number, callers: readonly Callable[]): Reads {
  const { node: fn } = definition;
  const parameter = fn.params[position];
  if (callers.includes(fn) || fn.params.slice(0, position + 1).some(({ type }) => type === 'RestElement'))
    return [undefined];
  const reads =
    parameter?.type === 'ObjectPattern'
      ? keysOf(parameter)
      : parameter && parameter.type !== 'Identifier'
        ? [undefined]
        : [];
  const isIt = (node: AnyNode | null | undefined): boolean =>
    node?.type === 'Identifier' && parameter?.type === 'Identifier' && node.name === parameter.name;

  // An inner function can outlive the call, so what it does with the argument is unknown.
  function visit(node: AnyNode, parent: AnyNode, isDeferred: boolean): void {
    let below = childrenOf(node);
    if (isVariable(node, parent) && (isIt(node) || node.name === 'arguments')) reads.push(undefined);
    else if (node.type === 'Property') {
      for (const child of node.computed ? below : [node.value]) visit(child, parent, isDeferred);
      return;
    } else if (!isDeferred && node.type === 'MemberExpression' && isIt(node.object) && !isAssigned(node, parent)) {
      reads.push(writtenKey(node));
      return;
    } else if (
      !isDeferred &&
      node.type === 'VariableDeclarator' &&
      node.id.type === 'ObjectPattern' &&
      isIt(node.init)
    ) {
      reads.push(...keysOf(node.id));
      below = [node.id];
    } else if (
      !isDeferred &&
      node.type === 'CallExpression' &&
      node.callee.type === 'Identifier' &&
      node.arguments.some(isIt)
    ) {
      const helper =
        node.arguments.every(({ type }) => type !== 'SpreadElement') && helperNamed(node.callee.name, definition);
      for (const [k, argument] of node.arguments.entries())
        if (isIt(argument)) reads.push(...(helper ? readsAt(helper, k, [...callers, fn]) : [undefined]));
      below = node.arguments.filter((argument) => !isIt(argument));
    }
    for (const child of below) visit(child, node, isDeferred || isFunction(node));
  }
  for (const part of [...fn.params.filter((other) => !isIt(other)), fn.body]) visit(part, fn, false);
  return reads;
}

/** All that a function reads of its first argument; undefined if it may do more with it, such as keep it or change it. */
export function readsOfArgument(fn: AnyFunction): string[] | undefined {
  const definition = definitionOf(fn);
  const reads = definition ? readsAt(definition, 0, []) : [undefined];
  return reads.includes(undefined) ? undefined : (reads as string[]);
}
