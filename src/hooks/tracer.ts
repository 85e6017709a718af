/**
 * Follows the syntax of a hook with a kernel's values in the place of a cell's. It knows a list of constructs, and
 * throws `UntraceableError` at any other. The hook's own function is never run, so a trace has no effects.
 */

import { type AnyNode, parseExpressionAt } from 'acorn';
import { fidelityOf } from '../kernel/modelled.ts';
import type { Origin } from '../parameters/errors.ts';
import { Argument } from './argument.ts';
import { builtins, callMethod, callModelled } from './builtins.ts';
import { type AnyFunction, definitionOf } from './definitions.ts';
import { checkSide } from './mistakes.ts';
import { Objects, type Surroundings } from './objects.ts';
import { Operators, typeOf } from './operators.ts';
import type { Arrival, Paths } from './paths.ts';
import { prelude } from './prelude.ts';
import { Closure, Scope } from './scopes.ts';
import type { OutsideState } from './state.ts';
import { type Expressions, Statements } from './statements.ts';
import { type Callable, type NodeOf, namesIn, varNames } from './syntax.ts';
import { absent, Budget, Outside, type Term, unmodelled } from './terms.ts';

/** Something that can be read and assigned. */
interface Reference {
  get(): Term;
  set(value: Term): void;
}

const deepestCalls = 48;
const parsedPrelude = new Map<object, Callable>();

function preludeNode(written: object): Callable {
  if (!parsedPrelude.has(written)) {
    const text = `${written}`;
    const isMethod = /^\w+\(/.test(text);
    const node = parseExpressionAt(isMethod ? `function ${text}` : text, 0, { ecmaVersion: 'latest' });
    parsedPrelude.set(written, node as Callable);
  }
  return parsedPrelude.get(written) as Callable;
}

export class Tracer implements Expressions, Surroundings {
  readonly operators: Operators;
  readonly objects: Objects;
  readonly argumentName: string;
  /** The last place in the user's files that was reached. */
  origin: Origin | undefined;
  private readonly paths: Paths;
  private readonly statements = new Statements(this);
  private readonly budget = new Budget();
  private readonly running: Callable[] = [];

  constructor(state: OutsideState, minusZero: number, argumentName: string) {
    this.operators = new Operators(state, minusZero);
    this.paths = this.operators.paths;
    this.objects = new Objects(this.operators, this);
    this.argumentName = argumentName;
  }

  reach(node: AnyNode, { frame: { definition } }: Scope): void {
    const line = node.loc?.start.line;
    if (definition && (line !== this.origin?.line || definition.file !== this.origin?.file)) {
      this.origin = { file: definition.file, line };
      this.operators.state.origin = this.origin;
    }
    this.budget.spend();
  }

  readonly call = (callee: Term, self: Term, args: readonly Term[]): Term =>
    this.paths.each(callee, (one) => {
      if (one instanceof Closure) return this.enter(one, self, args);
      if (typeOf(one) !== 'function') this.paths.fail();
      const fn = (one instanceof Argument ? one.target : one) as AnyFunction;
      const [fidelity, model, written] = [fidelityOf(fn), builtins.get(fn), prelude.get(fn)];
      if (fidelity && (args.length > 0 || !(one instanceof Argument))) return callModelled(this, fn, fidelity, args);
      if (one instanceof Argument) return callMethod(this, one, args);
      if (model) return this.paths.each(self, (receiver) => model(this, receiver, args));
      const definition = written
        ? undefined
        : (definitionOf(fn) ??
          unmodelled(`a call of ${fn.name ? `\`${fn.name}\`` : 'a function from outside the problem file'}`));
      const closure = new Closure(
        definition?.node ?? preludeNode(written as object),
        new Scope(undefined, { definition, returns: [] }),
      );
      return written
        ? this.paths.each(self, (receiver) => this.enter(closure, receiver, args))
        : this.enter(closure, self, args);
    });

  evaluate(node: AnyNode, scope: Scope): Term {
    const { operators, objects, paths } = this;
    const of = (part: AnyNode): Term => this.evaluate(part, scope);
    this.reach(node, scope);
    switch (node.type) {
      case 'Literal':
        return node.regex && /[gy]/.test(node.regex.flags) ? unmodelled('a global regular expression') : node.value;
      case 'Identifier':
        return this.variable(node.name, scope);
      case 'ThisExpression':
        return this.variable('this', scope);
      case 'TemplateLiteral':
        return node.expressions.reduce<Term>(
          (text, part, k) =>
            operators.binary('+', operators.binary('+', text, of(part)), node.quasis[k + 1].value.cooked),
          node.quasis[0].value.cooked,
        );
      case 'ArrayExpression':
        return objects.newArray(this.spread(node.elements, scope));
      case 'ObjectExpression':
        return this.objectOf(node, scope);
      case 'ArrowFunctionExpression':
        return new Closure(node, scope);
      case 'FunctionExpression': {
        const closure = new Closure(node, scope.inner());
        if (node.id) closure.scope.declare(node.id.name, closure, true);
        return closure;
      }
      case 'UnaryExpression':
        return node.operator === 'delete' ? unmodelled('`delete`') : operators.unary(node.operator, of(node.argument));
      case 'BinaryExpression': {
        const [left, right] = [of(node.left), of(node.right)];
        checkSide(node.left, node.right, left);
        return node.operator === 'in' ? objects.has(right, left) : operators.binary(node.operator, left, right);
      }
      case 'LogicalExpression':
        return this.logical(node.operator, of(node.left), () => of(node.right));
      case 'ConditionalExpression':
        return operators.choose(
          of(node.test),
          () => of(node.consequent),
          () => of(node.alternate),
        );
      case 'SequenceExpression':
        return node.expressions.map(of).at(-1);
      case 'UpdateExpression': {
        const reference = this.reference(node.argument, scope, false);
        const before = operators.unary('+', reference.get());
        const after = operators.binary(node.operator[0], before, 1);
        reference.set(after);
        return node.prefix ? after : before;
      }
      case 'AssignmentExpression':
        return this.assignment(node, scope);
      case 'MemberExpression':
      case 'CallExpression':
        return this.link(node, scope, []).value;
      case 'ChainExpression':
        return paths.withExit((skipped) => this.link(node.expression, scope, skipped).value);
      case 'NewExpression':
        return of(node.callee) === Array
          ? this.call(Array, undefined, this.spread(node.arguments, scope))
          : unmodelled('`new`');
      default:
        return unmodelled(`a ${node.type.replace(/\B[A-Z]/g, ' $&').toLowerCase()}`);
    }
  }

  bind(target: AnyNode, value: Term, scope: Scope, declares: boolean): void {
    const { objects, operators } = this;
    const bind = (part: AnyNode, item: Term): void => this.bind(part, item, scope, declares);
    this.reach(target, scope);
    if (target.type === 'AssignmentPattern')
      bind(
        target.left,
        operators.choose(
          operators.binary('===', value, undefined),
          () => this.evaluate(target.right, scope),
          () => this.narrowed(value),
        ),
      );
    else if (target.type === 'ArrayPattern') {
      const items = objects.itemsOf(value);
      for (const element of target.elements) {
        if (element?.type === 'RestElement') bind(element.argument, objects.newArray([...items]));
        else {
          const item = items.next().value;
          if (element) bind(element, item);
        }
      }
    } else if (target.type === 'ObjectPattern') {
      operators.choose(
        operators.isNullish(value),
        () => this.paths.fail(),
        () => undefined,
      );
      const taken: string[] = [];
      for (const entry of target.properties) {
        if (entry.type === 'Property') {
          taken.push(String(operators.known(this.keyOf(entry, scope), 'a key')));
          bind(entry.value, objects.get(value, taken.at(-1)));
        } else {
          const rest = objects.newObject();
          objects.assign(rest, value);
          for (const key of taken) delete rest.slots[key];
          bind(entry.argument, rest);
        }
      }
    } else if (target.type !== 'Identifier') unmodelled('a property within a pattern');
    else this.reference(target, scope, declares).set(value);
  }

  private enter({ node, scope: around }: Closure, self: Term, args: readonly Term[]): Term {
    const { running, paths } = this;
    if (node.async || node.generator) unmodelled('an async function or a generator');
    const isRepeated = around.frame.definition && running.includes(node);
    if (running.length > deepestCalls || (isRepeated && this.operators.dormant > 0))
      unmodelled('a recursion with no end in sight');
    running.push(node);
    try {
      return paths.withExit((returns) => {
        const scope = new Scope(around, { definition: around.frame.definition, returns });
        if (node.type !== 'ArrowFunctionExpression') {
          scope.declare('this', self, true);
          scope.declare('arguments', absent, true);
        }
        for (const name of node.params.flatMap(namesIn)) scope.declare(name, absent);
        for (const [k, param] of node.params.entries()) {
          if (param.type === 'RestElement')
            this.bind(param.argument, this.objects.newArray(args.slice(k)), scope, true);
          else this.bind(param, args[k], scope, true);
        }
        if (node.body.type !== 'BlockStatement') return this.evaluate(node.body, scope);
        const inner = scope.inner();
        for (const name of varNames(node))
          inner.declare(name, scope.variables.has(name) ? this.variable(name, scope) : undefined);
        return this.statements.block(node.body.body, inner);
      });
    } finally {
      running.pop();
    }
  }

  /** Without the things that it cannot be in the present cells. */
  private narrowed(term: Term): Term {
    return this.paths.each(term, (one) => one);
  }

  private variable(name: string, scope: Scope): Term {
    const { state } = this.operators;
    if (name === 'arguments') unmodelled('`arguments`');
    const local = scope.find(name);
    if (local)
      return this.paths.each(this.paths.read(local.slot), (held) => (held === absent ? this.paths.fail() : held));
    const { definition } = scope.frame;
    const reader = definition?.readers[name] ?? (() => Reflect.get(globalThis, name));
    try {
      const isConstant =
        /^(undefined|NaN|Infinity|this)$/.test(name) || !(definition?.reassigned.has(name) || name in globalThis);
      const term = isConstant ? state.fixed(reader()) : state.readStored(reader, [], reader);
      // Reading `Math.PI` is then a constant, and not an input.
      return term instanceof Outside && term.value === Math ? state.fixed(state.pinned(term)) : term;
    } catch (error) {
      if (!(error instanceof ReferenceError)) throw error;
      return unmodelled(`\`${name}\`, which is not defined`);
    }
  }

  private keyOf(node: NodeOf<'Property' | 'MemberExpression'>, scope: Scope): Term {
    const key = node.type === 'Property' ? node.key : node.property;
    if (key.type === 'PrivateIdentifier') unmodelled('a change to a private field');
    return key.type === 'Identifier' && !node.computed ? key.name : this.evaluate(key, scope);
  }

  private reference(node: AnyNode, scope: Scope, declares: boolean): Reference {
    const { objects, paths } = this;
    if (node.type === 'MemberExpression') {
      const [object, key] = [this.evaluate(node.object, scope), this.keyOf(node, scope)];
      return { get: () => objects.get(object, key), set: (value) => objects.set(object, key, value) };
    }
    const name = node.type === 'Identifier' ? node.name : unmodelled('such an assignment');
    const { slot, isConstant } =
      scope.find(name) ?? unmodelled(`a change to \`${name}\`, which lives outside the hook`);
    const get = (): Term => this.variable(name, scope);
    return {
      get,
      set(value) {
        if (!declares && isConstant) paths.fail();
        if (!declares) get();
        paths.write(slot, value);
      },
    };
  }

  private assignment({ operator, left, right }: NodeOf<'AssignmentExpression'>, scope: Scope): Term {
    if (left.type.endsWith('Pattern')) {
      const whole = this.evaluate(right, scope);
      this.bind(left, whole, scope, false);
      return whole;
    }
    const reference = this.reference(left, scope, false);
    const assigned = (value: Term): Term => {
      reference.set(value);
      return value;
    };
    const before = operator.slice(0, -1);
    if (/^(&&|\|\||\?\?)$/.test(before))
      return this.logical(before, reference.get(), () => assigned(this.evaluate(right, scope)));
    return assigned(
      before === ''
        ? this.evaluate(right, scope)
        : this.operators.binary(before, reference.get(), this.evaluate(right, scope)),
    );
  }

  private logical(operator: string, left: Term, right: () => Term): Term {
    const { operators } = this;
    const kept = (): Term => this.narrowed(left);
    if (operator === '??') return operators.choose(operators.isNullish(left), right, kept);
    return operator === '&&' ? operators.choose(left, right, kept) : operators.choose(left, kept, right);
  }

  /** A link in a chain of properties and calls, and the object that it was read from. Cells leave at `?.` to `skipped`. */
  private link(node: AnyNode, scope: Scope, skipped: Arrival[]): { value: Term; owner?: Term } {
    const { operators, paths } = this;
    if (node.type === 'ChainExpression' && node.expression.type === 'MemberExpression') {
      let owner: Term;
      const value = paths.withExit((exit) => {
        const inner = this.link(node.expression, scope, exit);
        owner = inner.owner;
        return inner.value;
      });
      return { value, owner };
    }
    if (node.type !== 'MemberExpression' && node.type !== 'CallExpression')
      return { value: this.evaluate(node, scope) };
    const { value, owner } = this.link(node.type === 'CallExpression' ? node.callee : node.object, scope, skipped);
    if (node.optional)
      operators.choose(
        operators.isNullish(value),
        () => paths.jump(skipped),
        () => undefined,
      );
    if (node.type === 'CallExpression') {
      const args = this.spread(node.arguments, scope);
      this.reach(node, scope);
      const result = this.call(value, owner, args);
      this.reach(node, scope);
      return { value: result };
    }
    if (node.property.type !== 'PrivateIdentifier')
      return { value: this.objects.get(value, this.keyOf(node, scope)), owner: value };
    const reader = scope.frame.definition?.readers[`#${node.property.name}`];
    const field = (one: Term): Term =>
      reader && one instanceof Outside
        ? operators.state.readStored(reader, [one], reader)
        : unmodelled('such a private field');
    return { value: paths.each(value, field), owner: value };
  }

  private spread(elements: readonly (AnyNode | null)[], scope: Scope): Term[] {
    return elements.flatMap((element) =>
      element?.type === 'SpreadElement'
        ? [...this.objects.itemsOf(this.evaluate(element.argument, scope))]
        : [element ? this.evaluate(element, scope) : absent],
    );
  }

  private objectOf({ properties }: NodeOf<'ObjectExpression'>, scope: Scope): Term {
    const { objects } = this;
    const made = objects.newObject();
    for (const entry of properties) {
      if (entry.type === 'SpreadElement') objects.assign(made, this.evaluate(entry.argument, scope));
      else if (entry.kind !== 'init') unmodelled('a getter or setter');
      else objects.set(made, this.keyOf(entry, scope), this.evaluate(entry.value, scope));
    }
    return made;
  }
}
