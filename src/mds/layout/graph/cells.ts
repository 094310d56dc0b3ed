// Sorts vectors into small cells of near ones, by k-means within k-means.
import { gatherVectors, Nearest, type Vectors } from '../../../linalg/nearest';
import { withScratch } from '../../../linalg/scratch';
import { tilesOf, type RowRange } from '../../passes/chunks';
import type { Executor, RowLists, Task } from '../../passes/executor';
import { allRows, createRandom, drawRows, STREAMS } from '../../passes/random';
import { sharedCopy, sharedFloats } from '../../passes/shared-arrays';

const CELL_ROWS = 160;
const LARGEST_CELL = 2 * CELL_ROWS;
const MOST_BRANCHES = 32;
const SAMPLE_PER_BRANCH = 100;
const ROUNDS = 5;
const TILE_ROWS = 1024;

/** Each list is a cell. Cells that follow each other are mostly near each other. */
export interface Cells extends RowLists {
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

/** The places in `labels` that hold each label, in order. */
export function groupByLabel(labels: Uint32Array, groups: number): RowLists {
  const starts = new Uint32Array(groups + 1);
  for (let i = 0; i < labels.length; i++) starts[labels[i] + 1]++;
  for (let group = 0; group < groups; group++) starts[group + 1] += starts[group];
  const next = starts.slice();
  const rows = new Uint32Array(labels.length);
  for (let i = 0; i < labels.length; i++) rows[next[labels[i]]++] = i;
  return { rows, starts };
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
    for (const tile of tilesOf({ start: 0, count }, TILE_ROWS)) {
      const some = members.subarray(tile.start, tile.start + tile.count);
      labels.set(
        withScratch(() => assign(gatherVectors(vectors, some), centers, sums)),
        tile.start,
      );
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

export async function sortIntoCells(executor: Executor, vectors: Vectors, seed: number): Promise<Cells> {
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
