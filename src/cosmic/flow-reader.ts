'use kernel';

import { Probe } from '../engine/probe.ts';
import type { Model } from '../engine/setup/model.ts';
import type { Runtime } from '../engine/stepping/operator.ts';
import type { Vector } from '../maths/vector.ts';
import { norm } from '../maths/vector.ts';
import type { Field } from '../physics/cell.ts';
import { withBackground } from '../physics/fluid/background.ts';
import { quantityCount, recordHead, recordLength } from './flow-table.ts';

/** What a cell adds to the flow's table, in the order of `flowQuantities`. */
function flowSample({ fluid }: Model, referenceField: number | undefined): Field<Vector> {
  return (cell) => {
    if (!fluid) throw new Error('cosmic rays need a gas');
    const w = withBackground(fluid, cell.w, cell.background);
    const { rho, v, b, p } = fluid.plasma(w);
    return [v[0], v[1], referenceField ? referenceField / Math.max(norm(b), 0.01 * referenceField) : 1, rho, p];
  };
}

/** Makes the records of this rank's blocks. */
export function flowReader(
  { library, mesh, context, solution }: Runtime,
  referenceField: number | undefined,
): () => Float64Array {
  const { plan } = context;
  const probe = new Probe(library, context, mesh, flowSample(plan.model, referenceField), quantityCount);
  const length = recordLength(plan.domain);
  return () => {
    const own = mesh.own.blocks;
    const records = new Float64Array(length * own.length);
    for (const [k, block] of own.entries()) {
      records.set([block.node.level, block.node.index[0], block.node.index[1]], k * length);
      probe.enter(block, solution.state);
      probe.copyPlane(records, k * length + recordHead);
    }
    return records;
  };
}
