import type { SnapshotFields } from '../plot/fields.ts';
import { snapshotIn } from '../simulation/output/opening.ts';
import { disk } from './disk.ts';

/** Opens a snapshot, alfven's or AMRVAC's, to sample its variables and what follows from them. */
export const openSnapshot = (path: string): SnapshotFields => snapshotIn(disk, path);
