/** Ranks as the processes of the system's own MPI: Open MPI, or any library with MPICH's binary interface. */
import { type Koffi, loadKoffi } from '../kernel/native/backend.ts';
import { InputError } from '../parameters/errors.ts';
import type { Launcher } from './launcher.ts';
import { type Message, type Ranks, startsOf } from './ranks.ts';

type Library = ReturnType<Koffi['load']>;
type Call = (...args: (number | bigint)[]) => void;

const libraryNames = {
  openmpi: ['libmpi.so.40', 'libmpi.40.dylib'],
  mpich: ['libmpich.so.12', 'libmpi.so.12', 'libmpi_cray.so.12', 'libmpi.12.dylib'],
};

/**
 * UCX, under both families, patches the C library's memory calls as it loads, and takes over SIGSEGV. The first can
 * corrupt the heap of a process whose other threads are already running, and WebAssembly needs the second.
 */
const ucxSettings = { UCX_MEM_EVENTS: 'no', UCX_MEM_MMAP_HOOK_MODE: 'none', UCX_ERROR_SIGNALS: 'SIGILL,SIGBUS,SIGFPE' };

/** The constants of one binary interface, from its mpi.h. */
interface Abi {
  readonly world: number;
  readonly double: number;
  readonly max: number;
  readonly ignoreStatuses: number;
  /** The C type of a handle, and its size. */
  readonly handle: string;
  readonly handleBytes: number;
}

const mpichAbi: Abi = {
  world: 0x44000000,
  double: 0x4c00080b,
  max: 0x58000001,
  ignoreStatuses: 1,
  handle: 'int',
  handleBytes: 4,
};

function abiOf(koffi: Koffi, library: Library): Abi {
  const version = new Uint8Array(8192);
  library.func('MPI_Get_library_version', 'int', ['void *', 'void *'])(version, new Int32Array(1));
  const text = new TextDecoder().decode(version).replace(/\0.*/s, '');
  if (/MPICH|Intel|MVAPICH/i.test(text)) return mpichAbi;
  if (!/Open MPI/i.test(text)) throw new Error(`"${text.split('\n')[0]}" is neither Open MPI nor of the MPICH family`);
  const [world, double, max] = ['comm_world', 'double', 'op_max'].map((name) =>
    Number(koffi.address(library.symbol(`ompi_mpi_${name}`))),
  );
  return { world, double, max, ignoreStatuses: 0, handle: 'uintptr_t', handleBytes: 8 };
}

function openLibrary(
  koffi: Koffi,
  launcher: Launcher,
  named: string | undefined,
): { library: Library; abi: Abi; name: string } {
  const other = launcher.family === 'openmpi' ? 'mpich' : 'openmpi';
  const names = named
    ? [named]
    : [...libraryNames[launcher.family], ...libraryNames[other], 'libmpi.so', 'libmpi.dylib'];
  const causes: string[] = [];
  for (const name of names) {
    try {
      // Open MPI's plug-ins look for its symbols in the global scope.
      const library = koffi.load(name, { global: true });
      return { library, abi: abiOf(koffi, library), name };
    } catch (error) {
      causes.push(error instanceof Error ? error.message : String(error));
    }
  }
  throw new InputError(
    `alfven was started by an MPI launcher, but found no usable MPI library (${causes[0]}). Name one with --mpi-library, or start it without the launcher.`,
  );
}

export class MpiRanks implements Ranks {
  readonly rank: number;
  readonly size: number;
  private readonly koffi: Koffi;
  private readonly abi: Abi;
  private readonly calls: Record<
    'Isend' | 'Irecv' | 'Waitall' | 'Allgatherv' | 'Allreduce' | 'Abort' | 'Finalize',
    Call
  >;
  private readonly addresses = new WeakMap<ArrayBufferView, number>();
  private requests = new Uint8Array(512);
  private readonly reduced = new Float64Array(256);

  constructor(launcher: Launcher, named: string | undefined) {
    for (const [name, value] of Object.entries(ucxSettings)) process.env[name] ??= value;
    const koffi = loadKoffi();
    const { library, abi, name } = openLibrary(koffi, launcher, named);
    const [pointer, handle] = ['uintptr_t', abi.handle];
    // The library's own error handler ends the job, so no call returns a failure.
    const call = (routine: string, ...types: string[]): Call => library.func(`MPI_${routine}`, 'int', types);
    const transfer = [pointer, 'int', handle, 'int', 'int', handle, pointer];
    this.koffi = koffi;
    this.abi = abi;
    this.calls = {
      Isend: call('Isend', ...transfer),
      Irecv: call('Irecv', ...transfer),
      Waitall: call('Waitall', 'int', pointer, pointer),
      Allgatherv: call('Allgatherv', pointer, 'int', handle, pointer, pointer, pointer, handle, handle),
      Allreduce: call('Allreduce', pointer, pointer, 'int', handle, handle, handle),
      Abort: call('Abort', handle, 'int'),
      Finalize: call('Finalize'),
    };
    call('Init', pointer, pointer)(0, 0);
    [this.rank, this.size] = ['Comm_rank', 'Comm_size'].map((routine) => {
      const answer = new Int32Array(1);
      call(routine, handle, pointer)(abi.world, this.addressOf(answer));
      return answer[0];
    });
    if (this.size === (launcher.size ?? this.size) && this.rank === launcher.rank) return;
    this.finish();
    throw new InputError(
      `${name} does not belong to the launcher: each process would run alone. Name the launcher's own library with --mpi-library.`,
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
