/** What the commands say on standard error. */
import { writeSync } from 'node:fs';
import { InputError, RunError } from '../parameters/errors.ts';
import type { Progress } from '../simulation/lookout.ts';

let barIsShown = false;

/** At once, and without minding a reader that has gone. Control characters from a user's file are not passed on. */
function write(text: string): void {
  try {
    writeSync(2, text);
  } catch {
    // A closed or full pipe must not end a run.
  }
}

export function say(text: string): void {
  write(`${barIsShown ? '\r\x1b[K' : ''}${text.replace(/[^\P{Cc}\n]/gu, '?')}\n`);
  barIsShown = false;
}

export const notice = (text: string): void => say(`notice: ${text}`);

/** Reports an error, and returns the exit status that goes with it. */
export function report(error: unknown): number {
  if (error instanceof InputError || error instanceof RunError) say(`error: ${error.message}`);
  else
    say(
      error instanceof Error
        ? (error.stack ?? error.message).replace(/data:text\/javascript[^\s)]*/g, 'the problem file')
        : `error: ${error}`,
    );
  return error instanceof InputError ? 2 : 1;
}

export function duration(seconds: number): string {
  if (seconds < 100) return `${seconds.toPrecision(seconds < 1 ? 2 : 3)} s`;
  return seconds < 6000 ? `${Math.round(seconds / 60)} min` : `${(seconds / 3600).toFixed(1)} h`;
}

export const speed = (cellStepsPerSecond: number): string =>
  `${(cellStepsPerSecond / 1e6).toPrecision(3)} M cell-steps/s`;

/** A bar on a terminal; elsewhere a plain line every `secondsBetween`. */
export function progressMeter(secondsBetween: number): (progress: Progress) => void {
  let last = -Infinity;
  return ({ it, time, blocks, done, cellStepsPerSecond, secondsLeft }) => {
    const left = Number.isFinite(secondsLeft) ? `, ${duration(secondsLeft)} left` : '';
    const line = `${Math.floor(100 * done)}% t = ${time.toPrecision(4)}, step ${it}, ${blocks} blocks, ${speed(cellStepsPerSecond)}${left}`;
    if (process.stderr.isTTY) {
      const columns = process.stderr.columns || 80;
      const width = Math.max(5, Math.min(30, columns - 78));
      const bar = '█'.repeat(Math.round(done * width)).padEnd(width, '░');
      write(`\r${`${bar} ${line}`.slice(0, columns - 1)}\x1b[K`);
      barIsShown = true;
    } else if (performance.now() - last >= 1000 * secondsBetween) {
      last = performance.now();
      say(line);
    }
  };
}
