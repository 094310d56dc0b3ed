import { uniformFloat64 } from 'pure-rand/distribution/uniformFloat64';
import { matrix, type Matrix } from '../../../linalg/matrix';
import { allRows, type Random } from '../../passes/random';

/** A few rows that stand for all, rare and far ones included. */
export interface Probes {
  /** Ascending. */
  positions: Uint32Array;
  /** The share of all rows that each stands for. */
  weights: Float64Array;
  /** How often each was drawn. */
  draws: number[];
}

/**
 * Draws rows in proportion to their reach, once from each of `count` equal stretches of its running sum. A row
 * can then be missed only if it holds little of the variance.
 */
export function drawProbes(reach: Float64Array, count: number, random: Random): Probes {
  const rows = reach.length;
  if (rows <= count)
    return {
      positions: allRows(rows),
      weights: new Float64Array(rows).fill(1 / rows),
      draws: Array<number>(rows).fill(1),
    };
  let total = 0;
  for (let i = 0; i < rows; i++) total += reach[i];
  // Every row keeps a chance, also one whose reach is not known.
  const floor = total / rows / 4 || 1;
  const stride = (total + floor * rows) / count;
  const drawn = new Map<number, number>();
  let [position, passed] = [0, reach[0] + floor];
  for (let draw = 0; draw < count; draw++) {
    const mark = (draw + uniformFloat64(random)) * stride;
    while (passed < mark && position < rows - 1) passed += reach[++position] + floor;
    drawn.set(position, (drawn.get(position) ?? 0) + 1);
  }
  const weights = Float64Array.from(drawn, ([row, draws]) => draws / (reach[row] + floor));
  const sum = weights.reduce((all, weight) => all + weight, 0);
  return {
    positions: Uint32Array.from(drawn.keys()),
    weights: weights.map((weight) => weight / sum),
    draws: [...drawn.values()],
  };
}

export function weightedMeans({ rows, columns, data }: Matrix, weights: Float64Array): Float64Array {
  const means = new Float64Array(columns);
  for (let i = 0, at = 0; i < rows; i++)
    for (let j = 0; j < columns; j++) means[j] += weights[i] * data[at++];
  return means;
}

/** The probes' rows centered and times the root of their weights, so that plain sums of products stand for all rows. */
export function weighted(
  of: Matrix,
  weights: Float64Array,
  out: Matrix = matrix(of.rows, of.columns),
): Matrix {
  const means = weightedMeans(of, weights);
  for (let i = 0, at = 0; i < of.rows; i++) {
    const root = Math.sqrt(weights[i]);
    for (let j = 0; j < of.columns; j++, at++) out.data[at] = root * (of.data[at] - means[j]);
  }
  return out;
}
