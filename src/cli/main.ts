/** The `alfven` command. Each subcommand loads only what it needs. */

import { readFileSync } from 'node:fs';
import { Command, CommanderError, InvalidArgumentError, Option } from 'commander';
import { restartIfCramped } from '../host/limits.ts';
import type { RunOptions } from '../host/request.ts';
import { listenForSignals, noteStraySignal } from '../host/signals.ts';
import { excerpt, InputError } from '../parameters/errors.ts';
import { didYouMean } from '../parameters/spelling.ts';
import type { JobFlags } from './job.ts';
import type { PlotFlags } from './plot.ts';
import { report, say } from './terminal.ts';
import type { ViewFlags } from './view.ts';

/** AMRVAC writes its long flags with one dash. */
const amrvacFlags = /^-(if|resume|convert|snapshotnext|slicenext|collapsenext|help|version)$/;

function wholeNumber(text: string): number {
  if (!/^\d{1,9}$/.test(text)) throw new InvalidArgumentError('It must be a whole number.');
  return Number(text);
}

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
}

function runOptions(flags: Flags): RunOptions {
  const { input, problem, resume, threads, backend, convert, snapshotnext, slicenext, collapsenext } = flags;
  const given = Object.entries({ restart_from_file: flags.if, convert, snapshotnext, slicenext, collapsenext });
  const parameters = Object.fromEntries(given.flatMap(([key, value]) => (value === undefined ? [] : [[key, value]])));
  return { parameterFiles: input, problemFile: problem, parameters, resume, threads, backend };
}

const backendOption = (): Option =>
  new Option('--backend <name>', 'where kernels run').choices(['auto', 'native', 'wasm']).default('auto');

const noMpiOption = (): Option =>
  new Option('--no-mpi', 'run on threads, even where the environment is that of an MPI launcher');

function withRunFlags(command: Command): Command {
  return command
    .option('-i, --input <files...>', 'parameter files; later ones override earlier ones', ['amrvac.par'])
    .option('--problem <file>', 'the problem file (default: problem.ts beside the first parameter file)')
    .option('--if <snapshot>', 'restart from a snapshot; also -if')
    .option('--resume', 'go on from the newest whole snapshot, or start afresh if there is none; also -resume')
    .option('--convert', 'convert the snapshot instead of running; also -convert')
    .option('--snapshotnext <n>', 'the number of the next snapshot', wholeNumber)
    .option('--slicenext <n>', 'the number of the next slice', wholeNumber)
    .option('--collapsenext <n>', 'the number of the next collapsed view', wholeNumber)
    .option('--threads <n>', 'ranks on this machine (default: as many as the mesh keeps busy)', wholeNumber)
    .addOption(backendOption())
    .option('--quiet', 'no progress, only notices and errors')
    .option('--json', 'one summary object on standard output');
}

const { version } = JSON.parse(readFileSync(new URL('../../package.json', import.meta.url), 'utf8'));
const program = new Command('alfven')
  .description('Adaptive-mesh plasma simulation from MPI-AMRVAC 3.0 parameter files.')
  .version(version)
  .configureOutput({ writeErr: (text) => say(text.trimEnd()) })
  .exitOverride();

withRunFlags(program.command('run', { isDefault: true }).description('run a simulation; the default command'))
  .option('--mpi-library <file>', 'the MPI library to load under mpirun (default: found by its usual names)')
  .addOption(noMpiOption())
  .option('--view', 'follow the run in a browser')
  .action(async (flags: Flags) => {
    const isInterrupted = listenForSignals();
    // What a problem file prints must not get into the summary.
    if (flags.json) Object.assign(console, { log: console.error, info: console.error });
    const { run } = await import('./run.ts');
    await run(runOptions(flags), {
      quiet: !!flags.quiet,
      json: !!flags.json,
      view: !!flags.view,
      mpi: flags.mpi,
      mpiLibrary: flags.mpiLibrary,
      isInterrupted,
    }).catch((error) => {
      process.exitCode = report(error);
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
    const { checkJob, jobsIn, usualInput } = await import('./check-job.ts');
    const flags = command.getOptionValueSource('input') === 'default' ? { ...given, input: usualInput() } : given;
    const jobs = jobsIn(flags.input).filter((name) => !(flags.parametersOnly && name === 'accelerate'));
    for (const name of jobs) await checkJob(name, { ...flags, backend: flags.backend ?? 'auto' });
    if (jobs.length > 0) return;
    const { check, checkParameters } = await import('./check.ts');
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
  .action(async (example?: string, folder?: string) => (await import('./init.ts')).init(example, folder));

program
  .command('plot')
  .description('draw a snapshot, a mesh, an image or a table; several snapshots in 2D or 3D make an animated PNG')
  .argument('<files...>')
  .option('-o, --output <file>', 'a .png or .svg file (default: the first file, with the ending .png)')
  .option(
    '-v, --variable <names...>',
    'what to draw: a stored or primitive variable, T, speed, mach, B, beta, current or divB',
  )
  .option(
    '-i, --input <files...>',
    "for AMRVAC's snapshots, the run's parameter files: they say how it is stretched, and what e is",
  )
  .option('--log', 'a logarithmic scale')
  .option('--range <low:high>', 'the ends of the scale; write --range=-1:1 where the first is negative')
  .option('--slice <axis=value>', 'in 3D, the plane to show, such as y=0.5 (default: the middle, across z)')
  .option('--field-lines', 'draw lines of the magnetic field')
  .option('--no-blocks', 'leave out the outlines of the blocks')
  .addOption(
    new Option('--colours <name>', "a map's palette (default: viridis, or diverging about zero)").choices([
      'viridis',
      'inferno',
      'cividis',
      'turbo',
      'grey',
      'diverging',
    ]),
  )
  .option('--title <text>', 'the title (default: the variable and the time)')
  .action(async (files: string[], flags: PlotFlags) => (await import('./plot.ts')).plot(files, flags));

const served = (name: string, description: string): Command =>
  program
    .command(name)
    .description(description)
    .option('--port <n>', 'the port on this machine (default: a free one)', wholeNumber)
    .option('--json', "the page's address on standard output");

served('view', 'follow a live or finished run in a browser')
  .argument('[folder]', 'where the output is', '.')
  .action(async (folder: string, flags: ViewFlags) => (await import('./view.ts')).view(folder, flags));

served('playground', 'edit and run the examples in a browser')
  .option('-o, --output <folder>', 'write its static files there, instead of serving them')
  .action(async (flags: ViewFlags) => (await import('./view.ts')).playground(flags));

function job(name: string, group: string, description: string): Command {
  return program
    .command(name)
    .description(description)
    .option('-i, --input <files...>', `parameter files with &${group}; later ones override earlier ones`, [
      `${name}.par`,
    ])
    .option('--threads <n>', 'threads to use (default: as many as the work keeps busy)', wholeNumber)
    .addOption(noMpiOption())
    .option('--quiet', 'no progress, only notices and errors')
    .option('--json', 'one summary object on standard output');
}

job('remnant', 'remnant_list', 'follow a supernova remnant in the thin-shell model').action(async (flags: JobFlags) =>
  (await import('./remnant.ts')).remnant(flags),
);

job('accelerate', 'cosmic_ray_list', 'accelerate cosmic rays at a prescribed shock; in a simulated one, use run')
  .addOption(backendOption())
  .action(async (flags: JobFlags) => (await import('./accelerate.ts')).accelerate(flags));

job('spectrum', 'spectrum_list', 'find the waves and instabilities of a disk, a cylinder or a slab')
  .addOption(backendOption())
  .option('--problem <file>', "with equilibrium = 'problem' (default: problem.ts beside the first parameter file)")
  .action(async (flags: JobFlags) => (await import('./spectrum.ts')).spectrum(flags));

job('flow', 'flow_list', 'solve a flow on an unstructured mesh that fits itself to the shocks')
  .addOption(backendOption())
  .option('--problem <file>', "with initial = 'problem' (default: problem.ts beside the first parameter file)")
  .option('--resume', 'go on from the checkpoint, or start afresh if there is none; also -resume')
  .action(async (flags: JobFlags) => (await import('./flow.ts')).flow(flags, listenForSignals()));

function checkCommand(word: string | undefined): void {
  const names = [...program.commands.map((command) => command.name()), 'help'];
  if (word === undefined || word.startsWith('-') || names.includes(word)) return;
  const fix = /\.par$/i.test(word) ? ` To run it: alfven -i ${excerpt(word)}` : didYouMean(word, names);
  throw new InputError(`there is no command ${excerpt(word)}. The commands are ${names.join(', ')}.${fix}`);
}

async function main(): Promise<void> {
  const words = process.argv.slice(2).map((word) => word.replace(amrvacFlags, '-$&'));
  restartIfCramped();
  noteStraySignal();
  checkCommand(words[0]);
  await program.parseAsync(words, { from: 'user' });
}

main().catch((error) => {
  process.exitCode = error instanceof CommanderError ? (error.exitCode === 0 ? 0 : 2) : report(error);
});
