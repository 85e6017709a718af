import type { Heap } from './heap.ts';
import { asNumber, isParallel } from './trace.ts';
import { make, sum } from './values.ts';

/** Working memory for one iteration of `eachGroup`. A CPU takes them in turn and needs one; a device has one for each. */
export class Scratch {
  private readonly start: number;
  private readonly origin: number;

  /** `address` lies `origin` doubles into it. */
  constructor(heap: Heap, doubles: number, origin = 0) {
    this.start = heap.allocate(doubles);
    this.origin = origin;
    heap.device?.scratchSizes.set(this.start, doubles);
  }

  /** It cannot be handed to another kernel as an argument. */
  get address(): number {
    const { start, origin } = this;
    return isParallel() ? asNumber(sum(make('scratch', 'int', [], start), start + origin)) : start + origin;
  }
}
