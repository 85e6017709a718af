/** The hooks that have no block of their own, and may go through all. */
import type { Mesh } from '../amr/mesh.ts';
import type { Solution } from '../engine/solution.ts';
import type { FortranBlocks } from './blocks.ts';
import type { Fortran } from './library.ts';
import { particleWords } from './particles.ts';
import { pointAnswers } from './points.ts';
import { pointWords } from './printed/points.ts';
import { tasks } from './protocol.ts';

/** These read the state of all blocks. */
const wholeMeshWords =
  `ps get_volume_average get_volume_average_func get_global_maxima get_global_minima ${pointWords}`.split(' ');

export class WholeMesh {
  /** Each block has a `w` of its own on the Fortran side. */
  readonly keepsBlocks: boolean;
  private readonly fortran: Fortran;
  private readonly mesh: Mesh;
  private readonly blocks: FortranBlocks;
  private readonly solution: () => Solution;

  constructor(fortran: Fortran, mesh: Mesh, blocks: FortranBlocks, solution: () => Solution) {
    [this.fortran, this.mesh, this.blocks, this.solution] = [fortran, mesh, blocks, solution];
    this.keepsBlocks = fortran.mentions(...wholeMeshWords, ...particleWords);
  }

  /** Returns whether the state has changed on any rank. */
  run(task: number, mayChange: boolean): boolean {
    const { fortran, mesh, blocks } = this;
    const own =
      this.keepsBlocks || fortran.mentions('igrids', 'igridstail', 'get_volume_coverage') ? mesh.own.blocks : [];
    const load = (): void => {
      for (const [k, { slot }] of own.entries()) blocks.run(tasks.load, slot, this.solution().state, k + 1);
    };
    const changed = new Float64Array(1);
    const store = (): void => {
      for (const { slot } of this.keepsBlocks ? own : [])
        changed[0] += blocks.run(tasks.store, slot, this.solution().state, Number(mayChange));
    };
    fortran.call(tasks.list_blocks, own.length);
    load();
    fortran.callAnswering(task, {
      ...(this.keepsBlocks && pointAnswers(fortran, mesh, blocks)),
      fill_ghost_cells: () => {
        store();
        this.solution().applyBoundaries(this.solution().state, true);
        load();
      },
    });
    store();
    if (mayChange && this.keepsBlocks) mesh.ranks.allMax(changed);
    return changed[0] > 0;
  }
}
