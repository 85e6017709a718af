/** The few functions of the C library that Node does not offer. */
import { createRequire } from 'node:module';

export type Koffi = typeof import('koffi');

let koffi: Koffi | undefined;

export function loadKoffi(): Koffi {
  if (koffi) return koffi;
  koffi = createRequire(import.meta.url)('koffi') as Koffi;
  try {
    // C code expects a thread's usual stack, and a GPU's driver runs a whole compiler on it.
    koffi.config({ sync_stack_size: 2 ** 23 });
  } catch {
    // A program that imports alfven has used koffi already, and its settings stay.
  }
  return koffi;
}

/** By its C declaration. */
export const libc = (declaration: string): ((...args: unknown[]) => never) =>
  loadKoffi().load(null).func(declaration) as never;
