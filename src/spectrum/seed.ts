'use kernel';

type Profile = (r: number) => number;

/** A steady profile, and the real part of a wave on top of it. */
export const superposed = ([steady, re, im]: readonly Profile[], amplitude: number, r: number, phase: number): number =>
  steady(r) + amplitude * (re(r) * Math.cos(phase) - im(r) * Math.sin(phase));
