import { addScaled, entry, matrix, scratchMatrix, type Matrix } from '../../linalg/matrix';
import { columnProducts } from '../../linalg/products';
import { chunkAt, chunksOf, type Chunks } from '../passes/chunks';
import type { Task } from '../passes/executor';
import { inspectValues } from '../prepare/inspect-values';
import { readAxes } from '../space/axes';
import { rowsAt } from '../space/members';
import { openSpace } from '../space/open-space';
import { forEachTile, rawSpec, type SpaceSpec } from '../space/space';
import type { Coordinates, Provenance } from './provenance';

export const loadingsTask: Task<{ spec: SpaceSpec; chunks: Chunks; axes: Float64Array[] }, Matrix> = {
  name: 'loadings',
  run(source, { spec, chunks, axes }, index) {
    const sums = matrix(source.columns, axes.length);
    forEachTile(openSpace(source, spec), chunkAt(chunks, index), (block, tile) => {
      const coordinates = readAxes(axes, rowsAt(spec, tile));
      addScaled(
        sums.data,
        1,
        columnProducts(block, coordinates, scratchMatrix(sums.rows, sums.columns)).data,
      );
    });
    return sums;
  },
};

/** Correlations of the columns as they were read, with a missing value taken as the mean. */
export async function loadings(
  { executor, features, prepared }: Provenance,
  { axes, summary }: Coordinates,
): Promise<number[][]> {
  if (features.input === 'distances') return [];
  const { size } = prepared.space;
  const raw = rawSpec(prepared.space.spec);
  const { mean, squares } = (await inspectValues(executor, raw, { drop: 'none' })).stats;
  const factor = squares.map((sum, j) => (sum > 0 && !features.categories?.[j] ? 1 / Math.sqrt(sum) : 0));
  const chunks = chunksOf(size, mean.length, 32);
  const sums = matrix(mean.length, axes.length);
  await executor.run({
    task: loadingsTask,
    context: { spec: { ...raw, fill: mean, scaling: { offset: mean, factor } }, chunks, axes },
    count: chunks.count,
    onResult: (part) => addScaled(sums.data, 1, part.data),
  });
  return features.names.map((_, j) =>
    summary.variances.map((variance, axis) =>
      variance > 0 ? entry(sums, j, axis) / Math.sqrt(size * variance) : 0,
    ),
  );
}
