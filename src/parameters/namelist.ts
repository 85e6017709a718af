/** Fortran's namelist syntax. What the names and values mean is for `assign.ts`. */
import { excerpt, InputError, located, type Origin } from './errors.ts';
import { parseReal } from './text.ts';

/** The largest `n` in `n*value`. */
export const repeatLimit = 10_000;

export interface Item {
  /** Undefined for a null value, which leaves its element as it was. */
  readonly text: string | undefined;
  readonly quoted: boolean;
  readonly repeat: number;
  /** A comma, and nothing else, lies between this item and the one before. */
  readonly joined: boolean;
  readonly origin: Origin;
}

export interface Assignment {
  readonly key: string;
  /** What stands between the brackets. */
  readonly subscripts: string | undefined;
  readonly items: Item[];
  readonly origin: Origin;
}

export interface Group {
  /** In lower case. */
  readonly name: string;
  readonly assignments: Assignment[];
  readonly origin: Origin;
  /** A syntax error, which matters only if the group is read. */
  fault?: InputError;
  /** What Fortran loses here without a word. */
  loss?: string;
}

export interface NamelistFile {
  readonly name: string;
  readonly groups: Group[];
  /** Lines between groups that look like settings. */
  readonly strays: { key: string; origin: Origin }[];
}

const patterns = {
  blank: /(?:\s|[!#][^\n]*)+/y,
  close: /\/|[&$]end\b|\$(?!\w)/iy,
  open: /[&$] *([a-z]\w*)/iy,
  key: /([a-z][\w%]*)\s*(?:\(([^()\n=]*)\)\s*)?=/iy,
  stray: /\b([a-z]\w{0,62})\s*(?:\([^()=]{0,40}\)\s*)?=/gi,
  repeat: /(\d+) *\*/y,
  quoted: /'((?:[^'\n]|'')*)'|"((?:[^"\n]|"")*)"/y,
  word: /[^\s,;/!&'"=]+/y,
  separator: /[,;]/y,
  restOfLine: /[^\n]*\n?/y,
};

class Reader {
  private readonly text: string;
  private readonly file: string;
  private position = 0;
  private line = 1;

  constructor(text: string, file: string) {
    this.text = text;
    this.file = file;
  }

  readFile(): NamelistFile {
    const result: NamelistFile = { name: this.file, groups: [], strays: [] };
    for (this.take(patterns.blank); this.position < this.text.length; this.take(patterns.blank)) {
      const origin = this.origin;
      const name = this.take(patterns.open)?.[1].toLowerCase();
      if (name !== undefined && name !== 'end') {
        result.groups.push(this.readGroup(name, origin));
        continue;
      }
      // Fortran finds a group's name even after other text on its line.
      const passed = this.take(/[^\n!&]*(?=&\w*list\b)/iy)?.[0] || (this.take(patterns.restOfLine)?.[0] ?? '');
      for (const [, key] of passed.replace(/'[^']*'|"[^"]*"|[!#].*/g, '').matchAll(patterns.stray))
        result.strays.push({ key, origin });
    }
    return result;
  }

  private get origin(): Origin {
    return { file: this.file, line: this.line };
  }

  private peek(pattern: RegExp): RegExpExecArray | null {
    pattern.lastIndex = this.position;
    return pattern.exec(this.text);
  }

  private take(pattern: RegExp): RegExpExecArray | null {
    const match = this.peek(pattern);
    if (match) {
      this.position += match[0].length;
      this.line += match[0].split('\n').length - 1;
    }
    return match;
  }

  private readGroup(name: string, origin: Origin): Group {
    const group: Group = { name, assignments: [], origin };
    try {
      for (this.take(/[\s,]*/y); !this.closes(group); this.take(patterns.blank)) {
        if (!this.peek(patterns.blank)) group.assignments.push(this.readAssignment(group));
      }
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      group.fault = error;
      if (!this.peek(patterns.open)) this.take(patterns.restOfLine);
    }
    return group;
  }

  private closes(group: Group): boolean {
    if (this.take(patterns.close)) return true;
    if (this.position < this.text.length && !this.peek(patterns.open)) return false;
    throw new InputError(`&${group.name} is never closed. End it with a line that holds a /.`, group.origin);
  }

  private readAssignment(group: Group): Assignment {
    const origin = this.origin;
    const match = this.take(patterns.key);
    if (!match) {
      const found = excerpt(this.peek(patterns.restOfLine)?.[0].trim() ?? '');
      throw new InputError(
        `expected name = value in &${group.name}, but found "${found}". A comment starts with !.`,
        origin,
      );
    }
    const assignment: Assignment = { key: match[1], subscripts: match[2], items: [], origin };
    let awaitsValue = true;
    let valueEnd = -2;
    for (this.take(patterns.blank); !this.endsValues(); this.take(patterns.blank)) {
      if (this.take(patterns.separator)) {
        if (awaitsValue)
          assignment.items.push({ text: undefined, quoted: false, repeat: 1, joined: false, origin: this.origin });
        awaitsValue = true;
        continue;
      }
      assignment.items.push(
        this.readItem(group, assignment.key, this.position === valueEnd + 1 && this.text[valueEnd] === ','),
      );
      awaitsValue = false;
      valueEnd = this.position;
    }
    while (assignment.items.length > 0 && assignment.items.at(-1)?.text === undefined) assignment.items.pop();
    return assignment;
  }

  private endsValues(): boolean {
    return (
      this.position >= this.text.length || [patterns.key, patterns.close, patterns.open].some((next) => this.peek(next))
    );
  }

  private readItem(group: Group, key: string, joined: boolean): Item {
    const origin = this.origin;
    const count = this.take(patterns.repeat)?.[1];
    const repeat = Number(count ?? 1);
    if (repeat < 1 || repeat > repeatLimit) {
      throw new InputError(
        `the repeat count ${excerpt(count ?? '')} for ${key} must be from 1 to ${repeatLimit}.`,
        origin,
      );
    }
    if (count !== undefined) {
      this.take(/ *(?=['"])/y);
      if (this.peek(/ +[-+.\d]/y)) {
        throw new InputError(
          `${key} has a blank after ${count}*. Remove it, or put a comma there to skip ${count} values.`,
          origin,
        );
      }
      if (this.peek(/[\s,;/!]|$/y)) return { text: undefined, quoted: false, repeat, joined, origin };
    }
    const quoted = this.take(patterns.quoted);
    if (quoted) {
      const text = quoted[1]?.replaceAll("''", "'") ?? quoted[2].replaceAll('""', '"');
      return { text: text.trim(), quoted: true, repeat, joined, origin };
    }
    const text = this.take(patterns.word)?.[0];
    if (text === undefined) {
      const cause = this.peek(/['"]/y)
        ? 'a quotation that is not closed on its line'
        : `an unexpected ${this.text[this.position]}`;
      throw new InputError(`the value of ${key} has ${cause}.`, origin);
    }
    const slash = this.peek(/ *\/ *[\d.(][^\s,]*|\/[a-z_][^\s,]*/iy)?.[0];
    if (slash !== undefined) {
      const said = `${key} = ${excerpt(text + slash)}: a / ends the group`;
      if (parseReal(text) === undefined) throw new InputError(`${said}. Write a path in quotes.`, origin);
      group.loss = located(
        `${said}, as in Fortran. The value is ${excerpt(text)}, and the rest of &${group.name} is lost. Write a fraction as a decimal.`,
        origin,
      );
    }
    return { text, quoted: false, repeat, joined, origin };
  }
}

export function parseNamelists(text: string, file: string): NamelistFile {
  return new Reader(text, file).readFile();
}
