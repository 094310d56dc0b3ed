import { scratchMatrix, type Matrix } from '../../../linalg/matrix';
import { pairwise } from '../../../linalg/products';
import { rowSums } from '../../../linalg/rows';
import { sumCountMinima } from '../../../linalg/shorts';

/**
 * Writes sum(min(a, b)) for every pair to `out`, and returns each side's row sums. Since |a - b| is
 * a + b - 2 min(a, b), that gives absolute differences at two instructions a term instead of three.
 */
export function sumMinima(a: Matrix, b: Matrix, out: Matrix): [Float64Array, Float64Array] {
  if (sumCountMinima(a, b, out)) return [rowSums(a), rowSums(b)];
  pairwise('sumMinima', a, b, out);
  // The same kernel adds in the same order, so equal rows are exactly 0 apart.
  const ceiling = scratchMatrix(1, a.columns);
  ceiling.data.fill(Infinity);
  const sums = (rows: Matrix): Float64Array =>
    pairwise('sumMinima', rows, ceiling, scratchMatrix(rows.rows, 1)).data;
  return [sums(a), sums(b)];
}
