/** Turns the operators of a module that is marked 'use kernel' into calls, so that it can also run on symbolic numbers. */
import { type AnyNode, parse } from 'acorn';
import { childrenOf, contains } from './syntax.ts';

const operators: Readonly<Record<string, string>> = {
  '+': '$op.add',
  '-': '$op.sub',
  '*': '$op.mul',
  '/': '$op.div',
  '%': '$op.mod',
  '**': '$math.pow',
  '>>': '$op.shr',
  '&': '$op.bitAnd',
  '<': '$op.lt',
  '<=': '$op.le',
  '>': '$op.gt',
  '>=': '$op.ge',
  '===': '$op.eq',
  '!==': '$op.ne',
};

const hasEffect = (node: AnyNode): boolean =>
  contains(node, ({ type }) => /^(Assignment|Update|Await|Yield)Expression$/.test(type));

/**
 * Every line stays where it was, so that stack traces point into the original. `runtime` is the folder of
 * `operators.js` and `math.js` as seen from the module, and ends in a slash.
 */
export function rewrite(source: string, runtime: string): string {
  const program = parse(source, { ecmaVersion: 'latest', sourceType: 'module', preserveParens: true });
  const lineEnds = (from: number, to: number): string => source.slice(from, to).replace(/[^\n]/g, '');

  function call(name: string, parts: readonly AnyNode[], lazyFrom = parts.length): string {
    const args = parts.map((part, k) => {
      const gap = k === 0 ? '' : lineEnds(parts[k - 1].end, part.start);
      return gap + (k < lazyFrom ? emit(part) : `() => (${emit(part)})`);
    });
    return `${name}(${args.join(', ')})`;
  }

  /** The node as written, with its children rewritten and `test`, if given, guarded. */
  function copy(node: AnyNode, test?: AnyNode | null): string {
    let text = '';
    let position = node.start;
    for (const child of childrenOf(node)) {
      if (child.start < position) continue;
      text += source.slice(position, child.start) + (child === test ? call('$op.known', [child]) : emit(child));
      position = child.end;
    }
    return text + source.slice(position, node.end);
  }

  function compoundAssignment(node: AnyNode & { type: 'AssignmentExpression' }): string {
    const { left, right } = node;
    const operator = operators[node.operator.slice(0, -1)];
    if (operator === undefined) return copy(node);
    if (left.type === 'Identifier') return `${left.name} = ${call(operator, [left, right])}`;
    if (left.type !== 'MemberExpression' || left.object.type === 'Super' || hasEffect(right)) return copy(node);
    if (left.property.type === 'PrivateIdentifier') return copy(node);
    const key = left.computed ? emit(left.property) : `'${source.slice(left.property.start, left.property.end)}'`;
    return `$op.update(${emit(left.object)}, ${key}, ${operator},${lineEnds(left.end, right.start)} () => (${emit(right)}))`;
  }

  function emit(node: AnyNode): string {
    switch (node.type) {
      case 'BinaryExpression':
        return node.operator in operators ? call(operators[node.operator], [node.left, node.right]) : copy(node);
      case 'UnaryExpression':
        if (node.operator === '!') return ` ${call('$op.not', [node.argument])}`;
        return node.operator === '-' && node.argument.type !== 'Literal'
          ? ` ${call('$op.neg', [node.argument])}`
          : copy(node);
      case 'LogicalExpression':
        if (node.operator === '??') return copy(node);
        if (hasEffect(node.right)) return copy(node, node.left);
        return call(node.operator === '&&' ? '$op.and' : '$op.or', [node.left, node.right], 1);
      case 'ConditionalExpression':
        if (hasEffect(node.consequent) || hasEffect(node.alternate)) return copy(node, node.test);
        return call('$op.choose', [node.test, node.consequent, node.alternate], 1);
      case 'AssignmentExpression':
        return compoundAssignment(node);
      case 'IfStatement':
      case 'WhileStatement':
      case 'DoWhileStatement':
      case 'ForStatement':
        return copy(node, node.test);
      case 'SwitchStatement':
        return copy(node, node.discriminant);
      case 'CallExpression':
        // These answer for a symbolic value without ever converting it, so the answer would be wrong in silence.
        return /^(Boolean|Number\.is\w+|Object\.is)$/.test(source.slice(node.callee.start, node.callee.end))
          ? copy(node, node.arguments[0]?.type === 'SpreadElement' ? null : node.arguments[0])
          : copy(node);
      case 'MemberExpression':
        return node.object.type === 'Identifier' && node.object.name === 'Math'
          ? `$math${copy(node).slice(4)}`
          : copy(node);
      case 'VariableDeclarator':
        return node.init?.type === 'Identifier' && node.init.name === 'Math'
          ? `${copy(node).slice(0, -4)}$math`
          : copy(node);
      default:
        return copy(node);
    }
  }

  const body = source.slice(0, program.start) + emit(program);
  const math = body.includes('$math') ? `import { math as $math } from ${JSON.stringify(`${runtime}math.js`)};` : '';
  return `import * as $op from ${JSON.stringify(`${runtime}operators.js`)};${math}${body}\n`;
}
