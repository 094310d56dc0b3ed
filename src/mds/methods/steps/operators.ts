// Matrices too large to decompose directly, applied to a few vectors at a time on the workers.
import { topEigenOf, type Eigen } from '../../../linalg/eigen';
import {
  addScaled,
  copyOf,
  matrix,
  scale,
  scratchMatrix,
  transpose,
  type Matrix,
} from '../../../linalg/matrix';
import { columnProducts, rowProducts } from '../../../linalg/products';
import { centerColumns, rowSums } from '../../../linalg/rows';
import { scratchCopy, withScratch } from '../../../linalg/scratch';
import { chunkAt, chunksOf, tilesOf, type Chunks } from '../../passes/chunks';
import type { Task } from '../../passes/executor';
import { sharedDoubles } from '../../passes/shared-arrays';
import { openSpace } from '../../space/open-space';
import { forEachTile, type SpaceSpec } from '../../space/space';
import type { MethodContext } from './method';
import { seenFrom } from './placer';

type Apply = (vectors: Matrix) => Promise<Matrix>;

export async function iterate(mds: MethodContext, apply: Apply, size: number): Promise<Eigen> {
  const advance = mds.step('Finding the axes', 0.85);
  let passes = 0;
  const counted: Apply = (vectors) => {
    // The number of passes is not known beforehand.
    advance(++passes, passes + 10);
    return apply(vectors);
  };
  const eigen = await topEigenOf(counted, size, mds.dims);
  if (!eigen.converged) {
    mds.warn({
      message: 'The eigenvalues are so close together that the axes are not exact to the last digits.',
    });
  }
  return eigen;
}

interface ScatterContext {
  spec: SpaceSpec;
  chunks: Chunks;
  center: Float64Array;
  vectors: Matrix;
}

export const applyScatterTask: Task<ScatterContext, Matrix> = {
  name: 'applyScatter',
  run: (source, { spec, chunks, center, vectors }, index) =>
    withScratch(() => {
      const space = openSpace(source, spec);
      const near = { ...vectors, data: scratchCopy(vectors.data) };
      const sum = matrix(vectors.rows, vectors.columns);
      const add = (block: Matrix): void => {
        const rows = seenFrom(space, { center }, block);
        const scores = rowProducts(rows, near, scratchMatrix(rows.rows, near.rows));
        addScaled(sum.data, 1, columnProducts(scores, rows, scratchMatrix(sum.rows, sum.columns)).data);
      };
      forEachTile(space, chunkAt(chunks, index), add, 64);
      return sum;
    }),
};

/** Y'Y for the centered rows Y, at one pass over the rows per use. */
export function scatterOperator({ space, executor }: MethodContext, center: Float64Array): Apply {
  const chunks = chunksOf(space.size, space.width, 32);
  return async (vectors) => {
    const sum = matrix(vectors.rows, vectors.columns);
    await executor.run({
      task: applyScatterTask,
      context: { spec: space.spec, chunks, center, vectors: copyOf(vectors) },
      count: chunks.count,
      onResult: (part) => addScaled(sum.data, 1, part.data),
    });
    return sum;
  };
}

interface DenseContext {
  chunks: Chunks;
  /** All squared distances, in shared memory. */
  squares: Float64Array;
}

export const fillDistancesTask: Task<DenseContext & { spec: SpaceSpec }, Float64Array> = {
  name: 'fillDistances',
  run(source, { spec, chunks, squares }, index) {
    const space = openSpace(source, spec);
    const chunk = chunkAt(chunks, index);
    const sums = new Float64Array(chunk.count);
    withScratch(() => {
      const own = space.load(chunk);
      forEachTile(space, { start: 0, count: space.size }, (others, { start, count }) => {
        const block = space.squaredDistances(own, others);
        addScaled(sums, 1, rowSums(block));
        for (let i = 0; i < chunk.count; i++) {
          squares.set(
            block.data.subarray(i * count, (i + 1) * count),
            (chunk.start + i) * space.size + start,
          );
        }
      });
    });
    return sums;
  },
};

export const applyDistancesTask: Task<DenseContext & { vectors: Matrix }, Matrix> = {
  name: 'applyDistances',
  run: (_source, { chunks, squares, vectors }, index) =>
    withScratch(() => {
      const size = chunks.rows;
      const chunk = chunkAt(chunks, index);
      const near = { ...vectors, data: scratchCopy(vectors.data) };
      const images = matrix(chunk.count, vectors.rows);
      for (const { start, count } of tilesOf(chunk, 64)) {
        const rows = matrix(count, size, squares.subarray(start * size, (start + count) * size));
        images.data.set(rowProducts(rows, near).data, (start - chunk.start) * vectors.rows);
      }
      return images;
    }),
};

/** Q = -PDP/2 from all squared distances D, which are held in memory, and the row means of D. */
export async function innerProductOperator(
  mds: MethodContext,
): Promise<{ apply: Apply; means: Float64Array }> {
  const { space, executor } = mds;
  const { size } = space;
  const chunks = { rows: size, count: Math.ceil(size / 256) };
  const squares = sharedDoubles(size * size);
  const means = new Float64Array(size);
  const advance = mds.step('Measuring distances', 0.5);
  await executor.run({
    task: fillDistancesTask,
    context: { spec: space.spec, chunks, squares },
    count: chunks.count,
    onResult(sums, index) {
      means.set(
        sums.map((sum) => sum / size),
        chunkAt(chunks, index).start,
      );
      advance(index + 1, chunks.count);
    },
  });
  const apply: Apply = async (vectors) => {
    const centered = transpose(vectors);
    centerColumns(centered);
    const images = matrix(size, vectors.rows);
    await executor.run({
      task: applyDistancesTask,
      context: { chunks, squares, vectors: transpose(centered) },
      count: chunks.count,
      onResult: (part, index) => images.data.set(part.data, chunkAt(chunks, index).start * vectors.rows),
    });
    centerColumns(images);
    scale(images.data, -0.5);
    return transpose(images);
  };
  return { apply, means };
}
