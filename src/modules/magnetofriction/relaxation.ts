'use kernel';

/** Magnetofriction: relaxes the field of the first state, before the run proper. */

import type { BlockTable, Register } from '../../amr/layout.ts';
import { eachBlock, type Site, sweep } from '../../amr/sweeps.ts';
import type { Preparation } from '../../engine/callback.ts';
import type { BlockKernel } from '../../engine/kernel-context.ts';
import { storeEmfs } from '../../engine/numerics/constrained-transport.ts';
import { facesFromEmfs } from '../../engine/numerics/face-fields.ts';
import type { CoreParameters } from '../../engine/parameters/schema.ts';
import type { Runtime } from '../../engine/stepping/operator.ts';
import { csvLine } from '../../formats/markup.ts';
import { fourDigits } from '../../formats/numbers.ts';
import type { ParallelWriter } from '../../formats/parallel-writer.ts';
import { Region } from '../../kernel/heap.ts';
import { maximum, store, total } from '../../kernel/language.ts';
import type { Address, Kernel } from '../../kernel/library.ts';
import { Uniform } from '../../kernel/library.ts';
import { range, scaled, type Vector } from '../../maths/vector.ts';
import { RunError } from '../../parameters/errors.ts';
import type { ValuesOf } from '../../parameters/schema.ts';
import { axesAcross, finestInverseLength, handednessOf, meanAround } from '../../physics/calculus.ts';
import type { Field } from '../../physics/cell.ts';
import type { Induction } from '../../physics/equation-system.ts';
import type { Fluid } from '../../physics/fluid/equations.ts';
import { totalsOverRanks } from '../../ranks/sums.ts';
import type { Friction } from './magnetofriction.ts';
import { misalignment, relaxed, sweptOf } from './magnetofriction.ts';
import type { mf_list } from './parameters.ts';

type Options = CoreParameters & ValuesOf<typeof mf_list>;

/** Under constrained transport the faces change by the circulation around them, and the centres follow at the same pressure. */
function withFaces(
  { library, context, solution }: Runtime,
  centres: BlockKernel,
  swept: () => Field<Vector>,
): BlockKernel {
  const { layout, heap, plan } = context;
  const [whole, state] = [new Uniform(heap), new Uniform(heap, 'int')];
  const edges: BlockKernel = library.kernel('swept edges', (table, register) =>
    eachBlock(table, (slot) =>
      storeEmfs(layout, slot, (site, edge) => {
        const [cell, field] = [context.cell(slot, register, site), swept()];
        return -handednessOf(cell.metric) * meanAround(cell, axesAcross(cell, edge), (at) => field(at)[edge]);
      }),
    ),
  );
  const start = (site: Site, array: number): number => site.load(array + state.value);
  const faces = facesFromEmfs(library, context, plan.model.equations.induction as Induction, start, whole, true);
  return (table, register) => {
    [whole.value, state.value] = [1, register];
    edges(table, register);
    centres(table, register);
    solution.fluxCorrection.shareEdges();
    solution.fluxCorrection.apply(register, 0, 0);
    faces(table, register);
  };
}

export class Relaxation implements Preparation {
  private readonly runtime: Runtime;
  private readonly options: Options;
  private readonly friction: Readonly<Record<keyof Friction | 'cleaning', Uniform>>;
  private readonly step: BlockKernel;
  /** For each block: the integrals of `misalignment`, and one over its shortest length. */
  private readonly measure: Kernel<[blocks: BlockTable, register: Register, target: Address]>;
  private readonly found: Region;

  constructor(runtime: Runtime, fluid: Fluid, options: Options) {
    const { library, context } = runtime;
    const { heap, layout, plan } = context;
    this.options = options;
    const current = plan.model.currents.whole;
    const [mobility, farthest, cleaning] = range(3).map(() => new Uniform(heap));
    this.runtime = runtime;
    this.friction = { mobility, farthest, cleaning };
    this.found = new Region(heap);
    const swept = (): Field<Vector> => sweptOf(fluid, current, { mobility: mobility.value, farthest: farthest.value });
    const centres = context.rewriter(library, 'relax', (cell) =>
      relaxed(fluid, cell, swept(), mobility.value, cleaning.value),
    );
    this.step = layout.isStaggered ? withFaces(runtime, centres, swept) : centres;
    this.measure = library.kernel('misalignment', (table, register, target) =>
      eachBlock(table, (slot, number) => {
        const folds = [total(), total(), maximum()];
        sweep(layout, layout.interior, (site) => {
          const cell = context.cell(slot, register, site);
          const terms = [...scaled(cell.metric.volume, misalignment(fluid, cell, current)), finestInverseLength(cell)];
          for (const [k, term] of terms.entries()) folds[k].include(term, site.active);
        });
        for (const [k, { result }] of folds.entries()) store(target + 3 * number + k, result);
      }),
    );
  }

  /** `save` writes a snapshot under a name. The table of the progress is `BASE_mflog.csv`. */
  run(writer: ParallelWriter, save: (file: string) => void): void {
    const { runtime, friction } = this;
    const {
      mf_it,
      mf_it_max,
      mf_ditsave,
      mf_cc,
      mf_cy,
      mf_cy_max,
      mf_cdivb,
      mf_cdivb_max,
      base_filename: base,
    } = this.options;
    const { length } = this.measured();
    const lines = [csvLine(['step', 'sine', 'current'])];
    for (let it = mf_it; ; it++) {
      if (it % 10 === 0 || it >= mf_it_max) {
        const { sine, current } = this.measured();
        if (!Number.isFinite(current))
          throw new RunError(`Magnetofriction has become unstable by its step ${it}. Lower mf_cy and mf_cy_max.`);
        lines.push(csvLine([it, sine, current]));
      }
      if (it >= mf_it_max || (it > mf_it && it % mf_ditsave === 0))
        writer.writeText(`${base}_mflog.csv`, () => lines.join(''));
      if (it >= mf_it_max) return;
      if (it > mf_it && it % mf_ditsave === 0) save(`${base}_mf${fourDigits(it / mf_ditsave)}.dat`);
      const grown = (start: number, most: number): number => Math.max(start, Math.min(start * 1.0001 ** it, most));
      friction.mobility.value = grown(mf_cy, mf_cy_max) * length ** 2;
      friction.farthest.value = mf_cc * length;
      friction.cleaning.value = grown(mf_cdivb, mf_cdivb_max);
      this.step(runtime.mesh.own.table, runtime.solution.state);
      runtime.solution.applyBoundaries(runtime.solution.state, true);
    }
  }

  private measured(): { sine: number; current: number; length: number } {
    const { own, heap } = this.runtime.mesh;
    const target = this.found.ensure(3 * own.blocks.length);
    this.measure(own.table, this.runtime.solution.state, target);
    const [across, whole, inverse] = totalsOverRanks(this.runtime.mesh, heap.read(target, 3 * own.blocks.length), 3, 2);
    return { sine: across / whole || 0, current: whole, length: 1 / inverse };
  }
}
