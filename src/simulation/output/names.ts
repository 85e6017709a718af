/** Between a run's name, the numbers of its snapshots, and their files. A name may itself end in digits. */
import { readHeader, type SnapshotHeader } from '../../formats/dat.ts';
import { type Files, withReader } from '../../formats/files.ts';
import { fourDigits } from '../../formats/numbers.ts';
import { InputError } from '../../parameters/errors.ts';

export const snapshotPath = (base: string, number: number): string => `${base}${fourDigits(number)}.dat`;

/** The digits of a snapshot's number: those that its header implies if its name ends in them, or else the last four. */
function digitsOf(file: string, { next }: Pick<SnapshotHeader, 'next'>): string {
  const stem = file.replace(/\.dat$/i, '');
  const own = fourDigits((next?.[0] ?? 0) - 1);
  return stem.endsWith(own) ? own : (/\d{4}$/.exec(stem)?.[0] ?? '');
}

export const numberOf = (file: string, header: Pick<SnapshotHeader, 'next'>): number => Number(digitsOf(file, header));

/** The name of a file that goes with a snapshot: `run0007.dat` has `run_particles0007.dat`. */
export function besideSnapshot(file: string, header: Pick<SnapshotHeader, 'next'>, kind: string): string {
  const [stem, digits] = [file.replace(/\.dat$/i, ''), digitsOf(file, header)];
  return `${stem.slice(0, stem.length - digits.length)}_${kind}${digits}.dat`;
}

/** The snapshots under a base name, oldest first. `run10001.dat` may be number 1 of `run1`; its header tells. */
export function snapshotsOf(files: Files, base: string): { file: string; number: number }[] {
  const isOwn = (file: string, number: number): boolean => {
    try {
      return (
        numberOf(
          file,
          withReader(files, file, (reader) => readHeader(reader, file)),
        ) === number
      );
    } catch (error) {
      if (error instanceof InputError) return number < 10_000;
      throw error;
    }
  };
  return files
    .startingWith(base)
    .map((file) => ({ file, number: Number.parseInt(file.slice(base.length), 10) }))
    .filter(({ file, number }) => number >= 0 && file === snapshotPath(base, number) && isOwn(file, number))
    .sort((a, b) => a.number - b.number);
}
