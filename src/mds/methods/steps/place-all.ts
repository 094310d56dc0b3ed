import { matrix } from '../../../linalg/matrix';
import { multiply } from '../../../linalg/products';
import { chunkAt, chunksOf, type Chunks } from '../../passes/chunks';
import type { Task } from '../../passes/executor';
import { writeAxes } from '../../space/axes';
import { rowsAt } from '../../space/members';
import { openSpace } from '../../space/open-space';
import { forEachTile, type SpaceSpec } from '../../space/space';
import type { Estimate, MethodContext, RawEmbedding } from './method';
import { placeSeen, seenFrom, type Placer } from './placer';

interface Context {
  spec: SpaceSpec;
  placer: Placer;
  axes: Float64Array[];
  chunks: Chunks;
}

export const placeTask: Task<Context, void> = {
  name: 'place',
  run(source, { spec, placer, axes, chunks }, index) {
    const space = openSpace(source, spec);
    forEachTile(space, chunkAt(chunks, index), (block, tile) => {
      writeAxes(axes, rowsAt(spec, tile), placeSeen(placer, seenFrom(space, placer, block)));
    });
  },
};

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

/** Places every row by one rule, partition by partition. */
export async function placeAll(
  mds: MethodContext,
  placer: Placer,
  estimate: Estimate,
): Promise<Omit<RawEmbedding, 'sample'>> {
  const { space, axes } = mds;
  const chunks = chunksOf(space.size, space.width, 64);
  const advance = mds.step('Placing rows', 0.95);
  mds.estimated(estimate);
  await mds.executor.run({
    task: placeTask,
    context: { spec: space.spec, placer: withoutCenter(placer), axes, chunks },
    count: chunks.count,
    onResult(_, index) {
      mds.placed(chunkAt(chunks, index));
      advance(index + 1, chunks.count, true);
    },
  });
  return { ...estimate, placer, partitions: chunks.count };
}
