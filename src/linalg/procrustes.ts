import { addScaled, dot, matrix, scratchMatrix, type Matrix } from './matrix';
import { nearestOrthogonal } from './polar';
import { columnProducts, multiply } from './products';
import { centerColumns, shiftRows } from './rows';
import { scratchCopy, withScratch } from './scratch';

/** Takes a row x to `x * rotation + translation`. The rotation may reflect. */
export interface RigidMotion {
  rotation: Matrix;
  translation: Float64Array;
}

/** The rigid motion that brings the rows of `source` closest to those of `target`. */
export function procrustes(source: Matrix, target: Matrix): RigidMotion {
  return withScratch(() => {
    const [from, to] = [source, target].map((points) => ({ ...points, data: scratchCopy(points.data) }));
    const [fromMean, toMean] = [centerColumns(from), centerColumns(to)];
    return motionFrom(columnProducts(from, to), fromMean, toMean);
  });
}

/** The same from the centered cross products and the two means. */
export function motionFrom(
  products: Matrix,
  sourceMean: Float64Array,
  targetMean: Float64Array,
): RigidMotion {
  const rotation = nearestOrthogonal(products);
  const translation = targetMean.slice();
  addScaled(translation, -1, multiply(matrix(1, sourceMean.length, sourceMean), rotation).data);
  return { rotation, translation };
}

/** The result is scratch. */
export function move(points: Matrix, { rotation, translation }: RigidMotion): Matrix {
  const moved = multiply(points, rotation, scratchMatrix(points.rows, rotation.columns));
  shiftRows(
    moved,
    translation.map((value) => -value),
  );
  return moved;
}

/** |source - target| / |target| after the best rotation or reflection, for centered rows of equal width. */
export function misfit(source: Matrix, target: Matrix): number {
  const gaps = multiply(source, nearestOrthogonal(columnProducts(source, target))).data;
  addScaled(gaps, -1, target.data);
  const [gap, size] = [dot(gaps, gaps), dot(target.data, target.data)];
  return size > 0 ? Math.sqrt(gap / size) : +(gap > 0);
}
