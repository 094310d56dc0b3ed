import { scale } from '../../linalg/matrix';
import { withScratch } from '../../linalg/scratch';
import { createRandom, drawRows, STREAMS } from '../passes/random';
import { QUALITY_ROWS } from '../result/quality';
import { rowsAt } from '../space/members';
import type { Space } from '../space/space';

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
    const loaded = space.load(positions);
    const { data } = space.squaredDistances(loaded, loaded);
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
