import { scratchArray } from './scratch';

/** Row-major. Plain data, so that one on the heap can be sent to another thread. */
export interface Matrix {
  rows: number;
  columns: number;
  data: Float64Array;
}

export function matrix(
  rows: number,
  columns: number,
  data: Float64Array = new Float64Array(rows * columns),
): Matrix {
  return { rows, columns, data };
}

/** Not cleared, and valid until the enclosing `withScratch` ends. Kernels use it without a copy. */
export function scratchMatrix(rows: number, columns: number): Matrix {
  return matrix(rows, columns, scratchArray(rows * columns));
}

export function matrixOf(
  rows: number,
  columns: number,
  entry: (row: number, column: number) => number,
): Matrix {
  const result = matrix(rows, columns);
  for (let i = 0; i < rows; i++) for (let j = 0; j < columns; j++) result.data[i * columns + j] = entry(i, j);
  return result;
}

export function entry(of: Matrix, row: number, column: number): number {
  return of.data[row * of.columns + column];
}

/** A copy on the heap. */
export function copyOf(of: Matrix): Matrix {
  return matrix(of.rows, of.columns, of.data.slice());
}

export function transpose({ rows, columns, data }: Matrix): Matrix {
  const result = matrix(columns, rows);
  for (let i = 0; i < rows; i++)
    for (let j = 0; j < columns; j++) result.data[j * rows + i] = data[i * columns + j];
  return result;
}

/** A view. */
export function rowOf(of: Matrix, row: number): Float64Array {
  return of.data.subarray(row * of.columns, (row + 1) * of.columns);
}

/** A view of the rows from `start` up to `end`. */
export function rowsOf(of: Matrix, start: number, end: number = of.rows): Matrix {
  return matrix(end - start, of.columns, of.data.subarray(start * of.columns, end * of.columns));
}

export function trace(of: Matrix): number {
  let sum = 0;
  for (let i = 0; i < of.rows; i++) sum += entry(of, i, i);
  return sum;
}

export function largestMagnitude(values: Float64Array): number {
  let largest = 0;
  for (let i = 0; i < values.length; i++) largest = Math.max(largest, Math.abs(values[i]));
  return largest;
}

export function dot(a: ArrayLike<number>, b: ArrayLike<number>): number {
  let sum = 0;
  for (let i = 0; i < a.length; i++) sum += a[i] * b[i];
  return sum;
}

export function lengthOf(vector: ArrayLike<number>): number {
  return Math.sqrt(dot(vector, vector));
}

/** target += factor * source */
export function addScaled(target: Float64Array, factor: number, source: ArrayLike<number>): void {
  for (let i = 0; i < target.length; i++) target[i] += factor * source[i];
}

export function scale(values: Float64Array, factor: number): void {
  for (let i = 0; i < values.length; i++) values[i] *= factor;
}

export function toLists(of: Matrix): number[][] {
  return Array.from({ length: of.rows }, (_, i) => Array.from(rowOf(of, i)));
}

/** Null stands for NaN, which JSON cannot hold. */
export function fromLists(lists: ArrayLike<number | null>[]): Matrix {
  return matrixOf(lists.length, lists[0]?.length ?? 0, (i, j) => lists[i][j] ?? NaN);
}
