/** Settings of the JavaScript engine. Node starts threads and loads its own modules more slowly once any has changed. */
import { setFlagsFromString } from 'node:v8';

/** Node 20 has one optimising compiler, a slow one, whose threads take cores from the ranks. */
const isNode20 = process.versions.v8.startsWith('11.');

/** From V8 14 on, the optimising compiler aborts the process unless the baseline compiler has run first. */
const canSkipBaseline = Number.parseInt(process.versions.v8, 10) < 14;

/** Fused multiply-add for the kernels, and the optimising compiler from their first call on. */
export function tuneWebAssembly(): void {
  if (isNode20) setFlagsFromString('--experimental-wasm-relaxed-simd');
  if (canSkipBaseline) setFlagsFromString('--no-liftoff --no-wasm-dynamic-tiering');
}

/** Cuts the optimiser's work to a third, for when no core is spare. Small functions are still inlined. */
export function optimiseLightly(): void {
  if (isNode20)
    setFlagsFromString('--max-inlined-bytecode-size=60 --no-turbo-loop-peeling --no-turbo-inline-array-builtins');
}

/** For much code that runs a few times each, as in tracing. The optimiser waits `patience` times as long as usual. */
export function unoptimised<T>(action: () => T, patience = 32): T {
  if (!isNode20) return action();
  const usualBudget = 66 * 1024;
  setFlagsFromString(`--interrupt-budget=${patience * usualBudget}`);
  try {
    return action();
  } finally {
    setFlagsFromString(`--interrupt-budget=${usualBudget}`);
  }
}
