import { dot, rowOf, type Matrix } from '../../../linalg/matrix';
import type { Placer } from '../../classical/placer';

/** Squared lengths: how far a row is from the sample's center along the map, and how far off the map. */
export interface Offsets {
  radius: number;
  residual: number;
}

export function offsetsOf(
  placer: Placer,
  center: ArrayLike<number>,
  seen: Matrix,
  placed: Matrix,
  row: number,
): Offsets {
  const values = rowOf(seen, row);
  let reach = 0;
  if (placer.sample) for (let j = 0; j < values.length; j++) reach += values[j] / values.length;
  else reach = dot(values, values);
  let radius = 0;
  for (let axis = 0; axis < placed.columns; axis++)
    radius += (placed.data[row * placed.columns + axis] - center[axis]) ** 2;
  return { radius, residual: reach - radius };
}

/** As far above the 99th percentile as that is above the median, which few rows of the same kind reach. */
export function limitOf(values: number[], floor: number): number {
  const sorted = Float64Array.from(values).sort();
  const percentile = (share: number): number => sorted[Math.ceil(share * (sorted.length - 1))];
  return percentile(0.99) + Math.max(floor, percentile(0.99) - percentile(0.5));
}
