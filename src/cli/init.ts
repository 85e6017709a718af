/** `alfven init`. */
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { disk } from '../host/disk.ts';
import { excerpt, InputError } from '../parameters/errors.ts';
import { didYouMean } from '../parameters/spelling.ts';
import { say } from './terminal.ts';

const gallery = fileURLToPath(new URL('../../examples/', import.meta.url));

/** The comment on the first line of its parameter file. */
function titleOf(example: string): string {
  const file = ['amrvac.par', 'remnant.par'].find((name) => readdirSync(join(gallery, example)).includes(name)) ?? '';
  return /^! *(.*)/.exec(readFileSync(join(gallery, example, file), 'utf8'))?.[1] ?? '';
}

export function init(name: string | undefined, folder: string | undefined): void {
  const examples = readdirSync(gallery).sort();
  if (name === undefined) {
    const width = Math.max(...examples.map((example) => example.length)) + 2;
    for (const example of examples) console.log(example.padEnd(width) + titleOf(example));
    return;
  }
  const example = examples.find((known) => known === name.toLowerCase());
  if (example === undefined)
    throw new InputError(`there is no example ${excerpt(name)}.${didYouMean(name, examples)} alfven init lists them.`);
  const target = folder ?? example;
  const files = readdirSync(join(gallery, example)).filter((file) => /^(problem\.ts|[\w-]+\.par)$/.test(file));
  const taken = files.map((file) => join(target, file)).find((path) => disk.sizeOf(path) !== undefined);
  if (taken) throw new InputError('is already there, and is left as it is. Name another folder.', { file: taken });
  for (const file of files) {
    disk.create(join(target, file));
    disk.append(join(target, file), readFileSync(join(gallery, example, file), 'utf8'));
  }
  say(
    `Copied ${files.join(', ')} to ${target}. Go there, and type: alfven ${files.includes('amrvac.par') ? 'run' : 'remnant'}`,
  );
}
