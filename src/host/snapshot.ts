import type { Snapshot } from '../formats/dat.ts';
import { readSnapshot } from '../formats/dat.ts';
import { withReader } from '../formats/files.ts';
import { StoredMesh } from '../formats/stored-mesh.ts';
import { Settings } from '../parameters/settings.ts';
import type { Fluid } from '../physics/fluid/equations.ts';
import { unitsOf } from '../physics/units/units.ts';
import { SnapshotFields } from '../plot/fields.ts';
import type { Values } from '../simulation/parameters/schema.ts';
import { physicsNames, schemaOf } from '../simulation/parameters/schema.ts';
import { fluidOf } from '../simulation/setup/fluid.ts';
import { stretchingOf } from '../simulation/setup/geometry.ts';
import { disk } from './disk.ts';
import { parseAll, readParameterFiles } from './request.ts';

/** The resolved parameters that a run leaves beside its snapshots, if they are there. */
function settingsBeside(path: string, { physics }: Snapshot): Settings | undefined {
  const resolved = path.replace(/\d{4}\.dat$/, '.resolved.par');
  const known = physicsNames.find((name) => name === physics);
  if (resolved === path || !known || disk.sizeOf(resolved) === undefined) return undefined;
  const settings = new Settings(schemaOf(known));
  settings.read(parseAll(readParameterFiles([resolved]))[0], () => undefined);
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

/** Opens a snapshot, alfven's or AMRVAC's, to sample its variables and what follows from them. */
export function openSnapshot(path: string): SnapshotFields {
  const snapshot = withReader(disk, path, (reader) => readSnapshot(reader, path));
  const settings = settingsBeside(path, snapshot);
  const values = settings?.values<Values>();
  const stretching =
    settings && values ? snapshot.min.map((min, a) => stretchingOf(settings, values, a, min, snapshot.max[a])) : [];
  const mesh = new StoredMesh(snapshot, path, (use) => withReader(disk, path, use), stretching);
  return new SnapshotFields(mesh, values && fluidBeside(values, snapshot));
}
