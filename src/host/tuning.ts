/** Settings of the JavaScript engine. docs/performance.md gives what each is worth. */
import { setFlagsFromString } from 'node:v8';

/** Later versions have relaxed SIMD by default, and a quick optimising compiler beside the slow one. */
const isNode20 = process.versions.v8.startsWith('11.');

/** From V8 14 on, the optimising compiler aborts the process unless the baseline compiler has run first. */
const canSkipBaseline = Number.parseInt(process.versions.v8, 10) < 14;

/** Fused multiply-add for the kernels, and the optimising compiler from their first call on. */
export function tuneWebAssembly(): void {
  if (isNode20) setFlagsFromString('--experimental-wasm-relaxed-simd');
  if (canSkipBaseline) setFlagsFromString('--no-liftoff --no-wasm-dynamic-tiering');
}

/** V8 optimises a function once it has run this many bytes of its code. */
const usualBudget = 66 * 1024;

/**
 * Node 20's optimiser takes a core from the ranks. It is kept off the tracing in `action`, whose code runs only a few
 * times, and from then on does a third of its usual work.
 */
export async function sparingTheOptimiser<T>(action: () => Promise<T>): Promise<T> {
  if (!isNode20) return action();
  setFlagsFromString('--max-inlined-bytecode-size=60 --no-turbo-loop-peeling --no-turbo-inline-array-builtins');
  // The traced graphs would make V8 widen its room for young objects, which a run never needs.
  setFlagsFromString('--semi-space-growth-factor=1');
  setFlagsFromString(`--interrupt-budget=${32 * usualBudget}`);
  return action().finally(() => setFlagsFromString(`--interrupt-budget=${usualBudget}`));
}
