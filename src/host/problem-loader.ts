/** Loads a problem file with no build step. */
import { existsSync, statSync } from 'node:fs';
import { createRequire, isBuiltin } from 'node:module';
import { dirname, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { cachedText, hashOf } from '../kernel/native/cache.ts';
import { InputError } from '../parameters/errors.ts';
import { readUserText } from './disk.ts';

const kernelFolder = new URL('../kernel/', import.meta.url).href;
const isScript = (path: string): boolean => /\.[cm]?[jt]s$/i.test(path);

/** TypeScript lets an import name a `.ts` file as `.js`, or without an ending. */
function localFile(specifier: string, importer: string): string {
  const path = resolve(dirname(importer), specifier);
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

/** Loading the two parsers takes longer than a small run, so their results are kept with the kernels. */
async function translated(path: string, resolveImport: (specifier: string) => Promise<string>): Promise<string> {
  const [source, url] = [readUserText(path), pathToFileURL(path).href];
  const translate = async (resolve: (specifier: string) => string): Promise<string> => {
    const { transform } = await import('sucrase');
    const { problemModule } = await import('../simulation/problem-text.ts');
    return problemModule(source, path, transform, { runtime: kernelFolder, resolve, url });
  };
  // Every build and every install writes this file anew.
  const key = hashOf(`${statSync(new URL(import.meta.url)).ctimeMs}`, kernelFolder, url, source);
  const listed = await cachedText(key, async () => {
    const found: string[] = [];
    await translate((specifier) => `${found.push(specifier)}`);
    return JSON.stringify(found);
  });
  const urls = new Map<string, string>();
  for (const specifier of JSON.parse(listed)) urls.set(specifier, await resolveImport(specifier));
  return cachedText(hashOf(key, ...urls.values()), () => translate((specifier) => urls.get(specifier) ?? specifier));
}

/** A URL that holds the whole module, and in turn those that it imports from its own folders. Any thread can import it. */
export function problemUrl(file: string): Promise<string> {
  async function urlOf(path: string, importers: readonly string[]): Promise<string> {
    if (importers.includes(resolve(path)))
      throw new InputError('imports itself, by way of other files.', { file: path });
    const module = await translated(path, async (specifier) => {
      if (!/^[./]/.test(specifier)) return packageUrl(specifier, path);
      const local = localFile(specifier, path);
      return isScript(local) ? urlOf(local, [...importers, resolve(path)]) : pathToFileURL(local).href;
    });
    return `data:text/javascript;base64,${Buffer.from(module).toString('base64')}`;
  }
  return urlOf(file, []);
}

export async function importProblem(url: string): Promise<unknown> {
  return (await import(url)).default;
}
