/** The rows of AMRVAC's two logs. */
import type { Vector } from '../maths/vector.ts';
import { scientific } from './numbers.ts';

export const columnsOf = (values: Vector): string => values.map((value) => scientific(value, 16, 8)).join('');

export const regressionHeader = ' # time mean(w) mean(w**2)\n';

export function defaultHeader(names: readonly string[], levels: number): string {
  const perLevel = (letter: string): string[] => Array.from({ length: levels }, (_, k) => `${letter}${k + 1}`);
  const timing =
    "| Xload Xmemory 'Cell_Updates /second/core' 'Active_Blocks/Core' 'Wct Per Code Time [s]' 'TimeToFinish [hrs]'";
  return `${['it', 'global_time', 'dt', ...names, ...perLevel('c'), ...perLevel('n'), timing].join(' ')}\n`;
}

export interface DefaultRow {
  readonly it: number;
  readonly time: number;
  readonly dt: number;
  readonly means: Vector;
  readonly coverage: Vector;
  readonly leaves: Vector;
  readonly timing: Vector;
}

export function defaultRow({ it, time, dt, means, coverage, leaves, timing }: DefaultRow): string {
  const whole = (count: number): string => ` ${count}`.padStart(8);
  const figures = timing.map((value) => scientific(Number.isFinite(value) ? value : 0, 10, 2)).join('');
  return `${whole(it)}${columnsOf([time, dt])} ${columnsOf(means)} ${columnsOf(coverage)} ${leaves.map(whole).join('')} | ${figures}\n`;
}
