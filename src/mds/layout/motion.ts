// What all layouts share: what they start from, their points, and how their stress is measured.
import { scale } from '../../linalg/matrix';
import { withScratch } from '../../linalg/scratch';
import { squaresAmong } from '../classical';
import type { RowGraphRequest } from '../graph/row-graph';
import type { Executor } from '../passes/executor';
import { allRows, createRandom, drawRows, randomBelow, STREAMS, type Random } from '../passes/random';
import { sharedFloats } from '../passes/shared-arrays';
import { QUALITY_ROWS } from '../result/quality';
import { rowsAt, type Membership } from '../space/members';
import type { Space } from '../space/space';

/** What a layout starts from. */
export interface LayoutContext extends RowGraphRequest {
  executor: Executor;
  space: Space;
  /** The MDS axes, at the table's rows. */
  axes: Float64Array[];
  /** Whether the first `dims` of those axes give every distance exactly. */
  complete: boolean;
  dims: number;
  /** From 0 to 1: how firmly rows are held to those axes. */
  frame: number;
}

/** Rows on their way from the MDS axes to a layout. */
export interface Motion {
  /** Takes one step, and returns how much of the way is done. At 1 there are no more steps. */
  step(): Promise<number>;
  /** Writes the places so far, in the unit of the MDS axes. */
  write(axes: Float64Array[]): void;
  /** Every pair of rows, if the motion has their distances. */
  allPairs?(): Pairs | undefined;
  /** The table's rows that lie so far out that they spoil this kind of fit. */
  farRows?: Uint32Array;
}

// Points are places on a map as the kernels take them: single precision, near 1 in size, axes side by side.

/** Floats that a point takes. */
export const strideOf = (dims: number): number => (dims === 2 ? 2 : 4);

/** From -0.5 to 0.5. */
export const jitter = (random: Random): number => randomBelow(random, 2 ** 24) / 2 ** 24 - 0.5;

/** Which of the table's rows each point stands for. */
export const tableRows = (members: Membership): Uint32Array => rowsAt(members, allRows(members.size));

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

/** Writes the points to their rows of `axes`, centered. With `pointOf`, rows may share a point. */
export function writePoints(
  points: Float32Array,
  rows: Uint32Array,
  unit: number,
  axes: Float64Array[],
  pointOf?: Uint32Array,
): void {
  const stride = strideOf(axes.length);
  axes.forEach((axis, a) => {
    let sum = 0;
    for (let i = 0; i < rows.length; i++)
      sum += axis[rows[i]] = points[(pointOf ? pointOf[i] : i) * stride + a];
    const mean = sum / rows.length;
    for (let i = 0; i < rows.length; i++) axis[rows[i]] = (axis[rows[i]] - mean) * unit;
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

const BULK_SAMPLE = 10_000;

/** Axes measured from the median row, and the distance that nine rows in ten keep within. Far rows change neither. */
export function bulkOf(
  axes: Float64Array[],
  rows: Uint32Array,
): { centered: Float64Array[]; radius: number } {
  const sample = allRows(Math.min(rows.length, BULK_SAMPLE)).map(
    (i, _, all) => rows[Math.floor((i * rows.length) / all.length)],
  );
  const centered = axes.map((axis) => {
    const median = Float64Array.from(sample, (row) => axis[row]).sort()[sample.length >> 1];
    return axis.map((value) => value - median);
  });
  const radiusOf = (row: number): number => Math.hypot(...centered.map((axis) => axis[row]));
  const radii = Float64Array.from(sample, radiusOf).sort();
  const radius =
    radii[Math.floor(0.9 * radii.length)] || rows.reduce((most, row) => Math.max(most, radiusOf(row)), 0);
  return { centered, radius };
}

/** That radius, of points. */
export function bulkRadius(points: Float32Array, dims: number): number {
  const stride = strideOf(dims);
  const size = points.length / stride;
  const sample = allRows(Math.min(size, BULK_SAMPLE));
  const axes = Array.from({ length: dims }, (_, a) =>
    Float64Array.from(sample, (i) => points[Math.floor((i * size) / sample.length) * stride + a]),
  );
  return bulkOf(axes, sample).radius;
}

/** Brings far rows to the edge of the bulk, or they would leave the rest a speck on the screen. */
export function reinIn(points: Float32Array, stride: number, bulk: number): void {
  const edge = 1.5 * bulk;
  for (let at = 0; at < points.length; at += stride) {
    let squares = 0;
    for (let a = 0; a < stride; a++) squares += points[at + a] ** 2;
    const radius = Math.sqrt(squares);
    if (radius > edge)
      for (let a = 0; a < stride; a++) points[at + a] *= (edge * (2 - edge / radius)) / radius;
  }
}

/** The distances of some pairs of rows, and their lengths on the map, in one unit. */
export interface Pairs {
  distances: Float32Array;
  lengths: Float32Array;
}

export function pairsAmong(
  rows: number,
  distance: (i: number, j: number) => number,
  squaredLength: (i: number, j: number) => number,
): Pairs {
  const [distances, lengths] = [0, 1].map(() => new Float32Array((rows * (rows - 1)) / 2));
  for (let i = 0, pair = 0; i < rows; i++) {
    for (let j = 0; j < i; j++, pair++) {
      distances[pair] = distance(i, j);
      lengths[pair] = Math.sqrt(squaredLength(i, j));
    }
  }
  return { distances, lengths };
}

/** All pairs among the rows that judge the MDS axes too. */
export function samplePairs(space: Space, axes: Float64Array[], seed: number): Pairs {
  const positions = drawRows(createRandom(seed, STREAMS.quality), space.size, QUALITY_ROWS);
  const rows = rowsAt(space.spec, positions);
  return withScratch(() => {
    const { data } = squaresAmong(space, positions);
    const size = Math.sqrt(data.reduce((most, square) => Math.max(most, square), 0)) || 1;
    const places = axes.map((axis) => Float64Array.from(rows, (row) => axis[row] / space.spec.unit / size));
    return pairsAmong(
      rows.length,
      (i, j) => Math.sqrt(data[i * rows.length + j]) / size,
      (i, j) => places.reduce((sum, axis) => sum + (axis[i] - axis[j]) ** 2, 0),
    );
  });
}

export function metricStress({ distances, lengths }: Pairs): number {
  let misfit = 0;
  let squares = 0;
  for (let pair = 0; pair < distances.length; pair++) {
    misfit += (distances[pair] - lengths[pair]) ** 2;
    squares += distances[pair] ** 2;
  }
  return squares > 0 ? Math.sqrt(misfit / squares) : 0;
}

/** Whether three lengths in four are within a tenth of their distances. Unlike stress, a far row cannot sway it. */
export function keepsDistances({ distances, lengths }: Pairs): boolean {
  let off = 0;
  for (let pair = 0; pair < distances.length; pair++)
    if (distances[pair] > 0 && Math.abs(lengths[pair] - distances[pair]) > 0.1 * distances[pair]) off++;
  return off <= distances.length / 4;
}

/** In place: stretches the lengths and the axes by the factor that gives the least stress. */
export function fitScale({ distances, lengths }: Pairs, axes: Float64Array[]): void {
  let products = 0;
  let squares = 0;
  for (let pair = 0; pair < distances.length; pair++) {
    products += distances[pair] * lengths[pair];
    squares += lengths[pair] ** 2;
  }
  const factor = products > 0 ? products / squares : 1;
  for (let pair = 0; pair < lengths.length; pair++) lengths[pair] *= factor;
  for (const axis of axes) scale(axis, factor);
}
