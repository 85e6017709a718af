/** Questions about a parsed module. */
import type { AnyNode } from 'acorn';

const isNode = (x: unknown): x is AnyNode => typeof x === 'object' && x !== null && 'type' in x && 'start' in x;

/** In source order; of two that start together, as in `{ a = 1 }`, the longer comes first. */
export function childrenOf(node: AnyNode): AnyNode[] {
  return Object.values(node)
    .flat()
    .filter(isNode)
    .sort((a, b) => a.start - b.start || b.end - a.end);
}

export function contains(node: AnyNode, matches: (node: AnyNode) => boolean): boolean {
  return matches(node) || childrenOf(node).some((child) => contains(child, matches));
}
