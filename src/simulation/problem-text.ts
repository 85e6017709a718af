/** A problem file's text as a module: types are stripped, and operators rewritten so that hooks can be traced. */

import type { transform } from 'sucrase';
import type { RewriteOptions } from '../kernel/rewrite.ts';
import { rewrite } from '../kernel/rewrite.ts';
import { InputError } from '../parameters/errors.ts';

export function problemModule(
  source: string,
  file: string,
  strip: typeof transform,
  options: Required<RewriteOptions>,
): string {
  try {
    const { code } = strip(source.replace(/^#!.*/, ''), { transforms: ['typescript'], disableESTransforms: true });
    return `${rewrite(code, options)}//# sourceURL=${options.url}\n`;
  } catch (error) {
    if (!(error instanceof SyntaxError)) throw error;
    const [, cause, line] = /^(.*?)(?: \((\d+):\d+\))?$/s.exec(error.message) ?? [];
    throw new InputError(`syntax error: ${cause}.`, { file, line: line === undefined ? undefined : Number(line) });
  }
}
