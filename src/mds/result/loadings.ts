import { addScaled, copyOf, entry, matrix, scratchMatrix, type Matrix } from '../../linalg/matrix';
import { columnProducts } from '../../linalg/products';
import { withScratch } from '../../linalg/scratch';
import { addSparseColumnProducts } from '../../linalg/sparse';
import { chunkAt, chunksOf, type Chunks } from '../passes/chunks';
import { runChunks, type Task } from '../passes/executor';
import { inspectValues } from '../prepare/inspect-values';
import { keepingZeros } from '../prepare/scaling';
import { readAxes } from '../space/axes';
import { isMostlyZeros } from '../space/feature-space';
import { rowsAt } from '../space/members';
import { openSpace } from '../space/open-space';
import { forEachSparseTile, forEachTile, rawSpec, type SpaceSpec } from '../space/space';
import type { Coordinates, Provenance } from './provenance';

export const loadingsTask: Task<{ spec: SpaceSpec; chunks: Chunks; axes: Float64Array[] }, Matrix> = {
  name: 'loadings',
  run(source, { spec, chunks, axes }, index) {
    const space = openSpace(source, spec);
    const { sparse } = space;
    if (sparse) {
      return withScratch(() => {
        const sums = scratchMatrix(source.columns, axes.length);
        sums.data.fill(0);
        forEachSparseTile(sparse, chunkAt(chunks, index), (block, tile) =>
          addSparseColumnProducts(block, readAxes(axes, rowsAt(spec, tile)), sums),
        );
        return copyOf(sums);
      });
    }
    const sums = matrix(source.columns, axes.length);
    forEachTile(space, chunkAt(chunks, index), (block, tile) => {
      const coordinates = readAxes(axes, rowsAt(spec, tile));
      const products = columnProducts(block, coordinates, scratchMatrix(sums.rows, sums.columns));
      addScaled(sums.data, 1, products.data);
    });
    return sums;
  },
};

/** Correlations of the columns as they were read, or log-normalized, with a missing value taken as the mean. */
export async function loadings(
  { executor, features, prepared }: Provenance,
  { axes, summary }: Coordinates,
): Promise<number[][]> {
  if (features.input === 'distances') return [];
  const { size, spec } = prepared.space;
  const raw = rawSpec(spec);
  if (spec.kind === 'features' && spec.total)
    Object.assign(raw, { transform: spec.transform, total: spec.total, fill: spec.fill });
  const { stats } = await inspectValues(executor, raw, { drop: 'none' });
  const { mean, squares } = stats;
  const factor = squares.map((sum, j) => (sum > 0 && !features.categories?.[j] ? 1 / Math.sqrt(sum) : 0));
  const chunks = chunksOf(size, mean.length, 32);
  const sums = matrix(mean.length, axes.length);
  // The axes are centered, so sparse columns need not be.
  const scaling = isMostlyZeros(executor.source)
    ? keepingZeros({ offset: mean, factor }, stats)
    : { offset: mean, factor };
  await runChunks(
    executor,
    loadingsTask,
    { spec: { ...raw, fill: raw.fill ?? mean, scaling }, chunks, axes },
    (part) => addScaled(sums.data, 1, part.data),
  );
  return features.names.map((_, j) =>
    summary.variances.map((variance, axis) =>
      variance > 0 ? entry(sums, j, axis) / Math.sqrt(size * variance) : 0,
    ),
  );
}
