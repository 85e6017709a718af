import type { Domain } from '../../amr/domain.ts';
import type { Origin } from '../../parameters/errors.ts';
import type { Settings } from '../../parameters/settings.ts';
import type { UserCode } from '../hooks/user-code.ts';
import type { CoreParameters } from '../parameters/schema.ts';
import type { CoreProblem } from '../problem.ts';
import type { Geometry } from './geometry.ts';

/** The inputs of one run, resolved. `Own` are the parameters that a module or an equation system adds. */
export interface Setup<Own = unknown> {
  readonly problem: CoreProblem;
  readonly problemFile: Origin;
  readonly code: UserCode;
  readonly settings: Settings;
  readonly parameters: CoreParameters & Own;
  readonly geometry: Required<Geometry>;
  readonly domain: Domain;
  /** The text of a further file that a parameter names, relative to the file `from`. A grid of numbers may be larger. */
  readText(name: string, from: string, isGrid?: boolean): { file: string; text: string };
}
