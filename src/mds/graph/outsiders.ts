// The neighbors, among an embedding's rows, of rows from another table.
import { matrix, rowsOf, scratchMatrix, type Matrix } from '../../linalg/matrix';
import { gatherVectors, Nearest, type Vectors } from '../../linalg/nearest';
import { scratchFloats, withScratch } from '../../linalg/scratch';
import { tilesOf } from '../passes/chunks';
import type { Executor, Task } from '../passes/executor';
import { allRows } from '../passes/random';
import { sharedCopy, sharedDoubles } from '../passes/shared-arrays';
import { openSpace } from '../space/open-space';
import { Smallest, type Found } from '../space/smallest';
import type { Space, SpaceSpec } from '../space/space';
import { nearestInSpace } from './exact';
import { assign, searchCells } from './inverted-file';
import { copyTexts, hasWords, indexWords, searchWords } from './inverted-index';
import { buildIndex, candidatesFor, comparesAll, type SearchIndex } from './neighbor-graph';
import { frameOf, rankCandidates, rankedAtOnce } from './ranking';
import { sketchBlock } from './sketch';

const TASK_ROWS = 1024;
/** Numbers of the other table that are loaded at once. */
const BATCH_VALUES = 2 ** 23;

interface Context {
  spec: SpaceSpec;
  batch: Matrix;
  count: number;
  search?: SearchIndex;
}

function searchIndex(
  space: Space,
  rows: Matrix,
  { rule, cells, scanRows }: SearchIndex,
  count: number,
): Found[] {
  const queries = { dims: rule.dims, values: scratchFloats(rows.rows * rule.dims) };
  withScratch(() => sketchBlock(space, rule, space.load({ start: 0, count: 0 }, rows), queries.values));
  const effort = { scanRows, size: candidatesFor(space, rule, count) };
  const candidates = searchCells(cells, queries, assign(queries, cells.centers), effort);
  return [...tilesOf(rows.rows, rankedAtOnce(space))].flatMap((tile) => {
    const asked = { candidates, first: tile.start, frame: frameOf(rule) };
    return rankCandidates(space, rowsOf(rows, tile.start, tile.start + tile.count), asked, count);
  });
}

export const outsidersTask: Task<Context, Found[]> = {
  name: 'outsiders',
  run: (source, { spec, batch, count, search }, index) =>
    withScratch(() => {
      const space = openSpace(source, spec);
      const own = rowsOf(batch, index * TASK_ROWS, Math.min(batch.rows, (index + 1) * TASK_ROWS));
      const rows = scratchMatrix(own.rows, own.columns);
      rows.data.set(own.data);
      const found = search ? searchIndex(space, rows, search, count) : nearestInSpace(space, rows, count);
      return found.map(({ ids, scores }) => ({ ids, scores }));
    }),
};

export interface OutsideRequest {
  /** The other table's rows, prepared as the embedding's are. */
  others: Space;
  /** The positions in `others` to look for. `onFound` counts through this list. */
  positions: Uint32Array;
  count: number;
  seed: number;
  onFound(index: number, found: Found): void;
}

/** By the metric. `executor` is the embedding's. */
export async function findForOutsiders(
  executor: Executor,
  space: Space,
  request: OutsideRequest,
): Promise<void> {
  const { others, positions, count, seed, onFound } = request;
  if (hasWords(space) && others.sparse) {
    const queries = await copyTexts(executor, others, positions);
    const order = sharedCopy(allRows(positions.length));
    return searchWords(executor, await indexWords(executor, space), { queries, order, count }, onFound);
  }
  const search = comparesAll(space, positions.length)
    ? undefined
    : await buildIndex(executor, space, { seed });
  for (const { start, count: size } of tilesOf(positions.length, Math.ceil(BATCH_VALUES / space.width))) {
    const batch = matrix(size, space.width, sharedDoubles(size * space.width));
    withScratch(() => batch.data.set(others.load(positions.subarray(start, start + size)).data));
    await executor.run({
      task: outsidersTask,
      context: { spec: space.spec, batch, count, search },
      count: Math.ceil(size / TASK_ROWS),
      onResult: (lists, index) => lists.forEach((found, i) => onFound(start + index * TASK_ROWS + i, found)),
    });
  }
}

/** By Euclidean distance between vectors, all against all. */
export function findAmongVectors(
  members: Vectors,
  others: Vectors,
  { count, onFound }: Pick<OutsideRequest, 'count' | 'onFound'>,
): void {
  const [every, asked] = [members, others].map(({ dims, values }) => allRows(values.length / dims));
  for (const { start, count: size } of tilesOf(asked.length, TASK_ROWS)) {
    withScratch(() => {
      const nearest = new Nearest(gatherVectors(others, asked.subarray(start, start + size)), count);
      nearest.offer(members, every);
      nearest.sort();
      for (let i = 0; i < size; i++) {
        const found = new Smallest(count);
        for (let rank = 0; rank < count; rank++)
          found.offer(nearest.row(i, rank), nearest.squaredDistance(i, rank));
        onFound(start + i, found);
      }
    });
  }
}
