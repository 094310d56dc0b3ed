// Places on a map as the kernels take them: single precision, near 1 in size, and a point's axes side by side.
import { randomBelow, type Random } from '../passes/random';
import { sharedFloats } from '../passes/shared-arrays';
import { rowAt, type Membership } from '../space/members';

/** Floats that a point takes. */
export const strideOf = (dims: number): number => (dims === 2 ? 2 : 4);

/** From -0.5 to 0.5. */
export const jitter = (random: Random): number => randomBelow(random, 2 ** 24) / 2 ** 24 - 0.5;

/** Which of the table's rows each point stands for. */
export function tableRows(members: Membership, order?: Uint32Array): Uint32Array {
  const result = new Uint32Array(members.size);
  for (let i = 0; i < result.length; i++) result[i] = rowAt(members, order ? order[i] : i);
  return result;
}

/** Axes that are lacking stay 0. */
export function pointsFrom(
  axes: Float64Array[],
  rows: Uint32Array,
  dims: number,
  unit: number,
): Float32Array {
  const stride = strideOf(dims);
  const points = sharedFloats(rows.length * stride);
  axes.slice(0, dims).forEach((axis, a) => {
    for (let i = 0; i < rows.length; i++) points[i * stride + a] = axis[rows[i]] / unit;
  });
  return points;
}

/** Writes the points to their rows of `axes`, centered. */
export function writePoints(
  points: Float32Array,
  rows: Uint32Array,
  unit: number,
  axes: Float64Array[],
): void {
  const stride = strideOf(axes.length);
  axes.forEach((axis, a) => {
    let sum = 0;
    for (let at = a; at < points.length; at += stride) sum += points[at];
    const mean = sum / rows.length;
    for (let i = 0; i < rows.length; i++) axis[rows[i]] = (points[i * stride + a] - mean) * unit;
  });
}

export function copyPoints(points: Float32Array): Float32Array {
  const copy = sharedFloats(points.length);
  copy.set(points);
  return copy;
}

/** No force leads out of a plane, so an axis that MDS did not fill starts with a little noise. */
export function seedFlatAxes(points: Float32Array, dims: number, size: number, random: Random): void {
  const stride = strideOf(dims);
  for (let a = 0; a < dims; a++) {
    let at = a;
    while (at < points.length && points[at] === 0) at += stride;
    if (at < points.length) continue;
    for (at = a; at < points.length; at += stride) points[at] = size * jitter(random);
  }
}
