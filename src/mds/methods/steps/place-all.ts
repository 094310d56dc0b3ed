import { dot, matrix, rowsOf, type Matrix } from '../../../linalg/matrix';
import { multiply } from '../../../linalg/products';
import { rowSums } from '../../../linalg/rows';
import { withScratch } from '../../../linalg/scratch';
import { sparseGapsFrom, type SparseRows } from '../../../linalg/sparse';
import { placeSeen, seenFrom, sparsePlacer, type Placer } from '../../classical';
import { chunkAt, chunksOf, tileRows, tilesOf, type Chunks, type RowRange } from '../../passes/chunks';
import type { Task } from '../../passes/executor';
import { writeAxes } from '../../space/axes';
import { rowsAt } from '../../space/members';
import { openSpace } from '../../space/open-space';
import { forEachMeasured, measuredSparsely, rulerTo } from '../../space/ruler';
import { forEachSparseTile, forEachTile, type Space, type SpaceSpec } from '../../space/space';
import type { Estimate, MethodContext, RawEmbedding } from '../method';

/** Without `eccentricity`, none is measured. */
type Placing = Omit<MethodContext, 'eccentricity'> & { eccentricity?: Float64Array };

interface Context extends Pick<Placing, 'axes' | 'eccentricity' | 'spread'> {
  spec: SpaceSpec;
  placer: Placer;
  chunks: Chunks;
  kept?: Matrix;
}

export const placeTask: Task<Context, void> = {
  name: 'place',
  run(source, { spec, placer, axes, chunks, eccentricity, spread, kept }, index) {
    const space = openSpace(source, spec);
    const place = (seen: Matrix, tile: RowRange): void => {
      if (!spread)
        eccentricity?.set(
          rowSums(seen).map((sum) => sum / seen.columns),
          tile.start,
        );
      writeAxes(axes, rowsAt(spec, tile), placeSeen(placer, seen));
    };
    if (kept) {
      for (const tile of tilesOf(chunkAt(chunks, index), tileRows(space.width)))
        withScratch(() => place(rowsOf(kept, tile.start, tile.start + tile.count), tile));
      return;
    }
    const { sparse } = space;
    if (placer.sample && measuredSparsely(space))
      return forEachMeasured(rulerTo(space, placer.sample), chunkAt(chunks, index), place);
    if (sparse && spread && placer.center) {
      return withScratch(() => {
        const placeSparse = sparsePlacer(sparse, placer);
        forEachSparseTile(sparse, chunkAt(chunks, index), (block, tile) => {
          eccentricity?.set(sparseEccentricity(block, spread), tile.start);
          writeAxes(axes, rowsAt(spec, tile), placeSparse(block));
        });
      });
    }
    forEachTile(space, chunkAt(chunks, index), (block, tile) => {
      if (spread) eccentricity?.set(eccentricityOf(space, block, spread), tile.start);
      place(seenFrom(space, placer, block), tile);
    });
  },
};

/** With a shortcut, a row's mean squared distance from all rows follows from their mean and variance. */
export function eccentricityOf(
  space: Space,
  rows: Matrix,
  { mean, variance }: NonNullable<MethodContext['spread']>,
): Float64Array {
  const { data } = space.squaredDistances(rows, matrix(1, mean.length, mean));
  for (let i = 0; i < data.length; i++) data[i] += variance;
  return data;
}

export function sparseEccentricity(
  rows: SparseRows,
  { mean, variance }: NonNullable<MethodContext['spread']>,
): Float64Array {
  return sparseGapsFrom(rows, mean, dot(mean, mean) + variance);
}

/** Prepared rows are near the origin already, so the center can move into the shift and save a sweep. */
function withoutCenter(placer: Placer): Placer {
  const { center, weights } = placer;
  if (!center) return placer;
  const image = multiply(matrix(1, center.length, center), weights).data;
  return {
    center: center.map(() => 0),
    weights,
    shift: placer.shift.map((value, axis) => value - image[axis]),
  };
}

/** Places every row by one rule, partition by partition. `kept` has their distances to its sample, if known. */
export async function placeAll(
  mds: Placing,
  placer: Placer,
  estimate: Estimate,
  kept?: Matrix,
): Promise<Omit<RawEmbedding, 'sample'>> {
  const { space, axes, eccentricity, spread } = mds;
  const chunks = chunksOf(space.size, space.width, 64);
  const advance = mds.step('Placing rows', 0.95);
  mds.estimated(estimate);
  // Where no distance is measured, the threads need no copy of the sample.
  const sent = kept
    ? { weights: placer.weights, shift: placer.shift, sample: matrix(0, 0) }
    : withoutCenter(placer);
  await mds.executor.run({
    task: placeTask,
    context: { spec: space.spec, placer: sent, axes, chunks, eccentricity, spread, kept },
    count: chunks.count,
    onResult(_, index) {
      mds.placed(chunkAt(chunks, index));
      advance(index + 1, chunks.count, true);
    },
  });
  return { ...estimate, placer: () => placer, partitions: chunks.count };
}
