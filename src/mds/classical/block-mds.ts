// Classical MDS of rows that fit in memory at once.
import { topEigen, type Eigen } from '../../linalg/eigen';
import { matrix, scratchMatrix, trace, type Matrix } from '../../linalg/matrix';
import { columnProducts, multiply, rowProducts } from '../../linalg/products';
import { centerColumns, doubleCenter } from '../../linalg/rows';
import type { Space } from '../space/space';

/** An eigenvalue below this share of the largest cannot be told from rounding. */
export const RANK_TOLERANCE = 1e-13;

export interface PositiveAxes {
  /** Always as many as were asked for: 0 stands for one that is not positive. */
  eigenvalues: Float64Array;
  /** The eigenvectors as columns, zero where the eigenvalue is. */
  directions: Matrix;
}

export function positiveAxes({ values, vectors }: Eigen, dims: number): PositiveAxes {
  const eigenvalues = new Float64Array(dims);
  const directions = matrix(vectors.columns, dims);
  for (let axis = 0; axis < values.length && values[axis] > RANK_TOLERANCE * Math.abs(values[0]); axis++) {
    eigenvalues[axis] = values[axis];
    for (let i = 0; i < vectors.columns; i++) {
      directions.data[i * dims + axis] = vectors.data[axis * vectors.columns + i];
    }
  }
  return { eigenvalues, directions };
}

/** In place: multiplies each column by `factor` of its value, or by 0 where that value is 0. */
export function scaleColumns(of: Matrix, values: Float64Array, factor: (value: number) => number): Matrix {
  const factors = values.map((value) => (value > 0 ? factor(value) : 0));
  for (let at = 0; at < of.data.length; at += of.columns) {
    for (let j = 0; j < of.columns; j++) of.data[at + j] *= factors[j];
  }
  return of;
}

export interface Configuration {
  /** Of Q, so not yet divided by the number of rows. */
  eigenvalues: Float64Array;
  coordinates: Matrix;
  trace: number;
  /** The mean row if the space has a shortcut, and the mean squared distance from each row otherwise. */
  means: Float64Array;
}

/** With a shortcut, `rows` is left centered. Call it within `withScratch`; the result is on the heap. */
export function classicalMds(space: Space, rows: Matrix, dims: number): Configuration {
  if (!space.shortcut) {
    const q = space.squaredDistances(rows, rows);
    const means = doubleCenter(q, -0.5);
    return { ...fromInnerProducts(q, dims), means };
  }
  // Q is YY' for the centered rows Y, and Y'Y has the same eigenvalues: solve whichever is smaller.
  const means = centerColumns(rows);
  if (rows.rows < rows.columns) {
    return {
      ...fromInnerProducts(rowProducts(rows, rows, scratchMatrix(rows.rows, rows.rows)), dims),
      means,
    };
  }
  const scatter = columnProducts(rows, rows, scratchMatrix(rows.columns, rows.columns));
  const { eigenvalues, directions } = positiveAxes(topEigen(scatter, dims), dims);
  return { eigenvalues, coordinates: multiply(rows, directions), trace: trace(scatter), means };
}

function fromInnerProducts(q: Matrix, dims: number): Omit<Configuration, 'means'> {
  const { eigenvalues, directions } = positiveAxes(topEigen(q, dims), dims);
  return { eigenvalues, coordinates: scaleColumns(directions, eigenvalues, Math.sqrt), trace: trace(q) };
}
