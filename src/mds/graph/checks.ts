// Rows that need a look, read off the neighbor graph: doubtful labels, outliers and duplicates. Results are by
// position. The graph has one node for equal rows, and each formula counts those as the rows that they are.
import { rowOf } from '../../linalg/matrix';
import { withScratch } from '../../linalg/scratch';
import { inRanges } from '../passes/chunks';
import { groupByLabel, type Pause, type RowLists } from '../passes/executor';
import { allRows } from '../passes/random';
import { rulerTo } from '../space/ruler';
import type { Space } from '../space/space';
import { NEIGHBORS } from './neighbor-graph';
import type { RowGraph } from './row-graph';

/** Nodes that are visited between two pauses. */
const SLICE = 2 ** 15;
/** What is usual is told from at most this many nodes. */
const SAMPLE = 20_000;

const rowsIn = ({ starts }: RowLists, node: number): number => starts[node + 1] - starts[node];

/** It sorts the values. */
function medianOf(values: Float64Array): number {
  values.sort();
  return (values[(values.length - 1) >> 1] + values[values.length >> 1]) / 2;
}

/** The sum of 1/j over the first ranks. */
const WEIGHT_UP_TO = Float64Array.from({ length: NEIGHBORS + 1 }, (_, ranks) =>
  allRows(ranks).reduce((sum, rank) => sum + 1 / (rank + 1), 0),
);

/** For each node, its distinct labels and how many of its rows have each. */
function tallyLabels(
  { starts, rows: positions }: RowLists,
  labels: Int32Array,
  kinds: number,
): Record<'bounds' | 'codes' | 'counts', Uint32Array> {
  const bounds = new Uint32Array(starts.length);
  const [codes, counts] = [new Uint32Array(positions.length), new Uint32Array(positions.length)];
  // Where each label's latest entry is, counted from 1. It belongs to this node if it lies after its start.
  const places = new Uint32Array(kinds);
  for (let node = 0, end = 0; node + 1 < starts.length; bounds[++node] = end) {
    for (let at = starts[node]; at < starts[node + 1]; at++) {
      const label = labels[positions[at]];
      if (places[label] <= bounds[node]) {
        codes[end] = label;
        places[label] = ++end;
      }
      counts[places[label] - 1]++;
    }
  }
  return { bounds, codes, counts };
}

/**
 * The nearest rows vote with weights 1/j, and equal rows share the weights of their ranks. The doubt is the best
 * other label's share less the own label's. `labels` are below `kinds`, or -1 for a row that has none and no vote.
 */
export async function doubtLabels(
  graph: RowGraph,
  labels: Int32Array,
  kinds: number,
  pause: Pause,
): Promise<{ doubts: Float64Array; likely: Int32Array }> {
  const { size, count, neighbors, linked, nodes } = graph;
  const labeledNodes = labels.map((label, position) => (label < 0 ? -1 : nodes[position]));
  const [all, labeled] = [groupByLabel(nodes, size), groupByLabel(labeledNodes, size)];
  const { bounds, codes, counts } = tallyLabels(labeled, labels, kinds);
  const doubts = new Float64Array(labels.length).fill(NaN);
  const likely = new Int32Array(labels.length).fill(-1);
  const votes = new Float64Array(kinds);
  const seen = new Uint32Array(kinds);

  /** Judges the node's rows that have a label, or else those that have none. */
  function judge(node: number, hasLabel: boolean): void {
    let [ranks, found] = [0, 0];
    const cast = (from: number, voters: number): number => {
      if (voters <= 0 || ranks === NEIGHBORS) return 0;
      const before = WEIGHT_UP_TO[ranks];
      ranks = Math.min(NEIGHBORS, ranks + voters);
      const each = (WEIGHT_UP_TO[ranks] - before) / voters;
      for (let at = bounds[from]; at < bounds[from + 1]; at++) {
        if (votes[codes[at]] === 0) seen[found++] = codes[at];
        votes[codes[at]] += each * counts[at];
      }
      return each;
    };
    // A row's own vote is among those of its node, and is taken out below.
    const ownVote = cast(node, rowsIn(labeled, node) - Number(hasLabel));
    for (let at = node * count, end = at + linked[node]; at < end; at++)
      cast(neighbors[at], rowsIn(labeled, neighbors[at]));
    let [first, second] = [-1, -1];
    for (let i = 0; i < found; i++) {
      if (first < 0 || votes[seen[i]] > votes[first]) [first, second] = [seen[i], first];
      else if (second < 0 || votes[seen[i]] > votes[second]) second = seen[i];
    }
    for (let at = all.starts[node]; at < all.starts[node + 1] && ranks > 0; at++) {
      const position = all.rows[at];
      const own = labels[position];
      if (own >= 0 !== hasLabel) continue;
      const other = own === first ? second : first;
      if (hasLabel) {
        const lead = (other < 0 ? 0 : votes[other]) - (votes[own] - ownVote);
        // Votes such as 1/2 and 1/3 + 1/6 are a tie, whatever their rounding.
        doubts[position] = Math.abs(lead) < 1e-9 ? 0 : lead / WEIGHT_UP_TO[ranks];
      }
      likely[position] = doubts[position] <= 0 ? own : other;
    }
    for (let i = 0; i < found; i++) votes[seen[i]] = 0;
  }

  await inRanges(size, SLICE, pause, (from, to) => {
    for (let node = from; node < to; node++) {
      if (rowsIn(labeled, node) > 0) judge(node, true);
      if (rowsIn(labeled, node) < rowsIn(all, node)) judge(node, false);
    }
  });
  return { doubts, likely };
}

/** A neighborhood this much tighter than those of the loosest rows is a set of duplicates, and says nothing of the rest. */
const COLLAPSED = 0.005;

const reachesOf =
  ({ count, distances }: RowGraph) =>
  (node: number): number =>
    distances[(node + 1) * count - 1];

/** How far a node's last neighbor usually is, and in how many dimensions the neighbors lie. */
function usualReach(graph: RowGraph): { reach: number; dimensions: number } {
  const { size, count, distances } = graph;
  const reachOf = reachesOf(graph);
  const sample = allRows(Math.min(size, SAMPLE)).map((i, _, { length }) => Math.floor((i * size) / length));
  const loose = Float64Array.from(sample, reachOf).sort()[Math.floor(0.9 * sample.length)];
  const usual = sample.filter((node) => reachOf(node) > COLLAPSED * loose);
  if (usual.length === 0) return { reach: 0, dimensions: 1 };
  // In d dimensions, the rows within a distance grow as its power d.
  const half = Math.ceil(count / 2);
  const growth = medianOf(
    Float64Array.from(usual, (node) => Math.log(reachOf(node) / distances[node * count + half - 1])),
  );
  return {
    reach: medianOf(Float64Array.from(usual, reachOf)),
    dimensions: Math.max(1, Math.log(count / half) / growth || 1),
  };
}

/** A row's mean distance to its neighbors, over the median of that among them. It needs two nodes. */
export async function scoreOutliers(graph: RowGraph, pause: Pause): Promise<Float64Array> {
  const { size, count, neighbors, distances, nodes } = graph;
  const members = groupByLabel(nodes, size);
  const { reach } = usualReach(graph);
  // Among distinct rows. Beside a heap of duplicates, any row would otherwise seem to lie far out.
  const spacings = new Float64Array(size);
  await inRanges(size, SLICE, pause, (from, to) => {
    for (let node = from; node < to; node++) {
      for (let at = node * count; at < (node + 1) * count; at++) spacings[node] += distances[at] / count;
      if (spacings[node] <= COLLAPSED * reach) spacings[node] = reach || 1;
    }
  });
  const [scores, around] = [new Float64Array(size), new Float64Array(count)];
  await inRanges(size, SLICE, pause, (from, to) => {
    for (let node = from; node < to; node++) {
      let [sum, ranks] = [0, Math.min(NEIGHBORS, rowsIn(members, node) - 1)];
      for (let rank = 0, at = node * count; rank < count; rank++, at++) {
        around[rank] = spacings[neighbors[at]];
        if (ranks === NEIGHBORS) continue;
        sum += distances[at];
        ranks++;
      }
      scores[node] = sum / ranks / medianOf(around);
    }
  });
  const byPosition = new Float64Array(nodes.length);
  for (let position = 0; position < nodes.length; position++) byPosition[position] = scores[nodes[position]];
  return byPosition;
}

/** Duplicates are within this share of the usual reach. Within this share of that again, nothing else is asked. */
const NEAR = 0.2;
/** In few dimensions rows come near by chance. The limit is lowered until so many pairs would in a whole table. */
const CHANCE_PAIRS = 0.02;

/** For each node, the first of those that it is joined to. A link joins its ends if it is within their limit. */
async function joinWithin(
  { size, count, neighbors, distances }: RowGraph,
  limitOf: (node: number, neighbor: number) => number,
  pause: Pause,
): Promise<Uint32Array> {
  const parents = allRows(size);
  const rootOf = (node: number): number => {
    while (parents[node] !== node) {
      parents[node] = parents[parents[node]];
      node = parents[node];
    }
    return node;
  };
  await inRanges(size, SLICE, pause, (from, to) => {
    for (let node = from; node < to; node++) {
      const end = (node + 1) * count;
      for (let at = node * count; at < end && distances[at] <= limitOf(node, neighbors[at]); at++) {
        const [a, b] = [rootOf(node), rootOf(neighbors[at])];
        parents[Math.max(a, b)] = Math.min(a, b);
      }
    }
  });
  return parents.map((_, node) => rootOf(node));
}

/** The gaps between islands are told from at most this many. */
const ISLANDS = 64;

/**
 * Where nearly every row has more near copies than neighbors, the graph falls into islands and never shows how far
 * apart they are. Gives that gap if the islands are many and mere specks beside it, and otherwise 0.
 */
async function gapBetweenSpecks(graph: RowGraph, space: Space, pause: Pause): Promise<number> {
  const reachOf = reachesOf(graph);
  // A lone row has its neighbors on an island too, but is no part of it.
  const roots = await joinWithin(graph, (_, neighbor) => reachOf(neighbor) / NEAR, pause);
  const [sizes, lasts] = [new Uint32Array(graph.size), new Uint32Array(graph.size)];
  roots.forEach((root, node) => {
    sizes[root]++;
    lasts[root] = node;
  });
  const islands = roots.filter((root, node) => root === node && sizes[root] > NEIGHBORS).slice(0, ISLANDS);
  if (islands.length <= NEIGHBORS) return 0;
  return withScratch(() => {
    const [starts, ends] = [islands, islands.map((root) => lasts[root])].map((nodes) =>
      nodes.map((node) => graph.firsts[node]),
    );
    const squares = rulerTo(space, starts).from(ends);
    const usual = (pick: (row: Float64Array, own: number) => number): number =>
      Math.sqrt(medianOf(Float64Array.from(islands, (_, own) => pick(rowOf(squares, own), own))));
    const width = usual((row, own) => row[own]);
    const gap = usual((row, own) => Math.min(...row.with(own, Infinity)));
    return width <= COLLAPSED * gap ? gap : 0;
  });
}

/** For each position, the first position of its set: of rows that are equal or very near, joined transitively. */
export async function findDuplicates(graph: RowGraph, space: Space, pause: Pause): Promise<Uint32Array> {
  const { size, count, nodes, firsts } = graph;
  const reachOf = reachesOf(graph);
  const { reach, dimensions } = usualReach(graph);
  const share = Math.min(NEAR, ((2 * CHANCE_PAIRS) / (size * count)) ** (1 / dimensions));
  const speck = COLLAPSED * (await gapBetweenSpecks(graph, space, pause));
  // A cluster that is merely dense is no set, so a pair must also stand out where it lies.
  const limitOf = (node: number): number =>
    Math.max(speck, share * Math.min(reach, Math.max(NEAR * reach, reachOf(node))));
  const roots = await joinWithin(graph, limitOf, pause);
  return nodes.map((node) => firsts[roots[node]]);
}
