import { RowError } from '../../../contract/errors';
import { fromLists, matrix, rowOf, scale, scratchMatrix, type Matrix } from '../../../linalg/matrix';
import { multiply } from '../../../linalg/products';
import { shiftRows } from '../../../linalg/rows';
import { withScratch } from '../../../linalg/scratch';
import { sparseGapsFrom } from '../../../linalg/sparse';
import { placeSeen, seenFrom, sparsePlacer, type Placer } from '../../classical';
import { chunkAt, chunksOf, type Chunks, type RowRange } from '../../passes/chunks';
import { runChunks, type Executor, type Task } from '../../passes/executor';
import { sharedBytes } from '../../passes/shared-arrays';
import { inspectForMetric } from '../../prepare/inspect-values';
import { createAxes, writeAxes } from '../../space/axes';
import { rowAt, rowsAt } from '../../space/members';
import { METRIC_TABLE } from '../../space/metrics';
import { openSpace } from '../../space/open-space';
import { forEachSparseTile, forEachTile, type SpaceSpec } from '../../space/space';
import { offsetsOf, squaresOf, type Model, type Placement, type Projection } from './model';

interface Context {
  spec: SpaceSpec;
  chunks: Chunks;
  placer: Placer;
  /** Whether the rows are themselves distances to the sample. */
  given: boolean;
  mean: Float64Array;
  /** Includes the unit. */
  rotation: Matrix;
  farness: Model['farness'];
  axes: Float64Array[];
  far: Uint8Array;
}

export const projectTask: Task<Context, { placed: number; far: number }> = {
  name: 'project',
  run(source, { spec, chunks, placer, given, mean, rotation, farness, axes, far }, index) {
    const space = openSpace(source, spec);
    const counts = { placed: 0, far: 0 };
    const write = (placed: Matrix, squares: Float64Array, tile: RowRange): void => {
      for (let i = 0; i < tile.count; i++) {
        const { radius, residual } = offsetsOf(farness.center, squares[i], placed, i);
        if (!Number.isNaN(radius)) counts.placed++;
        if (!(radius > farness.radiusLimit || residual > farness.residualLimit)) continue;
        far[rowAt(spec, tile.start + i)] = 1;
        counts.far++;
      }
      shiftRows(placed, mean);
      const turned = multiply(placed, rotation, scratchMatrix(placed.rows, rotation.columns));
      writeAxes(axes, rowsAt(spec, tile), turned);
    };
    const [{ sparse }, { center }, range] = [space, placer, chunkAt(chunks, index)];
    if (sparse && center) {
      const needsEntries = spec.kind === 'features' && !!METRIC_TABLE[spec.metric.name].undefinedRows;
      withScratch(() => {
        const place = sparsePlacer(sparse, placer);
        forEachSparseTile(sparse, range, (block, tile) => {
          const placed = place(block);
          for (let row = 0; needsEntries && row < block.rows; row++)
            if (block.starts[row] === block.starts[row + 1]) rowOf(placed, row).fill(NaN);
          write(placed, sparseGapsFrom(block, center), tile);
        });
      });
      return counts;
    }
    forEachTile(space, range, (block, tile) => {
      if (given) block.data.forEach((distance, at) => (block.data[at] = distance * distance));
      const seen = given ? block : seenFrom(space, placer, block);
      write(placeSeen(placer, seen), squaresOf(placer, seen), tile);
    });
    return counts;
  },
};

function placerOf(placement: Placement): Placer {
  const map = { weights: fromLists(placement.weights), shift: Float64Array.from(placement.shift) };
  if (placement.kind === 'affine') return { ...map, center: Float64Array.from(placement.center) };
  return { ...map, sample: placement.sample.length > 0 ? fromLists(placement.sample) : matrix(0, 0) };
}

/** Places the executor's rows, whose columns are the model's features. */
export async function project(
  executor: Executor,
  model: Model,
  onProgress?: (fraction: number) => void,
): Promise<Projection> {
  const { rows, columns } = executor.source;
  const { preparation, finishing, farness } = model;
  const given = model.features.input === 'distances';
  const { kept, firstMissing, firstNegative } = await inspectForMetric(executor, { size: rows }, model, {
    signs: given,
  });
  if (firstNegative) {
    const { value, row, column } = firstNegative;
    throw new RowError(`The distance is ${value}, but must be 0 or more.`, row, column);
  }
  const spec: SpaceSpec = {
    kind: 'features',
    ...kept,
    metric: { name: model.metric, side: model.side },
    transform: model.transform,
    total: model.total,
    columns: model.variable && Int32Array.from(model.variable),
    fill: firstMissing && Float64Array.from({ length: columns }, (_, j) => preparation.fill?.[j] ?? NaN),
    scaling: { offset: Float64Array.from(preparation.offset), factor: Float64Array.from(preparation.factor) },
    unit: finishing.unit,
  };
  const rotation = fromLists(finishing.rotation);
  scale(rotation.data, finishing.unit);
  const axes = createAxes(rotation.columns, rows, !kept.rows);
  const far = sharedBytes(rows);
  const projection = { spec, axes, far, farRows: 0, skippedRows: rows };
  const chunks = chunksOf(kept.size, columns, 64);
  const mean = Float64Array.from(finishing.mean);
  const context = {
    spec,
    chunks,
    placer: placerOf(model.placement),
    given,
    mean,
    rotation,
    farness,
    axes,
    far,
  };
  await runChunks(executor, projectTask, context, (counts, index) => {
    projection.farRows += counts.far;
    projection.skippedRows -= counts.placed;
    onProgress?.((index + 1) / chunks.count);
  });
  return projection;
}
