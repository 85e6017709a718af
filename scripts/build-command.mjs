// Bundles dist/ into bin/: two scripts, which `host/launch.ts` loads, and a small module for each way into them.
// `core` has what a plain run needs, and `rest` all else, so that a run neither waits for that nor holds it.
import { mkdirSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join, relative, resolve, sep } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { build } from 'esbuild';
import { writeLicences } from './licences.mjs';

const [dist, bin] = ['../dist/', '../bin/'].map((folder) => fileURLToPath(new URL(folder, import.meta.url)));
const workers = readdirSync(join(dist, 'host')).filter((name) => name.endsWith('worker.js'));
const programs = ['cli/main.js', ...workers.map((name) => `host/${name}`)];
// Problem files import these, and must get the instances that the command uses.
const libraries = ['index.js', 'hooks/inspection.js'];
const plainRun = ['cli/main.js', 'cli/run.js', 'host/threads.js', 'host/worker.js', 'kernel/wasm.js', libraries[1]];
const common = { bundle: true, platform: 'node', mainFields: ['module', 'main'], logLevel: 'warning' };

function write(path, text, mode) {
  mkdirSync(dirname(join(bin, path)), { recursive: true });
  writeFileSync(join(bin, path), text, { mode });
}

const nameOf = (path) => relative(dist, path).replaceAll(sep, '/');

/** Some modules with what they import, but for those that are `elsewhere`. Their names are added to `wanted`. */
async function bundled(entries, elsewhere, wanted = new Set()) {
  const onResolve = ({ path, importer, kind }) => {
    const name = nameOf(resolve(dirname(importer), path));
    if (!importer.startsWith(dist) || !elsewhere(name, kind)) return undefined;
    wanted.add(name);
    return { path: `alfven:${name}`, external: true };
  };
  const table = [...entries].map((entry) => `'${entry}': () => require('./${entry}')`);
  const { outputFiles, metafile } = await build({
    ...common,
    stdin: { contents: `entries = { ${table.join(', ')} };`, resolveDir: dist },
    format: 'cjs',
    // Packages that are seldom needed stay out.
    external: ['sucrase', 'h5wasm'],
    // The `paths` of tsconfig.json would give it the browser's slow checksum.
    tsconfigRaw: {},
    define: { 'import.meta.url': 'bundleUrl' },
    write: false,
    metafile: true,
    plugins: [{ name: 'parts', setup: (hooks) => hooks.onResolve({ filter: /^\./ }, onResolve) }],
  });
  return { text: outputFiles[0].text, inputs: metafile.inputs };
}

/** A bundle lies as deep as the modules that find files by their own URL. */
function writeBundle(name, { text }) {
  // A script from cached bytecode cannot import by itself. It is read as Latin-1, which is quicker.
  const body = text
    .replaceAll('await import(', 'await importModule(')
    .replace(/[\u0080-\uffff]/g, (letter) => `\\u${letter.charCodeAt(0).toString(16).padStart(4, '0')}`);
  if (/\bimport\([^).]/.test(body)) throw new Error('an import() that is not awaited at once cannot be bundled');
  write(
    `host/${name}.js`,
    `(function (require, bundleUrl, importModule) { 'use strict'; let entries;\n${body}return entries; })\n`,
  );
}

rmSync(bin, { recursive: true, force: true });
await build({ ...common, entryPoints: [join(dist, 'host/launch.js')], outdir: join(bin, 'host'), format: 'esm' });

const [ofCore, ofRest] = [new Set(plainRun), new Set([...programs, ...libraries])];
const { inputs } = await bundled(plainRun, (_, kind) => kind === 'dynamic-import', ofRest);
const inCore = new Set(Object.keys(inputs).map((path) => nameOf(resolve(path))));
for (const name of ofRest) if (inCore.has(name)) ofRest.delete(name);
const rest = await bundled(ofRest, (name) => inCore.has(name), ofCore);
const core = await bundled(ofCore, (name) => !inCore.has(name));
writeBundle('core', core);
writeBundle('rest', rest);
writeLicences({ inputs: { ...core.inputs, ...rest.inputs } }, bin);

const opening = (entry) => `import { load } from '${entry.includes('/') ? '..' : '.'}/host/launch.js';\n`;
const [command, ...threads] = programs;
const { earlyListener } = await import(pathToFileURL(join(dist, 'host/signals.js')).href);
write(
  command,
  `#!/usr/bin/env node\n${earlyListener}\nawait (await import('../host/launch.js')).load('${command}');\n`,
  0o755,
);
for (const entry of threads) write(entry, `${opening(entry)}await load('${entry}');\n`);
for (const entry of libraries) {
  const names = Object.keys(await import(pathToFileURL(join(dist, entry)).href));
  write(entry, `${opening(entry)}export const { ${names.join(', ')} } = await load('${entry}');\n`);
}
