/** A stored snapshot as fields to look at. */

import { isOn } from '../../engine/module.ts';
import type { CoreParameters } from '../../engine/parameters/schema.ts';
import type { Setup } from '../../engine/setup/setup.ts';
import type { Interpretation } from '../../formats/annex.ts';
import { readSnapshot, type Snapshot } from '../../formats/dat.ts';
import { type Files, type Reader, withReader } from '../../formats/files.ts';
import { StoredMesh } from '../../formats/stored-mesh.ts';
import type { NamelistFile } from '../../parameters/namelist.ts';
import { gasLawOf } from '../../physics/fluid/ionisation.ts';
import { SnapshotFields } from '../../plot/fields.ts';
import type { Gas } from '../../plot/quantities.ts';
import { measuresOf, type UnitSystem } from '../../plot/units.ts';
import type { PhysicsName, Values } from '../parameters/schema.ts';
import { completed, modules, physicsByName } from '../parameters/schema.ts';
import { defaultsFor, interpretationFrom, storedInterpretation } from './interpretation.ts';

/** By physics. A movie opens hundreds of snapshots. */
const knownDefaults = new Map<string, Values>();

/** Undefined where the variables are no fluid's, or where its velocity and pressure depend on what the file lacks. */
function gasOf(snapshot: Snapshot, settings: Interpretation['settings']): Gas | undefined {
  const { physics, components, parameters, names, annex } = snapshot;
  const system = physicsByName[physics as PhysicsName];
  if (
    !system?.namelists.unit_list ||
    (parameters.gamma === undefined && system.namelists[`${physics}_list`][`${physics}_gamma`])
  )
    return undefined;
  const defaults = knownDefaults.get(physics) ?? defaultsFor(snapshot).values<Values>();
  knownDefaults.set(physics, defaults);
  const energy = names.some((name) => /^e(_c)?$/.test(name));
  const given = { ...defaults, [`${physics}_gamma`]: parameters.gamma };
  const values: Values & CoreParameters = {
    ...completed(physics, given),
    ...settings,
    ...{ gamma: parameters.gamma, mhd_energy: energy, [`${physics}_energy`]: energy },
    ...{ twofl_eq_energy: settings.mhd_internal_e ? 1 : 2 },
    // Only the place of ψ among the variables matters, which a run in 1D would lack.
    dimensions: Math.max(snapshot.cells.length, 2),
    typedivbfix: names.includes('psi') && !/^m?hd$/.test(physics) ? 'glm' : 'none',
  };
  const needsField = values.B0field && (values.mhd_semirelativistic || values.mhd_boris_simplification);
  const splitsGas = Object.entries(values).some(([key, value]) => key.startsWith('has_equi') && value);
  if (!annex && (needsField || splitsGas)) return undefined;
  const setup = { parameters: values, geometry: { components } } as unknown as Setup;
  const on = modules.filter((module) => isOn(module, values));
  return { ...system.create(setup, on, { time: 0, fastestSignal: 1 }), law: gasLawOf(values) };
}

function assumptionsAbout(
  path: string,
  { annex, physics, names }: Snapshot,
  known: Interpretation | undefined,
): string[] {
  if (annex) return [];
  if (known === undefined) {
    const more = physics === 'mhd' ? ', that e is the total energy, and that no background is split off' : '';
    const gas = /^m?hd$/.test(physics) && !names.includes('e') ? ` The pressure takes ${physics}_adiab = 1.` : '';
    return [`${path} does not say how it was made. It is assumed that no axis is stretched${more}.${gas}`];
  }
  const split = Object.keys(known.settings).filter((key) => /^(B0field$|has_equi)/.test(key) && known.settings[key]);
  if (split.length === 0) return [];
  const remedy = 'A snapshot that alfven writes after a restart from this one has it.';
  return [`${path} lacks the background that ${split.join(' and ')} split off, so only the rest is shown. ${remedy}`];
}

/** `sources` are the parameter files of the run, for a snapshot that does not describe itself. */
export function snapshotIn(
  files: Files,
  path: string,
  sources: readonly NamelistFile[] = [],
  system: UnitSystem = 'code',
): SnapshotFields {
  const snapshot = withReader(files, path, (reader) => readSnapshot(reader, path));
  const known =
    sources.length > 0 && !snapshot.annex
      ? interpretationFrom(sources, snapshot, path)
      : storedInterpretation(files, path, snapshot);
  const measures = measuresOf(known?.settings, system, path);
  const open = <T>(use: (reader: Reader) => T): T => withReader(files, path, use);
  return new SnapshotFields(new StoredMesh(snapshot, path, open, known?.stretching, measures.length.factor), {
    gas: gasOf(snapshot, known?.settings ?? {}),
    settings: known?.settings,
    assumptions: assumptionsAbout(path, snapshot, known),
    measures,
  });
}
