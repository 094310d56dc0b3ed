import { join } from 'node:path';
import { uniformFloat64 } from 'pure-rand/distribution/uniformFloat64';
import { expect } from 'vitest';
import { createRandom } from '../../../src/mds/passes/random';

/** Written by the tools themselves: see make.sh there. */
export const fixture = (name: string) => join(__dirname, 'fixtures', name);

export const range = (size: number) => Array.from({ length: size }, (_, i) => i);

/** Distances between random points of a cube, with four decimals, and below 1. */
export function randomDistances(size: number, seed = 1) {
  const random = createRandom(seed);
  const points = range(size).map(() => range(3).map(() => uniformFloat64(random) / 2));
  return points.map((a) => points.map((b) => Number(Math.hypot(...a.map((x, i) => x - b[i])).toFixed(4))));
}

export const textOf = (rows: unknown[][], separator = ',') =>
  rows.map((row) => `${row.join(separator)}\n`).join('');

export function expectClose(found: number[][], expected: number[][], tolerance = 1e-12) {
  expect(found.map((row) => row.length)).toEqual(expected.map((row) => row.length));
  const gaps = found.flatMap((row, i) => row.map((value, j) => Math.abs(value - expected[i][j])));
  expect(gaps.reduce((most, gap) => Math.max(most, gap))).toBeLessThanOrEqual(tolerance);
}
