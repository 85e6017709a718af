/** From what a user asks for to a checked plan. */

import { existsSync } from 'node:fs';
import { dirname, isAbsolute, join } from 'node:path';
import type { Settable } from '../engine/problem.ts';
import type { RunSetup } from '../engine/setup/assembly.ts';
import { rootBlocks } from '../engine/setup/plan.ts';
import type { RunPlan } from '../engine/setup/run-plan.ts';
import { productOf, sum } from '../maths/vector.ts';
import { faultless, InputError, type Notify } from '../parameters/errors.ts';
import { type NamelistFile, parseNamelists } from '../parameters/namelist.ts';
import { decodeGrid, decodeTable, gridSizeLimit } from '../parameters/text.ts';
import { alone, type Ranks } from '../ranks/ranks.ts';
import type { Inputs } from '../simulation/setup/setup.ts';
import { resolveSetup } from '../simulation/setup/setup.ts';
import { baseBytes, soundPlan } from '../simulation/setup/soundness.ts';
import { readUserText } from './disk.ts';
import { problemOrExplosion, withExplosion } from './explosion.ts';
import type { CompiledSetUp } from './fortran/load.ts';
import { coresWithRoom } from './limits.ts';
import { importProblem, problemUrl } from './problem-loader.ts';

export const backendNames = ['auto', 'native', 'wasm', 'gpu'] as const;
export type BackendName = (typeof backendNames)[number];

export interface RunOptions {
  /** Later files override earlier ones. */
  readonly parameterFiles: readonly string[];
  /** By default `problem.ts` beside the first of them, or else `mod_usr.t`. */
  readonly problemFile?: string;
  /** Values that override those of all files. */
  readonly parameters?: Settable;
  readonly resume?: boolean;
  readonly backend?: BackendName;
  /** By default as many as the machine has and the mesh can keep busy. */
  readonly threads?: number;
  /** For a Fortran set-up: check its array bounds, and keep what it prints off standard output. */
  readonly checkBounds?: boolean;
  readonly printsToStandardError?: boolean;
}

/** The user's files, read once, in a form that can be posted to other threads. */
export interface Request {
  readonly texts: readonly (readonly [name: string, text: string])[];
  readonly problemFile: string;
  /** A module's URL, or a Fortran set-up. */
  readonly problem: string | CompiledSetUp;
  readonly flags: Settable;
}

export const readParameterFiles = (paths: readonly string[]): Request['texts'] =>
  paths.map((path) => [path, readUserText(path)]);
export const parseAll = (texts: Request['texts']): NamelistFile[] =>
  texts.map(([name, text]) => parseNamelists(text, name));

export function defaultProblem(firstFile: string, ...others: string[]): string {
  const candidates = ['ts', 'js', 'mts', 'mjs'].map((ending) => join(dirname(firstFile), `problem.${ending}`));
  const found = [...candidates, ...others.map((name) => join(dirname(firstFile), name))].find(existsSync);
  if (found) return found;
  throw new InputError(
    `there is no problem file ${[candidates[0], ...others].join(' or ')}. Name one with --problem, or start from an example: alfven init.`,
  );
}

export async function readRequest(options: RunOptions, notify: Notify): Promise<Request> {
  const { parameterFiles, problemFile: named, parameters = {} } = options;
  const texts = readParameterFiles(parameterFiles);
  const problemFile =
    named ?? problemOrExplosion(parseAll(texts), () => defaultProblem(parameterFiles[0], 'mod_usr.t'));
  const problem = /\.t$/i.test(problemFile)
    ? await (await import('./fortran/load.ts')).compiledSetUp(problemFile, parseAll(texts), options, notify)
    : await problemUrl(problemFile);
  return { texts, problemFile, problem, flags: parameters };
}

/** A path that is relative to the file that names it. */
export const pathBeside = (name: string, from: string): string => (isAbsolute(name) ? name : join(dirname(from), name));

export function readBeside(name: string, from: string, isGrid = false): { file: string; text: string } {
  const file = pathBeside(name, from);
  return { file, text: isGrid ? readUserText(file, decodeGrid, gridSizeLimit) : readUserText(file, decodeTable) };
}

/** All `ranks` call it together. With `isRepeat`, another thread has made the same inputs before. */
async function inputsOf(
  { texts, problemFile, problem, flags }: Request,
  ranks: Ranks,
  isRepeat: boolean,
): Promise<Inputs> {
  const files = parseAll(texts);
  const hasCosmicRays = files.some(({ groups }) => groups.some(({ name }) => name === 'cosmic_ray_list'));
  const inputs = {
    files,
    problem: typeof problem === 'string' ? await importProblem(problem) : undefined,
    problemFile,
    flags,
    readText: readBeside,
    extraModules: hasCosmicRays ? [(await import('./cosmic.ts')).cosmicRays] : [],
  };
  if (typeof problem === 'string') return withExplosion(inputs);
  const paths = texts.map(([path]) => path);
  return (await import('./fortran/load.ts')).fortranInputs(problem, inputs, paths, ranks, isRepeat);
}

export const setupOf = async (request: Request, notify: Notify, ranks: Ranks): Promise<RunSetup> => {
  const inputs = await inputsOf(request, ranks, true);
  return faultless((faults) => resolveSetup(inputs, notify, faults));
};

export const checkedPlan = async (request: Request, notify: Notify, ranks: Ranks = alone): Promise<RunPlan> =>
  soundPlan(await inputsOf(request, ranks, false), notify);

/** The most that one rank can address on each back end. */
export const rankLimits = { native: 2 ** 34, wasm: 2 ** 32 } as const;

/** A thread pays for itself from about this many cells. */
const cellsPerThread = 2 ** 14;

export function defaultThreads(plan: RunPlan, backend: BackendName): number {
  if (backend === 'gpu') return 1;
  const { domain, layout } = plan;
  // Refinement tends to follow surfaces, each level having 2^(D−1) times the cells of the one below.
  const growth = domain.levels + 2 ** ((domain.axes.length - 1) * (domain.levels - 1)) - 1;
  const busy = Math.floor((rootBlocks(plan) * productOf(layout.cells) * growth) / cellsPerThread);
  const needed = Math.ceil(baseBytes(plan, 1) / (0.9 * rankLimits[backend === 'wasm' ? 'wasm' : 'native']));
  const attached = Math.floor(sum(plan.parts.map(({ extraCells = 0 }) => extraCells)) / cellsPerThread);
  return Math.max(
    1,
    Math.min(needed, 64),
    Math.min(coresWithRoom(), Math.min(busy, rootBlocks(plan) * growth) + attached),
  );
}
