/** The options that scripts pass, which no compiler may have checked. */
import { excerpt, InputError } from './errors.ts';
import { didYouMean } from './spelling.ts';

/** For each option its type, or the words to choose from. */
export type OptionKinds<Options> = Record<
  keyof Options,
  'list' | 'string' | 'number' | 'boolean' | 'object' | 'function' | readonly string[]
>;

export function checkOptions<Options extends object>(
  caller: string,
  options: Options,
  kinds: OptionKinds<Options>,
): void {
  if (typeof options !== 'object' || options === null) throw new InputError(`${caller} takes an object of options.`);
  const names = Object.keys(kinds);
  for (const [name, value] of Object.entries(options)) {
    if (!names.includes(name))
      throw new InputError(
        `${caller} has no option ${excerpt(name)}.${didYouMean(name, names)} It takes ${names.join(', ')}.`,
      );
    const kind = kinds[name as keyof Options];
    const fits =
      typeof kind === 'string' ? kind === (Array.isArray(value) ? 'list' : typeof value) : kind.includes(value);
    if (value !== undefined && !fits)
      throw new InputError(
        `${name} of ${caller} must be ${typeof kind === 'string' ? `of type ${kind}` : `one of ${kind.join(', ')}`}.`,
      );
  }
}
