/** The units in which a run's numbers are shown. */

import type { Interpretation } from '../formats/annex.ts';
import { InputError } from '../parameters/errors.ts';

export const unitSystems = ['code', 'cgs', 'si', 'solar'] as const;
export type UnitSystem = (typeof unitSystems)[number];

/** Symbols and their powers. A pure number has none, and in the system `code` nothing has. */
export type Unit = Readonly<Record<string, number>>;

/** A number in the code's units, times `factor`, is in `unit`. */
export interface Measure {
  readonly factor: number;
  readonly unit: Unit;
}

export interface Measures {
  readonly length: Measure;
  readonly time: Measure;
  /** A length as it enters integrals, by its ratio to one as it is shown: `solar` integrates over cm. */
  readonly path: Measure;
  /** Of a variable or a log's column. One that a problem file adds stays in the code's units. */
  of(name: string): Measure;
}

export const codeUnit: Unit = { code: 1 };

export function unitProduct(a: Unit, b: Unit, power = 1): Unit {
  const symbols = Object.keys({ ...a, ...b }).map((symbol) => [symbol, (a[symbol] ?? 0) + power * (b[symbol] ?? 0)]);
  return Object.fromEntries(symbols.filter(([, sum]) => sum !== 0));
}

/** The power of ten by which a unit differs from the coherent one of its system. */
export const prefixOf = ({ Mm = 0, km = 0, MK = 0 }: Unit): number => 8 * Mm + 5 * km + 6 * MK;

export const raised = (power: number): string =>
  [...String(power)].map((letter) => '⁰¹²³⁴⁵⁶⁷⁸⁹⁻·'['0123456789-.'.indexOf(letter)]).join('');

const spelled = (unit: Unit, write: (power: number) => string): string =>
  unit.code
    ? 'code units'
    : Object.entries(unit)
        .map(([symbol, power]) => symbol + (power === 1 ? '' : write(power)))
        .join(' ');

/** For print, as in `g cm⁻³`. */
export const unitLabel = (unit: Unit): string => spelled(unit, raised);
/** For files, as in `g cm-3`, which astropy and UDUNITS read. */
export const unitText = (unit: Unit): string =>
  spelled(unit, (power) => (Number.isInteger(power) ? `${power}` : `(${power})`)) || '1';

export const withUnit = (name: string, unit: Unit): string => (unitLabel(unit) ? `${name} [${unitLabel(unit)}]` : name);

/** For each kind of quantity: its names, and its unit in cgs, SI and solar physics, with the size of the last two in cgs. */
const kinds = {
  length: [/^$/, { cm: 1 }, [{ m: 1 }, 100], [{ Mm: 1 }, 1e8]],
  time: [/^(global_time|dt)$/, { s: 1 }, [{ s: 1 }, 1]],
  density: [/^rho(d\d+|_[cn])?$/, { g: 1, cm: -3 }, [{ kg: 1, m: -3 }, 1e-3]],
  velocity: [
    /^(v(_[cn])?[123](d\d+)?|speed|drift)$/,
    { cm: 1, s: -1 },
    [{ m: 1, s: -1 }, 100],
    [{ km: 1, s: -1 }, 1e5],
  ],
  momentum: [/^m(_[cn])?[123](d\d+)?$/, { g: 1, cm: -2, s: -1 }, [{ kg: 1, m: -2, s: -1 }, 0.1]],
  pressure: [/^p(aux|_[cn])?$/, { dyn: 1, cm: -2 }, [{ Pa: 1 }, 10]],
  energy: [/^(e(aux|_[cn])?|xi|r_e)$/, { erg: 1, cm: -3 }, [{ J: 1, m: -3 }, 10]],
  temperature: [/^T(e|_[cn])?$/, { K: 1 }, [{ K: 1 }, 1], [{ MK: 1 }, 1e6]],
  field: [/^(b[123]|B)$/, { G: 1 }, [{ T: 1 }, 1e4]],
  divergence: [/^divB$/, { G: 1, cm: -1 }, [{ T: 1, m: -1 }, 100], [{ G: 1, Mm: -1 }, 1e-8]],
  current: [/^current$/, { statA: 1, cm: -2 }, [{ A: 1, m: -2 }, 2.99792458e5], [{ A: 1, m: -2 }, 2.99792458e5]],
  diffusivity: [/^D\d?$/, { cm: 2, s: -1 }, [{ m: 2, s: -1 }, 1e4]],
  number: [/^(mach|beta|lfac|it|[cn]\d+)$/, {}, [{}, 1]],
} as const satisfies Record<string, readonly [RegExp, Unit, readonly [Unit, number], (readonly [Unit, number])?]>;
type Kind = keyof typeof kinds;

type Settings = Interpretation['settings'];

/** A unit counts as given if it is not 1, and the others follow from these three. */
export const hasUnits = (settings: Settings | undefined): boolean =>
  ['unit_length', 'unit_numberdensity', 'unit_temperature'].some(
    (key) => Math.abs(Number(settings?.[key] ?? 1) - 1) > 1e-12,
  );

/** The code's units in cgs. */
function sizesOf(settings: Settings): Record<Kind, number> {
  const [length, time, pressure, temperature] = ['centimetres', 'unit_time', 'ergPerCc', 'unit_temperature'].map(
    (key) => Number(settings[key]),
  );
  const [velocity, field] = [length / time, Math.sqrt(4 * Math.PI * pressure)];
  const density = pressure / velocity ** 2;
  return {
    ...{ length, time, density, velocity, pressure, temperature, field, number: 1 },
    ...{ momentum: density * velocity, energy: pressure, divergence: field / length, diffusivity: velocity * length },
    current: (2.99792458e10 / (4 * Math.PI)) * (field / length),
  };
}

function checkedSizes(settings: Settings | undefined, file: string): Record<Kind, number> {
  if (settings && hasUnits(settings)) return sizesOf(settings);
  throw new InputError(
    settings?.unit_length === undefined
      ? 'does not record any units. Name parameter files with its &unit_list: -i for the command, parameterFiles in a script.'
      : 'is of a run without physical units. Give the problem file units, or set &unit_list.',
    { file },
  );
}

export const codeMeasures: Measures = (() => {
  const plain = { factor: 1, unit: {} };
  return { length: plain, time: plain, path: plain, of: () => plain };
})();

export function measuresOf(settings: Settings | undefined, system: UnitSystem, file: string): Measures {
  if (system === 'code') return codeMeasures;
  const sizes = checkedSizes(settings, file);
  const measure = (kind: Kind): Measure => {
    const [, cgs, si, solar] = kinds[kind];
    const [unit, size] = (system === 'si' ? si : system === 'solar' && solar) || [cgs, 1];
    return { factor: sizes[kind] / size, unit };
  };
  const length = measure('length');
  return {
    length,
    time: measure('time'),
    path: system === 'solar' ? { factor: 1e8, unit: { cm: 1 } } : { factor: 1, unit: length.unit },
    of(name) {
      const kind = (Object.keys(kinds) as Kind[]).find((known) =>
        kinds[known][0].test(name.replace(/_(background|lab)$/, '')),
      );
      return kind ? measure(kind) : { factor: 1, unit: codeUnit };
    },
  };
}

/** The text of a file that yt takes as `units_override`. */
export function ytUnits(settings: Settings | undefined, file: string): string {
  const { length, time, density } = checkedSizes(settings, file);
  // Python would read a whole number as an integer, whose cube overflows in NumPy.
  const entry = (name: string, size: number, unit: string): string =>
    `"${name}_unit": [${size.toExponential()}, "${unit}"]`;
  return `{${[entry('length', length, 'cm'), entry('time', time, 's'), entry('mass', density * length ** 3, 'g')].join(', ')}}\n`;
}
