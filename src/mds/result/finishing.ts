// Centers a configuration, turns it to its principal axes, and points each axis toward its longer tail.
import { topEigen } from '../../linalg/eigen';
import {
  addScaled,
  dot,
  entry,
  matrix,
  matrixOf,
  rowOf,
  scale,
  scratchMatrix,
  transpose,
  type Matrix,
} from '../../linalg/matrix';
import { multiply, rowProducts } from '../../linalg/products';
import { withScratch } from '../../linalg/scratch';
import { RANK_TOLERANCE } from '../classical';
import type { MethodContext } from '../methods/method';
import { chunkAt, chunksOf, tilesOf, type Chunks } from '../passes/chunks';
import { runChunks, type Task } from '../passes/executor';
import { readAxis, writeAxis } from '../space/axes';
import { rowsAt, type Membership, type Positions } from '../space/members';

/** Below this skewness an axis counts as symmetric, and its first row that is off center decides. */
const SYMMETRIC = 1e-7;
const TILE_ROWS = 1024;

/** Final coordinates are `(placed - mean) * rotation * unit`. */
export interface Finish {
  mean: Float64Array;
  rotation: Matrix;
  /** In the space's unit. */
  variances: number[];
}

interface Context {
  members: Membership;
  axes: Float64Array[];
  chunks: Chunks;
}

/** A tile has one row per axis, so that it is copied in runs, and a last row of ones to carry sums and shifts. */
function forEachAxesTile(
  { members, axes, chunks }: Context,
  index: number,
  visit: (tile: Matrix, rows: Positions) => void,
): void {
  for (const range of tilesOf(chunkAt(chunks, index), TILE_ROWS)) {
    withScratch(() => {
      const rows = rowsAt(members, range);
      const tile = scratchMatrix(axes.length + 1, range.count);
      axes.forEach((axis, a) => readAxis(axis, rows, rowOf(tile, a)));
      rowOf(tile, axes.length).fill(1);
      visit(tile, rows);
    });
  }
}

export const momentsTask: Task<Context, Float64Array> = {
  name: 'moments',
  run(_source, context, index) {
    const sums = new Float64Array((context.axes.length + 1) ** 2);
    forEachAxesTile(context, index, (tile) => addScaled(sums, 1, rowProducts(tile, tile).data));
    return sums;
  },
};

/** Returns each new axis's sum of squares, followed by each one's sum of cubes. */
export const rotateTask: Task<Context & { transform: Matrix }, Float64Array> = {
  name: 'rotate',
  run(_source, context, index) {
    const { transform, axes } = context;
    const powers = new Float64Array(2 * transform.rows);
    forEachAxesTile(context, index, (tile, rows) => {
      const turned = multiply(transform, tile, scratchMatrix(transform.rows, tile.columns));
      for (let a = 0; a < transform.rows; a++) {
        writeAxis(axes[a], rows, rowOf(turned, a));
        addPowers(powers, a, rowOf(turned, a));
      }
    });
    return powers;
  },
};

function addPowers(powers: Float64Array, axis: number, values: Float64Array): void {
  let squares = 0;
  let cubes = 0;
  for (let i = 0; i < values.length; i++) {
    squares += values[i] * values[i];
    cubes += values[i] * values[i] * values[i];
  }
  powers[axis] += squares;
  powers[powers.length / 2 + axis] += cubes;
}

export const stretchTask: Task<{ axes: Float64Array[]; factors: number[] }, void> = {
  name: 'stretch',
  run: (_source, { axes, factors }, axis) =>
    factors[axis] === 1 ? undefined : scale(axes[axis], factors[axis]),
};

function contextOf({ space, axes }: MethodContext): Context {
  const { size, rows } = space.spec;
  return { members: { size, rows }, axes, chunks: chunksOf(size, axes.length, 16) };
}

async function meanOf<Given extends Context>(
  { executor, space }: MethodContext,
  task: Task<Given, Float64Array>,
  context: Given,
  length: number,
): Promise<Float64Array> {
  const means = new Float64Array(length);
  await runChunks(executor, task, context, (sums) => addScaled(means, 1 / space.size, sums));
  return means;
}

/** The finish, but for the axes' signs. Axes whose variance is not above `floor` are dropped, but one remains. */
export async function findFinish(mds: MethodContext, floor: number): Promise<Finish> {
  // Methods leave a configuration near the origin, so products about it lose no digits that matter.
  const placed = mds.axes.length;
  const sums = await meanOf(mds, momentsTask, contextOf(mds), (placed + 1) ** 2);
  const moments = matrix(placed + 1, placed + 1, sums);
  const mean = rowOf(moments, placed).slice(0, placed);
  const covariance = matrixOf(placed, placed, (i, j) => entry(moments, i, j) - mean[i] * mean[j]);
  const { values, vectors } = topEigen(covariance, placed);
  const varying = values.filter((value) => value > Math.max(floor, (RANK_TOLERANCE / 10) * values[0])).length;
  if (varying === 0) vectors.data.fill(0);

  const dims = Math.max(1, varying);
  const variances = Array.from(values.subarray(0, dims), (value) => (varying > 0 ? value : 0));
  return { mean, rotation: matrixOf(placed, dims, (i, j) => entry(vectors, j, i)), variances };
}

/** Rewrites the first axes in place, and chooses their signs. */
export async function applyFinish(mds: MethodContext, { mean, rotation }: Finish): Promise<Finish> {
  const { executor, space, axes } = mds;
  const { rows: placed, columns: dims } = rotation;
  const vectors = transpose(rotation);
  const transform = matrixOf(dims, placed + 1, (i, j) =>
    j < placed ? entry(vectors, i, j) : -dot(mean, rowOf(vectors, i)),
  );
  const powers = await meanOf(mds, rotateTask, { ...contextOf(mds), transform }, 2 * dims);

  // Measured again, since an eigenvalue far below the largest has few digits.
  const variances = Array.from(powers.subarray(0, dims));
  const signs = variances.map((variance, axis) => signOf(axes[axis], variance, powers[dims + axis]));
  const stretch = { axes, factors: signs.map((sign) => sign * space.spec.unit) };
  await executor.run({ task: stretchTask, context: stretch, count: signs.length, onResult() {} });
  return { mean, rotation: matrixOf(placed, dims, (i, j) => entry(rotation, i, j) * signs[j]), variances };
}

function signOf(axis: Float64Array, variance: number, meanCube: number): number {
  if (Math.abs(meanCube) > SYMMETRIC * variance ** 1.5) return Math.sign(meanCube);
  const offCenter = Math.sqrt(SYMMETRIC * variance);
  return Math.sign(axis.find((value) => Math.abs(value) > offCenter) ?? 1);
}
