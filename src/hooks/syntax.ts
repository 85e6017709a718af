/** Questions about the text of a problem file. */
import { type AnyNode, type Function as FunctionNode, type Program, parse } from 'acorn';
import { childrenOf } from '../kernel/syntax.ts';

export type NodeOf<Type extends AnyNode['type']> = Extract<AnyNode, { type: Type }>;
export type Callable = AnyNode & FunctionNode;

export const parseModule = (text: string): Program =>
  parse(text, { ecmaVersion: 'latest', sourceType: 'module', locations: true });

export const isFunction = (node: AnyNode): node is Callable => /Function(Expression|Declaration)$/.test(node.type);

/** Visits a node and all below it, but not what lies below those for which `visit` returns false. */
export function walk(node: AnyNode, visit: (node: AnyNode, parent?: AnyNode) => unknown, parent?: AnyNode): void {
  if (visit(node, parent) !== false) for (const child of childrenOf(node)) walk(child, visit, node);
}

/** The variables that a pattern declares or assigns. */
export function namesIn(target: AnyNode): string[] {
  if (target.type === 'Identifier') return [target.name];
  if (target.type === 'Property') return namesIn(target.value);
  if (target.type === 'AssignmentPattern') return namesIn(target.left);
  return /Pattern$|^RestElement$/.test(target.type) ? childrenOf(target).flatMap(namesIn) : [];
}

export const declaredBy = (node: NodeOf<'VariableDeclaration'>): string[] =>
  node.declarations.flatMap(({ id }) => namesIn(id));

/** The names that a function declares with `var`, at any depth. */
export function varNames({ body }: Callable): string[] {
  const names: string[] = [];
  walk(body, (node) => {
    if (node.type === 'VariableDeclaration' && node.kind === 'var') names.push(...declaredBy(node));
    return !isFunction(node);
  });
  return names;
}

/** The name of a property that is written out, as in `a.name` and `{ name: 1 }`. */
export function writtenKey(node: NodeOf<'MemberExpression' | 'Property'>): string | undefined {
  const key = node.type === 'Property' ? node.key : node.property;
  if (key.type === 'Literal') return String(key.value);
  return key.type === 'Identifier' && !node.computed ? key.name : undefined;
}

export function isVariable(node: AnyNode, parent: AnyNode | undefined): node is NodeOf<'Identifier'> {
  if (node.type !== 'Identifier' || parent?.type === 'MetaProperty') return false;
  if (parent === undefined) return true;
  if ('label' in parent && parent.label === node) return false;
  const isKey = ('key' in parent && parent.key === node) || ('property' in parent && parent.property === node);
  return !isKey || ('computed' in parent && parent.computed);
}

/** What a function may read from around it: variables, `this` and private fields. A few more do no harm. */
export function capturedNames(fn: Callable): string[] {
  const names = new Set<string>(fn.type === 'ArrowFunctionExpression' ? ['this'] : []);
  for (const part of [...fn.params, fn.body]) {
    walk(part, (node, parent) => {
      if (isVariable(node, parent)) names.add(node.name);
      if (node.type === 'PrivateIdentifier') names.add(`#${node.name}`);
      return node.type !== 'ClassBody';
    });
  }
  const statements = fn.body.type === 'BlockStatement' ? fn.body.body : [];
  const own = statements.flatMap((node) => (node.type === 'VariableDeclaration' ? declaredBy(node) : []));
  for (const name of ['arguments', ...fn.params.flatMap(namesIn), ...own]) names.delete(name);
  return [...names];
}

/** The names of all variables that can get another value after their first. An import can. */
export function reassignedNames(program: Program): Set<string> {
  const names: string[] = [];
  walk(program, (node) => {
    if (node.type === 'AssignmentExpression' || /^For(In|Of)Statement$/.test(node.type))
      names.push(...namesIn((node as NodeOf<'AssignmentExpression'>).left));
    else if (node.type === 'UpdateExpression') names.push(...namesIn(node.argument));
    else if (node.type === 'VariableDeclaration' && node.kind === 'var') names.push(...declaredBy(node));
    else if (node.type === 'ImportDeclaration') names.push(...node.specifiers.map(({ local }) => local.name));
  });
  return new Set(names);
}

const isUndefined = (node: AnyNode): boolean => node.type === 'Identifier' && node.name === 'undefined';

/** The properties that are read with their absence in mind: with a default, before `??` or `||`, or in a test for it. */
export function optionalNames(program: Program): Set<string | undefined> {
  const names = new Set<string | undefined>();
  const note = (node: AnyNode): void => {
    if (node.type === 'Identifier') names.add(node.name);
    else if (node.type === 'MemberExpression') names.add(writtenKey(node));
  };
  walk(program, (node) => {
    if (node.type === 'Property' && node.value.type === 'AssignmentPattern') names.add(writtenKey(node));
    else if (node.type === 'LogicalExpression' && node.operator !== '&&') note(node.left);
    else if (node.type === 'UnaryExpression' && node.operator === 'typeof') note(node.argument);
    else if (node.type === 'MemberExpression' && node.optional) note(node.object);
    else if (node.type === 'CallExpression' && node.optional) note(node.callee);
    else if (node.type === 'BinaryExpression') {
      const isNothing = (side: AnyNode): boolean =>
        isUndefined(side) || (side.type === 'Literal' && side.raw === 'null');
      if (isNothing(node.left) || isNothing(node.right)) [node.left, node.right].forEach(note);
    }
  });
  return names;
}

/** The keys that are set to `undefined` on purpose: in an arm of `?:`, or after a spread. A computed key is undefined. */
export function withheldKeys(program: Program): Set<string | undefined> {
  const keys = new Set<string | undefined>();
  const mayBeUndefined = (node: AnyNode): boolean =>
    node.type === 'ConditionalExpression' &&
    [node.consequent, node.alternate].some((arm) => isUndefined(arm) || mayBeUndefined(arm));
  walk(program, (node) => {
    let hasSpread = false;
    for (const entry of node.type === 'ObjectExpression' ? node.properties : []) {
      if (entry.type === 'SpreadElement') hasSpread = true;
      else if (mayBeUndefined(entry.value) || (hasSpread && isUndefined(entry.value))) keys.add(writtenKey(entry));
    }
  });
  return keys;
}

/** Whether any path through a function returns a value. */
export function returnsValue({ body }: Callable): boolean {
  let returns = body.type !== 'BlockStatement';
  walk(body, (node) => {
    returns ||= node.type === 'ReturnStatement' && Boolean(node.argument);
    return !isFunction(node);
  });
  return returns;
}

/** The calls whose arguments are all written out, each as the name of its function and those arguments. Others end in `?`. */
export function literalCalls(program: Program): [name: string, ...args: unknown[]][] {
  const calls: [string, ...unknown[]][] = [];
  const literalOf = (node: AnyNode): unknown =>
    node.type === 'UnaryExpression' && node.operator === '-' && node.argument.type === 'Literal'
      ? -Number(node.argument.value)
      : node.type === 'Literal'
        ? node.value
        : undefined;
  walk(program, (node) => {
    if (node.type !== 'CallExpression') return;
    const { callee } = node;
    const name = callee.type === 'MemberExpression' ? writtenKey(callee) : callee.type === 'Identifier' && callee.name;
    const args = node.arguments.map(literalOf);
    if (name) calls.push(args.includes(undefined) ? [`${name}?`] : [name, ...args]);
  });
  return calls;
}
