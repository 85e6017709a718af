/** Loads the command's bundle from cached bytecode, which Node 20 cannot do for a module. That halves a thread's start. */
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { cachedDataVersionTag, setFlagsFromString } from 'node:v8';
import { Script } from 'node:vm';
import { isMainThread } from 'node:worker_threads';
import { cached, hashOf } from '../kernel/native/cache.ts';

const url = new URL('./bundle.js', import.meta.url);
const source = readFileSync(url);

const compile = (cachedData?: Buffer): Script =>
  new Script(source.toString('latin1'), { filename: url.href, cachedData });

/** Of all functions, and not only of those that have run. The flags must be as they are when a process starts. */
async function bytecode(): Promise<Buffer> {
  if (!isMainThread) throw new Error('only the first thread may change flags');
  setFlagsFromString('--no-lazy');
  const script = compile();
  setFlagsFromString('--lazy');
  return script.createCachedData();
}

// V8 checks only the length of the source, and ignores bytecode of another version or other flags.
const key = hashOf(source, process.version, `${cachedDataVersionTag()}`);
const script = compile(await cached(key, bytecode));

/** Each entry of the bundle, by its path; a call runs it, once, and gives its exports. */
export const entries: Readonly<Record<string, () => object>> = script.runInThisContext()(
  createRequire(url),
  url.href,
  (specifier: string) => import(specifier),
);
