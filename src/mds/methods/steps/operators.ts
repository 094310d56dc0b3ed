// Matrices too large to decompose directly, applied to a few vectors at a time on the workers.
import { topEigenOf, type Eigen } from '../../../linalg/eigen';
import { addScaled, copyOf, matrix, scratchMatrix, type Matrix } from '../../../linalg/matrix';
import { columnProducts, rowProducts } from '../../../linalg/products';
import { scratchCopy, withScratch } from '../../../linalg/scratch';
import { seenFrom } from '../../classical/placer';
import { chunkAt, chunksOf, type Chunks } from '../../passes/chunks';
import type { Task } from '../../passes/executor';
import { openSpace } from '../../space/open-space';
import { forEachTile, type SpaceSpec } from '../../space/space';
import type { MethodContext } from '../method';

export type Apply = (vectors: Matrix) => Promise<Matrix>;

export async function iterate(mds: MethodContext, apply: Apply, size: number): Promise<Eigen> {
  const advance = mds.step('Finding the axes', 0.93);
  const eigen = await topEigenOf(apply, size, mds.dims, (share) => advance(share, 1));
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
