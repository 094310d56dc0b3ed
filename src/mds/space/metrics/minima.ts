import { scratchMatrix, type Matrix } from '../../../linalg/matrix';
import { pairwise } from '../../../linalg/products';
import { isScratch } from '../../../linalg/scratch';

/**
 * Writes sum(min(a, b)) for every pair to `out`, and returns each side's row sums. Since |a - b| is
 * a + b - 2 min(a, b), that gives absolute differences at two instructions a term instead of three.
 */
export function sumMinima(a: Matrix, b: Matrix, out: Matrix): [Float64Array, Float64Array] {
  pairwise('sumMinima', a, b, out);
  // The same kernel adds in the same order, so equal rows are exactly 0 apart.
  const ceiling = scratchMatrix(1, a.columns);
  ceiling.data.fill(Infinity);
  const sums = (rows: Matrix): Float64Array =>
    pairwise('sumMinima', rows, ceiling, scratchMatrix(rows.rows, 1)).data;
  return [sums(a), sums(b)];
}

/** The values of a matrix that are not zero, column by column. */
interface ByColumn {
  starts: Uint32Array;
  rows: Uint32Array;
  values: Float64Array;
  sums: Float64Array;
}

/** A method's sample is the same for every tile of a pass. Scratch is reused, and so is never remembered. */
const indexed = new WeakMap<Float64Array, ByColumn>();

function byColumn({ rows: count, columns, data }: Matrix): ByColumn {
  const known = indexed.get(data);
  if (known) return known;
  const starts = new Uint32Array(columns + 1);
  for (let at = 0; at < data.length; at += columns)
    for (let j = 0; j < columns; j++) if (data[at + j] !== 0) starts[j + 1]++;
  for (let j = 0; j < columns; j++) starts[j + 1] += starts[j];
  const index = {
    starts,
    rows: new Uint32Array(starts[columns]),
    values: new Float64Array(starts[columns]),
    sums: new Float64Array(count),
  };
  const next = starts.slice();
  for (let i = 0; i < count; i++) {
    for (let j = 0, at = i * columns; j < columns; j++, at++) {
      if (data[at] === 0) continue;
      index.rows[next[j]] = i;
      index.sums[i] += index.values[next[j]++] = data[at];
    }
  }
  if (!isScratch(data)) indexed.set(data, index);
  return index;
}

/** As `sumMinima`, for values of 0 or more that are mostly 0: only the columns that both rows have cost time. */
export function sumSparseMinima(a: Matrix, b: Matrix, out: Matrix): [Float64Array, Float64Array] {
  const { starts, rows, values, sums } = byColumn(b);
  const aSums = new Float64Array(a.rows);
  const minima = out.data.fill(0);
  for (let i = 0; i < a.rows; i++) {
    const line = minima.subarray(i * b.rows, (i + 1) * b.rows);
    for (let j = 0, at = i * a.columns; j < a.columns; j++, at++) {
      const own = a.data[at];
      if (own === 0) continue;
      aSums[i] += own;
      for (let entry = starts[j], end = starts[j + 1]; entry < end; entry++)
        line[rows[entry]] += Math.min(own, values[entry]);
    }
  }
  return [aSums, sums];
}
