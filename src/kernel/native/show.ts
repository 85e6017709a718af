import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';

/** Keeps a printed source in the folder that `ALFVEN_SHOW_KERNELS` names, if it names one. */
export function showKernels(file: string, source: string): void {
  const folder = process.env.ALFVEN_SHOW_KERNELS;
  if (!folder) return;
  mkdirSync(folder, { recursive: true });
  writeFileSync(join(folder, file), source);
}
