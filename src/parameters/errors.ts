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
  constructor(message: string, origin?: Origin) {
    super(located(message, origin));
  }
}

/** The input was accepted, but the work failed: exit status 1. */
export class RunError extends Error {}

/** Tells the user something that does not stop the work. */
export type Notify = (text: string) => void;

/** A piece of the user's text, short and printable enough for a message. */
export function excerpt(text: string): string {
  const printable = text.replace(/\p{Cc}/gu, '?');
  return printable.length > 60 ? `${printable.slice(0, 57)}...` : printable;
}
