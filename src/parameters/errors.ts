/** Where a setting was given. A flag or a problem file has no line. */
export interface Origin {
  readonly file: string;
  readonly line?: number;
}

export function located(message: string, origin?: Origin): string {
  if (origin === undefined) return message;
  return `${origin.file}${origin.line === undefined ? '' : `:${origin.line}`}: ${message}`;
}

/** Something that the user gave cannot be used: exit status 2. */
export class InputError extends Error {
  readonly origin: Origin | undefined;

  constructor(message: string, origin?: Origin) {
    super(located(message, origin));
    this.origin = origin;
  }
}

const mostFaults = 20;

/** Errors in the input that are held back, so that all can be told at once. */
export class Faults {
  private readonly errors: InputError[] = [];
  /** Parameters that did not get the values meant for them. What is then said about them only follows from that. */
  private readonly spoilt: string[] = [];

  add(error: InputError, ...spoilt: string[]): void {
    this.errors.push(error);
    this.spoilt.push(...spoilt);
  }

  /** Adds an error of the parameters taken together, unless an earlier one may have caused it. */
  addConflict(error: InputError): void {
    const words = error.message.toLowerCase().split(/\W+/);
    const follows =
      this.spoilt.length > 0 &&
      (error.origin?.line === undefined || this.spoilt.some((key) => words.includes(key.toLowerCase())));
    if (!follows) this.add(error);
  }

  /** What `action` gives, or nothing if it refuses the parameters. */
  attempt<T>(action: () => T): T | undefined {
    try {
      return action();
    } catch (error) {
      if (error instanceof InputError) this.addConflict(error);
      else if (this.errors.length === 0) throw error;
      return undefined;
    }
  }

  raise(): void {
    const { errors } = this;
    if (errors.length === 0) return;
    if (errors.length === 1) throw errors[0];
    const more = errors.length > mostFaults ? [`and ${errors.length - mostFaults} more.`] : [];
    throw new InputError(
      [
        `there are ${errors.length} errors:`,
        ...errors.slice(0, mostFaults).map(({ message }) => message),
        ...more,
      ].join('\n  '),
    );
  }
}

/** What `action` gives, unless it has met faults. */
export function faultless<T>(action: (faults: Faults) => T | undefined): T {
  const faults = new Faults();
  const result = faults.attempt(() => action(faults));
  faults.raise();
  return result as T;
}

/** The input was accepted, but the work failed: exit status 1. */
export class RunError extends Error {}

/** Tells the user something that does not stop the work. */
export type Notify = (text: string) => void;

/** Passes each notice on only the first time. */
export function withoutRepeats(notify: Notify): Notify {
  const said = new Set<string>();
  return (text) => {
    if (!said.has(text)) notify(text);
    said.add(text);
  };
}

/** A piece of the user's text, short and printable enough for a message. */
export function excerpt(text: string): string {
  const printable = text.replace(/\p{Cc}/gu, '?');
  return printable.length > 60 ? `${printable.slice(0, 57)}...` : printable;
}
