import { UsageError } from '../../errors';
import { withScratch } from '../../linalg/scratch';
import { chunkAt, chunksOf, type Chunks } from '../passes/chunks';
import type { Executor, Task } from '../passes/executor';
import { openSpace } from '../space/open-space';
import { forEachTile, type Space, type SpaceSpec } from '../space/space';
import { Smallest } from './smallest';

export interface Neighbors {
  rows: number[];
  distances: number[];
}

interface Context {
  spec: SpaceSpec;
  chunks: Chunks;
  position: number;
  count: number;
}

export const neighborsTask: Task<Context, Pick<Smallest, 'ids' | 'scores'>> = {
  name: 'neighbors',
  run: (source, { spec, chunks, position, count }, index) =>
    withScratch(() => {
      const space = openSpace(source, spec);
      const target = space.load({ start: position, count: 1 });
      const nearest = new Smallest(count);
      forEachTile(space, chunkAt(chunks, index), (block, { start }) => {
        const { data } = space.squaredDistances(block, target);
        for (let i = 0; i < data.length; i++) if (start + i !== position) nearest.offer(start + i, data[i]);
      });
      return { ids: nearest.ids, scores: nearest.scores };
    }),
};

/** An exact search of all embedded rows, under the space's metric. */
export async function nearestRows(
  executor: Executor,
  space: Space,
  row: number,
  count: number,
): Promise<Neighbors> {
  const { spec } = space;
  const position = spec.rows ? spec.rows.indexOf(row) : row;
  if (position < 0 || position >= spec.size) throw new UsageError(`Row ${row + 1} is not in this embedding.`);
  const chunks = chunksOf(space.size, space.width, 32);
  const nearest = new Smallest(count);
  await executor.run({
    task: neighborsTask,
    context: { spec, chunks, position, count },
    count: chunks.count,
    onResult: ({ ids, scores }) => ids.forEach((id, i) => nearest.offer(id, scores[i])),
  });
  return {
    rows: nearest.ids.map((id) => spec.rows?.[id] ?? id),
    distances: nearest.scores.map((squared) => Math.sqrt(squared) * spec.unit),
  };
}
