import { allEigen } from '../../linalg/eigen';
import { addScaled, dot, matrixOf, rowOf } from '../../linalg/matrix';

export interface VectorFit {
  /** The unit direction on the axes in which the values grow fastest. */
  direction: number[];
  r2: number;
}

/** The least-squares fit of values to axes, as vegan's envfit, over the rows that have both. */
export function fitVector(axes: Float64Array[], values: Float64Array): VectorFit | undefined {
  const rows = Uint32Array.from(values.keys()).filter((row) => Number.isFinite(values[row] + axes[0][row]));
  if (rows.length < axes.length + 2) return undefined;
  const [y, ...xs] = [values, ...axes].map((column) => {
    const own = new Float64Array(rows.length).map((_, i) => column[rows[i]] - column[rows[0]]);
    const mean = own.reduce((sum, value) => sum + value, 0) / own.length;
    return own.map((value) => value - mean);
  });
  const products = xs.map((x) => dot(x, y));
  const { values: spreads, vectors } = allEigen(matrixOf(xs.length, xs.length, (i, j) => dot(xs[i], xs[j])));
  const slopes = new Float64Array(xs.length);
  spreads.forEach((spread, i) => {
    if (spread > 1e-12 * spreads[0])
      addScaled(slopes, dot(rowOf(vectors, i), products) / spread, rowOf(vectors, i));
  });
  const length = Math.hypot(...slopes);
  return length > 0
    ? { direction: Array.from(slopes, (slope) => slope / length), r2: dot(slopes, products) / dot(y, y) }
    : undefined;
}
