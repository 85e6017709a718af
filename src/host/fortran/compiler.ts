/** Builds a set-up into a shared library, with the system's gfortran. */
import { copyFileSync, realpathSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { supportModule } from '../../fortran/printed/support.ts';
import type { Program } from '../../fortran/source/program.ts';
import { hashOf, type KernelCache, temporaryFolder } from '../../kernel/native/cache.ts';
import { processorIdentity, thisProcessor } from '../../kernel/native/compiler.ts';
import { findProgram, runProgram } from '../../kernel/native/programs.ts';
import { Faults, InputError, type Notify, RunError } from '../../parameters/errors.ts';

export interface Build {
  readonly library: string;
  /** The compiler's libgfortran. */
  readonly runtime: string;
}

const usualFlags = [
  '-fPIC',
  '-ffree-form',
  '-ffree-line-length-none',
  '-fno-diagnostics-show-caret',
  '-w',
  '-O2',
  '-ftree-vectorize',
  // A fused multiplication could move a cell across a jump that lies exactly on its centre.
  '-ffp-contract=off',
  '-fno-semantic-interposition',
  '-fallow-argument-mismatch',
];

/** The compiler's errors, each at its line of the user's file. */
function raise(complaints: string, file: string): never {
  const [faults, said] = [new Faults(), new Set<string>()];
  const add = (message: string, origin: { file: string; line?: number }): void => {
    if (!said.has(message)) faults.add(new InputError(message, origin));
    said.add(message);
  };
  for (const [, source, line, message] of complaints.matchAll(/^(.+?):(\d+):[\d-]+:\s+(?:fatal )?error: (.*)$/gim)) {
    // Without mod_usr, the lines that call it fail too.
    if (!message.includes('mod_usr.mod'))
      add(
        message
          .replace(/ at \(\d\)/g, '')
          .replace(
            /^(?:Symbol|Function) (\S+) has no IMPLICIT type/,
            '$1 is not declared, or is a name of AMRVAC that is not built',
          )
          .replace(
            new RegExp(`^Symbol (\\S+) referenced not found in module '${supportModule}'`),
            '$1 is not a name of AMRVAC, or is one that is not built',
          ),
        { file: source, line: Number(line) },
      );
  }
  for (const [, name] of complaints.matchAll(/undefined reference to .(\w+?)_?'/g))
    add(`the routine ${name} is not built, and the set-up does not define it.`, { file });
  faults.raise();
  throw new InputError(`cannot be compiled:\n${complaints.trim()}`, { file });
}

/** `FC` names the compiler, and may add flags. */
export async function built(
  program: Program,
  checksBounds: boolean,
  cache: KernelCache,
  notify: Notify,
): Promise<Build> {
  const { file, text, support, included } = program;
  if (process.platform !== 'linux') throw new InputError('a Fortran set-up runs only on Linux.', { file });
  const [named = 'gfortran', ...ownFlags] = (process.env.FC ?? '').split(/\s+/).filter((word) => word !== '');
  const namedFlags = [thisProcessor, ...ownFlags];
  const compiler = findProgram([named]);
  if (compiler === undefined) {
    const ways =
      'apt install gfortran, dnf install gcc-gfortran, conda install -c conda-forge gfortran or module load gcc';
    throw new InputError(
      `needs the Fortran compiler ${named}, which was not found. Get it with ${ways}; or name yours in FC.`,
      { file },
    );
  }
  const { size, mtimeMs } = statSync(compiler);
  const identity = [realpathSync(compiler), size, mtimeMs, ...namedFlags, ...usualFlags, processorIdentity()].join(' ');
  // In English, and away from any .mod files that AMRVAC has left in the user's folder.
  const runIn = (folder: string, words: readonly string[]) =>
    runProgram('/bin/sh', ['-c', 'cd "$0" && LC_ALL=C exec "$@" >&2', folder, compiler, ...namedFlags, ...words], '');

  const pathFile = await cache.entry(hashOf(identity, 'runtime'), async (path) => {
    const found = (await runIn('/', ['-print-file-name=libgfortran.so'])).complaints.trim();
    if (!statSync(found, { throwIfNoEntry: false }))
      throw new InputError(
        `needs gfortran with its shared library, and ${named} has no libgfortran.so. Name another in FC.`,
        { file },
      );
    writeFileSync(path, found);
  });
  const runtime = realpathSync(pathFile.bytes.toString());

  async function compileIn(folder: string, target: string): Promise<void> {
    const inFolder = (name: string): string => join(folder, name);
    let compiled: ReturnType<typeof runIn> | undefined;
    for (const name of ['support.o', `${supportModule}.mod`]) {
      const kept = await cache.entry(hashOf(identity, support, name), async (path) => {
        writeFileSync(inFolder('support.f90'), support);
        compiled ??= runIn(folder, [...usualFlags, '-c', 'support.f90']);
        const { hasFailed, complaints } = await compiled;
        if (hasFailed)
          throw new RunError(
            `${named} cannot build AMRVAC's modules, which need gfortran 10 or later:\n${complaints.slice(0, 2000)}`,
          );
        copyFileSync(inFolder(name), path);
      });
      copyFileSync(kept.path, inFolder(name));
    }
    for (const [name, contents] of Object.entries({ ...included, 'alfven-set-up.f90': text }))
      writeFileSync(inFolder(name), contents);
    const words = [
      ...usualFlags,
      '-cpp',
      ...(checksBounds ? ['-fcheck=bounds,do,mem'] : []),
      ...['-shared', 'alfven-set-up.f90', 'support.o', '-o', 'set-up.so'],
      ...['-Wl,--no-undefined,-Bsymbolic,--wrap=_gfortran_st_write,--disable-new-dtags', '-Wl,-rpath,$ORIGIN'],
      ...['-Xlinker', '-rpath', '-Xlinker', dirname(runtime)],
    ];
    // Under implicit typing, a variable of AMRVAC's that is not built would be taken for the user's own.
    let { hasFailed, complaints } = await runIn(folder, ['-fimplicit-none', ...words]);
    const undeclared = new Set([...complaints.matchAll(/'(\w+)'.* has no IMPLICIT type/g)].map(([, name]) => name));
    if (hasFailed && undeclared.size > 0) {
      ({ hasFailed, complaints } = await runIn(folder, words));
      if (!hasFailed)
        notify(
          `${file}: ${[...undeclared].join(', ')}: not declared, and taken for the set-up's own and not for AMRVAC's.`,
        );
    }
    if (hasFailed) raise(complaints, file);
    copyFileSync(inFolder('set-up.so'), target);
  }

  const key = hashOf(identity, support, text, JSON.stringify(included), `${checksBounds}`);
  const { path: library } = await cache.entry(key, async (path) => {
    const folder = temporaryFolder();
    await compileIn(folder, path).finally(() => rmSync(folder, { recursive: true, force: true }));
  });
  return { library, runtime };
}
