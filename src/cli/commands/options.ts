/** Flags that several subcommands share. */
import { type Command, InvalidArgumentError, Option } from 'commander';

export function wholeNumber(text: string): number {
  if (!/^\d{1,9}$/.test(text)) throw new InvalidArgumentError('It must be a whole number.');
  return Number(text);
}

export const backendOption = (...more: string[]): Option =>
  new Option('--backend <name>', 'where kernels run').choices(['auto', 'native', 'wasm', ...more]).default('auto');

export const mpiLibraryOption = (): Option =>
  new Option('--mpi-library <file>', 'the MPI library to load under mpirun (default: found by its usual names)');

export const noMpiOption = (): Option =>
  new Option('--no-mpi', 'run on threads, even where the environment is that of an MPI launcher');

export function jobCommand(program: Command, name: string, group: string, description: string): Command {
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
