// Builds dist/: types are stripped line for line, and modules marked 'use kernel' get their operators rewritten.
import { execFileSync } from 'node:child_process';
import { mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join, relative, sep } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { transform } from 'sucrase';

const root = fileURLToPath(new URL('..', import.meta.url));
const [src, dist] = [join(root, 'src'), join(root, 'dist')];

rmSync(dist, { recursive: true, force: true });
const kernelModules = [];
for (const file of readdirSync(src, { recursive: true }).filter((name) => name.endsWith('.ts'))) {
  const source = readFileSync(join(src, file), 'utf8');
  const { code } = transform(source, { transforms: ['typescript'], disableESTransforms: true, filePath: file });
  const target = join(dist, file.replace(/\.ts$/, '.js'));
  mkdirSync(dirname(target), { recursive: true });
  writeFileSync(target, code.replace(/((?:from |import\()'\.[^']*)\.ts'/g, "$1.js'"));
  if (source.startsWith("'use kernel';")) kernelModules.push(target);
}

const { rewrite } = await import(pathToFileURL(join(dist, 'kernel', 'rewrite.js')).href);
for (const target of kernelModules) {
  const runtime = `./${join(relative(dirname(target), join(dist, 'kernel')), sep).replaceAll(sep, '/')}`;
  writeFileSync(target, rewrite(readFileSync(target, 'utf8'), runtime));
}

await import('./build-pages.mjs');

await import('./build-command.mjs');

const typescript = createRequire(import.meta.url).resolve('typescript/package.json');
execFileSync(process.execPath, [join(dirname(typescript), 'bin', 'tsc'), '-p', root], { stdio: 'inherit' });
