import { readSnapshot, type Snapshot } from '../formats/dat.ts';
import { withReader } from '../formats/files.ts';
import { StoredMesh, type Stretching } from '../formats/stored-mesh.ts';
import { Settings } from '../parameters/settings.ts';
import { SnapshotFields } from '../plot/fields.ts';
import { meshlist } from '../simulation/parameters/mesh.ts';
import type { Values } from '../simulation/parameters/schema.ts';
import { stretchingOf } from '../simulation/setup/geometry.ts';
import { disk } from './disk.ts';
import { parseAll, readParameterFiles } from './request.ts';

/** From the resolved parameters that a run leaves beside its snapshots, if they are there. */
function stretchingBeside(path: string, { min, max }: Snapshot): Stretching[] {
  const resolved = path.replace(/\d{4}\.dat$/, '.resolved.par');
  if (resolved === path || disk.sizeOf(resolved) === undefined) return [];
  const settings = new Settings({ meshlist });
  settings.read(parseAll(readParameterFiles([resolved]))[0], () => undefined);
  return min.map((_, axis) => stretchingOf(settings, settings.values<Values>(), axis, min[axis], max[axis]));
}

/** Opens a snapshot, alfven's or AMRVAC's, to sample its variables and what follows from them. */
export function openSnapshot(path: string): SnapshotFields {
  const snapshot = withReader(disk, path, (reader) => readSnapshot(reader, path));
  return new SnapshotFields(
    new StoredMesh(snapshot, path, (use) => withReader(disk, path, use), stretchingBeside(path, snapshot)),
  );
}
