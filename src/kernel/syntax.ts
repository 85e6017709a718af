/** Questions about a parsed module. */
import type { AnyNode } from 'acorn';

const isNode = (x: unknown): x is AnyNode => typeof x === 'object' && x !== null && 'type' in x && 'start' in x;

/** In source order; of two that start together, as in `{ a = 1 }`, the longer comes first. */
export function childrenOf(node: AnyNode): AnyNode[] {
  return Object.values(node)
    .flat()
    .filter(isNode)
    .sort((a, b) => a.start - b.start || b.end - a.end);
}

export function contains(node: AnyNode, matches: (node: AnyNode) => boolean): boolean {
  return matches(node) || childrenOf(node).some((child) => contains(child, matches));
}

export function isFunction(node: AnyNode): node is AnyNode & { params: AnyNode[]; body: AnyNode } {
  return /^(ArrowFunctionExpression|FunctionExpression|FunctionDeclaration)$/.test(node.type);
}

/** The variables that a binding or assignment target starts from: `a` for `a.b[c]`, both for `[a, b]`. */
function rootNames(target: AnyNode): string[] {
  switch (target.type) {
    case 'Identifier':
      return [target.name];
    case 'MemberExpression':
      return rootNames(target.object);
    case 'Property':
      return rootNames(target.value);
    case 'AssignmentPattern':
      return rootNames(target.left);
    default:
      return /Pattern$|^RestElement$|^Parenthesized/.test(target.type) ? childrenOf(target).flatMap(rootNames) : [];
  }
}

const mutators = /^(push|pop|shift|unshift|splice|fill|sort|reverse|set|add|delete|clear)$/;

function targetOf(node: AnyNode): AnyNode | undefined {
  if (node.type === 'AssignmentExpression') return node.left;
  if (node.type === 'UpdateExpression') return node.argument;
  if (node.type !== 'CallExpression' || node.callee.type !== 'MemberExpression') return undefined;
  const method = node.callee.property.type === 'Identifier' ? node.callee.property.name : '';
  if (method === 'assign') return node.arguments[0];
  return mutators.test(method) ? node.callee.object : undefined;
}

/** Variables that a function changes although it did not declare them: state that can outlive a call. */
export function changingNames(program: AnyNode): Set<string> {
  const changing = new Set<string>();
  const visitScope = (scope: AnyNode): void => {
    const own = new Set(isFunction(scope) ? scope.params.flatMap(rootNames) : []);
    const changed: string[] = [];
    const visit = (node: AnyNode): void => {
      if (isFunction(node)) {
        visitScope(node);
        return;
      }
      if (node.type === 'VariableDeclarator') for (const name of rootNames(node.id)) own.add(name);
      const target = targetOf(node);
      if (target) changed.push(...rootNames(target));
      childrenOf(node).forEach(visit);
    };
    childrenOf(scope).forEach(visit);
    if (isFunction(scope)) for (const name of changed) if (!own.has(name)) changing.add(name);
  };
  visitScope(program);
  return changing;
}
