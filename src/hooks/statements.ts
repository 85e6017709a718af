/** Follows the statements of a hook. One of any other kind ends the trace. */

import type { AnyNode } from 'acorn';
import type { Machine } from './builtins.ts';
import { checkSide } from './mistakes.ts';
import type { Arrival } from './paths.ts';
import { Closure, type Scope, type Target } from './scopes.ts';
import { declaredBy, type NodeOf } from './syntax.ts';
import { absent, isUniform, type Term, unmodelled } from './terms.ts';

export interface Expressions extends Machine {
  evaluate(node: AnyNode, scope: Scope): Term;
  /** Assigns to a pattern. With `declares`, its variables get their first values. */
  bind(target: AnyNode, value: Term, scope: Scope, declares: boolean): void;
  /** Notes how far the trace has come. */
  reach(node: AnyNode, scope: Scope): void;
}

type Loop = NodeOf<'ForStatement' | 'WhileStatement' | 'DoWhileStatement' | 'ForOfStatement'>;

/** A loop that may go on after so many rounds is not written out. */
const mostRounds = 2048;

/** Makes the variables and functions that statements declare for their block. */
function hoist(statements: readonly AnyNode[], scope: Scope): Scope {
  for (const node of statements) {
    if (node.type === 'FunctionDeclaration' && node.id) scope.declare(node.id.name, new Closure(node, scope));
    else if (node.type === 'VariableDeclaration' && node.kind !== 'var')
      for (const name of declaredBy(node)) scope.declare(name, absent, node.kind === 'const');
  }
  return scope;
}

export class Statements {
  private readonly machine: Expressions;

  constructor(machine: Expressions) {
    this.machine = machine;
  }

  block(statements: readonly AnyNode[], outer: Scope): void {
    const scope = hoist(statements, outer.inner());
    for (const statement of statements) this.run(statement, scope);
  }

  private run(node: AnyNode, scope: Scope, labels: readonly string[] = []): Term {
    const { machine } = this;
    const { operators } = machine;
    const { paths } = operators;
    machine.reach(node, scope);
    switch (node.type) {
      case 'EmptyStatement':
      case 'FunctionDeclaration':
        return undefined;
      case 'ExpressionStatement':
        return void machine.evaluate(node.expression, scope);
      case 'BlockStatement':
        return this.block(node.body, scope);
      case 'VariableDeclaration':
        if (!/^(var|let|const)$/.test(node.kind)) unmodelled(`\`${node.kind}\``);
        for (const { id, init } of node.declarations)
          if (init || node.kind !== 'var')
            machine.bind(id, init ? machine.evaluate(init, scope) : undefined, scope, true);
        return undefined;
      case 'IfStatement':
        return operators.choose(
          machine.evaluate(node.test, scope),
          () => this.run(node.consequent, scope),
          () => (node.alternate ? this.run(node.alternate, scope) : undefined),
        );
      case 'ReturnStatement':
        return paths.jump(scope.frame.returns, node.argument ? machine.evaluate(node.argument, scope) : undefined);
      // Cells that throw are left to the hook itself, which also runs its own `catch`.
      case 'ThrowStatement':
        return paths.fail();
      case 'TryStatement':
        return node.finalizer ? unmodelled('`finally`') : this.run(node.block, scope);
      case 'BreakStatement':
      case 'ContinueStatement': {
        const isBreak = node.type === 'BreakStatement';
        const { breaks, continues = [] } = scope.targets.find((target) =>
          node.label ? target.labels.includes(node.label.name) : isBreak ? !target.needsLabel : target.continues,
        ) as Target;
        return paths.jump(isBreak ? breaks : continues);
      }
      case 'LabeledStatement': {
        const all = [...labels, node.label.name];
        return paths.withExit((breaks) =>
          this.run(node.body, scope.inner({ labels: all, breaks, needsLabel: true }), all),
        );
      }
      case 'SwitchStatement':
        return this.switch(node, scope);
      case 'ForStatement':
      case 'WhileStatement':
      case 'DoWhileStatement':
      case 'ForOfStatement':
        return paths.withExit((breaks) => this.loop(node, scope.inner({ labels, breaks, continues: [] })));
      default:
        return unmodelled(`a ${node.type.replace(/\B[A-Z]/g, ' $&').toLowerCase()}`);
    }
  }

  private switch({ discriminant, cases }: NodeOf<'SwitchStatement'>, outer: Scope): Term {
    const { machine } = this;
    const { operators } = machine;
    const { paths } = operators;
    const value = machine.evaluate(discriminant, outer);
    return paths.withExit((breaks) => {
      const statements = cases.flatMap(({ consequent }) => consequent);
      const scope = hoist(statements, outer.inner({ labels: [], breaks }));
      const entries = cases.map((): Arrival[] => []);
      const unmatched = paths.through(() => {
        for (const [k, { test }] of cases.entries()) {
          if (test) checkSide(discriminant, test, value);
          const matches = test && operators.binary('===', value, machine.evaluate(test, scope));
          operators.choose(
            matches,
            () => paths.jump(entries[k]),
            () => undefined,
          );
        }
      });
      (entries[cases.findIndex(({ test }) => !test)] ?? breaks).push(...unmatched);
      let fallen: Arrival[] = [];
      for (const [k, { consequent }] of cases.entries()) {
        fallen = paths.through(() => {
          paths.join([...fallen, ...entries[k]]);
          for (const statement of consequent) this.run(statement, scope);
        });
      }
      return paths.join(fallen);
    });
  }

  private loop(node: Loop, outer: Scope): Term {
    const { machine } = this;
    const { operators, objects } = machine;
    const { paths } = operators;
    const [{ breaks, continues = [] }] = outer.targets;
    const body = (scope: Scope): Term => {
      const through = paths.through(() => this.run(node.body, scope));
      return paths.join([...continues.splice(0), ...through]);
    };
    if (node.type === 'ForOfStatement') {
      const { left } = node;
      const declares = left.type === 'VariableDeclaration';
      for (const item of objects.itemsOf(machine.evaluate(node.right, hoist([left], outer.inner())))) {
        const scope = hoist([left], outer.inner());
        machine.bind(declares ? left.declarations[0].id : left, item, scope, declares);
        body(scope);
      }
      return undefined;
    }

    const [init, update] = node.type === 'ForStatement' ? [node.init, node.update] : [];
    let scope = hoist(init ? [init] : [], outer.inner());
    if (init?.type === 'VariableDeclaration') this.run(init, scope);
    else if (init) machine.evaluate(init, scope);
    // Each round has variables of its own, for the functions that it makes.
    const renew = (): void => {
      const next = outer.inner();
      for (const [name, { slot, isConstant }] of scope.variables) next.declare(name, paths.read(slot), isConstant);
      scope = next;
    };
    renew();
    for (let round = 0; round < mostRounds; round++) {
      if (node.test && (round > 0 || node.type !== 'DoWhileStatement')) {
        const truth = operators.truthy(machine.evaluate(node.test, scope));
        const test = isUniform(truth) ? operators.state.pinned(truth) : truth;
        operators.choose(
          test,
          () => undefined,
          () => paths.jump(breaks),
        );
      }
      body(scope);
      renew();
      if (update) machine.evaluate(update, scope);
    }
    machine.reach(node, outer);
    return unmodelled('a loop with no end in sight');
  }
}
