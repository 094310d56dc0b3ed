// Coordinates are kept as one array per axis, indexed by the table's rows.
import { scale, scratchMatrix, type Matrix } from '../../linalg/matrix';
import { copyValues } from '../../linalg/scratch';
import { sharedDoubles } from '../passes/shared-arrays';
import { countOf, rowsAt, type Positions } from './members';
import type { SpaceSpec } from './space';

export function createAxes(dims: number, rows: number, allPlaced: boolean): Float64Array[] {
  return Array.from({ length: dims }, () =>
    allPlaced ? sharedDoubles(rows) : sharedDoubles(rows).fill(NaN),
  );
}

/** The result is scratch, with a column per axis. */
export function readAxes(axes: Float64Array[], rows: Positions): Matrix {
  const count = countOf(rows);
  const dims = axes.length;
  const block = scratchMatrix(count, dims);
  const { data } = block;
  for (let a = 0; a < dims; a++) {
    const axis = axes[a];
    if (rows instanceof Uint32Array) for (let i = 0; i < count; i++) data[i * dims + a] = axis[rows[i]];
    else for (let i = 0, start = rows.start; i < count; i++) data[i * dims + a] = axis[start + i];
  }
  return block;
}

/** The coordinates at these positions, in the space's unit. The result is scratch. */
export function pointsAt(spec: SpaceSpec, axes: Float64Array[], positions: Positions): Matrix {
  const points = readAxes(axes, rowsAt(spec, positions));
  scale(points.data, 1 / spec.unit);
  return points;
}

/** Writes the block's first rows, and as many axes as it has columns. */
export function writeAxes(axes: Float64Array[], rows: Positions, { columns, data }: Matrix): void {
  const count = countOf(rows);
  for (let a = 0; a < columns; a++) {
    const axis = axes[a];
    if (rows instanceof Uint32Array) for (let i = 0; i < count; i++) axis[rows[i]] = data[i * columns + a];
    else for (let i = 0, start = rows.start; i < count; i++) axis[start + i] = data[i * columns + a];
  }
}

export function readAxis(axis: Float64Array, rows: Positions, out: Float64Array): void {
  if (rows instanceof Uint32Array) for (let i = 0; i < rows.length; i++) out[i] = axis[rows[i]];
  else copyValues(axis.subarray(rows.start, rows.start + rows.count), out);
}

export function writeAxis(axis: Float64Array, rows: Positions, values: Float64Array): void {
  if (rows instanceof Uint32Array) for (let i = 0; i < rows.length; i++) axis[rows[i]] = values[i];
  else copyValues(values, axis, rows.start);
}
