// The rule that gives a row its coordinates, for every method that has one.
import { copyOf, matrix, scale, scratchMatrix, type Matrix } from '../../linalg/matrix';
import { columnProducts, multiply } from '../../linalg/products';
import { centerColumns, shiftRows } from '../../linalg/rows';
import type { Space } from '../space/space';
import { scaleColumns, type Configuration } from './block-mds';

/** Coordinates are `seen * weights + shift`, where a row is seen as centered, or as its squared distances. */
export type Placer = { weights: Matrix; shift: Float64Array } & Vantage;
/** What a row is seen from. */
export type Vantage = { center: Float64Array; sample?: undefined } | { sample: Matrix; center?: undefined };

/** Changes `block`. The result is scratch. */
export function seenFrom(space: Space, vantage: Vantage, block: Matrix): Matrix {
  if (vantage.sample) return space.squaredDistances(block, vantage.sample);
  if (vantage.center.some((value) => value !== 0)) shiftRows(block, vantage.center);
  return block;
}

export function placeSeen({ weights, shift }: Placer, seen: Matrix): Matrix {
  const coordinates = multiply(seen, weights, scratchMatrix(seen.rows, weights.columns));
  shiftRows(
    coordinates,
    shift.map((value) => -value),
  );
  return coordinates;
}

/**
 * The rule x = (base - a) G / 2, for a row's squared distances a to `rows`. With a shortcut, `rows` are
 * centered, `base` is the point that x = 0 stands for, and the same rule is the affine map (y - base) rows' G.
 */
export function triangulation(space: Space, rows: Matrix, base: Float64Array, g: Matrix): Placer {
  // G's columns sum to zero but for rounding, which the large part common to all of a would magnify.
  centerColumns(g);
  if (space.shortcut)
    return { center: base, weights: columnProducts(rows, g), shift: new Float64Array(g.columns) };
  scale(g.data, -0.5);
  const shift = multiply(matrix(1, base.length, base), g).data.map((value) => -value);
  return { sample: copyOf(rows), weights: g, shift };
}

/** Gower's formula against a sample's classical MDS: G is X / eigenvalue. It equals landmark triangulation. */
export function gowerPlacer(
  space: Space,
  rows: Matrix,
  { coordinates, eigenvalues, means }: Configuration,
): Placer {
  return triangulation(
    space,
    rows,
    means,
    scaleColumns(copyOf(coordinates), eigenvalues, (value) => 1 / value),
  );
}
