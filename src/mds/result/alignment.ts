import { DataError } from '../../contract/errors';
import { entry, matrix, matrixOf, scratchMatrix, toLists, type Matrix } from '../../linalg/matrix';
import { motionFrom } from '../../linalg/procrustes';
import { addScatter, columnProducts, mirrorLower, multiply } from '../../linalg/products';
import { shiftRows } from '../../linalg/rows';
import { withScratch } from '../../linalg/scratch';
import { tilesOf } from '../passes/chunks';
import { readAxes } from '../space/axes';

export interface Alignment {
  /** Source axes by target axes: a source row x lands at `x * rotation + translation`. */
  rotation: number[][];
  translation: number[];
  /** Of each target axis with the aligned source; 0 where only one of them varies. */
  correlations: number[];
  /** Their mean. */
  correlation: number;
}

/** Procrustes between two embeddings, over `rows` or over all rows that both have. Missing axes count as 0. */
export function align(source: Float64Array[], target: Float64Array[], rows?: ArrayLike<number>): Alignment {
  const used = rowsInBoth(source[0], target[0], rows);
  if (used.length === 0) throw new DataError('The two configurations have no row in common.');
  const { scatter, means } = jointScatter([...source, ...target], used);

  const dims = Math.max(source.length, target.length);
  const [s, t] = [source.length, target.length];
  const padded = (values: Float64Array): Float64Array =>
    Float64Array.from({ length: dims }, (_, i) => values[i] ?? 0);
  const cross = matrixOf(dims, dims, (i, j) => (i < s && j < t ? entry(scatter, i, s + j) : 0));
  const motion = motionFrom(cross, padded(means.subarray(0, s)), padded(means.subarray(s)));

  const own = matrixOf(dims, dims, (i, j) => (i < s && j < s ? entry(scatter, i, j) : 0));
  const moved = columnProducts(motion.rotation, multiply(own, motion.rotation));
  const shared = columnProducts(motion.rotation, cross);
  const correlations = target.map((_, j) => {
    const [a, b] = [Math.max(0, entry(moved, j, j)), Math.max(0, entry(scatter, s + j, s + j))];
    return a > 0 && b > 0 ? Math.min(1, entry(shared, j, j) / Math.sqrt(a) / Math.sqrt(b)) : +(a === b);
  });
  return {
    rotation: toLists(matrixOf(s, t, (i, j) => entry(motion.rotation, i, j))),
    translation: Array.from(motion.translation.subarray(0, t)),
    correlations,
    correlation: correlations.reduce((sum, value) => sum + value, 0) / t,
  };
}

function rowsInBoth(a: Float64Array, b: Float64Array, rows?: ArrayLike<number>): Uint32Array {
  const used = new Uint32Array(rows?.length ?? a.length);
  let count = 0;
  for (let i = 0; i < used.length; i++) {
    const row = rows ? rows[i] : i;
    if (Number.isFinite(a[row]) && Number.isFinite(b[row])) used[count++] = row;
  }
  return used.subarray(0, count);
}

function jointScatter(axes: Float64Array[], rows: Uint32Array): { scatter: Matrix; means: Float64Array } {
  const means = Float64Array.from(axes, (axis) => {
    const first = axis[rows[0]];
    let sum = 0;
    for (let i = 0; i < rows.length; i++) sum += axis[rows[i]] - first;
    return first + sum / rows.length;
  });
  return withScratch(() => {
    const sums = scratchMatrix(axes.length, axes.length);
    sums.data.fill(0);
    for (const { start, count } of tilesOf(rows.length, 512)) {
      withScratch(() => {
        const block = readAxes(axes, rows.subarray(start, start + count));
        shiftRows(block, means);
        addScatter(block, sums);
      });
    }
    return { scatter: mirrorLower(matrix(sums.rows, sums.columns, sums.data.slice())), means };
  });
}
