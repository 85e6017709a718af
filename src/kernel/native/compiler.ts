import { readFileSync, realpathSync, statSync } from 'node:fs';
import { cpus } from 'node:os';
import type { CTarget } from '../print-c.ts';
import { type CacheEntry, hashOf, type KernelCache } from './cache.ts';
import { findProgram, runProgram } from './programs.ts';

/** There is no C compiler, or it failed. */
export class CompilerError extends Error {}

/** The flag for all the instructions that this machine has. */
export const thisProcessor: string = process.arch === 'x64' ? '-march=native' : '-mcpu=native';

/** Tells processors apart that share a home folder, as a cluster's nodes do. */
export function processorIdentity(): string {
  try {
    const first = readFileSync('/proc/cpuinfo', 'latin1').split('\n\n')[0].split('\n');
    return first.filter((line) => /^(model|flags|Features|CPU part|cpu\s*:)/.test(line)).join();
  } catch {
    return cpus()[0]?.model ?? '';
  }
}

async function run(program: string, args: readonly string[], input: string): Promise<void> {
  const { hasFailed, complaints } = await runProgram(program, args, input);
  const cause = complaints.split('\n').find((line) => /error/i.test(line)) ?? complaints.trim().split('\n')[0];
  if (hasFailed) throw new CompilerError(`${program} failed${cause ? `: ${cause}` : ''}`);
}

export interface Compiler {
  readonly target: CTarget;
  /** The path of a shared library built from `source`. */
  build(source: string): Promise<string>;
}

/** The system's C compiler: `CC`, or else the first of cc, gcc and clang. `ALFVEN_CFLAGS` replaces the processor flag. */
export async function findCompiler(cache: KernelCache): Promise<Compiler> {
  const [named, ...namedFlags] = (process.env.CC ?? '').split(/\s+/).filter((word) => word !== '');
  const program = findProgram(named ? [named] : ['cc', 'gcc', 'clang']);
  if (program === undefined)
    throw new CompilerError(named ? `the C compiler ${named} was not found` : 'no C compiler was found');

  const processor = process.env.ALFVEN_CFLAGS?.trim().split(/\s+/) ?? [thisProcessor];
  const flags = [...namedFlags, ...processor, '-x', 'c'];
  const { size, mtimeMs } = statSync(program);
  const identity = [realpathSync(program), size, mtimeMs, ...flags, processorIdentity()].join(' ');
  const cached = (options: readonly string[], source: string): Promise<CacheEntry> =>
    cache.entry(hashOf(identity, options.join(' '), source), (path) =>
      run(program, [...flags, '-pipe', '-', ...options, '-o', path], source),
    );

  const macros = (await cached(['-dM', '-E'], '')).bytes.toString('latin1');
  const defines = (macro: string): boolean => macros.includes(`#define ${macro} `);
  const isGcc =
    defines('__GNUC__') && !defines('__clang__') && !defines('__INTEL_COMPILER') && !defines('__NVCOMPILER');
  const target = {
    lanes: defines('__AVX512F__') ? 8 : defines('__AVX__') ? 4 : 2,
    builtins: isGcc && defines('__SSE4_1__'),
  };
  const options = [
    '-O2',
    '-ffp-contract=fast',
    '-fno-math-errno',
    '-fno-strict-aliasing',
    '-fPIC',
    '-shared',
    '-w',
    '-lm',
  ];
  if (isGcc) options.push('-fno-tree-vectorize', '-fno-ivopts', '-fno-semantic-interposition');
  else if (target.lanes === 8) options.push('-mprefer-vector-width=512');
  return { target, build: async (source) => (await cached(options, source)).path };
}
