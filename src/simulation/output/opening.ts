/** A stored snapshot, with what the run's resolved parameters add to it. */

import type { Snapshot } from '../../formats/dat.ts';
import { readSnapshot } from '../../formats/dat.ts';
import type { Files } from '../../formats/files.ts';
import { readBytes, withReader } from '../../formats/files.ts';
import { StoredMesh } from '../../formats/stored-mesh.ts';
import { parseNamelists } from '../../parameters/namelist.ts';
import { Settings } from '../../parameters/settings.ts';
import { decodeText } from '../../parameters/text.ts';
import type { Fluid } from '../../physics/fluid/equations.ts';
import { unitsOf } from '../../physics/units/units.ts';
import { SnapshotFields } from '../../plot/fields.ts';
import type { Values } from '../parameters/schema.ts';
import { physicsNames, schemaOf } from '../parameters/schema.ts';
import { fluidOf } from '../setup/fluid.ts';
import { stretchingOf } from '../setup/geometry.ts';

/** The resolved parameters that a run leaves beside its snapshots, if they are there. */
function settingsBeside(files: Files, path: string, { physics }: Snapshot): Settings | undefined {
  const resolved = path.replace(/\d{4}\.dat$/, '.resolved.par');
  const known = physicsNames.find((name) => name === physics);
  if (resolved === path || !known || files.sizeOf(resolved) === undefined) return undefined;
  const settings = new Settings(schemaOf(known));
  settings.read(parseNamelists(decodeText(readBytes(files, resolved), resolved), resolved), () => undefined);
  return settings;
}

/** Null where velocity and pressure depend on a steady part, which snapshots do not hold. */
function fluidBeside(values: Values, { physics, components, parameters }: Snapshot): Fluid | null | undefined {
  if (parameters.gamma === undefined) return undefined;
  const needsField = values.B0field && (values.mhd_semirelativistic || values.mhd_boris_simplification);
  if (needsField || values.has_equi_rho0 || values.has_equi_pe0) return null;
  const own = { hd_gamma: parameters.gamma, mhd_gamma: parameters.gamma, hd_n_tracer: 0, mhd_n_tracer: 0 };
  return fluidOf({ ...values, ...own, ...unitsOf(values) }, physics === 'mhd', components);
}

export function snapshotIn(files: Files, path: string): SnapshotFields {
  const snapshot = withReader(files, path, (reader) => readSnapshot(reader, path));
  const settings = settingsBeside(files, path, snapshot);
  const values = settings?.values<Values>();
  const stretching =
    settings && values ? snapshot.min.map((min, a) => stretchingOf(settings, values, a, min, snapshot.max[a])) : [];
  const mesh = new StoredMesh(snapshot, path, (use) => withReader(files, path, use), stretching);
  return new SnapshotFields(mesh, values && fluidBeside(values, snapshot));
}
