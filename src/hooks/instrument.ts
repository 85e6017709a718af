/**
 * A problem file's text as a module. Its types are stripped, and each function gets a first line by which `inspect`
 * can ask for the variables around it. Nothing else changes, and every line stays where it was.
 */
import type { transform } from 'sucrase';
import { InputError } from '../parameters/errors.ts';
import { capturedNames, isFunction, parseModule, walk } from './syntax.ts';

export interface Whereabouts {
  /** As messages name it. */
  readonly file: string;
  /** What `import.meta` holds. */
  readonly meta: { readonly url: string; readonly filename?: string; readonly dirname?: string };
  /** The URL of `inspection.js`. */
  readonly runtime: string;
}

/** A module's text, cut where the specifiers of its imports go. */
export interface Instrumented {
  readonly pieces: readonly string[];
  readonly specifiers: readonly string[];
}

interface Edit {
  readonly from: number;
  readonly to: number;
  readonly text: string;
  readonly isSpecifier?: boolean;
}

function editsOf(code: string): Edit[] {
  const edits: Edit[] = [];
  const insert = (at: number, text: string): unknown => edits.push({ from: at, to: at, text });
  walk(parseModule(code), (node, parent) => {
    const isConstructor = parent?.type === 'MethodDefinition' && parent.kind === 'constructor';
    if (isFunction(node) && !node.async && !node.generator && !isConstructor) {
      const readers = capturedNames(node).map(
        (name) => `'${name}':${name[0] === '#' ? `o=>o.${name}` : `()=>${name}`}`,
      );
      const answer = `[$alfvenModule,${node.body.start},{${readers}}]`;
      if (node.body.type === 'BlockStatement') insert(node.body.start + 1, `if($alfven.isAsked)return ${answer};`);
      // In brackets, because the body may be the first of several expressions that a comma joins.
      else if (node.body.type === 'SequenceExpression') {
        insert(node.body.start, `$alfven.isAsked?${answer}:(`);
        insert(node.body.end, ')');
      } else insert(node.body.start, `$alfven.isAsked?${answer}:`);
    } else if (node.type === 'MetaProperty' && node.meta.name === 'import')
      edits.push({ from: node.start, to: node.end, text: '$alfvenModule.meta' });
    else if ('source' in node && node.source?.type === 'Literal') {
      const text = String(node.source.value);
      if (node.type !== 'ImportExpression' || /^(\.|alfven$)/.test(text))
        edits.push({ from: node.source.start, to: node.source.end, text, isSpecifier: true });
    }
  });
  return edits.sort((a, b) => a.from - b.from);
}

export function instrumented(
  source: string,
  strip: typeof transform,
  { file, meta, runtime }: Whereabouts,
): Instrumented {
  try {
    const { code } = strip(source.replace(/^#!.*/, ''), { transforms: ['typescript'], disableESTransforms: true });
    const described = JSON.stringify({ file, meta, text: code }).replace(
      /[\u2028\u2029]/g,
      (end) => `\\u${end.charCodeAt(0).toString(16)}`,
    );
    const pieces = [
      `import{inspection as $alfven}from ${JSON.stringify(runtime)};const $alfvenModule=$alfven.register(${described});`,
    ];
    const specifiers: string[] = [];
    let position = 0;
    for (const { from, to, text, isSpecifier } of editsOf(code)) {
      pieces[pieces.length - 1] += code.slice(position, from) + (isSpecifier ? '' : text);
      if (isSpecifier) pieces[specifiers.push(text)] = '';
      position = to;
    }
    pieces[pieces.length - 1] += `${code.slice(position)}\n//# sourceURL=${meta.url}\n`;
    return { pieces, specifiers };
  } catch (error) {
    if (!(error instanceof SyntaxError)) throw error;
    const [, cause, line] = /^(.*?)(?: \((\d+):\d+\))?$/s.exec(error.message) ?? [];
    const mark = line && /[\u2018\u2019\u201c\u201d\u2212]/.exec(source.split(/\r\n?|\n/)[Number(line) - 1] ?? '')?.[0];
    const hint = mark ? ` The line holds the typographic mark ${mark}; code needs the plain one.` : '';
    throw new InputError(`syntax error: ${cause}.${hint}`, {
      file,
      line: line === undefined ? undefined : Number(line),
    });
  }
}

export const withImports = ({ pieces }: Instrumented, urls: readonly string[]): string =>
  pieces.map((piece, k) => (k === 0 ? '' : JSON.stringify(urls[k - 1])) + piece).join('');
