// A weighted graph whose nodes stand for rows, and a division of its nodes into communities.
import { WEIGHT_BITS, type Adjacency } from '../../graph/edges';
import { inRanges } from '../../passes/chunks';
import { groupByLabel, type Pause } from '../../passes/executor';

/** Edges that are followed between two pauses. */
const SLICE_EDGES = 2 ** 20;

/** Weights are whole numbers, so their sums are exact in any order. */
export interface Network {
  size: number;
  /** Node i's edges are those from `starts[i]` up to `starts[i + 1]`. None leads to itself. */
  starts: Uint32Array;
  targets: Uint32Array;
  weights: Uint8Array | Uint32Array;
  /** The weight of all edges of a node's rows, also those among them. */
  strengths: Float64Array;
}

/** A label for each node, from 0 up to `count`. */
export interface Division {
  labels: Uint32Array;
  count: number;
}

export async function networkOf({ starts: bounds, edges }: Adjacency, pause: Pause): Promise<Network> {
  const size = bounds.length - 1;
  const starts = new Uint32Array(size + 1);
  const targets = new Uint32Array(edges.length);
  const weights = new Uint8Array(edges.length);
  const strengths = new Float64Array(size);
  await inSlices({ size, starts: bounds }, pause, (from, to) => {
    for (let node = from, kept = starts[from]; node < to; node++) {
      for (let at = bounds[node]; at < bounds[node + 1]; at++) {
        const weight = edges[at] & ((1 << WEIGHT_BITS) - 1);
        if (weight === 0) continue;
        targets[kept] = edges[at] >>> WEIGHT_BITS;
        weights[kept++] = weight;
        strengths[node] += weight;
      }
      starts[node + 1] = kept;
    }
  });
  return { size, starts, targets, weights, strengths };
}

/** So many nodes have about `SLICE_EDGES` edges. */
export function sliceNodes({ size, starts }: Pick<Network, 'size' | 'starts'>): number {
  return Math.ceil((SLICE_EDGES * size) / (starts[size] + size));
}

/** Visits the numbers below the network's size a range at a time, with a pause between two ranges. */
export function inSlices(
  network: Pick<Network, 'size' | 'starts'>,
  pause: Pause,
  visit: (from: number, to: number) => void,
): Promise<void> {
  return inRanges(network.size, sliceNodes(network), pause, visit);
}

/** The weights by label, for one node at a time. Its user sets those that it has `seen` back to 0. */
export function createTally(size: number): { sums: Uint32Array; seen: Uint32Array } {
  return { sums: new Uint32Array(size), seen: new Uint32Array(size) };
}

/** Numbers the labels in order of appearance, in place. All must be less than their count. */
export function renumbered(labels: Uint32Array): Division {
  const numbers = new Uint32Array(labels.length);
  let count = 0;
  for (let node = 0; node < labels.length; node++) labels[node] = (numbers[labels[node]] ||= ++count) - 1;
  return { labels, count };
}

export function totalsOf({ labels, count }: Division, strengths: Float64Array): Float64Array {
  const totals = new Float64Array(count);
  for (let node = 0; node < labels.length; node++) totals[labels[node]] += strengths[node];
  return totals;
}

export function sumOf(values: Float64Array): number {
  let sum = 0;
  for (let i = 0; i < values.length; i++) sum += values[i];
  return sum;
}

/** The network with one node for each community. */
export async function merged(network: Network, division: Division, pause: Pause): Promise<Network> {
  const { size, starts, targets, weights } = network;
  const { labels, count } = division;
  const members = groupByLabel(labels, count).rows;

  const room = Math.min(starts[size], count * count);
  const bounds = new Uint32Array(count + 1);
  const [ends, sums] = [new Uint32Array(room), new Uint32Array(room)];
  // Where each label's latest edge is, counted from 1. It belongs to this node if it lies after its start.
  const places = new Uint32Array(count);
  await inSlices(network, pause, (from, to) => {
    for (let i = from; i < to; i++) {
      const node = members[i];
      const label = labels[node];
      const first = bounds[label];
      let last = Math.max(first, bounds[label + 1]);
      for (let at = starts[node], end = starts[node + 1]; at < end; at++) {
        const other = labels[targets[at]];
        if (other === label) continue;
        if (places[other] <= first) {
          ends[last] = other;
          places[other] = ++last;
        }
        sums[places[other] - 1] += weights[at];
      }
      bounds[label + 1] = last;
    }
  });
  return {
    size: count,
    starts: bounds,
    targets: ends.subarray(0, bounds[count]),
    weights: sums.subarray(0, bounds[count]),
    strengths: totalsOf(division, network.strengths),
  };
}

/** The share of the weight that lies within nodes, less `resolution` times what chance would put there. */
export function modularityOf({ weights, starts, size, strengths }: Network, resolution: number): number {
  const total = sumOf(strengths);
  if (total === 0) return 0;
  let between = 0;
  for (let at = 0; at < starts[size]; at++) between += weights[at];
  return 1 - between / total - resolution * sumOf(strengths.map((strength) => (strength / total) ** 2));
}
