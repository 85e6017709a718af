/** Loads a problem file with no build step. */
import { existsSync } from 'node:fs';
import { createRequire, isBuiltin } from 'node:module';
import { dirname, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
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

/** A URL that holds the whole module, and in turn those that it imports from its own folders. Any thread can import it. */
export async function problemUrl(file: string): Promise<string> {
  const { transform } = await import('sucrase');
  const { problemModule } = await import('../simulation/problem-text.ts');

  function urlOf(path: string, importers: readonly string[]): string {
    if (importers.includes(resolve(path)))
      throw new InputError('imports itself, by way of other files.', { file: path });
    const url = pathToFileURL(path).href;
    const resolveImport = (specifier: string): string => {
      if (!/^[./]/.test(specifier)) return packageUrl(specifier, path);
      const local = localFile(specifier, path);
      return isScript(local) ? urlOf(local, [...importers, resolve(path)]) : pathToFileURL(local).href;
    };
    const module = problemModule(readUserText(path), path, transform, {
      runtime: kernelFolder,
      resolve: resolveImport,
      url,
    });
    return `data:text/javascript;base64,${Buffer.from(module).toString('base64')}`;
  }
  return urlOf(file, []);
}

export async function importProblem(url: string): Promise<unknown> {
  return (await import(url)).default;
}
