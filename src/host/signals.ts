/** Signals that ask a job to stop and save. */
import { createRequire } from 'node:module';

export const stopSignals = ['SIGTERM', 'SIGINT', 'SIGUSR1'] as const;

/**
 * Without a listener, SIGUSR1 makes Node open its debugger. So the command's first line adds one, which sets this key
 * of `process`. Jobs that cannot stop and save thereby ignore the signal.
 */
const earlyWarning = 'alfvenWasWarned';

/** For that first line. */
export const earlyListener = `process.on('SIGUSR1', () => { process.${earlyWarning} = true; });`;

/** A SIGUSR1 that came even before that line has opened the debugger. Closes it, and returns whether one did. */
function closeStrayDebugger(): boolean {
  const isWanted = /--inspect/.test(`${process.execArgv} ${process.env.NODE_OPTIONS}`);
  if (isWanted || !process.features.inspector) return false;
  const inspector: typeof import('node:inspector') = createRequire(import.meta.url)('node:inspector');
  if (inspector.url() === undefined) return false;
  inspector.close();
  return true;
}

/** The first signal lets the job finish its step and save. A second Ctrl-C ends it at once. */
export function listenForSignals(): () => boolean {
  let firstAt = Reflect.get(process, earlyWarning) ? performance.now() : undefined;
  for (const signal of stopSignals) {
    process.on(signal, () => {
      // A terminal and a wrapper such as npm may both pass on the same key press.
      if (signal === 'SIGINT' && firstAt !== undefined && performance.now() - firstAt > 1000) process.exit(130);
      firstAt ??= performance.now();
    });
  }
  // Past a limit on file size, the write then fails with an error that can be reported.
  if (process.platform !== 'win32') process.on('SIGXFSZ', () => undefined);
  return () => firstAt !== undefined || Reflect.get(process, earlyWarning) === true;
}

/** To be called once the command has loaded. */
export function noteStraySignal(): void {
  if (closeStrayDebugger()) Reflect.set(process, earlyWarning, true);
}
