import { assignedElements, checkedElement } from './assign.ts';
import { excerpt, type Faults, faultless, InputError, located, type Notify, type Origin } from './errors.ts';
import type { Group, NamelistFile } from './namelist.ts';
import { type Declaration, type Element, extentsOf, type GroupSchema, type Schema } from './schema.ts';
import { didYouMean, nearest } from './spelling.ts';

export interface Entry {
  readonly group: string;
  readonly key: string;
  readonly declaration: Declaration;
  readonly elements: Element[];
  /** Where each element was last set; a hole where it has its default. */
  readonly origins: (Origin | undefined)[];
}

const keyIn = (group: GroupSchema, typed: string): string | undefined =>
  Object.keys(group).find((key) => key.toLowerCase() === typed.toLowerCase());

/** The parameters of one job, as files and overrides layer them. */
export class Settings {
  readonly entries: readonly Entry[];
  private readonly schema: Schema;

  constructor(schema: Schema) {
    this.schema = schema;
    this.entries = Object.entries(schema).flatMap(([group, declarations]) =>
      Object.entries(declarations).map(([key, declaration]) => {
        const length = extentsOf(declaration).reduce((a, b) => a * b, 1);
        return { group, key, declaration, elements: Array(length).fill(declaration.fallback), origins: [] };
      }),
    );
  }

  /** Applies one file. */
  read(file: NamelistFile, notify: Notify): void {
    faultless((faults) => this.readOn(file, notify, faults, () => undefined));
  }

  /** The same, but past any faults. `whyUnread` explains a group that is known but not in this job's schema. */
  readOn(file: NamelistFile, notify: Notify, faults: Faults, whyUnread: (group: string) => string | undefined): void {
    const seen = new Set<string>();
    for (const group of file.groups) {
      const { name, origin } = group;
      if (!Object.hasOwn(this.schema, name)) {
        const why = whyUnread(name);
        const meant = why === undefined ? this.misspelt(group, file) : undefined;
        if (meant)
          faults.add(
            new InputError(`there is no group &${name}. Did you mean &${meant}?`, origin),
            ...group.assignments.map(({ key }) => key),
          );
        else notify(located(`&${excerpt(name)} is ignored: ${why ?? 'nothing reads it'}.`, origin));
      } else if (seen.has(name)) {
        notify(located(`&${name} is ignored: only the first group of that name in a file counts.`, origin));
      } else {
        seen.add(name);
        this.readGroup(group, notify, faults);
      }
    }
    for (const { key, origin } of file.strays) {
      const owner = Object.keys(this.schema).find((group) => keyIn(this.schema[group], key));
      if (owner) notify(located(`${key} is ignored: it stands outside &${owner}.`, origin));
    }
  }

  /** Sets a parameter from a flag or a problem file. An array is set from its first element on. */
  set(key: string, value: unknown, origin: Origin): void {
    const entry = this.entries.find((candidate) => candidate.key.toLowerCase() === key.toLowerCase());
    if (entry === undefined) {
      throw new InputError(
        `there is no parameter ${key}.${didYouMean(
          key,
          this.entries.map((known) => known.key),
        )}`,
        origin,
      );
    }
    const values = Array.isArray(value) ? value : [value];
    if (values.length > entry.elements.length)
      throw new InputError(`${key} takes at most ${entry.elements.length} values.`, origin);
    for (const [place, element] of values.entries()) {
      entry.elements[place] = checkedElement(key, element, entry.declaration, origin);
      entry.origins[place] = origin;
    }
  }

  /** Every value by its declared name. */
  values<V>(): V {
    // Where two groups share a key, the one that was set counts.
    const pairs = this.entries
      .toSorted((a, b) => Math.sign(a.origins.length) - Math.sign(b.origins.length))
      .map(({ key, declaration, elements }) => [key, declaration.shape.length > 0 ? [...elements] : elements[0]]);
    return Object.fromEntries(pairs);
  }

  /** Where a parameter, or one element of it, was set; undefined if it has its default. */
  originOf(key: string, element?: number): Origin | undefined {
    const origins = this.originsOf(key);
    return element === undefined ? origins.findLast((origin) => origin !== undefined) : origins[element];
  }

  /** Where each element was given; elements that were not have no entry. */
  originsOf(key: string): readonly (Origin | undefined)[] {
    return this.entries.findLast((entry) => entry.key === key && entry.origins.length > 0)?.origins ?? [];
  }

  /** An error that points at the first of `keys` that the user set. */
  error(message: string, ...keys: string[]): InputError {
    return new InputError(
      message,
      keys.map((key) => this.originOf(key)).find((origin) => origin !== undefined),
    );
  }

  /** One sentence for each setting that asks for something not built. */
  notBuilt(): string[] {
    return this.entries.flatMap(({ key, declaration: { notBuilt, fallback }, elements, origins }) => {
      const place = elements.findIndex((element) =>
        notBuilt === 'all' ? element !== fallback : notBuilt?.includes(String(element)),
      );
      return place < 0 ? [] : [located(`${key} = ${formatElement(elements[place])} is not built yet.`, origins[place])];
    });
  }

  /** One sentence for each setting that was given but changes nothing. */
  withoutEffect(): string[] {
    return this.entries
      .filter(
        ({ declaration, elements }) =>
          declaration.inert && elements.some((element) => element !== declaration.fallback),
      )
      .map(({ key, declaration }) => located(`${key} has no effect: ${declaration.inert}.`, this.originOf(key)));
  }

  /** Whether this job reads a group. */
  reads(group: string): boolean {
    return Object.hasOwn(this.schema, group);
  }

  private readGroup(group: Group, notify: Notify, faults: Faults): void {
    const declarations = this.schema[group.name];
    for (const assignment of group.assignments) {
      const key = keyIn(declarations, assignment.key);
      const entry = this.entries.find((candidate) => candidate.group === group.name && candidate.key === key);
      if (entry === undefined) {
        const [home, known] = [
          Object.keys(this.schema).find((other) => keyIn(this.schema[other], assignment.key)),
          Object.keys(declarations),
        ];
        const fix = home ? ` It belongs in &${home}.` : didYouMean(assignment.key, known);
        const message = `&${group.name} has no parameter ${excerpt(assignment.key)}.${fix}`;
        faults.add(
          new InputError(message, assignment.origin),
          assignment.key,
          nearest(assignment.key, known) ?? assignment.key,
        );
        continue;
      }
      try {
        for (const [place, element] of assignedElements(entry.key, assignment, entry.declaration, notify)) {
          entry.elements[place] = element;
          entry.origins[place] = assignment.origin;
        }
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
        faults.add(error, entry.key);
      }
    }
    if (group.loss) notify(group.loss);
    if (group.fault) faults.add(group.fault, ...Object.keys(declarations));
  }

  /** The group that this one is a slip for. One that was renamed to park it has its old name in the new, or a successor. */
  private misspelt({ name, assignments }: Group, { groups }: NamelistFile): string | undefined {
    const owners = Object.keys(this.schema).filter((known) =>
      assignments.every(({ key }) => keyIn(this.schema[known], key)),
    );
    const meant = assignments.length > 0 ? nearest(name, owners) : undefined;
    const isParked =
      meant &&
      ((name.includes(meant) && name !== meant + meant.at(-1) && name !== `${meant}s`) ||
        groups.some((other) => other.name === meant));
    return isParked ? undefined : meant;
  }
}

export function formatElement(element: Element): string {
  if (typeof element === 'boolean') return element ? 'T' : 'F';
  return typeof element === 'string' ? `'${element.replaceAll("'", "''")}'` : String(element);
}
