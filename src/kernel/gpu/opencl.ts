/** A thin driver for OpenCL 1.2. The numbers are those of Khronos's `cl.h`. */
import { InputError, RunError } from '../../parameters/errors.ts';
import { HeapFullError } from '../heap.ts';
import { loadKoffi } from '../native/libc.ts';

/** An object of the driver's. */
export type Handle = number | bigint;

export interface DeviceInfo {
  readonly id: Handle;
  readonly name: string;
  readonly isGpu: boolean;
  readonly hasDoubles: boolean;
  /** In bytes: all of it, and the most in one buffer. */
  readonly memory: number;
  readonly largestBuffer: number;
  readonly largestGroup: number;
}

const libraries: Partial<Record<NodeJS.Platform, string>> = {
  darwin: '/System/Library/Frameworks/OpenCL.framework/OpenCL',
  win32: 'OpenCL.dll',
};

/** Each parameter by a letter: `h` for a handle, size or offset, `p` for a pointer, `i` for 32 bits and `l` for 64. */
const signatures = {
  GetPlatformIDs: 'ipp',
  GetDeviceIDs: 'hlipp',
  GetDeviceInfo: 'hihpp',
  CreateContext: 'pippp',
  CreateCommandQueue: 'hhl',
  CreateProgramWithSource: 'hisp',
  BuildProgram: 'hipcpp',
  GetProgramBuildInfo: 'hhihpp',
  CreateKernel: 'hc',
  CreateBuffer: 'hlhp',
  SetKernelArg: 'hihp',
  EnqueueNDRangeKernel: 'hhipppipp',
  EnqueueReadBuffer: 'hhihhpipp',
  EnqueueWriteBuffer: 'hhihhpipp',
  EnqueueCopyBuffer: 'hhhhhhipp',
  EnqueueFillBuffer: 'hhphhhipp',
  Finish: 'h',
  ReleaseMemObject: 'h',
  ReleaseKernel: 'h',
  ReleaseProgram: 'h',
  ReleaseCommandQueue: 'h',
  ReleaseContext: 'h',
} as const;
const types = { h: 'uintptr_t', p: 'void *', i: 'uint32_t', l: 'uint64_t', c: 'const char *', s: 'const char **' };
type Api = Record<keyof typeof signatures, (...args: unknown[]) => Handle>;

const info = { type: 0x1000, group: 0x1004, buffer: 0x1010, memory: 0x101f, name: 0x102b, doubles: 0x1032 } as const;
const [allTypes, gpuType, readWrite, buildLog] = [0xffffffff, 4, 1, 0x1183];
/** No device, and no platform behind the loader. */
const noneFound = [-1, -1001];
const outOfMemory = [-4, -5, -6, -61];

let loaded: Api | undefined;

/** Its functions throw where the driver's give a status. */
function api(): Api {
  if (loaded) return loaded;
  const file = libraries[process.platform] ?? 'libOpenCL.so.1';
  let library: ReturnType<ReturnType<typeof loadKoffi>['load']>;
  try {
    library = loadKoffi().load(file);
  } catch {
    throw new InputError(
      `--backend gpu needs the OpenCL driver of your GPU's vendor, but ${file} cannot be loaded. On Debian and Ubuntu it is in ocl-icd-libopencl1.`,
    );
  }
  const status = new Int32Array(1);
  const entries = Object.entries(signatures).map(([name, letters]) => {
    const creates = name.startsWith('Create');
    const parameters = [...letters, ...(creates ? 'p' : '')].map((letter) => types[letter as keyof typeof types]);
    const call = library.func(`cl${name}`, creates ? types.h : 'int32_t', parameters);
    const checked = (...args: unknown[]): Handle => {
      const result = creates ? call(...args, status) : call(...args);
      const code = creates ? status[0] : result;
      if (code === 0 || (name.endsWith('IDs') && noneFound.includes(code))) return result;
      const trouble = `the OpenCL driver gives error ${code} in cl${name}`;
      if (outOfMemory.includes(code)) throw new HeapFullError(`${trouble}, for want of memory or other resources`);
      throw new RunError(`The GPU has failed: ${trouble}.`);
    };
    return [name, checked];
  });
  loaded = Object.fromEntries(entries) as Api;
  return loaded;
}

function handles(list: (most: number, into: BigUint64Array, count: Uint32Array) => unknown): Handle[] {
  const [into, count] = [new BigUint64Array(64), new Uint32Array(1)];
  list(into.length, into, count);
  return [...into.subarray(0, count[0])];
}

function bytesOf(ask: (size: number, into: Buffer | null, needed: BigUint64Array | null) => unknown): Buffer {
  const size = new BigUint64Array(1);
  ask(0, null, size);
  const into = Buffer.alloc(Math.max(8, Number(size[0])));
  ask(Number(size[0]), into, null);
  return into;
}

const textOf = (bytes: Buffer): string => bytes.toString().replaceAll('\0', '').trim();

/** Those of all platforms. */
export function listDevices(): DeviceInfo[] {
  const cl = api();
  const ids = handles(cl.GetPlatformIDs).flatMap((platform) =>
    handles((...list) => cl.GetDeviceIDs(platform, allTypes, ...list)),
  );
  return ids.map((id) => {
    const ask = (what: number): Buffer => bytesOf((...answer) => cl.GetDeviceInfo(id, what, ...answer));
    const number = (what: number): number => Number(ask(what).readBigUInt64LE());
    return {
      id,
      name: textOf(ask(info.name)),
      isGpu: (number(info.type) & gpuType) !== 0,
      hasDoubles: number(info.doubles) !== 0,
      memory: number(info.memory),
      largestBuffer: number(info.buffer),
      largestGroup: number(info.group),
    };
  });
}

/** One device's queue of commands, which it carries out in order. Sizes and offsets count doubles. */
export class Commands {
  private readonly cl = api();
  private readonly device: Handle;
  private readonly context: Handle;
  private readonly queue: Handle;
  /** What `close` releases, the newest first. */
  private readonly owned = new Map<Handle, (handle: Handle) => unknown>();

  constructor({ id }: DeviceInfo) {
    const { cl } = this;
    this.device = id;
    this.context = this.own(cl.CreateContext(null, 1, BigUint64Array.of(BigInt(id)), null, null), cl.ReleaseContext);
    this.queue = this.own(cl.CreateCommandQueue(this.context, id, 0), cl.ReleaseCommandQueue);
  }

  /** Returns the kernels that have these names. */
  build(source: string, symbols: readonly string[]): Handle[] {
    const { cl, device } = this;
    const program = this.own(cl.CreateProgramWithSource(this.context, 1, [source], null), cl.ReleaseProgram);
    try {
      cl.BuildProgram(program, 0, null, '-w', null, null);
    } catch {
      const log = textOf(bytesOf((...answer) => cl.GetProgramBuildInfo(program, device, buildLog, ...answer)));
      throw new RunError(`The OpenCL driver cannot compile this run's kernels: ${log.slice(0, 1000)}`);
    }
    return symbols.map((symbol) => this.own(cl.CreateKernel(program, symbol), cl.ReleaseKernel));
  }

  /** Full of zeros, after the first `kept.doubles` of another buffer. */
  allocate(doubles: number, kept?: { readonly buffer: Handle; readonly doubles: number }): Handle {
    const { cl, queue } = this;
    const buffer = this.own(cl.CreateBuffer(this.context, readWrite, 8 * doubles, null), cl.ReleaseMemObject);
    // Some drivers count a command's bytes in 32 bits.
    const piece = 2 ** 27;
    for (let at = 0; at < doubles; at += piece)
      cl.EnqueueFillBuffer(
        queue,
        buffer,
        new Float64Array(1),
        8,
        8 * at,
        8 * Math.min(piece, doubles - at),
        0,
        null,
        null,
      );
    if (kept) cl.EnqueueCopyBuffer(queue, kept.buffer, buffer, 0, 0, 8 * kept.doubles, 0, null, null);
    this.finish();
    return buffer;
  }

  release(handle: Handle): void {
    this.owned.get(handle)?.(handle);
    this.owned.delete(handle);
  }

  read(buffer: Handle, offset: number, into: Float64Array): void {
    this.cl.EnqueueReadBuffer(this.queue, buffer, 1, 8 * offset, into.byteLength, into, 0, null, null);
  }

  /** Unless it `waits`, the values must stay as they are until a later command has waited. */
  write(buffer: Handle, offset: number, values: Float64Array, waits: boolean): void {
    this.cl.EnqueueWriteBuffer(this.queue, buffer, Number(waits), 8 * offset, values.byteLength, values, 0, null, null);
  }

  launch(kernel: Handle, buffers: readonly Handle[], ints: readonly number[], groups: number, groupSize: number): void {
    const { cl } = this;
    const args = [...buffers.map((one) => BigUint64Array.of(BigInt(one))), ...ints.map((one) => Int32Array.of(one))];
    for (const [k, value] of args.entries()) cl.SetKernelArg(kernel, k, value.byteLength, value);
    const [all, local] = [groups * groupSize, groupSize].map((items) => BigUint64Array.of(BigInt(items)));
    cl.EnqueueNDRangeKernel(this.queue, kernel, 1, null, all, local, 0, null, null);
  }

  finish(): void {
    this.cl.Finish(this.queue);
  }

  close(): void {
    for (const handle of [...this.owned.keys()].reverse()) this.release(handle);
  }

  private own(handle: Handle, release: (handle: Handle) => unknown): Handle {
    this.owned.set(handle, release);
    return handle;
  }
}
