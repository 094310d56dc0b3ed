// Ranking by the run's own metric.
import { rowOf, rowsOf, scratchMatrix, type Matrix } from '../../../linalg/matrix';
import type { Nearest } from '../../../linalg/nearest';
import { scratchArray, scratchIndices, withScratch } from '../../../linalg/scratch';
import { wasm } from '../../../linalg/wasm';
import { tilesOf } from '../../passes/chunks';
import { Smallest } from '../../space/smallest';
import { forEachTile, type Space } from '../../space/space';

/** Stands for the position of a query that is not one of the space's rows. */
export const OUTSIDE = -1;
const LOADED_AT_ONCE = 32;

/** The nearest `count` among all rows, for each loaded row. `first` is the position of the first of those. */
export function rankAll(space: Space, queries: Matrix, first: number, count: number): Smallest[] {
  const found = Array.from({ length: queries.rows }, () => new Smallest(count));
  const compare = (block: Matrix, { start }: { start: number }): void => {
    const { data } = space.squaredDistances(queries, block);
    for (let i = 0, at = 0; i < queries.rows; i++) {
      const own = first === OUTSIDE ? OUTSIDE : first + i;
      const nearest = found[i];
      for (let j = start; j < start + block.rows; j++, at++) if (j !== own) nearest.offer(j, data[at]);
    }
  };
  // A row of precomputed distances is read whole, so it is read once.
  const tile = space.spec.kind === 'distances' ? space.size : undefined;
  forEachTile(space, { start: 0, count: space.size }, compare, tile);
  return found;
}

/** Queries that are ranked together. They stay in the cache while their candidates pass by. */
export const rankedAtOnce = ({ width }: Space): number =>
  Math.max(16, Math.min(256, Math.floor(2 ** 17 / width)));

/** From one loaded row to the picked rows of `queries`. All of them are scratch. */
function measure(space: Space, row: Matrix, queries: Matrix, picks: Uint32Array, out: Float64Array): void {
  const { width } = space;
  if (space.shortcut) {
    // prettier-ignore
    wasm().kernels.pickedGaps(row.data.byteOffset, queries.data.byteOffset, width, picks.byteOffset, picks.length, out.byteOffset);
    return;
  }
  withScratch(() => {
    const picked = scratchMatrix(picks.length, width);
    picks.forEach((query, i) => picked.data.set(rowOf(queries, query), i * width));
    out.set(space.squaredDistances(picked, row).data);
  });
}

/**
 * The nearest `count` candidates of each loaded row. Its candidates are those of query `first` and on. Near rows
 * share most of theirs, so each is loaded once. `own` has the queries' positions, if they are rows of the space.
 */
export function rankCandidates(
  space: Space,
  queries: Matrix,
  { candidates, first, own }: { candidates: Nearest; first: number; own?: Uint32Array },
  count: number,
): Smallest[] {
  const found = Array.from({ length: queries.rows }, () => new Smallest(count));
  const askers = new Map<number, number[]>();
  for (let query = 0; query < queries.rows; query++) {
    for (let rank = 0; rank < candidates.size; rank++) {
      const row = candidates.row(first + query, rank);
      if (row !== own?.[query] && !askers.get(row)?.push(query)) askers.set(row, [query]);
    }
  }
  const rows = Uint32Array.from(askers.keys()).sort();
  for (const tile of tilesOf({ start: 0, count: rows.length }, LOADED_AT_ONCE)) {
    withScratch(() => {
      const block = space.load(rows.subarray(tile.start, tile.start + tile.count));
      const [picks, squares] = [scratchIndices(queries.rows), scratchArray(queries.rows)];
      for (let i = 0; i < tile.count; i++) {
        const row = rows[tile.start + i];
        const asking = askers.get(row)!;
        picks.set(asking);
        measure(space, rowsOf(block, i, i + 1), queries, picks.subarray(0, asking.length), squares);
        for (let j = 0; j < asking.length; j++) found[asking[j]].offer(row, squares[j]);
      }
    });
  }
  return found;
}
