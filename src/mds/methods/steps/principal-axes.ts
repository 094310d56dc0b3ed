// The largest eigenpairs of Y'Y for the centered rows Y, by the quickest way that the data's shape allows.
import { topEigen, type Eigen } from '../../../linalg/eigen';
import {
  addScaled,
  copyOf,
  lengthOf,
  matrix,
  rowOf,
  rowsOf,
  transpose,
  type Matrix,
} from '../../../linalg/matrix';
import { columnProducts, multiply, rowProducts } from '../../../linalg/products';
import { doubleCenter } from '../../../linalg/rows';
import { withScratch } from '../../../linalg/scratch';
import { scaleColumns, seenFrom, squaresAmong } from '../../classical';
import { allRows } from '../../passes/random';
import { FARTHEST_MEAN } from '../../prepare/scaling';
import { METRIC_TABLE } from '../../space/metrics';
import { openSpace } from '../../space/open-space';
import { forEachTile } from '../../space/space';
import type { MethodContext } from '../method';
import { iterate, scatterOf, scatterOperator } from './scatter';

/** Up to this many rows, the matrix of their inner products is decomposed directly. */
export const FEW_ROWS = 1200;
/** Beyond this many columns, passes over the rows cost less than forming their scatter matrix. */
const SCATTER_COLUMNS = 2048;
/** With fewer columns, reading the rows takes longer than their products. */
const WHOLE_COLUMNS = 32;
const TRIED_ROWS = 256;
/** From here on, rounded products and a pass to correct them cost less than exact ones. */
const ROUNDING = { columnsPerAxis: 30, rowsPerColumn: 16, corrections: 2 };
/** What an axis may miss its equation by, as a share of its eigenvalue. */
const TOLERANCE = 1e-9;

/** Undefined unless the first rows are whole numbers. These stay whole if they are centered to the nearest one. */
async function wholeScatter(mds: MethodContext): Promise<Matrix | undefined> {
  const { spec, size, width } = mds.space;
  if (spec.kind !== 'features' || !spec.scaling || METRIC_TABLE[spec.metric.name].prepare) return undefined;
  const { offset, factor } = spec.scaling;
  const mean = offset.map((value, j) => value * factor[j]);
  if (lengthOf(mean) > FARTHEST_MEAN * Math.sqrt(mds.spread!.variance)) return undefined;
  const scaling = { offset: offset.map(Math.round), factor: factor.map(() => 1) };
  const space = openSpace(mds.executor.source, { ...spec, scaling });
  const areWhole = withScratch(() =>
    space.load({ start: 0, count: Math.min(size, TRIED_ROWS) }).data.every(Number.isSafeInteger),
  );
  if (!areWhole) return undefined;
  const reference = { center: new Float64Array(width) };
  const { scatter } = await scatterOf({ ...mds, space }, { reference, shorts: 'whole' });
  const gaps = offset.map((value, j) => value - scaling.offset[j]);
  for (let i = 0, at = 0; i < width; i++) {
    for (let j = 0; j < width; j++, at++)
      scatter.data[at] = (scatter.data[at] - size * (gaps[i] * gaps[j])) * (factor[i] * factor[j]);
  }
  return scatter;
}

/** In place: makes `scatter` exact along the orthonormal `vectors`, given what it misses their true images by. */
function correctAlong(scatter: Matrix, vectors: Matrix, misses: Matrix): void {
  const halves = copyOf(misses);
  addScaled(halves.data, -0.5, multiply(rowProducts(misses, vectors), vectors).data);
  const stacked = (top: Matrix, bottom: Matrix): Matrix => {
    const both = matrix(2 * top.rows, top.columns);
    both.data.set(top.data);
    both.data.set(bottom.data, top.data.length);
    return both;
  };
  addScaled(scatter.data, 1, columnProducts(stacked(vectors, halves), stacked(halves, vectors)).data);
}

/**
 * Rounded values give axes to about five digits. One exact pass then corrects the matrix along those axes, which
 * doubles the digits. Undefined if the axes do not settle, as when some lie in the noise of rounding.
 */
async function correctedEigen(mds: MethodContext, center: Float64Array): Promise<Eigen | undefined> {
  const { scatter } = await scatterOf(mds, { reference: { center }, shorts: 'rounded' });
  const exactly = scatterOperator(mds, center);
  const advance = mds.step('Finding the axes', 0.8);
  let { values, vectors } = topEigen(scatter, mds.dims);
  // How far the rounding moves each axis's image. Later rounds miss by less, and so no longer show it.
  let noise: Float64Array | undefined;
  for (let round = 1; round <= ROUNDING.corrections; round++) {
    const misses = await exactly(vectors);
    addScaled(misses.data, -1, rowProducts(vectors, scatter).data);
    noise ??= values.map((value, axis) => Math.max(lengthOf(rowOf(misses, axis)), 1e-6 * value));
    correctAlong(scatter, vectors, misses);
    const eigen = topEigen(scatter, mds.dims, vectors);
    // Only the part of a new axis that lies outside the corrected ones still meets the rounding.
    const outside = copyOf(eigen.vectors);
    addScaled(outside.data, -1, multiply(rowProducts(outside, vectors), vectors).data);
    const isSettled = (value: number, axis: number): boolean =>
      lengthOf(rowOf(outside, axis)) * noise![axis] < TOLERANCE * value;
    if (eigen.values.every(isSettled)) return eigen;
    ({ values, vectors } = eigen);
    advance(round, ROUNDING.corrections);
  }
  return undefined;
}

/** For few, very wide rows: YY' has the same eigenvalues, and Y' takes its eigenvectors to those of Y'Y. */
function fromInnerProducts({ space, dims }: MethodContext, center: Float64Array): Eigen {
  const { values, vectors: scores } = withScratch(() => {
    const q = squaresAmong(space, allRows(space.size));
    doubleCenter(q, -0.5);
    return topEigen(q, dims);
  });
  const weights = scaleColumns(transpose(scores), values, (value) => value ** -0.5);
  const vectors = matrix(values.length, space.width);
  forEachTile(space, { start: 0, count: space.size }, (block, { start, count }) => {
    const part = columnProducts(rowsOf(weights, start, start + count), seenFrom(space, { center }, block));
    addScaled(vectors.data, 1, part.data);
  });
  return { values, vectors };
}

export async function principalAxes(mds: MethodContext, center: Float64Array): Promise<Eigen> {
  const { dims, space } = mds;
  const { size, width } = space;
  if (mds.scatter) return topEigen(mds.scatter, dims);
  if (size <= FEW_ROWS && size < width) return fromInnerProducts(mds, center);
  if (width > SCATTER_COLUMNS) return iterate(mds, scatterOperator(mds, center), width);
  if (space.sparse) return topEigen((await scatterOf(mds, { reference: { center } })).scatter, dims);
  const whole = width >= WHOLE_COLUMNS ? await wholeScatter(mds) : undefined;
  if (whole) return topEigen(whole, dims);
  const isLarge =
    width >= ROUNDING.columnsPerAxis * Math.max(10, dims) && size >= ROUNDING.rowsPerColumn * width;
  const corrected = isLarge ? await correctedEigen(mds, center) : undefined;
  return corrected ?? topEigen((await scatterOf(mds, { reference: { center } })).scatter, dims);
}
