// Communities of high modularity by the Leiden algorithm (Traag, Waltman and van Eck 2019), with greedy refinement.
import type { Pause } from '../../passes/executor';
import { tilesOf } from '../../passes/chunks';
import { allRows, shuffle, type Random } from '../../passes/random';
import {
  createTally,
  inSlices,
  merged,
  modularityOf,
  renumbered,
  sliceNodes,
  sumOf,
  totalsOf,
  type Division,
  type Network,
} from './network';

/** Nodes are shuffled within windows, since near nodes have near numbers and are then found in the cache. */
const WINDOW = 1024;
/** Moving ends after so many visits a node. In pure noise it would creep on for hundreds. */
const MOST_VISITS = 12;
/** Rounds times edges that a search may take, within the limits of `ROUNDS`. */
const ROUND_EDGES = 1e6;
const ROUNDS = { fewest: 2, most: 16 };
const LEAST_GAIN = 1e-5;

export interface LeidenSettings {
  /** Higher gives more and smaller communities. */
  resolution: number;
  random: Random;
  pause: Pause;
}

interface Level extends Network {
  order: Uint32Array;
  /** Joining two sets of nodes gains the weight between them, less this times both of their strengths. */
  price: number;
  pause: Pause;
}

/** Each of them is connected. */
export interface Communities extends Division {
  /** With one node for each. */
  network: Network;
}

function visitingOrder(size: number, random: Random): Uint32Array {
  const order = allRows(size);
  for (const { start, count } of tilesOf(size, WINDOW)) shuffle(random, order.subarray(start, start + count));
  return order;
}

/** Moves each node to the community that gains most, and looks again at the neighbors that it leaves behind. */
async function moveNodes(level: Level, labels: Uint32Array): Promise<void> {
  const { size, starts, targets, weights, strengths, price } = level;
  const totals = totalsOf({ labels, count: size }, strengths);
  const unused = new Uint32Array(size);
  const queue = level.order.slice();
  const isQueued = new Uint8Array(size).fill(1);
  const { sums, seen } = createTally(size);
  let [head, waiting, unusedCount] = [0, size, 0];
  for (let label = 0; label < size; label++) if (totals[label] === 0) unused[unusedCount++] = label;

  const visit = (node: number): void => {
    const own = labels[node];
    const cost = price * strengths[node];
    const end = starts[node + 1];
    let found = 0;
    for (let at = starts[node]; at < end; at++) {
      const label = labels[targets[at]];
      if (sums[label] === 0) seen[found++] = label;
      sums[label] += weights[at];
    }
    totals[own] -= strengths[node];
    let best = own;
    let most = sums[own] - cost * totals[own];
    for (let i = 0; i < found; i++) {
      const gain = sums[seen[i]] - cost * totals[seen[i]];
      sums[seen[i]] = 0;
      if (gain <= most) continue;
      best = seen[i];
      most = gain;
    }
    if (most < 0) best = unused[--unusedCount];
    totals[best] += strengths[node];
    if (best === own) return;
    if (totals[own] === 0) unused[unusedCount++] = own;
    labels[node] = best;
    for (let at = starts[node]; at < end; at++) {
      const other = targets[at];
      if (isQueued[other] || labels[other] === best) continue;
      isQueued[other] = 1;
      queue[(head + waiting++) % size] = other;
    }
  };
  const work = (visits: number): void => {
    for (let left = visits; left > 0 && waiting > 0; left--) {
      const node = queue[head];
      head = (head + 1) % size;
      waiting--;
      isQueued[node] = 0;
      visit(node);
    }
  };
  const slice = Math.min(sliceNodes(level), MOST_VISITS * size);
  for (let visits = 0; waiting > 0 && visits < MOST_VISITS * size; visits += slice) {
    work(slice);
    await level.pause();
  }
}

/** Grows connected parts within each community from single nodes. Only what is well tied to the rest may join. */
async function refine(level: Level, communities: Division): Promise<Division> {
  const { size, starts, targets, weights, strengths, price, order, pause } = level;
  const { labels } = communities;
  const totals = totalsOf(communities, strengths);
  const parts = allRows(size);
  const partTotals = strengths.slice();
  // The weight between each part and the rest of its community.
  const ties = new Float64Array(size);
  await inSlices(level, pause, (from, to) => {
    for (let node = from; node < to; node++)
      for (let at = starts[node], end = starts[node + 1]; at < end; at++)
        if (labels[targets[at]] === labels[node]) ties[node] += weights[at];
  });
  const isWellTied = (part: number): boolean =>
    ties[part] >= price * partTotals[part] * (totals[labels[part]] - partTotals[part]);

  const { sums, seen } = createTally(size);
  await inSlices(level, pause, (from, to) => {
    for (let i = from; i < to; i++) {
      const node = order[i];
      if (partTotals[node] !== strengths[node] || !isWellTied(node)) continue;
      let found = 0;
      for (let at = starts[node], end = starts[node + 1]; at < end; at++) {
        if (labels[targets[at]] !== labels[node]) continue;
        const part = parts[targets[at]];
        if (sums[part] === 0) seen[found++] = part;
        sums[part] += weights[at];
      }
      let best = node;
      let most = 0;
      for (let j = 0; j < found; j++) {
        const gain = sums[seen[j]] - price * strengths[node] * partTotals[seen[j]];
        if (gain <= most || !isWellTied(seen[j])) continue;
        best = seen[j];
        most = gain;
      }
      if (best !== node) {
        parts[node] = best;
        partTotals[best] += strengths[node];
        ties[best] += ties[node] - 2 * sums[best];
      }
      for (let j = 0; j < found; j++) sums[seen[j]] = 0;
    }
  });
  return renumbered(parts);
}

/** Splits any community that is in pieces. */
function connectedParts({ size, starts, targets }: Network, { labels }: Division): Division {
  const parts = new Uint32Array(size).fill(size);
  const stack = new Uint32Array(size);
  let count = 0;
  for (let root = 0; root < size; root++) {
    if (parts[root] < size) continue;
    parts[(stack[0] = root)] = count;
    for (let height = 1; height > 0;) {
      const node = stack[--height];
      for (let at = starts[node]; at < starts[node + 1]; at++) {
        const other = targets[at];
        if (parts[other] === size && labels[other] === labels[node]) parts[(stack[height++] = other)] = count;
      }
    }
    count++;
  }
  return { labels: parts, count };
}

/** Moves nodes, merges the refined parts into nodes, and does the same with those, until nothing merges. */
async function improve(whole: Network, start: Uint32Array, search: LeidenSettings): Promise<Communities> {
  const { resolution, random, pause } = search;
  const price = resolution / (sumOf(whole.strengths) || 1);
  const nodeOf = allRows(whole.size);
  for (let network = whole, labels = start.slice(); ;) {
    const level = { ...network, order: visitingOrder(network.size, random), price, pause };
    await moveNodes(level, labels);
    const communities = renumbered(labels);
    const refined = await refine(level, communities);
    const isLast = refined.count === network.size;
    const parts = isLast ? connectedParts(network, communities) : refined;
    for (let node = 0; node < whole.size; node++) nodeOf[node] = parts.labels[nodeOf[node]];
    network = await merged(network, parts, pause);
    if (isLast) return { labels: nodeOf, count: parts.count, network };
    labels = new Uint32Array(parts.count);
    for (let node = 0; node < level.size; node++) labels[parts.labels[node]] = communities.labels[node];
  }
}

const affordableRounds = ({ starts, size }: Network): number => Math.floor(ROUND_EDGES / (starts[size] + 1));

/** Merges `finer` communities into those of a lower resolution. Where it is cheap, single nodes then move too. */
export async function coarsen(
  network: Network,
  finer: Communities,
  search: LeidenSettings,
): Promise<Communities> {
  const coarser = await leiden(finer.network, search);
  const labels = finer.labels.map((label) => coarser.labels[label]);
  return affordableRounds(network) < ROUNDS.fewest ? { ...coarser, labels } : leiden(network, search, labels);
}

/**
 * Improves on `start`, or on every node alone, round by round. A small network can afford to start afresh when a
 * round gains nothing, and the best outcome is kept.
 */
export async function leiden(
  network: Network,
  search: LeidenSettings,
  start?: Uint32Array,
): Promise<Communities> {
  const rounds = Math.max(ROUNDS.fewest, Math.min(ROUNDS.most, affordableRounds(network)));
  let best: { found: Communities; quality: number } | undefined;
  for (let round = 0, from = start, before = -Infinity; round < rounds; round++) {
    const found = await improve(network, from ?? allRows(network.size), search);
    const quality = modularityOf(found.network, search.resolution);
    if (!best || quality > best.quality) best = { found, quality };
    [from, before] = quality > before + LEAST_GAIN ? [found.labels, quality] : [undefined, -Infinity];
  }
  return best!.found;
}
