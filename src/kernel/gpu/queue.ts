/** The calls to the host that a kernel has put off until its end. */
import type { Heap } from '../heap.ts';
import type { Deferred } from '../host-calls.ts';

/** One double holds the counts of the usual calls and of the urgent ones. Then each kind has its rows. */
export const queueLayout = { counts: 1, rows: 2048 } as const;

export class CallQueue {
  readonly address: number;
  /** A row holds the number of a call, and its inputs. */
  readonly width: number;
  private readonly heap: Heap;

  constructor(heap: Heap, mostInputs: number) {
    [this.heap, this.width] = [heap, 1 + mostInputs];
    this.address = mostInputs > 0 ? heap.allocate(queueLayout.counts + 2 * queueLayout.rows * this.width) : 0;
  }

  /** Usual calls that found no room are dropped. */
  answer(): void {
    const { heap, address, width } = this;
    const { counts, rows } = queueLayout;
    heap.read(address, counts);
    const [usual, urgent] = heap.host.ints.subarray(2 * address, 2 * address + 2);
    if (usual + urgent === 0) return;
    heap.write(address, [0]);
    for (const [kind, count] of [usual, urgent].entries()) {
      const queued = heap.read(address + counts + kind * rows * width, Math.min(count, rows) * width);
      const callAt = (row: number): Deferred => heap.hostCalls.deferred.get(queued[row]) as Deferred;
      for (let row = 0; row < queued.length; row += width) callAt(row).answer(queued.subarray(row + 1), kind === 1);
      if (kind === 1 && count > rows) throw callAt(0).overflow();
    }
    heap.hostCalls.afterwards?.();
  }
}
