/** Loads the command's two bundles from cached bytecode, which Node 20 cannot do for a module. docs/performance.md gives what that is worth. */
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { cachedDataVersionTag, setFlagsFromString } from 'node:v8';
import { Script } from 'node:vm';
import { isMainThread } from 'node:worker_threads';
import { cached, hashOf } from '../kernel/native/cache.ts';

/** The modules that a bundle offers, by their paths. A call runs one, once, and gives its exports. */
type Entries = Readonly<Record<string, () => object>>;

/** A bundle names the other's modules with this before their paths. */
const prefix = 'alfven:';

/** Of all functions, and not only of those that have run. The flags must end as they are when a process starts. */
async function bytecodeOf(source: string, url: URL): Promise<Buffer> {
  if (!isMainThread) throw new Error('only the first thread may change flags');
  setFlagsFromString('--no-lazy');
  const script = new Script(source, { filename: url.href });
  setFlagsFromString('--lazy');
  return script.createCachedData();
}

async function compiled(url: URL): Promise<Script> {
  const bytes = readFileSync(url);
  const source = bytes.toString('latin1');
  // V8 itself checks only the length of the source, and bytecode keeps the file's name for stack traces.
  const key = hashOf(bytes, url.href, process.version, `${cachedDataVersionTag()}`);
  return new Script(source, { filename: url.href, cachedData: await cached(key, () => bytecodeOf(source, url)) });
}

async function entriesOf(name: string): Promise<Entries> {
  const url = new URL(`./${name}.js`, import.meta.url);
  const require = createRequire(url);
  const pathIn = (specifier: string): string => specifier.slice(prefix.length);
  // A copy of the exports is quicker to read than their getters.
  const fromCore = (path: string): object => ({ __esModule: true, ...core[path]() });
  return (await compiled(url)).runInThisContext()(
    Object.assign(
      (specifier: string) => (specifier.startsWith(prefix) ? fromCore(pathIn(specifier)) : require(specifier)),
      require,
    ),
    url.href,
    (specifier: string) => (specifier.startsWith(prefix) ? load(pathIn(specifier)) : import(specifier)),
  );
}

const core: Entries = await entriesOf('core');
let rest: Promise<Entries> | undefined;

/** The exports of a module, by its path. */
export async function load(path: string): Promise<object> {
  if (path in core) return core[path]();
  rest ??= entriesOf('rest');
  return (await rest)[path]();
}
