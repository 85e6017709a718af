/** Ranks as threads, with a ring buffer in shared memory from each to each. */
import { type Message, type Ranks, startsOf } from './ranks.ts';

/** What the threads of one job share. It can be posted to a worker. */
export interface Switchboard {
  readonly size: number;
  /** Doubles in one ring; a power of two. */
  readonly capacity: number;
  /** How often, at most, a thread looks for news before it sleeps. */
  readonly spins: number;
  readonly counters: SharedArrayBuffer;
  readonly rings: SharedArrayBuffer;
}

interface Round {
  readonly sends: readonly Message[];
  readonly receives: readonly Message[];
}

/** Each counter has a cache line to itself. */
const spacing = 16;

export function createSwitchboard(size: number, cores: number): Switchboard {
  const capacity = 2 ** Math.max(9, Math.min(15, Math.floor(Math.log2(2 ** 25 / size ** 2))));
  return {
    size,
    capacity,
    spins: size <= cores ? 200_000 : 10,
    counters: new SharedArrayBuffer(4 * spacing * (2 * size * size + size)),
    rings: new SharedArrayBuffer(8 * capacity * size * size),
  };
}

export class ThreadRanks implements Ranks {
  readonly rank: number;
  readonly size: number;
  private readonly board: Switchboard;
  private readonly counters: Int32Array;
  private readonly rings: Float64Array;
  private readonly peers: number[];
  /** How much of each message in hand has been moved. */
  private readonly done: number[];
  /** For each ring, its other end's counter when last read. Reading it takes a cache line from another core. */
  private readonly seen: Int32Array;
  /** Waiting awake pays only while the other threads have cores. It is cut back whenever it ends in sleep. */
  private spins: number;
  private readonly maxPlans = new WeakMap<Float64Array, { heard: number; rounds: Round[] }>();

  constructor(board: Switchboard, rank: number) {
    this.rank = rank;
    this.size = board.size;
    this.board = board;
    this.spins = board.spins;
    this.counters = new Int32Array(board.counters);
    this.rings = new Float64Array(board.rings);
    this.done = Array(2 * board.size).fill(0);
    this.seen = new Int32Array(board.size ** 2);
    this.peers = Array.from({ length: board.size }, (_, peer) => peer).filter((peer) => peer !== rank);
  }

  exchange(sends: readonly Message[], receives: readonly Message[]): void {
    const { done, spins, counters } = this;
    const count = sends.length + receives.length;
    const asleep = this.sleepFlag(this.rank);
    for (let k = 0; k < count; k++) done[k] = 0;
    this.spins = Math.min(this.board.spins, spins + (spins >> 4));
    for (let idle = 0; ; idle++) {
      // The flag goes up before the last look, so that news that comes after the look finds it up.
      if (idle > spins) Atomics.store(counters, asleep, 1);
      let pending = false;
      for (let k = 0; k < count; k++) {
        const message = k < sends.length ? sends[k] : receives[k - sends.length];
        if (done[k] === message.data.length) continue;
        const moved = this.move(message, done[k], k < sends.length);
        done[k] += moved;
        if (moved > 0) idle = 0;
        pending ||= done[k] < message.data.length;
      }
      if (!pending) return;
      if (idle <= spins) continue;
      this.spins = Math.max(spins >> 1, this.board.spins >> 6);
      Atomics.wait(counters, asleep, 1);
    }
  }

  allGather(mine: Float64Array, counts: readonly number[]): Float64Array {
    const starts = startsOf(counts);
    const all = starts[this.size] === mine.length ? mine : new Float64Array(starts[this.size]);
    if (all !== mine) all.set(mine, starts[this.rank]);
    const sends: Message[] = [];
    const receives: Message[] = [];
    for (const peer of this.peers) {
      sends.push({ peer, data: mine });
      if (counts[peer] > 0) receives.push({ peer, data: all.subarray(starts[peer], starts[peer + 1]) });
    }
    this.exchange(sends, receives);
    return all;
  }

  /** By dissemination (Hensgen, Finkel & Manber 1988): each round doubles the ranks that one has heard from. */
  allMax(values: Float64Array, heard: number = this.size): void {
    let plan = this.maxPlans.get(values);
    if (plan?.heard !== heard) {
      plan = { heard, rounds: this.roundsOf(values, heard) };
      this.maxPlans.set(values, plan);
    }
    if (this.rank >= heard) this.napUntilNewsFrom(this.rank % heard);
    for (let round = 0; round < plan.rounds.length; round++) {
      const { sends, receives } = plan.rounds[round];
      this.exchange(sends, receives);
      const data = receives[0]?.data ?? values;
      for (let k = 0; data !== values && k < data.length; k++) values[k] = Math.max(values[k], data[k]);
    }
  }

  private roundsOf(values: Float64Array, heard: number): Round[] {
    const { rank } = this;
    if (rank >= heard) return [{ sends: [], receives: [{ peer: rank % heard, data: values }] }];
    const [rounds, data] = [[] as Round[], values.slice()];
    for (let gap = 1; gap < heard; gap *= 2)
      rounds.push({
        sends: [{ peer: (rank + gap) % heard, data: values }],
        receives: [{ peer: (rank + heard - gap) % heard, data }],
      });
    const listeners = this.peers.filter((peer) => peer >= heard && peer % heard === rank);
    if (listeners.length > 0) rounds.push({ sends: listeners.map((peer) => ({ peer, data: values })), receives: [] });
    return rounds;
  }

  /** A rank that only listens catches up now and then, so that the others neither wake it nor share a line with it. */
  private napUntilNewsFrom(peer: number): void {
    const written = spacing * 2 * (peer * this.size + this.rank);
    const read = this.counters[written + spacing];
    for (let naps = 0; naps < 8 && Atomics.wait(this.counters, written, read, 0.5) === 'timed-out'; ) naps++;
  }

  private sleepFlag(rank: number): number {
    return spacing * (2 * this.size * this.size + rank);
  }

  /** Copies as much of a message as its ring now takes or holds, and returns how much that was. */
  private move({ peer, data }: Message, start: number, sending: boolean): number {
    const { counters, rings, rank, size, seen } = this;
    const { capacity } = this.board;
    const ring = sending ? rank * size + peer : peer * size + rank;
    const own = spacing * (2 * ring + Number(!sending));
    const mine = counters[own];
    const position = mine & (capacity - 1);
    const wanted = Math.min(data.length - start, capacity - position, capacity >> 2);
    const lead = sending ? capacity : 0;
    if (((seen[ring] + lead - mine) | 0) < wanted) seen[ring] = Atomics.load(counters, own ^ spacing);
    const count = Math.min(wanted, (seen[ring] + lead - mine) | 0);
    if (count === 0) return 0;
    const place = ring * capacity + position;
    if (sending) copy(data, start, rings, place, count);
    else copy(rings, place, data, start, count);
    Atomics.add(counters, own, count);
    const asleep = this.sleepFlag(peer);
    if (Atomics.load(counters, asleep) === 1) {
      Atomics.store(counters, asleep, 0);
      Atomics.notify(counters, asleep);
    }
    return count;
  }
}

function copy(source: Float64Array, from: number, target: Float64Array, to: number, count: number): void {
  if (count > 64) target.set(source.subarray(from, from + count), to);
  else for (let k = 0; k < count; k++) target[to + k] = source[from + k];
}
