/** Loads a problem file with no build step. */

import { existsSync, realpathSync, statSync } from 'node:fs';
import { createRequire, isBuiltin } from 'node:module';
import { dirname, isAbsolute, join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { type Instrumented, instrumented, withImports } from '../hooks/instrument.ts';
import { cachedText, hashOf } from '../kernel/native/cache.ts';
import { InputError } from '../parameters/errors.ts';
import { decodeSource } from '../parameters/text.ts';
import { readUserText } from './disk.ts';

const runtime = new URL('../hooks/inspection.js', import.meta.url).href;
const isScript = (path: string): boolean => /\.[cm]?[jt]s$/i.test(path);

const realPath = (path: string): string => (existsSync(path) ? realpathSync(path) : path);

/** TypeScript lets an import name a `.ts` file as `.js`, or without an ending. */
function localFile(specifier: string, importer: string): string {
  const path = isAbsolute(specifier) ? specifier : join(dirname(importer), specifier);
  const found = [path, path.replace(/\.(m?)js$/, '.$1ts'), `${path}.ts`, `${path}.js`].find(existsSync);
  if (found === undefined) throw new InputError(`imports ${specifier}, which does not exist.`, { file: importer });
  return found;
}

function packageUrl(specifier: string, importer: string): string {
  if (isBuiltin(specifier)) return specifier.replace(/^(?!node:)/, 'node:');
  if (specifier === 'alfven') return new URL('../index.js', import.meta.url).href;
  try {
    return pathToFileURL(createRequire(resolve(importer)).resolve(specifier)).href;
  } catch {
    throw new InputError(`imports the package ${specifier}, which is not installed beside it.`, { file: importer });
  }
}

/** Loading Sucrase takes longer than a small run, so its results are kept with the kernels. */
async function translated(file: string): Promise<Instrumented> {
  const [source, filename] = [readUserText(file, decodeSource), resolve(file)];
  const meta = { url: pathToFileURL(filename).href, filename, dirname: dirname(filename) };
  // Every build and every install writes this file anew.
  const key = hashOf(`${statSync(new URL(import.meta.url)).ctimeMs}`, runtime, file, filename, source);
  const translate = async (): Promise<string> => {
    const { transform } = await import('sucrase');
    return JSON.stringify(instrumented(source, transform, { file, meta, runtime }));
  };
  return JSON.parse(await cachedText(key, translate));
}

let loads = 0;

/** A URL that holds the whole module, and in turn those that it imports from its own folders. Any thread can import it. */
export function problemUrl(file: string): Promise<string> {
  // A second run in one process gets modules of its own, and so none of the first one's state.
  const mark = `#${loads++}`;
  const urls = new Map<string, string>();
  async function urlOf(path: string, importers: readonly string[]): Promise<string> {
    if (importers.includes(resolve(path)))
      throw new InputError('imports itself, by way of other files.', { file: path });
    const known = urls.get(realPath(path));
    if (known) return known;
    const module = await translated(path);
    const imports: string[] = [];
    for (const specifier of module.specifiers) {
      const local = /^[./]/.test(specifier) && localFile(specifier, path);
      if (!local) imports.push(packageUrl(specifier, path));
      else
        imports.push(isScript(local) ? await urlOf(local, [...importers, resolve(path)]) : pathToFileURL(local).href);
    }
    const url = `data:text/javascript;base64,${Buffer.from(withImports(module, imports)).toString('base64')}${mark}`;
    urls.set(realPath(path), url);
    return url;
  }
  return urlOf(file, []);
}

export async function importProblem(url: string): Promise<unknown> {
  return (await import(url)).default;
}
