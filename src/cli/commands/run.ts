/** The flags of `run`, `check` and `init`. */

import { type Command, Option } from 'commander';
import type { RunOptions } from '../../host/request.ts';
import { listenForSignals } from '../../host/signals.ts';
import { report } from '../terminal.ts';
import { backendOption, mpiLibraryOption, noMpiOption, wholeNumber } from './options.ts';

interface Flags {
  readonly input: string[];
  readonly problem?: string;
  readonly if?: string;
  readonly resume?: boolean;
  readonly convert?: boolean;
  readonly snapshotnext?: number;
  readonly slicenext?: number;
  readonly collapsenext?: number;
  readonly threads?: number;
  readonly backend: RunOptions['backend'];
  readonly mpi: boolean;
  readonly mpiLibrary?: string;
  readonly quiet?: boolean;
  readonly json?: boolean;
  readonly parametersOnly?: boolean;
  readonly view?: boolean;
  readonly checkBounds?: boolean;
  readonly port?: number;
}

function runOptions(flags: Flags): RunOptions {
  const { input, problem, resume, threads, backend, convert, snapshotnext, slicenext, collapsenext } = flags;
  const given = Object.entries({ restart_from_file: flags.if, convert, snapshotnext, slicenext, collapsenext });
  const parameters = Object.fromEntries(given.flatMap(([key, value]) => (value === undefined ? [] : [[key, value]])));
  return {
    parameterFiles: input,
    problemFile: problem,
    parameters,
    resume,
    threads,
    backend,
    checkBounds: flags.checkBounds,
    printsToStandardError: flags.json,
  };
}

function withRunFlags(command: Command): Command {
  return command
    .option('-i, --input <files...>', 'parameter files; later ones override earlier ones', ['amrvac.par'])
    .option(
      '--problem <file>',
      'the problem file (default: problem.ts beside the first parameter file, or else mod_usr.t)',
    )
    .option('--check-bounds', 'check the array bounds of a Fortran set-up')
    .option('--if <snapshot>', 'restart from a snapshot; also -if')
    .option('--resume', 'go on from the newest whole snapshot, or start afresh if there is none; also -resume')
    .option('--convert', 'convert the snapshot instead of running; also -convert')
    .option('--snapshotnext <n>', 'the number of the next snapshot', wholeNumber)
    .option('--slicenext <n>', 'the number of the next slice', wholeNumber)
    .option('--collapsenext <n>', 'the number of the next collapsed view', wholeNumber)
    .option('--threads <n>', 'ranks on this machine (default: as many as the mesh keeps busy)', wholeNumber)
    .addOption(backendOption('gpu'))
    .option('--quiet', 'no progress, only notices and errors')
    .option('--json', 'one summary object on standard output');
}

export function addRunCommands(program: Command): void {
  withRunFlags(program.command('run', { isDefault: true }).description('run a simulation; the default command'))
    .addOption(mpiLibraryOption())
    .addOption(noMpiOption())
    .option('--view', 'follow the run in a browser')
    .addOption(
      new Option('--port <n>', 'the port of that page; implies --view').argParser(wholeNumber).implies({ view: true }),
    )
    .action(async (flags: Flags) => {
      const isInterrupted = listenForSignals();
      // What a problem file prints must not get into the summary.
      if (flags.json) Object.assign(console, { log: console.error, info: console.error });
      const { run } = await import('../run.ts');
      await run(runOptions(flags), {
        quiet: !!flags.quiet,
        json: !!flags.json,
        view: !!flags.view,
        port: flags.port,
        mpi: flags.mpi,
        mpiLibrary: flags.mpiLibrary,
        isInterrupted,
      }).catch(async (error) => {
        process.exitCode = report(error);
        if (flags.view) await (await import('../view.ts')).showFailure(error, isInterrupted);
      });
      // The thread that serves the page would keep the process alive.
      if (flags.view) process.exit();
    });

  withRunFlags(
    program
      .command('check')
      .description('validate the files of any job, and print a run resolved, with the memory that it needs'),
  )
    .option('--parameters-only', 'check only syntax, names and values; needs no problem file')
    .action(async (given: Flags, command: Command) => {
      const { checkJob, jobsIn, usualInput } = await import('../check-job.ts');
      const flags = command.getOptionValueSource('input') === 'default' ? { ...given, input: usualInput() } : given;
      const jobs = jobsIn(flags.input).filter((name) => !(flags.parametersOnly && name === 'accelerate'));
      for (const name of jobs) await checkJob(name, { ...flags, backend: flags.backend ?? 'auto' });
      if (jobs.length > 0) return;
      const { check, checkParameters } = await import('../check.ts');
      // What a problem file prints must not get into the resolved parameters.
      Object.assign(console, { log: console.error, info: console.error });
      if (flags.parametersOnly) checkParameters(flags.input, !!flags.json);
      else await check(runOptions(flags), !!flags.json);
    });

  program
    .command('init')
    .description('copy an example to start from; without a name, list them')
    .argument('[example]')
    .argument('[folder]', "where to put it (default: a folder of the example's name)")
    .action(async (example?: string, folder?: string) => (await import('../init.ts')).init(example, folder));
}
