/** `alfven check` on the files of the jobs beside `run`. */

import { existsSync, statSync } from 'node:fs';
import { checkWritable } from '../host/lock.ts';
import { parseAll, readParameterFiles } from '../host/request.ts';
import { InputError } from '../parameters/errors.ts';
import type { Settings } from '../parameters/settings.ts';
import { formatNamelists } from '../parameters/write.ts';
import type { JobFlags } from './job.ts';
import { say } from './terminal.ts';

type Flags = JobFlags & { readonly problem?: string };

/** For each job, its group, and all that it does before it computes. */
const jobs = {
  flow: ['flow_list', async (flags) => (await import('./flow.ts')).checkFlow(flags)],
  spectrum: ['spectrum_list', async (flags) => (await import('./spectrum.ts')).checkSpectrum(flags)],
  remnant: ['remnant_list', async (flags) => (await import('./remnant.ts')).checkRemnant(flags)],
  accelerate: ['cosmic_ray_list', async (flags) => (await import('./accelerate.ts')).checkAccelerate(flags)],
} satisfies Record<string, readonly [string, (flags: Flags) => Promise<Settings>]>;
type JobName = keyof typeof jobs;
const jobNames = Object.keys(jobs) as JobName[];

/** Without -i: the first file that some command would read by default. */
export const usualInput = (): string[] => [
  ['amrvac', ...jobNames].map((name) => `${name}.par`).find((file) => existsSync(file)) ?? 'amrvac.par',
];

/** The jobs whose groups the files hold. A file with a mesh of blocks is a run's. */
export function jobsIn(paths: readonly string[]): JobName[] {
  // A pipe can be read only once, which is left to the check itself.
  const onDisk = paths.filter((path) => existsSync(path) && statSync(path).isFile());
  const groups = parseAll(readParameterFiles(onDisk)).flatMap((file) => file.groups.map(({ name }) => name));
  if (groups.includes('meshlist') || (groups.includes('remnant_list') && groups.includes('cosmic_ray_list'))) return [];
  return jobNames.filter((name) => groups.includes(jobs[name][0]));
}

export async function checkJob(name: JobName, flags: Flags): Promise<void> {
  if (flags.backend === 'gpu')
    throw new InputError(`--backend gpu is for alfven run, and these files are for alfven ${name}.`);
  const settings = await jobs[name][1]({ ...flags, mpi: false });
  checkWritable(settings.values<{ base_filename: string }>().base_filename);
  if (flags.json) console.log(JSON.stringify({ valid: true, job: name }));
  else {
    console.log(
      formatNamelists(settings.entries, ({ declaration, origins }) =>
        declaration.shape.length > 0 ? origins.length : Number(origins.length > 0),
      ).trimEnd(),
    );
    say(`${flags.input.join(', ')}: sound, for alfven ${name}.`);
  }
}
