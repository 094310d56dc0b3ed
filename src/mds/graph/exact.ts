// The exact search for neighbors, which compares a query with every row.
import { UsageError } from '../../contract/errors';
import type { Matrix } from '../../linalg/matrix';
import { withScratch } from '../../linalg/scratch';
import { chunkAt, chunksOf, tilesOf, type Chunks, type RowRange } from '../passes/chunks';
import { runChunks, type Executor, type Task } from '../passes/executor';
import { rowAt } from '../space/members';
import { openSpace } from '../space/open-space';
import { rowCost, rulerTo } from '../space/ruler';
import { Smallest, type Found } from '../space/smallest';
import type { Space, SpaceSpec } from '../space/space';

export interface Neighbors {
  rows: number[];
  distances: number[];
}

export interface Search {
  spec: SpaceSpec;
  chunks: Chunks;
  targets: Uint32Array;
  count: number;
}

/**
 * Each query's `count` nearest among the positions of `tiles`. `squaresOf` gives a row for each position of a
 * tile, and a column for each query. `own` has the queries' own positions, which are passed over.
 */
export function nearestInTiles(
  tiles: Iterable<RowRange>,
  squaresOf: (tile: RowRange) => Matrix,
  own: ArrayLike<number>,
  count: number,
): Found[] {
  const lists = Array.from(own, () => new Smallest(count));
  const bars = new Float64Array(own.length).fill(Infinity);
  for (const tile of tiles) {
    withScratch(() => {
      const { data } = squaresOf(tile);
      for (let position = tile.start, at = 0; at < data.length; position++) {
        for (let j = 0; j < bars.length; j++, at++) {
          if (data[at] >= bars[j] || position === own[j]) continue;
          lists[j].offer(position, data[at]);
          bars[j] = lists[j].scores[count - 1] ?? Infinity;
        }
      }
    });
  }
  return lists.map(({ ids, scores }) => ({ ids, scores }));
}

/** The same by the space's metric, for some of its positions or for loaded rows from elsewhere. */
export function nearestInSpace(
  space: Space,
  queries: Uint32Array | Matrix,
  count: number,
  range: RowRange | number = space.size,
): Found[] {
  const own = 'data' in queries ? new Int32Array(queries.rows).fill(-1) : queries;
  return withScratch(() => {
    const ruler = rulerTo(space, queries);
    return nearestInTiles(tilesOf(range, ruler.tileRows), ruler.from, own, count);
  });
}

export const neighborsTask: Task<Search, Found[]> = {
  name: 'neighbors',
  run: (source, { spec, chunks, targets, count }, index) =>
    nearestInSpace(openSpace(source, spec), targets, count, chunkAt(chunks, index)),
};

export function searchFor(space: Space, targets: Uint32Array, count: number): Search {
  return { spec: space.spec, chunks: chunksOf(space.size, rowCost(space), 32), targets, count };
}

/** An exact search of all embedded rows. */
export async function searchAll<Context extends Search>(
  executor: Executor,
  task: Task<Context, Found[]>,
  context: Context,
): Promise<Found[]> {
  const nearest = Array.from(context.targets, () => new Smallest(context.count));
  await runChunks(executor, task, context, (lists) =>
    lists.forEach(({ ids, scores }, target) => ids.forEach((id, i) => nearest[target].offer(id, scores[i]))),
  );
  return nearest;
}

/** Under the space's metric. */
export async function nearestRows(
  executor: Executor,
  space: Space,
  row: number,
  count: number,
): Promise<Neighbors> {
  const { spec } = space;
  const position = spec.rows ? spec.rows.indexOf(row) : row;
  if (position < 0 || position >= spec.size) throw new UsageError(`Row ${row + 1} is not in this embedding.`);
  const search = searchFor(space, Uint32Array.of(position), count);
  const [nearest] = await searchAll(executor, neighborsTask, search);
  return {
    rows: nearest.ids.map((id) => rowAt(spec, id)),
    distances: nearest.scores.map((squared) => Math.sqrt(squared) * spec.unit),
  };
}
