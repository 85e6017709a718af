/** Ranks as the processes of the system's own MPI: Open MPI, or any library with MPICH's binary interface. */
import type { Koffi } from '../kernel/native/libc.ts';
import { InputError } from '../parameters/errors.ts';
import type { Launcher } from './launcher.ts';
import { type Message, type Ranks, startsOf } from './ranks.ts';

type Library = ReturnType<Koffi['load']>;
type Call = (...args: (number | bigint)[]) => void;

/** The constants of one binary interface, from its mpi.h. */
interface Abi {
  /** The library's own name for itself. */
  readonly version: string;
  readonly world: number;
  readonly double: number;
  readonly max: number;
  readonly ignoreStatuses: number;
  /** The C type of a handle, and its size. */
  readonly handle: string;
  readonly handleBytes: number;
}

const mpichAbi: Omit<Abi, 'version'> = {
  world: 0x44000000,
  double: 0x4c00080b,
  max: 0x58000001,
  ignoreStatuses: 1,
  handle: 'int',
  handleBytes: 4,
};

export function abiOf(koffi: Koffi, library: Library): Abi {
  // MPI_MAX_LIBRARY_VERSION_STRING is 8192 in MPICH, and less in Open MPI.
  const bytes = new Uint8Array(8192);
  library.func('MPI_Get_library_version', 'int', ['void *', 'void *'])(bytes, new Int32Array(1));
  const text = new TextDecoder().decode(bytes).replace(/\0.*/s, '');
  const version = text.split(/[\n,]/)[0].replace(/\s+/g, ' ');
  if (/MPICH|Intel|MVAPICH/i.test(text)) return { ...mpichAbi, version };
  if (!/Open MPI/i.test(text)) throw new Error(`"${version}" is neither Open MPI nor of the MPICH family`);
  const [world, double, max] = ['comm_world', 'double', 'op_max'].map((name) =>
    Number(koffi.address(library.symbol(`ompi_mpi_${name}`))),
  );
  return { version, world, double, max, ignoreStatuses: 0, handle: 'uintptr_t', handleBytes: 8 };
}

export interface MpiLibrary {
  readonly koffi: Koffi;
  readonly library: Library;
  readonly abi: Abi;
  readonly file: string;
}

/** Node has other threads, but only this one calls MPI. */
const threadFunneled = 1;

export class MpiRanks implements Ranks {
  readonly rank: number;
  readonly size: number;
  /** For the user: the library's version and file. */
  readonly description: string;
  private readonly koffi: Koffi;
  private readonly abi: Abi;
  private readonly calls: Record<
    'Isend' | 'Irecv' | 'Waitall' | 'Allgatherv' | 'Allreduce' | 'Abort' | 'Finalize',
    Call
  >;
  private readonly addresses = new WeakMap<ArrayBufferView, number>();
  private requests = new Uint8Array(512);
  private reduced = new Float64Array(1);

  constructor(launcher: Launcher, { koffi, library, abi, file }: MpiLibrary) {
    const [pointer, handle] = ['uintptr_t', abi.handle];
    // The library's own error handler ends the job, so no call returns a failure.
    const call = (routine: string, ...types: string[]): Call => library.func(`MPI_${routine}`, 'int', types);
    const transfer = [pointer, 'int', handle, 'int', 'int', handle, pointer];
    this.koffi = koffi;
    this.abi = abi;
    this.description = `${abi.version} (${file})`;
    this.calls = {
      Isend: call('Isend', ...transfer),
      Irecv: call('Irecv', ...transfer),
      Waitall: call('Waitall', 'int', pointer, pointer),
      Allgatherv: call('Allgatherv', pointer, 'int', handle, pointer, pointer, pointer, handle, handle),
      Allreduce: call('Allreduce', pointer, pointer, 'int', handle, handle, handle),
      Abort: call('Abort', handle, 'int'),
      Finalize: call('Finalize'),
    };
    const provided = new Int32Array(1);
    call('Init_thread', pointer, pointer, 'int', pointer)(0, 0, threadFunneled, this.addressOf(provided));
    [this.rank, this.size] = ['Comm_rank', 'Comm_size'].map((routine) => {
      const answer = new Int32Array(1);
      call(routine, handle, pointer)(abi.world, this.addressOf(answer));
      return answer[0];
    });
    if (this.size === (launcher.size ?? this.size) && this.rank === launcher.rank) return;
    this.finish();
    throw new InputError(
      `${file} does not belong to the launcher: each process would run alone. Name the launcher's own library with --mpi-library, or add --no-mpi.`,
    );
  }

  exchange(sends: readonly Message[], receives: readonly Message[]): void {
    const { calls, abi } = this;
    const count = sends.length + receives.length;
    if (count * abi.handleBytes > this.requests.length) this.requests = new Uint8Array(2 * count * abi.handleBytes);
    const requests = this.addressOf(this.requests);
    for (let k = 0; k < count; k++) {
      const { peer, data } = k < receives.length ? receives[k] : sends[k - receives.length];
      const post = k < receives.length ? calls.Irecv : calls.Isend;
      post(this.addressOf(data), data.length, abi.double, peer, 0, abi.world, requests + k * abi.handleBytes);
    }
    calls.Waitall(count, requests, abi.ignoreStatuses);
  }

  allGather(mine: Float64Array, counts: readonly number[]): Float64Array {
    const { double, world } = this.abi;
    const starts = startsOf(counts);
    const all = new Float64Array(starts[this.size]);
    const table = Int32Array.from([...counts, ...starts]);
    const sizes = this.addressOf(table);
    this.calls.Allgatherv(
      this.addressOf(mine),
      mine.length,
      double,
      this.addressOf(all),
      sizes,
      sizes + 4 * this.size,
      double,
      world,
    );
    // Reading the table here keeps it alive during the call.
    return all.subarray(0, table[2 * this.size]);
  }

  allMax(values: Float64Array): void {
    const { double, max, world } = this.abi;
    if (values.length > this.reduced.length) this.reduced = new Float64Array(values.length);
    this.calls.Allreduce(this.addressOf(values), this.addressOf(this.reduced), values.length, double, max, world);
    for (let k = 0; k < values.length; k++) values[k] = this.reduced[k];
  }

  finish(): void {
    this.calls.Finalize();
  }

  /** Ends every process of the job. */
  abort(status: number): void {
    this.calls.Abort(this.abi.world, status);
  }

  private addressOf(view: ArrayBufferView): number {
    if (view.byteLength === 0) return this.addressOf(this.reduced);
    let address = this.addresses.get(view);
    if (address === undefined) {
      address = Number(this.koffi.address(view));
      this.addresses.set(view, address);
    }
    return address;
  }
}
