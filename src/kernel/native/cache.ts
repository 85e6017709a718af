import { createHash, randomUUID } from 'node:crypto';
import { mkdirSync, mkdtempSync, readFileSync, renameSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { homedir, tmpdir } from 'node:os';
import { join } from 'node:path';

export const hashOf = (...parts: (string | Uint8Array)[]): string =>
  parts
    .reduce((hash, part) => hash.update(part).update('\0'), createHash('sha256'))
    .digest('hex')
    .slice(0, 32);

/** Code is loaded from this folder, so nobody else may own it or write to it. */
function isPrivate(folder: string): boolean {
  try {
    mkdirSync(folder, { recursive: true, mode: 0o700 });
    const { uid, mode } = statSync(folder);
    return process.getuid === undefined || (uid === process.getuid() && (mode & 0o222) === 0o200);
  } catch {
    return false;
  }
}

function wantedFolder(): string {
  const { ALFVEN_CACHE, XDG_CACHE_HOME } = process.env;
  return ALFVEN_CACHE || join(XDG_CACHE_HOME || join(homedir(), '.cache'), 'alfven');
}

/** The user's store of compiled kernels. An entry appears whole or not at all, and is checked before use. */
export class KernelCache {
  readonly folder: string;

  constructor(notice: (text: string) => void) {
    const wanted = wantedFolder();
    if (isPrivate(wanted)) {
      this.folder = wanted;
      return;
    }
    notice(
      `Kernels are not cached, because ${wanted} is not a folder that you alone can write. Set ALFVEN_CACHE to one.`,
    );
    const folder = mkdtempSync(join(tmpdir(), 'alfven-'));
    process.once('exit', () => rmSync(folder, { recursive: true, force: true }));
    this.folder = folder;
  }

  /** The path of the entry for `key`; `produce` writes it, to the path it is given, if it is missing or damaged. */
  async entry(key: string, produce: (path: string) => Promise<void>): Promise<string> {
    const index = join(this.folder, key);
    // The file is named after its contents, so ranks that race to make it cannot mix their results.
    const pathOf = (contents: string): string => `${index}-${contents}.bin`;
    try {
      const contents = readFileSync(index, 'utf8');
      if (hashOf(readFileSync(pathOf(contents))) === contents) return pathOf(contents);
    } catch {
      // Missing or unreadable: make it again.
    }
    const draft = `${index}-${randomUUID()}.tmp`;
    try {
      await produce(draft);
      const contents = hashOf(readFileSync(draft));
      renameSync(draft, pathOf(contents));
      writeFileSync(draft, contents);
      renameSync(draft, index);
      return pathOf(contents);
    } finally {
      rmSync(draft, { force: true });
    }
  }
}

/** What is kept under `key`; undefined where it cannot be made or kept, as on a full disk. */
export async function cached(key: string, produce: () => Promise<Uint8Array | string>): Promise<Buffer | undefined> {
  if (!isPrivate(wantedFolder())) return undefined;
  try {
    const cache = new KernelCache(() => undefined);
    return readFileSync(await cache.entry(key, async (draft) => writeFileSync(draft, await produce())));
  } catch {
    return undefined;
  }
}

/** A text that cannot be kept is made each time. */
export const cachedText = async (key: string, produce: () => Promise<string>): Promise<string> =>
  (await cached(key, produce))?.toString() ?? produce();
