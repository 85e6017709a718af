'use kernel';
/** A few consecutive numbers in a kernel, such as one cell's unknowns: singly, or in the fewest vectors that hold them. */

import { gather, laneNumber, load, loop, store, vectorLanes } from '../kernel/language.ts';
import type { Address, Kernel, Library } from '../kernel/library.ts';
import type { Vector } from './vector.ts';
import { plusScaled, range } from './vector.ts';

export const loadRun = (start: number, count: number): number[] => range(count).map((k) => load(start + k));

export function storeRun(start: number, values: Vector): void {
  for (const [k, value] of values.entries()) store(start + k, value);
}

function piecesOf(count: number): { offset: number; lanes: number }[] {
  const pieces = [];
  for (let offset = 0, lanes = vectorLanes(); offset < count; offset += lanes) {
    while (offset + lanes > count) lanes /= 2;
    pieces.push({ offset, lanes });
  }
  return pieces;
}

/** Packed runs of one length can be added and scaled like any `Vector`. */
export const loadPacked = (start: number, count: number): number[] =>
  piecesOf(count).map(({ offset, lanes }) => load(start + offset, lanes));

/** Of numbers that lie `stride` apart. */
export const gatherPacked = (start: number, stride: number, count: number): number[] =>
  piecesOf(count).map(({ offset, lanes }) =>
    lanes === 1 ? load(start + stride * offset) : gather(start + stride * offset, stride * laneNumber(lanes)),
  );

/** Missing values are zero. */
export function storePacked(start: number, count: number, values: Vector): void {
  for (const [k, { offset, lanes }] of piecesOf(count).entries()) store(start + offset, values[k] ?? 0, lanes);
}

export const addPacked = (start: number, count: number, factor: number, values: Vector): void =>
  storePacked(start, count, plusScaled(loadPacked(start, count), factor, values));

/** Filling an array that threads share is slow in JavaScript. */
export const clearing = (library: Library): Kernel<[start: Address, count: number]> =>
  library.kernel('clear', (start, count) => {
    const [lanes, whole] = [vectorLanes(), count & -vectorLanes()];
    loop(0, whole, lanes, (k) => store(start + k, 0, lanes));
    loop(whole, count, 1, (k) => store(start + k, 0));
  });
