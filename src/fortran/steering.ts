/** The parameters that a set-up assigns during the run. */
import { outputKinds } from '../engine/parameters/files.ts';
import { type Steering, steeringKeys } from '../engine/stepping/time-step.ts';
import type { Ranks } from '../ranks/ranks.ts';
import type { Fortran } from './library.ts';

/** Only the set-up itself reads these. */
const ownParameters = /^(iprob|Busr|unit_\w+|usr_filename)$/;

/** `dtsave_dat` and its like would take precedence over the array that a set-up has assigned. */
export function withNamedSaves(key: string, value: unknown): Record<string, unknown> {
  const named = /^(dtsave|ditsave|tsavestart)$/.test(key) ? (value as number[]) : [];
  return { [key]: value, ...Object.fromEntries(named.map((each, k) => [`${key}_${outputKinds[k]}`, each])) };
}

export class Assignments {
  private readonly fortran: Fortran;
  private readonly ranks: Ranks;
  /** The keys that the set-up names, with the values on which all ranks last agreed. */
  private readonly agreed: Map<string, number[]>;
  /** Their changed elements, for the largest over the ranks. */
  private readonly negated: Float64Array;

  constructor(fortran: Fortran, ranks: Ranks) {
    [this.fortran, this.ranks] = [fortran, ranks];
    const keys = steeringKeys.filter((key) => fortran.mentions(key));
    this.agreed = new Map(keys.map((key) => [key, fortran.read(key) as number[]]));
    this.negated = new Float64Array([...this.agreed.values()].flat().length);
  }

  /** The kernels have the other parameters built in. */
  refuseOthers(): void {
    const { fortran } = this;
    const names = Object.keys(fortran.assigned()).filter((name) => !ownParameters.test(name) && !this.agreed.has(name));
    if (names.length > 0)
      throw fortran.error(
        `the set-up changes ${names.join(' and ')} during the run, which is not built. Parameters can be set in usr_init and usr_set_parameters.`,
      );
  }

  /** A change on any rank counts for all; of several, the smallest. */
  steered(): Partial<Steering> | undefined {
    const { fortran, agreed, negated } = this;
    if (agreed.size === 0) return undefined;
    negated.set(
      [...agreed].flatMap(([key, values]) =>
        (fortran.read(key) as number[]).map((value, k) => (value === values[k] ? -Infinity : -value)),
      ),
    );
    this.ranks.allMax(negated);
    if (negated.every((value) => value === -Infinity)) return undefined;
    const changes = {};
    let next = 0;
    for (const [key, before] of agreed) {
      const values = before.map((value) => (negated[next++] === -Infinity ? value : -negated[next - 1]));
      if (values.every((value, k) => value === before[k])) continue;
      if (values.some((value) => Number.isNaN(value) || (value <= 0 && !key.endsWith('_max'))))
        throw fortran.error(`the set-up gives ${key} the value ${Math.min(...values)}.`);
      agreed.set(key, values);
      fortran.write(key, values);
      Object.assign(changes, withNamedSaves(key, values.length > 1 ? values : values[0]));
    }
    return changes;
  }
}
