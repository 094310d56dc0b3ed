import { directEigen, type Eigen } from './direct-eigen';
import { krylovEigen, type IteratedEigen } from './krylov';
import { matrix, transpose, type Matrix } from './matrix';
import { rowProducts } from './products';
import { isScratch, scratchCopy, withScratch } from './scratch';

export type { Eigen };

/** Up to this size, reducing the whole matrix is faster than iterating. */
const DIRECT_SIZE = 1200;
/** Beyond this size, telling apart eigenvalues that lie in noise would take minutes. */
const DEAR_SIZE = 4000;

/** The `count` largest eigenpairs of a symmetric matrix, or all if it has fewer. `start`, rows near the vectors, may hasten it. */
export function topEigen(symmetric: Matrix, count: number, start?: Matrix): Eigen {
  const size = symmetric.rows;
  count = Math.min(count, size);
  if (size <= Math.max(DIRECT_SIZE, 40 * count)) return directEigen(symmetric, count);
  const iterated = withScratch(() => {
    const own = isScratch(symmetric.data) ? symmetric : matrix(size, size, scratchCopy(symmetric.data));
    return solve(krylovEigen(size, count, { start }), (vectors) => transpose(rowProducts(own, vectors)));
  });
  return iterated.converged ? iterated : directEigen(symmetric, count);
}

function solve(steps: ReturnType<typeof krylovEigen>, apply: (vectors: Matrix) => Matrix): IteratedEigen {
  let step = steps.next();
  while (!step.done) step = steps.next(apply(step.value));
  return step.value;
}

/** The largest eigenpairs of an operator to a few digits, from vectors, as rows, that may be near them. */
export function roughEigen(apply: (vectors: Matrix) => Matrix, start: Matrix, count: number): Eigen {
  const options = { start, spare: 2, tolerance: 3e-4, steps: 8 };
  return solve(krylovEigen(start.columns, Math.min(count, start.columns), options), apply);
}

/** As `topEigen`, for an operator. `apply` takes vectors as rows and returns their images as rows. */
export async function topEigenOf(
  apply: (vectors: Matrix) => Promise<Matrix>,
  size: number,
  count: number,
  onProgress?: (share: number) => void,
): Promise<IteratedEigen> {
  const steps = krylovEigen(size, Math.min(count, size), {
    onProgress,
    enough: size > DEAR_SIZE ? 1e-6 : undefined,
  });
  let step = steps.next();
  while (!step.done) step = steps.next(await apply(step.value));
  return step.value;
}

export function allEigenvalues(symmetric: Matrix): Float64Array {
  return directEigen(symmetric, symmetric.rows, 0).values;
}

export function allEigen(symmetric: Matrix): Eigen {
  return directEigen(symmetric, symmetric.rows);
}
