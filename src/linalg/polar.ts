import { addScaled, dot, largestMagnitude, lengthOf, matrix, rowOf, scale, type Matrix } from './matrix';
import { columnProducts } from './products';
import { scratchArray, withScratch } from './scratch';
import { wasm } from './wasm';

/**
 * UV' for the singular value decomposition USV' of a square matrix: the orthogonal matrix nearest to it.
 * Jacobi rotations are used because their number can be bounded. The result is orthogonal at any rank.
 */
export function nearestOrthogonal(square: Matrix): Matrix {
  const n = square.rows;
  const left = matrix(n, n);
  const right = matrix(n, n);
  const unit = largestMagnitude(square.data) || 1;
  const missing: number[] = [];
  withScratch(() => {
    const rows = scratchArray(2 * n * n).fill(0);
    const norms = scratchArray(n);
    for (let i = 0; i < n; i++) {
      for (let j = 0; j < n; j++) rows[2 * n * i + j] = square.data[i * n + j] / unit;
      rows[2 * n * i + n + i] = 1;
    }
    wasm().kernels.orthogonalizeRows(rows.byteOffset, n, norms.byteOffset);
    for (let i = 0; i < n; i++) {
      const factor = norms[i] > 1e-28 ? 1 / Math.sqrt(norms[i]) : 0;
      if (factor === 0) missing.push(i);
      for (let j = 0; j < n; j++) {
        right.data[i * n + j] = rows[2 * n * i + j] * factor;
        left.data[i * n + j] = rows[2 * n * i + n + j];
      }
    }
  });
  for (const row of missing) completeBasis(right, row);
  return columnProducts(left, right);
}

/** Fills a zero row with a unit vector orthogonal to the others, from the axis that they cover least. */
function completeBasis(basis: Matrix, row: number): void {
  const n = basis.rows;
  const covered = new Float64Array(n);
  basis.data.forEach((value, at) => (covered[at % n] += value * value));
  const vector = new Float64Array(n);
  vector[covered.indexOf(Math.min(...covered))] = 1;
  for (let i = 0; i < n; i++) addScaled(vector, -dot(vector, rowOf(basis, i)), rowOf(basis, i));
  scale(vector, 1 / lengthOf(vector));
  basis.data.set(vector, row * n);
}
