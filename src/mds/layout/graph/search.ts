// Looks for a vector's neighbors in the cells nearest to it, as far out as the data is found to need.
import { gatherVectors, Nearest, type Vectors } from '../../../linalg/nearest';
import { withScratch } from '../../../linalg/scratch';
import { chunkAt, type Chunks } from '../../passes/chunks';
import { listAt, type Executor, type Task } from '../../passes/executor';
import { allRows, drawRows, type Random } from '../../passes/random';
import { Smallest } from '../../space/smallest';
import { groupByLabel, type Cells } from './cells';

/** Rows that a query is compared with. The upper limit keeps the work in proportion to the rows. */
const REACH = { least: 600, cheap: 2000, most: 12_000 };
/** The share of true neighbors to find while that is cheap, and beyond. */
const RECALL = { cheap: 0.97, least: 0.95 };
const TRIAL_ROWS = 200;
const TRIAL_NEIGHBORS = 15;
/** A query chooses its cells among those nearest to its own: this many times as many as it may take. */
const CHOICE = 5;

const cellCount = ({ starts }: Cells): number => starts.length - 1;
const sizeOf = ({ starts }: Cells, cell: number): number => starts[cell + 1] - starts[cell];

/** Pairs of a query and another cell than its home that it should look in. */
function chooseCells(
  cells: Cells,
  queries: Vectors,
  homes: Uint32Array,
  residents: Uint32Array[],
  { reach, size }: { reach: number; size: number },
): { askers: number[]; asked: number[] } {
  const count = cellCount(cells);
  // No cell is empty, so `size` cells always hold enough rows.
  const most = Math.min(count, Math.max(size, Math.ceil((1.5 * reach * count) / cells.rows.length)));
  const [askers, asked]: number[][] = [[], []];
  withScratch(() => {
    const around = new Nearest(gatherVectors(cells.centers, homes), Math.min(count, CHOICE * most));
    around.offer(cells.centers, allRows(count));
    around.sort();
    const nearest = new Nearest(queries, most);
    const near = new Uint32Array(around.size);
    residents.forEach((picks, h) => {
      for (let rank = 0; rank < near.length; rank++) near[rank] = around.row(h, rank);
      nearest.offer(cells.centers, near, picks);
    });
    nearest.sort();
    residents.forEach((picks, h) => {
      for (const query of picks) {
        for (let rank = 0, seen = sizeOf(cells, homes[h]); rank < most && seen < reach; rank++) {
          const cell = nearest.row(query, rank);
          if (cell === homes[h]) continue;
          askers.push(query);
          asked.push(cell);
          seen += sizeOf(cells, cell);
        }
      }
    });
  });
  return { askers, asked };
}

/**
 * The `size` nearest rows that each query meets among about `reach`, starting in its home cell. `queries` and
 * the result are scratch.
 */
export function searchCells(
  cells: Cells,
  queries: Vectors,
  homeOf: Uint32Array,
  effort: { reach: number; size: number },
): Nearest {
  const byHome = groupByLabel(homeOf, cellCount(cells));
  const homes = allRows(cellCount(cells)).filter((cell) => byHome.starts[cell + 1] > byHome.starts[cell]);
  const residents = Array.from(homes, (cell) => listAt(byHome, cell));
  const { askers, asked } = chooseCells(cells, queries, homes, residents, effort);
  const nearest = new Nearest(queries, effort.size);
  // The home cell goes first: it sets a bar that few later rows pass.
  homes.forEach((cell, h) => nearest.offer(cells.vectors, listAt(cells, cell), residents[h]));
  const visits = groupByLabel(new Uint32Array(asked), cellCount(cells));
  for (let i = 0; i < visits.rows.length; i++) visits.rows[i] = askers[visits.rows[i]];
  for (let cell = 0; cell < cellCount(cells); cell++) {
    const picks = listAt(visits, cell);
    if (picks.length > 0) nearest.offer(cells.vectors, listAt(cells, cell), picks);
  }
  return nearest.sort();
}

interface Context {
  cells: Cells;
  chunks: Chunks;
  trial: Uint32Array;
}

/** For each trial row, its nearest in a run of cells, as pairs of cell and squared distance. */
export const trialTask: Task<Context, Float32Array> = {
  name: 'trialSearch',
  run: (_source, { cells, chunks, trial }, index) =>
    withScratch(() => {
      const nearest = new Nearest(gatherVectors(cells.vectors, trial), TRIAL_NEIGHBORS + 1);
      const { start, count } = chunkAt(chunks, index);
      const cellOf = new Map<number, number>();
      for (let cell = start; cell < start + count; cell++) nearest.offer(cells.vectors, listAt(cells, cell));
      nearest.sort();
      for (let i = 0; i < trial.length; i++)
        for (let rank = 0; rank < nearest.size; rank++) cellOf.set(nearest.row(i, rank), 0);
      for (let cell = start; cell < start + count; cell++)
        for (const row of listAt(cells, cell)) if (cellOf.has(row)) cellOf.set(row, cell);
      const found = new Float32Array(2 * trial.length * nearest.size);
      for (let i = 0, at = 0; i < trial.length; i++) {
        for (let rank = 0; rank < nearest.size; rank++) {
          found[at++] = cellOf.get(nearest.row(i, rank))!;
          found[at++] = nearest.squaredDistance(i, rank);
        }
      }
      return found;
    }),
};

/** Searches all cells for a few rows, to see how many rows a search must meet before it has their neighbors. */
export async function measureReach(executor: Executor, cells: Cells, random: Random): Promise<number> {
  const trial = drawRows(random, cells.rows.length, TRIAL_ROWS);
  const count = cellCount(cells);
  const chunks = { rows: count, count: Math.min(count, 16) };
  const truth = Array.from(trial, () => new Smallest(TRIAL_NEIGHBORS + 1));
  await executor.run({
    task: trialTask,
    context: { cells, chunks, trial },
    count: chunks.count,
    onResult(found) {
      for (let at = 0; at < found.length; at += 2)
        truth[Math.floor(at / 2 / (TRIAL_NEIGHBORS + 1))].offer(found[at], found[at + 1]);
    },
  });
  const needs: number[] = [];
  withScratch(() => {
    const nearest = new Nearest(gatherVectors(cells.vectors, trial), Math.min(count, 256));
    nearest.offer(cells.centers, allRows(count));
    nearest.sort();
    truth.forEach(({ ids, scores }, i) => {
      const before = new Map<number, number>();
      for (let rank = 0, seen = 0; rank < nearest.size; seen += sizeOf(cells, nearest.row(i, rank++)))
        before.set(nearest.row(i, rank), seen);
      // The first is the row itself. A row's copies lie in its own cell too, whichever were found here.
      for (let j = 1; j < ids.length; j++) needs.push(scores[j] > 0 ? (before.get(ids[j]) ?? Infinity) : 0);
    });
  });
  const sorted = Float64Array.from(needs).sort();
  const reachFor = (recall: number): number => sorted[Math.floor(recall * sorted.length)] + 1;
  const cheap = Math.min(REACH.cheap, reachFor(RECALL.cheap));
  return Math.min(REACH.most, Math.max(REACH.least, cheap, reachFor(RECALL.least)));
}
