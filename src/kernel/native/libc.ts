/** The few functions of the C library that Node does not offer. */
import { createRequire } from 'node:module';

export type Koffi = typeof import('koffi');

export const loadKoffi = (): Koffi => createRequire(import.meta.url)('koffi');

/** By its C declaration. */
export const libc = (declaration: string): ((...args: unknown[]) => never) =>
  loadKoffi().load(null).func(declaration) as never;
