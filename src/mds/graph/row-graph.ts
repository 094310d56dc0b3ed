// The graph that layouts, groups and checks share. Equal rows are one node of it, since they belong in one place
// and many of them would hide all other neighbors.
import { matrix, rowOf, scratchMatrix } from '../../linalg/matrix';
import { fingerprintRows } from '../../linalg/rows';
import { scratchArray, withScratch } from '../../linalg/scratch';
import type { SparseRows } from '../../linalg/sparse';
import { chunkAt, chunksOf, tileRows, tilesOf, type Chunks } from '../passes/chunks';
import { runChunks, type Executor, type Task } from '../passes/executor';
import { allRows, createRandom, drawRows, STREAMS } from '../passes/random';
import { sharedBytes, sharedCopy, sharedIndices } from '../passes/shared-arrays';
import { rowsAt } from '../space/members';
import { METRIC_TABLE } from '../space/metrics';
import { openSpace } from '../space/open-space';
import { rulerTo, measuredSparsely } from '../space/ruler';
import { forEachSparseTile, forEachTile, type Space, type SpaceSpec } from '../space/space';
import { neighborGraph, type NeighborGraph } from './neighbor-graph';

/** Distances that differ by less than this share are a tie. */
const TIE = 1e-5;
/** A row's usual distance is told from this many random rows. */
const WITNESSES = 32;

/** The neighbor graph of the distinct rows, which are numbered in order of appearance. */
export interface RowGraph extends NeighborGraph {
  /** The node of each position in the space. */
  nodes: Uint32Array;
  /** The first position of each node. */
  firsts: Uint32Array;
  /** How many of each node's neighbors are nearer than rows at large. The rest were picked among ties. */
  linked: Uint8Array;
}

/** Rows with the executor that reads them. */
export interface Searched {
  executor: Executor;
  space: Space;
}

/** The same positions on some MDS axes, where neighbors are sought instead. It is opened only if it is needed. */
export interface StandIn {
  axes: number;
  open(): Promise<Searched>;
}

/** What layouts, groups and checks are all given. */
export interface RowGraphRequest {
  seed: number;
  standIn?: StandIn;
  onProgress?(label: string, fraction?: number): void;
}

/** As `fingerprintRows`, of each row's values and their columns. */
function fingerprintEntries(
  { rows, starts, indices, values }: SparseRows,
  rounds: boolean,
  out: Uint32Array,
): void {
  const pairs = scratchArray(2 * starts[rows]);
  for (let row = 0, at = 0; row < rows; row++) {
    let length = 0;
    for (; at < starts[row + 1]; at++) {
      if (values[at] === 0) continue;
      pairs[length++] = indices[at] + 1;
      pairs[length++] = values[at];
    }
    fingerprintRows(matrix(1, length, pairs.subarray(0, length)), rounds, out.subarray(2 * row));
  }
}

export const fingerprintTask: Task<{ spec: SpaceSpec; chunks: Chunks; prints: Uint32Array }, void> = {
  name: 'fingerprint',
  run(source, { spec, chunks, prints }, index) {
    const range = chunkAt(chunks, index);
    if (spec.kind === 'features') {
      // Rows that are equal but for their size come out of normalizing with different last digits.
      const rounds = !METRIC_TABLE[spec.metric.name].geometric || spec.transform === 'relative';
      const space = openSpace(source, spec);
      if (space.sparse)
        return forEachSparseTile(space.sparse, range, (block, { start }) =>
          fingerprintEntries(block, rounds, prints.subarray(2 * start)),
        );
      return forEachTile(space, range, (block, { start }) =>
        fingerprintRows(block, rounds, prints.subarray(2 * start)),
      );
    }
    // Among precomputed distances, copies have the same row of the matrix.
    withScratch(() => {
      const row = scratchMatrix(1, source.columns);
      for (let position = range.start; position < range.start + range.count; position++) {
        source.gatherRows(rowsAt(spec, Uint32Array.of(position)), row.data);
        fingerprintRows(row, false, prints.subarray(2 * position));
      }
    });
  },
};

async function findCopies(
  executor: Executor,
  { spec, size }: Space,
): Promise<Pick<RowGraph, 'nodes' | 'firsts'>> {
  const prints = sharedIndices(2 * size);
  const chunks = chunksOf(size, executor.source.columns);
  await runChunks(executor, fingerprintTask, { spec, chunks, prints });
  const [nodes, firsts] = [sharedIndices(size), sharedIndices(size)];
  // A hash table of positions, counted from 1.
  const slots = new Uint32Array(2 * size + 1);
  let count = 0;
  for (let position = 0; position < size; position++) {
    const [a, b] = [prints[2 * position], prints[2 * position + 1]];
    let slot = a % slots.length;
    while (slots[slot] && (prints[2 * slots[slot] - 2] !== a || prints[2 * slots[slot] - 1] !== b))
      slot = (slot + 1) % slots.length;
    if (slots[slot]) nodes[position] = nodes[slots[slot] - 1];
    else {
      slots[slot] = position + 1;
      firsts[count] = position;
      nodes[position] = count++;
    }
  }
  return { nodes, firsts: firsts.subarray(0, count) };
}

type TiesContext = Omit<RowGraph, 'nodes' | 'firsts' | 'order'> & {
  spec: SpaceSpec;
  chunks: Chunks;
  witnesses: Uint32Array;
};

/** A row that shares nothing with most others is equally far from them all, and none of those is its neighbor. */
export const tiesTask: Task<TiesContext, void> = {
  name: 'ties',
  run(source, { spec, chunks, witnesses, count, distances, linked }, index) {
    const space = openSpace(source, spec);
    const lastOf = (node: number): number => distances[(node + 1) * count - 1];
    const isTie = (distance: number, node: number): boolean =>
      Math.abs(distance - lastOf(node)) < TIE * lastOf(node);
    const length = measuredSparsely(space)?.tileRows ?? tileRows(space.width);
    for (const tile of tilesOf(chunkAt(chunks, index), length)) {
      const tied = allRows(tile.count)
        .map((i) => tile.start + i)
        .filter((node) => isTie(distances[(node + 1) * count - 2], node));
      if (tied.length === 0) continue;
      withScratch(() => {
        const squares = rulerTo(space, witnesses).from(tied);
        tied.forEach((node, i) => {
          const ties = rowOf(squares, i).filter((square) => isTie(Math.sqrt(square), node)).length;
          if (2 * ties <= witnesses.length) return;
          while (linked[node] > 0 && isTie(distances[node * count + linked[node] - 1], node)) linked[node]--;
        });
      });
    }
  },
};

async function rowGraph(own: Searched, { seed, standIn, onProgress }: RowGraphRequest): Promise<RowGraph> {
  const copies = await findCopies(own.executor, own.space);
  const { executor, space: all } = (await standIn?.open()) ?? own;
  const size = copies.firsts.length;
  const space =
    size === all.size
      ? all
      : openSpace(executor.source, { ...all.spec, size, rows: sharedCopy(rowsAt(all.spec, copies.firsts)) });
  const graph = await neighborGraph(executor, space, {
    seed,
    onProgress: (part) => onProgress?.('Finding neighbors', part),
  });
  const linked = sharedBytes(size).fill(graph.count);
  const chunks = chunksOf(size, space.width, 16);
  const witnesses = drawRows(createRandom(seed, STREAMS.graph), size, WITNESSES);
  if (graph.count > 1)
    await runChunks(executor, tiesTask, { ...graph, spec: space.spec, chunks, witnesses, linked });
  return { ...graph, ...copies, linked };
}

const graphs = new WeakMap<Space, Promise<RowGraph>>();

/** The graph of an embedding's space. It is built once, and kept for as long as the space is. */
export async function graphOf(executor: Executor, space: Space, request: RowGraphRequest): Promise<RowGraph> {
  // A search that is under way serves this caller too. If it is abandoned, this one starts its own.
  while (graphs.has(space)) {
    const graph = await graphs.get(space)!.catch(() => undefined);
    if (graph) return graph;
  }
  const search = rowGraph({ executor, space }, request);
  graphs.set(space, search);
  search.catch(() => graphs.delete(space));
  return search;
}
