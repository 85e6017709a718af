import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';

/** Puts the licence of each package that went into a bundle beside it, from esbuild's list of inputs. */
export function writeLicences({ inputs }, folder) {
  const packages = new Set(
    Object.keys(inputs).flatMap((path) => path.match(/^.*node_modules\/(?:@[^/]+\/)?[^/]+/) ?? []),
  );
  const texts = [...packages].sort().map((path) => {
    const { name, license } = JSON.parse(readFileSync(join(path, 'package.json'), 'utf8'));
    const file = readdirSync(path).find((entry) => /^licen[cs]e/i.test(entry));
    return `${name}\n\n${file ? readFileSync(join(path, file), 'utf8').trim() : license}\n`;
  });
  writeFileSync(join(folder, 'licences.txt'), texts.join('\n\n'));
}
