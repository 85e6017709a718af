/** A line for each snapshot, with what `-resume` needs to go on as if the run had never stopped. */
import { readSnapshot } from '../../formats/dat.ts';
import { type Files, readText, withReader } from '../../formats/files.ts';
import { InputError, type Notify } from '../../parameters/errors.ts';
import type { LastWritten } from './schedule.ts';
import type { Moment } from './snapshots.ts';

/** A run between choosing a time step and taking it. */
export interface Bookmark {
  /** The numbers of the next snapshot, slice and collapsed view. */
  readonly next: readonly number[];
  readonly last: readonly LastWritten[];
  /** The bytes in the log, and in the table of the analysis. */
  readonly sizes: readonly number[];
  readonly survey: readonly number[];
  /** The limit that the output schedule puts on the step; null for none. */
  readonly longestStep: number | null;
  readonly repairs: number;
  /** TRAC's last cutoff. */
  readonly cutoff?: number;
}

/** Without a bookmark, an entry says that the run began from this file. */
export interface JournalEntry extends Moment {
  readonly file: string;
  readonly bookmark?: Bookmark;
}

export const journalPath = (base: string): string => `${base}.journal`;
export const journalLine = (entry: JournalEntry): string => `${JSON.stringify(entry)}\n`;

/** The snapshots under a base name, oldest first. */
export function snapshotsOf(files: Files, base: string): string[] {
  const number = (path: string): number => Number(/^(\d{4,})\.dat$/.exec(path.slice(base.length))?.[1]);
  return files
    .startingWith(base)
    .filter((path) => number(path) >= 0)
    .sort((a, b) => number(a) - number(b));
}

function entriesOf(files: Files, base: string): JournalEntry[] | undefined {
  if (files.sizeOf(journalPath(base)) === undefined) return undefined;
  return readText(files, journalPath(base))
    .split('\n')
    .flatMap((line) => {
      try {
        const entry = JSON.parse(line);
        return typeof entry?.file === 'string' ? [entry] : [];
      } catch {
        // The run was killed while it wrote this line, and so before it named the snapshot.
        return [];
      }
    });
}

/** Where to go on from. */
export interface Resumption {
  readonly file: string;
  /** Undefined for a snapshot that the journal does not know, such as one that AMRVAC wrote. */
  readonly entry: JournalEntry | undefined;
  /** The journal up to and with that entry. */
  readonly history: readonly JournalEntry[];
}

/** The newest whole snapshot of the latest run under this name; undefined if it has none. */
export function findResumption(files: Files, base: string, notify: Notify): Resumption | undefined {
  const moments = new Map<string, Moment | undefined>();
  function momentOf(file: string): Moment | undefined {
    if (moments.has(file) || files.sizeOf(file) === undefined) return moments.get(file);
    try {
      moments.set(
        file,
        withReader(files, file, (reader) => readSnapshot(reader, file)),
      );
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      notify(`${error.message} It is passed over.`);
      moments.set(file, undefined);
    }
    return moments.get(file);
  }
  const entries = entriesOf(files, base);
  const place = (entries ?? []).findLastIndex(
    ({ file, it, time }) => momentOf(file)?.it === it && momentOf(file)?.time === time,
  );
  if (entries && place >= 0)
    return { file: entries[place].file, entry: entries[place], history: entries.slice(0, place + 1) };
  // A journal that knows no snapshot belongs to a run that has written none: those on the disk are another's.
  if (entries && entries.length <= 1) return undefined;
  const file = snapshotsOf(files, base).findLast((path) => momentOf(path) !== undefined);
  return file === undefined ? undefined : { file, entry: undefined, history: [] };
}
