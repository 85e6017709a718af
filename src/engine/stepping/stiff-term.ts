'use kernel';

/** The term S that an IMEX integrator treats implicitly, and the stages in which it acts. */

import type { BlockTable, FieldShape, Register } from '../../amr/layout.ts';
import { copyDoubles, eachBlock, sweep } from '../../amr/sweeps.ts';
import { Uniform } from '../../kernel/library.ts';
import { plusScaled, type Vector } from '../../maths/vector.ts';
import type { Cell } from '../../physics/cell.ts';
import type { Stage } from '../../schemes/integrators.ts';
import type { Operator, Runtime } from './operator.ts';

/** All ranks call these together. The states have their ghost cells; only their interiors are to change. */
export interface CompiledStiffTerm {
  /** Replaces the state u₀ by the u for which u = u₀ + τ S(u). */
  solve(state: Register, tau: number): void;
  /** Adds τ S(`from`) to the state `to`. */
  addRates(from: Register, to: Register, tau: number): void;
}

export interface StiffTerm {
  /** What a message calls it. */
  readonly name: string;
  /** The auxiliary fields that it writes. */
  readonly fields?: readonly FieldShape[];
  /** It needs no neighbours. */
  readonly isLocal?: boolean;
  compile(runtime: Runtime): CompiledStiffTerm;
}

/** A stiff term that needs no neighbours, such as a drag. */
export interface LocalStiffTerm {
  readonly name: string;
  /** S, for the conserved variables. */
  rates(cell: Cell): Vector;
  /** The conserved state u for which u = `cell.u` + τ S(u). */
  solved(cell: Cell, tau: number): Vector;
}

export const localStiffTerm = ({ name, rates, solved }: LocalStiffTerm): StiffTerm => ({
  name,
  isLocal: true,
  compile({ library, context, mesh }) {
    const step = new Uniform(context.heap);
    const solve = context.pointwise(library, 'implicit update', (cell) => solved(cell, step.value));
    const add = library.kernel('stiff rates', (blocks: BlockTable, from: Register, to: Register) =>
      eachBlock(blocks, (slot) =>
        sweep(context.layout, context.layout.interior, (site) => {
          const { u } = context.cell(slot, to, site);
          context.write(slot, to, site, plusScaled(u, step.value, rates(context.cell(slot, from, site))));
        }),
      ),
    );
    return {
      solve(state, tau) {
        step.value = tau;
        solve(mesh.own.table, state);
      },
      addRates(from, to, tau) {
        step.value = tau;
        add(mesh.own.table, from, to);
      },
    };
  },
});

export type StiffOperators = Readonly<Record<NonNullable<Stage['stiff']>, Operator>>;

/** For one plan, which is compiled at most once. */
export function stiffOperators(term: StiffTerm): StiffOperators {
  let compiled: CompiledStiffTerm | undefined;
  const operator = (isImplicit: boolean): Operator => ({
    name: term.name,
    access: 'advances',
    compile(runtime) {
      const { library, mesh } = runtime;
      const { state, registerSize } = mesh.layout;
      compiled ??= term.compile(runtime);
      const stiff = compiled;
      const copy = library.kernel('copy the state', (blocks: BlockTable, from: Register, to: Register) =>
        eachBlock(blocks, (slot) => copyDoubles(slot + from + state, slot + to + state, registerSize)),
      );
      return {
        apply({ inputs, input, output, tau }) {
          if (output !== input) copy(mesh.own.table, input, output);
          if (tau === 0) return;
          if (isImplicit) stiff.solve(output, tau);
          else stiff.addRates(inputs[0], output, tau);
        },
      };
    },
  });
  return { implicit: operator(true), 'at the start': operator(false) };
}
