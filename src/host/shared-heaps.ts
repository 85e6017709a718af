/** Lets the threads of a job read each other's heaps. */
import { BroadcastChannel, receiveMessageOnPort } from 'node:worker_threads';
import type { Heap } from '../kernel/heap.ts';
import { loadKoffi } from '../kernel/native/libc.ts';
import { gatherOneEach, type Ranks } from '../ranks/ranks.ts';

/** A thread holds the others' memory until it ends, since one of them may be ended while it is being read. */
const held: unknown[] = [];

/** All ranks call it together, with native heaps and the same `name`, which no other job in the process has. */
export function shareHeaps(heap: Heap, ranks: Ranks, name: string): void {
  const { reals } = heap.host;
  const channel = new BroadcastChannel(name);
  const starts = gatherOneEach(ranks, Number(loadKoffi().address(reals.subarray(0, 1))));
  channel.postMessage(reals.buffer);
  gatherOneEach(ranks, 0);
  for (let peer = 1; peer < ranks.size; peer++) held.push(receiveMessageOnPort(channel as never));
  channel.close();
  heap.peers = starts.map((start) => (start - starts[ranks.rank]) / 8);
}
