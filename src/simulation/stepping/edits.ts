'use kernel';
/** Kernels that change a state in place, outside the integrator. Each takes a table and a register. */
import { eachBlock, sweep } from '../../amr/sweeps.ts';
import type { Kernel, Library } from '../../kernel/library.ts';
import type { Transport } from './transport.ts';
import type { Workshop } from './workshop.ts';

export interface Edits {
  /** For a state that was written in primitive form. */
  readonly toConserved: Kernel;
  /** Sets the face fields from the potential in the edge arrays, or else leaves them; then the cell centres. */
  readonly settleField: Kernel | undefined;
  readonly internalBoundary: Kernel | undefined;
  readonly process: Kernel | undefined;
  /** `initial`, applied to a state that was read. */
  readonly firstProcess: Kernel | undefined;
}

export function editKernels(library: Library, shop: Workshop, transport: Transport | undefined): Edits {
  const { layout, plan } = shop;
  const { problem, parameters, model } = plan;
  const byHook = (name: 'internalBoundary' | 'process' | 'initial', wanted: boolean): Kernel | undefined => {
    const hook = problem[name];
    if (!wanted || hook === undefined) return undefined;
    return shop.rewriter(library, name, (cell) =>
      model.hooks.changed(name, hook(model.hooks.view(cell), parameters), cell.u),
    );
  };
  return {
    toConserved: library.kernel('to conserved', (table, register) =>
      eachBlock(table, (slot) =>
        sweep(layout, layout.interior, (site) =>
          shop.write(slot, register, site, model.equations.toConserved(shop.cell(slot, register, site).u)),
        ),
      ),
    ),
    settleField: problem.vectorPotential
      ? transport?.faceKernel(
          library,
          () => 0,
          () => -1,
          true,
        )
      : transport?.centreKernel(library),
    internalBoundary: byHook('internalBoundary', parameters.internalboundary),
    process: byHook('process', true),
    firstProcess: byHook('initial', parameters.firstprocess && parameters.restart_from_file !== 'undefined'),
  };
}
