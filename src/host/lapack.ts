/** The system's LAPACK, where there is one. */

import { loadKoffi } from '../kernel/native/backend.ts';
import { complex } from '../maths/complex.ts';
import type { EigenvalueSolver } from '../maths/eigenvalues.ts';
import { RunError } from '../parameters/errors.ts';

/** Those that are known to be tuned, and so faster than our own solver on a large matrix. */
const tuned = ['libopenblas.so.0', 'libmkl_rt.so.2', '/System/Library/Frameworks/Accelerate.framework/Accelerate'];
const plain = ['liblapack.so.3', 'liblapack.so', 'liblapack.dylib'];

function solverIn(name: string): EigenvalueSolver {
  const [whole, reals] = ['int *', 'double *'];
  // The last two are the lengths of the texts, which Fortran passes unseen.
  const types = [
    'str',
    'str',
    whole,
    reals,
    whole,
    reals,
    reals,
    reals,
    whole,
    reals,
    whole,
    reals,
    whole,
    whole,
    'size_t',
    'size_t',
  ];
  const dgeev = loadKoffi().load(name).func('dgeev_', 'void', types);
  return (matrix, size) => {
    const [re, im, work] = [size, size, 128 * size + 8192].map((length) => new Float64Array(length));
    const [order, one, room, status] = [size, 1, work.length, 0].map((value) => Int32Array.of(value));
    dgeev('N', 'N', order, matrix, order, re, im, work, one, work, one, work, room, status, 1, 1);
    if (status[0] !== 0) throw new RunError(`LAPACK's dgeev failed with status ${status[0]}.`);
    return Array.from(re, (value, k) => complex(value, im[k]));
  };
}

export function systemEigenvalues(onlyTuned: boolean): EigenvalueSolver | undefined {
  for (const name of onlyTuned ? tuned : [...tuned, ...plain]) {
    try {
      return solverIn(name);
    } catch {
      // Not on this system: the next may be.
    }
  }
  return undefined;
}
