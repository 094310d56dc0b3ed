// Each row's nearest rows under the run's metric: exact where that is cheap, and else found through a sketch.
import { gatherVectors, squaredGap } from '../../linalg/nearest';
import { withScratch } from '../../linalg/scratch';
import { chunkAt, tilesOf, type Chunks } from '../passes/chunks';
import { runChunks, type Executor, type Task } from '../passes/executor';
import { allRows, createRandom, STREAMS } from '../passes/random';
import { sharedCopy, sharedFloats, sharedIndices } from '../passes/shared-arrays';
import { openSpace } from '../space/open-space';
import type { Found } from '../space/smallest';
import type { Space, SpaceSpec } from '../space/space';
import { nearestInSpace } from './exact';
import { buildInvertedFile, measureScanRows, searchCells, type InvertedFile } from './inverted-file';
import { byCommonestWord, hasWords, indexWords, searchWords } from './inverted-index';
import { isThin, rankCandidates, rankedAtOnce, withoutCentering } from './ranking';
import { sketchRows, sketchRule, type SketchRule } from './sketch';

export const NEIGHBORS = 15;
/** For each neighbor, when a sketch only approximates the distances. */
const CANDIDATES = { shortcut: 3, distances: 5 };
/** Pairs of rows times their cost, up to which all are compared. A pair costs its columns and some more. */
const EXACT_WORK = 2e9;
const PAIR_COST = 30;
const ALWAYS_EXACT_ROWS = 1000;
const EXACT_TILE_ROWS = 128;
const CELLS_PER_TASK = 24;

/** Rows are named by their positions in the space. The arrays are shared. */
export interface NeighborGraph {
  size: number;
  /** Neighbors of each row. It is less than 15 only if there are too few rows. */
  count: number;
  /** Those of row i start at `i * count`, the nearest first. A row is not its own neighbor. */
  neighbors: Uint32Array;
  /** To those neighbors, in the space's unit. */
  distances: Float32Array;
  /** Every row once, with near rows close together. Work that follows edges is faster in this order. */
  order: Uint32Array;
}

export interface GraphRequest {
  seed: number;
  onProgress?(fraction: number): void;
}

/** Rows that are ready to be searched. */
export interface SearchIndex {
  rule: SketchRule;
  cells: InvertedFile;
  scanRows: number;
}

export function comparesAll({ spec, size, width }: Space, queries: number): boolean {
  if (spec.kind === 'distances' || size <= ALWAYS_EXACT_ROWS) return true;
  return queries * size * (width + PAIR_COST) <= EXACT_WORK;
}

export function candidatesFor(space: Space, rule: SketchRule, count: number): number {
  const each = !rule.placer ? 1 : space.shortcut ? CANDIDATES.shortcut : CANDIDATES.distances;
  return Math.min(space.size, Math.ceil(each * count) + 1);
}

export async function buildIndex(
  executor: Executor,
  space: Space,
  { seed, onProgress }: GraphRequest,
): Promise<SearchIndex> {
  const random = createRandom(seed, STREAMS.graph);
  const rule = sketchRule(space, random);
  const vectors = await sketchRows(executor, space, rule, (done, total) =>
    onProgress?.((0.7 * done) / total),
  );
  const cells = await buildInvertedFile(executor, vectors, seed);
  return { rule, cells, scanRows: await measureScanRows(executor, cells, random) };
}

type Lists = Pick<NeighborGraph, 'count' | 'neighbors' | 'distances'>;
type Output = Lists & { spec: SpaceSpec; chunks: Chunks };

function keep({ count, neighbors, distances }: Lists, row: number, { ids, scores }: Found): void {
  neighbors.set(ids, row * count);
  for (let rank = 0; rank < count; rank++) distances[row * count + rank] = Math.sqrt(scores[rank]);
}

export const exactGraphTask: Task<Output, void> = {
  name: 'exactGraph',
  run(source, output, index) {
    const { spec, chunks, count } = output;
    const space = openSpace(source, spec);
    for (const tile of tilesOf(chunkAt(chunks, index), EXACT_TILE_ROWS)) {
      const own = allRows(tile.count).map((i) => tile.start + i);
      const found = nearestInSpace(space, own, count);
      found.forEach((nearest, i) => keep(output, own[i], nearest));
    }
  },
};

export const searchGraphTask: Task<Output & SearchIndex, void> = {
  name: 'searchGraph',
  run(source, output, index) {
    const { spec, chunks, count, neighbors, distances, rule, cells, scanRows } = output;
    const space = openSpace(source, spec);
    const { start, count: cellCount } = chunkAt(chunks, index);
    const first = cells.starts[start];
    const rows = cells.rows.subarray(first, cells.starts[start + cellCount]);
    const homes = new Uint32Array(rows.length);
    for (let cell = start; cell < start + cellCount; cell++)
      homes.fill(cell, cells.starts[cell] - first, cells.starts[cell + 1] - first);
    const size = candidatesFor(space, rule, count);
    withScratch(() => {
      const candidates = searchCells(cells, gatherVectors(cells.vectors, rows), homes, { scanRows, size });
      if (!rule.placer) {
        rows.forEach((row, i) => {
          // The search expands squares, which leaves a very short distance few digits.
          const blurred = 0.01 * candidates.squaredDistance(i, size - 1);
          for (let rank = 0, at = row * count; at < (row + 1) * count; rank++) {
            if (candidates.row(i, rank) === row) continue;
            neighbors[at] = candidates.row(i, rank);
            const square = candidates.squaredDistance(i, rank);
            const exact = square < blurred ? squaredGap(cells.vectors, row, neighbors[at]) : square;
            distances[at++] = Math.sqrt(exact) / rule.factor;
          }
        });
        return;
      }
      const [bare, frame] = withoutCentering(source, space, rule);
      for (const tile of tilesOf(rows.length, rankedAtOnce(space))) {
        const own = rows.subarray(tile.start, tile.start + tile.count);
        const asked = { candidates, first: tile.start, own, frame };
        const ranked = withScratch(() =>
          isThin(space)
            ? rankCandidates(space, own, asked, count)
            : rankCandidates(bare, bare.load(own), asked, count),
        );
        ranked.forEach((nearest, i) => keep(output, own[i], nearest));
      }
    });
  },
};

/** The one way to a space's graph. Another kind of search only needs a branch here. */
export async function neighborGraph(
  executor: Executor,
  space: Space,
  { seed, onProgress }: GraphRequest,
): Promise<NeighborGraph> {
  const { size, spec } = space;
  const count = Math.min(NEIGHBORS, size - 1);
  const lists = { count, neighbors: sharedIndices(size * count), distances: sharedFloats(size * count) };
  if (hasWords(space)) {
    const index = await indexWords(executor, space);
    const order = byCommonestWord(index.texts, space.width);
    await searchWords(executor, index, { order, count }, (row, found) => keep(lists, row, found), onProgress);
    return { size, ...lists, order };
  }
  if (comparesAll(space, size)) {
    const chunks = { rows: size, count: count > 0 ? Math.ceil(size / EXACT_TILE_ROWS) : 0 };
    await runChunks(executor, exactGraphTask, { spec, chunks, ...lists }, (_, done) =>
      onProgress?.((done + 1) / chunks.count),
    );
    return { size, ...lists, order: sharedCopy(allRows(size)) };
  }
  const index = await buildIndex(executor, space, { seed, onProgress: (part) => onProgress?.(0.3 * part) });
  const cellCount = index.cells.starts.length - 1;
  const chunks = { rows: cellCount, count: Math.ceil(cellCount / CELLS_PER_TASK) };
  await runChunks(executor, searchGraphTask, { spec, chunks, ...lists, ...index }, (_, done) =>
    onProgress?.(0.3 + (0.7 * (done + 1)) / chunks.count),
  );
  return { size, ...lists, order: index.cells.rows };
}
