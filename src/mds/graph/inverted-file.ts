// An inverted file (IVF): k-means within k-means sorts the vectors into small cells, and a query scans the cells
// nearest to it, as far out as the data is found to need.
import { gatherVectors, Nearest, type Vectors } from '../../linalg/nearest';
import { withScratch } from '../../linalg/scratch';
import { chunkAt, tilesOf, type Chunks, type RowRange } from '../passes/chunks';
import { groupByLabel, listAt, runChunks, type Executor, type RowLists, type Task } from '../passes/executor';
import { allRows, createRandom, drawRows, STREAMS, type Random } from '../passes/random';
import { sharedCopy, sharedFloats } from '../passes/shared-arrays';
import { Smallest } from '../space/smallest';

const CELL_ROWS = 160;
const LARGEST_CELL = 2 * CELL_ROWS;
const MOST_BRANCHES = 32;
const SAMPLE_PER_BRANCH = 100;
const ROUNDS = 5;
const TILE_ROWS = 1024;

/** Each list is a cell. Cells that follow each other are mostly near each other. */
export interface InvertedFile extends RowLists {
  vectors: Vectors;
  centers: Vectors;
}

/** For each vector, the nearest center. The vectors are scratch. With `sums`, each is added to its center's. */
export function assign(vectors: Vectors, centers: Vectors, sums?: Float64Array): Uint32Array {
  return withScratch(() => {
    const nearest = new Nearest(vectors, 1);
    nearest.offer(centers, allRows(centers.values.length / centers.dims));
    if (sums) nearest.addQueriesTo(sums);
    const labels = new Uint32Array(nearest.count);
    for (let i = 0; i < labels.length; i++) labels[i] = nearest.row(i, 0);
    return labels;
  });
}

/** A center without rows stays where it is. */
function moveCenters({ dims, values }: Vectors, sums: Float64Array, labels: Uint32Array): void {
  const counts = new Uint32Array(values.length / dims);
  for (let i = 0; i < labels.length; i++) counts[labels[i]]++;
  counts.forEach((count, center) => {
    if (count > 0) for (let at = center * dims; at < (center + 1) * dims; at++) values[at] = sums[at] / count;
  });
}

interface Context {
  vectors: Vectors;
  rows: Uint32Array;
  ranges: RowRange[];
  seed: number;
}

/** Reorders a range of `rows` into parts, and returns their sizes and centers. */
export const splitTask: Task<Context, { sizes: number[]; centers: Float32Array }> = {
  name: 'splitCell',
  run(_source, { vectors, rows, ranges, seed }, index) {
    const { start, count } = ranges[index];
    const members = rows.slice(start, start + count);
    const branches = Math.min(MOST_BRANCHES, Math.ceil(count / CELL_ROWS));
    const random = createRandom((seed + start + count) | 0, STREAMS.graph);
    const draw = (size: number): Uint32Array => drawRows(random, count, size).map((at) => members[at]);
    const values = withScratch(() => gatherVectors(vectors, draw(branches)).values.slice());
    const centers = { dims: vectors.dims, values };
    const sums = new Float64Array(values.length);
    withScratch(() => {
      const sample = gatherVectors(vectors, draw(branches * SAMPLE_PER_BRANCH));
      for (let round = 0; round < ROUNDS; round++)
        moveCenters(centers, sums, assign(sample, centers, sums.fill(0)));
    });
    let labels = new Uint32Array(count);
    sums.fill(0);
    for (const tile of tilesOf(count, TILE_ROWS)) {
      const some = members.subarray(tile.start, tile.start + tile.count);
      withScratch(() => labels.set(assign(gatherVectors(vectors, some), centers, sums), tile.start));
    }
    moveCenters(centers, sums, labels);
    // Equal rows cannot be told apart, so they are dealt out.
    if (labels.every((label) => label === labels[0]))
      labels = labels.map((_, i) => Math.floor((i * branches) / count));
    const parts = groupByLabel(labels, branches);
    for (let i = 0; i < count; i++) rows[start + i] = members[parts.rows[i]];
    const sizes = Array.from({ length: branches }, (_, part) => parts.starts[part + 1] - parts.starts[part]);
    return { sizes, centers: values };
  },
};

export async function buildInvertedFile(
  executor: Executor,
  vectors: Vectors,
  seed: number,
): Promise<InvertedFile> {
  const { dims } = vectors;
  const size = vectors.values.length / dims;
  const rows = sharedCopy(allRows(size));
  const cells: { start: number; center: Float32Array }[] = [];
  for (let ranges: RowRange[] = [{ start: 0, count: size }]; ranges.length > 0;) {
    const large: RowRange[] = [];
    await executor.run({
      task: splitTask,
      context: { vectors, rows, ranges, seed },
      count: ranges.length,
      onResult({ sizes, centers }, index) {
        let { start } = ranges[index];
        sizes.forEach((count, part) => {
          if (count > LARGEST_CELL) large.push({ start, count });
          else if (count > 0) cells.push({ start, center: centers.subarray(part * dims, (part + 1) * dims) });
          start += count;
        });
      },
    });
    ranges = large;
  }
  cells.sort((a, b) => a.start - b.start);
  const values = sharedFloats(cells.length * dims);
  cells.forEach(({ center }, cell) => values.set(center, cell * dims));
  const starts = sharedCopy([...cells.map(({ start }) => start), size]);
  return { rows, starts, vectors, centers: { dims, values } };
}

/** Rows that a query is compared with. The upper limit keeps the work in proportion to the rows. */
const SCAN_ROWS = { least: 600, cheap: 2000, most: 12_000 };
/** The share of true neighbors to find while that is cheap, and beyond. */
const RECALL = { cheap: 0.97, least: 0.95 };
const TRIAL_ROWS = 200;
const TRIAL_NEIGHBORS = 15;
/** A query chooses its cells among those nearest to its own: this many times as many as it may take. */
const CHOICE = 5;

const cellCount = ({ starts }: InvertedFile): number => starts.length - 1;
const sizeOf = ({ starts }: InvertedFile, cell: number): number => starts[cell + 1] - starts[cell];

/** Pairs of a query and another cell than its home that it should look in. */
function chooseCells(
  cells: InvertedFile,
  queries: Vectors,
  homes: Uint32Array,
  residents: Uint32Array[],
  { scanRows, size }: { scanRows: number; size: number },
): { askers: number[]; asked: number[] } {
  const count = cellCount(cells);
  // No cell is empty, so `size` cells always hold enough rows.
  const most = Math.min(count, Math.max(size, Math.ceil((1.5 * scanRows * count) / cells.rows.length)));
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
        for (let rank = 0, seen = sizeOf(cells, homes[h]); rank < most && seen < scanRows; rank++) {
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
 * The `size` nearest rows that each query meets among about `scanRows`, starting in its home cell. `queries` and
 * the result are scratch.
 */
export function searchCells(
  cells: InvertedFile,
  queries: Vectors,
  homeOf: Uint32Array,
  effort: { scanRows: number; size: number },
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

interface TrialContext {
  cells: InvertedFile;
  chunks: Chunks;
  trial: Uint32Array;
}

/** For each trial row, its nearest in a run of cells, as pairs of cell and squared distance. */
export const trialTask: Task<TrialContext, Float32Array> = {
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
export async function measureScanRows(
  executor: Executor,
  cells: InvertedFile,
  random: Random,
): Promise<number> {
  const trial = drawRows(random, cells.rows.length, TRIAL_ROWS);
  const count = cellCount(cells);
  const chunks = { rows: count, count: Math.min(count, 16) };
  const truth = Array.from(trial, () => new Smallest(TRIAL_NEIGHBORS + 1));
  await runChunks(executor, trialTask, { cells, chunks, trial }, (found) => {
    for (let at = 0; at < found.length; at += 2)
      truth[Math.floor(at / 2 / (TRIAL_NEIGHBORS + 1))].offer(found[at], found[at + 1]);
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
  const rowsFor = (recall: number): number => sorted[Math.floor(recall * sorted.length)] + 1;
  const cheap = Math.min(SCAN_ROWS.cheap, rowsFor(RECALL.cheap));
  return Math.min(SCAN_ROWS.most, Math.max(SCAN_ROWS.least, cheap, rowsFor(RECALL.least)));
}
